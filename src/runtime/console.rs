//! A script's standard input and output.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::budget::NAP;
use super::{Machine, Outcome, Stop};
use crate::source::decode::decode_line;
use crate::source::{MAX_FILE_BYTES, Site};

const BUFFER_BYTES: usize = 16 << 10;
/// Output is held back to save system calls, but not for so long that a person would notice.
const PATIENCE: Duration = Duration::from_millis(20);

pub struct Console {
    pub output: Box<dyn Write>,
    /// The process's standard input if not set.
    pub input: Option<Box<dyn BufRead>>,
    pub adds_line_ends: bool,
    awaited: Option<Receiver<Line>>,
    pending: Vec<u8>,
    pending_since: Option<Instant>,
}

impl Default for Console {
    fn default() -> Self {
        Self {
            output: Box::new(io::stdout()),
            input: None,
            adds_line_ends: false,
            awaited: None,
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

fn read_line(input: &mut dyn BufRead) -> Line {
    let mut bytes = Vec::new();
    let length = input.take(MAX_FILE_BYTES as u64).read_until(b'\n', &mut bytes)?;
    Ok((length > 0).then(|| decode_line(&bytes).trim_end_matches(['\n', '\r']).to_owned()))
}

impl Machine {
    pub(crate) fn read_line(&mut self, site: &Site) -> Outcome<Line> {
        self.flush_output()?;
        self.budget.end_grant();
        match &mut self.host.console.input {
            Some(input) => Ok(read_line(input)),
            None if self.budget.is_timed() || self.host.console.awaited.is_some() => {
                self.await_line(site)
            }
            None => Ok(read_line(&mut io::stdin().lock())),
        }
    }

    /// A read cannot be given a deadline, so another thread does it. A line that comes too late is
    /// kept for the next read.
    fn await_line(&mut self, site: &Site) -> Outcome<Line> {
        let awaited = self.host.console.awaited.take().unwrap_or_else(|| {
            let (sender, receiver) = mpsc::channel();
            // Without a thread the sender is dropped, which is reported below.
            let _ = std::thread::Builder::new()
                .spawn(move || sender.send(read_line(&mut io::stdin().lock())));
            receiver
        });
        loop {
            match awaited.recv_timeout(NAP) {
                Ok(line) => return Ok(line),
                Err(cause @ RecvTimeoutError::Disconnected) => {
                    return Ok(Err(io::Error::other(cause)));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(unwind) = self.check_time(site) {
                self.host.console.awaited = Some(awaited);
                return Err(unwind);
            }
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
