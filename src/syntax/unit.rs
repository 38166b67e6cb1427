//! Whole texts, cut into statements and blocks.

use std::rc::Rc;
use std::sync::Arc;

use nom::Input as _;

use super::ast::{Block, Fragment, FragmentId, Part, Statement, StatementKind, Template};
use super::command::simple_statement;
use super::comment::gap;
use super::compound::compound_statement;
use super::input::{Context, Input, Parsed, between, keyword, nested, next_token, skip_space};
use super::input::{span_of, symbol};
use super::lexical::{OutsideConstants, Quotes, decorations_in, is_space};
use super::{Mistake, SyntaxError};
use crate::source::{MAX_FILE_BYTES, Source, Span};

/// Whether `#begin` and `#end` are needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Framing {
    Script,
    /// A header or `_Run` text.
    Loose,
}

#[derive(Debug)]
pub struct Unit {
    /// What follows `#begin`.
    pub name: String,
    pub body: Block,
    /// If there are any, nothing may run.
    pub fatal: Vec<SyntaxError>,
    pub warnings: Vec<SyntaxError>,
    /// Warnings that only a check gives.
    pub remarks: Vec<SyntaxError>,
    pub statements_parsed: u64,
}

/// Parses `source` from `offset` on. It never gives up: mistakes are in the result.
pub fn parse(source: &Arc<Source>, offset: usize, framing: Framing, quotes: Quotes) -> Unit {
    let unit = parse_in(&Context::new(source, quotes), offset, framing);
    if !unit.fatal.iter().any(|error| error.mistake == Mistake::UnclosedConstant) {
        return unit;
    }
    // One lost quote turns all later ones inside out, so it is the last that is found unclosed.
    // A second, wary look finds where the trouble starts.
    let second =
        parse_in(&Context { is_wary: true, ..Context::new(source, quotes) }, offset, framing);
    if second.fatal.is_empty() { unit } else { second }
}

fn parse_in(context: &Context, offset: usize, framing: Framing) -> Unit {
    let (source, mut input) = (&context.source, context.input().take_from(offset));
    if source.text().len() > MAX_FILE_BYTES {
        context.add_fatal(Mistake::TooLarge.at(Span::default()));
        input = input.take(0);
    }
    let (name, body) = unit(input, framing);
    Unit {
        name,
        body,
        fatal: context.fatal.take(),
        warnings: context.warnings.take(),
        remarks: context.remarks.take(),
        statements_parsed: context.statements_parsed.get(),
    }
}

fn unit(start: Input<'_>, framing: Framing) -> (String, Block) {
    let context = start.extra;
    let is_written = |directive| start.contains(directive);
    let mut statements = Vec::new();
    let mut input = gap(start);
    let mut name = String::new();
    if let Ok((after_begin, _)) = frame_directive("begin", input) {
        let (rest, written) = head(skip_space(after_begin));
        let mut lines = written.lines();
        name = lines.next().unwrap_or_default().trim().trim_matches(['"', '\'']).to_owned();
        if lines.next().is_some() || written.starts_with(['$', '&', '#', ':']) {
            let line = input.lines().next().unwrap_or_default().trim_end();
            let error = Mistake::MissingSemicolon.at(span_of(input.take(line.len())));
            statements.push(invalid(error, context));
        }
        input = gap(rest);
    } else if framing == Framing::Script {
        let is_swallowed = start[..start.len() - input.len()].contains("#begin");
        context.add_fatal(Mistake::MissingBegin { is_swallowed }.at(next_token(input)));
    }
    loop {
        if let Ok((after_end, _)) = frame_directive("end", input) {
            let rest = gap(after_end);
            if !rest.is_empty() {
                context.add_warning(Mistake::TextAfterEnd.at(next_token(rest)));
            }
            break;
        }
        if input.is_empty() {
            // An open block or constant takes `#end` with it; that is one mistake, not two.
            let hides_end = |it: &SyntaxError| !matches!(it.mistake, Mistake::MissingBegin { .. });
            if framing == Framing::Script && !context.fatal.borrow().iter().any(hides_end) {
                let is_swallowed = is_written("#end;") || start.trim_end().ends_with("#end");
                let end = start.location_offset() + start.trim_end_matches(is_space).len();
                context.add_fatal(Mistake::MissingEnd { is_swallowed }.at(Span::new(end, end)));
            }
            break;
        }
        let (rest, parsed) = if input.starts_with('}') {
            (
                input.take_from(1),
                invalid(Mistake::Unopened('}').at(span_of(input.take(1))), context),
            )
        } else {
            statement(input)
        };
        statements.push(parsed);
        input = gap(rest);
    }
    (name, fragment(between(start, input), statements, context))
}

