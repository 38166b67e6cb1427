//! The statement that is being typed, read from its text alone: it seldom parses.

use super::Index;
use crate::check::visit::inline_blocks;
use crate::source::Site;
use crate::syntax::Quotes;
use crate::syntax::ast::{Fragment, Routine, StatementKind};
use crate::syntax::lexical::{OutsideConstants, is_name_character, is_space};

pub struct Typing<'a> {
    /// From the statement's start to the cursor.
    pub text: &'a str,
    pub quotes: Quotes,
    pub is_in_constant: bool,
}

/// The last place before `offset` that is surely between statements.
fn last_boundary(mut block: &Fragment, offset: u32) -> (u32, Quotes) {
    loop {
        let before = block.statements.partition_point(|it| it.span.start <= offset);
        let Some(statement) = block.statements[..before].last() else {
            return (block.span.start.min(offset), Quotes::default());
        };
        let bodies = match &statement.kind {
            StatementKind::Procedure(Routine { body, .. })
            | StatementKind::Method { routine: Routine { body, .. }, .. }
            | StatementKind::Make { body, .. }
            | StatementKind::Trigger { body, .. } => vec![body],
            _ => inline_blocks(statement),
        };
        match bodies.into_iter().rfind(|body| body.span.start <= offset) {
            Some(body) if offset <= body.span.end => block = body,
            Some(body) => return (body.span.end, statement.quotes),
            None => return (statement.span.start, statement.quotes),
        }
    }
}

impl Index {
    /// `None` in a comment. The text of `typed` is the same as ours up to `place`.
    pub(super) fn typing<'a>(&self, place: &Site, typed: &'a Site) -> Option<Typing<'a>> {
        let is_main = std::sync::Arc::ptr_eq(&place.source, &self.body.source);
        let (start, quotes) = is_main.then(|| last_boundary(&self.body, place.span.start))?;
        let mut text = typed.source.text().get(start as usize..typed.span.start as usize)?;
        loop {
            text = text.trim_start_matches(is_space);
            if text.starts_with("//") {
                text = &text[text.find([';', '}'])? + 1..];
                continue;
            }
            let mut characters = OutsideConstants::new(text, quotes);
            let end = characters.find(|(_, it)| matches!(it, ';' | '{' | '}')).map(|(at, _)| at);
            // As for the parser, a constant that is never closed takes only the rest of its line.
            let lost = characters.unclosed.filter(|_| self.has_unclosed_constant);
            match end.or_else(|| lost.and_then(|quote| Some(quote + text[quote..].find('\n')?))) {
                Some(end) => text = &text[end + 1..],
                None => {
                    let is_in_constant = characters.unclosed.is_some() && lost.is_none();
                    return Some(Typing { text, quotes, is_in_constant });
                }
            }
        }
    }
}

/// The path that `text` ends with, from its `&` on. It is empty after a function's call.
pub fn last_path(text: &str) -> Option<&str> {
    let mut depth = 0_usize;
    for (at, character) in text.char_indices().rev() {
        match character {
            ')' => depth += 1,
            '(' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            '&' => return Some(&text[at..]),
            '$' | '.' | '[' | ']' => {}
            _ if is_name_character(character) => {}
            _ => return text[at + character.len_utf8()..].starts_with('_').then_some(""),
        }
    }
    text.starts_with('_').then_some("")
}
