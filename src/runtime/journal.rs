//! Where messages and the logs go.

use std::io::Write;

use super::messages::{Messages, message_row, statement_row};
use super::{Machine, Outcome, Stop, Warning};
use crate::report::{Diagnostic, Problem, Severity};
use crate::source::Site;

pub type MessageHandler = Box<dyn FnMut(&Diagnostic)>;

#[derive(Default)]
pub struct Journal {
    pub messages: Messages,
    pub denies_warnings: bool,
    /// A warning that is to stop the script as soon as it can.
    pub(super) denied: Option<Diagnostic>,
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
        self.report_warning(Diagnostic::new(
            Severity::Warning,
            warning,
            Some(&self.relocated(site)),
        ));
    }

    /// Like [`Self::warn`], where the script can stop at once if warnings are denied.
    #[cold]
    pub(crate) fn warn_now(&mut self, site: &Site, warning: &dyn Problem) -> Outcome {
        self.warn(site, warning);
        self.raise_denied()
    }

    pub(super) fn report_warning(&mut self, warning: Diagnostic) {
        if self.host.journal.denies_warnings {
            self.host.journal.denied.get_or_insert(warning.into_error());
            self.budget.end_grant();
        } else {
            self.report(warning);
        }
    }

    #[inline(always)]
    pub(crate) fn raise_denied(&mut self) -> Outcome {
        if self.host.journal.denied.is_none() {
            return Ok(());
        }
        self.host.journal.denied.take().map_or(Ok(()), |error| Err(self.halt(Stop::Error(error))))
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
        self.inlining.set_logged(self.host.journal.debug.is_some());
        self.budget.end_grant();
    }

    pub(super) fn trace_statement(&mut self, site: &Site) -> Outcome {
        if !self.host.journal.is_tracing() || site.span.range().is_empty() {
            return Ok(());
        }
        self.trace(&statement_row(&self.run.name, &self.relocated(site)))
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
