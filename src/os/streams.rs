//! Taking the process's standard streams for a protocol, so that nothing else can read or write them.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter};

/// The standard input and output as they are now.
pub fn duplicate() -> io::Result<(File, File)> {
    Ok((system::copy(io::stdin())?, system::copy(io::stdout())?))
}

/// From now on `input` is the standard input, and `output` the standard output and error.
pub fn replace(input: PipeReader, output: &PipeWriter) -> io::Result<()> {
    system::set(system::INPUT, system::copy(input)?)?;
    system::OUTPUTS.into_iter().try_for_each(|stream| system::set(stream, system::copy(output)?))
}

#[cfg(unix)]
mod system {
    use std::fs::File;
    use std::io;
    use std::os::fd::{AsFd, AsRawFd, RawFd};

    pub const INPUT: RawFd = libc::STDIN_FILENO;
    pub const OUTPUTS: [RawFd; 2] = [libc::STDOUT_FILENO, libc::STDERR_FILENO];

    pub fn copy(stream: impl AsFd) -> io::Result<File> {
        stream.as_fd().try_clone_to_owned().map(File::from)
    }

    pub fn set(stream: RawFd, file: File) -> io::Result<()> {
        // SAFETY: `file` is open, and a standard stream is owned by nobody and stays open.
        match unsafe { libc::dup2(file.as_raw_fd(), stream) } {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }
}

#[cfg(windows)]
mod system {
    use std::fs::File;
    use std::io;
    use std::os::windows::io::{AsHandle, IntoRawHandle};

    use windows_sys::Win32::System::Console::{
        STD_ERROR_HANDLE, STD_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle,
    };

    pub const INPUT: STD_HANDLE = STD_INPUT_HANDLE;
    pub const OUTPUTS: [STD_HANDLE; 2] = [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE];

    pub fn copy(stream: impl AsHandle) -> io::Result<File> {
        stream.as_handle().try_clone_to_owned().map(File::from)
    }

    /// The old handle stays open, because a C runtime may hold it.
    pub fn set(stream: STD_HANDLE, file: File) -> io::Result<()> {
        // SAFETY: the handle is open, and nothing closes it from now on.
        match unsafe { SetStdHandle(stream, file.into_raw_handle()) } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }
}
