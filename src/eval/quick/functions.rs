//! Built-in functions that compiled code computes itself, unless a host has replaced them or calls
//! are being logged.

use super::probe::{Leaf, Probe};
use super::{Glance, Joining, Pure};
use crate::eval::function_call::FunctionCall;
use crate::runtime::Machine;
use crate::runtime::code::{Flow, Node};
use crate::runtime::parameters::Handle;
use crate::value::number::as_index;
use crate::value::{Lent, Value};

/// A function that gives a number, with its bit in the machine's `inlining`.
pub struct Inlined<F>(pub u64, pub F);

impl<F: Fn(&Machine) -> Option<f64>> Probe for Inlined<F> {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        if machine.inlining.allows(self.0) { self.1(machine).unwrap_or(f64::NAN) } else { f64::NAN }
    }
}

/// `_substr(…)`. As a value it is had only for one Latin or Cyrillic character, which needs no new text.
pub struct Substring {
    pub bit: u64,
    pub of: Pure,
    pub start: Leaf,
    pub count: Leaf,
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

impl Glance for Substring {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        machine.characters.get(self.get(machine)?).map(Lent::of)
    }
}

/// A text that can be looked at without being copied.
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
                let name = name.spell(machine)?;
                machine.stacks.parameters.set(&name, value);
                machine.scratch.give_back(name);
            }
        }
        Some(())
    }
}
