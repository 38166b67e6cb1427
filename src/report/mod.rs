//! What goes wrong, as data, and the ways to show it.

mod diagnostic;
mod json;
mod render;
pub mod suggest;

pub use diagnostic::{Diagnostic, Location, Problem, Severity};

use std::borrow::Cow;

/// Writes line ends and other control characters as escapes, so that a value cannot forge a row.
pub fn one_line(text: &str) -> Cow<'_, str> {
    if !text.contains(breaks_layout) {
        return Cow::Borrowed(text);
    }
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        if breaks_layout(character) {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    Cow::Owned(line)
}

/// The start of a text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    shortened(text, 60)
}

pub fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", one_line(&text[..end])),
        None => one_line(text).into_owned(),
    }
}

fn breaks_layout(character: char) -> bool {
    (character.is_control() && character != '\t') || matches!(character, '\u{2028}' | '\u{2029}')
}

pub fn shown_path(path: &std::path::Path) -> String {
    shortened(&path.to_string_lossy(), 300)
}
