//! Where messages and the logs go.

use std::io::Write;

use super::{Machine, Outcome, Warning};
use crate::report::log::{Messages, message_row, statement_row};
use crate::report::{Diagnostic, Problem, Severity};
use crate::source::Site;

pub type MessageHandler = Box<dyn FnMut(&Diagnostic)>;

#[derive(Default)]
pub struct Journal {
    pub messages: Messages,
    pub handler: Option<MessageHandler>,
    /// The interpreter log: statements, calls with their values, and messages.
    pub debug: Option<DebugSink>,
    /// The translation log: statements and messages.
    pub translation: Option<Box<dyn Write>>,
}

pub enum DebugSink {
    /// Among the script's own output.
    Output,
    Writer(Box<dyn Write>),
}

impl Journal {
    #[inline(always)]
    pub fn is_tracing(&self) -> bool {
        self.debug.is_some() || self.translation.is_some()
    }
}

impl Machine {
    pub(crate) fn log_problem(&mut self, severity: Severity, problem: &dyn Problem) {
        self.report(Diagnostic::new(
            severity,
            problem,
            self.host.call.as_ref().map(|call| &call.site),
        ));
    }

    #[cold]
    pub(crate) fn warn(&mut self, site: &Site, warning: &dyn Problem) {
        self.report(Diagnostic::new(Severity::Warning, warning, Some(site)));
    }

    /// Logs a problem that the script survives, and tells the host of it.
    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        if let Some(handler) = &mut self.host.journal.handler {
            // Keeps the two streams in order. A broken output is found again by the next write.
            let _ = self.host.console.flush();
            handler(&diagnostic);
        }
        self.record(diagnostic);
    }

    pub(crate) fn record(&mut self, diagnostic: Diagnostic) {
        if self.host.journal.is_tracing() {
            let row = message_row(&self.run.name, &diagnostic);
            let stop = self.stop.take();
            let _ = self.trace(&row);
            self.stop = stop;
        }
        self.host.journal.messages.push(&self.run.name, diagnostic);
    }

    pub(crate) fn set_debug_sink(&mut self, sink: Option<DebugSink>) {
        self.flush_logs();
        self.host.journal.debug = sink;
        self.review_inlining();
        self.budget.end_grant();
    }

    /// To be called when the functions or the interpreter log have changed.
    pub(crate) fn review_inlining(&mut self) {
        self.may_inline_builtins =
            self.host.journal.debug.is_none() && crate::builtins::are_intact(self);
    }

    pub(super) fn trace_statement(&mut self, site: &Site) -> Outcome {
        if !self.host.journal.is_tracing() || site.span.range().is_empty() {
            return Ok(());
        }
        self.trace(&statement_row(&self.run.name, site))
    }

    /// Adds a row to both logs.
    fn trace(&mut self, row: &str) -> Outcome {
        let written = self
            .host
            .journal
            .translation
            .as_mut()
            .map(|log| log.write_all(format!("{row}\r\n").as_bytes()));
        if let Some(Err(cause)) = written {
            self.host.journal.translation = None;
            self.report(Diagnostic::new(Severity::Warning, &Warning::LogFailed(cause), None));
        }
        self.debug(row)
    }

    /// Adds a row to the interpreter log, if it is on.
    pub(crate) fn debug(&mut self, row: &str) -> Outcome {
        let written = match &mut self.host.journal.debug {
            None => Ok(()),
            Some(DebugSink::Output) => return self.print(&format!("{row}\n")),
            Some(DebugSink::Writer(writer)) => writer.write_all(format!("{row}\n").as_bytes()),
        };
        if let Err(cause) = written {
            self.set_debug_sink(None);
            self.report(Diagnostic::new(Severity::Warning, &Warning::LogFailed(cause), None));
        }
        Ok(())
    }

    pub(crate) fn flush_logs(&mut self) {
        if let Some(Err(cause)) = self.host.journal.translation.as_mut().map(Write::flush) {
            self.host.journal.translation = None;
            self.report(Diagnostic::new(Severity::Warning, &Warning::LogFailed(cause), None));
        }
        if let Some(DebugSink::Writer(writer)) = &mut self.host.journal.debug {
            let _ = writer.flush();
        }
    }
}
