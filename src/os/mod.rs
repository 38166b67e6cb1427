//! What we ask of the operating system. All that a browser lacks is here.
#![allow(unsafe_code)]

pub mod clock;
#[cfg(any(unix, windows))]
pub mod exceptions;
#[cfg(any(unix, windows))]
pub mod floats;
pub mod input;
pub mod library;
pub mod output;
pub mod replace;
pub mod stack;
#[cfg(all(feature = "debugger", any(unix, windows)))]
pub mod streams;
pub mod system;

/// Fails where there is no system around us, as in a browser. `what` is a plural, such as "files".
pub fn require_system(what: &str) -> std::io::Result<()> {
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return Err(unavailable(what));
    }
    Ok(())
}

fn unavailable(what: &str) -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::Unsupported, format!("{what} are not available here"))
}
