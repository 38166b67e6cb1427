//! Where each character of a text starts, for a text that is not ASCII. Without it, every `_substr`
//! of Cyrillic text would walk from the start.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::HeapVec;

/// The characters from one landmark to the next.
const STRIDE: usize = 32;

/// It stays right while its text only grows at the end.
#[derive(Default)]
pub struct Offsets {
    /// The last character asked for and its offset: the next is usually its neighbour.
    cursor: Cell<(usize, usize)>,
    /// The offsets of the characters `STRIDE`, `2 * STRIDE` and so on, as far as they were needed.
    landmarks: RefCell<HeapVec<usize>>,
}

/// The bytes of the characters from `start` to `end`, which is at most their number.
#[inline(always)]
pub fn range(text: &str, offsets: Option<&Offsets>, start: usize, end: usize) -> Range<usize> {
    let first = offsets.map_or_else(|| skip(text, 0, start), |known| known.of(text, start));
    first..match offsets {
        Some(known) if end - start >= STRIDE => known.of(text, end),
        _ => skip(text, first, end - start),
    }
}

impl Offsets {
    #[inline(always)]
    fn of(&self, text: &str, index: usize) -> usize {
        let (known, offset) = self.cursor.get();
        let found = match index.checked_sub(known) {
            Some(ahead) if ahead < STRIDE => skip(text, offset, ahead),
            _ => skip(text, self.landmark(text, index / STRIDE), index % STRIDE),
        };
        self.cursor.set((index, found));
        found
    }

    #[inline(never)]
    fn landmark(&self, text: &str, number: usize) -> usize {
        let mut landmarks = self.landmarks.borrow_mut();
        while landmarks.len() < number {
            let next = skip(text, landmarks.last().copied().unwrap_or(0), STRIDE);
            landmarks.push(next);
        }
        number.checked_sub(1).map_or(0, |at| landmarks[at])
    }
}

/// The offset that lies `characters` after `from`.
#[inline(always)]
fn skip(text: &str, from: usize, characters: usize) -> usize {
    let bytes = text.as_bytes();
    // A character's first byte tells its length.
    (0..characters).fold(from, |at, _| at + bytes[at].leading_ones().max(1) as usize)
}
