//! Windows cannot tell whether a console has a whole line. So a read that may wait is made on a thread
//! of its own, where it can be cancelled.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal};
use std::mem::ManuallyDrop;
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::ptr::null_mut;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, GetFileType};
use windows_sys::Win32::System::IO::CancelSynchronousIo;
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

use super::{Sharer, take_piece, take_unbuffered};

const NAP: Duration = Duration::from_millis(5);
/// Cancelling does nothing until the thread has begun its read, so it is repeated.
const CANCEL_ATTEMPTS: usize = 200;

pub fn read_piece(
    sharer: Sharer,
    line: &mut Vec<u8>,
    goes_on: &mut dyn FnMut() -> bool,
) -> io::Result<usize> {
    if let Some(available) = available() {
        return take(sharer, available, line);
    }
    let (sender, receiver) = mpsc::channel();
    let reader = std::thread::Builder::new().spawn(move || {
        let mut piece = Vec::new();
        let _ = sender.send(take(sharer, 1, &mut piece).map(|_| piece));
    })?;
    let mut cancellations = 0;
    let piece = loop {
        match receiver.recv_timeout(NAP) {
            Ok(piece) => break piece,
            Err(RecvTimeoutError::Timeout) if cancellations == 0 && goes_on() => {}
            Err(RecvTimeoutError::Timeout) if cancellations < CANCEL_ATTEMPTS => {
                cancellations += 1;
                // SAFETY: the handle is that of a thread which we have not let go of.
                unsafe { CancelSynchronousIo(reader.as_raw_handle()) };
            }
            Err(_) => return Err(ErrorKind::WouldBlock.into()),
        }
    };
    // The host may unload us next, so the thread must be out of our code.
    let _ = reader.join();
    match piece {
        Err(_) if cancellations > 0 => Err(ErrorKind::WouldBlock.into()),
        piece => piece.map(|piece| {
            line.extend(&piece);
            piece.len()
        }),
    }
}

/// How much a read would give at once, or `None` if it might wait.
fn available() -> Option<usize> {
    let (input, mut bytes) = (io::stdin().as_raw_handle(), 0);
    // SAFETY: both only ask about the handle, and fail for one that is not valid.
    unsafe {
        if GetFileType(input) == FILE_TYPE_DISK {
            return Some(1);
        }
        PeekNamedPipe(input, null_mut(), 0, null_mut(), &mut bytes, null_mut());
    }
    (bytes > 0).then_some(bytes as usize)
}

fn take(sharer: Sharer, available: usize, line: &mut Vec<u8>) -> io::Result<usize> {
    let input = io::stdin();
    // A console gives one line at a time anyway, and the standard library decodes it.
    if sharer == Sharer::Rust || input.is_terminal() || input.as_raw_handle().is_null() {
        return take_piece(&mut input.lock(), line);
    }
    // SAFETY: the handle is only borrowed, and never closed.
    let file = ManuallyDrop::new(unsafe { File::from_raw_handle(input.as_raw_handle()) });
    match take_unbuffered(&file, available, line) {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(0),
        taken => taken,
    }
}
