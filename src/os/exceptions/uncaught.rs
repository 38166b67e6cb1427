//! A system for which we have no catching frame. An exception ends the process there.

use std::ffi::c_void;

/// # Safety
/// `callback` must be sound to call with `argument`.
pub unsafe extern "C" fn call(argument: *mut c_void, callback: super::Callback) -> *mut c_void {
    // SAFETY: the caller vouches for it.
    unsafe { callback(argument) };
    std::ptr::null_mut()
}

/// # Safety
/// None is needed; the signature is that of the other systems.
pub unsafe fn dispose(_: *mut c_void) -> Option<String> {
    None
}
