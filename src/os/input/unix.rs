//! Waiting for the standard input with `poll`.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::mem::ManuallyDrop;
use std::os::fd::FromRawFd;

use libc::{STDIN_FILENO, c_int};

use super::{Sharer, take_piece, take_unbuffered};

const NAP_MILLISECONDS: c_int = 5;

pub fn read_piece(
    sharer: Sharer,
    line: &mut Vec<u8>,
    goes_on: &mut dyn FnMut() -> bool,
) -> io::Result<usize> {
    let buffered = match sharer {
        Sharer::Rust if is_ready(0) => return take_piece(&mut io::stdin().lock(), line),
        Sharer::Rust => take_from_rust_buffer(line),
        Sharer::Foreign => take_from_c_buffer(line),
    };
    if buffered.as_ref().err().map(io::Error::kind) != Some(ErrorKind::WouldBlock) {
        return buffered;
    }
    while !is_ready(NAP_MILLISECONDS) {
        if !goes_on() {
            return Err(ErrorKind::WouldBlock.into());
        }
    }
    if sharer == Sharer::Rust {
        return take_piece(&mut io::stdin().lock(), line);
    }
    let mut available: c_int = 0;
    // SAFETY: the request stores one integer. The descriptor is only borrowed, and never closed.
    let input = unsafe {
        libc::ioctl(STDIN_FILENO, libc::FIONREAD, &mut available);
        ManuallyDrop::new(File::from_raw_fd(STDIN_FILENO))
    };
    take_unbuffered(&input, available.max(0) as usize, line)
}

/// Whether a read would return at once, if only to fail or to find the end.
fn is_ready(milliseconds: c_int) -> bool {
    let mut input = libc::pollfd { fd: STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: there is one entry, as we say.
    unsafe { libc::poll(&mut input, 1, milliseconds) > 0 }
}

/// The standard library does not tell whether its buffer is empty, so we try a read that cannot wait.
fn take_from_rust_buffer(line: &mut Vec<u8>) -> io::Result<usize> {
    let mut input = io::stdin().lock();
    // SAFETY: only the descriptor's flags are touched, and they are put back.
    unsafe {
        let flags = libc::fcntl(STDIN_FILENO, libc::F_GETFL);
        libc::fcntl(STDIN_FILENO, libc::F_SETFL, flags | libc::O_NONBLOCK);
        let taken = take_piece(&mut input, line);
        libc::fcntl(STDIN_FILENO, libc::F_SETFL, flags);
        taken
    }
}

/// A host's own `fgets` has usually read ahead, and those lines come first.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn take_from_c_buffer(line: &mut Vec<u8>) -> io::Result<usize> {
    /// The start of glibc's `FILE`, which its `getc_unlocked` macro has made part of the ABI.
    #[repr(C)]
    struct Stream {
        flags: c_int,
        next: *const u8,
        end: *const u8,
    }
    unsafe extern "C" {
        static stdin: *mut Stream;
        fn ftrylockfile(stream: *mut Stream) -> c_int;
        fn funlockfile(stream: *mut Stream);
    }
    let start = line.len();
    // SAFETY: under the stream's lock, this does what that macro does.
    unsafe {
        if ftrylockfile(stdin) == 0 {
            while (*stdin).next < (*stdin).end && !line[start..].ends_with(b"\n") {
                line.push(*(*stdin).next);
                (*stdin).next = (*stdin).next.add(1);
            }
            funlockfile(stdin);
        }
    }
    Some(line.len() - start).filter(|&length| length > 0).ok_or(ErrorKind::WouldBlock.into())
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn take_from_c_buffer(_: &mut Vec<u8>) -> io::Result<usize> {
    Err(ErrorKind::WouldBlock.into())
}
