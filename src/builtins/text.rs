//! Text.

use super::{Builtin, builtin};
use crate::runtime::Outcome;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Sym};
use crate::value::{Text, Value};

pub const FUNCTIONS: &[Builtin] = &[
    builtin("_strlen", &[("pStr", Sym)], "The number of characters in a text.", strlen),
    builtin(
        "_streq",
        &[("pStr1", Sym), ("pStr2", Sym)],
        "1 if two texts are the same, else 0.",
        streq,
    ),
    builtin(
        "_istreq",
        &[("pStr1", Sym), ("pStr2", Sym)],
        "1 if two texts are the same but for letter case, else 0.",
        istreq,
    ),
    builtin(
        "_substr",
        &[("pTargetStr", Sym), ("pPos", Num), ("pCount", Num)],
        "So many characters of a text, from a position counted from 0.",
        substr,
    ),
];

fn strlen(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::plain(call.text(0).characters() as f64))
}

fn streq(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::truth(call.value(0).as_text() == call.value(1).as_text()))
}

fn istreq(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::truth(are_equal_ignoring_case(&call.value(0).as_text(), &call.value(1).as_text())))
}

pub fn are_equal_ignoring_case(left: &str, right: &str) -> bool {
    if left.is_ascii() && right.is_ascii() {
        return left.eq_ignore_ascii_case(right);
    }
    left.chars().flat_map(char::to_lowercase).eq(right.chars().flat_map(char::to_lowercase))
}

fn substr(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (start, count) = (call.size(1, "the position")?, call.size(2, "the count")?);
    let text = call.text(0);
    let part = text.substring(start as usize, count as usize);
    call.reserve(part.len() + Text::OVERHEAD)?;
    Ok(Value::Text(call.machine.characters.get(part).cloned().unwrap_or_else(|| Text::new(part))))
}
