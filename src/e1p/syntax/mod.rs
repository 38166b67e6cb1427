//! E1P's grammar. `#include` may stand anywhere, so the text is first cut into tokens, with the
//! included files' spliced in, and the rules then run over those.

mod cursor;
mod definition;
mod expression;
mod habits;
mod lexer;
mod statement;

use std::sync::Arc;

pub use lexer::{Include, words};

use super::ast::{Definition, Expression};
use super::{Files, Remarks};
use crate::source::Source;

/// With `is_lenient`, a mistake costs only its own line, and most go unreported.
pub fn parse(
    source: &Arc<Source>,
    files: Files<'_>,
    is_lenient: bool,
    remarks: &mut Remarks,
) -> (Vec<Definition>, Vec<Include>) {
    let (tokens, includes) = lexer::tokens(source, files, remarks);
    let text = cursor::Text::new(tokens, is_lenient);
    let (_, definitions) = definition::definitions(text.start(), definition::Within::Program);
    remarks.0.extend(text.errors.take());
    (definitions, includes)
}

/// A text that is one expression. Gives `None` after an error.
pub fn parse_expression(source: &Arc<Source>, remarks: &mut Remarks) -> Option<Expression> {
    let files = Files { sandbox: None, read: &|_| Err(std::io::ErrorKind::Unsupported.into()) };
    let text = cursor::Text::new(lexer::tokens(source, files, remarks).0, false);
    let parsed =
        expression::expression(text.start()).and_then(|(rest, whole)| match rest.token().kind {
            lexer::Kind::End => Ok((rest, whole)),
            _ => rest.expected("the end of the expression"),
        });
    match parsed {
        Ok((_, whole)) => return Some(whole).filter(|_| !remarks.has_errors()),
        Err(nom::Err::Failure(cursor::Failure(Some((_, error))))) => remarks.0.push(error),
        Err(_) => {}
    }
    None
}
