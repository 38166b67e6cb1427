//! A place among the tokens, and the combinators that the rules share.
//!
//! No word is reserved: a rule takes a word for its keyword only where it expects one.

use std::cell::{Cell, RefCell};

use nom::Parser;
use rustc_hash::FxHashSet;

use super::habits;
use super::lexer::{Kind, Token};
use crate::e1p::ast::{Link, Member, Name, Type};
use crate::e1p::problem::{Advised, QuestProblem};
use crate::report::{Diagnostic, Problem, Severity};
use crate::runtime::parameters::lower_case;
use crate::source::Site;
use crate::syntax::{MAX_NESTING, Mistake};

const STARTS: &[&str] = &[
    "def",
    "define",
    "conv",
    "conversation",
    "phrase",
    "choice",
    "userfunc",
    "section",
    "initial",
    "error",
];

pub struct Text {
    /// Whether to keep what can be read of a definition with a mistake, for an editor.
    pub is_lenient: bool,
    tokens: Vec<Token>,
    /// The names of lists and rooms, which may start a statement even if they look like keywords.
    lists: FxHashSet<compact_str::CompactString>,
    depth: Cell<usize>,
    /// The deepest level in the operand being parsed. Each suffix pushes all of that one level down.
    pub deepest: Cell<usize>,
    /// Those of the routine being parsed.
    pub internals: RefCell<Vec<(Name, Type)>>,
    pub errors: RefCell<Vec<Diagnostic>>,
}

impl Text {
    pub fn new(tokens: Vec<Token>, is_lenient: bool) -> Self {
        let mut text = Self {
            is_lenient,
            tokens,
            lists: FxHashSet::default(),
            depth: Cell::new(0),
            deepest: Cell::new(0),
            internals: RefCell::default(),
            errors: RefCell::default(),
        };
        let places = (0..text.tokens.len()).map(|at| Cursor { text: &text, at });
        let defining = places.filter_map(|it| match it.is(&["def", "define"]) {
            true => it.skip(1).is(&["list"]).then(|| it.skip(2)),
            false => (it.is(&["room"]) && it.token().starts_line).then(|| it.skip(1)),
        });
        text.lists =
            defining.filter(|it| !it.is(&["check"])).map(|it| it.token().text.clone()).collect();
        text
    }

    pub fn start(&self) -> Cursor<'_> {
        Cursor { text: self, at: 0 }
    }
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub text: &'a Text,
    pub at: usize,
}

/// An alternative that does not match has no diagnostic. A mistake has, and says at which token.
pub struct Failure(pub Option<(usize, Diagnostic)>);

pub type Parsed<'a, T> = nom::IResult<Cursor<'a>, T, Failure>;

impl<'a> nom::error::ParseError<Cursor<'a>> for Failure {
    fn from_error_kind(_: Cursor<'a>, _: nom::error::ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: Cursor<'a>, _: nom::error::ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'a> Cursor<'a> {
    pub fn token(self) -> &'a Token {
        &self.text.tokens[self.at]
    }

    pub fn skip(self, count: usize) -> Self {
        Self { at: (self.at + count).min(self.text.tokens.len() - 1), ..self }
    }

    pub fn next_line(self) -> Self {
        let mut next = self.skip(1);
        while !next.token().starts_line {
            next = next.skip(1);
        }
        next
    }

    /// Whether a line starts here with the keyword of a definition.
    pub fn starts_definition(self) -> bool {
        let is_room = self.is(&["room"]) && !self.skip(1).is(&["check"]);
        self.token().starts_line && (self.is(STARTS) || is_room) && !self.is_target()
    }

    /// Whether the token is one of these keywords or symbols.
    pub fn is(self, spellings: &[&str]) -> bool {
        let token = self.token();
        matches!(token.kind, Kind::Word | Kind::Symbol)
            && spellings.iter().any(|it| token.text.eq_ignore_ascii_case(it))
    }

    pub fn is_word(self) -> bool {
        self.token().kind == Kind::Word
    }

    pub fn is_list(self) -> bool {
        self.is_word() && self.text.lists.contains(&self.token().text)
    }

    pub fn is_step(self) -> bool {
        let (token, next) = (self.token(), self.skip(1).token());
        self.is(&["+", "-"])
            && next.text == token.text
            && next.site.span.start == token.site.span.end
    }

    /// Whether what follows shows this word to be a name that starts a statement.
    pub fn is_target(self) -> bool {
        self.is_word()
            && (self.skip(1).is(&["=", "+=", "-=", "*=", "/=", "%=", ".", "["])
                || self.skip(1).is_step())
    }

    /// Skips a keyword that may be left out.
    pub fn option(self, spellings: &[&str]) -> (Self, bool) {
        if self.is(spellings) && !self.is_target() { (self.skip(1), true) } else { (self, false) }
    }

    /// Skips a keyword that may be left out before a name on its line.
    pub fn qualifier(self, spellings: &[&str]) -> (Self, bool) {
        let name = self.skip(1);
        let is_there = self.is(spellings)
            && name.is_word()
            && !name.token().starts_line
            && !name.is(&["and", "or"]);
        (if is_there { name } else { self }, is_there)
    }

    /// From this token to the one before `rest`.
    pub fn site_to(self, rest: Self) -> Site {
        let (first, last) =
            (&self.token().site, &self.text.tokens[rest.at.max(self.at + 1) - 1].site);
        let is_one_file = std::sync::Arc::ptr_eq(&first.source, &last.source)
            && first.span.start <= last.span.start;
        first.at(if is_one_file { first.span.to(last.span) } else { first.span })
    }

    pub fn fail<T>(self, problem: &dyn Problem) -> Parsed<'a, T> {
        let diagnostic = Diagnostic::new(Severity::Error, problem, Some(&self.token().site));
        Err(nom::Err::Failure(Failure(Some((self.at, diagnostic)))))
    }

