//! The stack of variable slots.
//!
//! All slots above the top are kept unset, so a call gets its frame by moving the top, and a push
//! has nothing to drop.

use std::ops::Deref;

use super::variables::Slot;

#[derive(Default)]
pub struct SlotStack {
    slots: Vec<Slot>,
    top: usize,
}

impl SlotStack {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.top
    }

    #[inline(always)]
    pub fn slot(&self, index: usize) -> &Slot {
        &self.slots[index]
    }

    #[inline(always)]
    pub fn slot_mut(&mut self, index: usize) -> &mut Slot {
        &mut self.slots[index]
    }

    /// For the quick ways, which must make no call, not even to panic.
    #[inline(always)]
    pub fn peek(&self, index: usize) -> Option<&Slot> {
        self.slots.get(index)
    }

    #[inline(always)]
    pub fn peek_mut(&mut self, index: usize) -> Option<&mut Slot> {
        self.slots.get_mut(index)
    }

    #[inline(always)]
    pub fn push(&mut self, slot: Slot) {
        match self.slots.get_mut(self.top) {
            Some(unset) => std::mem::forget(std::mem::replace(unset, slot)),
            None => self.push_beyond(slot),
        }
        self.top += 1;
    }

    #[cold]
    #[inline(never)]
    fn push_beyond(&mut self, slot: Slot) {
        self.slots.push(slot);
    }

    pub fn extend(&mut self, slots: impl IntoIterator<Item = Slot>) {
        slots.into_iter().for_each(|slot| self.push(slot));
    }

    /// Moves the top up to `top`, unless the stack would have to grow.
    #[inline(always)]
    pub fn try_raise(&mut self, top: usize) -> bool {
        let fits = top <= self.slots.len();
        if fits {
            self.top = top;
        }
        fits
    }

    #[cold]
    pub fn insert_unset(&mut self, at: usize, count: usize) {
        self.top += count;
        if self.top > self.slots.len() {
            self.slots.resize(self.top.max(2 * self.slots.len()), Slot::Unset);
        }
        self.slots[at..self.top].rotate_right(count);
    }

    #[inline(always)]
    pub fn truncate(&mut self, top: usize) {
        if let Some(released) = self.slots.get_mut(top..self.top) {
            for slot in released {
                *slot = Slot::Unset;
            }
            self.top = top;
        }
    }
}

impl Deref for SlotStack {
    type Target = [Slot];

    fn deref(&self) -> &[Slot] {
        &self.slots[..self.top]
    }
}
