//! What an editor can still make of text that cannot run as it stands.

use std::sync::Arc;

use nom::Input as _;

use super::Quotes;
use super::ast::Piece;
use super::input::Context;
use super::lexical::{OutsideConstants, is_name_character};
use super::row::operand;
use crate::source::Source;

/// An operand that fails is read to its end, so trying at every mark could take quadratic time.
const MAX_FAILURES: usize = 32;

/// The variables, properties and calls in a text that does not parse.
pub fn operands_in(source: &Arc<Source>, quotes: Quotes) -> Vec<Piece> {
    let context = Context::new(source, quotes);
    let (text, mut pieces, mut failures) = (source.text(), Vec::<Piece>::new(), 0);
    for (at, mark) in OutsideConstants::new(text, quotes) {
        let is_mark =
            matches!(mark, '$' | '&') || mark == '_' && !text[..at].ends_with(is_name_character);
        if !is_mark || pieces.last().is_some_and(|last| at < last.span.end as usize) {
            continue;
        }
        match operand(context.input().take_from(at)) {
            Ok((_, piece)) => pieces.push(piece),
            Err(nom::Err::Failure(_)) if failures == MAX_FAILURES => break,
            Err(error) => failures += usize::from(matches!(error, nom::Err::Failure(_))),
        }
    }
    pieces
}
