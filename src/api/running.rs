//! Compiling and running scripts.

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use super::Engine;
use super::Error;
use crate::report::{Diagnostic, Severity};
use crate::runtime::code::Program;
use crate::runtime::{Run, Warning, passing};
use crate::source::files::{read_all, read_text};
use crate::value::Value;

/// A compiled script, to be [run](Engine::run) any number of times.
#[derive(Clone)]
pub struct Script {
    program: Rc<Program>,
    /// Compiled code caches what it finds in its engine, so another engine compiles the text anew.
    engine: Rc<()>,
}

impl fmt::Debug for Script {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Script").field("name", &self.program.name).finish_non_exhaustive()
    }
}

/// Reads a script's text from a stream, in any encoding that a script's file may have. `name` stands
/// for the stream in an error.
pub fn read_script(name: &str, stream: impl Read) -> Result<String, Error> {
    read_all(stream).map_err(|cause| Error::Read { path: name.into(), cause })
}

impl fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Engine").finish_non_exhaustive()
    }
}

impl Engine {
    /// Compiles a script. `name` stands for its file in messages.
    ///
    /// This cannot fail: as the language has it, a mistake is an error only when the script runs.
    pub fn compile(&mut self, name: &str, text: &str) -> Script {
        let name = if name.is_empty() { "<script>" } else { name };
        Script {
            program: self.machine.code.script(name, text),
            engine: Rc::clone(&self.machine.identity),
        }
    }

    /// Reads and compiles a script in any of the encodings that scripts may have.
    pub fn compile_file(&mut self, path: impl AsRef<Path>) -> Result<Script, Error> {
        let path = path.as_ref();
        let text = read_text(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })?;
        Ok(self.compile(&path.to_string_lossy(), &text))
    }

    /// Runs a script with `arguments` in the parameters `INPRM0`, `INPRM1` and so on, and gives the
    /// value of its `_return`, if it reached one.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// let script = engine.compile("double.es", "#begin; $x = _GetParamAsNum(INPRM0) * 2; _return($x); #end;");
    /// assert_eq!(engine.run(&script, &["21"])?.as_deref(), Some("42"));
    /// assert_eq!(engine.run(&script, &["0.25"])?.as_deref(), Some("0.500"));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn run(&mut self, script: &Script, arguments: &[&str]) -> Result<Option<String>, Error> {
        let program = if Rc::ptr_eq(&script.engine, &self.machine.identity) {
            Rc::clone(&script.program)
        } else {
            self.machine.code.script(script.program.source.name(), script.program.source.text())
        };
        let _metering = self.machine.budget.metering();
        let outer_arguments = self
            .machine
            .stacks
            .parameters
            .replace_arguments(arguments.iter().map(|it| Value::text(it)).collect());
        let run = Run::new(Rc::clone(&program.name), Rc::clone(&program.scope));
        let stop = self.machine.perform(run, |machine| {
            machine.admit_edit(&program)?;
            passing(machine.run_program(&program, true)).map(drop)
        });
        if self.machine.run.is_active {
            self.machine.stacks.parameters.replace_arguments(outer_arguments);
        }
        Ok(Error::from_stop(stop)?.map(|result| result.to_string()))
    }

    /// Compiles and runs a script without arguments. A text that was seen before is not parsed again.
    pub fn run_text(&mut self, text: &str) -> Result<Option<String>, Error> {
        let script = self.compile("", text);
        self.run(&script, &[])
    }

    /// The messages as the original lists them, each line ending in CRLF:
    /// `[Script] ERROR : text, line [3]: source`.
    pub fn message_log(&self) -> String {
        self.machine.host.journal.messages.rows().map(|row| row + "\r\n").collect()
    }

    /// Adds a note to the messages. From a host function, it has the place of the call.
    pub fn log(&mut self, note: &str) {
        self.machine.log_problem(Severity::Info, &Warning::Note(note.to_owned()));
    }

    /// The warnings and errors of the last run, oldest first. At most the last 10,000 are kept.
    pub fn messages(&self) -> impl Iterator<Item = &Diagnostic> {
        self.machine.host.journal.messages.iter()
    }
}
