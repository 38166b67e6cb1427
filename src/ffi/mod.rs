//! Everything that crosses into C or the operating system, and so the only `unsafe` code.

#![allow(unsafe_code)]

mod exports;
mod interface;
mod libraries;
mod methods;
mod quest;
mod strings;
mod table;
mod wrapper;

pub use libraries::Libraries;
pub use wrapper::add_wrapper;
