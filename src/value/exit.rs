//! Why statements are left before their end. It travels in registers, as a value does.

use super::Value;
use super::word::{Tag, Word};

#[must_use]
pub struct Exit(Word);

impl Exit {
    pub const BREAK: Self = Self(Word::new(0.0, Tag::Break));
    pub const CONTINUE: Self = Self(Word::new(0.0, Tag::Continue));
    /// The reason is in the machine.
    pub const STOPPED: Self = Self(Word::new(0.0, Tag::Stopped));

    /// `#return`, with a result or [`Value::NOTHING`].
    #[inline(always)]
    pub fn returning(result: Value) -> Self {
        Self(result.into_word())
    }

    #[inline(always)]
    pub fn is_break(&self) -> bool {
        self.0.is(Tag::Break)
    }

    #[inline(always)]
    pub fn is_continue(&self) -> bool {
        self.0.is(Tag::Continue)
    }

    #[inline(always)]
    pub fn is_stop(&self) -> bool {
        self.0.is(Tag::Stopped)
    }

    /// For a `#return`.
    #[inline(always)]
    pub fn into_result(self) -> Value {
        self.0.into_value()
    }
}
