//! Values and variables, each in two words: a number and a tag.
//!
//! The first word is always what arithmetic takes the value for, and NaN if it takes it for nothing.
//! So reading a number is one load, with no test of its type. The tag is a small code or else a
//! text's address. An enum would need a third word for that, which is the reason for the `unsafe`.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::ops::Deref;
use std::ptr::NonNull;

use super::Text;

/// What a word holds, if not a text. Plain spellings are odd, and numbers come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(usize)]
pub enum Tag {
    /// Spelled `5`, or `5.150`.
    Plain = 1,
    /// In a parameter or a loop's variable, which has no type.
    Loose = 3,
    /// In a variable that is a number only because its first value came as data.
    Data = 5,
    /// Spelled `5.000`.
    Fixed = 8,
    Nothing = 10,
    /// A script's variable that has yet to be made, and so to get its place in the dumps.
    Unborn = 12,
    Break = 14,
    Continue = 16,
    Stopped = 18,
}

const LAST_CODE: usize = 31;
/// Set in a text's address, in a variable without a type.
const LOOSE_TEXT: usize = 2;
/// Taking these bits from a variable's tag gives that of its value.
const TYPE_BITS: usize = 6;

pub(super) struct Word {
    pub number: f64,
    tag: NonNull<u8>,
}

#[inline(always)]
const fn code(tag: Tag) -> NonNull<u8> {
    // SAFETY: no tag is 0.
    unsafe { NonNull::new_unchecked(std::ptr::without_provenance_mut(tag as usize)) }
}

impl Word {
    #[inline(always)]
    pub const fn new(number: f64, tag: Tag) -> Self {
        Self { number, tag: code(tag) }
    }

    #[inline(always)]
    pub fn is(&self, tag: Tag) -> bool {
        self.tag == code(tag)
    }

    #[inline(always)]
    pub fn is_number(&self) -> bool {
        self.tag.addr().get() <= Tag::Fixed as usize
    }

    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.tag.addr().get() & 1 == 1
    }

    #[inline(always)]
    pub fn is_text(&self) -> bool {
        self.tag.addr().get() > LAST_CODE
    }

    #[inline(always)]
    pub fn is_loose_text(&self) -> bool {
        self.is_text() && self.tag.addr().get() & LOOSE_TEXT != 0
    }

    /// Replaces a number with another.
    #[inline(always)]
    pub fn try_set(&mut self, number: f64, tag: Tag) -> bool {
        let is_number = self.is_number();
        if is_number {
            (self.number, self.tag) = (number, code(tag));
        }
        is_number
    }

    /// Whether it is a number or a text.
    #[inline(always)]
    pub fn is_set(&self) -> bool {
        !(Tag::Fixed as usize + 1..=LAST_CODE).contains(&self.tag.addr().get())
    }

    /// For a number or a text.
    #[inline(always)]
    fn untyped_tag(&self) -> NonNull<u8> {
        // SAFETY: every code and every aligned address has a bit outside these.
        self.tag.map_addr(|tag| unsafe { NonZeroUsize::new_unchecked(tag.get() & !TYPE_BITS) })
    }

    /// For a number or a text.
    #[inline(always)]
    pub fn lend(&self) -> Lent<'_> {
        let word = Self { number: self.number, tag: self.untyped_tag() };
        Lent(ManuallyDrop::new(Value(word)), PhantomData)
    }

    /// A text with its number, as a variable without a type holds it.
    #[inline(always)]
    pub fn loose_text(text: Text, number: f64) -> Self {
        Self { number, tag: text.into_raw().map_addr(|tag| tag | LOOSE_TEXT) }
    }

    /// Adds to its text, if it holds one.
    #[inline]
    pub fn append(&mut self, more: &str) {
        if self.is_text() {
            // SAFETY: the word owns the text, and takes the one that it has become.
            let mut text = ManuallyDrop::new(unsafe { Text::from_raw(self.untyped_tag()) });
            text.append(more);
            self.number = text.clean_or_nan();
            let looseness = self.tag.addr().get() & LOOSE_TEXT;
            self.tag = ManuallyDrop::into_inner(text).into_raw().map_addr(|tag| tag | looseness);
        }
    }

    /// The value in a word that is no variable's.
    #[inline(always)]
    pub fn into_value(self) -> Value {
        Value(self)
    }
}

