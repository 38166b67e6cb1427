//! The built-in functions and methods, a file to a family. Each one's name, signature and help
//! stand here once, for the machine, the checker, the editor and the test of `docs/builtins.md`.

mod characters;
pub mod collections;
mod console;
mod control;
mod disk;
mod files;
mod libraries;
mod logs;
pub mod methods;
mod numbers;
mod objects;
mod parameters;
mod text;
mod time;

use std::rc::Rc;

use crate::runtime::functions::{Body, Function, Invocation, Reading};
use crate::runtime::parameters::lower_case;
use crate::runtime::{Machine, Outcome};
use crate::value::Value;

type Parameters = &'static [(&'static str, Reading)];
type BuiltinBody = fn(&mut Invocation<'_>) -> Outcome<Value>;

pub struct Builtin {
    pub name: &'static str,
    pub parameters: Parameters,
    /// One sentence, for an editor and for the manual.
    pub help: &'static str,
    /// The original interpreter lacks it, so a plug-in's function may take its name.
    pub is_addition: bool,
    inline: Option<Inline>,
    body: BuiltinBody,
}

/// How compiled code may compute a function itself, without calling it.
#[derive(Clone, Copy)]
pub enum Inline {
    /// Of unrounded numbers. The result is yet to be rounded.
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Int,
    Round,
    Length,
    Code,
    Equal,
    EqualIgnoringCase,
    Substring,
    ParameterAsNumber,
    ParameterAsText,
    SetParameter,
    Run,
}

const fn builtin(
    name: &'static str,
    parameters: Parameters,
    help: &'static str,
    body: BuiltinBody,
) -> Builtin {
    Builtin { name, parameters, help, is_addition: false, inline: None, body }
}

const fn addition(
    name: &'static str,
    parameters: Parameters,
    help: &'static str,
    body: BuiltinBody,
) -> Builtin {
    Builtin { is_addition: true, ..builtin(name, parameters, help, body) }
}

impl Builtin {
    const fn inlined(self, inline: Inline) -> Self {
        Self { inline: Some(inline), ..self }
    }
}

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    let families = [
        numbers::FUNCTIONS,
        text::FUNCTIONS,
        characters::FUNCTIONS,
        parameters::FUNCTIONS,
        control::FUNCTIONS,
        console::FUNCTIONS,
        files::FUNCTIONS,
        disk::FUNCTIONS,
        time::FUNCTIONS,
        objects::FUNCTIONS,
        libraries::FUNCTIONS,
        logs::FUNCTIONS,
    ];
    families.into_iter().flatten()
}

/// How the function of this name may be inlined, and its bit in a machine's `inlining`. The
/// families that have such functions come first, within the 64 bits.
pub fn inlined(name: &str) -> Option<(Inline, u64)> {
    let (builtin, bit) =
        all().zip(0..u64::BITS).find(|(it, _)| it.name.eq_ignore_ascii_case(name))?;
    Some((builtin.inline?, 1 << bit))
}

pub fn install(machine: &mut Machine) {
    for (builtin, bit) in all().zip(0..) {
        let parameters =
            builtin.parameters.iter().map(|&(name, reading)| (name.into(), reading)).collect();
        let function = Function {
            is_addition: builtin.is_addition,
            inlined_as: builtin.inline.and(1_u64.checked_shl(bit)).unwrap_or(0),
            ..Function::new(builtin.name.into(), parameters, Body::Builtin(builtin.body))
        };
        machine.inlining.note_change(None, Some(&function));
        machine.stacks.functions.insert(&lower_case(builtin.name), Rc::new(function));
    }
}
