//! Property names. One that is a whole number is held as that number, so that `&list.$i` needs no text.

use std::fmt;

use crate::value::number::as_index;
use crate::value::{Hashed, Text, Value, hashing};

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

    /// The key that is spelled like `value`.
    #[inline]
    pub fn of(value: &Value) -> Self {
        if let Some(index) = as_index(value.clean_or_nan()).filter(|_| value.is_plain()) {
            return Self::Index(index);
        }
        let text = value.clone().into_text();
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

    #[inline(always)]
    pub fn is_name(&self, name: &Text) -> bool {
        matches!(self, Self::Name(own) if own.is_equal(name))
    }

    #[inline(always)]
    pub fn is(&self, other: &Self) -> bool {
        match other {
            Self::Name(name) => self.is_name(name),
            Self::Index(index) => matches!(self, Self::Index(own) if own == index),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Name(name) if name.is_empty())
    }

    pub fn into_value(self) -> Value {
        match self {
            Self::Index(index) => Value::plain(index.into()),
            Self::Name(name) => name.into(),
        }
    }
}

impl Hashed for Key {
    #[inline(always)]
    fn hash(&self) -> u32 {
        match self {
            Self::Index(index) => *index,
            Self::Name(name) => name.name_hash(),
        }
    }
}

impl Hashed for KeyRef<'_> {
    #[inline(always)]
    fn hash(&self) -> u32 {
        match self {
            Self::Index(index) => *index,
            Self::Name(name) => hashing::hash(name),
        }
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
