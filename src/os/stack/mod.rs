//! Keeps the native stack from overflowing, on a host thread of any size, by moving to a new
//! segment when the current one runs low.

#[cfg_attr(target_os = "linux", path = "mapped.rs")]
#[cfg_attr(not(target_os = "linux"), path = "portable.rs")]
mod segments;

pub use segments::Spare;

/// What must be free between two checks: enough for the deepest nesting that one body may have.
/// Unoptimised frames are several times larger.
const RESERVE: usize = if cfg!(debug_assertions) { 1536 << 10 } else { 384 << 10 };
const SEGMENT: usize = 8 << 20;

/// Runs `work` with at least [`RESERVE`] bytes of stack.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    if position() >= floor() { work() } else { Spare::default().run(work) }
}

/// The address below which the current segment has less than [`RESERVE`] left.
/// Comparing [`position`] with it is much cheaper than asking the system on each call.
pub fn floor() -> usize {
    // A browser's stack is not in the module's memory, so only the depth limit can guard it.
    if cfg!(target_family = "wasm") {
        return 0;
    }
    segments::bottom(position()).map_or(usize::MAX, |bottom| bottom + RESERVE)
}

#[inline(always)]
pub fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
