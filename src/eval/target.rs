//! What is both read and written by one statement: by `++`, a compound form, an append or a `for`.

use std::rc::Rc;

use super::path::{Path, Reference};
use super::quick::Access;
use crate::report::excerpt;
use crate::runtime::scope::Variable;
use crate::runtime::{Fault, Machine, Outcome, Purpose};
use crate::source::Site;
use crate::value::slot::Kind;
use crate::value::{Slot, Value};

pub enum Target {
    Variable(Variable, Site),
    Property(PropertyTarget),
}

pub struct PropertyTarget {
    pub path: Rc<Path>,
    pub site: Site,
    pub quick: Option<Box<dyn Access>>,
    pub has_effects: bool,
}

/// The names of a path with calls in it, which must run only once.
pub type Pin = Option<Reference>;

impl PropertyTarget {
    #[inline(always)]
    pub fn pin(&self, machine: &mut Machine) -> Outcome<Pin> {
        if self.has_effects { self.path.resolve(machine).map(Some) } else { Ok(None) }
    }

    #[inline]
    pub fn read(&self, pin: &Pin, machine: &mut Machine) -> Outcome<Value> {
        match (pin, self.quick.as_ref().and_then(|quick| quick.get(machine))) {
            (Some(at), _) => self.path.read_at(at, machine),
            (_, Some(value)) => Ok(value.clone()),
            _ => self.path.read(machine),
        }
    }

    /// Its value, if reading it does not fail.
    #[inline]
    pub fn peek(&self, pin: &Pin, machine: &mut Machine) -> Outcome<Option<Value>> {
        match self.quick.as_ref().and_then(|quick| quick.get(machine)).filter(|_| pin.is_none()) {
            Some(value) => Ok(Some(value.clone())),
            None => machine.attempt(|machine| self.read(pin, machine)).map(Result::ok),
        }
    }

    #[inline]
    pub fn write(&self, pin: &Pin, value: Value, machine: &mut Machine) -> Outcome {
        if let Some(at) = pin {
            return self.path.write_at(at, value, machine);
        }
        match self.quick.as_ref().and_then(|quick| quick.get_mut(machine)) {
            Some((held, is_plain)) => *held = value.respelled(is_plain),
            None => self.path.write(value, machine)?,
        }
        Ok(())
    }

    /// Where its value is held, for a path without effects.
    #[inline]
    pub fn holder<'a>(&self, machine: &'a mut Machine) -> Outcome<Option<&'a mut Value>> {
        if let Some(quick) = &self.quick {
            return Ok(quick.get_mut(machine).map(|(held, _)| held));
        }
        let at = self.path.resolve(machine)?;
        let id = machine.stacks.objects.named(&at.object).map(|object| object.id);
        let found = id.and_then(|id| Some((id, machine.accessible(id, &at.key).ok()??)));
        Ok(found.and_then(|(id, place)| Some(machine.stacks.objects.get_mut(id)?.at_mut(place)?.0)))
    }
}

impl Target {
    #[inline(always)]
    pub fn pin(&self, machine: &mut Machine) -> Outcome<Pin> {
        if let Self::Property(property) = self { property.pin(machine) } else { Ok(None) }
    }

    /// The number that it holds, where a compound form takes it for one.
    #[inline]
    pub fn held_number(&self, pin: &Pin, machine: &mut Machine) -> Outcome<Option<f64>> {
        Ok(match self {
            Self::Variable(variable, _) => {
                let slot = machine.variables.slot(variable.slot);
                slot.peek().filter(|_| slot.kind() != Kind::Sym).and_then(|it| it.as_number())
            }
            Self::Property(property) => property.peek(pin, machine)?.and_then(|it| it.as_number()),
        })
    }

    pub fn number(&self, pin: &Pin, machine: &mut Machine) -> Outcome<f64> {
        let (value, site) = match self {
            Self::Variable(variable, site) => (machine.read_variable(variable, site)?, site),
            Self::Property(property) => (property.read(pin, machine)?, &property.site),
        };
        value.as_number().ok_or_else(|| {
            machine.fail(
                site,
                Fault::NotANumber { found: excerpt(&value.as_text()), purpose: Purpose::Other },
            )
        })
    }

    /// Settles and stores a number. A variable keeps its type.
    #[inline]
    pub fn set_number(&self, pin: &Pin, number: f64, machine: &mut Machine) -> Outcome {
        match self {
            Self::Variable(variable, site) => {
                let number = machine.settled(number, site)?;
                store_number(machine, variable.slot, number);
                Ok(())
            }
            Self::Property(property) => {
                let number = machine.settled(number, &property.site)?;
                property.write(pin, Value::plain(number), machine)
            }
        }
    }
}

#[inline(always)]
pub fn store_number(machine: &mut Machine, slot: usize, number: f64) {
    if !machine.variables.slot_mut(slot).try_change(number) {
        store_number_over_other(machine, slot, number);
    }
}

fn store_number_over_other(machine: &mut Machine, slot: usize, number: f64) {
    let variable = match machine.variables.slot(slot).kind() {
        Kind::Sym => Slot::declared(Value::plain(number).into_sym()),
        Kind::Loose => Slot::loose_number(number),
        _ => Slot::declared(Value::plain(number)),
    };
    machine.declare(slot, variable);
}
