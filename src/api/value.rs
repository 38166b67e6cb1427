//! Values as a host sees them.

use std::fmt;

use crate::runtime::Fault;
use crate::value;
use crate::value::number::{parse, settle};

/// A number or a text. It displays as a script would write it.
///
/// ```
/// use eli::Value;
///
/// assert_eq!(Value::from(2.0 / 3.0).to_string(), "0.667");
/// assert_eq!(Value::from("12").as_number(), Some(12.0));
/// assert_eq!(Value::from("twelve").as_number(), None);
/// ```
#[derive(Clone, Debug)]
pub struct Value(Held);

#[derive(Clone, Debug)]
enum Held {
    Plain(f64),
    Fixed(f64),
    Text(String),
}

impl Value {
    /// The number, also where this is the text of one.
    pub fn as_number(&self) -> Option<f64> {
        match &self.0 {
            Held::Plain(number) | Held::Fixed(number) => Some(*number),
            Held::Text(text) => parse(text),
        }
    }

    #[inline]
    pub(crate) fn of(value: &value::Value) -> Self {
        Self(match value.held_text() {
            Some(text) => Held::Text(text.to_string()),
            None if value.is_plain() => Held::Plain(value.clean_or_nan() + 0.0),
            None => Held::Fixed(value.clean_or_nan() + 0.0),
        })
    }

    #[inline]
    pub(crate) fn into_runtime(self) -> Result<value::Value, Fault> {
        match self.0 {
            Held::Plain(number) if number.is_nan() => Err(Fault::NotFinite),
            Held::Plain(number) => Ok(value::Value::plain(number)),
            Held::Fixed(number) => Ok(value::Value::fixed_number(number)),
            Held::Text(text) => Ok(value::Value::text(&text)),
        }
    }
}

/// Two numbers are equal whatever their spelling; a number is not equal to its text.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Held::Text(one), Held::Text(other)) => one == other,
            (Held::Text(_), _) | (_, Held::Text(_)) => false,
            _ => self.as_number() == other.as_number(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Held::Plain(number) if number.is_nan() => formatter.pad("NaN"),
            Held::Plain(number) => formatter.pad(&value::Value::plain(*number).as_text()),
            Held::Fixed(number) => formatter.pad(&value::Value::fixed_number(*number).as_text()),
            Held::Text(text) => formatter.pad(text),
        }
    }
}

/// Rounds to three places. What is not finite is an error once it is given to an engine.
impl From<f64> for Value {
    #[inline]
    fn from(number: f64) -> Self {
        Self(Held::Plain(settle(number)))
    }
}

macro_rules! from_number {
    ($($number:ty),*) => {$(
        impl From<$number> for Value {
            #[inline]
            fn from(number: $number) -> Self {
                Self::from(number as f64)
            }
        }
    )*};
}

from_number!(f32, i32, i64, u32, u64, usize);

/// 1 or 0.
impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        Self::from(f64::from(holds))
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self(Held::Text(text))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::from(text.to_owned())
    }
}
