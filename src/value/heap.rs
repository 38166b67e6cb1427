//! Memory that counts against an engine's limit.
//!
//! Whatever a script can make is allocated from a [`Heap`], which charges the engine that was at
//! work when it was made and credits that one when it is freed. No global allocator is replaced.
//! The `unsafe` here is the allocator's contract, and the lists of spare blocks, which halve the
//! cost of making and dropping a text or an object.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::rc::Rc;

use allocator_api2::alloc::{AllocError, Allocator, Global};

/// The system's allocators hand out multiples of this, of which a word is their own.
const GRAIN: usize = 16;
const WORD: usize = 8;
const CLASSES: usize = 17;
/// Blocks up to this size are kept for reuse.
pub const SMALL_BYTES: usize = (CLASSES - 1) * GRAIN + WORD;
/// They may take this much, and an eighth of what is in use.
const SPARE_BYTES: usize = 1 << 20;

type Spare = Option<NonNull<u8>>;

/// What one engine holds.
#[derive(Default)]
pub struct Meter {
    used: Cell<usize>,
    largest_text: Cell<usize>,
    /// For each size, freed blocks linked through their first word.
    spare: [Cell<Spare>; CLASSES],
    spare_bytes: Cell<usize>,
}

thread_local! {
    /// Without a destructor, which would outlive an unloaded library.
    static CURRENT: Cell<Option<ManuallyDrop<Rc<Meter>>>> = const { Cell::new(None) };
}

fn replace_current(meter: Option<Rc<Meter>>) -> Option<Rc<Meter>> {
    CURRENT.replace(meter.map(ManuallyDrop::new)).map(ManuallyDrop::into_inner)
}

/// While it lives, what this thread makes is charged to one meter, or to none.
pub struct Metering {
    outer: Option<Rc<Meter>>,
}

impl Metering {
    pub fn to(meter: &Rc<Meter>) -> Self {
        Self { outer: replace_current(Some(Rc::clone(meter))) }
    }

    pub fn suspended() -> Self {
        Self { outer: replace_current(None) }
    }
}

impl Drop for Metering {
    fn drop(&mut self) {
        replace_current(self.outer.take());
    }
}

impl Meter {
    #[inline(always)]
    pub fn used(&self) -> usize {
        self.used.get()
    }

    /// The bytes of the largest text there has been.
    pub fn largest_text(&self) -> usize {
        self.largest_text.get()
    }

    #[inline(always)]
    fn take_spare(&self, class: usize) -> Spare {
        let block = self.spare[class].get()?;
        // SAFETY: `keep_spare` wrote the link, and nobody else has the block.
        self.spare[class].set(unsafe { block.cast::<Spare>().read() });
        self.spare_bytes.set(self.spare_bytes.get() - cost(class));
        Some(block)
    }

    /// # Safety
    /// `block` was allocated for `class`, and is used no more.
    #[inline(always)]
    unsafe fn keep_spare(&self, class: usize, block: NonNull<u8>) -> bool {
        let has_room = self.spare_bytes.get() < SPARE_BYTES + self.used.get() / 8;
        if has_room {
            // SAFETY: every class has room for a link, and is aligned for it.
            unsafe { block.cast::<Spare>().write(self.spare[class].replace(Some(block))) };
            self.spare_bytes.set(self.spare_bytes.get() + cost(class));
        }
        has_room
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        for class in 0..CLASSES {
            while let Some(block) = self.take_spare(class) {
                // SAFETY: spare blocks came from `Global` with their class's layout.
                unsafe { Global.deallocate(block, class_layout(class)) };
            }
        }
    }
}

#[inline(always)]
fn class(size: usize) -> usize {
    (size + WORD - 1) / GRAIN
}

#[inline(always)]
fn cost(class: usize) -> usize {
    (class + 1) * GRAIN
}

#[inline(always)]
fn class_layout(class: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and small classes are far from overflowing.
    unsafe { Layout::from_size_align_unchecked(class * GRAIN + WORD, WORD) }
}

#[inline(always)]
fn is_small(layout: Layout) -> bool {
    layout.size() <= SMALL_BYTES && layout.align() <= WORD
}

/// An allocator that charges a meter. The default is that of the engine at work on this thread.
#[derive(Clone)]
pub struct Heap(Option<Rc<Meter>>);

impl Default for Heap {
    #[inline(always)]
    fn default() -> Self {
        CURRENT.with(|current| {
            let held = current.take();
            let meter = held.as_deref().cloned();
            current.set(held);
            Self(meter)
        })
    }
}

impl Heap {
    #[inline(always)]
    fn adjust(&self, freed: usize, taken: usize) {
        if let Some(meter) = &self.0 {
            meter.used.set(meter.used.get() - freed + taken);
        }
    }

    pub(super) fn is_metered(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn note_text(&self, bytes: usize) {
        if let Some(meter) = &self.0 {
            meter.largest_text.set(meter.largest_text.get().max(bytes));
        }
    }

    /// # Safety
    /// As for [`Allocator::grow`] or [`Allocator::shrink`], whichever the sizes call for.
    unsafe fn resize(
        &self,
        block: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: a large block is `Global`'s, with its own layout. A small one is copied to a
        // fresh block, as far as both reach, before it is given back.
        unsafe {
            if is_small(old) || is_small(new) {
                let moved = self.allocate(new)?;
                moved.cast().copy_from_nonoverlapping(block, old.size().min(new.size()));
                self.deallocate(block, old);
                return Ok(moved);
            }
            let moved = match new.size() >= old.size() {
                true => Global.grow(block, old, new),
                false => Global.shrink(block, old, new),
            }?;
            self.adjust(cost(class(old.size())), cost(class(new.size())));
            Ok(moved)
        }
    }
}

// SAFETY: every block is `Global`'s, under a layout that follows from the caller's alone, and it is
// handed out again only after it was given back. Clones share their meter.
unsafe impl Allocator for Heap {
    #[inline(always)]
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let class = class(layout.size());
        let block = match is_small(layout) {
            true => match self.0.as_ref().and_then(|meter| meter.take_spare(class)) {
                Some(spare) => spare,
                None => Global.allocate(class_layout(class))?.cast(),
            },
            false => Global.allocate(layout)?.cast(),
        };
        self.adjust(0, cost(class));
        Ok(NonNull::slice_from_raw_parts(block, layout.size()))
    }

    #[inline(always)]
    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        let class = class(layout.size());
        self.adjust(cost(class), 0);
        // SAFETY: the caller is done with the block, which `allocate` made in just this way.
        unsafe {
            if !is_small(layout) {
                Global.deallocate(block, layout);
            } else if !self.0.as_ref().is_some_and(|meter| meter.keep_spare(class, block)) {
                Global.deallocate(block, class_layout(class));
            }
        }
    }

    unsafe fn grow(
        &self,
        block: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the caller's promise is passed on.
        unsafe { self.resize(block, old, new) }
    }

    unsafe fn shrink(
        &self,
        block: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the caller's promise is passed on.
        unsafe { self.resize(block, old, new) }
    }
}

/// Stands for memory that cannot come from a [`Heap`], such as an `Rc` or compiled code, for as
/// long as it lives.
pub struct Charge {
    heap: Heap,
    bytes: usize,
}

impl Charge {
    pub fn new(bytes: usize) -> Self {
        let heap = Heap::default();
        heap.adjust(0, bytes);
        Self { heap, bytes }
    }

    /// For a `T` in a box or an `Rc` of its own.
    pub fn of<T>() -> Self {
        Self::new(size_of::<T>() + 2 * GRAIN)
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::new(self.bytes)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.heap.adjust(self.bytes, 0);
    }
}
