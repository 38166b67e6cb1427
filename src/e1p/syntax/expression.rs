//! Expressions, from `or` down to the operands.

use std::cell::Cell;

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use super::cursor::{Cursor, Parsed, commas, keyword, link, list_of, member, name, need};
use super::lexer::Kind;
use crate::e1p::ast::{
    Argument, Call, Callee, Comparison, Element, Event, Expression, ExpressionKind as Is,
};
use crate::e1p::ast::{Operator, Range, Solve, Type};
use crate::e1p::problem::QuestProblem;
use crate::syntax::{MAX_NESTING, Mistake};
use crate::value::Text;

pub const ATTRIBUTE: &[&str] = &["attribute", "attr"];

pub fn made<'a>(start: Cursor<'a>, rest: Cursor<'a>, kind: Is) -> Parsed<'a, Expression> {
    Ok((rest, Expression { site: start.site_to(rest), kind: Box::new(kind) }))
}

pub fn expression(input: Cursor<'_>) -> Parsed<'_, Expression> {
    input.nested(|input| logic(input, false))
}

pub fn in_parentheses(input: Cursor<'_>) -> Parsed<'_, Expression> {
    delimited(need("("), expression, need(")")).parse(input)
}

fn logic(start: Cursor<'_>, is_and: bool) -> Parsed<'_, Expression> {
    let operand = |input| if is_and { negation(input) } else { logic(input, true) };
    let spellings = if is_and { ["and", "&&"] } else { ["or", "||"] };
    let (mut input, first) = operand(start)?;
    if !input.option(&spellings).1 {
        return Ok((input, first));
    }
    let mut operands = vec![first];
    while let (rest, true) = input.option(&spellings) {
        let (rest, next) = operand(rest)?;
        operands.push(next);
        input = rest;
    }
    made(start, input, Is::Logic(is_and, operands))
}

fn starts_operand(input: Cursor<'_>) -> bool {
    let is_operator = input.is(&["and", "or", "in", "of", "end"]);
    (matches!(input.token().kind, Kind::Word | Kind::Number | Kind::String) && !is_operator)
        || input.is(&["(", "!", "-"])
}

fn negation(input: Cursor<'_>) -> Parsed<'_, Expression> {
    if input.is(&["not", "!"]) && starts_operand(input.skip(1)) {
        let (rest, inner) = input.skip(1).nested(negation)?;
        return made(input, rest, Is::Not(inner));
    }
    test(input)
}

fn test(input: Cursor<'_>) -> Parsed<'_, Expression> {
    let next = input.skip(1);
    if input.is(&["has"]) && next.is_word() && starts_operand(next) {
        let (rest, object) = postfix(next)?;
        let (rest, attribute) = member(rest.qualifier(ATTRIBUTE).0)?;
        return made(input, rest, Is::Has(object, attribute));
    }
    if input.is(&["at"]) && next.is(&["end"]) {
        let (rest, list) = postfix(next.skip(1))?;
        return made(input, rest, Is::AtEnd(list));
    }
    if input.is(&["is"]) && starts_operand(next) && !next.is(&["-"]) {
        let (rest, value) = sum(next)?;
        let types = [
            ("flag", Type::Integer),
            ("int", Type::Integer),
            ("string", Type::String),
            ("object", Type::Object),
            ("list", Type::List),
        ];
        let Some(&(_, kind)) = types.iter().find(|(word, _)| rest.is(&[word])) else {
            return rest.expected("`flag`, `int`, `string`, `object` or `list`");
        };
        return made(input, rest.skip(1), Is::Is(value, kind));
    }
    comparison(input)
}

fn comparison(input: Cursor<'_>) -> Parsed<'_, Expression> {
    let (rest, value) = sum(input)?;
    let (set, is_negated) = rest.option(&["not", "!"]);
    if set.is(&["in"]) && set.skip(1).is(&["["]) {
        let (rest, ranges) = delimited(need("["), commas(range), need("]")).parse(set.skip(1))?;
        return made(input, rest, Is::In { value, ranges, is_negated });
    }
    let comparison = match rest.token().text.as_str() {
        _ if rest.token().kind != Kind::Symbol => return Ok((rest, value)),
        "==" => Comparison::Equal,
        "<>" | "!=" => Comparison::NotEqual,
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        _ => return Ok((rest, value)),
    };
    let (rest, right) = sum(rest.skip(1))?;
    made(input, rest, Is::Compare(value, comparison, right))
}

pub fn range(input: Cursor<'_>) -> Parsed<'_, Range> {
    (expression, opt(preceded(keyword(&[".."]), expression)))
        .map(|(low, high)| Range { low, high })
        .parse(input)
}

fn sum(input: Cursor<'_>) -> Parsed<'_, Expression> {
    chain(input, &[("+", Operator::Add), ("-", Operator::Subtract)], product)
}

fn product(input: Cursor<'_>) -> Parsed<'_, Expression> {
    let operators =
        [("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)];
    chain(input, &operators, signed)
}

fn chain<'a>(
    start: Cursor<'a>,
    operators: &[(&str, Operator)],
    operand: fn(Cursor<'a>) -> Parsed<'a, Expression>,
) -> Parsed<'a, Expression> {
    let (mut input, first) = operand(start)?;
    let mut links = Vec::new();
    while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| input.is(&[symbol])) {
        let (rest, next) = operand(input.skip(1))?;
        links.push((operator, next));
        input = rest;
    }
    if links.is_empty() { Ok((input, first)) } else { made(start, input, Is::Chain(first, links)) }
}

fn signed(input: Cursor<'_>) -> Parsed<'_, Expression> {
    if !input.is(&["-"]) {
        return postfix(input);
    }
    // Read with its sign, because the lowest integer has no positive twin.
    if input.skip(1).token().kind == Kind::Number {
        return integer(input, input.skip(1), "-");
    }
    let (rest, inner) = input.skip(1).nested(signed)?;
    made(input, rest, Is::Negate(inner))
}

fn integer<'a>(start: Cursor<'a>, digits: Cursor<'a>, sign: &str) -> Parsed<'a, Expression> {
    match format!("{sign}{}", digits.token().text).parse() {
        Ok(number) => made(start, digits.skip(1), Is::Integer(number)),
        Err(_) => digits.fail(&QuestProblem::Overflow),
    }
}

pub fn postfix(input: Cursor<'_>) -> Parsed<'_, Expression> {
    input.measured(|input| {
        operand(input).and_then(|(rest, base)| suffixes(input, rest, base, false))
    })
}

/// Whether a dot here starts one of the operators that change an object.
pub fn changes_object(dot: Cursor<'_>) -> bool {
    dot.is(&["."]) && dot.skip(1).is(&["add", "delete", "del", "copy"]) && dot.skip(2).is_word()
}

/// Attributes, method calls and a list's readings after `base`, which starts at `start`.
pub fn suffixes<'a>(
    start: Cursor<'a>,
    input: Cursor<'a>,
    base: Expression,
    is_statement: bool,
) -> Parsed<'a, Expression> {
    let next = input.skip(1);
    let (rest, kind) = if input.is(&["."]) && !(is_statement && changes_object(input)) {
        match member(next)? {
            (rest, method) if rest.is(&["("]) => {
                call(Callee::Method(base, method), rest).map(|(rest, it)| (rest, Is::Call(it)))?
            }
            (rest, attribute) => (rest, Is::Attribute(base, attribute)),
        }
    } else if input.is(&["get", "check"]) && next.is(&["next"]) {
        (next.skip(1), Is::Next { list: base, moves: input.is(&["get"]) })
    } else if input.is(&["get"]) && next.is(&["length"]) {
        (next.skip(1), Is::Length(base))
    } else if input.is(&["get"]) && next.is(&["index"]) {
        let (rest, wanted) = delimited(need("("), element, need(")")).parse(next.skip(1))?;
        (rest, Is::GetIndex(base, wanted))
    } else if input.is(&["get"]) && next.is(&["("]) {
        in_parentheses(next).map(|(rest, position)| (rest, Is::Get(base, position)))?
    } else {
        return Ok((input, base));
    };
    let (rest, longer) = made(start, rest, kind)?;
    if input.text.deepest.replace(input.text.deepest.get() + 1) > 2 * MAX_NESTING {
        return input.fail(&Mistake::TooDeep);
    }
    crate::os::stack::with_room(|| suffixes(start, rest, longer, is_statement))
}

fn operand(input: Cursor<'_>) -> Parsed<'_, Expression> {
    let (token, next) = (input.token(), input.skip(1));
    let (rest, kind) = match token.kind {
        Kind::Number => return integer(input, input, ""),
        Kind::String => (next, Is::String(Text::new(&token.text))),
        Kind::Symbol if input.is(&["("]) => return in_parentheses(input),
        Kind::Word if input.is(&["true", "false"]) => (next, Is::Truth(input.is(&["true"]))),
        Kind::Word if input.is(&["str"]) && next.is(&["("]) => {
            in_parentheses.map(Is::Str).parse(next)?
        }
        Kind::Word if input.is(&["solve"]) && next.is(&["("]) => solve(next)?,
        Kind::Word if input.is(&["call"]) && next.is_word() && !next.is(&["of"]) => {
            call_statement.map(Is::Call).parse(input)?
        }
        Kind::Word if input.is(&["askchoice", "askch"]) => {
            let (rest, keeps) = next.option(&["keep"]);
            (rest, Is::AskChoice { keeps })
        }
        Kind::Word => return variable(input),
        _ => return input.expected("an expression"),
    };
    made(input, rest, kind)
}

pub fn variable(input: Cursor<'_>) -> Parsed<'_, Expression> {
    let (rest, name) = name(input)?;
    let (rest, kind) = if input.is(&["this"]) {
        (rest, Is::This)
    } else if input.is(&["timer"]) {
        (rest, Is::Timer)
    } else if rest.is(&["["]) {
        let (rest, index) = delimited(need("["), expression, need("]")).parse(rest)?;
        (rest, Is::Index(name, Cell::default(), index))
    } else if rest.is(&["of"]) && rest.skip(1).is_word() {
        link(rest.skip(1)).map(|(rest, phrase)| (rest, Is::Of(name, phrase, Cell::default())))?
    } else {
        (rest, Is::Name(name, Cell::default()))
    };
    made(input, rest, kind)
}

/// `call Phrase(…)`, or a method's call with or without `call`.
pub fn call_statement(input: Cursor<'_>) -> Parsed<'_, Call> {
    let (input, has_keyword) = input.option(&["call"]);
    if has_keyword && !input.skip(1).is(&["."]) {
        let (rest, phrase) = link(input)?;
        return call(Callee::Phrase(phrase), rest);
    }
    let (rest, whole) = input
        .measured(|it| variable(it).and_then(|(rest, base)| suffixes(it, rest, base, false)))?;
    match *whole.kind {
        Is::Call(call) => Ok((rest, call)),
        Is::Attribute(object, method) if has_keyword => call(Callee::Method(object, method), rest),
        _ => input.expected("a call"),
    }
}

fn call(callee: Callee, input: Cursor<'_>) -> Parsed<'_, Call> {
    arguments(input)
        .map(|(rest, arguments)| (rest, Call { callee, arguments, wants_string: Cell::new(false) }))
}

/// The parentheses may be left out.
pub fn arguments(input: Cursor<'_>) -> Parsed<'_, Vec<Argument>> {
    if input.is(&["("]) { list_of(argument)(input) } else { Ok((input, Vec::new())) }
}

fn argument(input: Cursor<'_>) -> Parsed<'_, Argument> {
    if input.is(&["leave"]) && input.skip(1).is(&[",", ")"]) {
        Ok((input.skip(1), None))
    } else {
        expression.map(Some).parse(input)
    }
}

pub fn element(input: Cursor<'_>) -> Parsed<'_, Element> {
    let (rest, is_reference) = input.qualifier(&["ref"]);
    expression.map(|value| Element { is_reference, value }).parse(rest)
}

pub fn event(input: Cursor<'_>) -> Parsed<'_, Event> {
    if input.is(&["timer"]) {
        return opt(preceded(keyword(&["+"]), expression)).map(Event::Timer).parse(input.skip(1));
    }
    name.map(Event::Named).parse(input)
}

fn solve(input: Cursor<'_>) -> Parsed<'_, Is> {
    let weight = |input| (expression, opt(preceded(keyword(&["if"]), expression))).parse(input);
    let (rest, weights) = delimited(need("("), commas(weight), need(")")).parse(input)?;
    let till =
        preceded((keyword(&["keep"]), keyword(&["till"])), delimited(need("("), event, need(")")));
    let (rest, keep_till) = opt(till).parse(rest)?;
    Ok((rest, Is::Solve(Solve { weights, keep_till })))
}
