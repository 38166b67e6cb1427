//! The quick way to a row's usual result, picked when the row is compiled.

use std::rc::Rc;

use super::{AnyGlance, AnyProbe, Glance, Probe};
use crate::eval::function_call::FunctionCall;
use crate::eval::method_call::MethodCall;
use crate::eval::row::Row;
use crate::runtime::stack::Near;
use crate::runtime::{Machine, Outcome};
use crate::syntax::ast::Operator;
use crate::value::arithmetic::apply;
use crate::value::{Lent, Slot, Value};

#[repr(u8)]
pub enum Way {
    Variable(Near),
    /// Arithmetic without effects.
    Probe(AnyProbe),
    /// A literal, with its exact and its settled number.
    Number(f64, f64),
    /// One operand without effects.
    Glance(AnyGlance),
    /// A constant that is no number.
    Text(Value),
    Method(Rc<MethodCall>),
    Function(Rc<FunctionCall>),
    /// Two operands around this operator, at least one of them a call.
    Pair(Operator),
    /// Arithmetic on what the row evaluates first.
    AfterCalls(AnyProbe),
    None,
}

/// Leaves a pair's operands for the plain reading, if they gave no number.
#[inline(never)]
fn hand_over(operands: [Value; 2], number: f64, machine: &mut Machine) -> f64 {
    if number.is_nan() {
        machine.operands.extend(operands);
    }
    number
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
            Self::Text(text) => Lent::of(text),
            _ => return None,
        };
        value.is_open().then(|| Slot::loose(value.clone()))
    }

    /// One operand or constant, if it is had without running anything.
    #[inline(always)]
    pub fn as_it_is<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        match self {
            Self::Variable(slot) => slot.glance(machine),
            Self::Glance(glance) => glance.glance(machine),
            Self::Text(text) => Some(Lent::of(text)),
            _ => None,
        }
    }

    /// The open reading, if it is had without running anything.
    #[inline(always)]
    pub fn open(&self, machine: &Machine) -> Option<Value> {
        let value = match self {
            Self::Variable(slot) => slot.glance(machine)?,
            Self::Probe(probe) => return probe.settled(machine).map(Value::plain),
            Self::Glance(glance) => glance.glance(machine)?,
            Self::Text(text) => return Some(text.clone()),
            _ => return None,
        };
        Some(value.clone().opened())
    }

    /// The exact result of a formula; or NaN, with the operands that have run on the operand stack.
    #[inline(always)]
    pub fn compute(&self, row: &Row, machine: &mut Machine) -> Outcome<f64> {
        Ok(match (self, &*row.operands) {
            (Self::Pair(operator), [left, right]) => {
                let (left, right) = (left.value(machine)?, right.value(machine)?);
                let number = match operator {
                    Operator::Add => left.clean_or_nan() + right.clean_or_nan(),
                    _ => apply(*operator, left.clean_or_nan(), right.clean_or_nan()),
                };
                if !(left.is_number() && right.is_number()) || number.is_nan() {
                    return Ok(hand_over([left, right], number, machine));
                }
                std::mem::forget((left, right));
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
