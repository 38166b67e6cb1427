//! Measuring, comparing, cutting and searching texts. Positions count characters from 0.

use std::cmp::Ordering;

use super::{Builtin, Inline, addition, builtin};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Exact, Num, Sym};
use crate::runtime::{Fault, Outcome};
use crate::syntax::lexical::is_space;
use crate::value::Value;
use crate::value::number::{parse, round_to};
use crate::value::text::folded;

pub const FUNCTIONS: &[Builtin] = &[
    builtin("_strlen", &[("pStr", Sym)], "The number of characters in a text.", strlen)
        .inlined(Inline::Length),
    builtin(
        "_streq",
        &[("pStr1", Sym), ("pStr2", Sym)],
        "1 if two texts are the same, else 0.",
        streq,
    )
    .inlined(Inline::Equal),
    builtin(
        "_istreq",
        &[("pStr1", Sym), ("pStr2", Sym)],
        "1 if two texts are the same but for letter case, else 0.",
        istreq,
    )
    .inlined(Inline::EqualIgnoringCase),
    builtin(
        "_substr",
        &[("pTargetStr", Sym), ("pPos", Num), ("pCount", Num)],
        "So many characters of a text, from a position counted from 0.",
        substr,
    )
    .inlined(Inline::Substring),
    addition(
        "_find",
        &[("text", Sym), ("part", Sym), ("from", Num)],
        "The first position of a part in a text, at or after `from`; -1 if there is none.",
        find,
    ),
    addition(
        "_replace",
        &[("text", Sym), ("old", Sym), ("new", Sym)],
        "The text with every `old` in it replaced.",
        replace,
    ),
    addition(
        "_trim",
        &[("text", Sym)],
        "The text without the spaces and line ends around it.",
        trim,
    ),
    addition(
        "_repeat",
        &[("text", Sym), ("times", Num)],
        "The text so many times in a row.",
        repeat,
    ),
    addition(
        "_strcmp",
        &[("a", Sym), ("b", Sym)],
        "-1, 0 or 1, as the first text comes before the second, is the same or comes after it.",
        strcmp,
    ),
    addition(
        "_pad",
        &[("text", Sym), ("width", Num)],
        "The text with spaces on its left up to this width; on its right if the width is negative.",
        pad,
    ),
    addition(
        "_fixed",
        &[("x", Exact), ("places", Num)],
        "The number as text with so many decimal places, from 0 to 3.",
        fixed,
    ),
    addition(
        "_IsStrNum",
        &[("text", Sym)],
        "1 if arithmetic takes the text for a number, else 0.",
        is_number,
    ),
];

/// Long work looks at the clock after so many characters or matches.
pub const BETWEEN_LOOKS: usize = 1 << 14;

impl Invocation<'_> {
    pub(super) fn check_time(&mut self) -> Outcome {
        self.machine.check_time(&self.from.site)
    }

    fn give_text(&mut self, text: &str) -> Outcome<Value> {
        self.reserve(text.len())?;
        Ok(self.machine.characters.value(text))
    }
}

fn strlen(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::plain(call.text(0).characters() as f64))
}

fn streq(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::truth(call.value(0).is_same_text(call.value(1))))
}

fn istreq(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (left, right) = (call.text(0), call.text(1));
    let (mut left, mut right) = (folded(&left).peekable(), folded(&right).peekable());
    while left.by_ref().take(BETWEEN_LOOKS).eq(right.by_ref().take(BETWEEN_LOOKS)) {
        if left.peek().is_none() {
            return Ok(Value::truth(right.peek().is_none()));
        }
        call.check_time()?;
    }
    Ok(Value::FAILED)
}

fn substr(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (start, count) = (call.size(1, "the position")?, call.size(2, "the count")?);
    let text = call.text(0);
    call.give_text(text.substring(start as usize, count as usize))
}

fn find(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (text, part, from) = (call.text(0), call.text(1), call.size(2, "the position")? as usize);
    let rest = text.substring(from, usize::MAX);
    let found = memchr::memmem::find(rest.as_bytes(), part.as_bytes());
    let skipped =
        |bytes| if text.len() == text.characters() { bytes } else { rest[..bytes].chars().count() };
    Ok(Value::plain(
        found
            .filter(|_| from <= text.characters())
            .map_or(-1.0, |bytes| (from + skipped(bytes)) as f64),
    ))
}

fn replace(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (text, old, new) = (call.text(0), call.text(1), call.text(2));
    if old.is_empty() {
        return Err(call.reject(
            1,
            Fault::OutOfRange {
                what: "the text to replace",
                expected: "one character or more",
                found: "none".into(),
            },
        ));
    }
    let mut result = String::new();
    for (number, piece) in text.split(old.as_str()).enumerate() {
        if number % BETWEEN_LOOKS == BETWEEN_LOOKS - 1 {
            call.check_time()?;
        }
        let joint = if number > 0 { new.as_str() } else { "" };
        call.reserve(result.len() + joint.len() + piece.len())?;
        result.extend([joint, piece]);
    }
    call.give_text(&result)
}

fn trim(call: &mut Invocation<'_>) -> Outcome<Value> {
    let text = call.text(0);
    match text.trim_matches(is_space) {
        trimmed if trimmed.len() == text.len() => Ok(text.into()),
        trimmed => call.give_text(trimmed),
    }
}

fn repeated(call: &mut Invocation<'_>, text: &str, times: usize) -> Outcome<String> {
    call.reserve(text.len().saturating_mul(times))?;
    if text.len().saturating_mul(times) > isize::MAX as usize / 2 {
        return Err(call.machine.fail_out_of_memory(&call.from.site));
    }
    Ok(text.repeat(times))
}

fn repeat(call: &mut Invocation<'_>) -> Outcome<Value> {
    let times = call.size(1, "the count")? as usize;
    repeated(call, &call.text(0), times).map(|text| Value::text(&text))
}

fn strcmp(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::plain(match call.value(0).as_text().cmp(&call.value(1).as_text()) {
        Ordering::Less => -1.0,
        Ordering::Equal => 0.0,
        Ordering::Greater => 1.0,
    }))
}

fn pad(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (text, width) = (call.text(0), call.number(1));
    let spaces = repeated(call, " ", (width.abs() as usize).saturating_sub(text.characters()))?;
    call.give_text(&if width < 0.0 { text.to_string() + &spaces } else { spaces + &text })
}

fn fixed(call: &mut Invocation<'_>) -> Outcome<Value> {
    let places = call.number(1);
    if !(0.0..4.0).contains(&places) {
        let found = Value::plain(places).as_text().into_owned();
        return Err(
            call.reject(1, Fault::OutOfRange { what: "the places", expected: "0 to 3", found })
        );
    }
    let text = Value::fixed_number(round_to(call.number(0), places as u32)).into_text();
    Ok(Value::text(text[..text.len() - 3 + places as usize].trim_end_matches('.')))
}

fn is_number(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::truth(
        call.value(0).held_text().is_none_or(|text| parse(text).is_some_and(f64::is_finite)),
    ))
}
