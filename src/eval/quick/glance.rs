//! Glances: looking at a value of any type, where it is held, without running anything.

use super::AnyProbe;
use super::probe::{Probe, already_settled};
use crate::runtime::Machine;
use crate::runtime::stack::Near;
use crate::value::slot::Origin;
use crate::value::{Draft, Lent, Value};

pub trait Glance {
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>>;

    /// What a new variable that is given this value counts as having come from.
    #[inline(always)]
    fn origin(&self, _: &Machine) -> Origin {
        Origin::Data
    }
}

pub type AnyGlance = Box<dyn Glance>;

impl Glance for AnyGlance {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        (**self).glance(machine)
    }
}

impl Glance for Near {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        machine.variables.near(*self).peek()
    }

    #[inline(always)]
    fn origin(&self, machine: &Machine) -> Origin {
        machine.variables.near(*self).origin()
    }
}

impl Glance for Value {
    #[inline(always)]
    fn glance<'a>(&'a self, _: &'a Machine) -> Option<Lent<'a>> {
        Some(Lent::of(self))
    }
}

/// What a probe computes, with its spelling.
pub struct NumberGlance {
    pub probe: AnyProbe,
    pub is_plain: bool,
}

impl Glance for NumberGlance {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        Some(Lent::number(self.probe.settled(machine)?, self.is_plain))
    }
}

/// An argument without effects.
#[repr(u8)]
pub enum Pure {
    Variable(Near),
    Constant(Value),
    Other(AnyGlance),
}

impl Glance for Pure {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        match self {
            Self::Variable(slot) => slot.glance(machine),
            Self::Constant(value) => Some(Lent::of(value)),
            Self::Other(other) => other.glance(machine),
        }
    }
}

impl Probe for Pure {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        self.glance(machine).map_or(f64::NAN, |value| value.clean_or_nan())
    }

    already_settled!();
}

/// A short text that is put together only to be looked up.
pub struct Joining(pub Box<[Pure]>);

impl Joining {
    #[inline(never)]
    pub fn spell(&self, machine: &Machine, draft: &mut Draft) -> Option<()> {
        for part in &self.0 {
            part.glance(machine)?.add_to(draft)?;
        }
        Some(())
    }

    #[inline(always)]
    pub fn look_up<T>(&self, machine: &Machine, find: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let mut draft = Draft::new();
        self.spell(machine, &mut draft)?;
        find(draft.as_str())
    }
}
