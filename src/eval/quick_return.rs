//! The quick way through a `#return` of a number.

use super::Node;
use super::quick::{InProperty, InSlot, Probe};
use crate::runtime::variables::Slot;
use crate::runtime::{Machine, Outcome, Unwind};
use crate::value::Value;

/// Gives a number with its spelling, and never text.
pub trait Returned {
    fn number(&self, machine: &Machine) -> Option<Value>;
}

pub struct Computed<P>(pub P);

impl<P: Probe> Returned for Computed<P> {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> Option<Value> {
        self.0.settled(machine).map(Value::plain)
    }
}

impl Returned for InSlot {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> Option<Value> {
        machine.peek(self.0).and_then(Slot::plain_number).map(Value::plain)
    }
}

impl Returned for InProperty {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> Option<Value> {
        self.0.cached(machine).filter(|value| !matches!(value, Value::Text(_))).cloned()
    }
}

pub struct QuickReturn<R> {
    pub result: R,
    pub general: Box<dyn Node>,
}

impl<R: Returned> Node for QuickReturn<R> {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let may_replace =
            machine.frame.may_return && !matches!(machine.returned, Some(Value::Text(_)));
        if may_replace && let Some(number) = self.result.number(machine) {
            // A number needs no drop, and without one this makes no call.
            std::mem::forget(machine.returned.replace(number));
            return Err(Unwind);
        }
        self.general.run(machine)
    }
}
