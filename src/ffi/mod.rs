//! Everything that crosses into C or the operating system, and so the only `unsafe` code.

#![allow(unsafe_code)]

mod libraries;
mod system;

pub use libraries::Libraries;
pub use system::{own_module, show_message};
