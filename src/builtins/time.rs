//! The time and the date.

use jiff::Timestamp;
use jiff::fmt::strtime;

use super::{Builtin, addition};
use crate::os::clock::{SystemTime, local_zone};
use crate::report::excerpt;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Sym};
use crate::runtime::{Fault, Outcome};
use crate::value::Value;
use crate::value::number::settle;

pub const FUNCTIONS: &[Builtin] = &[
    addition("_time", &[], "The seconds since 1970, with milliseconds.", now),
    addition(
        "_date",
        &[("time", Num), ("format", Sym)],
        "A time from `_time` as local text, by `strftime` codes such as `\"%Y-%m-%d %H:%M\"`.",
        date,
    ),
];

/// The most that one character of a format can become.
const EXPANSION: usize = 64;

fn now(_: &mut Invocation<'_>) -> Outcome<Value> {
    let since = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    Ok(Value::plain(settle(since.as_millis() as f64 / 1000.0)))
}

fn date(call: &mut Invocation<'_>) -> Outcome<Value> {
    let Ok(time) = Timestamp::from_millisecond((call.number(0) * 1000.0).round() as i64) else {
        let found = Value::plain(call.number(0)).as_text().into_owned();
        return Err(call.reject(
            0,
            Fault::OutOfRange { what: "the time", expected: "seconds, up to the year 9999", found },
        ));
    };
    let format = call.text(1);
    call.reserve(format.len().saturating_mul(EXPANSION))?;
    match strtime::format(format.as_str(), &time.to_zoned_datetime(local_zone(time))) {
        Ok(text) => Ok(Value::text(&text)),
        Err(cause) => {
            Err(call
                .reject(1, Fault::BadFormat { format: excerpt(&format), cause: cause.to_string() }))
        }
    }
}
