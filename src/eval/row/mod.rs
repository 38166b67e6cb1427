//! A row and its three readings: arithmetic, text and open.

mod arithmetic;
mod text;

use compact_str::CompactString;

use super::operand::{Operand, OperandKind};
use super::quick::{AnyProbe, Probe, apply};
use crate::runtime::dump::Stack;
use crate::runtime::{Machine, Outcome};
use crate::source::Site;
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Formula, Operator};
use crate::value::Value;

pub struct Row {
    pub site: Site,
    pub operands: Box<[Operand]>,
    /// How many operands are evaluated onto the operand stack before anything is computed: all up
    /// to the last one that may have an effect. So each runs once, in order, whatever the reading.
    pub evaluated_first: usize,
    pub formula: Result<Formula, Box<SyntaxError>>,
    /// `formula` over the operands, for when they are plain numbers.
    pub probe: Option<AnyProbe>,
    pub text: Box<[TextPart]>,
    pub form: Form,
    pub shortcut: Shortcut,
}

pub enum TextPart {
    Literal(CompactString),
    Operand(usize),
    /// A bare word that `_WriteOut` replaces: with a dump, or else with a line end.
    Reserved(&'static str, Option<Stack>),
}

/// What is known of a row before it runs.
#[repr(u8)]
pub enum Form {
    /// Nothing but literals, with its open and its text reading.
    Constant { open: Value, sym: Value },
    /// One operand and nothing else.
    Single,
    /// Its open reading is text whatever the operands hold.
    Text,
    /// Its open reading is arithmetic if the operands turn out to be numbers.
    Open,
}

/// The way to the open reading's usual result, picked when the row is compiled.
#[derive(Clone, Copy, PartialEq)]
pub enum Shortcut {
    Variable(usize),
    /// The probe, for a row without effects.
    Probe,
    Method,
    /// Two operands around this operator, at least one of them a call.
    Pair(Operator),
    None,
}

impl Row {
    pub fn single(&self) -> Option<&OperandKind> {
        self.operands
            .first()
            .filter(|_| matches!(self.form, Form::Single))
            .map(|operand| &operand.kind)
    }

    /// The open reading. A single operand keeps its spelling.
    #[inline(always)]
    pub fn open(&self, machine: &mut Machine) -> Outcome<Value> {
        if let Shortcut::Variable(slot) = self.shortcut
            && let Some(value) = machine.slot(slot).value()
        {
            return Ok(value.opened());
        }
        if let (Shortcut::Probe, Some(probe)) = (self.shortcut, &self.probe)
            && let Some(number) = probe.settled(machine)
        {
            return Ok(Value::plain(number));
        }
        if let (Shortcut::Method, [Operand { kind: OperandKind::Method(call), .. }]) =
            (self.shortcut, &*self.operands)
        {
            return Ok(call.value(machine)?.opened());
        }
        self.open_otherwise(machine)
    }

    #[inline(never)]
    fn open_otherwise(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.form {
            Form::Constant { open, .. } => Ok(open.clone()),
            Form::Single => Ok(self.operands[0].any_value(machine)?.opened()),
            _ => self.open_in_general(machine),
        }
    }

    /// Gives the exact result; or NaN, with the operands on the operand stack.
    #[inline(always)]
    fn pair(&self, operator: Operator, machine: &mut Machine) -> Outcome<f64> {
        let left = self.operands[0].value(machine)?;
        let right = self.operands[1].value(machine)?;
        let number = apply(operator, left.clean_or_nan(), right.clean_or_nan());
        if number.is_nan() {
            machine.operands.extend([left, right]);
        }
        Ok(number)
    }

    #[inline(never)]
    fn open_in_general(&self, machine: &mut Machine) -> Outcome<Value> {
        if !matches!(self.form, Form::Open) {
            return self.joined(machine).map(Value::Text);
        }
        if let Shortcut::Pair(operator) = self.shortcut {
            let number = self.pair(operator, machine)?;
            if !number.is_nan() {
                return machine.settled(number, &self.site).map(Value::plain);
            }
            let first = machine.operands.len() - 2;
            return self
                .open_operands(machine, first)
                .inspect(|_| machine.operands.truncate(first));
        }
        let first = self.evaluate_first(machine)?;
        let value = match self.probe.as_ref().and_then(|probe| probe.settled(machine)) {
            Some(number) => Value::plain(number),
            None => self.open_operands(machine, first)?,
        };
        machine.operands.truncate(first);
        Ok(value)
    }

    /// The text reading, in which a lone number may stay a number; see [`Value::into_sym`].
    #[inline(always)]
    pub fn sym(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.form {
            Form::Constant { sym, .. } => Ok(sym.clone()),
            Form::Single => Ok(self.operands[0].value(machine)?.into_sym()),
            _ => self.joined(machine).map(Value::Text),
        }
    }

    /// Gives where the evaluated operands start on the operand stack.
    #[inline(always)]
    fn evaluate_first(&self, machine: &mut Machine) -> Outcome<usize> {
        let first = machine.operands.len();
        for operand in &self.operands[..self.evaluated_first] {
            let value = operand.value(machine)?;
            machine.operands.push(value);
        }
        Ok(first)
    }

    #[inline(never)]
    fn open_operands(&self, machine: &mut Machine, first: usize) -> Outcome<Value> {
        let mut is_arithmetic = true;
        for (index, operand) in self.operands.iter().enumerate() {
            if index >= self.evaluated_first {
                let value = operand.value(machine)?;
                machine.operands.push(value);
            }
            let is_literal = matches!(operand.kind, OperandKind::Literal(..));
            is_arithmetic &= is_literal || !machine.operands[first + index].clean_or_nan().is_nan();
        }
        match &self.formula {
            Ok(formula) if is_arithmetic => self.compute(formula, machine, first).map(Value::plain),
            _ => {
                let text = self.write_parts(machine, &self.text, first, self.operands.len())?;
                Ok(Value::Text(machine.finish_text(text)))
            }
        }
    }
}