impl Drop for Word {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_text() {
            // SAFETY: the word owns the text.
            drop(unsafe { Text::from_raw(self.untyped_tag()) });
        }
    }
}

/// A number or a text. A number is settled, and has the spelling of the place it was read from.
pub struct Value(Word);

impl Value {
    /// No value: a hole in an array, or the result of a method that gave none.
    pub const NOTHING: Self = Self(Word::new(f64::NAN, Tag::Nothing));

    #[inline(always)]
    pub const fn plain(number: f64) -> Self {
        Self(Word::new(number, Tag::Plain))
    }

    #[inline(always)]
    pub const fn fixed_number(number: f64) -> Self {
        Self(Word::new(number, Tag::Fixed))
    }

    #[inline(always)]
    pub(super) fn word(&self) -> &Word {
        &self.0
    }

    #[inline(always)]
    pub(super) fn into_word(self) -> Word {
        self.0
    }

    /// The text, if it is one and not a number.
    #[inline(always)]
    pub fn held_text(&self) -> Option<&Text> {
        // SAFETY: a value's tag has no type bits, so it is just what a `Text` consists of.
        self.0.is_text().then(|| unsafe { &*(&raw const self.0.tag).cast::<Text>() })
    }

    /// The text, or else the number.
    #[inline(always)]
    pub fn try_into_text(self) -> Result<Text, Self> {
        if !self.0.is_text() {
            return Err(self);
        }
        // SAFETY: the text takes the word's place as an owner.
        Ok(unsafe { Text::from_raw(ManuallyDrop::new(self).0.tag) })
    }

    /// Replaces a number with another, spelled plain or fixed.
    #[inline(always)]
    pub fn try_set(&mut self, number: f64, is_plain: bool) -> bool {
        self.0.try_set(number, if is_plain { Tag::Plain } else { Tag::Fixed })
    }

    /// Adds to its text, if it holds one.
    #[inline(always)]
    pub fn append(&mut self, more: &str) {
        self.0.append(more);
    }

    /// A text that is known to be no number, or that is not to be taken for one.
    #[inline(always)]
    pub fn opaque(text: Text) -> Self {
        Self(Word { number: f64::NAN, tag: text.into_raw() })
    }
}

impl From<Text> for Value {
    #[inline(always)]
    fn from(text: Text) -> Self {
        Self(Word { number: text.clean_or_nan(), tag: text.into_raw() })
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        std::mem::forget(self.held_text().cloned());
        Self(Word { number: self.0.number, tag: self.0.tag })
    }
}

/// A value that is looked at where it is held, without counting as an owner.
pub struct Lent<'a>(ManuallyDrop<Value>, PhantomData<&'a Value>);

impl<'a> Lent<'a> {
    #[inline(always)]
    pub fn of(value: &'a Value) -> Self {
        let word = Word { number: value.0.number, tag: value.0.tag };
        Self(ManuallyDrop::new(Value(word)), PhantomData)
    }

    #[inline(always)]
    pub fn number(number: f64, is_plain: bool) -> Self {
        let value = if is_plain { Value::plain(number) } else { Value::fixed_number(number) };
        Self(ManuallyDrop::new(value), PhantomData)
    }

    /// Up to `count` characters of its text, for as long as that is lent.
    #[inline(always)]
    pub fn substring(&self, start: usize, count: usize) -> Option<&'a str> {
        // SAFETY: the bytes belong to the owner, which is borrowed for `'a`.
        Some(unsafe { &*std::ptr::from_ref(self.held_text()?.substring(start, count)) })
    }

    /// Its text, for as long as that is lent.
    #[inline(always)]
    pub fn as_str(&self) -> Option<&'a str> {
        // SAFETY: as above.
        Some(unsafe { &*std::ptr::from_ref(self.held_text()?.as_str()) })
    }
}

impl Deref for Lent<'_> {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.0
    }
}
