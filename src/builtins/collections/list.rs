//! `List`.

use std::cmp::Ordering;

use super::method;
use crate::builtins::text::BETWEEN_LOOKS;
use crate::report::excerpt;
use crate::runtime::methods::{NativeCall, NativeMethod};
use crate::runtime::objects::{Items, Object};
use crate::runtime::{Fault, Outcome};
use crate::value::number::as_index;
use crate::value::{HeapVec, Value};

pub const LIST: &[NativeMethod] = &[
    method("Push", &["item"], "Adds an item at the end.", |call, item, _| {
        items(call)?.push(item);
        call.done()
    }),
    method("Pop", &[], "Removes the last item, and gives it.", |call, _, _| {
        let list = items(call)?;
        list.take(list.size().wrapping_sub(1)).ok_or_else(|| call.refuse(Fault::EmptyList))
    }),
    method(
        "Insert",
        &["index", "item"],
        "Puts an item at this index, and moves the later ones up.",
        |call, index, item| {
            let index = position(call, &index, 1)?;
            moving_items(call, index)?.insert(index, item);
            call.done()
        },
    ),
    method(
        "Delete",
        &["index"],
        "Removes the item at this index, and moves the later ones down.",
        |call, index, _| {
            let index = position(call, &index, 0)?;
            Ok(Value::truth(moving_items(call, index)?.take(index).is_some()))
        },
    ),
    method("Get", &["index"], "The item at this index, counted from 0.", |call, index, _| {
        let index = position(call, &index, 0)?;
        Ok(items(call)?.as_slice()[index].clone())
    }),
    method("Set", &["index", "item"], "Replaces the item at this index.", |call, index, item| {
        let index = position(call, &index, 0)?;
        if let Some(held) = items(call)?.slot_mut(index as u32) {
            *held = item.respelled(true);
        }
        Ok(Value::DONE)
    }),
    method("First", &[], "The first item.", |call, _, _| {
        items(call)?.as_slice().first().cloned().ok_or_else(|| call.refuse(Fault::EmptyList))
    }),
    method("Last", &[], "The last item.", |call, _, _| {
        items(call)?.as_slice().last().cloned().ok_or_else(|| call.refuse(Fault::EmptyList))
    }),
    method("Size", &[], "The number of items.", |call, _, _| {
        Ok(Value::plain(items(call)?.size() as f64))
    }),
    method("Clear", &[], "Removes all items.", |call, _, _| {
        items(call)?.replace(HeapVec::default());
        Ok(Value::DONE)
    }),
    method("Find", &["item"], "The index of the first such item, or -1.", find),
    method(
        "Sort",
        &[],
        "Puts numbers first, by value, and then texts; equal items keep their order.",
        sort,
    ),
    method("Reverse", &[], "Turns the order round.", |call, _, _| {
        long_items(call)?.rearrange().reverse();
        Ok(Value::DONE)
    }),
    method("Join", &["separator"], "The items as one text, with the separator between them.", join),
    method(
        "Split",
        &["text", "separator"],
        "Replaces the items with the pieces of a text; an empty separator gives its characters.",
        split,
    ),
];

#[inline(always)]
fn items<'a>(call: &'a mut NativeCall<'_>) -> Outcome<&'a mut Items> {
    call.contents(Object::list_mut)
}

/// For work on all of them, after which the clock must be looked at.
fn long_items<'a>(call: &'a mut NativeCall<'_>) -> Outcome<&'a mut Items> {
    if items(call)?.size() > BETWEEN_LOOKS {
        call.machine.budget.end_grant();
    }
    items(call)
}

/// For a change at `index`, which moves many items unless it is at either end.
fn moving_items<'a>(call: &'a mut NativeCall<'_>, index: usize) -> Outcome<&'a mut Items> {
    if index == 0 { items(call) } else { long_items(call) }
}

