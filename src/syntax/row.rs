//! Rows of operands and operators. A row stays flat, because only its destination says whether
//! `a - b` is a difference or three characters.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::digit1;
use nom::combinator::{all_consuming, opt, peek, value, verify};
use nom::{Input as _, Parser};

use super::ast::{Alias, AliasPart, Junction, Path};
use super::ast::{Call, Comparison, MethodCall, Name, NewObject, Operator, Piece, PieceKind, Row};
use super::input::{Input, Parsed, between, fail, keyword, name, nested, preceding_character};
use super::input::{skip_space, span_of, symbol, variable};
use super::lexical::{is_name_character, is_space};
use super::path::{alias, members, path};
use super::{MAX_NESTING, Mistake, habits};
use crate::source::Span;

/// Where a row stands, which decides what ends it and what is special in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// Runs to the end of the statement.
    Statement,
    /// The same, and may be a `#class`.
    Default,
    /// Ends at a comma or a `)` that is not inside its own parentheses.
    Argument,
    /// The same, and may be a `#class`.
    MethodArgument,
    /// Ends like an argument, and holds comparisons, `!`, `&&` and `||`.
    Condition,
}

impl Place {
    fn is_in_list(self) -> bool {
        !matches!(self, Self::Statement | Self::Default)
    }
}