    pub fn expected<T>(self, what: &str) -> Parsed<'a, T> {
        let problem = QuestProblem::Expected(what.to_owned());
        self.fail(&Advised(&problem, habits::advice(self, what)))
    }

    /// Parses an operand and its suffixes, measuring its depth apart from what came before.
    pub fn measured<T>(self, parse: impl FnOnce(Self) -> Parsed<'a, T>) -> Parsed<'a, T> {
        let before = self.text.deepest.replace(self.text.depth.get());
        let outcome = parse(self);
        self.text.deepest.set(self.text.deepest.get().max(before));
        outcome
    }

    /// Parses something that is one level deeper.
    pub fn nested<T>(self, parse: impl FnOnce(Self) -> Parsed<'a, T>) -> Parsed<'a, T> {
        let depth = self.text.depth.get();
        if depth > MAX_NESTING {
            return self.fail(&Mistake::TooDeep);
        }
        self.text.depth.set(depth + 1);
        self.text.deepest.set(self.text.deepest.get().max(depth + 1));
        let outcome = crate::os::stack::with_room(|| parse(self));
        self.text.depth.set(depth);
        outcome
    }
}

pub fn keyword<'a>(spellings: &'static [&'static str]) -> impl Fn(Cursor<'a>) -> Parsed<'a, ()> {
    move |input| {
        if input.is(spellings) {
            Ok((input.skip(1), ()))
        } else {
            Err(nom::Err::Error(Failure(None)))
        }
    }
}

/// A keyword or symbol that must be there.
pub fn need<'a>(spelling: &'static str) -> impl Fn(Cursor<'a>) -> Parsed<'a, ()> {
    move |input| {
        if input.is(&[spelling]) {
            Ok((input.skip(1), ()))
        } else {
            input.expected(&format!("`{spelling}`"))
        }
    }
}

pub fn name(input: Cursor<'_>) -> Parsed<'_, Name> {
    let token = input.token();
    if input.is_word() {
        Ok((input.skip(1), Name { text: token.text.clone(), site: token.site.clone() }))
    } else {
        input.expected("a name")
    }
}

pub fn link(input: Cursor<'_>) -> Parsed<'_, Link> {
    name.map(|name| Link { name, target: Cell::new(usize::MAX) }).parse(input)
}

pub fn member(input: Cursor<'_>) -> Parsed<'_, Member> {
    name.map(|name| Member { key: lower_case(&name.text), name }).parse(input)
}

/// `end` and, on its line, one of the words that it closes.
pub fn end<'a>(closed: &'static [&'static str]) -> impl Fn(Cursor<'a>) -> Parsed<'a, ()> {
    move |input| match input.skip(1) {
        word if input.is(&["end"]) && word.is(closed) && !word.token().starts_line => {
            Ok((word.skip(1), ()))
        }
        _ if input.text.is_lenient => Ok((input, ())),
        _ => input.expected(&format!("`end {}`", closed[0])),
    }
}

/// One or more, with commas between.
pub fn commas<'a, T>(
    item: fn(Cursor<'a>) -> Parsed<'a, T>,
) -> impl Fn(Cursor<'a>) -> Parsed<'a, Vec<T>> {
    move |mut input| {
        let mut items = Vec::new();
        loop {
            let (rest, next) = item(input)?;
            items.push(next);
            if !rest.is(&[","]) {
                return Ok((rest, items));
            }
            input = rest.skip(1);
        }
    }
}

/// None or more, in parentheses.
pub fn list_of<'a, T>(
    item: fn(Cursor<'a>) -> Parsed<'a, T>,
) -> impl Fn(Cursor<'a>) -> Parsed<'a, Vec<T>> {
    move |input| {
        let (input, ()) = need("(")(input)?;
        if input.is(&[")"]) {
            Ok((input.skip(1), Vec::new()))
        } else {
            nom::sequence::terminated(commas(item), need(")")).parse(input)
        }
    }
}
