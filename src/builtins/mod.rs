//! The built-in functions and methods, a file to a family. `docs/builtins.md` describes each.

mod console;
mod control;
mod files;
mod libraries;
mod logs;
pub mod methods;
mod numbers;
mod objects;
mod parameters;
pub mod text;

use std::rc::Rc;

use crate::runtime::functions::{Body, Function, Invocation, Reading};
use crate::runtime::parameters::lower_case;
use crate::runtime::{Machine, Outcome};
use crate::value::Value;

pub struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Reading)],
    /// One sentence, for an editor and for the manual.
    pub help: &'static str,
    /// The original interpreter lacks it, so a plug-in's function may take its name.
    pub is_addition: bool,
    body: fn(&mut Invocation<'_>) -> Outcome<Value>,
}

const fn builtin(
    name: &'static str,
    parameters: &'static [(&'static str, Reading)],
    help: &'static str,
    body: fn(&mut Invocation<'_>) -> Outcome<Value>,
) -> Builtin {
    Builtin { name, parameters, help, is_addition: false, body }
}

/// The functions without effects, which compiled code may compute without calling them.
pub const INLINED: [&str; 6] = ["_int", "_round", "_strlen", "_streq", "_istreq", "_substr"];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    let families = [
        numbers::FUNCTIONS,
        text::FUNCTIONS,
        control::FUNCTIONS,
        parameters::FUNCTIONS,
        console::FUNCTIONS,
        files::FUNCTIONS,
        objects::FUNCTIONS,
        libraries::FUNCTIONS,
        logs::FUNCTIONS,
    ];
    families.into_iter().flatten()
}

pub fn install(machine: &mut Machine) {
    for builtin in all() {
        let parameters =
            builtin.parameters.iter().map(|&(name, reading)| (name.into(), reading)).collect();
        let function = Function::new(builtin.name.into(), parameters, Body::Builtin(builtin.body));
        machine.stacks.functions.insert(&lower_case(builtin.name), Rc::new(function));
    }
}

/// Whether the host has left all of [`INLINED`] as they were.
pub fn are_intact(machine: &Machine) -> bool {
    INLINED.iter().all(|name| {
        machine.stacks.functions.get(name).is_some_and(|it| matches!(it.body, Body::Builtin(_)))
    })
}