pub fn row(input: Input<'_>, place: Place) -> Parsed<'_, Row> {
    let start = skip_space(input);
    if matches!(place, Place::Default | Place::MethodArgument)
        && start.starts_with("#class")
        && let (rest, Some(object)) = opt(new_object).parse(start)?
    {
        let span = between(start, rest);
        let piece = Piece { span, kind: PieceKind::NewObject(Box::new(object)) };
        return Ok((skip_space(rest), Row { span, pieces: vec![piece] }));
    }
    let mut pieces = Vec::new();
    let mut open = 0_usize;
    let mut input = start;
    while let Some(next) = input.chars().next() {
        if open == 0 && place.is_in_list() && matches!(next, ',' | ')') {
            break;
        }
        let (rest, piece) = piece(input, next, place)?;
        match piece.kind {
            PieceKind::Open if input.extra.depth.get() + open >= MAX_NESTING => {
                return fail(Mistake::TooDeep, piece.span);
            }
            PieceKind::Open => open += 1,
            PieceKind::Close => open = open.saturating_sub(1),
            _ => {}
        }
        pieces.push(piece);
        input = skip_space(rest);
    }
    Ok((input, row_of(pieces, span_of(start).start)))
}

/// An empty row is placed at `offset`.
pub fn row_of(mut pieces: Vec<Piece>, offset: u32) -> Row {
    pieces.shrink_to_fit();
    let ends = pieces.first().zip(pieces.last());
    let span =
        ends.map_or(Span { start: offset, end: offset }, |(first, last)| first.span.to(last.span));
    Row { span, pieces }
}

fn piece(input: Input<'_>, first: char, place: Place) -> Parsed<'_, Piece> {
    let single = |kind| (input.take_from(1), kind);
    let (rest, kind) = match first {
        '+' => single(PieceKind::Operator(Operator::Add)),
        '-' => single(PieceKind::Operator(Operator::Subtract)),
        '*' => single(PieceKind::Operator(Operator::Multiply)),
        '/' => single(PieceKind::Operator(Operator::Divide)),
        '%' => single(PieceKind::Operator(Operator::Remainder)),
        '&' if place == Place::Condition && input.starts_with("&&") => {
            (input.take_from(2), PieceKind::Join(Junction::And))
        }
        '|' if place == Place::Condition && input.starts_with("||") => {
            (input.take_from(2), PieceKind::Join(Junction::Or))
        }
        '(' => single(PieceKind::Open),
        ')' => single(PieceKind::Close),
        '<' | '>' | '=' | '!' if place == Place::Condition => {
            match (habits::in_comparison(input), comparison(input)) {
                (Some(habit), _) => return Err(nom::Err::Failure(habit)),
                (_, Ok((rest, comparison))) => (rest, PieceKind::Compare(comparison)),
                _ if first == '!' => single(PieceKind::Not),
                _ => return fail(Mistake::AssignmentInCondition, span_of(input.take(1))),
            }
        }
        _ if input.extra.quotes.get().opens(first, preceding_character(input)) => {
            (constant(input, first)?.0, PieceKind::Constant)
        }
        _ => {
            if matches!(first, '$' | '&' | '_')
                && let (rest, Some(piece)) = opt(operand).parse(input)?
            {
                return Ok((rest, piece));
            }
            let (rest, word) = bare_word(input, place)?;
            if matches!(first, '“' | '”' | '„' | '‘' | '«') && word.len() > first.len_utf8()
            {
                input.extra.add_warning(Mistake::CurlyQuote(first).at(span_of(word)));
            }
            (rest, number(word).map_or(PieceKind::Word, PieceKind::Number))
        }
    };
    Ok((rest, Piece { span: between(input, rest), kind }))
}

fn comparison(input: Input<'_>) -> Parsed<'_, Comparison> {
    alt((
        value(Comparison::Equal, tag("==")),
        value(Comparison::NotEqual, tag("!=")),
        value(Comparison::LessOrEqual, tag("<=")),
        value(Comparison::GreaterOrEqual, tag(">=")),
        value(Comparison::Less, tag("<")),
        value(Comparison::Greater, tag(">")),
    ))
    .parse(input)
}

fn constant(input: Input<'_>, quote: char) -> Parsed<'_, ()> {
    match input[1..].find(quote) {
        Some(length) => Ok((input.take_from(length + 2), ())),
        None => fail(Mistake::UnclosedConstant, span_of(input.take(1))),
    }
}

fn number(word: Input<'_>) -> Option<f64> {
    let shape: Parsed<'_, _> = all_consuming((digit1, opt((tag("."), digit1)))).parse(word);
    shape.ok().and_then(|_| word.parse().ok())
}

/// A run of characters up to the next space, operator, constant or operand. Never empty.
pub fn bare_word(input: Input<'_>, place: Place) -> Parsed<'_, Input<'_>> {
    let quotes = input.extra.quotes.get();
    let mut previous = None;
    let stop = input.char_indices().find(|&(at, character)| {
        let Some(before) = previous.replace(character) else { return false };
        match character {
            '+' | '-' | '*' | '/' | '%' | '(' | ')' | '$' | '&' => true,
            '|' => place == Place::Condition && input[at..].starts_with("||"),
            ',' => place.is_in_list(),
            '<' | '>' | '=' | '!' => place == Place::Condition,
            '_' => !is_name_character(before) && starts_call(&input[at..]),
            _ => is_space(character) || quotes.opens(character, Some(before)),
        }
    });
    let length = stop.map_or(input.len(), |(at, _)| at);
    nom::bytes::complete::take_while1(|_| true).parse(input.take(length))?;
    Ok(input.take_split(length))
}

pub fn starts_call(text: &str) -> bool {
    let after_name = text.trim_start_matches(is_name_character);
    text.starts_with('_')
        && text.len() - after_name.len() > 1
        && after_name.trim_start_matches(is_space).starts_with('(')
}

/// A variable, a property or a call, with what follows the call after a dot.
pub fn operand(input: Input<'_>) -> Parsed<'_, Piece> {
    let deepest = &input.extra.deepest;
    let outer = deepest.replace(input.extra.depth.get());
    let outcome = followed_operand(input);
    deepest.set(outer.max(deepest.get()));
    outcome
}

fn followed_operand(input: Input<'_>) -> Parsed<'_, Piece> {
    let member = |input| path(input).and_then(|(rest, path)| member(rest, path));
    let (mut rest, kind) =
        alt((variable.map(PieceKind::Variable), member, function_call)).parse(input)?;
    let mut piece = Piece { span: between(input, rest), kind };
    while matches!(piece.kind, PieceKind::Function(_) | PieceKind::Method(_))
        && let (after, Some(members)) = opt(|it| members(it, true)).parse(rest)?
    {
        if input.extra.deepest.replace(input.extra.deepest.get() + 1) >= MAX_NESTING {
            return fail(Mistake::TooDeep, span_of(rest.take(1)));
        }
        let object = Alias { span: piece.span, parts: vec![AliasPart::Result(Box::new(piece))] };
        let (after, kind) = self::member(after, members.of(object, between(input, after)))?;
        (rest, piece) = (after, Piece { span: between(input, after), kind });
    }
    Ok((rest, piece))
}

fn member(rest: Input<'_>, path: Path) -> Parsed<'_, PieceKind> {
    Ok(match opt(|it| arguments(it, Place::MethodArgument)).parse(rest)? {
        (rest, Some(arguments)) => {
            (rest, PieceKind::Method(Box::new(MethodCall { path, arguments })))
        }
        (rest, None) => (rest, PieceKind::Property(Box::new(path))),
    })
}

fn function_call(input: Input<'_>) -> Parsed<'_, PieceKind> {
    let is_function = |name: &Name| name.text.len() > 1 && name.text.starts_with('_');
    let (rest, name) = verify(name, is_function).parse(input)?;
    let (rest, arguments) = arguments(rest, Place::Argument)?;
    Ok((rest, PieceKind::Function(Box::new(Call { span: between(input, rest), name, arguments }))))
}

fn new_object(input: Input<'_>) -> Parsed<'_, NewObject> {
    let (rest, _) = (tag("#"), keyword("class")).parse(input)?;
    let (rest, class) = alias(skip_space(rest))?;
    let (rest, arguments) = opt(|it| arguments(it, Place::Argument)).parse(rest)?;
    Ok((rest, NewObject { class, arguments }))
}

pub fn arguments(input: Input<'_>, place: Place) -> Parsed<'_, Vec<Row>> {
    let (mut input, opening) = symbol("(")(input)?;
    nested(input.extra, opening, || {
        let mut rows = Vec::new();
        if peek(symbol(")")).parse(input).is_err() {
            loop {
                let (rest, argument) = row(input, place)?;
                rows.push(argument);
                input = rest;
                let Ok((rest, _)) = symbol(",")(input) else { break };
                input = rest;
            }
        }
        match symbol(")")(input) {
            Ok((rest, _)) => Ok((rest, rows)),
            Err(_) => fail(Mistake::UnclosedParenthesis, opening),
        }
    })
}
