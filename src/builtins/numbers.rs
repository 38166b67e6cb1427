//! Numbers.

use rand::RngExt;

use super::{Builtin, builtin};
use crate::runtime::Outcome;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::Num;
use crate::value::Value;
use crate::value::number::{round_to, truncate};

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_random",
        &[("pArea", Num)],
        "A whole number from 0 to one less than the argument, by chance.",
        random,
    ),
    builtin(
        "_round",
        &[("pNumber", Num), ("pPrecision", Num)],
        "Rounds to so many decimal places, halves away from zero.",
        round,
    ),
    builtin("_int", &[("pNumber", Num)], "Drops the fraction.", int),
];

/// Above this, not every whole number is an `f64`.
const MAX_AREA: u64 = 1 << 53;

fn random(call: &mut Invocation<'_>) -> Outcome<Value> {
    let area = (call.number(0) as u64).clamp(1, MAX_AREA);
    Ok(Value::plain(call.machine.host.random().random_range(0..area) as f64))
}

fn round(call: &mut Invocation<'_>) -> Outcome<Value> {
    let places = call.size(1, "the precision")?;
    Ok(Value::fixed_number(round_to(call.number(0), places as u32)))
}

fn int(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(Value::plain(truncate(call.number(0))))
}
