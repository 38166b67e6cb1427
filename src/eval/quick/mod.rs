//! The fast paths. With them switched off, the compiler makes none of these.
//!
//! Nearly all are *pure*: they only read the machine, and give up on anything unusual, an error
//! included. The plain node behind them then starts from the beginning, so nothing is done twice.
//! They are generic over their parts, so that `$x + 1` or `&$this.Items.$i` is one piece of
//! machine code and not three calls.

pub mod assign;
pub mod collections;
pub mod control;
pub mod counting;
mod dispatch;
pub mod finder;
pub mod functions;
mod glance;
pub mod place;
pub mod probe;
pub mod select;
mod way;

pub use dispatch::Dispatch;
pub use glance::{AnyGlance, Glance, Joining, NumberGlance, Pure};
pub use place::Access;
pub use probe::{AnyProbe, Probe};
pub use way::Way;
