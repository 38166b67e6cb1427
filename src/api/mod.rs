//! The public face of the library: what `lib.rs` exports, built on the runtime.

mod calling;
mod checking;
mod completion;
mod data;
#[cfg(all(feature = "debugger", any(unix, windows)))]
mod debugging;
mod engine;
mod error;
pub(crate) mod hosting;
mod interactive;
mod limits;
mod quest;
mod registering;
mod running;
mod settings;
mod value;

pub use checking::*;
pub use data::Items;
#[cfg(all(feature = "debugger", any(unix, windows)))]
pub use debugging::serve_debug_adapter;
pub use engine::Engine;
pub use error::Error;
pub use limits::Interrupter;
pub use quest::*;
pub use registering::{Argument, Call, HostFunction, HostResult};
pub use running::{Script, read_script};
pub use settings::CapturedOutput;
pub use value::Value;
