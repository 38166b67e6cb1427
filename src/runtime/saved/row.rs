//! One row of a saved file: `category|&object|property|value`.
//!
//! The original has no escapes, and its second field always starts with `&`. So `\&` there marks a
//! row whose fields are escaped, and a backslash in any other row is only a backslash.

use std::borrow::Cow;
use std::fmt::Write;

use crate::syntax::lexical::is_space;

const MARK: &str = "\\&";
/// For a public property, and for a private one.
const PRIVACY_MARKS: [&str; 2] = ["\\+", "\\-"];
const NUMBER_MARK: &str = "\\d";

pub struct Row<'a> {
    pub category: Cow<'a, str>,
    /// Without its `&`.
    pub object: Cow<'a, str>,
    pub property: Cow<'a, str>,
    pub value: Cow<'a, str>,
    pub mark: Mark,
    /// Only where it is not what the class says.
    pub is_private: Option<bool>,
    pub line: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    None,
    Escaped,
    /// Escaped too, and its value is a number although it has the digits of a card's.
    Number,
}

#[derive(Debug, thiserror::Error)]
pub enum Damage {
    #[error("line {0} is not of the form `category|&object|property|value`")]
    NotARow(usize),
    #[error("line {0} has a broken escape")]
    BrokenEscape(usize),
}

impl<'a> Row<'a> {
    /// Gives `None` for a blank line.
    pub fn parse(line: &'a str, number: usize) -> Result<Option<Self>, Damage> {
        let trim = |field: &'a str| field.trim_matches(is_space);
        if trim(line).is_empty() {
            return Ok(None);
        }
        let mut fields = line.splitn(4, '|');
        let mut next = || fields.next().ok_or(Damage::NotARow(number));
        let (category, object, property, value) =
            (trim(next()?), trim(next()?), trim(next()?), next()?);
        let is_marked = object.starts_with(MARK);
        let object = object.strip_prefix(if is_marked { MARK } else { "&" }).unwrap_or_default();
        let read = |field: &'a str| match is_marked {
            true => unescape(trim(field)).map(Cow::Owned).ok_or(Damage::BrokenEscape(number)),
            false => Ok(Cow::Borrowed(field)),
        };
        let (category, object, property) = (read(category)?, read(object)?, read(property)?);
        if object.is_empty() || object.starts_with('&') || property.is_empty() {
            return Err(Damage::NotARow(number));
        }
        let after = |is_private| {
            Some((
                Some(is_private),
                trim(value).strip_prefix(PRIVACY_MARKS[usize::from(is_private)])?,
            ))
        };
        let (is_private, value) =
            after(false).or(after(true)).filter(|_| is_marked).unwrap_or((None, value));
        let (mark, value) = match trim(value).strip_prefix(NUMBER_MARK) {
            Some(digits) if is_marked => (Mark::Number, digits),
            _ => (if is_marked { Mark::Escaped } else { Mark::None }, value),
        };
        Ok(Some(Self {
            category,
            object,
            property,
            value: read(value)?,
            mark,
            is_private,
            line: number,
        }))
    }
}

/// `fields` are the category, the object's name without `&`, the property and the value.
pub fn write(out: &mut String, fields: [&str; 4], mark: Mark, is_private: Option<bool>) {
    let is_marked =
        mark != Mark::None || is_private.is_some() || fields.into_iter().any(needs_escape);
    let separators = ["|", "|", "|", "\r\n"];
    for (index, field) in fields.into_iter().enumerate() {
        if index == 1 {
            out.push_str(if is_marked { MARK } else { "&" });
        }
        if let (3, Some(is_private)) = (index, is_private) {
            out.push_str(PRIVACY_MARKS[usize::from(is_private)]);
        }
        if index == 3 && mark == Mark::Number {
            out.push_str(NUMBER_MARK);
        }
        if is_marked {
            escape(out, field)
        } else {
            out.push_str(field)
        }
        out.push_str(separators[index]);
    }
}

fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '|' | '\u{2028}' | '\u{2029}')
}

fn needs_escape(field: &str) -> bool {
    field.contains(is_unsafe) || field.starts_with(is_space) || field.ends_with(is_space)
}

fn escape(out: &mut String, field: &str) {
    for (at, character) in field.char_indices() {
        let is_outer_space =
            is_space(character) && (at == 0 || at + character.len_utf8() == field.len());
        match character {
            '\\' => out.push_str("\\\\"),
            '|' => out.push_str("\\p"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            ' ' if is_outer_space => out.push_str("\\s"),
            _ if is_outer_space || is_unsafe(character) => {
                let _ = write!(out, "{}", character.escape_unicode());
            }
            _ => out.push(character),
        }
    }
}

fn unescape(field: &str) -> Option<String> {
    let mut text = String::with_capacity(field.len());
    let mut characters = field.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            text.push(character);
            continue;
        }
        text.push(match characters.next()? {
            '\\' => '\\',
            'p' => '|',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            's' => ' ',
            'u' => {
                let (code, rest) = characters.as_str().strip_prefix('{')?.split_once('}')?;
                characters = rest.chars();
                char::from_u32(u32::from_str_radix(code, 16).ok()?)?
            }
            _ => return None,
        });
    }
    Some(text)
}
