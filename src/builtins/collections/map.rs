//! `Map`.

use super::method;
use crate::report::excerpt;
use crate::runtime::methods::{NativeCall, NativeMethod};
use crate::runtime::objects::{Entries, Object};
use crate::runtime::{Fault, Outcome};
use crate::value::Value;

pub const MAP: &[NativeMethod] = &[
    method(
        "Set",
        &["key", "value"],
        "Gives a key its value; a new key comes last.",
        |call, key, value| {
            entries(call)?.set(key, value);
            call.done()
        },
    ),
    method("Get", &["key"], "The value of a key that is there.", |call, key, _| {
        let position = position(call, &key)?;
        Ok(entries(call)?.at(position).map_or(Value::FAILED, Value::clone))
    }),
    method(
        "GetOr",
        &["key", "default"],
        "The value of a key, or the default if it is not there.",
        |call, key, default| {
            Ok(entries(call)?.get(&key).map_or(default.respelled(true), Value::clone))
        },
    ),
    method("Has", &["key"], "1 if the key is there, else 0.", |call, key, _| {
        Ok(Value::truth(entries(call)?.find(&key).is_some()))
    }),
    method("Delete", &["key"], "Removes a key that is there.", |call, key, _| {
        let position = position(call, &key)?;
        entries(call)?.remove_at(position);
        Ok(Value::DONE)
    }),
    method("Size", &[], "The number of keys.", |call, _, _| {
        Ok(Value::plain(entries(call)?.size() as f64))
    }),
    method("Clear", &[], "Removes all keys.", |call, _, _| {
        entries(call)?.clear();
        Ok(Value::DONE)
    }),
];

#[inline(always)]
fn entries<'a>(call: &'a mut NativeCall<'_>) -> Outcome<&'a mut Entries> {
    call.contents(Object::map_mut)
}

#[inline(always)]
fn position(call: &mut NativeCall<'_>, key: &Value) -> Outcome<usize> {
    let missing =
        |map| Fault::MissingKey { map, key: excerpt(&key.clone().respelled(true).as_text()) };
    entries(call)?.find(key).ok_or_else(|| call.refuse(missing))
}
