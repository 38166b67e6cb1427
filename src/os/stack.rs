//! Keeps the native stack from overflowing, on a host thread of any size, by moving to a new
//! segment when the current one runs low.

/// What must be free between two checks: enough for the deepest nesting that one body may have.
/// Unoptimised frames are several times larger.
const RESERVE: usize = if cfg!(debug_assertions) { 1536 << 10 } else { 384 << 10 };
const SEGMENT: usize = 8 << 20;

/// Runs `work` with at least [`RESERVE`] bytes of stack.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RESERVE, SEGMENT, work)
}

/// The address below which the current segment has less than [`RESERVE`] left.
/// Comparing [`position`] with it is much cheaper than asking `stacker` on each call.
pub fn floor() -> usize {
    let usable = stacker::remaining_stack().unwrap_or(0).saturating_sub(RESERVE);
    position().saturating_sub(usable)
}

#[inline(always)]
pub fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

pub fn on_new_segment<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(SEGMENT, work)
}
