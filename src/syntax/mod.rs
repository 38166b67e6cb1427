//! The grammar of ELI: text to a typed tree. It knows nothing of the runtime.
//!
//! A statement's extent is found first, from `;`, braces and quotes alone, and only then is its
//! head parsed. So a typo spoils one statement, which fails if it is ever reached, and no other.
//! Parser functions carry the names of the rules in `grammar-notes/eli.md`.

pub mod ast;
mod command;
mod comment;
mod compound;
mod condition;
mod error;
mod formula;
mod habits;
mod input;
pub mod lexical;
mod path;
mod row;
mod salvage;
mod unit;

pub use command::{directives, is_flag};
pub use error::{Mistake, SyntaxError};
pub use input::MAX_NESTING;
pub use lexical::Quotes;
pub use path::reference;
pub use salvage::operands_in;
pub use unit::{Clause, Framing, Unit, parse, parse_clause};
