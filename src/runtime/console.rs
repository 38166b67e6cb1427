//! A script's standard input and output.

use std::io::{self, BufRead, Read, Write};
use std::time::{Duration, Instant};

use super::{Engine, Outcome, Stop};
use crate::source::MAX_FILE_BYTES;
use crate::source::decode::decode_line;

const BUFFER_BYTES: usize = 16 << 10;
/// Output is held back to save system calls, but not for so long that a person would notice.
const PATIENCE: Duration = Duration::from_millis(20);

pub struct Console {
    pub output: Box<dyn Write>,
    /// The process's standard input if not set.
    pub input: Option<Box<dyn BufRead>>,
    pub adds_line_ends: bool,
    pending: Vec<u8>,
    pending_since: Option<Instant>,
}

impl Default for Console {
    fn default() -> Self {
        Self {
            output: Box::new(io::stdout()),
            input: None,
            adds_line_ends: false,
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

    /// The next line without its end, or `None` at the end of the input.
    pub fn read_line(&mut self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        let most = MAX_FILE_BYTES as u64;
        let length = match &mut self.input {
            Some(input) => input.take(most).read_until(b'\n', &mut bytes)?,
            None => io::stdin().lock().take(most).read_until(b'\n', &mut bytes)?,
        };
        Ok((length > 0).then(|| decode_line(&bytes).trim_end_matches(['\n', '\r']).to_owned()))
    }
}

impl Engine {
    pub(crate) fn print(&mut self, text: &str) -> Outcome {
        self.console.write(text).map_err(|cause| self.halt(Stop::OutputFailed(cause)))
    }

    /// To be called before anything else can write to the same place, or the script waits.
    #[inline]
    pub(crate) fn flush_output(&mut self) -> Outcome {
        self.console.flush().map_err(|cause| self.halt(Stop::OutputFailed(cause)))
    }

    pub(super) fn flush_stale_output(&mut self) -> Outcome {
        match self.console.pending_since {
            Some(since) if since.elapsed() > PATIENCE => self.flush_output(),
            _ => Ok(()),
        }
    }
}
