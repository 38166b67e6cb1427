//! How an engine meets the world around it.

use std::cell::RefCell;
use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::rc::Rc;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::Engine;
use crate::report::Diagnostic;
use crate::runtime::DebugSink;

/// What scripts have written since [`Engine::capture_output`].
#[derive(Clone, Debug)]
pub struct CapturedOutput(Rc<RefCell<Vec<u8>>>);

impl CapturedOutput {
    /// Gives the text so far, and starts again from empty.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

/// Holds at most so many bytes, or a script could fill the host's memory by writing.
struct Capture(CapturedOutput, usize);

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut captured = self.0.0.borrow_mut();
        if captured.len() + bytes.len() > self.1 {
            return Err(io::Error::new(
                io::ErrorKind::OutOfMemory,
                "what is captured is over the memory limit",
            ));
        }
        captured.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Engine {
    /// Keeps what scripts write instead of printing it, up to the memory limit as it is now.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// let output = engine.capture_output();
    /// engine.set_input("Олена\n".as_bytes());
    /// engine.run_text(r#"#begin; _ReadIn($name); _WriteOut("Привіт, " $name); #end;"#)?;
    /// assert_eq!(output.take(), "Привіт, Олена");
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn capture_output(&mut self) -> CapturedOutput {
        let captured = CapturedOutput(Rc::default());
        self.set_output(Capture(captured.clone(), self.machine.budget.limits.memory));
        captured
    }

    /// Sends what scripts write to `output` instead of the standard output.
    pub fn set_output(&mut self, output: impl Write + 'static) {
        // What is still held back belongs to the old output, which is past caring if this fails.
        let _ = self.machine.host.console.flush();
        self.machine.host.console.output = Box::new(output);
    }

    /// Makes `_ReadIn` read from `input` instead of the standard input.
    pub fn set_input(&mut self, input: impl BufRead + 'static) {
        self.machine.host.console.input = Some(Box::new(input));
    }

    /// Makes `_WriteOut` end each text with a line end, as ELI 1.0.3.8 does. It is off at first.
    pub fn set_auto_endl(&mut self, is_on: bool) {
        self.machine.host.console.adds_line_ends = is_on;
    }

    /// Sets the folder that `.\name` is relative to. At first it is the process's directory.
    pub fn set_base_dir(&mut self, folder: impl Into<PathBuf>) {
        self.machine.host.folders.base = folder.into();
    }

    /// Sets the folder that `state.log` and the other logs go to. At first it is the base directory.
    pub fn set_work_dir(&mut self, folder: impl Into<PathBuf>) {
        self.machine.host.folders.work = Some(folder.into());
    }

    /// Starts or stops the translation log, which has a row for each statement and message.
    pub fn set_translation_log(&mut self, log: Option<Box<dyn Write>>) {
        self.machine.flush_logs();
        self.machine.host.journal.translation = log;
        self.machine.budget.end_grant();
    }

    /// Starts or stops the interpreter log, which also has each function call with its values.
    pub fn set_debug_log(&mut self, log: Option<Box<dyn Write>>) {
        self.machine.set_debug_sink(log.map(DebugSink::Writer));
    }

    /// Makes each warning of a run an error. It is off at first.
    pub fn set_deny_warnings(&mut self, is_on: bool) {
        self.machine.host.journal.denies_warnings = is_on;
    }

    /// Lets an edited script be run in this engine: a changed class or procedure replaces the old
    /// one, which is otherwise an error. Living objects keep their values, and get the new methods
    /// and the defaults of new properties. An edit that does not parse fails before any of it runs.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.set_reload(true);
    /// let rules = |rate| format!("#begin; #class Tax {{ #public method On($sum) {{ #return $sum * {rate}; }} }} #end;");
    /// engine.run_text(&rules(0.2))?;
    /// engine.call_method("tax", "Create", &["Tax".into(), "".into()])?;
    /// engine.run_text(&rules(0.5))?;
    /// assert_eq!(engine.call_method("tax", "On", &[10.into()])?, Some(5.into()));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn set_reload(&mut self, is_on: bool) {
        self.machine.reloading.is_on = is_on;
    }

    /// Calls `listener` with the path of each file that a script is about to include, for a host
    /// that watches them for changes.
    pub fn on_include(&mut self, listener: impl FnMut(&std::path::Path) + 'static) {
        self.machine.reloading.on_include = Some(Box::new(listener));
    }

    /// Makes `_random` give the same numbers each time.
    pub fn set_seed(&mut self, seed: u64) {
        self.machine.host.random = Some(Xoshiro256PlusPlus::seed_from_u64(seed));
    }

    /// Calls `handler` with each warning, and each error that the script survives, as it happens.
    /// The error that ends a run is the run's result instead.
    pub fn on_message(&mut self, handler: impl FnMut(&Diagnostic) + 'static) {
        self.machine.host.journal.handler = Some(Box::new(handler));
    }
}
