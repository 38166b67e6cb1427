//! Characters, and where constants begin and end.

use super::ast::{Flag, Name};
use crate::source::Span;

/// Which characters open a constant; `#set` changes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Quotes {
    are_off: bool,
    are_old: bool,
}

impl Quotes {
    pub fn with(self, flag: Flag, is_on: bool) -> Self {
        match flag {
            Flag::TextConstants => Self { are_off: !is_on, ..self },
            Flag::OldQuotes => Self { are_old: is_on, ..self },
            _ => self,
        }
    }

    pub fn opens(self, character: char, previous: Option<char>) -> bool {
        match character {
            '"' => !self.are_off && !self.are_old,
            '\'' => !self.are_off && !previous.is_some_and(is_letter_or_digit),
            _ => false,
        }
    }
}

/// With combining marks, which many scripts need and some systems write `й` and `ї` with.
pub fn is_letter_or_digit(character: char) -> bool {
    character.is_alphanumeric()
        || !character.is_ascii()
            && unicode_ident::is_xid_continue(character)
            && !is_joining_punctuation(character)
}

/// What Unicode allows in a name although it is neither a letter, a digit nor a mark.
fn is_joining_punctuation(character: char) -> bool {
    "\u{b7}\u{387}‿⁀⁔℘℮・･︳︴﹍﹎﹏＿".contains(character)
}

pub fn is_name_character(character: char) -> bool {
    is_letter_or_digit(character) || character == '_'
}

/// With a stray byte-order mark, a zero-width space and the end-of-file mark of old editors.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\x1a')
}

/// Yields the characters that stand outside constants, with their offsets.
pub struct OutsideConstants<'a> {
    text: &'a str,
    at: usize,
    previous: Option<char>,
    quotes: Quotes,
    /// The quote at which the walk ended, if its constant is never closed.
    pub unclosed: Option<usize>,
    /// Takes a constant for unclosed if it runs over what looks like the end of a statement.
    pub is_wary: bool,
}

impl<'a> OutsideConstants<'a> {
    pub fn new(text: &'a str, quotes: Quotes) -> Self {
        Self { text, at: 0, previous: None, quotes, unclosed: None, is_wary: false }
    }
}

impl Iterator for OutsideConstants<'_> {
    type Item = (usize, char);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let at = self.at;
            let character = self.text[at..].chars().next()?;
            self.at += character.len_utf8();
            if !self.quotes.opens(character, self.previous.replace(character)) {
                return Some((at, character));
            }
            let rest = &self.text[self.at..];
            let runs_over = |&length: &usize| {
                let mut lines = rest[..length].split_inclusive('\n');
                lines.any(|line| line.ends_with('\n') && line.trim_end().ends_with([';', '{', '}']))
            };
            match rest.find(character).filter(|length| !(self.is_wary && runs_over(length))) {
                Some(length) => self.at += length + 1,
                None => (self.unclosed, self.at) = (Some(at), self.text.len()),
            }
        }
    }
}

/// Each `?name` in `text`, which starts at `offset` in its source.
pub fn decorations_in(text: &str, offset: usize, quotes: Quotes) -> Vec<Name> {
    if !text.contains('?') {
        return Vec::new();
    }
    let marks = OutsideConstants::new(text, quotes)
        .filter(|&(at, character)| character == '?' && !text[..at].ends_with(is_letter_or_digit));
    let names = marks.filter_map(|(at, _)| {
        let name = text[at + 1..].split(|it| !is_name_character(it)).next()?;
        let span = Span::new(offset + at, offset + at + 1 + name.len());
        (!name.is_empty()).then(|| Name { text: name.into(), span })
    });
    names.collect()
}

/// The text without the spacing that separates nothing, for comparing two definitions.
pub fn without_spacing(text: &str, quotes: Quotes) -> String {
    let mut squeezed = String::with_capacity(text.len());
    let mut copied = 0;
    for (at, space) in OutsideConstants::new(text, quotes).filter(|&(_, it)| is_space(it)) {
        squeezed.push_str(&text[copied..at]);
        copied = at + space.len_utf8();
        if squeezed.ends_with(is_name_character) && text[copied..].starts_with(is_name_character) {
            squeezed.push(' ');
        }
    }
    squeezed + &text[copied..]
}
