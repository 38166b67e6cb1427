//! Numbers and texts. The one place that rounds, spells and recognises a number.

mod held;
pub mod number;
mod offsets;
pub mod text;

pub use held::{Bits, Value};
pub use text::{Characters, Text, are_equal};
