//! E1P's grammar. `#include` may stand anywhere, so the text is first cut into tokens, with the
//! included files' spliced in, and the rules then run over those.

mod cursor;
mod definition;
mod expression;
mod lexer;
mod statement;

use std::sync::Arc;

use super::Remarks;
use super::ast::Definition;
use crate::runtime::access::Sandbox;
use crate::source::Source;

pub fn parse(
    source: &Arc<Source>,
    sandbox: Option<&Sandbox>,
    remarks: &mut Remarks,
) -> Vec<Definition> {
    let text = cursor::Text::new(lexer::tokens(source, sandbox, remarks));
    let (_, definitions) = definition::definitions(text.start(), definition::Within::Program);
    remarks.0.extend(text.errors.take());
    definitions
}
