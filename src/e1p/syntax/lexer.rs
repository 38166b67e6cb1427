//! Text to tokens: comments, `#include`, `!!` and the C++ bodies of `UserFunc`s end here.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use compact_str::CompactString;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while, take_while1};
use nom::character::complete::one_of;
use nom::combinator::recognize;
use nom::{Input as _, Parser};
use nom_locate::LocatedSpan;

use super::habits;
use crate::check::Lint;
use crate::e1p::problem::{Advised, QuestProblem};
use crate::e1p::{Files, Remarks};
use crate::report::{Problem, Severity, excerpt, shown_path};
use crate::runtime::{Fault, Warning};
use crate::source::paths::Folders;
use crate::source::{MAX_FILE_BYTES, Site, Source, Span};
use crate::syntax::lexical::{is_name_character, is_space};
use crate::syntax::{MAX_NESTING, Mistake};

const QUOTES: [char; 4] = ['"', '“', '”', '„'];
/// What an include counts for at the least, so that files which include each other twice over soon end.
const MIN_FILE_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Word,
    Number,
    String,
    Symbol,
    /// A `UserFunc`'s parameter list, without its parentheses.
    Parameters,
    End,
}

pub struct Token {
    pub kind: Kind,
    /// For a string, its contents.
    pub text: CompactString,
    pub site: Site,
    pub starts_line: bool,
}

/// An `#include`, and the file that stands in its place.
pub type Include = (Site, Arc<Source>);

type Input<'a> = LocatedSpan<&'a str>;
type Lexed<'a> = nom::IResult<Input<'a>, Input<'a>, ()>;

/// The last token is always [`Kind::End`].
pub fn tokens(
    source: &Arc<Source>,
    files: Files<'_>,
    remarks: &mut Remarks,
) -> (Vec<Token>, Vec<Include>) {
    let mut lexer = Lexer {
        tokens: Vec::new(),
        includes: Vec::new(),
        files,
        remarks,
        open: Vec::new(),
        bytes: 0,
    };
    lexer.file(source, &Site::new(source, Span::default()));
    let end = source.text().trim_end().len();
    let site = Site::new(source, Span::new(end, end));
    lexer.tokens.push(Token { kind: Kind::End, text: "".into(), site, starts_line: true });
    (lexer.tokens, lexer.includes)
}

struct Lexer<'a> {
    tokens: Vec<Token>,
    includes: Vec<Include>,
    files: Files<'a>,
    remarks: &'a mut Remarks,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    bytes: usize,
}

