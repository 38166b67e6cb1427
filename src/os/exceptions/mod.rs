//! Calling a host's code, which may throw.
//!
//! Rust cannot catch another language's exception. A `catch (...)` in C++ would make every build need
//! a C++ compiler and its runtime, and MinGW's would still miss what C++Builder throws. So the one
//! frame that catches is written in assembly, for each system's way of unwinding.

use std::ffi::c_void;

#[cfg(all(target_arch = "x86_64", any(target_os = "linux", windows)))]
mod gcc;

#[cfg_attr(all(target_os = "linux", target_arch = "x86_64"), path = "dwarf.rs")]
#[cfg_attr(all(windows, any(target_arch = "x86", target_arch = "x86_64")), path = "windows.rs")]
#[cfg_attr(
    not(any(
        all(target_os = "linux", target_arch = "x86_64"),
        all(windows, any(target_arch = "x86", target_arch = "x86_64"))
    )),
    path = "uncaught.rs"
)]
mod frame;

pub type Callback = unsafe extern "system-unwind" fn(*mut c_void);

/// An exception that a host's code let out.
#[derive(Debug, thiserror::Error)]
#[error("threw an exception{}", .what.as_ref().map(|it| format!(": {it}")).unwrap_or_default())]
pub struct Thrown {
    what: Option<Box<str>>,
}

/// Calls `callback`, catches its exception, and turns off any traps that it has turned on.
///
/// # Safety
/// `callback` must be sound to call with `argument`.
#[inline(always)]
pub unsafe fn call(callback: Callback, argument: *mut c_void) -> Result<(), Thrown> {
    // SAFETY: the caller vouches for the callback.
    let caught = unsafe { frame::call(argument, callback) };
    super::floats::quieten();
    if caught.is_null() {
        return Ok(());
    }
    // SAFETY: it is what the frame has just caught, and is not used again.
    Err(Thrown { what: unsafe { frame::dispose(caught) }.map(Into::into) })
}

/// Like [`call`], for a callback of any signature, which must be `extern "system-unwind"`. `work`
/// should only make that call: on some systems an exception skips its destructors.
pub fn catching<T, F: FnOnce() -> T>(work: F) -> Result<T, Thrown> {
    unsafe extern "system-unwind" fn run<T, F: FnOnce() -> T>(state: *mut c_void) {
        // SAFETY: it is the pair below, which nothing else touches meanwhile.
        let (work, result) = unsafe { &mut *state.cast::<(Option<F>, Option<T>)>() };
        *result = work.take().map(|work| work());
    }
    let mut state = (Some(work), None::<T>);
    // SAFETY: `run` is given the type that it expects.
    unsafe { call(run::<T, F>, (&raw mut state).cast()) }?;
    state.1.ok_or(Thrown { what: None })
}
