//! Comments, which end at `;` rather than at the end of the line.

use nom::Input as _;

use super::Mistake;
use super::input::{Input, next_token, skip_space};
use super::lexical::is_space;
use crate::source::Span;

/// Skips space, comments and empty statements.
pub fn gap(mut input: Input<'_>) -> Input<'_> {
    loop {
        input = skip_space(input);
        if input.starts_with(';') {
            input = input.take_from(1);
        } else if input.starts_with("//") {
            input = comment(input);
        } else {
            return input;
        }
    }
}

fn comment(input: Input<'_>) -> Input<'_> {
    let offset = input.location_offset();
    let length = comment_length(&input).unwrap_or_else(|brace| {
        let brace = Span::new(offset + brace, offset + brace + 1);
        input.extra.add_fatal(Mistake::UnclosedBlock.at(brace));
        input.len()
    });
    if let Some(line) = swallowed_line(&input[..length], offset) {
        input.extra.add_warning(Mistake::CommentSwallowsCode.at(line));
    }
    let rest = input.take_from(length);
    if let Some(after) =
        rest.strip_prefix(';').map(|it| it.trim_start_matches(|it| it != '\n' && is_space(it)))
        && !after.is_empty()
        && !after.starts_with(['\n', '}', ';'])
        && !after.starts_with("//")
    {
        let code = next_token(rest.take_from(rest.len() - after.len()));
        input.extra.remarks.borrow_mut().push(Mistake::CommentEndsEarly.at(code));
    }
    rest
}

/// Fails with the offset of a `{` that is never closed.
fn comment_length(text: &str) -> Result<usize, usize> {
    let mut depth = 0_usize;
    let mut outermost = 0;
    // The next `;` or line end. Remembered so that a line of many blocks is searched once.
    let mut stop = 0;
    for (at, byte) in text.bytes().enumerate() {
        match (byte, depth) {
            (b';' | b'}', 0) => return Ok(at),
            (b'{', 0) => (outermost, depth) = (at, 1),
            (b'{', _) => depth += 1,
            (b'}', 1) => {
                depth = 0;
                if stop < at {
                    stop = text[at..].find([';', '\n']).map_or(text.len(), |length| at + length);
                }
                if !text[stop..].starts_with(';') {
                    return Ok(at + 1);
                }
            }
            (b'}', _) => depth -= 1,
            _ => {}
        }
    }
    if depth == 0 { Ok(text.len()) } else { Err(outermost) }
}

/// The first line of a comment that does not look like one.
fn swallowed_line(comment: &str, mut offset: usize) -> Option<Span> {
    for line in comment.split_inclusive('\n') {
        let unindented = line.trim_start_matches(is_space);
        if !unindented.is_empty() && !unindented.starts_with("//") {
            let start = offset + line.len() - unindented.len();
            return Some(Span::new(start, start + unindented.trim_end_matches(is_space).len()));
        }
        offset += line.len();
    }
    None
}
