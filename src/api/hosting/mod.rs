//! What a binding to another language needs beyond the public API.
#![cfg(any(unix, windows))]

mod collections;
mod wrappers;

use std::any::Any;
use std::fs::File;
use std::io::{LineWriter, Write};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

pub(crate) use collections::Tree;
pub(crate) use wrappers::{Arguments, Callee, Datum, Failure, WrapperBody};

use super::Engine;
use crate::os::clock::Instant;
use crate::os::input::Sharer;
use crate::report::{Diagnostic, Severity, excerpt, shown_path};
use crate::runtime::host::Poll;
pub(crate) use crate::runtime::host::{Import, Plugin};
pub(crate) use crate::runtime::signature::Signature;
use crate::runtime::{DebugSink, Fault, Warning};

/// Why a host's call did nothing.
pub(crate) struct Refusal(Warning);

impl Refusal {
    pub fn new(method: &'static str, cause: String) -> Self {
        Self(Warning::HostCall { method, cause })
    }

    pub fn of_string(method: &'static str, argument: &'static str, reason: &'static str) -> Self {
        Self(Warning::BadString { method, argument, reason })
    }

    pub fn no_parameter(method: &'static str, name: &str) -> Self {
        Self::new(method, Warning::NoParameter(excerpt(name)).to_string())
    }
}

impl Engine {
    /// The one `T` that this engine keeps for its binding, made at the first call.
    pub(crate) fn binding<T: Any>(&mut self, make: impl FnOnce(&Self) -> T) -> Rc<T> {
        let kept = self.machine.host.binding.clone().and_then(|it| it.downcast().ok());
        kept.unwrap_or_else(|| {
            let made = Rc::new(make(self));
            self.machine.host.binding = Some(made.clone());
            made
        })
    }

    pub(crate) fn is_running(&self) -> bool {
        self.machine.run.is_active
    }

    /// Makes `_ReadIn` read the standard input of a host that is not written in Rust.
    pub(crate) fn read_foreign_input(&mut self) {
        self.machine.host.console.input = None;
        self.machine.host.console.sharer = Sharer::Foreign;
    }

    /// Has `work` done about once in each `interval` while a script runs or waits.
    pub(crate) fn set_poll(&mut self, interval: Duration, work: Option<Box<dyn FnMut()>>) {
        self.machine.host.poll = work.map(|work| Poll { work, interval, last: Instant::now() });
    }

    /// Tells whether the run under way has been interrupted, for code that cannot reach the engine.
    pub(crate) fn interruption(&self) -> impl Fn() -> bool + use<> {
        let flag = std::sync::Arc::clone(&self.machine.budget.interrupt);
        move || flag.load(std::sync::atomic::Ordering::Relaxed)
    }

    /// The file that a script would read for this path.
    pub(crate) fn path_for_reading(&self, written: &str) -> PathBuf {
        self.machine.host.folders.for_reading(written)
    }

    pub(crate) fn absolute_base_dir(&self) -> PathBuf {
        let folder = std::path::absolute(&self.machine.host.folders.base);
        folder.or_else(|_| std::env::current_dir()).unwrap_or_default()
    }

    /// Logs it as an error, and gives that.
    #[cold]
    pub(crate) fn log_refusal(&mut self, refusal: &Refusal) -> Diagnostic {
        self.machine.log_problem(Severity::Error, &refusal.0);
        Diagnostic::new(Severity::Error, &refusal.0, None)
    }

    pub(crate) fn log_panic(&mut self, panic: &(dyn Any + Send)) {
        self.machine.log_problem(Severity::Error, &Fault::from_panic(panic));
    }

    pub(crate) fn clear_messages(&mut self) {
        self.machine.host.journal.messages.clear();
    }

    /// Does `run` with `translate.log` open, unless an outer run has opened it.
    pub(crate) fn with_translation_file<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        if self.machine.host.journal.translation.is_some() {
            return run(self);
        }
        let (log, failure) = match self.open_log("translate.log") {
            Ok(log) => (Some(log), None),
            Err(failure) => (None, Some(failure)),
        };
        self.set_translation_log(log);
        let result = run(self);
        self.set_translation_log(None);
        // Only now, because a run clears the messages.
        if let Some(failure) = failure {
            self.machine.log_problem(Severity::Warning, &failure);
        }
        result
    }

    /// Starts the interpreter log, in `debug.log` or among the output. Fails with the reason.
    pub(crate) fn start_debug_log(&mut self, to_file: bool) -> Result<(), String> {
        let sink = match to_file {
            true => DebugSink::Writer(self.open_log("debug.log").map_err(|it| it.to_string())?),
            false => DebugSink::Output,
        };
        self.machine.set_debug_sink(Some(sink));
        Ok(())
    }

    pub(crate) fn has_debug_log(&self) -> bool {
        self.machine.host.journal.debug.is_some()
    }

    fn open_log(&self, name: &str) -> Result<Box<dyn Write>, Warning> {
        let path = self.machine.host.folders.work().join(name);
        match File::options().create(true).append(true).open(&path) {
            Ok(file) => Ok(Box::new(LineWriter::new(file))),
            Err(cause) => Err(Warning::File { action: "write", path: shown_path(&path), cause }),
        }
    }
}
