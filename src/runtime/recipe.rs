//! How to make an object: its class, and what its constructor is given.

use crate::report::Diagnostic;
use crate::value::{HeapVec, Text, Value};

pub struct Recipe {
    pub class: Text,
    pub items: Items,
}

pub enum Items {
    /// `#class A` without parentheses, which skips any constructor.
    Absent,
    /// To be split at its commas, unless the constructor takes one parameter.
    Text(Value),
    /// A literal text, with its items already read. They matter only if it comes to be split.
    Literal(Value, Result<HeapVec<Value>, Diagnostic>),
    /// `#class A(1, 2)`, which the source has split.
    Separate(HeapVec<Value>),
}

/// Cuts a constructor's text into its items.
pub fn split_items(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim)
}
