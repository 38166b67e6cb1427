//! Builds the fast paths of [`crate::eval::quick`] from plain nodes, wherever one fits.

mod functions;
mod places;
mod rows;
mod statements;

pub(super) use functions::shortcut;

/// Deeper rows go without a fast path, which bounds the work of building one and of running it.
const MAX_DEPTH: usize = 12;
