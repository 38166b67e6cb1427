//! A row and its three readings: arithmetic, text and open.

mod arithmetic;
mod text;

use compact_str::CompactString;

use super::operand::{Operand, OperandKind};
use super::quick::{AnyProbe, Probe, apply};
use crate::runtime::dump::Stack;
use crate::runtime::{Engine, Outcome, Value};
use crate::source::Site;
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Formula, Operator};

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
    pub fn open(&self, engine: &mut Engine) -> Outcome<Value> {
        if let Shortcut::Variable(slot) = self.shortcut
            && let Some(value) = engine.slot(slot).value()
        {
            return Ok(value.opened());
        }
        if let (Shortcut::Probe, Some(probe)) = (self.shortcut, &self.probe)
            && let Some(number) = probe.settled(engine)
        {
            return Ok(Value::plain(number));
        }
        if let (Shortcut::Method, [Operand { kind: OperandKind::Method(call), .. }]) =
            (self.shortcut, &*self.operands)
        {
            return Ok(call.value(engine)?.opened());
        }
        self.open_otherwise(engine)
    }

    #[inline(never)]
    fn open_otherwise(&self, engine: &mut Engine) -> Outcome<Value> {
        match &self.form {
            Form::Constant { open, .. } => Ok(open.clone()),
            Form::Single => Ok(self.operands[0].any_value(engine)?.opened()),
            _ => self.open_in_general(engine),
        }
    }

    /// Gives the exact result; or NaN, with the operands on the operand stack.
    #[inline(always)]
    fn pair(&self, operator: Operator, engine: &mut Engine) -> Outcome<f64> {
        let left = self.operands[0].value(engine)?;
        let right = self.operands[1].value(engine)?;
        let number = apply(operator, left.clean_or_nan(), right.clean_or_nan());
        if number.is_nan() {
            engine.operands.extend([left, right]);
        }
        Ok(number)
    }

    #[inline(never)]
    fn open_in_general(&self, engine: &mut Engine) -> Outcome<Value> {
        if !matches!(self.form, Form::Open) {
            return self.joined(engine).map(Value::Text);
        }
        if let Shortcut::Pair(operator) = self.shortcut {
            let number = self.pair(operator, engine)?;
            if !number.is_nan() {
                return engine.settled(number, &self.site).map(Value::plain);
            }
            let first = engine.operands.len() - 2;
            return self.open_operands(engine, first).inspect(|_| engine.operands.truncate(first));
        }
        let first = self.evaluate_first(engine)?;
        let value = match self.probe.as_ref().and_then(|probe| probe.settled(engine)) {
            Some(number) => Value::plain(number),
            None => self.open_operands(engine, first)?,
        };
        engine.operands.truncate(first);
        Ok(value)
    }

    /// The text reading, in which a lone number may stay a number; see [`Value::into_sym`].
    #[inline(always)]
    pub fn sym(&self, engine: &mut Engine) -> Outcome<Value> {
        match &self.form {
            Form::Constant { sym, .. } => Ok(sym.clone()),
            Form::Single => Ok(self.operands[0].value(engine)?.into_sym()),
            _ => self.joined(engine).map(Value::Text),
        }
    }

    /// Gives where the evaluated operands start on the operand stack.
    #[inline(always)]
    fn evaluate_first(&self, engine: &mut Engine) -> Outcome<usize> {
        let first = engine.operands.len();
        for operand in &self.operands[..self.evaluated_first] {
            let value = operand.value(engine)?;
            engine.operands.push(value);
        }
        Ok(first)
    }

    #[inline(never)]
    fn open_operands(&self, engine: &mut Engine, first: usize) -> Outcome<Value> {
        let mut is_arithmetic = true;
        for (index, operand) in self.operands.iter().enumerate() {
            if index >= self.evaluated_first {
                let value = operand.value(engine)?;
                engine.operands.push(value);
            }
            let is_literal = matches!(operand.kind, OperandKind::Literal(..));
            is_arithmetic &= is_literal || !engine.operands[first + index].clean_or_nan().is_nan();
        }
        match &self.formula {
            Ok(formula) if is_arithmetic => self.compute(formula, engine, first).map(Value::plain),
            _ => {
                let text = self.write_parts(engine, &self.text, first, self.operands.len())?;
                Ok(Value::Text(engine.finish_text(text)))
            }
        }
    }
}
