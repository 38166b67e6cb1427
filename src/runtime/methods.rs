//! The forms of the methods that are written in Rust: those of every object, and the collections'.

use std::rc::Rc;

use super::functions::{CallSite, Invocation};
use super::objects::{Collection, ObjectId};
use super::recipe::Recipe;
use super::{Fault, Machine, Outcome};
use crate::value::{Text, Value};

/// A method that every object has.
pub struct BuiltinMethod {
    pub name: &'static str,
    /// All are read as text.
    pub parameters: &'static [&'static str],
    /// One sentence, for an editor and for the manual.
    pub help: &'static str,
    /// The original interpreter lacks it.
    pub is_addition: bool,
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
    pub fn id(&self, call: &mut Invocation<'_>) -> Outcome<ObjectId> {
        call.machine.existing_object(&self.name, &call.from.site)
    }
}

/// `List` or `Map`.
pub struct NativeClass {
    pub name: &'static str,
    pub collection: Collection,
    pub methods: &'static [NativeMethod],
}

/// A collection's method. Its arguments are read as open, and `#class Name(…)` makes a nested object.
pub struct NativeMethod {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub help: &'static str,
    /// Those that it does not take are [`Value::NOTHING`].
    pub body: fn(&mut NativeCall<'_>, Value, Value) -> Outcome<Value>,
}

pub struct NativeCall<'a> {
    pub machine: &'a mut Machine,
    pub from: &'a Rc<CallSite>,
    /// It may have gone while the arguments were evaluated.
    pub object: ObjectId,
}

fn wrong_count(name: &str, parameters: &[&str], found: usize) -> Fault {
    let (callee, expected) = (name.to_owned(), parameters.len());
    let signature = format!("{name}({})", parameters.join(", "));
    Fault::ArgumentCount { callee, expected, found, signature }
}

impl BuiltinMethod {
    pub fn find(all: &'static [Self], name: &str) -> Option<&'static Self> {
        all.iter().find(|method| method.name.eq_ignore_ascii_case(name))
    }

    pub fn wrong_count(&self, found: usize) -> Fault {
        wrong_count(self.name, self.parameters, found)
    }
}

impl NativeMethod {
    pub fn wrong_count(&self, found: usize) -> Fault {
        wrong_count(self.name, self.parameters, found)
    }
}