/// An index below the size, or at most `beyond` past that.
#[inline(always)]
fn position(call: &mut NativeCall<'_>, index: &Value, beyond: usize) -> Outcome<usize> {
    let size = items(call)?.size();
    let position = index.as_number().and_then(|it| as_index(it + 0.0)).map(|it| it as usize);
    let bad = |list| Fault::BadIndex {
        list,
        index: excerpt(&index.clone().respelled(true).as_text()),
        size,
    };
    position.filter(|&it| it < size + beyond).ok_or_else(|| call.refuse(bad))
}

fn find(call: &mut NativeCall<'_>, wanted: Value, _: Value) -> Outcome<Value> {
    let mut items = long_items(call)?.as_slice().iter();
    let found = match wanted.clean_or_nan() {
        number if number.is_nan() => items.position(|item| item.is_same_text(&wanted)),
        number => items.position(|item| item.clean_or_nan() == number),
    };
    Ok(Value::plain(found.map_or(-1.0, |index| index as f64)))
}

#[inline(always)]
fn order(one: &Value, other: &Value) -> Ordering {
    let (left, right) = (one.clean_or_nan(), other.clean_or_nan());
    left.partial_cmp(&right).unwrap_or_else(|| match (one.held_text(), other.held_text()) {
        (Some(one), Some(other)) if left.is_nan() && right.is_nan() => one.as_str().cmp(other),
        _ => left.is_nan().cmp(&right.is_nan()),
    })
}

/// Sorts runs and then merges ever longer ones, so that the clock is looked at in between.
fn sort(call: &mut NativeCall<'_>, _: Value, _: Value) -> Outcome<Value> {
    let size = long_items(call)?.size();
    call.machine.reserve(size * size_of::<Value>() / 2, &call.from.site)?;
    let mut run = BETWEEN_LOOKS;
    loop {
        for start in (0..size).step_by(run) {
            if start > 0 {
                call.machine.check_time(&call.from.site)?;
            }
            if let Some(items) = items(call)?.rearrange().get_mut(start..size.min(start + run)) {
                items.sort_by(order);
            }
        }
        if run >= size {
            return Ok(Value::DONE);
        }
        run = run.saturating_mul(8);
    }
}

fn join(call: &mut NativeCall<'_>, separator: Value, _: Value) -> Outcome<Value> {
    let (separator, mut text) = (separator.respelled(true), String::new());
    for index in 0..long_items(call)?.size() {
        if index % BETWEEN_LOOKS == BETWEEN_LOOKS - 1 {
            call.machine.check_time(&call.from.site)?;
        }
        let item = items(call)?.as_slice().get(index).map_or(Value::NOTHING, Value::clone);
        call.machine
            .reserve(text.len() + separator.text_bytes() + item.text_bytes(), &call.from.site)?;
        if index > 0 {
            separator.write_to(&mut text);
        }
        item.write_to(&mut text);
    }
    Ok(Value::text(&text))
}

fn split(call: &mut NativeCall<'_>, text: Value, separator: Value) -> Outcome<Value> {
    let (text, separator) =
        (text.respelled(true).into_text(), separator.respelled(true).into_text());
    let mut characters = separator.chars();
    let pieces = match (characters.next(), characters.next()) {
        (None, _) => collect(call, text.split_inclusive(|_| true)),
        _ if text.is_empty() => Ok(HeapVec::default()),
        (Some(only), None) => collect(call, text.split(only)),
        _ => collect(call, text.split(separator.as_str())),
    }?;
    items(call)?.replace(pieces);
    call.done()
}

fn collect<'a>(
    call: &mut NativeCall<'_>,
    pieces: impl Iterator<Item = &'a str>,
) -> Outcome<HeapVec<Value>> {
    let mut all = HeapVec::default();
    for piece in pieces {
        if all.len() % BETWEEN_LOOKS == BETWEEN_LOOKS - 1 {
            call.machine.check_time(&call.from.site)?;
        }
        call.machine.reserve(piece.len(), &call.from.site)?;
        all.push(call.machine.characters.value(piece));
    }
    Ok(all)
}
