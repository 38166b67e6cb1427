//! The methods that every object has.

mod copy;
mod members;

use crate::report::excerpt;
use crate::runtime::functions::Invocation;
use crate::runtime::methods::{BuiltinMethod, Subject, TakesRecipe};
use crate::runtime::{Fault, Outcome, Warning};
use crate::value::Value;

const fn method(
    name: &'static str,
    parameters: &'static [&'static str],
    help: &'static str,
    body: fn(&mut Invocation<'_>, Subject) -> Outcome<Value>,
) -> BuiltinMethod {
    BuiltinMethod {
        name,
        parameters,
        help,
        is_addition: false,
        needs_object: true,
        takes_recipe: TakesRecipe::No,
        body,
    }
}

pub static ALL: [BuiltinMethod; 14] = [
    BuiltinMethod {
        needs_object: false,
        takes_recipe: TakesRecipe::FromBoth,
        ..method(
            "Create",
            &["category", "arguments"],
            "Makes the object, and gives its class's constructor the arguments.",
            create,
        )
    },
    BuiltinMethod {
        needs_object: false,
        ..method("Exist", &[], "1 if there is such an object, else 0.", exist)
    },
    BuiltinMethod {
        needs_object: false,
        ..method(
            "Destroy",
            &[],
            "Runs the destructor, and removes the object with its nested objects.",
            destroy,
        )
    },
    method("GetName", &[], "The object's name, without `&`.", |_, subject| Ok(subject.name.into())),
    BuiltinMethod {
        takes_recipe: TakesRecipe::At(1),
        ..method(
            "Add",
            &["property", "value"],
            "Adds a public property; the value is read as text, or is `#class Name(…)`.",
            members::add,
        )
    },
    method("Have", &["property"], "1 if the object has this property, else 0.", members::have),
    method("Remove", &["property"], "Removes a property.", members::remove),
    method(
        "Keep",
        &["property", "flag"],
        "With 0, marks a property for `_CompactObjStack` to remove.",
        members::keep,
    ),
    method(
        "Save",
        &["property", "flag"],
        "With 0, leaves a property out of saved files.",
        members::save,
    ),
    method(
        "Execute",
        &["property"],
        "Runs the block from `#make` that a property holds, as a method.",
        members::execute,
    ),
    method("Show", &[], "Writes each property as `Name = value`.", members::show),
    method(
        "ExportIn",
        &["names", "values"],
        "Lists the names and the values of the properties in two objects, numbered from 0.",
        copy::export_in,
    ),
    method(
        "Clone",
        &["source"],
        "Replaces the properties with copies of another object's.",
        copy::clone,
    ),
    BuiltinMethod {
        takes_recipe: TakesRecipe::At(0),
        ..method(
            "Import",
            &["source", "member"],
            "Copies one public member from an object or from `#class Name`.",
            copy::import,
        )
    },
];

pub fn find(name: &str) -> Option<&'static BuiltinMethod> {
    BuiltinMethod::find(&ALL, name)
}

fn create(call: &mut Invocation<'_>, Subject { name, recipe, .. }: Subject) -> Outcome<Value> {
    if name.is_empty() {
        return Err(call.fail(Fault::EmptyName("the object")));
    }
    match recipe.filter(|_| call.machine.stacks.objects.named(&name).is_none()) {
        Some(recipe) => call.machine.create(name, &recipe, None, &call.from.site),
        None => Ok(call.decline(Warning::ObjectExists(excerpt(&name)))),
    }
}

fn exist(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    Ok(Value::truth(call.machine.stacks.objects.named(&subject.name).is_some()))
}

fn destroy(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    match call.machine.stacks.objects.named(&subject.name).map(|object| object.id) {
        Some(id) => call.machine.destroy(id, &call.from.site).map(|()| Value::DONE),
        None => Ok(call.decline(Warning::NothingToDestroy(excerpt(&subject.name)))),
    }
}
