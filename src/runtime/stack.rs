//! The variables of all calls under way, in one array.
//!
//! All slots above the top are kept unset, so a call gets its frame by moving the top, and a push
//! has nothing to drop. The array always reaches [`Near::LIMIT`] slots past the running frame's
//! start, so most variables are reached through a pointer, with no check. That is the reason for
//! the `unsafe`: it saves four instructions on the commonest thing that a script does, and a
//! quarter of the cost of a call.
#![allow(unsafe_code)]

use super::objects::ObjectId;
use crate::value::{HeapVec, Slot};

/// One of the first slots of a frame, as an offset in bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Near(usize);

impl Near {
    const LIMIT: usize = 1_024;

    #[inline(always)]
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

/// The frame to go back to, with its start in bytes.
pub struct Caller {
    start: usize,
    size: usize,
    this: ObjectId,
}

/// `this` and `size` lie apart: saved by one wide load, they would wait for their two stores.
#[repr(C)]
pub struct Variables {
    this: ObjectId,
    /// Above the frames lie the arguments of the next call.
    slots: HeapVec<Slot>,
    /// These three point into `slots`: at the running frame, at the first slot that is not in use,
    /// and [`Near::LIMIT`] slots before the end, which no frame passes.
    window: *mut Slot,
    top: *mut Slot,
    limit: *mut Slot,
    size: usize,
}

impl Default for Variables {
    fn default() -> Self {
        let mut slots = HeapVec::<Slot>::default();
        let start = slots.as_mut_ptr();
        let Frame { size, this, .. } = Frame::FIRST;
        let mut stack = Self { slots, window: start, top: start, limit: start, size, this };
        stack.grow(Self::FIRST_ROOM);
        stack.push(Slot::UNBORN);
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
    fn position(&self, slot: *mut Slot) -> usize {
        (slot.addr() - self.slots.as_ptr().addr()) / size_of::<Slot>()
    }

    #[inline(always)]
    pub fn slot(&self, slot: usize) -> &Slot {
        match Near::of(slot) {
            Some(slot) => self.near(slot),
            None => &self.slots[self.position(self.window) + slot],
        }
    }

    #[inline(always)]
    pub fn slot_mut(&mut self, slot: usize) -> &mut Slot {
        match Near::of(slot) {
            Some(slot) => self.near_mut(slot),
            None => {
                let position = self.position(self.window) + slot;
                &mut self.slots[position]
            }
        }
    }

    pub fn of_frame(&self, frame: Frame) -> &[Slot] {
        self.slots.get(frame.base..frame.end()).unwrap_or_default()
    }

    pub fn all(&self) -> &[Slot] {
        &self.slots[..self.position(self.top)]
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame {
        Frame { base: self.position(self.window), size: self.size, this: self.this }
    }

    #[inline(always)]
    pub fn this(&self) -> ObjectId {
        self.this
    }

    pub fn veil_this(&mut self) {
        self.this = self.this.veiled();
    }

    /// How many slots lie above the running frame.
    #[inline(always)]
    pub fn pending(&self) -> usize {
        (self.top.addr() - self.window.addr()) / size_of::<Slot>() - self.size
    }

    pub fn drop_pending_beyond(&mut self, kept: usize) {
        self.truncate(self.window.wrapping_add(self.size + kept.min(self.pending())));
    }

    #[inline(always)]
    pub fn push(&mut self, slot: Slot) {
        if self.top >= self.limit {
            return self.grow_and_push(slot);
        }
        // SAFETY: the top is inside the array, and unset.
        unsafe {
            self.top.write(slot);
            self.top = self.top.add(1);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, slot: Slot) {
        self.grow(1);
        self.push(slot);
    }

    /// Whether a frame of this size fits above the top.
    #[inline(always)]
    pub fn has_room(&self, size: usize) -> bool {
        size <= (self.limit.addr() - self.top.addr()) / size_of::<Slot>()
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, size: usize) {
        let (base, top, length) = (self.frame().base, self.position(self.top), self.slots.len());
        let wanted = (top + size + Near::LIMIT).max(length + length / 4);
        self.slots.reserve_exact(wanted - length);
        self.slots.resize_with(wanted, || Slot::UNSET);
        self.point_at(base, top);
    }

    fn point_at(&mut self, base: usize, top: usize) {
        let (start, limit) = (self.slots.as_mut_ptr(), self.slots.len() - Near::LIMIT);
        assert!(base <= top && top <= limit);
        [self.window, self.top, self.limit] = [base, top, limit].map(|at| start.wrapping_add(at));
    }

    /// Starts a frame of `size` slots, at least one, of which the first are the last `pushed`.
    #[inline(always)]
    pub fn enter(&mut self, pushed: usize, size: usize, this: ObjectId) -> Caller {
        if !self.has_room(size) {
            self.grow(size);
        }
        let start = self.window.addr() - self.slots.as_ptr().addr();
        let caller = Caller { start, size: self.size, this: self.this };
        let below = pushed.wrapping_mul(size_of::<Slot>());
        assert!(below <= self.top.addr() - self.window.addr());
        self.window = self.top.wrapping_byte_sub(below);
        (self.top, self.size, self.this) = (self.window.wrapping_add(size), size, this);
        caller
    }

    #[inline(always)]
    pub fn leave(&mut self, caller: Caller) {
        self.truncate(self.window);
        // The array has not become shorter since the caller ran: only `reset` makes it so.
        self.window = self.slots.as_mut_ptr().wrapping_byte_add(caller.start);
        (self.size, self.this) = (caller.size, caller.this);
    }

    /// Makes an outer frame the running one for a while, or for good after a panic.
    pub fn switch_to(&mut self, frame: Frame) -> Frame {
        let running = self.frame();
        self.point_at(frame.base, self.position(self.top));
        (self.size, self.this) = (frame.size, frame.this);
        running
    }

    /// Adds slots to the running frame. Arguments of a call under way move up; they are found from the top.
    #[cold]
    pub fn widen(&mut self, size: usize, unset: impl Fn() -> Slot) {
        let (frame, more) = (self.frame(), size - self.size);
        if !self.has_room(more) {
            self.grow(more);
        }
        let top = self.position(self.top) + more;
        self.slots[frame.end()..top].rotate_right(more);
        self.slots[frame.end()..][..more].fill_with(unset);
        self.point_at(frame.base, top);
        self.size = size;
    }

    /// Leaves one empty frame for a script. No call may be under way.
    pub fn reset(&mut self) {
        assert_eq!(self.frame().base, 0);
        self.truncate(self.window);
        self.slots.truncate(Near::LIMIT + Self::FIRST_ROOM);
        self.slots.trim();
        self.point_at(0, 0);
        self.push(Slot::UNBORN);
        Frame { size: self.size, this: self.this, .. } = Frame::FIRST;
    }

    /// `top` is no lower than the window, and no higher than the top.
    #[inline(always)]
    fn truncate(&mut self, top: *mut Slot) {
        let (mut slot, end) = (top, std::mem::replace(&mut self.top, top));
        while slot < end {
            // SAFETY: it lies between the window and the old top.
            unsafe {
                *slot = Slot::UNSET;
                slot = slot.add(1);
            }
        }
    }
}
