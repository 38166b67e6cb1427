//! A buffer for building texts and names, kept for its capacity.

use std::cell::Cell;

const MAX_KEPT_BYTES: usize = 16 << 10;

#[derive(Default)]
pub struct Scratch(Cell<String>);

impl Scratch {
    #[inline(always)]
    pub fn take(&self) -> String {
        let mut buffer = self.0.take();
        buffer.clear();
        buffer
    }

    #[inline(always)]
    pub fn give_back(&self, buffer: String) {
        if buffer.capacity() <= MAX_KEPT_BYTES {
            self.0.set(buffer);
        }
    }
}
