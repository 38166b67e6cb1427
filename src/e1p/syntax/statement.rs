//! Statements. Nothing marks where one ends, so each is told by its first few tokens.

use std::rc::Rc;

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::cursor::{Cursor, Parsed, commas, end, keyword, link, list_of, member, name, need};
use super::expression::{
    ATTRIBUTE, arguments, call_statement, changes_object, element, event, expression,
};
use super::expression::{in_parentheses, made, postfix, range, suffixes, variable};
use super::lexer::Kind;
use crate::e1p::ast::{
    Expression, ExpressionKind, ListChange, Member, NewValue, ObjectChange, Operator, Page,
};
use crate::e1p::ast::{Reaction, Statement, StatementKind as Does, Type};

pub fn statements(input: Cursor<'_>) -> Parsed<'_, Vec<Statement>> {
    input.nested(|mut input| {
        let mut statements = Vec::new();
        loop {
            while input.is(&[";"]) {
                input = input.skip(1);
            }
            if ends_statements(input) {
                return Ok((input, statements));
            }
            match statement(input) {
                Ok((rest, next)) => {
                    statements.push(next);
                    input = rest;
                }
                Err(_) if input.text.is_lenient => input = input.next_line(),
                Err(failure) => return Err(failure),
            }
        }
    })
}

fn ends_statements(input: Cursor<'_>) -> bool {
    let is_bracketed_when = input.is(&["when"]) && input.skip(1).is(&["["]);
    input.token().kind == Kind::End
        || is_bracketed_when
        || (input.text.is_lenient && input.starts_definition())
        || input.option(&["end", "else", "when", ")"]).1
}

fn statement(input: Cursor<'_>) -> Parsed<'_, Statement> {
    let is_name = input.is_target() || (input.is_list() && starts_list_change(input.skip(1)));
    let (rest, kind) = match if is_name { change(input) } else { command(input) } {
        // The `(…)` of `n = Name(…)` is taken for the start of a statement.
        Err(_) if input.is(&["("]) && !input.token().starts_line => {
            input.expected("a statement")?
        }
        parsed => parsed?,
    };
    Ok((rest, Statement { site: input.site_to(rest), kind }))
}

fn command(input: Cursor<'_>) -> Parsed<'_, Does> {
    let next = input.skip(1);
    if !input.is_word() && !input.is(&["("]) {
        return input.expected("a statement");
    }
    match input.token().text.to_ascii_lowercase().as_str() {
        "internal" => internal(next),
        "if" => if_statement(next),
        "switch" => switch(next),
        "for" => for_loop(next),
        "exit" => Ok((next, Does::Return(None))),
        "return" if ends_statements(next) || next.is(&[";"]) => Ok((next, Does::Return(None))),
        "return" => expression.map(|it| Does::Return(Some(it))).parse(next),
        "repeat" => Ok((next, Does::Repeat)),
        "changeinternals" => (need("of"), link, arguments)
            .map(|(_, phrase, values)| Does::ChangeInternals(phrase, values))
            .parse(next),
        "print" | "printphrase" => {
            in_parentheses.map(|text| Does::Write(Page::Phrase, text)).parse(next)
        }
        "choiceinfo" | "chinfo" => {
            in_parentheses.map(|text| Does::Write(Page::ChoiceInfo, text)).parse(next)
        }
        "userchoice" | "userch" => {
            delimited(need("("), separated_pair(expression, need(","), expression), need(")"))
                .map(|(text, number)| Does::UserChoice { text, number })
                .parse(next)
        }
        "clear" if next.is(&["phrase"]) => Ok((next.skip(1), Does::Clear(Page::Phrase))),
        "clear" if next.is(&["choiceinfo", "chinfo"]) => {
            Ok((next.skip(1), Does::Clear(Page::ChoiceInfo)))
        }
        "clear" => next.expected("`phrase` or `choiceinfo`"),
        "wait" => {
            let (rest, keeps) = next.option(&["keep"]);
            Ok((rest, Does::Wait { keeps }))
        }
        "next" if next.is(&["conversation", "conv"]) => Ok((next.skip(1), Does::NextConversation)),
        "stop" => {
            let (rest, at_once) = need("chat")(next)?.0.option(&["immediately", "immed", "imm"]);
            Ok((rest, Does::StopChat { at_once }))
        }
        "enable" | "disable" => link.map(|it| Does::Enable(it, input.is(&["enable"]))).parse(next),
        "enter" => link.map(Does::Enter).parse(next),
        "room" if next.is(&["check"]) => (list_of(expression), need("call"), member, arguments)
            .map(|(conditions, _, method, arguments)| Does::RoomCheck {
                conditions,
                method,
                arguments,
            })
            .parse(next.skip(1)),
        "on" if next.is(&["event"]) => on_event(input),
        "throw" => match next.qualifier(&["event"]).0 {
            rest if rest.is(&["timer"]) => Ok((rest.skip(1), Does::Throw(None))),
            rest => name.map(|it| Does::Throw(Some(it))).parse(rest),
        },
        "call" | "askchoice" | "askch" | "solve" => postfix.map(Does::Evaluate).parse(input),
        _ => change(input),
    }
}

fn internal(input: Cursor<'_>) -> Parsed<'_, Does> {
    let (rest, is_string) = input.qualifier(&["string"]);
    let (rest, (name, value)) = (name, initial_value).parse(rest)?;
    let mut internals = input.text.internals.borrow_mut();
    internals.push((name, if is_string { Type::String } else { Type::Integer }));
    Ok((rest, Does::Internal(internals.len() - 1, value.map(Rc::new))))
}

pub fn initial_value(input: Cursor<'_>) -> Parsed<'_, Option<Expression>> {
    opt(preceded(keyword(&["="]), expression)).parse(input)
}

fn otherwise(input: Cursor<'_>) -> Parsed<'_, Vec<Statement>> {
    opt(preceded((keyword(&["else"]), opt(keyword(&[":"]))), statements))
        .map(Option::unwrap_or_default)
        .parse(input)
}

fn if_statement(input: Cursor<'_>) -> Parsed<'_, Does> {
    let parts = (in_parentheses, statements, otherwise, end(&["if"]));
    parts
        .map(|(condition, then, otherwise, ())| Does::If { condition, then, otherwise })
        .parse(input)
}

fn switch(input: Cursor<'_>) -> Parsed<'_, Does> {
    let (mut input, subject) = in_parentheses(input)?;
    let mut branches = Vec::new();
    while input.is(&["when"]) {
        let ranges = delimited(opt(keyword(&["["])), commas(range), opt(keyword(&["]"])));
        let (rest, branch) = separated_pair(ranges, need(":"), statements).parse(input.skip(1))?;
        branches.push(branch);
        input = rest;
    }
    let (rest, otherwise) = terminated(otherwise, end(&["switch"])).parse(input)?;
    Ok((rest, Does::Switch { subject, branches, otherwise }))
}

fn for_loop(input: Cursor<'_>) -> Parsed<'_, Does> {
    let (input, ()) = need("(")(input)?;
    let (rest, kind) = change(input)?;
    let start = Box::new(Statement { site: input.site_to(rest), kind });
    let (rest, (condition, step)) =
        delimited(need(","), separated_pair(expression, need(","), statements), need(")"))
            .parse(rest)?;
    let (rest, body) = terminated(statements, end(&["for"])).parse(rest)?;
    Ok((rest, Does::For { start, condition, step, body }))
}

fn on_event(start: Cursor<'_>) -> Parsed<'_, Does> {
    let (rest, (event, call)) = (event, call_statement).parse(start.skip(2))?;
    let (rest, is_lazy) = rest.option(&["lazy"]);
    let (rest, is_once) = rest.option(&["once"]);
    let (rest, is_lazy) = if is_lazy { (rest, true) } else { rest.option(&["lazy"]) };
    let reaction = Reaction { event, call, site: start.site_to(rest), is_lazy, is_once };
    Ok((rest, Does::OnEvent(Box::new(reaction))))
}

/// A statement that starts with what it changes or calls.
fn change(input: Cursor<'_>) -> Parsed<'_, Does> {
    let base = if input.is(&["("]) { in_parentheses } else { variable };
    let (rest, target) =
        input.measured(|it| base(it).and_then(|(rest, base)| suffixes(it, rest, base, true)))?;
    let operators = [
        ("+", Operator::Add),
        ("-", Operator::Subtract),
        ("*", Operator::Multiply),
        ("/", Operator::Divide),
        ("%", Operator::Remainder),
    ];
    let operator = operators
        .into_iter()
        .find(|(sign, _)| rest.token().text.starts_with(sign))
        .map(|(_, it)| it);
    if rest.is(&["=", "+=", "-=", "*=", "/=", "%="]) {
        expression(rest.skip(1))
            .map(|(rest, value)| (rest, Does::Assign { target, operator, value }))
    } else if rest.is_step() {
        made(rest, rest.skip(2), ExpressionKind::Integer(1))
            .map(|(rest, value)| (rest, Does::Assign { target, operator, value }))
    } else if changes_object(rest) && rest.skip(1).is(&["copy"]) {
        postfix(rest.skip(2))
            .map(|(rest, value)| (rest, Does::Assign { target, operator: None, value }))
    } else if changes_object(rest) {
        object_change(rest.skip(1)).map(|(rest, change)| (rest, Does::Object(target, change)))
    } else if matches!(*target.kind, ExpressionKind::Call(_) | ExpressionKind::Next { .. }) {
        Ok((rest, Does::Evaluate(target)))
    } else if starts_list_change(rest) {
        list_change(rest).map(|(rest, change)| (rest, Does::List(target, change)))
    } else if rest.at == input.at + 1 {
        input.expected("a statement, or the `end` of what is open")
    } else {
        rest.expected("an assignment")
    }
}

fn object_change(input: Cursor<'_>) -> Parsed<'_, ObjectChange> {
    match (input.is(&["add"]), input.skip(1).qualifier(&["method"])) {
        (true, (rest, true)) => separated_pair(member, need("="), link)
            .map(|(name, phrase)| ObjectChange::AddMethod(name, phrase))
            .parse(rest),
        (true, (rest, false)) => {
            attribute.map(|(name, value)| ObjectChange::AddAttribute(name, value)).parse(rest)
        }
        (false, (rest, true)) => member.map(ObjectChange::DeleteMethod).parse(rest),
        (false, (rest, false)) => {
            member.map(ObjectChange::DeleteAttribute).parse(rest.qualifier(ATTRIBUTE).0)
        }
    }
}

pub fn attribute(input: Cursor<'_>) -> Parsed<'_, (Member, NewValue)> {
    let (rest, has_type) = input.qualifier(&["string", "ref"]);
    let (rest, name) = member(rest.qualifier(ATTRIBUTE).0)?;
    let (rest, value) = if has_type && input.is(&["ref"]) {
        preceded((need("="), need("ref")), postfix).map(NewValue::Reference).parse(rest)
    } else {
        initial_value
            .map(|value| {
                NewValue::Typed(if has_type { Type::String } else { Type::Integer }, value)
            })
            .parse(rest)
    }?;
    Ok((rest, (name, value)))
}

fn starts_list_change(input: Cursor<'_>) -> bool {
    input.is(&["add", "at", "delete", "del", "rewind", "replace", "set", "get"])
}

fn list_change(input: Cursor<'_>) -> Parsed<'_, ListChange> {
    let (next, after) = (input.skip(1), input.skip(2));
    match input.token().text.to_ascii_lowercase().as_str() {
        "add" if next.is(&["head"]) => element.map(ListChange::AddHead).parse(after),
        "add" if next.is(&["next"]) => element.map(ListChange::AddLast).parse(after),
        "add" => next.expected("`head` or `next`"),
        "at" => separated_pair(expression, need("add"), element)
            .map(|(at, new)| ListChange::AddAfter(at, new))
            .parse(next),
        "rewind" => Ok((next, ListChange::Rewind)),
        "set" => separated_pair(element, need("at"), expression)
            .map(|(new, at)| ListChange::Set(new, at))
            .parse(next),
        "replace" => {
            let all = next.is(&["all"]) && !after.is(&["by"]);
            let elements = separated_pair(element, need("by"), element);
            elements.map(|(old, new)| ListChange::Replace { all, old, new }).parse(if all {
                after
            } else {
                next
            })
        }
        "get" => next.expected("`next`, `index`, `length` or `(`"),
        _ if next.is(&["head"]) => Ok((after, ListChange::DeleteHead)),
        _ if next.is(&["last", "tail"]) => Ok((after, ListChange::DeleteLast)),
        _ if next.is(&["at"]) => expression.map(ListChange::DeleteAt).parse(after),
        _ if next.is(&["all", "one"]) => element
            .map(|element| ListChange::Delete { all: next.is(&["all"]), element })
            .parse(after),
        _ => next.expected("`head`, `last`, `at`, `all` or `one`"),
    }
}
