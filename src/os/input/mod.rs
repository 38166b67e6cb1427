//! The process's standard input, which we share with the host.
//!
//! A read takes no more than its line, can be given up, and then leaves no reader behind.

use std::io::{self, BufRead};

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
#[cfg(any(unix, windows))]
mod system;

/// Who else reads the standard input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharer {
    /// A Rust program, whose buffer is ours too.
    Rust,
    /// A program that cannot see Rust's buffer, so nothing may be left there.
    #[cfg(any(unix, windows))]
    Foreign,
}

/// Adds the next piece of a line to `line`, and gives its length, which is 0 at the end of the input.
/// While it waits it asks `goes_on` every few milliseconds, and fails with `WouldBlock` if that says no.
#[cfg(any(unix, windows))]
pub use system::read_piece;

#[cfg(not(any(unix, windows)))]
pub fn read_piece(_: Sharer, _: &mut Vec<u8>, _: &mut dyn FnMut() -> bool) -> io::Result<usize> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "the standard input is not available here"))
}

/// Moves what `input` has, up to and with a line end, to `line`. It reads at most once.
pub fn take_piece(input: &mut dyn BufRead, line: &mut Vec<u8>) -> io::Result<usize> {
    let piece = first_line(input.fill_buf()?);
    let length = piece.len();
    line.extend_from_slice(piece);
    input.consume(length);
    Ok(length)
}

fn first_line(bytes: &[u8]) -> &[u8] {
    bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default()
}

/// Reads from a file or a pipe, of which `available` bytes can be had without waiting, and leaves
/// all after a line end in it.
#[cfg(any(unix, windows))]
fn take_unbuffered(
    mut file: &std::fs::File,
    available: usize,
    line: &mut Vec<u8>,
) -> io::Result<usize> {
    use std::io::{Read, Seek};

    if file.metadata().is_ok_and(|it| it.is_file()) && file.stream_position().is_ok() {
        let mut block = [0; 1024];
        let length = file.read(&mut block)?;
        let piece = first_line(&block[..length]);
        file.seek_relative(piece.len() as i64 - length as i64)?;
        line.extend_from_slice(piece);
        return Ok(piece.len());
    }
    let (start, mut byte) = (line.len(), [0]);
    while line.len() - start < available.max(1) && byte != *b"\n" && file.read(&mut byte)? == 1 {
        line.extend(byte);
    }
    Ok(line.len() - start)
}
