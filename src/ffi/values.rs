//! Numbers and objects as data, for a host that wants more than the table's texts.

use std::ptr::null;

use super::interface::This;
use super::strings::{Passed, Unit};
use crate::Value;
use crate::api::hosting::Datum;

#[unsafe(no_mangle)]
extern "system" fn eli_read_number(
    this: This,
    text: Passed,
    number: Option<&mut std::mem::MaybeUninit<f64>>,
) -> i32 {
    let read = this.enter("eli_read_number", |entry| {
        let found = Datum::text(&entry.text("text", text)?).open_number()?;
        Some(number.map(|place| *place.write(found)))
    });
    read.is_some().into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_spell_number(this: This, number: f64) -> *const Unit {
    let spelled = this.enter("eli_spell_number", |entry| match number.is_finite() {
        true => Some(entry.hand_out(&Value::from(number).to_string())),
        false => entry.decline("the number is not finite"),
    });
    spelled.unwrap_or(null())
}