fn word(input: Input<'_>) -> Lexed<'_> {
    take_while1(is_name_character).parse(input)
}

fn symbol(input: Input<'_>) -> Lexed<'_> {
    let compound = recognize((one_of("=!<>+-*/%"), tag("=")));
    let double = alt((tag("<>"), tag("&&"), tag("||"), tag("..")));
    alt((compound, double, recognize(one_of("=!<>+-*/%()[],.:;")))).parse(input)
}

fn space(input: Input<'_>) -> Input<'_> {
    let skipped: Lexed<'_> = take_while(is_space).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

/// Gives the rest, and the contents as written and with their escapes read. `None` if it is not closed.
fn string(input: Input<'_>) -> Option<(Input<'_>, &str, String)> {
    // Between two straight quotes, curly ones are text.
    let straight = input.starts_with('"').then(|| string_to(input, &['"'])).flatten();
    straight.or_else(|| string_to(input, &QUOTES))
}

fn string_to<'a>(input: Input<'a>, closing: &[char]) -> Option<(Input<'a>, &'a str, String)> {
    let inside = input.fragment().strip_prefix(QUOTES)?;
    let mut characters = inside.char_indices().take_while(|&(_, it)| it != '\n').peekable();
    let mut text = String::new();
    while let Some((at, character)) = characters.next() {
        if closing.contains(&character) {
            let length = input.len() - inside.len() + at + character.len_utf8();
            return Some((input.take_from(length), &inside[..at], text));
        }
        let escaped = characters.next_if(|&(_, it)| {
            character == '\\' && (matches!(it, 'n' | '\\') || QUOTES.contains(&it))
        });
        text.push(escaped.map_or(character, |(_, it)| if it == 'n' { '\n' } else { it }));
    }
    None
}

/// A statement's words and symbols with single spaces between, and without its comments. Unless
/// `has_strings`, its strings are left empty.
pub fn words(text: &str, has_strings: bool) -> String {
    let (mut input, mut all) = (space(Input::new(text)), Vec::new());
    while let Some(first) = input.chars().next() {
        let length = if input.starts_with("//") {
            input.find('\n').unwrap_or(input.len())
        } else if input.starts_with("/*") {
            input.find("*/").map_or(input.len(), |at| at + 2)
        } else if let Some((rest, written, _)) = string(input) {
            all.push(format!("\"{}\"", if has_strings { written } else { "" }));
            input.len() - rest.len()
        } else {
            let length =
                word(input).or_else(|_| symbol(input)).map_or(first.len_utf8(), |(_, it)| it.len());
            all.push(input[..length].to_owned());
            length
        };
        input = space(input.take_from(length));
    }
    all.join(" ")
}

/// Where the `end userfunc` in `text` starts.
fn userfunc_end(text: &str) -> Option<usize> {
    text.match_indices(['e', 'E']).map(|(at, _)| at).find(|&at| {
        let blanks = take_while1(|it| it != '\n' && is_space(it));
        let closing: nom::IResult<_, _, ()> =
            (tag_no_case("end"), blanks, tag_no_case("userfunc")).parse(&text[at..]);
        closing.is_ok() && !text[..at].ends_with(is_name_character)
    })
}

impl Lexer<'_> {
    fn file(&mut self, source: &Arc<Source>, from: &Site) {
        self.bytes += source.text().len().max(MIN_FILE_BYTES);
        let path = Path::new(source.name());
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.open.contains(&identity) {
            return self.remarks.error(from, &Lint::CircularInclude(shown_path(path)));
        }
        if self.bytes > MAX_FILE_BYTES || self.open.len() > MAX_NESTING {
            let mistake =
                if self.bytes > MAX_FILE_BYTES { Mistake::TooLarge } else { Mistake::TooDeep };
            return self.remarks.error(from, &mistake);
        }
        self.open.push(identity);
        let (mut input, mut line) = (space(Input::new(source.text())), 0);
        while !input.is_empty() && self.bytes <= MAX_FILE_BYTES {
            input = space(self.next(input, source, &mut line));
        }
        self.open.pop();
    }

    /// `line` is that of the last token.
    fn next<'a>(&mut self, input: Input<'a>, source: &Arc<Source>, line: &mut u32) -> Input<'a> {
        let site = |rest: Input<'_>| {
            Site::new(source, Span::new(input.location_offset(), rest.location_offset()))
        };
        let first = input.chars().next().map_or(0, char::len_utf8);
        let next_line = || input.take_from(input.find('\n').unwrap_or(input.len()));
        let mut refuse = |problem: &dyn Problem, rest| {
            self.remarks.error(&site(input.take_from(first)), problem);
            rest
        };
        let (rest, kind, text) = if let Ok((rest, word)) = word(input) {
            (
                rest,
                if word.bytes().all(|it| it.is_ascii_digit()) { Kind::Number } else { Kind::Word },
                (*word).into(),
            )
        } else if input.starts_with("//") {
            return next_line();
        } else if let Some(inside) = input.strip_prefix("/*") {
            let length = inside.find("*/").map(|at| at + 4);
            return length.map_or_else(
                || refuse(&QuestProblem::UnclosedComment, input.take_from(input.len())),
                |it| input.take_from(it),
            );
        } else if let Some((rest, _, text)) =
            input.starts_with("!!").then(|| string(space(input.take_from(2)))).flatten()
        {
            self.remarks.add(Severity::Info, &site(rest), &Warning::Note(text));
            return rest;
        } else if let Ok((rest, _)) = tag_no_case::<_, _, ()>("#include").parse(input) {
            let Some((rest, written, _)) = string(space(rest)) else {
                return refuse(&Mistake::Expected("a file's name in quotes"), next_line());
            };
            crate::os::stack::with_room(|| self.include(written, &site(rest)));
            return rest;
        } else if input.starts_with(QUOTES) {
            let Some((rest, _, text)) = string(input) else {
                return refuse(&QuestProblem::UnclosedString, next_line());
            };
            (rest, Kind::String, text.into())
        } else if let Ok((rest, symbol)) = symbol(input) {
            (rest, Kind::Symbol, (*symbol).into())
        } else {
            let problem = QuestProblem::StrayCharacter(excerpt(&input[..first]));
            return refuse(
                &Advised(&problem, habits::character_advice(&input[..first])),
                next_line(),
            );
        };
        let starts_line = std::mem::replace(line, input.location_line()) != input.location_line();
        self.tokens.push(Token { kind, text, site: site(rest), starts_line });
        if self.has_named_userfunc() { self.skip_userfunc(rest, source) } else { rest }
    }

    /// Whether the last two tokens are `userfunc Name`, and not those of `end userfunc` or of a
    /// thing that is itself called so.
    fn has_named_userfunc(&self) -> bool {
        let is = |token: &Token, word: &str| {
            token.kind != Kind::String && token.text.eq_ignore_ascii_case(word)
        };
        let [earlier @ .., keyword, name] = self.tokens.as_slice() else { return false };
        if name.kind != Kind::Word || name.starts_line || !is(keyword, "userfunc") {
            return false;
        }
        let naming = ["end", ".", "=", "call", "flag", "const", "object", "list", "phrase", "conv"];
        match earlier {
            _ if keyword.starts_line => true,
            [.., end, _] if is(end, "end") => true,
            [.., last] => !naming.iter().any(|word| is(last, word)),
            [] => true,
        }
    }

    fn skip_userfunc<'a>(&mut self, input: Input<'a>, source: &Arc<Source>) -> Input<'a> {
        let body = &input[..userfunc_end(&input).unwrap_or(input.len())];
        if let Some((list, _)) =
            body.trim_start_matches([' ', '\t']).strip_prefix('(').and_then(|it| it.split_once(')'))
        {
            let start = input.location_offset() + body.find('(').unwrap_or_default();
            let site = Site::new(source, Span::new(start, start + list.len() + 2));
            self.tokens.push(Token {
                kind: Kind::Parameters,
                text: list.into(),
                site,
                starts_line: false,
            });
        }
        input.take_from(body.len())
    }

    fn include(&mut self, written: &str, site: &Site) {
        let base = Path::new(site.source.name()).parent().unwrap_or("".as_ref()).to_owned();
        let beside =
            if Path::new(written).has_root() { written.to_owned() } else { format!("./{written}") };
        let path = Folders { base, work: None }.for_reading(&beside);
        if self.files.sandbox.is_some_and(|sandbox| sandbox.admit(&path).is_none()) {
            return self.remarks.error(site, &Fault::DeniedPath(excerpt(written)));
        }
        match (self.files.read)(&path) {
            Ok(text) => {
                let source = Source::new(&path.to_string_lossy(), &text);
                self.includes.push((site.clone(), Arc::clone(&source)));
                self.file(&source, site);
            }
            Err(cause) => {
                self.remarks.error(site, &Fault::Include { path: shown_path(&path), cause })
            }
        }
    }
}
