//! The storage of a text: a counted header with the bytes behind it.
//!
//! An `Rc<String>` would take two allocations and a third more memory, and could not grow in place
//! or be held in one tagged word. That is the reason for the `unsafe`.
#![allow(unsafe_code)]

use std::alloc::{Layout, handle_alloc_error};
use std::cell::{Cell, OnceCell};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::heap::{Heap, SMALL_BYTES};
use super::offsets::Offsets;

/// Shared text that knows its length in characters and grows in place while it has one owner.
#[repr(transparent)]
pub struct Text(NonNull<Header>);

/// The bytes behind it are UTF-8, and padded with zeros to at least [`HEAD_BYTES`].
#[repr(align(8))]
pub(super) struct Header {
    owners: Cell<usize>,
    bytes: usize,
    heap: Heap,
    pub characters: usize,
    /// The object that it named when it was last used as a name.
    pub object: Cell<u64>,
    /// Where it was last found in a table. Only a guess.
    pub position: Cell<u32>,
    /// 0 if it has not been worked out.
    pub hash: Cell<u32>,
}

/// What a text has before its header, unless it is ASCII or very short. Names are a fifth smaller without it.
type Lead = OnceCell<Box<Offsets>>;

#[inline(always)]
fn lead_bytes(bytes: usize, characters: usize) -> usize {
    if bytes != characters && bytes > HEAD_BYTES { align_of::<Header>() } else { 0 }
}

const _: () = assert!(size_of::<Lead>() <= align_of::<Header>());

pub(super) const HEAD_BYTES: usize = 8;
const NO_OBJECT: u64 = u64::MAX;

/// The room follows from the length, so it need not be kept. Large texts grow by an eighth.
#[inline(always)]
fn layout(lead: usize, bytes: usize) -> Layout {
    let needed = lead + size_of::<Header>() + bytes.max(HEAD_BYTES);
    let of =
        |size| Layout::from_size_align(size, align_of::<Header>()).unwrap_or_else(|_| too_large());
    match needed <= SMALL_BYTES {
        true => of((needed + 7) & !15 | 8),
        false => of(needed.next_multiple_of(1 << (needed.ilog2() - 3))),
    }
}

#[cold]
fn too_large() -> ! {
    panic!("a text is larger than the address space")
}

/// The first and the last bytes of a text of at most 16, which between them are all of it.
#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> Option<([u8; N], [u8; N])> {
    Some((*bytes.first_chunk()?, *bytes.last_chunk()?))
}

#[inline(always)]
fn count_characters(text: &str) -> usize {
    let is_ascii = match (text.len(), ends(text.as_bytes())) {
        (..=16, Some((first, last))) => {
            (u64::from_ne_bytes(first) | u64::from_ne_bytes(last)) & 0x8080_8080_8080_8080 == 0
        }
        (..8, _) => match ends(text.as_bytes()) {
            Some((first, last)) => {
                (u32::from_ne_bytes(first) | u32::from_ne_bytes(last)) & 0x8080_8080 == 0
            }
            None => text.is_ascii(),
        },
        _ => text.is_ascii(),
    };
    if is_ascii { text.len() } else { text.chars().count() }
}

/// Most texts are short, and a call of `memcpy` costs more than they do.
///
/// # Safety
/// `to` has room for the text, and is no part of it.
#[inline(always)]
unsafe fn copy(text: &str, to: *mut u8) {
    let (bytes, length) = (text.as_bytes(), text.len());
    // SAFETY: each write ends within `length`.
    unsafe {
        if length > 16 {
            to.copy_from_nonoverlapping(bytes.as_ptr(), length);
        } else if let Some((first, last)) = ends::<8>(bytes) {
            to.cast::<[u8; 8]>().write(first);
            to.add(length - 8).cast::<[u8; 8]>().write(last);
        } else if let Some((first, last)) = ends::<4>(bytes) {
            to.cast::<[u8; 4]>().write(first);
            to.add(length - 4).cast::<[u8; 4]>().write(last);
        } else if length > 0 {
            [0, length / 2, length - 1].into_iter().for_each(|at| to.add(at).write(bytes[at]));
        }
    }
}

impl Text {
    /// What a text costs beyond its bytes.
    pub const OVERHEAD: usize = size_of::<Header>() + 16;

