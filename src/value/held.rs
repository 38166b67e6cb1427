//! A number or a text, in two words.

use std::borrow::Cow;

use super::{Text, number};

/// An `f64` held as an integer. With integers and pointers alone in its variants, an enum travels in
/// two registers; with a float among them it is copied through memory, which stalls the processor.
#[derive(Clone, Copy)]
pub struct Bits(u64);

impl Bits {
    #[inline(always)]
    pub const fn new(number: f64) -> Self {
        Self(number.to_bits())
    }

    #[inline(always)]
    pub const fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A number is always settled, and carries the spelling of the place that it was read from.
#[derive(Clone)]
pub enum Value {
    /// Spelled `5`, or `5.150`.
    Plain(Bits),
    /// Spelled `5.000`.
    Fixed(Bits),
    Text(Text),
}

/// From here on, a number's text can have too many digits to be clean.
const ALWAYS_CLEAN_BELOW: f64 = 1e12;

impl Value {
    pub const DONE: Self = Self::plain(1.0);
    pub const FAILED: Self = Self::plain(0.0);

    #[inline(always)]
    pub const fn plain(number: f64) -> Self {
        Self::Plain(Bits::new(number))
    }

    #[inline(always)]
    pub const fn fixed_number(number: f64) -> Self {
        Self::Fixed(Bits::new(number))
    }

    /// The text, if it is one and not a number.
    #[inline(always)]
    pub fn held_text(&self) -> Option<&Text> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn truth(holds: bool) -> Self {
        Self::plain(f64::from(holds))
    }

    pub fn text(text: &str) -> Self {
        Self::Text(Text::new(text))
    }

    /// `text`, held as a number if that spells exactly the same: smaller, and quicker to use.
    pub fn spelled(text: &str) -> Self {
        let candidates =
            number::parse_clean(text).map(|it| [Self::plain(it), Self::fixed_number(it)]);
        let same = candidates.into_iter().flatten().find(|it| it.as_text() == text);
        same.unwrap_or_else(|| Self::text(text))
    }

    /// The number that arithmetic takes this for.
    #[inline]
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Plain(number) | Self::Fixed(number) => Some(number.get()),
            Self::Text(text) if text.clean_or_nan().is_nan() => number::parse(text),
            Self::Text(text) => Some(text.clean_or_nan()),
        }
    }

    /// The number that an open reading takes this for, or NaN.
    #[inline(always)]
    pub fn clean_or_nan(&self) -> f64 {
        match self {
            Self::Plain(number) | Self::Fixed(number) => number.get(),
            Self::Text(text) => text.clean_or_nan(),
        }
    }

    /// The open reading of this value alone. A number keeps its spelling.
    #[inline(always)]
    pub fn opened(self) -> Self {
        match self {
            Self::Text(text) if !text.clean_or_nan().is_nan() => clean_number(text),
            value => value,
        }
    }

    /// The text reading of this value alone. A number that behaves just like its text stays one.
    #[inline(always)]
    pub fn into_sym(self) -> Self {
        match self {
            Self::Plain(number) | Self::Fixed(number)
                if number.get().abs() >= ALWAYS_CLEAN_BELOW =>
            {
                Self::Text(self.into_text())
            }
            value => value,
        }
    }

    /// As a property holds it after `=`.
    #[inline(always)]
    pub fn fixed(self) -> Self {
        match self {
            Self::Plain(number) => Self::Fixed(number),
            value => value,
        }
    }

    #[inline]
    pub fn write_to(&self, out: &mut String) {
        match self {
            Self::Plain(value) => number::write_plain(out, value.get()),
            Self::Fixed(value) => number::write_fixed(out, value.get()),
            Self::Text(text) => out.push_str(text),
        }
    }

    pub fn as_text(&self) -> Cow<'_, str> {
        if let Self::Text(text) = self {
            return Cow::Borrowed(text);
        }
        let mut text = String::new();
        self.write_to(&mut text);
        Cow::Owned(text)
    }

    #[inline]
    pub fn into_text(self) -> Text {
        match self {
            Self::Text(text) => text,
            number => Text::new(&number.as_text()),
        }
    }

    /// The bytes that copying its text would take.
    #[inline]
    pub fn text_bytes(&self) -> usize {
        if let Self::Text(text) = self { text.len() } else { 0 }
    }
}

impl From<Text> for Value {
    #[inline(always)]
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}

#[inline(never)]
fn clean_number(text: Text) -> Value {
    let number = text.clean_or_nan();
    if text.ends_with(".000") { Value::fixed_number(number) } else { Value::plain(number) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_value_is_two_words() {
        assert!(size_of::<Option<super::Value>>() <= 2 * size_of::<u64>());
    }
}
