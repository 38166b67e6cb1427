//! Methods that work on one object's properties.

use crate::report::excerpt;
use crate::runtime::functions::Invocation;
use crate::runtime::methods::Subject;
use crate::runtime::objects::{Key, Marks, Object, ObjectId};
use crate::runtime::{Fault, Outcome, Purpose, Warning};
use crate::value::Slot;
use crate::value::Value;

/// The object, and the property that the first argument names.
#[inline]
fn target(call: &mut Invocation<'_>, subject: &Subject) -> Outcome<(ObjectId, Key)> {
    Ok((subject.id(call)?, Key::of(call.value(0))))
}

#[inline]
fn has(call: &Invocation<'_>, id: ObjectId, key: &Key) -> bool {
    call.machine.stacks.objects.get(id).is_some_and(|object| object.find_key(key).is_some())
}

pub fn add(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    let (id, key) = target(call, &subject)?;
    if key.is_empty() {
        return Err(call.reject(0, Fault::EmptyName("the property")));
    }
    if has(call, id, &key) {
        let (object, name) = (excerpt(&subject.name), excerpt(&key.to_string()));
        return Ok(call.decline(Warning::PropertyExists { object, name }));
    }
    check_name(call, id, &key)?;
    let value = match &subject.recipe {
        Some(recipe) => call.machine.create_nested(id, recipe, &call.from.site)?,
        None => call.value(1).clone(),
    };
    match call.machine.stacks.objects.edit(id) {
        // A nested object's constructor may have added the property in the meantime.
        Some((object, shapes)) if subject.recipe.is_some() => object.put(key, value, shapes),
        Some((object, shapes)) => object.add(key, value, subject.is_first_argument_literal, shapes),
        None => {}
    }
    Ok(Value::DONE)
}

/// A list has no gaps, and a name with `.000` is seldom meant.
fn check_name(call: &mut Invocation<'_>, id: ObjectId, key: &Key) -> Outcome {
    let (name, object) = (call.value(0), call.machine.stacks.objects.get(id));
    if let Some((object, size)) = object.and_then(|it| Some((it, it.list()?.size())))
        && !name.clean_or_nan().is_nan()
    {
        let fault =
            Fault::BadIndex { list: excerpt(&object.reference()), index: key.to_string(), size };
        return if matches!(key, Key::Index(index) if *index as usize == size) {
            Ok(())
        } else {
            Err(call.reject(0, fault))
        };
    }
    let is_fixed = name.is_number() && !name.is_plain() && name.clean_or_nan().fract() == 0.0;
    if is_fixed
        && !call.from.argument(0).text().starts_with(|it: char| it.is_ascii_digit())
        && call.from.may_warn(call.machine)
    {
        call.machine.warn_now(&call.from.argument(0), &Warning::FixedName(key.to_string()))?;
    }
    Ok(())
}

pub fn have(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    let (id, key) = target(call, &subject)?;
    Ok(Value::truth(has(call, id, &key)))
}

/// Does `change` to a property that exists and that the running code may use.
fn edit(
    call: &mut Invocation<'_>,
    subject: &Subject,
    change: impl FnOnce(&mut Object, &Key, &mut crate::runtime::objects::Shapes),
) -> Outcome<Value> {
    let (id, key) = target(call, subject)?;
    let place = call.machine.accessible(id, &key).map_err(|fault| call.reject(0, fault))?;
    match place.and(call.machine.stacks.objects.edit(id)) {
        Some((object, shapes)) => change(object, &key, shapes),
        None => {
            let (object, name) = (excerpt(&subject.name), excerpt(&key.to_string()));
            return Ok(call.decline(Warning::NoProperty { object, name }));
        }
    }
    Ok(Value::DONE)
}

pub fn remove(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    edit(call, &subject, |object, key, shapes| object.remove(key, shapes))
}

pub fn keep(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    mark(call, &subject, |marks, keep| Marks { keep, ..marks })
}

pub fn save(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    mark(call, &subject, |marks, save| Marks { save, ..marks })
}

fn mark(
    call: &mut Invocation<'_>,
    subject: &Subject,
    set: fn(Marks, bool) -> Marks,
) -> Outcome<Value> {
    let Some(flag) = call.value(1).as_number() else {
        let found = excerpt(&call.text(1));
        return Err(call.reject(1, Fault::NotANumber { found, purpose: Purpose::Other }));
    };
    edit(call, subject, |object, key, _| {
        object.set_marks(key, set(object.marks(key), flag > 0.0));
    })
}

pub fn execute(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    let (id, key) = target(call, &subject)?;
    let identifier = call.machine.read_property(id, &key, &call.from.site)?.into_text();
    let Some(fragment) = call.machine.stacks.fragments.get(&identifier) else {
        return Err(call.reject(0, Fault::UnknownFragment(excerpt(&identifier))));
    };
    call.machine.variables.push(Slot::loose(subject.name.into()));
    let result = call.machine.invoke(
        fragment.as_method(call.machine.code.compiler),
        1,
        id,
        &call.from.site,
    )?;
    Ok(result.something().unwrap_or(Value::DONE))
}

pub fn show(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    let id = subject.id(call)?;
    for property in call.machine.stacks.objects.get(id).map(Object::properties).unwrap_or_default()
    {
        call.machine.print(&format!("{} = {}\n", property.key, property.value.as_text()))?;
    }
    Ok(Value::DONE)
}
