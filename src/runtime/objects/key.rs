//! Property names. One that is a whole number is held as that number, so that `&list.$i` needs no text.

use std::fmt;

use crate::value::number::as_index;
use crate::value::{Text, Value};

#[derive(Clone)]
pub enum Key {
    Index(u32),
    Name(Text),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum KeyRef<'a> {
    Index(u32),
    Name(&'a str),
}

impl Key {
    pub fn new(name: &str) -> Self {
        KeyRef::new(name).owned()
    }

    /// The key of a plainly spelled number, if that is an index.
    #[inline(always)]
    pub fn numbered(number: f64) -> Option<Self> {
        as_index(number).map(Self::Index)
    }

    /// The key that is spelled like `value`.
    #[inline]
    pub fn of(value: Value) -> Self {
        if let Value::Plain(number) = value
            && let Some(key) = Self::numbered(number.get())
        {
            return key;
        }
        let text = value.into_text();
        match KeyRef::new(&text) {
            KeyRef::Index(index) => Self::Index(index),
            KeyRef::Name(_) => Self::Name(text),
        }
    }

    #[inline(always)]
    pub fn borrowed(&self) -> KeyRef<'_> {
        match self {
            Self::Index(index) => KeyRef::Index(*index),
            Self::Name(name) => KeyRef::Name(name),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Name(name) if name.is_empty())
    }

    /// What a new property of this name takes.
    #[inline]
    pub fn property_bytes(&self) -> usize {
        super::Object::PROPERTY_BYTES + self.text_bytes()
    }

    #[inline]
    pub fn text_bytes(&self) -> usize {
        if let Self::Name(name) = self { name.len() } else { 0 }
    }
}

impl<'a> KeyRef<'a> {
    #[inline]
    pub fn new(name: &'a str) -> Self {
        match name.as_bytes() {
            [b'0'] | [b'1'..=b'9', ..] => name.parse().map_or(Self::Name(name), Self::Index),
            _ => Self::Name(name),
        }
    }

    pub fn owned(self) -> Key {
        match self {
            Self::Index(index) => Key::Index(index),
            Self::Name(name) => Key::Name(Text::new(name)),
        }
    }
}

impl fmt::Display for KeyRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => index.fmt(formatter),
            Self::Name(name) => formatter.write_str(name),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.borrowed().fmt(formatter)
    }
}
