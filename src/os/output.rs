//! Writing to a stream whose reader may have gone.

use std::io;

/// A C program is killed by `SIGPIPE` unless it has said otherwise, and that is not for us to say. So
/// the signal is held back on this thread for the time of `write`, which then fails instead.
#[cfg(unix)]
pub fn surviving_closed_pipe<T>(write: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    use std::mem::zeroed;

    // SAFETY: the calls fill and read signal sets that are ours, and the mask is put back.
    unsafe {
        let (mut pipe, mut mask, mut pending) = (zeroed(), zeroed(), zeroed());
        libc::sigemptyset(&mut pipe);
        libc::sigaddset(&mut pipe, libc::SIGPIPE);
        libc::pthread_sigmask(libc::SIG_BLOCK, &pipe, &mut mask);
        let written = write();
        // A write that was cut short raises the signal too, and yet succeeds.
        if libc::sigismember(&mask, libc::SIGPIPE) == 0
            && libc::sigpending(&mut pending) == 0
            && libc::sigismember(&pending, libc::SIGPIPE) == 1
        {
            libc::sigwait(&pipe, &mut 0);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &mask, std::ptr::null_mut());
        written
    }
}

#[cfg(not(unix))]
pub fn surviving_closed_pipe<T>(write: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    write()
}

/// The standard output of a C host. It has no buffer of its own to leak when the library is
/// unloaded, and it first flushes the host's `printf`s, so that the two stay in order.
#[cfg(any(unix, windows))]
pub struct HostOutput;

#[cfg(any(unix, windows))]
impl io::Write for HostOutput {
    #[cfg(target_os = "linux")]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unsafe extern "C" {
            static stdout: *mut libc::FILE;
        }
        surviving_closed_pipe(|| {
            // SAFETY: `stdout` is the C library's own stream, and `bytes` is as long as we say.
            let written = unsafe {
                libc::fflush(stdout);
                libc::write(libc::STDOUT_FILENO, bytes.as_ptr().cast(), bytes.len())
            };
            usize::try_from(written).map_err(|_| io::Error::last_os_error())
        })
    }

    #[cfg(not(target_os = "linux"))]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut output = io::stdout().lock();
        surviving_closed_pipe(|| output.write_all(bytes).and_then(|()| output.flush()))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
