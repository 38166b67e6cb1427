//! The variables of all calls under way, in one array.
//!
//! All slots above the top are kept unset, so a call gets its frame by moving the top, and a push
//! has nothing to drop. The array always reaches [`Near::LIMIT`] slots past the running frame's
//! start, so most variables are reached through a pointer, with no check. That is the reason for
//! the `unsafe`: it saves four instructions on the commonest thing that a script does.
#![allow(unsafe_code)]

use super::objects::ObjectId;
use crate::value::{HeapVec, Slot};

/// One of the first slots of a frame, as an offset in bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Near(usize);

impl Near {
    const LIMIT: usize = 1_024;

    pub fn of(slot: usize) -> Option<Self> {
        (slot < Self::LIMIT).then(|| Self(slot * size_of::<Slot>()))
    }
}

/// The running script's or routine's part of the stack. It has at least one slot, so its start
/// tells it from every other frame.
#[derive(Clone, Copy)]
pub struct Frame {
    base: usize,
    size: usize,
    /// The object whose method this is. It is veiled once `$this` has been assigned to.
    pub this: ObjectId,
}

impl Frame {
    /// That of an outermost script, before it has any variables.
    pub const FIRST: Self = Self { base: 0, size: 1, this: ObjectId::NONE };

    pub fn base(&self) -> usize {
        self.base
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn end(&self) -> usize {
        self.base + self.size
    }
}

/// The frame to go back to.
pub struct Caller(Frame);

pub struct Variables {
    /// Above the frames lie the arguments of the next call.
    slots: HeapVec<Slot>,
    top: usize,
    frame: Frame,
    /// The address of `slots[frame.base]`.
    window: *mut Slot,
}

impl Default for Variables {
    fn default() -> Self {
        let frame = Frame::FIRST;
        let mut stack =
            Self { slots: HeapVec::default(), top: 1, frame, window: std::ptr::null_mut() };
        stack.grow(Self::FIRST_ROOM);
        stack.slots[0] = Slot::UNBORN;
        stack
    }
}

impl Variables {
    const FIRST_ROOM: usize = 256;

    #[inline(always)]
    pub fn near(&self, slot: Near) -> &Slot {
        // SAFETY: the array reaches `Near::LIMIT` slots past the window.
        unsafe { &*self.window.byte_add(slot.0) }
    }

    #[inline(always)]
    pub fn near_mut(&mut self, slot: Near) -> &mut Slot {
        // SAFETY: as above, and nothing else borrows the array.
        unsafe { &mut *self.window.byte_add(slot.0) }
    }

    #[inline(always)]
    pub fn slot(&self, slot: usize) -> &Slot {
        &self.slots[self.frame.base + slot]
    }

    #[inline(always)]
    pub fn slot_mut(&mut self, slot: usize) -> &mut Slot {
        &mut self.slots[self.frame.base + slot]
    }

    pub fn of_frame(&self, frame: Frame) -> &[Slot] {
        self.slots.get(frame.base..frame.end()).unwrap_or_default()
    }

    pub fn all(&self) -> &[Slot] {
        &self.slots[..self.top]
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame {
        self.frame
    }

    #[inline(always)]
    pub fn this(&self) -> ObjectId {
        self.frame.this
    }

    pub fn veil_this(&mut self) {
        self.frame.this = self.frame.this.veiled();
    }

    /// How many slots lie above the running frame.
    #[inline(always)]
    pub fn pending(&self) -> usize {
        self.top - self.frame.end()
    }

    pub fn drop_pending_beyond(&mut self, kept: usize) {
        self.truncate(self.frame.end() + kept);
    }

    #[inline(always)]
    pub fn push(&mut self, slot: Slot) {
        let top = self.top;
        match self.slots.get_mut(top) {
            Some(unset) => unset.fill(slot),
            None => self.grow_and_fill(slot),
        }
        self.top = top + 1;
    }

    #[cold]
    #[inline(never)]
    fn grow_and_fill(&mut self, slot: Slot) {
        self.grow(1);
        self.slots[self.top] = slot;
    }

    /// Whether a frame of this size fits above the top.
    #[inline(always)]
    pub fn has_room(&self, size: usize) -> bool {
        self.top + size + Near::LIMIT <= self.slots.len()
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, size: usize) {
        let length = (self.top + size + Near::LIMIT).max(self.slots.len() + self.slots.len() / 4);
        let more = length - self.slots.len();
        self.slots.reserve_exact(more);
        self.slots.resize_with(length, || Slot::UNSET);
        self.window = self.slots.as_mut_ptr().wrapping_add(self.frame.base);
    }

    /// Starts a frame of `size` slots, at least one, of which the first are the last `pushed`.
    #[inline(always)]
    pub fn enter(&mut self, pushed: usize, size: usize, this: ObjectId) -> Caller {
        if !self.has_room(size) {
            self.grow(size);
        }
        let base = self.top.saturating_sub(pushed);
        self.top = base + size;
        self.window = self.slots.as_mut_ptr().wrapping_add(base);
        Caller(std::mem::replace(&mut self.frame, Frame { base, size, this }))
    }

    #[inline(always)]
    pub fn leave(&mut self, Caller(caller): Caller) {
        self.truncate(self.frame.base);
        // The array has not become shorter since the caller ran: only `reset` makes it so.
        self.window = self.slots.as_mut_ptr().wrapping_add(caller.base);
        self.frame = caller;
    }

    /// Makes an outer frame the running one for a while, or for good after a panic.
    pub fn switch_to(&mut self, frame: Frame) -> Frame {
        assert!(frame.base + Near::LIMIT <= self.slots.len());
        self.window = self.slots.as_mut_ptr().wrapping_add(frame.base);
        std::mem::replace(&mut self.frame, frame)
    }

    /// Adds slots to the running frame. Arguments of a call under way move up; they are found from the top.
    #[cold]
    pub fn widen(&mut self, size: usize, unset: impl Fn() -> Slot) {
        let (end, more) = (self.frame.end(), size - self.frame.size);
        if !self.has_room(more) {
            self.grow(more);
        }
        self.top += more;
        self.slots[end..self.top].rotate_right(more);
        self.slots[end..end + more].fill_with(unset);
        self.frame.size = size;
    }

    /// Leaves one empty frame for a script. No call may be under way.
    pub fn reset(&mut self) {
        assert_eq!(self.frame.base, 0);
        self.truncate(0);
        self.slots.truncate(Near::LIMIT + Self::FIRST_ROOM + 1);
        self.slots.trim();
        self.window = self.slots.as_mut_ptr();
        self.push(Slot::UNBORN);
        self.frame = Frame::FIRST;
    }

    #[inline(always)]
    fn truncate(&mut self, top: usize) {
        if let Some(released) = self.slots.get_mut(top..self.top) {
            for slot in released {
                *slot = Slot::UNSET;
            }
            self.top = top;
        }
    }
}