    pub fn new(text: &str) -> Self {
        Self::joined(text, "", count_characters(text))
    }

    pub fn of_two(start: &str, end: &str) -> Self {
        Self::joined(start, end, count_characters(start) + count_characters(end))
    }

    #[inline(always)]
    fn joined(start: &str, end: &str, characters: usize) -> Self {
        let (heap, bytes) = (Heap::default(), start.len() + end.len());
        let lead = lead_bytes(bytes, characters);
        let layout = layout(lead, bytes);
        let block = heap.allocate(layout).unwrap_or_else(|_| handle_alloc_error(layout));
        if bytes > SMALL_BYTES {
            heap.note_text(bytes);
        }
        // SAFETY: the layout has room for any lead, the header, and then the padding or the bytes.
        unsafe {
            let header = block.cast::<Header>().byte_add(lead);
            // Without a lead, the header then takes this place.
            block.cast::<Lead>().write(Lead::new());
            header.write(Header {
                owners: Cell::new(1),
                bytes,
                heap,
                characters,
                object: Cell::new(NO_OBJECT),
                position: Cell::new(0),
                hash: Cell::new(0),
            });
            let first = header.add(1).cast::<u8>().as_ptr();
            first.cast::<u64>().write(0);
            copy(start, first);
            copy(end, first.add(start.len()));
            Self(header)
        }
    }

    /// `None` for a text without a lead.
    #[inline(always)]
    pub(super) fn offsets(&self) -> Option<&Offsets> {
        let bytes = Some(lead_bytes(self.len(), self.characters())).filter(|&bytes| bytes > 0)?;
        // SAFETY: such a text has a lead, which lives as long as its header.
        Some(unsafe { self.0.byte_sub(bytes).cast::<Lead>().as_ref() }.get_or_init(Box::default))
    }

    #[inline(always)]
    pub(super) fn header(&self) -> &Header {
        // SAFETY: it lives while it has an owner, and only a sole owner changes it.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        // SAFETY: see `Header`.
        unsafe {
            let first = self.0.add(1).cast::<u8>().as_ptr();
            str::from_utf8_unchecked(std::slice::from_raw_parts(first, self.header().bytes))
        }
    }

    /// The first [`HEAD_BYTES`], which settle most comparisons at once.
    #[inline(always)]
    pub fn head(&self) -> u64 {
        // SAFETY: see `Header`.
        u64::from_le(unsafe { self.0.add(1).cast::<u64>().read() })
    }

