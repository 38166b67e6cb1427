//! Definitions, and going on after one that does not parse.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::cursor::{Cursor, Failure, Parsed, end, keyword, name, need};
use super::expression::{ATTRIBUTE, expression, in_parentheses, made};
use super::lexer::Kind;
use super::statement::{attribute, initial_value, statements};
use crate::e1p::ast::{
    Definition, Expression, ExpressionKind, Flag, Member, Name, NewValue, Role, Routine, Type,
};
use crate::e1p::problem::QuestProblem;
use crate::runtime::parameters::lower_case;

#[derive(Clone, Copy, PartialEq)]
pub enum Within {
    Program,
    Section { in_room: bool },
    Room,
    Object,
}

pub fn definitions(mut input: Cursor<'_>, within: Within) -> (Cursor<'_>, Vec<Definition>) {
    let mut all = Vec::new();
    loop {
        while input.is(&[";"]) {
            input = input.skip(1);
        }
        if input.token().kind == Kind::End || (input.is(&["end"]) && within != Within::Program) {
            return (input, all);
        }
        match definition(input, within) {
            Ok((rest, mut next)) => {
                if let Definition::Object { extent, .. }
                | Definition::Room { extent, .. }
                | Definition::Routine(Routine { extent, .. }) = &mut next
                {
                    *extent = input.site_to(rest);
                }
                all.push(next);
                input = rest;
            }
            Err(nom::Err::Failure(Failure(Some((at, error))))) => {
                input.text.errors.borrow_mut().push(error);
                input =
                    next_definition(Cursor { at: at.max(input.at + 1), ..input }.skip(0), within);
            }
            Err(_) => input = input.skip(1),
        }
    }
}

