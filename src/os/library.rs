//! Loading a plug-in, and finding its exports.

use std::ffi::c_void;
use std::path::Path;
use std::ptr::NonNull;

/// A loaded library. Failures give the system's own reason.
#[cfg(any(unix, windows))]
pub struct Library(libloading::Library);

#[cfg(any(unix, windows))]
impl Library {
    pub fn open(path: &Path) -> Result<Self, String> {
        // Binding lazily would let a missing symbol end the process at its first use.
        #[cfg(unix)]
        let open = || {
            use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
            // SAFETY: loading runs the library's initialisers. That is what the script asks for.
            unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
        };
        // SAFETY: as above.
        #[cfg(windows)]
        let open = || unsafe { libloading::Library::new(path) };
        let opened = open();
        // A library built with C++Builder turns traps on as it loads.
        super::floats::quieten();
        opened.map(Self).map_err(|error| reason(&error))
    }

    /// Valid for as long as the library is.
    pub fn address_of(&self, symbol: &str) -> Result<NonNull<c_void>, String> {
        // SAFETY: the symbol is only taken for an address.
        let found = unsafe { self.0.get::<*mut c_void>(symbol) };
        NonNull::new(*found.map_err(|error| reason(&error))?).ok_or_else(|| "it is null".to_owned())
    }
}

#[cfg(any(unix, windows))]
fn reason(error: &libloading::Error) -> String {
    std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string)
}

#[cfg(not(any(unix, windows)))]
pub enum Library {}

#[cfg(not(any(unix, windows)))]
impl Library {
    pub fn open(_: &Path) -> Result<Self, String> {
        Err(super::unavailable("plug-ins").to_string())
    }

    pub fn address_of(&self, _: &str) -> Result<NonNull<c_void>, String> {
        match *self {}
    }
}
