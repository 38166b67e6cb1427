//! The public face of the library: what `lib.rs` exports, built on the runtime.

mod error;
mod running;
mod settings;

pub use error::Error;
pub use running::Script;
