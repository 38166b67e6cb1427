//! Letter case, and characters by their codes.

use super::text::BETWEEN_LOOKS;
use super::{Builtin, Inline, addition};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Sym};
use crate::runtime::{Fault, Outcome};
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    addition("_upper", &[("text", Sym)], "The text in capital letters.", |call| {
        recase(call, str::to_uppercase)
    }),
    addition("_lower", &[("text", Sym)], "The text in small letters.", |call| {
        recase(call, str::to_lowercase)
    }),
    addition(
        "_char",
        &[("code", Num)],
        "The character with this Unicode code; 10 is a line end.",
        character,
    ),
    addition("_code", &[("text", Sym)], "The Unicode code of a text's first character.", code)
        .inlined(Inline::Code),
];

fn recase(call: &mut Invocation<'_>, change: fn(&str) -> String) -> Outcome<Value> {
    let text = call.text(0);
    let (mut rest, mut result) = (text.as_str(), String::new());
    while rest.len() > BETWEEN_LOOKS {
        // After a space if there is one, because a Greek `Σ` depends on its place in its word.
        let most = (0..=BETWEEN_LOOKS).rfind(|&at| rest.is_char_boundary(at)).unwrap_or(rest.len());
        let (piece, later) =
            rest.split_at(rest[..most].rfind([' ', '\n']).map_or(most, |space| space + 1));
        result += &change(piece);
        rest = later;
        call.check_time()?;
        call.reserve(result.len())?;
    }
    let last = change(rest);
    Ok(call.machine.characters.value(&if result.is_empty() { last } else { result + &last }))
}

fn character(call: &mut Invocation<'_>) -> Outcome<Value> {
    // A zero would end the text for a C host.
    let code = Some(call.number(0)).filter(|code| *code >= 1.0 && code.fract() == 0.0);
    let Some(character) = code.and_then(|code| char::from_u32(code as u32)) else {
        let found = Value::plain(call.number(0)).as_text().into_owned();
        return Err(call.reject(
            0,
            Fault::OutOfRange {
                what: "the code",
                expected: "that of a Unicode character, from 1",
                found,
            },
        ));
    };
    Ok(call.machine.characters.value(character.encode_utf8(&mut [0; 4])))
}

fn code(call: &mut Invocation<'_>) -> Outcome<Value> {
    match call.text(0).chars().next() {
        Some(first) => Ok(Value::plain(u32::from(first).into())),
        None => Err(call.reject(
            0,
            Fault::OutOfRange {
                what: "the text",
                expected: "one character or more",
                found: "none".into(),
            },
        )),
    }
}
