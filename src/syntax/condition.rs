//! The heads of `if`, `while`, `for`, `count`, `select`, `when` and `#trigger`.

use std::ops::Range;

use nom::combinator::{eof, opt};
use nom::sequence::{delimited, preceded};
use nom::{Input as _, Parser};

use super::ast::{
    Comparison, Condition, Expression, ForHeader, Label, Piece, PieceKind, Row, Subject, Watched,
};
use super::ast::{ConditionKind, EachHeader, Junction, Name, Relation};
use super::input::{Input, Parsed, expect, fail, next_token, skip_space, span_of};
use super::input::{keyword, space, symbol, variable};
use super::lexical::{is_name_character, is_space, without_spacing};
use super::row::{Place, arguments, row, row_of};
use super::unit::Clause;
use super::{Mistake, SyntaxError, habits};
use crate::os::stack::with_room;
use crate::source::Span;

impl Clause for Condition {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let (rest, written) = row(input, Place::Condition)?;
        match habits::in_condition(&written.pieces, &input.extra.source) {
            Some(habit) => Err(nom::Err::Failure(habit)),
            None => whole_condition(rest, written),
        }
    }
}

fn whole_condition(rest: Input<'_>, written: Row) -> Parsed<'_, Condition> {
    match rest.chars().next() {
        Some(')') => fail(Mistake::Unopened(')'), span_of(rest.take(1))),
        Some(_) => fail(Mistake::Expected("the end of the condition"), next_token(rest)),
        None => Ok((rest, condition(written).map_err(nom::Err::Failure)?)),
    }
}

impl Clause for Watched {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        // A bare word only keeps a trigger from firing, so it is no mistake of syntax here.
        let (rest, written) = row(input, Place::Condition)?;
        let (rest, condition) = whole_condition(rest, written)?;
        let context = input.extra;
        let core = without_spacing(context.source.slice(condition.span), context.quotes.get());
        let key = match (condition.is_negated, &condition.kind) {
            (false, _) => core,
            (true, ConditionKind::Relation(_)) => format!("!{core}"),
            (true, ConditionKind::Joined(..)) => format!("!({core})"),
        };
        Ok((rest, Self { key, condition: condition.into() }))
    }
}

fn condition(written: Row) -> Result<Condition, SyntaxError> {
    let mut pieces = written.pieces;
    let partners = partners(&pieces)?;
    let (mut start, mut end, mut is_negated) = (0, pieces.len(), false);
    while start < end {
        let cuts = |junction| {
            let outside = outside_parentheses(&partners, start..end);
            let is_it =
                |&at: &usize| matches!(pieces[at].kind, PieceKind::Join(it) if it == junction);
            Some((junction, outside.filter(is_it).collect::<Vec<_>>()))
                .filter(|it| !it.1.is_empty())
        };
        if let Some((junction, cuts)) = cuts(Junction::Or).or_else(|| cuts(Junction::And)) {
            let span = pieces[start].span.to(pieces[end - 1].span);
            pieces.truncate(end);
            let mut parts = Vec::new();
            for cut in cuts.into_iter().rev() {
                parts.push(row_of(pieces.split_off(cut + 1), pieces[cut].span.end));
                pieces.pop();
            }
            parts.push(row_of(pieces.split_off(start), span.start));
            let parts = parts.into_iter().rev().map(|part| with_room(|| condition(part)));
            let kind = ConditionKind::Joined(junction, parts.collect::<Result<_, _>>()?);
            return Ok(Condition { span, is_negated, kind });
        }
        let nots = pieces[start..end].iter().take_while(|it| matches!(it.kind, PieceKind::Not));
        let nots = nots.count();
        (start, is_negated) = (start + nots, is_negated != (nots % 2 == 1));
        if start == end || partners[start] != end - 1 || start == end - 1 {
            break;
        }
        (start, end) = (start + 1, end - 1);
    }
    if start == end {
        return Err(Mistake::Expected("a condition").at(written.span));
    }
    let span = pieces[start].span.to(pieces[end - 1].span);
    pieces.truncate(end);
    pieces.drain(..start);
    let (left, against) = sides(row_of(pieces, written.span.start))?;
    if left.pieces.is_empty() {
        return Err(Mistake::Expected("a value before the comparison").at(left.span));
    }
    Ok(Condition { span, is_negated, kind: ConditionKind::Relation(Relation { left, against }) })
}

/// The indices in `range`, but for those after a `(` up to its partner.
fn outside_parentheses(partners: &[usize], range: Range<usize>) -> impl Iterator<Item = usize> {
    let end = range.end;
    std::iter::successors(Some(range.start), move |&at| {
        Some(partners[at].max(at) + 1).filter(|&next| next < end)
    })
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
            PieceKind::Join(_) => {
                let place = "between two conditions";
                return Err(Mistake::Misplaced { what: "`&&` or `||`", place }.at(piece.span));
            }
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
        let (rest, [start, test, step]) = header(input, Place::Condition, form)
            .map_err(|error| habits::in_for(input).map_or(error, nom::Err::Failure))?;
        if let Some(habit) = habits::in_step(&step.pieces) {
            return Err(nom::Err::Failure(habit));
        }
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

/// The start of a `for … in` header, up to the `in`.
pub fn loop_variables(input: Input<'_>) -> Parsed<'_, (Name, Option<Name>)> {
    let second = opt(preceded(symbol(","), preceded(space, variable)));
    delimited(symbol("("), (preceded(space, variable), second), keyword("in")).parse(input)
}

impl Clause for EachHeader {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let (rest, (key, value)) = match loop_variables(input)? {
            (_, (first, Some(second))) if first.text == second.text => {
                return fail(Mistake::Expected("another name than the key's"), second.span);
            }
            (rest, (key, Some(value))) => (rest, (Some(key), value)),
            (rest, (value, None)) => (rest, (None, value)),
        };
        let (rest, subject) = row(rest, Place::Argument)?;
        if subject.pieces.is_empty() {
            return fail(Mistake::Expected("an object, such as `&list`"), next_token(rest));
        }
        let (rest, _) = expect("`)`", symbol(")"))(rest)?;
        expect("`{`", eof)(rest).map(|(rest, _)| (rest, Self { key, value, subject }))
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
            && (condition.is_negated
                || !matches!(
                    condition.kind,
                    ConditionKind::Relation(Relation { against: None, .. })
                ))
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
