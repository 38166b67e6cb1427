//! Numbers. Arguments are not first rounded to three places; results are.

use rand::RngExt;

use super::{Builtin, Inline, addition, builtin};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Exact, Num};
use crate::runtime::{Fault, Outcome};
use crate::value::Value;
use crate::value::number::{floor, round_to, settle, whole_part};

macro_rules! unary {
    ($name:literal, $parameter:literal, $help:literal, $function:expr) => {
        addition($name, &[($parameter, Exact)], $help, |call| {
            result(call, ($function)(call.number(0)))
        })
        .inlined(Inline::Unary($function))
    };
}

macro_rules! binary {
    ($name:literal, $left:literal, $right:literal, $help:literal, $function:expr) => {
        addition($name, &[($left, Exact), ($right, Exact)], $help, |call| {
            result(call, ($function)(call.number(0), call.number(1)))
        })
        .inlined(Inline::Binary($function))
    };
}

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_random",
        &[("pArea", Num)],
        "A whole number from 0 to one less than the argument, by chance.",
        random,
    ),
    builtin(
        "_round",
        &[("pNumber", Exact), ("pPrecision", Num)],
        "Rounds to so many decimal places, halves away from zero.",
        round,
    )
    .inlined(Inline::Round),
    builtin("_int", &[("pNumber", Exact)], "Drops the fraction.", |call| {
        result(call, whole_part(call.number(0)))
    })
    .inlined(Inline::Int),
    unary!(
        "_num",
        "x",
        "Its argument read as arithmetic, for a place that would join it as text.",
        std::convert::identity
    ),
    unary!("_abs", "x", "The number without its sign.", f64::abs),
    binary!("_min", "a", "b", "The smaller of two numbers.", f64::min),
    binary!("_max", "a", "b", "The larger of two numbers.", f64::max),
    unary!("_floor", "x", "The whole number at or below this one.", floor),
    unary!("_ceil", "x", "The whole number at or above this one.", |x: f64| 0.0 - floor(-x)),
    unary!("_sqrt", "x", "The square root.", f64::sqrt),
    binary!("_pow", "x", "y", "The first number to the power of the second.", f64::powf),
    unary!("_exp", "x", "The number e to this power.", f64::exp),
    unary!("_ln", "x", "The natural logarithm.", f64::ln),
    unary!("_sin", "degrees", "The sine of an angle in degrees.", |x: f64| (x % 360.0)
        .to_radians()
        .sin()),
    unary!("_cos", "degrees", "The cosine of an angle in degrees.", |x: f64| (x % 360.0)
        .to_radians()
        .cos()),
    binary!(
        "_atan2",
        "y",
        "x",
        "The direction of the point (x, y), in degrees from -180 to 180.",
        |y: f64, x: f64| (y + 0.0).atan2(x + 0.0).to_degrees()
    ),
];

/// Above this, not every whole number is an `f64`.
const MAX_AREA: u64 = 1 << 53;

fn result(call: &mut Invocation<'_>, number: f64) -> Outcome<Value> {
    match settle(number) {
        settled if !settled.is_nan() => Ok(Value::plain(settled)),
        _ if number == f64::INFINITY && call.number(0) != 0.0 => Err(call.fail(Fault::NotFinite)),
        _ => Err(call
            .fail(Fault::Undefined(Value::plain(settle(call.number(0))).as_text().into_owned()))),
    }
}

fn random(call: &mut Invocation<'_>) -> Outcome<Value> {
    let area = (call.number(0) as u64).clamp(1, MAX_AREA);
    Ok(Value::plain(call.machine.host.random().random_range(0..area) as f64))
}

fn round(call: &mut Invocation<'_>) -> Outcome<Value> {
    let places = call.size(1, "the precision")?;
    Ok(Value::fixed_number(round_to(call.number(0), places as u32)))
}
