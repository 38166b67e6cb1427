//! The parsers' input, their shared state, and the combinators that they all use.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use nom::bytes::complete::{tag, take_while, take_while1};
use nom::combinator::verify;
use nom::{Input as _, Parser};
use nom_locate::LocatedSpan;

use super::ast::Name;
use super::lexical::{Quotes, is_name_character, is_space};
use super::{Mistake, SyntaxError};
use crate::source::{Source, Span};

/// How deep blocks and parentheses may nest. It bounds every recursion over the tree.
pub const MAX_NESTING: usize = 200;

pub type Input<'a> = LocatedSpan<&'a str, &'a Context>;
pub type Parsed<'a, T> = nom::IResult<Input<'a>, T, SyntaxError>;

pub struct Context {
    pub source: Arc<Source>,
    pub quotes: Cell<Quotes>,
    pub depth: Cell<usize>,
    /// How deep the operand being parsed goes. Each dot after a call puts all before it a level deeper.
    pub deepest: Cell<usize>,
    pub statements_parsed: Cell<u64>,
    /// Mistakes that fail the text before anything runs.
    pub fatal: RefCell<Vec<SyntaxError>>,
    pub warnings: RefCell<Vec<SyntaxError>>,
    /// What is too often harmless to be said on every run, but worth saying when asked.
    pub remarks: RefCell<Vec<SyntaxError>>,
    /// See [`super::lexical::OutsideConstants::is_wary`].
    pub is_wary: bool,
}

impl Context {
    pub fn new(source: &Arc<Source>, quotes: Quotes) -> Self {
        Self {
            source: Arc::clone(source),
            quotes: Cell::new(quotes),
            depth: Cell::new(0),
            deepest: Cell::new(0),
            statements_parsed: Cell::new(0),
            fatal: RefCell::default(),
            warnings: RefCell::default(),
            remarks: RefCell::default(),
            is_wary: false,
        }
    }

    pub fn input(&self) -> Input<'_> {
        Input::new_extra(self.source.text(), self)
    }

    pub fn add_fatal(&self, error: SyntaxError) {
        self.fatal.borrow_mut().push(error);
    }

    pub fn add_warning(&self, warning: SyntaxError) {
        self.warnings.borrow_mut().push(warning);
    }
}

pub fn span_of(input: Input<'_>) -> Span {
    Span::new(input.location_offset(), input.location_offset() + input.len())
}

pub fn between(start: Input<'_>, rest: Input<'_>) -> Span {
    Span::new(start.location_offset(), rest.location_offset())
}

/// The next word or character; at the end of the input, an empty span there.
pub fn next_token(input: Input<'_>) -> Span {
    let input = skip_space(input);
    let first = input.chars().next().map_or(0, char::len_utf8);
    let name = input[first..].find(|it| !is_name_character(it)).unwrap_or(input.len() - first);
    span_of(input.take(first + name))
}

pub fn preceding_character(input: Input<'_>) -> Option<char> {
    input.extra.source.text()[..input.location_offset()].chars().next_back()
}

pub fn skip_space(input: Input<'_>) -> Input<'_> {
    match input.len() - input.trim_start_matches(is_space).len() {
        0 => input,
        length => input.take_from(length),
    }
}

pub fn space(input: Input<'_>) -> Parsed<'_, Input<'_>> {
    take_while(is_space).parse(input)
}

pub fn name(input: Input<'_>) -> Parsed<'_, Name> {
    let (rest, text) = take_while1(is_name_character).parse(input)?;
    Ok((rest, Name { text: (*text.fragment()).into(), span: span_of(text) }))
}

/// A name after its `$`, `?` or `~`, with the marker inside its span.
pub fn marked_name<'a>(marker: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Name> {
    move |input| {
        let (rest, (_, name)) = (tag(marker), name).parse(input)?;
        Ok((rest, Name { span: between(input, rest), ..name }))
    }
}

pub fn variable(input: Input<'_>) -> Parsed<'_, Name> {
    marked_name("$")(input)
}

/// Punctuation, after any space.
pub fn symbol<'a>(text: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Span> {
    move |input| tag(text).map(span_of).parse(skip_space(input))
}

/// A whole word, after any space.
pub fn keyword<'a>(text: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Name> {
    move |input| verify(name, |name: &Name| name.text == text).parse(skip_space(input))
}

pub fn fail<'a, T>(mistake: Mistake, span: Span) -> Parsed<'a, T> {
    Err(nom::Err::Failure(mistake.at(span)))
}

/// Runs `parser` after any space, and says what was expected if it does not match.
pub fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<Input<'a>, Output = T, Error = SyntaxError>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, T> {
    move |input| match parser.parse(skip_space(input)) {
        Err(nom::Err::Error(_)) => fail(Mistake::Expected(what), next_token(input)),
        outcome => outcome,
    }
}

/// Parses what is inside the bracket at `opening`, one level deeper.
pub fn nested<'a, T>(
    context: &Context,
    opening: Span,
    parse: impl FnOnce() -> Parsed<'a, T>,
) -> Parsed<'a, T> {
    let depth = context.depth.get();
    if depth == MAX_NESTING {
        return fail(Mistake::TooDeep, opening);
    }
    context.depth.set(depth + 1);
    context.deepest.set(context.deepest.get().max(depth + 1));
    let outcome = crate::os::stack::with_room(parse);
    context.depth.set(depth);
    outcome
}
