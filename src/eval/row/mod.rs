//! A row and its three readings: arithmetic, text and open.

mod arithmetic;
mod text;

use compact_str::CompactString;

use super::operand::{Operand, OperandKind};
use super::quick::{AnyProbe, Probe};
use crate::runtime::dump::Stack;
use crate::runtime::{Engine, Outcome, Value};
use crate::source::Site;
use crate::syntax::SyntaxError;
use crate::syntax::ast::Formula;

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
}

pub enum TextPart {
    Literal(CompactString),
    Operand(usize),
    /// A bare word that `_WriteOut` replaces: with a dump, or else with a line end.
    Reserved(&'static str, Option<Stack>),
}

/// What is known of a row before it runs.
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
        match (&self.form, self.operands.first()) {
            (Form::Constant { open, .. }, _) => Ok(open.clone()),
            (Form::Single, Some(Operand { kind: OperandKind::Variable(variable), site })) => {
                Ok(engine.read_variable(variable, site)?.opened())
            }
            _ => self.open_in_general(engine),
        }
    }

    #[inline(never)]
    fn open_in_general(&self, engine: &mut Engine) -> Outcome<Value> {
        match self.form {
            Form::Single => return Ok(self.operands[0].value(engine)?.opened()),
            Form::Open => {}
            _ => return self.joined(engine).map(Value::Text),
        }
        let first = self.evaluate_first(engine)?;
        let number = self.probe.as_ref().map_or(f64::NAN, |probe| probe.settled(engine));
        let value =
            if number.is_nan() { self.open_operands(engine, first)? } else { Value::Plain(number) };
        engine.operands.truncate(first);
        Ok(value)
    }

    /// The text reading, in which a lone number may stay a number; see [`Value::into_sym`].
    #[inline]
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
            Ok(formula) if is_arithmetic => self.compute(formula, engine, first).map(Value::Plain),
            _ => {
                let text = self.write_parts(engine, &self.text, first, self.operands.len())?;
                Ok(Value::Text(engine.finish_text(text)))
            }
        }
    }
}
