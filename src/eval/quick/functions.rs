//! Built-in functions that compiled code computes itself, unless a host has replaced them or calls
//! are being logged.

use super::probe::{Probe, Term};
use super::{Glance, Joining, Pure, Way};
use crate::eval::function_call::{FunctionCall, exact};
use crate::eval::row::{Row, SMALL_BYTES};
use crate::runtime::code::{Flow, Node};
use crate::runtime::parameters::Handle;
use crate::runtime::{Machine, Outcome};
use crate::value::number::{as_index, whole_part};
use crate::value::{Draft, Lent, Value};

/// A function that gives a number, with its bit in the machine's `inlining`.
pub struct Inlined<F>(pub u64, pub F);

impl<F: Fn(&Machine) -> Option<f64>> Probe for Inlined<F> {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        if machine.inlining.allows(self.0) { self.1(machine).unwrap_or(f64::NAN) } else { f64::NAN }
    }
}

/// `_substr(…)`, to be compared or read as a number.
pub struct Substring {
    pub bit: u64,
    pub of: Pure,
    pub start: Term,
    pub count: Term,
}

impl Substring {
    #[inline(always)]
    pub fn get<'a>(&'a self, machine: &'a Machine) -> Option<&'a str> {
        let (start, count) =
            (as_index(self.start.number(machine))?, as_index(self.count.number(machine))?);
        let text = self.of.glance(machine).filter(|_| machine.inlining.allows(self.bit))?;
        text.substring(start as usize, count as usize)
    }
}

/// `_substr(text, at, 1)`, which for a Latin or Cyrillic character needs no new text.
pub struct Character<T> {
    pub bit: u64,
    pub of: T,
    pub at: Term,
}

impl<T: Glance> Glance for Character<T> {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        let at = as_index(self.at.number(machine)).filter(|_| machine.inlining.allows(self.bit))?;
        machine.characters.at(self.of.glance(machine)?.held_text()?, at as usize).map(Lent::of)
    }
}

/// A text that can be looked at without being copied.
#[repr(u8)]
pub enum Piece {
    Whole(Pure),
    Part(Substring),
}

impl Piece {
    #[inline(always)]
    pub fn get<'a>(&'a self, machine: &'a Machine) -> Option<&'a str> {
        match self {
            Self::Whole(whole) => whole.glance(machine)?.as_str(),
            Self::Part(part) => part.get(machine),
        }
    }
}

pub enum ParameterName {
    Fixed(Handle),
    Joined(Joining),
}

/// `_GetParamAsStr(name)` of a parameter that has been set. As a probe it is `_GetParamAsNum`.
pub struct Parameter(pub u64, pub ParameterName);

impl Glance for Parameter {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        let parameters =
            Some(&machine.stacks.parameters).filter(|_| machine.inlining.allows(self.0))?;
        let found = match &self.1 {
            ParameterName::Fixed(handle) => parameters.get_by(handle),
            ParameterName::Joined(name) => name.look_up(machine, |name| parameters.get(name)),
        };
        found.map(Lent::of)
    }
}

impl Probe for Parameter {
    fn number(&self, machine: &Machine) -> f64 {
        self.glance(machine).map_or(f64::NAN, |value| value.clean_or_nan())
    }
}

/// `_SetParam(name, value)` as a statement.
pub struct SetParameter {
    pub bit: u64,
    pub name: ParameterName,
    pub value: Pure,
    pub general: FunctionCall,
}

impl Node for SetParameter {
    fn run(&self, machine: &mut Machine) -> Flow {
        let value = self
            .value
            .glance(machine)
            .filter(|_| machine.inlining.allows(self.bit))
            .map(|it| it.clone());
        if value.and_then(|value| self.try_set(value, machine)).is_some() {
            Ok(())
        } else {
            self.general.run(machine)
        }
    }
}

impl SetParameter {
    #[inline(always)]
    fn try_set(&self, value: Value, machine: &mut Machine) -> Option<()> {
        match &self.name {
            ParameterName::Fixed(handle) => *machine.stacks.parameters.slot(handle) = value,
            ParameterName::Joined(name) => {
                let mut draft = Draft::new();
                name.spell(machine, &mut draft)?;
                machine.stacks.parameters.set(draft.as_str(), value);
            }
        }
        Some(())
    }
}

/// A built-in whose arguments may have effects, called without the look-up and the operand stack.
pub type Shortcut = fn(&FunctionCall, &mut Machine) -> Outcome<Value>;

pub fn equal(call: &FunctionCall, machine: &mut Machine) -> Outcome<Value> {
    let [left, right] = &*call.arguments else { return call.call(machine) };
    let (left, right) = (left.sym(machine)?, right.sym(machine)?);
    machine.raise_denied()?;
    Ok(Value::truth(left.is_same_text(&right)))
}

pub fn int(call: &FunctionCall, machine: &mut Machine) -> Outcome<Value> {
    let [row] = &*call.arguments else { return call.call(machine) };
    let number = exact(row, machine)?.clean_or_nan();
    machine.raise_denied()?;
    Ok(Value::plain(whole_part(number) + 0.0))
}

pub fn run(call: &FunctionCall, machine: &mut Machine) -> Outcome<Value> {
    let [Row { way: Way::Variable(code), .. }] = &*call.arguments else {
        return call.call(machine);
    };
    let Some(code) = machine.variables.near(*code).text() else { return call.call(machine) };
    let has_passed = machine.run_text(&code, &call.from.scope, &call.from.site)?;
    machine.finish_call(machine.operands.len(), &call.from.site)?;
    Ok(Value::truth(has_passed))
}

pub fn substring(call: &FunctionCall, machine: &mut Machine) -> Outcome<Value> {
    let [of, start, count] = &*call.arguments else { return call.call(machine) };
    let part = || {
        let (start, count) =
            (as_index(start.way.settled(machine)?)?, as_index(count.way.settled(machine)?)?);
        let of = of.way.as_it_is(machine)?;
        let part =
            of.substring(start as usize, count as usize).filter(|it| it.len() <= SMALL_BYTES)?;
        Some(machine.characters.value(part))
    };
    part().map_or_else(|| call.call(machine), Ok)
}
