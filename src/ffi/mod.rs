//! The C interface: the original's table of methods, and our exports. A browser has no use for it.

#![cfg(any(unix, windows))]
#![allow(unsafe_code)]

mod callbacks;
mod debugging;
mod exports;
mod interface;
mod methods;
mod objects;
mod quest;
mod strings;
mod table;
mod values;
mod wrapper;

pub use wrapper::add_import;
