//! A script's standard input and output.

use std::io::{self, BufRead, ErrorKind, Write};
use std::time::Duration;

use super::observing::Moment;
use super::{Machine, Outcome, Stop};
use crate::os::clock::{Instant, sleep};
use crate::os::input::{self, Sharer};
use crate::source::decode::decode_line;
use crate::source::{MAX_FILE_BYTES, Site};

const BUFFER_BYTES: usize = 16 << 10;
/// Output is held back to save system calls, but not for so long that a person would notice.
const PATIENCE: Duration = Duration::from_millis(20);
/// Before a host's reader that had no line yet is asked again.
const PAUSE: Duration = Duration::from_millis(1);

pub type Echo = Box<dyn Fn(&[u8])>;

pub struct Console {
    pub output: Box<dyn Write>,
    /// A debugger's copy of the output.
    pub echo: Option<Echo>,
    /// The process's standard input if not set.
    pub input: Option<Box<dyn BufRead>>,
    pub adds_line_ends: bool,
    pub sharer: Sharer,
    /// The start of a line whose end had not come when a run was stopped.
    unfinished_line: Vec<u8>,
    pending: Vec<u8>,
    pending_since: Option<Instant>,
}

impl Default for Console {
    fn default() -> Self {
        Self {
            output: Box::new(io::stdout()),
            echo: None,
            input: None,
            adds_line_ends: false,
            sharer: Sharer::Rust,
            unfinished_line: Vec::new(),
            pending: Vec::new(),
            pending_since: None,
        }
    }
}

impl Console {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if self.pending.len() + text.len() > BUFFER_BYTES {
            self.flush()?;
            if text.len() > BUFFER_BYTES {
                self.echo.iter().for_each(|echo| echo(text.as_bytes()));
                return self.output.write_all(text.as_bytes()).and_then(|()| self.output.flush());
            }
        }
        self.pending.extend_from_slice(text.as_bytes());
        self.pending_since.get_or_insert_with(Instant::now);
        Ok(())
    }

    #[inline]
    pub fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_empty() { Ok(()) } else { self.flush_pending() }
    }

    fn flush_pending(&mut self) -> io::Result<()> {
        self.echo.iter().for_each(|echo| echo(&self.pending));
        let written = self.output.write_all(&self.pending).and_then(|()| self.output.flush());
        self.pending.clear();
        self.pending_since = None;
        written
    }

    pub(super) fn discard(&mut self) {
        self.pending.clear();
        self.pending_since = None;
    }
}

/// The next line without its end, or `None` at the end of the input.
type Line = io::Result<Option<String>>;

impl Machine {
    pub(crate) fn read_line(&mut self, site: &Site) -> Outcome<Line> {
        self.flush_output()?;
        self.budget.end_grant();
        let mut line = std::mem::take(&mut self.host.console.unfinished_line);
        while !line.ends_with(b"\n") && line.len() < MAX_FILE_BYTES {
            let read = self.read_piece(&mut line);
            if !line.ends_with(b"\n")
                && let Err(unwind) = self.check_time(site)
            {
                self.host.console.unfinished_line = line;
                return Err(unwind);
            }
            match read {
                Ok(0) => break,
                Err(cause) if cause.kind() == ErrorKind::WouldBlock => {
                    sleep(PAUSE);
                    self.notify(site, Moment::Waiting);
                }
                Err(cause) if cause.kind() != ErrorKind::Interrupted => return Ok(Err(cause)),
                _ => {}
            }
        }
        Ok(Ok((!line.is_empty())
            .then(|| decode_line(&line).trim_end_matches(['\n', '\r']).to_owned())))
    }

    fn read_piece(&mut self, line: &mut Vec<u8>) -> io::Result<usize> {
        match &mut self.host.console.input {
            Some(reader) => input::take_piece(reader, line),
            None => input::read_piece(self.host.console.sharer, line, &mut || {
                self.host.poll();
                self.budget.overdue().is_none()
            }),
        }
    }

    pub(crate) fn print(&mut self, text: &str) -> Outcome {
        self.host.console.write(text).map_err(|cause| self.halt(Stop::OutputFailed(cause)))
    }

    /// To be called before anything else can write to the same place, or the script waits.
    #[inline]
    pub(crate) fn flush_output(&mut self) -> Outcome {
        self.host.console.flush().map_err(|cause| self.halt(Stop::OutputFailed(cause)))
    }

    pub(super) fn flush_stale_output(&mut self) -> Outcome {
        match self.host.console.pending_since {
            Some(since) if since.elapsed() > PATIENCE => self.flush_output(),
            _ => Ok(()),
        }
    }
}
