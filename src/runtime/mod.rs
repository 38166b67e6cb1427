//! Values, and the stacks that a script works on.

pub mod access;
pub mod budget;
pub mod classes;
pub mod console;
pub mod decorations;
pub mod dump;
mod engine;
mod fault;
pub mod fragments;
pub mod functions;
mod journal;
pub mod memory;
pub mod number;
pub mod objects;
mod offsets;
pub mod parameters;
pub mod registry;
mod run;
pub mod saved;
pub mod signature;
mod stack;
mod text;
mod value;
pub mod variables;
mod warning;

pub use engine::{Engine, Outcome, Stop, Unwind};
pub use fault::{Fault, Purpose};
pub use journal::DebugSink;
pub use run::Run;
pub use stack::SlotStack;
pub use text::{Characters, Text, are_equal};
pub use value::{Bits, Value};
pub use warning::Warning;
