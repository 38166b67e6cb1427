//! The quick ways through an assignment. Each changes nothing unless it can finish, and otherwise
//! hands over to the general node of [`super::assign`].

use std::rc::Rc;

use super::Node;
use super::path::Path;
use super::quick::{Probe, TextProbe, apply};
use crate::runtime::variables::Slot;
use crate::runtime::{Machine, Outcome};
use crate::syntax::ast::Operator;
use crate::value::number::settle_quickly;
use crate::value::{Bits, Text, Value};

impl Machine {
    /// Stores a number in a variable that holds one, or in a call's new variable.
    #[inline(always)]
    fn try_store(&mut self, slot: usize, number: f64) -> bool {
        let is_global = self.frame.is_global;
        match self.peek_mut(slot) {
            Some(Slot::Num(held) | Slot::Fixed(held) | Slot::LooseNumber(held)) => {
                *held = Bits::new(number)
            }
            Some(unset @ Slot::Unset) if !is_global => *unset = Slot::Num(Bits::new(number)),
            _ => return false,
        }
        true
    }
}

pub struct QuickVariable<P> {
    pub slot: usize,
    pub probe: P,
    pub general: Box<dyn Node>,
}

impl<P: Probe> Node for QuickVariable<P> {
    fn run(&self, machine: &mut Machine) -> Outcome {
        if self.probe.settled(machine).is_some_and(|number| machine.try_store(self.slot, number)) {
            Ok(())
        } else {
            self.general.run(machine)
        }
    }
}

/// `$a = $b`.
pub struct QuickCopy {
    pub slot: usize,
    pub from: usize,
    pub general: Box<dyn Node>,
}

impl Node for QuickCopy {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let number = machine.peek(self.from).and_then(Slot::clean_number);
        if number.is_some_and(|number| machine.try_store(self.slot, number)) {
            Ok(())
        } else {
            self.copy_text(machine)
        }
    }
}

impl QuickCopy {
    #[inline(never)]
    fn copy_text(&self, machine: &mut Machine) -> Outcome {
        let text = machine.slot(self.from).text().cloned();
        store_text(machine, self.slot, text, &*self.general)
    }
}

/// Stores text in a `sym` variable, or in a call's new variable if it does not read as a number.
#[inline(always)]
fn store_text(
    machine: &mut Machine,
    slot: usize,
    text: Option<Text>,
    general: &dyn Node,
) -> Outcome {
    let is_global = machine.frame.is_global;
    match (machine.slot_mut(slot), text) {
        (Slot::Sym(held), Some(text)) => *held = text,
        (unset @ Slot::Unset, Some(text)) if !is_global && text.clean_or_nan().is_nan() => {
            *unset = Slot::Sym(text);
        }
        _ => return general.run(machine),
    }
    Ok(())
}

/// `$a = &o.P`.
pub struct QuickRead {
    pub slot: usize,
    pub path: Rc<Path>,
    pub general: Box<dyn Node>,
}

impl Node for QuickRead {
    fn run(&self, machine: &mut Machine) -> Outcome {
        match self.path.cached(machine) {
            Some(&(Value::Plain(number) | Value::Fixed(number))) => {
                self.store_number(number.get(), machine)
            }
            Some(Value::Text(text)) => self.store_text(text.clone(), machine),
            None => self.read_after_look_up(machine),
        }
    }
}

impl QuickRead {
    #[inline(always)]
    fn store_number(&self, number: f64, machine: &mut Machine) -> Outcome {
        if machine.try_store(self.slot, number) { Ok(()) } else { self.general.run(machine) }
    }

    #[inline(never)]
    fn store_text(&self, text: Text, machine: &mut Machine) -> Outcome {
        let number = text.clean_or_nan();
        if !number.is_nan() && machine.try_store(self.slot, number) {
            return Ok(());
        }
        store_text(machine, self.slot, Some(text), &*self.general)
    }

    #[inline(never)]
    fn read_after_look_up(&self, machine: &mut Machine) -> Outcome {
        match self.path.look_up(machine) {
            Some(Value::Text(text)) => self.store_text(text.clone(), machine),
            Some(number) => self.store_number(number.clean_or_nan(), machine),
            None => self.general.run(machine),
        }
    }
}

/// `$a = word`.
pub struct QuickLiteral {
    pub slot: usize,
    pub text: Text,
    pub general: Box<dyn Node>,
}

impl Node for QuickLiteral {
    fn run(&self, machine: &mut Machine) -> Outcome {
        store_text(machine, self.slot, Some(self.text.clone()), &*self.general)
    }
}

/// `$c = _substr(…)`, when that is one Latin or Cyrillic character.
pub struct QuickCharacter {
    pub slot: usize,
    pub probe: TextProbe,
    pub general: Box<dyn Node>,
}

impl Node for QuickCharacter {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let character =
            self.probe.get(machine).and_then(|text| machine.characters.get(text)).cloned();
        store_text(machine, self.slot, character, &*self.general)
    }
}

/// Replaces a number with what `change` makes of it, if it makes anything.
#[inline(always)]
fn try_change(held: Option<&mut Value>, change: impl FnOnce(f64) -> Option<f64>) -> bool {
    let Some(held) = held else { return false };
    let (Value::Plain(old) | Value::Fixed(old)) = *held else { return false };
    let Some(number) = change(old.get()) else { return false };
    // A number needs no drop, and without one this makes no call.
    std::mem::forget(std::mem::replace(held, Value::fixed_number(number)));
    true
}

pub struct QuickProperty<P> {
    pub path: Rc<Path>,
    pub probe: P,
    pub general: Box<dyn Node>,
}

impl<P: Probe> Node for QuickProperty<P> {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let Some(number) = self.probe.settled(machine) else { return self.general.run(machine) };
        if try_change(self.path.cached_mut(machine), |_| Some(number)) {
            return Ok(());
        }
        store_after_look_up(&self.path, number, machine, &*self.general)
    }
}

#[inline(never)]
fn store_after_look_up(
    path: &Path,
    number: f64,
    machine: &mut Machine,
    general: &dyn Node,
) -> Outcome {
    if try_change(path.look_up_mut(machine), |_| Some(number)) {
        Ok(())
    } else {
        general.run(machine)
    }
}

/// `&o.P = ++n` and its like, which find the property once.
pub struct QuickPropertyChange<P> {
    pub path: Rc<Path>,
    pub operator: Operator,
    pub amount: P,
    pub general: Box<dyn Node>,
}

impl<P: Probe> Node for QuickPropertyChange<P> {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let amount = self.amount.number(machine);
        if try_change(self.path.cached_mut(machine), |held| self.changed(held, amount)) {
            return Ok(());
        }
        self.change_after_look_up(amount, machine)
    }
}

impl<P> QuickPropertyChange<P> {
    #[inline(always)]
    fn changed(&self, held: f64, amount: f64) -> Option<f64> {
        settle_quickly(if self.operator == Operator::Add {
            held + amount
        } else {
            apply(self.operator, held, amount)
        })
    }

    #[inline(never)]
    fn change_after_look_up(&self, amount: f64, machine: &mut Machine) -> Outcome {
        if !amount.is_nan()
            && try_change(self.path.look_up_mut(machine), |held| self.changed(held, amount))
        {
            return Ok(());
        }
        self.general.run(machine)
    }
}
