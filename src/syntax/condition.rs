//! The heads of `if`, `while`, `for`, `count`, `select`, `when` and `#trigger`.

use nom::Input as _;
use nom::combinator::eof;

use super::Mistake;
use super::SyntaxError;
use super::ast::{
    Comparison, Condition, Expression, ForHeader, Label, Piece, PieceKind, Row, Subject, Watched,
};
use super::input::{Input, Parsed, expect, fail, next_token, skip_space, span_of};
use super::lexical::{is_name_character, is_space, without_spacing};
use super::row::{Place, arguments, row, row_of};
use super::unit::Clause;
use crate::source::Span;

impl Clause for Condition {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let (rest, written) = row(input, Place::Condition)?;
        match rest.chars().next() {
            Some(')') => fail(Mistake::Unopened(')'), span_of(rest.take(1))),
            Some(_) => fail(Mistake::Expected("the end of the condition"), next_token(rest)),
            None => Ok((rest, condition(written).map_err(nom::Err::Failure)?)),
        }
    }
}

impl Clause for Watched {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let (rest, condition) = Condition::parse(input)?;
        let context = input.extra;
        let last = condition.against.as_ref().map_or(&condition.left, |(_, right)| right);
        let core = context.source.slice(condition.left.span.to(last.span));
        let sign = if condition.is_negated { "!" } else { "" };
        let key = format!("{sign}{}", without_spacing(core, context.quotes.get()));
        Ok((rest, Self { key, condition: condition.into() }))
    }
}

fn condition(written: Row) -> Result<Condition, SyntaxError> {
    let mut pieces = written.pieces;
    let partners = partners(&pieces)?;
    let (mut start, mut end, mut is_negated) = (0, pieces.len(), false);
    while start < end {
        match pieces[start].kind {
            PieceKind::Not => is_negated = !is_negated,
            PieceKind::Open if partners[start] == end - 1 => end -= 1,
            _ => break,
        }
        start += 1;
    }
    if start == end {
        return Err(Mistake::Expected("a condition").at(written.span));
    }
    pieces.truncate(end);
    pieces.drain(..start);
    let (left, against) = sides(row_of(pieces, written.span.start))?;
    if left.pieces.is_empty() {
        return Err(Mistake::Expected("a value before the comparison").at(left.span));
    }
    Ok(Condition { is_negated, left, against })
}

/// For each `(`, the index of its `)`.
fn partners(pieces: &[Piece]) -> Result<Vec<usize>, SyntaxError> {
    let mut partners = vec![0; pieces.len()];
    let mut open = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece.kind {
            PieceKind::Open => open.push(index),
            PieceKind::Close => partners[open.pop().unwrap_or(index)] = index,
            _ => {}
        }
    }
    open.pop()
        .map_or(Ok(partners), |index| Err(Mistake::UnclosedParenthesis.at(pieces[index].span)))
}

/// Cuts a row at its comparison, if it has one.
fn sides(written: Row) -> Result<(Row, Option<(Comparison, Row)>), SyntaxError> {
    let mut pieces = written.pieces;
    let mut found = None;
    for (index, piece) in pieces.iter().enumerate() {
        match piece.kind {
            PieceKind::Compare(it) if found.is_none() => found = Some((index, it, piece.span)),
            PieceKind::Compare(_) => return Err(Mistake::SecondComparison.at(piece.span)),
            PieceKind::Not => {
                let place = "before a whole condition; to compare texts, use `_streq`";
                return Err(Mistake::Misplaced { what: "`!`", place }.at(piece.span));
            }
            _ => {}
        }
    }
    let Some((index, comparison, sign)) = found else {
        return Ok((row_of(pieces, written.span.start), None));
    };
    let right = row_of(pieces.split_off(index + 1), sign.end);
    if right.pieces.is_empty() {
        return Err(Mistake::Expected("a value after the comparison").at(sign));
    }
    pieces.pop();
    Ok((row_of(pieces, sign.start), Some((comparison, right))))
}

/// The rows of a head that must be exactly `N` of them in parentheses.
fn header<'a, const N: usize>(
    input: Input<'a>,
    place: Place,
    form: &'static str,
) -> Parsed<'a, [Row; N]> {
    let (rest, rows) = expect(form, |it| arguments(it, place))(input)?;
    let (rest, _) = expect("`{`", eof)(rest)?;
    match <[Row; N]>::try_from(rows) {
        Ok(rows) if rows.iter().all(|row| !row.pieces.is_empty()) => Ok((rest, rows)),
        _ => fail(Mistake::Expected(form), span_of(input)),
    }
}

impl Clause for Subject {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let (rest, [row]) = header(input, Place::Argument, "one value in parentheses")?;
        Ok((rest, Self(row)))
    }
}

impl Clause for ForHeader {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let form = "`(start, condition, step)`, such as `($i, < 10, +1)`";
        let (rest, [start, test, step]) = header(input, Place::Condition, form)?;
        let test_span = test.span;
        let cut = |row| sides(row).map_err(nom::Err::Failure);
        let ((start, None), (tested, Some((comparison, bound))), (step, None)) =
            (cut(start)?, cut(test)?, cut(step)?)
        else {
            return fail(Mistake::Expected(form), test_span);
        };
        let text = |span: Span| input.extra.source.slice(span);
        let is_counter = tested.pieces.is_empty() || text(tested.span) == text(start.span);
        let tested = (!is_counter).then_some(tested);
        Ok((rest, Self { start, tested, comparison, bound, step }))
    }
}

impl Clause for Label {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let before_then = input.trim_end_matches(is_space).strip_suffix("then");
        let Some(value) = before_then.filter(|value| !value.ends_with(is_name_character)) else {
            return fail(Mistake::Expected("a value and `then`"), span_of(input));
        };
        match row(input.take(value.len()), Place::Statement)? {
            (_, row) if row.pieces.is_empty() => {
                fail(Mistake::Expected("a value before `then`"), span_of(skip_space(input)))
            }
            (rest, row) => Ok((rest, Self(row))),
        }
    }
}

impl Clause for Expression {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        if let Ok((rest, condition)) = Condition::parse(input)
            && (condition.against.is_some() || condition.is_negated)
        {
            return Ok((rest, Self::Comparison(condition)));
        }
        // With a bare word, nearly any mistyped statement would pass for text.
        let (rest, row) = row(input, Place::Statement)?;
        match row.pieces.iter().find(|piece| matches!(piece.kind, PieceKind::Word)) {
            Some(word) => fail(Mistake::Expected("a value"), word.span),
            None => Ok((rest, Self::Row(row))),
        }
    }
}
