//! A variable: its type, spelling and value together.

use super::word::{Tag, Word};
use super::{Lent, Text, Value};

pub struct Slot(Word);

/// What decides how a variable reads the next row that is assigned to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unset,
    Num,
    /// A number that a single text may replace.
    Data,
    Sym,
    /// A parameter or the variable of a `for … in`.
    Loose,
}

/// What a new variable's first value came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A literal or arithmetic.
    Written,
    /// A call, a property, or a variable that is not surely a number.
    Data,
}

impl Origin {
    #[inline(always)]
    fn tag(self) -> Tag {
        if self == Self::Written { Tag::Plain } else { Tag::Data }
    }
}

impl Slot {
    pub const UNSET: Self = Self(Word::new(f64::NAN, Tag::Nothing));
    /// Unset in a script's own frame, where the quick ways must not make variables.
    pub const UNBORN: Self = Self(Word::new(f64::NAN, Tag::Unborn));

    /// A new variable with its first value.
    #[inline(always)]
    pub fn inferred(value: Value, origin: Origin) -> Self {
        let mut word = value.into_word();
        word.try_set(word.number, origin.tag());
        Self(word)
    }

    /// With the value's own spelling: `num` or `sym` has declared it.
    #[inline(always)]
    pub fn declared(value: Value) -> Self {
        Self(value.into_word())
    }

    #[inline(always)]
    pub fn loose(value: Value) -> Self {
        let number = value.clean_or_nan();
        match value.try_into_text() {
            Ok(text) => Self(Word::loose_text(text, number)),
            Err(_) => Self::loose_number(number),
        }
    }

    /// `$this`.
    #[inline(always)]
    pub fn loose_text(text: Text) -> Self {
        let number = text.clean_or_nan();
        Self(Word::loose_text(text, number))
    }

    #[inline(always)]
    pub fn loose_number(number: f64) -> Self {
        Self(Word::new(number, Tag::Loose))
    }

    #[inline(always)]
    pub fn kind(&self) -> Kind {
        match &self.0 {
            _ if self.is_loose() => Kind::Loose,
            word if word.is_text() => Kind::Sym,
            word if word.is(Tag::Data) => Kind::Data,
            word if word.is_number() => Kind::Num,
            _ => Kind::Unset,
        }
    }

    /// For a new variable that is given this one's value.
    #[inline(always)]
    pub fn origin(&self) -> Origin {
        if self.0.is(Tag::Plain) || self.0.is(Tag::Fixed) { Origin::Written } else { Origin::Data }
    }

    #[inline(always)]
    pub fn is_set(&self) -> bool {
        self.0.is_set()
    }

    #[inline(always)]
    pub fn is_number(&self) -> bool {
        self.0.is_number()
    }

    /// Whether it is of the kind `Num` or `Data`.
    #[inline(always)]
    pub fn is_typed_number(&self) -> bool {
        self.0.is_number() && !self.0.is(Tag::Loose)
    }

    #[inline(always)]
    pub fn is_sym(&self) -> bool {
        self.0.is_text() && !self.0.is_loose_text()
    }

    #[inline(always)]
    pub fn is_loose(&self) -> bool {
        self.0.is_loose_text() || self.0.is(Tag::Loose)
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<Lent<'_>> {
        self.is_set().then(|| self.0.lend())
    }

    #[inline(always)]
    pub fn value(&self) -> Option<Value> {
        self.peek().map(|value| value.clone())
    }

    /// Its value, if that is text.
    #[inline(always)]
    pub fn peek_text(&self) -> Option<Lent<'_>> {
        self.0.is_text().then(|| self.0.lend())
    }

    pub fn text(&self) -> Option<Text> {
        self.peek_text()?.held_text().cloned()
    }

    /// The number that an open reading takes this for, or NaN.
    #[inline(always)]
    pub fn clean_or_nan(&self) -> f64 {
        self.0.number
    }

    /// The number, if it is one that is spelled plain.
    #[inline(always)]
    pub fn plain_number(&self) -> Option<f64> {
        self.0.is_plain().then_some(self.0.number)
    }

    /// Stores a number in a variable that holds one.
    #[inline(always)]
    pub fn try_change(&mut self, number: f64) -> bool {
        let is_number = self.0.is_number();
        if is_number {
            self.0.number = number;
        }
        is_number
    }

    /// The same, or in a call's new variable.
    #[inline(always)]
    pub fn try_store(&mut self, number: f64, origin: Origin) -> bool {
        if self.try_change(number) {
            return true;
        }
        let is_new = self.0.is(Tag::Nothing);
        if is_new {
            self.fill(Self(Word::new(number, origin.tag())));
        }
        is_new
    }

    /// Whether it is a call's variable that is not set.
    #[inline(always)]
    pub fn is_new(&self) -> bool {
        self.0.is(Tag::Nothing)
    }

    /// Sets a variable that holds no text, and so has nothing to drop.
    #[inline(always)]
    pub fn fill(&mut self, slot: Self) {
        std::mem::forget(std::mem::replace(self, slot));
    }

    /// Adds to its text, if it holds one.
    #[inline(always)]
    pub fn append(&mut self, more: &str) {
        self.0.append(more);
    }
}
