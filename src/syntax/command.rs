//! Statements without a block.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::{consumed, opt, recognize, value};
use nom::sequence::{preceded, terminated};

use super::ast::{Call, Command, Definition, Flag, Name, Operator, Part, PieceKind, Row};
use super::ast::{StatementKind, Target, Type, Watched};
use super::compound::method_name;
use super::input::{Input, Parsed, between, expect, fail, keyword, marked_name, name, next_token};
use super::input::{skip_space, span_of, symbol};
use super::path::property_name;
use super::row::{Place, arguments, bare_word, operand, row};
use super::unit::{Clause, part, template};
use super::{Mistake, SyntaxError, habits};
use crate::report::suggest::closest;
use crate::source::Span;

const WITH_BLOCK: [&str; 8] =
    ["#procedure", "#method", "#class", "#modify", "#make", "#protect", "#trigger", "#set"];
const WITHOUT_BLOCK: [&str; 11] = [
    "#begin",
    "#end",
    "#include",
    "#exit",
    "#break",
    "#continue",
    "#run",
    "#return",
    "#property",
    "#public",
    "#drop",
];
const FLAGS: [(&str, Flag); 6] = [
    ("#cnum", Flag::NumberConstants),
    ("#csym", Flag::TextConstants),
    ("#cstr", Flag::TextConstants),
    ("#oldsym", Flag::OldQuotes),
    ("#keepobjects", Flag::KeepObjects),
    ("#keepclasses", Flag::KeepClasses),
];

pub fn directives<'a>() -> impl Iterator<Item = &'a str> {
    WITH_BLOCK.into_iter().chain(WITHOUT_BLOCK).chain(FLAGS.map(|(name, _)| name))
}

/// Whether a directive stands in a `#set`, where a `!` turns it off.
pub fn is_flag(directive: &str) -> bool {
    FLAGS.iter().any(|&(name, _)| name == directive)
}

pub fn simple_statement(written: Input<'_>) -> StatementKind {
    let Ok((rest, name)) = marked_name("?")(written) else {
        return StatementKind::Command(part(written));
    };
    match symbol("=")(rest) {
        Ok((text, _)) => StatementKind::Decoration { name, text: template(skip_space(text)) },
        Err(_) => StatementKind::Command(Part::Invalid(Mistake::LeadingDecoration.at(name.span))),
    }
}

