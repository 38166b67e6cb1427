//! Shared text that knows its length in characters and grows in place while it has one owner.

use std::cell::{Cell, OnceCell};
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use compact_str::CompactString;

use super::number::parse_clean;
use super::offsets::Offsets;
use crate::runtime::objects::ObjectId;

#[derive(Clone)]
pub struct Text(Rc<Buffer>);

#[derive(Clone)]
struct Buffer {
    /// Short texts live inline, so that they cost one allocation rather than two.
    string: CompactString,
    characters: usize,
    /// The first bytes and the length, which settle most comparisons at once.
    digest: u64,
    /// The number that an open reading takes it for, or NaN.
    number: f64,
    /// The field that this text named when it was last used as a property's name. Only a guess.
    field: Cell<u32>,
    /// The object that this text named when it was last used as a name.
    object: Cell<ObjectId>,
    /// What an object of this name is filed under, or 0 if that has not been worked out.
    name_hash: Cell<u32>,
    offsets: OnceCell<Box<Offsets>>,
}

impl Text {
    /// What a text costs beyond its bytes.
    pub const OVERHEAD: usize = size_of::<Buffer>() + 4 * size_of::<usize>();

    pub fn new(text: &str) -> Self {
        Self::holding(text.into())
    }

    fn holding(string: CompactString) -> Self {
        Self(Rc::new(Buffer {
            characters: count_characters(&string),
            digest: digest(&string),
            number: parse_clean(&string).unwrap_or(f64::NAN),
            field: Cell::new(0),
            string,
            object: Cell::new(ObjectId::NONE),
            name_hash: Cell::new(0),
            offsets: OnceCell::new(),
        }))
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        &self.0.string
    }

    #[inline(always)]
    pub fn characters(&self) -> usize {
        self.0.characters
    }

    #[inline(always)]
    pub fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    #[inline(always)]
    pub fn is_equal(&self, other: &Self) -> bool {
        self.0.digest == other.0.digest
            && (self.0.digest >> 56 < 8 || self.is_same(other) || self.is_long_equal(other))
    }

    /// `digest` is that of `start`, which is no longer than this text.
    #[inline(always)]
    pub fn starts_with_digested(&self, start: &str, digest: u64) -> bool {
        match digest >> 56 {
            bytes @ 0..8 => (self.0.digest ^ digest) & ((1 << (8 * bytes)) - 1) == 0,
            _ => self.starts_with(start),
        }
    }

    #[inline(never)]
    fn is_long_equal(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }

    #[inline(always)]
    pub fn clean_or_nan(&self) -> f64 {
        self.0.number
    }

    #[inline(always)]
    pub fn field_hint(&self) -> &Cell<u32> {
        &self.0.field
    }

    pub fn owners(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    #[inline(always)]
    pub fn object_hint(&self) -> &Cell<ObjectId> {
        &self.0.object
    }

    #[inline(always)]
    pub fn name_hash(&self) -> &Cell<u32> {
        &self.0.name_hash
    }

    pub fn append(&mut self, more: &str) {
        let buffer = Rc::make_mut(&mut self.0);
        buffer.string.push_str(more);
        buffer.characters += count_characters(more);
        buffer.note_change();
    }

    /// Becomes `text`, in the same allocation if nobody else sees it and it is not a large one.
    pub fn replace(&mut self, text: &str) {
        match Rc::get_mut(&mut self.0) {
            Some(buffer) if buffer.string.capacity() <= 256 => {
                buffer.string.clear();
                buffer.string.push_str(text);
                buffer.characters = count_characters(text);
                buffer.note_change();
                buffer.offsets.take();
            }
            _ => *self = Self::new(text),
        }
    }

    /// Up to `count` characters from the character `start`.
    #[inline(always)]
    pub fn substring(&self, start: usize, count: usize) -> &str {
        let start = start.min(self.characters());
        let end = start.saturating_add(count).min(self.characters());
        let text = self.as_str();
        if text.len() == self.characters() {
            &text[start..end]
        } else {
            let offsets = self.0.offsets.get_or_init(Box::default);
            &text[offsets.of(text, start)..offsets.of(text, end)]
        }
    }
}

impl Buffer {
    #[inline]
    fn note_change(&mut self) {
        self.digest = digest(&self.string);
        self.number = parse_clean(&self.string).unwrap_or(f64::NAN);
        self.object.set(ObjectId::NONE);
        self.name_hash.set(0);
    }
}

/// Up to seven bytes, under a byte for the length.
#[inline]
pub fn digest(text: &str) -> u64 {
    let start = match text.as_bytes().first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes) << 8 >> 8,
        None => text.bytes().rfold(0, |start, byte| start << 8 | u64::from(byte)),
    };
    start | (text.len().min(255) as u64) << 56
}

/// The texts of one character, each made once: scripts cut texts into these all the time.
pub struct Characters(Box<[OnceCell<Text>; END_OF_CYRILLIC]>);

const END_OF_CYRILLIC: usize = 0x500;

impl Default for Characters {
    fn default() -> Self {
        Self(Box::new([const { OnceCell::new() }; END_OF_CYRILLIC]))
    }
}

impl Characters {
    #[inline(always)]
    pub fn get(&self, text: &str) -> Option<&Text> {
        let code = match *text.as_bytes() {
            [byte] => usize::from(byte),
            [lead @ 0xC0..=0xDF, tail] => usize::from(lead & 0x1F) << 6 | usize::from(tail & 0x3F),
            _ => return None,
        };
        Some(self.0.get(code)?.get_or_init(|| Text::new(text)))
    }
}

/// Most texts that are compared are short or differ at once, and so need no call to `memcmp`.
#[inline(always)]
pub fn are_equal(left: &str, right: &str) -> bool {
    let (left, right) = (left.as_bytes(), right.as_bytes());
    left.len() == right.len() && left.first() == right.first() && (left.len() <= 1 || left == right)
}

#[inline]
fn count_characters(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self::holding(text.into())
    }
}

impl Deref for Text {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_shared_character_is_the_one_asked_for(texts in prop::collection::vec("[\0-\u{520}€]{0,2}", 0..200)) {
            let characters = Characters::default();
            for text in &texts {
                let is_kept = text.chars().count() == 1 && text.as_str() < "\u{500}";
                prop_assert_eq!(characters.get(text).map(Text::as_str), is_kept.then_some(text.as_str()));
            }
        }

        #[test]
        fn substring_agrees_with_a_walk_from_the_start(
            mut string in "[aї€😀]{0,130}",
            cuts in prop::collection::vec((0..150_usize, 0..70_usize, 0..8, "[aї€]{0,40}"), 1..12),
        ) {
            let mut text = Text::new(&string);
            for (start, count, change, more) in cuts {
                match change {
                    0 => { text.replace(&more); string = more; }
                    1 | 2 => { text.append(&more); string += &more; }
                    _ => {}
                }
                let expected: String = string.chars().skip(start).take(count).collect();
                prop_assert_eq!(text.substring(start, count), expected);
            }
        }
    }
}
