//! The time, and waiting.

pub use std::thread::sleep;
pub use std::time::{Instant, SystemTime};