fn frame_directive<'a>(word: &'static str, input: Input<'a>) -> Parsed<'a, ()> {
    let (rest, _) = symbol("#")(input)?;
    keyword(word)(rest).map(|(rest, _)| (rest, ()))
}

fn invalid(error: SyntaxError, context: &Context) -> Statement {
    Statement {
        span: error.span,
        quotes: context.quotes.get(),
        kind: StatementKind::Invalid(error, None),
    }
}

fn fragment(span: Span, mut statements: Vec<Statement>, context: &Context) -> Block {
    statements.shrink_to_fit();
    let source = Arc::clone(&context.source);
    Rc::new(Fragment { id: FragmentId::fresh(), source, span, statements })
}

fn statement(input: Input<'_>) -> (Input<'_>, Statement) {
    let context = input.extra;
    context.statements_parsed.set(context.statements_parsed.get() + 1);
    let quotes = context.quotes.get();
    let (rest, written) = head(input);
    if rest.starts_with('{') {
        let (rest, kind, end) = compound_statement(written, rest);
        (rest, Statement { span: Span::new(input.location_offset(), end), quotes, kind })
    } else {
        (rest, Statement { span: span_of(written), quotes, kind: simple_statement(written) })
    }
}

/// The text up to the next `;` or brace, without the space at its end.
pub(super) fn head(input: Input<'_>) -> (Input<'_>, Input<'_>) {
    let mut characters = OutsideConstants::new(&input, input.extra.quotes.get());
    characters.is_wary = input.extra.is_wary;
    let stop = characters.find(|(_, character)| matches!(character, ';' | '{' | '}'));
    if let Some(quote) = characters.unclosed {
        let error = Mistake::UnclosedConstant.at(span_of(input.take_from(quote).take(1)));
        input.extra.add_fatal(error);
        // Going on after that line lets one pass find the other mistakes too.
        let line_end = input[quote..].find('\n').map_or(input.len(), |length| quote + length);
        return (input.take_from(line_end), input.take(line_end));
    }
    let length = stop.map_or(input.len(), |(at, _)| at);
    (input.take_from(length), input.take(input[..length].trim_end_matches(is_space).len()))
}

/// `input` starts at the `{`.
pub(super) fn block(input: Input<'_>) -> (Input<'_>, Block) {
    let context = input.extra;
    let (inside, opening) = input.take_split(1);
    let contents = nested(context, span_of(opening), || {
        let mut statements = Vec::new();
        let mut input = gap(inside);
        while !input.is_empty() && !input.starts_with('}') {
            let (rest, parsed) = statement(input);
            statements.push(parsed);
            input = gap(rest);
        }
        Ok((input, statements))
    });
    let (rest, statements) = contents.unwrap_or_else(|_| {
        context.add_fatal(Mistake::TooDeep.at(span_of(opening)));
        (input.take_from(input.len()), Vec::new())
    });
    let body = fragment(between(inside, rest), statements, context);
    if !rest.is_empty() {
        return (rest.take_from(1), body);
    }
    if context.fatal.borrow().last().is_none_or(|last| last.mistake != Mistake::TooDeep) {
        context.add_fatal(Mistake::UnclosedBlock.at(span_of(opening)));
    }
    (rest, body)
}

/// A piece of a statement that decorations can stand in.
pub trait Clause: Sized {
    /// Takes all of the input, or fails.
    fn parse(input: Input<'_>) -> Parsed<'_, Self>;
}

/// Parses a clause whose decorations have been expanded into `source`.
pub fn parse_clause<T: Clause>(source: &Arc<Source>, quotes: Quotes) -> Result<T, SyntaxError> {
    let context = Context::new(source, quotes);
    if source.text().len() > MAX_FILE_BYTES {
        return Err(Mistake::TooLarge.at(Span::default()));
    }
    finish(T::parse(skip_space(context.input())))
}

pub(super) fn template(input: Input<'_>) -> Template {
    let quotes = input.extra.quotes.get();
    let decorations = decorations_in(&input, input.location_offset(), quotes);
    Template { span: span_of(input), quotes, decorations }
}

pub(super) fn part<T: Clause>(input: Input<'_>) -> Part<T> {
    let input = skip_space(input);
    let template = template(input);
    if !template.decorations.is_empty() {
        return Part::Decorated(template);
    }
    finish(T::parse(input)).map_or_else(Part::Invalid, Part::Parsed)
}

pub(super) fn finish<T>(outcome: Parsed<'_, T>) -> Result<T, SyntaxError> {
    match outcome {
        Ok((_, parsed)) => Ok(parsed),
        Err(nom::Err::Error(error) | nom::Err::Failure(error)) => Err(error),
        Err(nom::Err::Incomplete(_)) => Err(Mistake::Expected("more text").at(Span::default())),
    }
}