impl Clause for Command {
    fn parse(input: Input<'_>) -> Parsed<'_, Self> {
        let (rest, command) = command(input)?;
        let extra = skip_space(rest);
        match extra.chars().next() {
            None => Ok((extra, command)),
            Some(')') => fail(Mistake::Unopened(')'), span_of(nom::Input::take(&extra, 1))),
            Some(_) => fail(Mistake::MissingSemicolon, last_character(input, rest)),
        }
    }
}

fn last_character(start: Input<'_>, rest: Input<'_>) -> Span {
    let taken = start[..start.len() - rest.len()].trim_end();
    let end = start.location_offset() + taken.len();
    Span::new(end - taken.chars().next_back().map_or(0, char::len_utf8), end)
}

fn command(input: Input<'_>) -> Parsed<'_, Command> {
    if let Some(habit) = habits::at_start(input) {
        return Err(nom::Err::Failure(habit));
    }
    if input.starts_with('#') {
        return directive(input);
    }
    if input.starts_with(':') {
        return procedure_call(input);
    }
    if input.starts_with(['$', '&', '_'])
        && let (rest, Some(piece)) = opt(operand).parse(input)?
    {
        return match piece.kind {
            PieceKind::Variable(name) => assignment(rest, Target::Variable(name)),
            PieceKind::Property(path) => assignment(rest, Target::Property(*path)),
            _ => Ok((rest, Command::Evaluate(piece))),
        };
    }
    fail(Mistake::NotAStatement { advice: advice(input) }, span_of(input))
}

/// Guesses what a statement that begins wrongly was meant to be.
fn advice(input: Input<'_>) -> Option<&'static str> {
    if input.starts_with('&') {
        return Some(
            "an object is made with `&name.Create(Class, \"\")`, and used through a member: \
             `&name.Property = …` or `&name.Method()`",
        );
    }
    let (rest, word) = name(input).ok()?;
    match (word.text.as_str(), skip_space(rest).chars().next()) {
        ("if" | "else" | "for" | "while" | "count" | "select" | "when", _) => {
            Some("it needs a block in `{ }`, with no `;` or comment before the `{`")
        }
        (word, _) if word.starts_with('_') => Some("a call needs its parentheses: `_name(…)`"),
        (_, Some('(')) => Some("a function is called as `_name(…)`, a procedure as `:name(…)`"),
        (_, Some('=')) => Some("a variable's name begins with `$`"),
        (_, Some('.')) => Some("an object's name begins with `&`"),
        _ => None,
    }
}

fn assignment(input: Input<'_>, target: Target) -> Parsed<'_, Command> {
    let step = alt((value(Operator::Add, symbol("++")), value(Operator::Subtract, symbol("--"))));
    if let (rest, Some(operator)) = opt(step).parse(input)? {
        return Ok((rest, Command::Step { target, operator }));
    }
    let foreign = consumed(terminated(one_of("+-*/%"), tag("=")));
    if let (_, Some((written, operator))) = opt(foreign).parse(skip_space(input))? {
        return fail(Mistake::CompoundAssignment(operator), span_of(written));
    }
    if let Some(habit) = habits::after_target(input) {
        return Err(nom::Err::Failure(habit));
    }
    let (rest, _) = expect("`=`, `++` or `--`", symbol("="))(input)?;
    let (rest, (declared, value)) = right_side(rest, Place::Statement)?;
    Ok((rest, Command::Assign { target, declared, value }))
}

fn right_side(input: Input<'_>, place: Place) -> Parsed<'_, (Option<Type>, Row)> {
    let (rest, declared) = match bare_word(skip_space(input), place) {
        Ok((rest, word)) if *word == "num" => (rest, Some(Type::Num)),
        Ok((rest, word)) if *word == "sym" => (rest, Some(Type::Sym)),
        _ => (input, None),
    };
    row(rest, place).map(|(rest, value)| (rest, (declared, value)))
}

fn procedure_call(input: Input<'_>) -> Parsed<'_, Command> {
    let (rest, name) = preceded(tag(":"), expect("a procedure's name", name)).parse(input)?;
    let (rest, arguments) = expect("`(`", |it| arguments(it, Place::Argument))(rest)?;
    Ok((rest, Command::CallProcedure(Call { span: between(input, rest), name, arguments })))
}

/// The name after `#`, with the `!` of a flag if there is one. The span includes the `#`.
pub fn directive_name(input: Input<'_>) -> Parsed<'_, Name> {
    let word = expect("a directive's name", recognize((opt(tag("!")), name)));
    let (rest, word) = preceded(tag("#"), word).parse(input)?;
    Ok((rest, Name { text: (*word.fragment()).into(), span: between(input, rest) }))
}

/// The failure for a name that no directive has.
pub fn unknown_directive(word: &Name) -> Option<nom::Err<SyntaxError>> {
    let name = format!("#{}", word.text);
    if directives().any(|known| known == name) {
        return None;
    }
    let error = habits::in_directive(&name, word.span).unwrap_or_else(|| {
        let similar = closest(&name, directives());
        Mistake::UnknownDirective { name, similar }.at(word.span)
    });
    Some(nom::Err::Failure(error))
}

fn directive(start: Input<'_>) -> Parsed<'_, Command> {
    let (input, word) = directive_name(start)?;
    let filled_row = |what| match row(input, Place::Statement)? {
        (rest, row) if row.pieces.is_empty() => fail(Mistake::Expected(what), span_of(rest)),
        filled => Ok(filled),
    };
    let misplaced = |what, place| fail(Mistake::Misplaced { what, place }, word.span);
    match word.text.as_str() {
        "include" => match symbol("<collections>")(input) {
            Ok((rest, _)) => Ok((rest, Command::IncludeCollections)),
            Err(_) => filled_row("a file's name").map(|(rest, it)| (rest, Command::Include(it))),
        },
        "break" => Ok((input, Command::Break)),
        "continue" => Ok((input, Command::Continue)),
        "run" => filled_row("a variable").map(|(rest, it)| (rest, Command::Run(it))),
        "return" => {
            let (rest, result) = row(input, Place::Statement)?;
            Ok((rest, Command::Return((!result.pieces.is_empty()).then_some(result))))
        }
        "exit" => Ok((input, Command::Exit)),
        "property" => property(input, false),
        "public" if keyword("method")(input).is_err() => {
            property(expect("`property` or `method`", keyword("property"))(input)?.0, true)
        }
        "drop" => drop(input),
        "begin" => misplaced("`#begin`", "at the start of a script"),
        "end" => misplaced("`#end`", "outside all blocks; `#exit` ends the script from anywhere"),
        other => {
            let flag_name = other.strip_prefix('!').unwrap_or(other);
            if let Some(&(_, flag)) = FLAGS.iter().find(|(name, _)| &name[1..] == flag_name) {
                return Ok((input, Command::Flag { flag, is_on: flag_name == other }));
            }
            let lacks_block = || fail(Mistake::Expected("a block in `{ }`"), span_of(start));
            unknown_directive(&word).map_or_else(lacks_block, Err)
        }
    }
}

fn property(input: Input<'_>, is_public: bool) -> Parsed<'_, Command> {
    let (rest, name) = expect("the property's name", property_name)(input)?;
    let (rest, _) = expect("`=` and the property's default value", symbol("="))(rest)?;
    let (rest, (declared, value)) = right_side(rest, Place::Default)?;
    Ok((rest, Command::Property { is_public, name, declared, value }))
}

fn drop(input: Input<'_>) -> Parsed<'_, Command> {
    let (rest, first) = expect("what to drop", name)(input)?;
    if skip_space(rest).is_empty() {
        return Ok((rest, Command::Drop { kind: Definition::Procedure, name: first }));
    }
    let (kind, dropped): (_, fn(Input<'_>) -> Parsed<'_, Name>) = match first.text.as_str() {
        "procedure" => (Definition::Procedure, name),
        "class" => (Definition::Class, name),
        "property" => (Definition::Property, property_name),
        "method" => (Definition::Method, method_name),
        "trigger" => {
            return Watched::parse(rest).map(|(rest, it)| (rest, Command::DropTrigger(it)));
        }
        _ => {
            let kinds = "`procedure`, `class`, `property`, `method` or `trigger`";
            return fail(Mistake::Expected(kinds), next_token(input));
        }
    };
    expect("a name", dropped)(rest).map(|(rest, name)| (rest, Command::Drop { kind, name }))
}