    #[inline(always)]
    pub fn is_same(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    pub fn owners(&self) -> usize {
        self.header().owners.get()
    }

    #[inline]
    pub fn append(&mut self, more: &str) {
        let characters = self.header().characters + count_characters(more);
        let (start, bytes) = (self.len(), self.len() + more.len());
        let lead = lead_bytes(start, self.characters());
        if self.owners() > 1
            || !self.header().heap.is_metered()
            || lead != lead_bytes(bytes, characters)
        {
            return self.append_to_copy(more, characters);
        }
        let (old, new) = (layout(lead, start), layout(lead, bytes));
        // SAFETY: this is the only owner, so `more` is no part of it. The block has the layout of
        // its length, before and after.
        unsafe {
            if new.size() > old.size() {
                let heap = self.header().heap.clone();
                let grown = heap.grow(self.0.byte_sub(lead).cast(), old, new);
                self.0 = grown.unwrap_or_else(|_| handle_alloc_error(new)).cast().byte_add(lead);
                heap.note_text(bytes);
            }
            let end = self.0.add(1).cast::<u8>().as_ptr().add(start);
            copy(more, end);
            let header = self.0.as_mut();
            (header.bytes, header.characters) = (bytes, characters);
            header.object.set(NO_OBJECT);
            header.hash.set(0);
        }
    }

    #[inline(never)]
    fn append_to_copy(&mut self, more: &str, characters: usize) {
        *self = Self::joined(self, more, characters);
    }

    #[inline(always)]
    pub(super) fn into_raw(self) -> NonNull<u8> {
        std::mem::ManuallyDrop::new(self).0.cast()
    }

    /// # Safety
    /// `raw` is from [`Self::into_raw`], and the result is dropped only in place of that text.
    #[inline(always)]
    pub(super) unsafe fn from_raw(raw: NonNull<u8>) -> Self {
        Self(raw.cast())
    }
}

impl Clone for Text {
    #[inline(always)]
    fn clone(&self) -> Self {
        // Each owner takes a word of memory, so the count cannot overflow.
        self.header().owners.set(self.owners() + 1);
        Self(self.0)
    }
}

impl Drop for Text {
    #[inline(always)]
    fn drop(&mut self) {
        let left = self.owners() - 1;
        self.header().owners.set(left);
        if left == 0 {
            // SAFETY: that was the last owner.
            unsafe { free(self.0) }
        }
    }
}

/// It is `extern` only so that it cannot unwind, which spares every drop its clean-up code.
///
/// # Safety
/// Nobody uses the text any more.
#[inline(never)]
unsafe extern "C" fn free(text: NonNull<Header>) {
    // SAFETY: the caller's promise is passed on, with the lead that the header calls for.
    unsafe {
        match lead_bytes(text.as_ref().bytes, text.as_ref().characters) {
            0 => release(text, 0),
            lead => free_with_lead(text, lead),
        }
    }
}

/// # Safety
/// As for [`release`].
#[inline(never)]
unsafe extern "C" fn free_with_lead(text: NonNull<Header>, lead: usize) {
    // SAFETY: the lead is moved out before its block goes.
    unsafe {
        drop(text.byte_sub(lead).cast::<Lead>().read());
        release(text, lead);
    }
}

/// # Safety
/// Nobody uses the text any more, and its block starts `lead` bytes before it.
#[inline(always)]
unsafe fn release(text: NonNull<Header>, lead: usize) {
    // SAFETY: the header is moved out before its block goes back to where it came from.
    unsafe {
        let header = text.read();
        header.heap.deallocate(text.byte_sub(lead).cast(), layout(lead, header.bytes));
    }
}

/// A short text that is being put together on the stack. Most that scripts build are names.
pub struct Draft {
    length: usize,
    /// The first `length` are UTF-8. A word may be written past them.
    bytes: MaybeUninit<[u8; Self::ROOM + HEAD_BYTES]>,
}

impl Draft {
    const ROOM: usize = 240;

    #[inline(always)]
    pub fn new() -> Self {
        Self { length: 0, bytes: MaybeUninit::uninit() }
    }

    /// Where so many more bytes go, unless they do not fit.
    #[inline(always)]
    fn extend(&mut self, bytes: usize) -> Option<*mut u8> {
        let end = Some(self.length + bytes).filter(|&end| end <= Self::ROOM)?;
        let start = std::mem::replace(&mut self.length, end);
        Some(self.bytes.as_mut_ptr().cast::<u8>().wrapping_add(start))
    }

    /// Each of these gives `None` if it does not fit.
    #[inline(never)]
    pub fn push(&mut self, text: &str) -> Option<()> {
        // SAFETY: it fits, and `self` is borrowed alone.
        self.extend(text.len()).map(|to| unsafe { copy(text, to) })
    }

    #[inline(always)]
    pub fn push_text(&mut self, text: &Text) -> Option<()> {
        if text.len() > HEAD_BYTES {
            self.push(text)
        } else {
            self.push_word(text.head(), text.len())
        }
    }

    #[inline(always)]
    pub fn push_digits(&mut self, mut number: u32) -> Option<()> {
        if number >= 100_000_000 {
            return self.push(itoa::Buffer::new().format(number));
        }
        let (mut word, mut digits) = (0, 0);
        while digits == 0 || number > 0 {
            word = word << 8 | u64::from(b'0' + (number % 10) as u8);
            (number, digits) = (number / 10, digits + 1);
        }
        self.push_word(word, digits)
    }

    /// The low `bytes` of `word` are UTF-8.
    #[inline(always)]
    fn push_word(&mut self, word: u64, bytes: usize) -> Option<()> {
        // SAFETY: there is a word of room past any length.
        self.extend(bytes).map(|to| unsafe { to.cast::<[u8; 8]>().write(word.to_le_bytes()) })
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        // SAFETY: see `bytes`.
        unsafe {
            str::from_utf8_unchecked(std::slice::from_raw_parts(
                self.bytes.as_ptr().cast(),
                self.length,
            ))
        }
    }
}

impl std::fmt::Write for Draft {
    #[inline(always)]
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.push(text).ok_or(std::fmt::Error)
    }
}