/// The next line that starts a definition, or that closes what these are within.
fn next_definition(mut input: Cursor<'_>, within: Within) -> Cursor<'_> {
    loop {
        let next = input.skip(1);
        let closes = match within {
            Within::Program => false,
            Within::Section { .. } => next.is(&["section"]),
            Within::Room => next.is(&["room"]),
            Within::Object => next.token().starts_line,
        };
        if input.token().kind == Kind::End
            || input.starts_definition()
            || (input.token().starts_line && input.is(&["end"]) && closes)
        {
            return input;
        }
        input = next;
    }
}

fn definition(input: Cursor<'_>, within: Within) -> Parsed<'_, Definition> {
    let next = input.skip(1);
    let in_room = matches!(within, Within::Room | Within::Section { in_room: true });
    let word =
        if input.is_word() { input.token().text.to_ascii_lowercase() } else { Default::default() };
    match (word.as_str(), within) {
        ("def" | "define", _) => define(next, within),
        ("phrase" | "choice", _) => name(next)
            .and_then(|(rest, name)| routine(rest, name, Role::Phrase, &["phrase", "choice"])),
        ("userfunc", _) => userfunc(next),
        ("initial", Within::Program | Within::Room | Within::Object) => {
            routine(next, name(input)?.1, Role::Initial, &["initial"])
        }
        ("error", Within::Program) => routine(next, name(input)?.1, Role::Error, &["error"]),
        ("initial" | "error", _) => {
            input.expected("`end`: `Initial` and `Error` cannot stand in here")
        }
        (_, Within::Object) if input.is(ATTRIBUTE) || input.is(&["string", "ref"]) => {
            attribute.map(|(name, value)| Definition::Attribute(name, value)).parse(input)
        }
        (_, Within::Object) => input.expected("an attribute, a phrase, `initial` or `end`"),
        ("conv" | "conversation", _) => {
            let (rest, name) = name(next)?;
            let (rest, check) = match check(rest) {
                Err(_) if input.text.is_lenient => {
                    made(rest, next.next_line(), ExpressionKind::Truth(true))?
                }
                parsed => parsed?,
            };
            routine(rest, name, Role::Conversation(check), &["conversation", "conv"])
        }
        ("section", _) => {
            let (rest, check) = check(if next.is(&["check"]) && next.skip(1).is(&["("]) {
                next
            } else {
                name(next)?.0
            })?;
            let (rest, inside) =
                terminated(|it| block(it, Within::Section { in_room }), end(&["section"]))
                    .parse(rest)?;
            Ok((rest, Definition::Section { check, inside }))
        }
        ("room", _) if !in_room => {
            let (rest, (name, inside)) =
                (name, terminated(|it| block(it, Within::Room), end(&["room"]))).parse(next)?;
            Ok((rest, Definition::Room { extent: name.site.clone(), name, inside }))
        }
        ("room", _) => input.expected("`end room`: a room cannot stand in another"),
        _ => input.expected("a definition, such as `define`, `conversation`, `phrase` or `room`"),
    }
}

fn block(input: Cursor<'_>, within: Within) -> Parsed<'_, Vec<Definition>> {
    input.nested(|input| Ok(definitions(input, within)))
}

fn check(input: Cursor<'_>) -> Parsed<'_, Expression> {
    preceded(need("check"), in_parentheses).parse(input)
}

fn routine<'a>(
    input: Cursor<'a>,
    name: Name,
    role: Role,
    closed: &'static [&'static str],
) -> Parsed<'a, Definition> {
    input.text.internals.take();
    let (mut rest, mut body) = statements(input)?;
    // What a broken line has opened is closed by words that now stand alone.
    while input.text.is_lenient && is_stray(rest) {
        let (after, more) = statements(rest.next_line())?;
        body.extend(more);
        rest = after;
    }
    let (rest, ()) = end(closed)(rest)?;
    let (extent, internals) = (name.site.clone(), input.text.internals.take());
    Ok((rest, Definition::Routine(Routine { name, extent, role, internals, body })))
}

fn is_stray(input: Cursor<'_>) -> bool {
    input.is(&["else", "when", ")"])
        || (input.is(&["end"]) && input.skip(1).is(&["if", "for", "switch"]))
}

fn userfunc(input: Cursor<'_>) -> Parsed<'_, Definition> {
    let (mut rest, name) = name(input)?;
    let mut parameters = None;
    if rest.token().kind == Kind::Parameters {
        let declared =
            rest.token().text.split(',').filter(|_| !rest.token().text.trim().is_empty());
        let types =
            declared.map(|it| match it.split_whitespace().next()?.to_ascii_lowercase().as_str() {
                "int" => Some(Type::Integer),
                "string" => Some(Type::String),
                _ => None,
            });
        let Some(types) = types.collect() else {
            return rest.expected("parameters such as `(int a, string b)`");
        };
        (rest, parameters) = (rest.skip(1), Some(types));
    }
    let routine = Routine {
        extent: name.site.clone(),
        name,
        role: Role::UserFunc(parameters),
        internals: Vec::new(),
        body: Vec::new(),
    };
    end(&["userfunc"])(rest).map(|(rest, ())| (rest, Definition::Routine(routine)))
}

fn define<'a>(input: Cursor<'a>, within: Within) -> Parsed<'a, Definition> {
    let (rest, is_external) = input.option(&["external", "extern"]);
    let (rest, is_string) = rest.option(&["string"]);
    let (kind, next) = (if is_string { Type::String } else { Type::Integer }, rest.skip(1));
    if rest.is(&["flag"]) {
        return flag(next, kind, is_external, within);
    }
    if rest.is(&["const"]) && !is_external {
        return (name, initial_value)
            .map(|(name, value)| Definition::Constant { name, kind, value })
            .parse(next);
    }
    if is_external || is_string {
        return rest.expected(if is_external { "`flag`" } else { "`flag` or `const`" });
    }
    if rest.is(&["list"]) {
        return name.map(Definition::List).parse(next);
    }
    if !rest.is(&["object"]) {
        return rest.expected("`const`, `flag`, `object` or `list`");
    }
    let members = delimited(
        keyword(&["begin"]),
        |it| block(it, Within::Object),
        (
            |it: Cursor<'a>| {
                if it.text.is_lenient && !it.is(&["end"]) { Ok((it, ())) } else { need("end")(it) }
            },
            opt(keyword(&["object"])),
        ),
    );
    (name, opt(members))
        .map(|(name, members)| Definition::Object {
            extent: name.site.clone(),
            name,
            members: members.unwrap_or_default(),
        })
        .parse(next)
}

fn flag(
    input: Cursor<'_>,
    kind: Type,
    is_external: bool,
    within: Within,
) -> Parsed<'_, Definition> {
    let limits =
        delimited(need("["), separated_pair(expression, need(".."), expression), need("]"));
    let (rest, (name, bounds)) = (name, opt(preceded(keyword(&["array"]), limits))).parse(input)?;
    let is_simple = bounds.is_none() && !is_external;
    if !is_simple && rest.is(&["="]) {
        let problem =
            if is_external { QuestProblem::ExternalValue } else { QuestProblem::ArrayValue };
        return rest.fail(&problem);
    }
    let (rest, value) = match initial_value(rest) {
        Err(_) if input.text.is_lenient => (input.next_line(), None),
        parsed => parsed?,
    };
    // In an object's block, a flag is another way to write an attribute.
    if is_simple && within == Within::Object {
        let member = Member { key: lower_case(&name.text), name };
        return Ok((rest, Definition::Attribute(member, NewValue::Typed(kind, value))));
    }
    Ok((rest, Definition::Flag(Flag { name, kind, is_external, bounds, value })))
}
