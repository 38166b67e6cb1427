//! Numbers and texts, and the memory that holds them. The one place that rounds, spells and
//! recognises a number.

pub mod arithmetic;
mod buffer;
mod exit;
pub mod hashing;
mod heap;
mod heap_vec;
mod held;
pub mod number;
mod offsets;
pub mod slot;
pub mod table;
pub mod text;
mod word;

pub use buffer::{Draft, Text};
pub use exit::Exit;
pub use heap::{Charge, Heap, Meter, Metering};
pub use heap_vec::HeapVec;
pub use slot::Slot;
pub use table::{Hashed, Table};
pub use text::{Characters, are_equal};
pub use word::{Lent, Value};
