//! Segments from `stacker`, which are fibers on Windows.

pub fn bottom(position: usize) -> Option<usize> {
    position.checked_sub(stacker::remaining_stack()?)
}

/// These segments cannot be kept for another use.
#[derive(Default)]
pub struct Spare(());

impl Spare {
    pub fn run<T>(&mut self, work: impl FnOnce() -> T) -> T {
        stacker::grow(super::SEGMENT, work)
    }
}
