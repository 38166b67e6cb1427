//! The methods that every object has.

mod copy;
mod members;

use crate::eval::Recipe;
use crate::report::excerpt;
use crate::runtime::functions::Invocation;
use crate::runtime::objects::ObjectId;
use crate::runtime::{Fault, Outcome, Warning};
use crate::value::{Text, Value};

pub struct BuiltinMethod {
    pub name: &'static str,
    /// All are read as text.
    pub parameters: &'static [&'static str],
    pub needs_object: bool,
    pub takes_recipe: TakesRecipe,
    pub body: fn(&mut Invocation<'_>, Subject) -> Outcome<Value>,
}

#[derive(Clone, Copy)]
pub enum TakesRecipe {
    No,
    /// This argument may be `#class Name(…)`.
    At(usize),
    /// The two arguments are a category and a constructor's text.
    FromBoth,
}

/// The object that a built-in method is called on, and what else the call site knows.
pub struct Subject {
    pub name: Text,
    pub recipe: Option<Recipe>,
    pub is_first_argument_literal: bool,
}

impl Subject {
    /// Looked up only now, because evaluating the arguments may have destroyed the object.
    #[inline]
    fn id(&self, call: &mut Invocation<'_>) -> Outcome<ObjectId> {
        call.machine.existing_object(&self.name, &call.from.site)
    }
}

const fn method(
    name: &'static str,
    parameters: &'static [&'static str],
    body: fn(&mut Invocation<'_>, Subject) -> Outcome<Value>,
) -> BuiltinMethod {
    BuiltinMethod { name, parameters, needs_object: true, takes_recipe: TakesRecipe::No, body }
}

pub static ALL: [BuiltinMethod; 14] = [
    BuiltinMethod {
        needs_object: false,
        takes_recipe: TakesRecipe::FromBoth,
        ..method("Create", &["category", "arguments"], create)
    },
    BuiltinMethod { needs_object: false, ..method("Exist", &[], exist) },
    BuiltinMethod { needs_object: false, ..method("Destroy", &[], destroy) },
    method("GetName", &[], get_name),
    BuiltinMethod {
        takes_recipe: TakesRecipe::At(1),
        ..method("Add", &["property", "value"], members::add)
    },
    method("Have", &["property"], members::have),
    method("Remove", &["property"], members::remove),
    method("Keep", &["property", "flag"], members::keep),
    method("Save", &["property", "flag"], members::save),
    method("Execute", &["property"], members::execute),
    method("Show", &[], members::show),
    method("ExportIn", &["names", "values"], copy::export_in),
    method("Clone", &["source"], copy::clone),
    BuiltinMethod {
        takes_recipe: TakesRecipe::At(0),
        ..method("Import", &["source", "member"], copy::import)
    },
];

pub fn find(name: &str) -> Option<&'static BuiltinMethod> {
    ALL.iter().find(|method| method.name.eq_ignore_ascii_case(name))
}

impl BuiltinMethod {
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }

    pub fn wrong_count(&self, found: usize) -> Fault {
        let (callee, expected) = (self.name.to_owned(), self.parameters.len());
        Fault::ArgumentCount { callee, expected, found, signature: self.signature() }
    }
}

fn create(call: &mut Invocation<'_>, Subject { name, recipe, .. }: Subject) -> Outcome<Value> {
    if name.is_empty() {
        return Err(call.fail(Fault::EmptyName("the object")));
    }
    match recipe.filter(|_| call.machine.stacks.objects.find(&name).is_none()) {
        Some(recipe) => call.machine.create(name, &recipe, None, &call.from.site),
        None => Ok(call.decline(Warning::ObjectExists(excerpt(&name)))),
    }
}

fn exist(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    Ok(Value::truth(call.machine.stacks.objects.find(&subject.name).is_some()))
}

fn destroy(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    match call.machine.stacks.objects.find(&subject.name) {
        Some((id, _)) => call.machine.destroy(id, &call.from.site).map(|()| Value::DONE),
        None => Ok(call.decline(Warning::NothingToDestroy(excerpt(&subject.name)))),
    }
}

fn get_name(_: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    Ok(Value::Text(subject.name))
}
