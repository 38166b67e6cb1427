//! Values, and the stacks that a script works on.

pub mod access;
pub mod budget;
pub mod classes;
pub mod console;
pub mod decorations;
pub mod dump;
mod fault;
pub mod fragments;
pub mod functions;
pub mod host;
mod journal;
mod machine;
pub mod memory;
pub mod objects;
pub mod parameters;
pub mod registry;
mod run;
pub mod saved;
pub mod signature;
mod stack;
pub mod stacks;
pub mod variables;
mod warning;

pub use fault::{Fault, Purpose};
pub use journal::DebugSink;
pub use machine::{Machine, Outcome, Stop, Unwind};
pub use run::Run;
pub use stack::SlotStack;
pub use warning::Warning;
