//! Standard output and standard error, as the subcommands use them.

use std::cell::Cell;
use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;

use eli::{Diagnostic, Error, Location, Severity};

/// The standard output, remembering whether its last line is still open.
#[derive(Clone, Default)]
pub struct Output {
    is_mid_line: Rc<Cell<bool>>,
}

impl Output {
    pub fn end_line(&mut self) -> io::Result<()> {
        if self.is_mid_line.get() { writeln!(self) } else { Ok(()) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes)?;
        if let Some(&last) = bytes.last() {
            self.is_mid_line.set(last != b'\n');
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && understands_colour()
}

#[cfg(not(windows))]
fn understands_colour() -> bool {
    std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// The classic console shows escape codes as text until it is told not to, which before Windows 10 it
/// cannot be. Terminals that are no console, such as Git Bash's, set `TERM`.
#[cfg(windows)]
fn understands_colour() -> bool {
    anstyle_query::windows::enable_ansi_colors() == Some(true)
        || std::env::var_os("TERM").is_some_and(|name| name != "dumb")
}

/// Unlike `eprint!`, does not panic when standard error is closed.
pub fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn show_error(error: &Error) {
    match error.diagnostic() {
        Some(diagnostic) => complain(&diagnostic.render(wants_colour(&io::stderr()))),
        None => complain(&format!("eli: {error}\n")),
    }
}

/// Shows messages as they happen: in full the first time at a place, and then as one line.
#[derive(Default)]
pub struct Reporter {
    seen: HashSet<Option<Location>>,
}

impl Reporter {
    pub fn show(&mut self, message: &Diagnostic) {
        if message.severity() == Severity::Info {
            complain(&format!("{}\n", message.message()));
        } else if self.seen.insert(message.location()) {
            complain(&message.render(wants_colour(&io::stderr())));
        } else {
            complain(&format!("{message}\n"));
        }
    }
}
