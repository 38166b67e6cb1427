//! Statements with a block.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{eof, opt};
use nom::multi::separated_list0;
use nom::sequence::preceded;

use super::ast::{Block, Command, Condition, Name, Part, Routine, StatementKind};
use super::command::{directive_name, unknown_directive};
use super::comment::gap;
use super::condition::loop_variables;
use super::input::{Input, Parsed, expect, fail, keyword, marked_name, name, next_token};
use super::input::{space, span_of, symbol, variable};
use super::unit::{block, finish, head, part};
use super::{Mistake, habits};
use crate::source::Span;

/// Parses the statement with the head `written`, whose block `input` starts at.
/// Also gives the offset at which the statement ends.
pub fn compound_statement<'a>(
    written: Input<'a>,
    input: Input<'a>,
) -> (Input<'a>, StatementKind, usize) {
    let (rest, body) = block(input);
    if let Ok((condition, _)) = keyword("if")(written) {
        return if_statement((part(condition), body), rest);
    }
    let parse = if written.starts_with('#') { directive } else { control };
    let kind = finish(parse(written, body.clone()))
        .unwrap_or_else(|error| StatementKind::Invalid(error, Some(body)));
    (rest, kind, rest.location_offset())
}

fn if_statement(
    first: (Part<Condition>, Block),
    mut input: Input<'_>,
) -> (Input<'_>, StatementKind, usize) {
    let mut branches = vec![first];
    let mut otherwise = None;
    let mut end = input.location_offset();
    while otherwise.is_none() {
        input = gap(input);
        let Ok((after_else, _)) = keyword("else")(input) else { break };
        let (at_block, written) = head(after_else);
        if !at_block.starts_with('{') {
            // Left to be read as a statement of its own, which fails with the reason.
            break;
        }
        let (rest, body) = block(at_block);
        match keyword("if")(written) {
            Ok((condition, _)) => branches.push((part(condition), body)),
            Err(_) if written.is_empty() => otherwise = Some(body),
            Err(_) => {
                let error = Mistake::Expected("`if` or `{` after `else`").at(next_token(written));
                branches.push((Part::Invalid(error), body));
            }
        }
        (input, end) = (rest, rest.location_offset());
    }
    (input, StatementKind::If { branches, otherwise }, end)
}

fn control(written: Input<'_>, body: Block) -> Parsed<'_, StatementKind> {
    let (rest, word) = opt(name).parse(written)?;
    let kind = match word.as_ref().map(|word| word.text.as_str()) {
        Some("select") => StatementKind::Select { subject: part(rest), body },
        Some("when") => StatementKind::When { label: part(rest), body },
        Some("while") => StatementKind::While { condition: part(rest), body },
        Some("for") if loop_variables(rest).is_ok() => {
            StatementKind::ForEach { header: part(rest), body }
        }
        Some("for") => StatementKind::For { header: part(rest), body },
        Some("count") => StatementKind::Count { times: part(rest), body },
        Some("else") => {
            let mistake =
                Mistake::Misplaced { what: "`else`", place: "after the block of an `if`" };
            return fail(mistake, next_token(written));
        }
        _ => return stray_block(written),
    };
    Ok((rest, kind))
}

fn stray_block(written: Input<'_>) -> Parsed<'_, StatementKind> {
    if let Some(habit) = habits::at_start(written) {
        return Err(nom::Err::Failure(habit));
    }
    let first_line = written.lines().next().unwrap_or_default().trim_end();
    if first_line.len() < written.len() && first_line.starts_with(['$', '&', '_', ':', '?', '#']) {
        let last = first_line.char_indices().next_back().map_or(0, |(at, _)| at);
        let start = written.location_offset();
        return fail(Mistake::MissingSemicolon, Span::new(start + last, start + first_line.len()));
    }
    let advice = "a block follows `if`, `else`, `select`, `when`, `for`, `while`, `count` or a \
                  directive; in text, put a brace in quotes";
    fail(Mistake::NotAStatement { advice: Some(advice) }, span_of(written))
}

fn directive(written: Input<'_>, body: Block) -> Parsed<'_, StatementKind> {
    let (input, word) = directive_name(written)?;
    let (rest, kind) = match word.text.as_str() {
        "procedure" => {
            let (rest, name) = expect("the procedure's name", name)(input)?;
            let (rest, parameters) = parameters(rest, None)?;
            (rest, StatementKind::Procedure(Routine { name, parameters, body }))
        }
        "method" => method(input, false, body)?,
        "public" if keyword("property")(input).is_err() => {
            method(expect("`method` or `property`", keyword("method"))(input)?.0, true, body)?
        }
        "class" => {
            let (rest, class) = expect("the class's name", name)(input)?;
            let parent = preceded(symbol(":"), expect("the parent class's name", name));
            let (rest, parent) = opt(parent).parse(rest)?;
            (rest, StatementKind::Class { name: class, parent, body })
        }
        "modify" => {
            let (rest, _) = expect("`class`", keyword("class"))(input)?;
            let (rest, name) = expect("the class's name", name)(rest)?;
            (rest, StatementKind::ModifyClass { name, body })
        }
        "make" => {
            let (rest, variable) = expect("a variable", variable)(input)?;
            (rest, StatementKind::Make { variable, body })
        }
        "protect" => (input, StatementKind::Protect(body)),
        "trigger" => return Ok((input, StatementKind::Trigger { condition: part(input), body })),
        "set" => (input, set(input, body)),
        _ => return unknown_directive(&word).map_or_else(|| stray_block(written), Err),
    };
    expect("`{`", eof)(rest).map(|(rest, _)| (rest, kind))
}

fn method(input: Input<'_>, is_public: bool, body: Block) -> Parsed<'_, StatementKind> {
    let (rest, name) = expect("the method's name", method_name)(input)?;
    let (rest, parameters) = parameters(rest, Some("this"))?;
    Ok((rest, StatementKind::Method { is_public, routine: Routine { name, parameters, body } }))
}

pub fn method_name(input: Input<'_>) -> Parsed<'_, Name> {
    let destructor = marked_name("~").map(|it| Name { text: format!("~{}", it.text).into(), ..it });
    alt((name, destructor)).parse(input)
}

fn parameters<'a>(input: Input<'a>, implied: Option<&str>) -> Parsed<'a, Vec<Name>> {
    let (rest, _) = expect("`(` and the parameters", symbol("("))(input)?;
    let (rest, names) = separated_list0(symbol(","), preceded(space, variable)).parse(rest)?;
    let (rest, _) = expect("a parameter such as `$name`, or `)`", symbol(")"))(rest)?;
    let mut seen: rustc_hash::FxHashSet<&str> = implied.into_iter().collect();
    if let Some(repeated) = names.iter().find(|name| !seen.insert(&name.text)) {
        return fail(Mistake::DuplicateParameter(repeated.text.to_string()), repeated.span);
    }
    Ok((rest, names))
}

/// A top-level `#set` changes how the rest of the text is cut into statements.
fn set(input: Input<'_>, body: Block) -> StatementKind {
    let context = input.extra;
    let is_top_level = context.depth.get() == 0;
    for statement in body.statements.iter().filter(|_| is_top_level) {
        if let StatementKind::Command(Part::Parsed(Command::Flag { flag, is_on })) = statement.kind
        {
            context.quotes.set(context.quotes.get().with(flag, is_on));
        }
    }
    StatementKind::Set { body, is_top_level }
}
