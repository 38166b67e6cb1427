//! A host's callbacks for output, input and polling.

use std::ffi::c_void;
use std::io::{self, BufReader, Cursor, ErrorKind, Read, Write};
use std::time::Duration;

use super::exports::setting;
use super::interface::{Entry, This};
use super::strings::{Passed, Unit, encode};
use crate::os::exceptions::{Thrown, catching};
use crate::os::output::HostOutput;

type WriteCallback = extern "system-unwind" fn(*const Unit, *mut c_void) -> i32;
type ReadCallback = extern "system-unwind" fn(*mut c_void) -> Passed;
type PollCallback = extern "system-unwind" fn(*mut c_void);

/// `ELI_NO_LINE_YET` in `include/eli.h`.
const NO_LINE_YET: usize = usize::MAX;

setting!(eli_set_output(write: Option<WriteCallback>, context: *mut c_void) |entry| match write {
    Some(write) => entry.engine.set_output(CallbackOutput { write, context }),
    None => entry.engine.set_output(HostOutput),
});
setting!(eli_set_input(read: Option<ReadCallback>, context: *mut c_void) |entry| match read {
    Some(read) => {
        let is_interrupted = entry.engine.interruption();
        let input = CallbackInput { read, context, is_interrupted, line: Cursor::default() };
        entry.engine.set_input(BufReader::new(input));
    }
    None => entry.engine.read_foreign_input(),
});
setting!(eli_set_poll(poll: Option<PollCallback>, context: *mut c_void, seconds: f64) |entry| {
    let interval = Duration::try_from_secs_f64(seconds).map_or_else(|it| entry.decline(it), Some)?;
    let interrupter = entry.engine.interrupter();
    let work = poll.map(|poll| {
        Box::new(move || catching(|| poll(context)).unwrap_or_else(|_| interrupter.interrupt())) as _
    });
    entry.engine.set_poll(interval, work);
});

fn failed(thrown: Thrown) -> io::Error {
    io::Error::other(format!("the host's callback {thrown}"))
}

struct CallbackOutput {
    write: WriteCallback,
    context: *mut c_void,
}

impl Write for CallbackOutput {
    /// The engine writes whole texts, so no character is cut in two.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = encode(&String::from_utf8_lossy(bytes));
        match catching(|| (self.write)(text.as_ptr(), self.context)).map_err(failed)? {
            0 => Err(io::Error::other("the host's callback refused it")),
            _ => Ok(bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct CallbackInput<F> {
    read: ReadCallback,
    context: *mut c_void,
    is_interrupted: F,
    line: Cursor<String>,
}

impl<F: Fn() -> bool> Read for CallbackInput<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 {
            let line = catching(|| (self.read)(self.context)).map_err(failed)?;
            // A callback that a signal has cut short, as Python's can be, gives no true pointer.
            if line.address() == NO_LINE_YET || (self.is_interrupted)() {
                return Err(ErrorKind::WouldBlock.into());
            }
            if line.address() == 0 {
                return Ok(0);
            }
            let line = line.decode().map_err(io::Error::other)?;
            self.line = Cursor::new(format!("{}\n", line.trim_end_matches(['\r', '\n'])));
        }
        self.line.read(buffer)
    }
}
