//! How a value is read and spelled.

use std::borrow::Cow;
use std::fmt;

use super::word::Tag;
use super::{Draft, Text, Value, number};

impl Value {
    pub const DONE: Self = Self::plain(1.0);
    pub const FAILED: Self = Self::plain(0.0);

    pub fn truth(holds: bool) -> Self {
        Self::plain(f64::from(holds))
    }

    pub fn text(text: &str) -> Self {
        Text::new(text).into()
    }

    /// `text`, held as a number if that spells exactly the same: smaller, and quicker to use.
    pub fn spelled(text: &str) -> Self {
        let is_plain = !text.ends_with(".000");
        let number = number::parse_clean(text).map(|it| Self::plain(it).respelled(is_plain));
        number.filter(|it| it.as_text() == text).unwrap_or_else(|| Self::text(text))
    }

    #[inline(always)]
    pub fn is_number(&self) -> bool {
        self.word().is_number()
    }

    /// Whether it is a number that is spelled `5`.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.word().is_plain()
    }

    #[inline(always)]
    pub fn is_nothing(&self) -> bool {
        self.word().is(Tag::Nothing)
    }

    /// `None` for [`Self::NOTHING`].
    #[inline(always)]
    pub fn something(self) -> Option<Self> {
        (!self.is_nothing()).then_some(self)
    }

    /// The number that arithmetic takes this for.
    #[inline(always)]
    pub fn as_number(&self) -> Option<f64> {
        let number = self.clean_or_nan();
        if number.is_nan() { number::parse(self.held_text()?) } else { Some(number) }
    }

    /// The number that an open reading takes this for, or NaN.
    #[inline(always)]
    pub fn clean_or_nan(&self) -> f64 {
        self.word().number
    }

    /// Whether an open row computes with this. It does with a number as C hosts spell it, too.
    pub fn counts_as_number(&self) -> bool {
        !self.clean_or_nan().is_nan()
            || self.held_text().is_some_and(|it| number::parse_six_places(it).is_some())
    }

    /// Whether [`Self::opened`] surely leaves it as it is.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.held_text().is_none_or(|text| !text.may_be_number())
    }

    /// The open reading of this value alone. A number keeps its spelling.
    #[inline(always)]
    pub fn opened(self) -> Self {
        if self.is_open() { self } else { self.opened_digits() }
    }

    #[inline(never)]
    fn opened_digits(self) -> Self {
        let Some(text) = self.held_text() else { return self };
        if self.clean_or_nan().is_nan() && !text.clean_or_nan().is_nan() {
            return self.revealed();
        }
        // Alone, six places stay text unless nothing is lost: they may be a latitude.
        let six_places = || number::parse_six_places(text).filter(|_| text.ends_with("000"));
        match Some(self.clean_or_nan()).filter(|it| !it.is_nan()).or_else(six_places) {
            Some(number) if text.ends_with(".000") => Self::fixed_number(number),
            Some(number) => Self::plain(number + 0.0),
            None => self,
        }
    }

    /// An [opaque](Self::opaque) text, once its row has been read, is a text like any other.
    #[inline(always)]
    pub fn revealed(self) -> Self {
        if self.is_open() || !self.clean_or_nan().is_nan() { self } else { self.into_text().into() }
    }

    /// What it would be after a save and a load.
    #[inline(always)]
    pub fn into_loaded(self) -> Self {
        match self.held_text() {
            Some(text) if !self.clean_or_nan().is_nan() => Self::spelled(text),
            _ => self,
        }
    }

    /// Whether the two are spelled alike.
    #[inline(always)]
    pub fn is_same_text(&self, other: &Self) -> bool {
        match (self.held_text(), other.held_text()) {
            (Some(one), Some(other)) => one.is_equal(other),
            _ => {
                !(self.is_open() && other.is_open() && self.clean_or_nan() != other.clean_or_nan())
                    && self.is_spelled_like(other)
            }
        }
    }

    #[inline(never)]
    fn is_spelled_like(&self, other: &Self) -> bool {
        let (one, another) = (self.clean_or_nan(), other.clean_or_nan());
        if self.is_number() && other.is_number() {
            return one == another && (self.is_plain() == other.is_plain() || one.fract() != 0.0);
        }
        (one == another || one.is_nan() || another.is_nan()) && self.as_text() == other.as_text()
    }

    /// As a property holds it after `=`.
    #[inline(always)]
    pub fn fixed(self) -> Self {
        self.respelled(false)
    }

    /// A number gets this spelling; text stays as it is.
    #[inline(always)]
    pub fn respelled(mut self, is_plain: bool) -> Self {
        self.try_set(self.clean_or_nan(), is_plain);
        self
    }

    #[inline]
    pub fn write_to(&self, out: &mut String) {
        match self.held_text() {
            Some(text) => out.push_str(text),
            None => _ = self.write_number(out),
        }
    }

    #[inline(never)]
    fn write_number(&self, out: &mut impl fmt::Write) -> fmt::Result {
        match self.clean_or_nan() {
            number if self.is_plain() => number::write_plain(out, number),
            number if self.is_number() => number::write_fixed(out, number),
            _ => Ok(()),
        }
    }

    /// Gives `None` if it does not fit.
    #[inline(always)]
    pub fn add_to(&self, draft: &mut Draft) -> Option<()> {
        match self.held_text() {
            Some(text) => draft.push_text(text),
            None => match number::as_index(self.clean_or_nan()).filter(|_| self.is_plain()) {
                Some(whole) => draft.push_digits(whole),
                None => self.write_number(draft).ok(),
            },
        }
    }

    #[inline]
    pub fn as_text(&self) -> Cow<'_, str> {
        if let Some(text) = self.held_text() {
            return Cow::Borrowed(text);
        }
        let mut text = String::new();
        self.write_to(&mut text);
        Cow::Owned(text)
    }

    #[inline(always)]
    pub fn into_text(self) -> Text {
        self.try_into_text().unwrap_or_else(|number| number.spell())
    }

    #[inline(never)]
    fn spell(&self) -> Text {
        match number::as_index(self.clean_or_nan()).filter(|_| self.is_plain()) {
            Some(whole) => Text::new(itoa::Buffer::new().format(whole)),
            None => Text::new(&self.as_text()),
        }
    }

    /// The same characters, as text.
    #[inline(always)]
    pub fn into_sym(self) -> Self {
        if self.is_number() { self.spell().into() } else { self }
    }

    /// The bytes that copying its text would take.
    #[inline]
    pub fn text_bytes(&self) -> usize {
        self.held_text().map_or(0, |text| text.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_two_words() {
        assert!(size_of::<Option<Value>>() <= 2 * size_of::<u64>());
    }

    #[test]
    fn appending_leaves_other_owners_alone_and_keeps_the_number_right() {
        let mut value = Value::text("12");
        let other = value.clone();
        value.append(".5");
        assert_eq!((value.clean_or_nan(), other.clean_or_nan()), (12.5, 12.0));
        value.append(" kg");
        assert!(value.clean_or_nan().is_nan());
        assert_eq!((value.as_text(), other.as_text()), ("12.5 kg".into(), "12".into()));
    }
}
