//! The quick way to a row's usual result, picked when the row is compiled.

use std::rc::Rc;

use super::{AnyGlance, AnyProbe, Glance, Probe};
use crate::eval::method_call::MethodCall;
use crate::eval::row::Row;
use crate::runtime::stack::Near;
use crate::runtime::{Machine, Outcome};
use crate::syntax::ast::Operator;
use crate::value::Slot;
use crate::value::arithmetic::apply;

#[repr(u8)]
pub enum Way {
    Variable(Near),
    /// Arithmetic without effects.
    Probe(AnyProbe),
    /// A literal, with its exact and its settled number.
    Number(f64, f64),
    /// One operand without effects.
    Glance(AnyGlance),
    Method(Rc<MethodCall>),
    /// Two operands around this operator, at least one of them a call.
    Pair(Operator),
    /// Arithmetic on what the row evaluates first.
    AfterCalls(AnyProbe),
    None,
}

impl Way {
    /// The settled number, if it is had without running anything.
    #[inline(always)]
    pub fn settled(&self, machine: &Machine) -> Option<f64> {
        match self {
            Self::Variable(slot) => slot.settled(machine),
            Self::Probe(probe) => probe.settled(machine),
            Self::Number(_, settled) => Some(*settled),
            Self::Glance(glance) => {
                Some(glance.glance(machine)?.clean_or_nan()).filter(|it| !it.is_nan())
            }
            _ => None,
        }
    }

    /// The open reading as a parameter holds it, if it is had without running anything.
    #[inline(always)]
    pub fn parameter(&self, machine: &Machine) -> Option<Slot> {
        let value = match self {
            Self::Variable(slot) => {
                let variable = machine.variables.near(*slot);
                if variable.is_number() {
                    return Some(Slot::loose_number(variable.clean_or_nan()));
                }
                variable.peek_text()?
            }
            Self::Probe(probe) => return probe.settled(machine).map(Slot::loose_number),
            Self::Number(_, settled) => return Some(Slot::loose_number(*settled)),
            Self::Glance(glance) => glance.glance(machine)?,
            _ => return None,
        };
        value.is_open().then(|| Slot::loose(value.clone()))
    }

    /// The exact result of a formula; or NaN, with the operands that have run on the operand stack.
    #[inline(always)]
    pub fn compute(&self, row: &Row, machine: &mut Machine) -> Outcome<f64> {
        Ok(match (self, &*row.operands) {
            (Self::Pair(operator), [left, right]) => {
                let (left, right) = (left.value(machine)?, right.value(machine)?);
                let number = apply(*operator, left.clean_or_nan(), right.clean_or_nan());
                if number.is_nan() {
                    machine.operands.extend([left, right]);
                }
                number
            }
            (Self::AfterCalls(probe), _) => {
                let first = machine.operands.len();
                row.evaluate(machine, first, row.evaluated_first)?;
                let number = probe.number(machine);
                if !number.is_nan() {
                    machine.operands.truncate(first);
                }
                number
            }
            (Self::Probe(probe), _) => probe.number(machine),
            (Self::Number(exact, _), _) => *exact,
            _ => f64::NAN,
        })
    }
}
