//! What can be asked of a text.

use std::cell::{Cell, OnceCell};
use std::fmt;
use std::ops::Deref;

use super::buffer::HEAD_BYTES;
use super::number::parse_clean;
use super::{Text, Value, hashing, offsets};

impl Text {
    #[inline(always)]
    pub fn characters(&self) -> usize {
        self.header().characters
    }

    #[inline(always)]
    pub fn is_equal(&self, other: &Self) -> bool {
        (self.head(), self.len()) == (other.head(), other.len())
            && (self.len() <= HEAD_BYTES || self.is_same(other) || self.is_long_equal(other))
    }

    /// Names that are compared mostly differ at their ends, and then need no call to `memcmp`.
    #[inline(always)]
    pub fn is_spelled(&self, other: &str) -> bool {
        self.as_bytes().last() == other.as_bytes().last() && are_equal(self, other)
    }

    #[inline(never)]
    fn is_long_equal(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }

    /// Whether its first word is all of it.
    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.len() < HEAD_BYTES
    }

    /// `start` is no longer than this text.
    #[inline(always)]
    pub fn begins_with(&self, start: &Self) -> bool {
        match start.len() {
            bytes @ 0..HEAD_BYTES => self.head() & ((1 << (8 * bytes)) - 1) == start.head(),
            _ => self.starts_with(start.as_str()),
        }
    }

    /// The number that an open reading takes it for, or NaN.
    #[inline(always)]
    pub fn clean_or_nan(&self) -> f64 {
        if self.may_be_number() { self.parsed_or_nan() } else { f64::NAN }
    }

    #[inline(always)]
    pub fn may_be_number(&self) -> bool {
        matches!(self.head() as u8, b'-'..=b'9')
    }

    #[inline(never)]
    fn parsed_or_nan(&self) -> f64 {
        parse_clean(self).unwrap_or(f64::NAN)
    }

    #[inline(always)]
    pub fn position_hint(&self) -> &Cell<u32> {
        &self.header().position
    }

    #[inline(always)]
    pub fn object_hint(&self) -> &Cell<u64> {
        &self.header().object
    }

    /// [`hashing::hash`], worked out once.
    #[inline(always)]
    pub fn name_hash(&self) -> u32 {
        self.known_hash().unwrap_or_else(|| self.work_out_hash())
    }

    #[inline(always)]
    pub fn known_hash(&self) -> Option<u32> {
        Some(self.header().hash.get()).filter(|&hash| hash != 0)
    }

    #[inline(never)]
    fn work_out_hash(&self) -> u32 {
        self.header().hash.set(hashing::hash(self));
        self.header().hash.get()
    }

    /// Up to `count` characters from the character `start`.
    #[inline(always)]
    pub fn substring(&self, start: usize, count: usize) -> &str {
        let start = start.min(self.characters());
        let end = start.saturating_add(count).min(self.characters());
        if self.len() == self.characters() {
            return self.split_at(end).0.split_at(start).1;
        }
        self.wide_substring(start, end)
    }

    #[inline(never)]
    fn wide_substring(&self, start: usize, end: usize) -> &str {
        &self[offsets::range(self, self.offsets(), start, end)]
    }
}

/// The empty text and those of one character, each made once: scripts cut texts into these all the time.
pub struct Characters(Box<[OnceCell<Value>; END_OF_CYRILLIC + 1]>);

const END_OF_CYRILLIC: usize = 0x500;

impl Default for Characters {
    fn default() -> Self {
        Self(Box::new([const { OnceCell::new() }; END_OF_CYRILLIC + 1]))
    }
}

impl Characters {
    #[inline(always)]
    pub fn get(&self, text: &str) -> Option<&Value> {
        let code = match *text.as_bytes() {
            [] => 0,
            [byte] => usize::from(byte) + 1,
            [lead @ 0xC0..=0xDF, tail] => {
                (usize::from(lead & 0x1F) << 6 | usize::from(tail & 0x3F)) + 1
            }
            _ => return None,
        };
        Some(self.0.get(code)?.get_or_init(|| Value::text(text)))
    }

    /// The character at `index`, or the empty text past the end.
    #[inline(always)]
    pub fn at(&self, text: &Text, index: usize) -> Option<&Value> {
        let byte = text.as_bytes().get(index).filter(|_| text.len() == text.characters());
        byte.and_then(|&byte| self.0[usize::from(byte) + 1].get()).or_else(|| self.cut(text, index))
    }

    #[inline(never)]
    fn cut(&self, text: &Text, index: usize) -> Option<&Value> {
        self.get(text.substring(index, 1))
    }

    /// `text` as a value, shared if it is one of these.
    #[inline]
    pub fn value(&self, text: &str) -> Value {
        self.get(text).cloned().unwrap_or_else(|| Value::text(text))
    }
}

/// Most texts that are compared are short or differ at once, and so need no call to `memcmp`.
#[inline(always)]
pub fn are_equal(left: &str, right: &str) -> bool {
    let (left, right) = (left.as_bytes(), right.as_bytes());
    left.len() == right.len() && left.first() == right.first() && (left.len() <= 1 || left == right)
}

/// The characters with letter case taken out. Going through capitals makes `ς` one with `σ`.
pub fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(|character| {
        let mut capitals = character.to_uppercase();
        // The dotless `ı` is a letter of its own, and `ß` is not `ss`.
        let capital = capitals.next().filter(|it| capitals.len() == 0 && !it.is_ascii());
        capital.unwrap_or(character).to_lowercase()
    })
}

pub fn are_equal_ignoring_case(left: &str, right: &str) -> bool {
    if left.is_ascii() && right.is_ascii() {
        return left.eq_ignore_ascii_case(right);
    }
    folded(left).eq(folded(right))
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self::new(&text)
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
    use crate::value::Metering;

    proptest! {
        #[test]
        fn a_shared_character_is_the_one_asked_for(texts in prop::collection::vec("[\0-\u{520}€]{0,2}", 0..200)) {
            let characters = Characters::default();
            for text in &texts {
                let is_kept = text.chars().count() <= 1 && text.as_str() < "\u{500}";
                prop_assert_eq!(characters.get(text).and_then(Value::held_text).map(Text::as_str), is_kept.then_some(text.as_str()));
            }
        }

        #[test]
        fn substring_agrees_with_a_walk_from_the_start(
            mut string in "[aї€😀]{0,130}|[aї]{0,9}|a{0,40}",
            cuts in prop::collection::vec((0..150_usize, 0..70_usize, 0..8, "[aї€]{0,40}"), 1..12),
        ) {
            // Only a metered text grows in place.
            let meter = std::rc::Rc::default();
            let _metering = Metering::to(&meter);
            let mut text = Text::new(&string);
            for (start, count, change, more) in cuts {
                match change {
                    0 => { text = Text::new(&more); string = more; }
                    1 | 2 => { text.append(&more); string += &more; }
                    _ => {}
                }
                let expected: String = string.chars().skip(start).take(count).collect();
                prop_assert_eq!(text.substring(start, count), expected);
            }
            drop(text);
            prop_assert_eq!(meter.used(), 0);
        }
    }
}
