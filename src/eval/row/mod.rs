//! A row and its three readings: arithmetic, text and open.

mod arithmetic;
mod text;
mod traps;

use std::cell::Cell;

pub use text::SMALL_BYTES;

use super::operand::{Operand, OperandKind};
use super::quick::Way;
use crate::runtime::dump::Stack;
use crate::runtime::{Machine, Outcome};
use crate::source::Site;
use crate::syntax::SyntaxError;
use crate::syntax::ast::Formula;
use crate::value::slot::Origin;
use crate::value::{Text, Value};

pub struct Row {
    pub way: Way,
    pub form: Form,
    pub site: Site,
    pub operands: Box<[Operand]>,
    /// How many operands are evaluated onto the operand stack before anything is computed: all up
    /// to the last one that may have an effect. So each runs once, in order, whatever the reading.
    pub evaluated_first: usize,
    pub formula: Result<Formula, Box<SyntaxError>>,
    pub text: Box<[TextPart]>,
    /// It looks like arithmetic, and has yet to be read as text for the first time.
    pub may_be_trap: Cell<bool>,
    pub has_warned_of_operand: Cell<bool>,
}

pub enum TextPart {
    Literal(Text),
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

impl Row {
    #[inline(always)]
    pub fn single(&self) -> Option<&OperandKind> {
        self.operands
            .first()
            .filter(|_| matches!(self.form, Form::Single))
            .map(|operand| &operand.kind)
    }

    /// The value of a [single](Self::single) operand, as it is.
    #[inline(always)]
    pub fn single_value(&self, machine: &mut Machine) -> Outcome<Value> {
        let seen = match &self.way {
            Way::Method(call) => return call.value(machine),
            Way::Function(call) => return call.value(machine),
            Way::Variable(slot) => machine.variables.near(*slot).peek(),
            Way::Glance(glance) => glance.glance(machine),
            _ => None,
        };
        match seen {
            Some(value) => Ok(value.clone()),
            None => self.operands[0].plain_value(machine),
        }
    }

    /// Whether any operand may run code, as far as the source tells.
    pub fn has_calls(&self) -> bool {
        self.operands.iter().any(|operand| match &operand.kind {
            OperandKind::Literal(..) | OperandKind::Variable(_) => false,
            OperandKind::Property(path) => path.has_effects(),
            _ => true,
        })
    }

    /// What a new variable's first value counts as having come from.
    pub fn origin(&self, machine: &Machine) -> Origin {
        match self.single() {
            Some(OperandKind::Variable(variable)) => machine.variables.slot(variable.slot).origin(),
            Some(_) => Origin::Data,
            None => Origin::Written,
        }
    }

    /// The open reading. A single operand keeps its spelling.
    #[inline(never)]
    pub fn open(&self, machine: &mut Machine) -> Outcome<Value> {
        self.open_inlined(machine)
    }

    #[inline(always)]
    pub fn open_inlined(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.way {
            Way::Method(call) => Ok(call.value(machine)?.opened()),
            Way::Pair(_) | Way::AfterCalls(_) => self.open_formula(machine),
            _ => self.way.open(machine).map_or_else(|| self.open_otherwise(machine), Ok),
        }
    }

    #[inline(never)]
    fn open_otherwise(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.form {
            Form::Constant { open, .. } => Ok(open.clone()),
            Form::Single => Ok(self.single_value(machine)?.opened()),
            Form::Text => self.joined(machine),
            Form::Open => self.open_formula(machine),
        }
    }

    #[inline(always)]
    fn open_formula(&self, machine: &mut Machine) -> Outcome<Value> {
        let first = machine.operands.len();
        let number = self.way.compute(self, machine)?;
        if number.is_nan() {
            return self
                .open_operands(machine, first)
                .inspect(|_| machine.operands.truncate(first));
        }
        machine.settled(number, &self.site).map(Value::plain)
    }

    /// The text reading, in which a lone number stays the number that it spells.
    #[inline(always)]
    pub fn sym(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.form {
            Form::Constant { sym, .. } => Ok(sym.clone()),
            Form::Single => self.single_value(machine).map(Value::revealed),
            _ => self.joined(machine),
        }
    }

    /// Evaluates onto the operand stack those of the first `count` that are not yet on it from `first`.
    #[inline(always)]
    pub(super) fn evaluate(&self, machine: &mut Machine, first: usize, count: usize) -> Outcome {
        for operand in self.operands.get(machine.operands.len() - first..count).unwrap_or_default()
        {
            let value = operand.value(machine)?;
            machine.operands.push(value);
        }
        Ok(())
    }

    #[inline(never)]
    fn open_operands(&self, machine: &mut Machine, first: usize) -> Outcome<Value> {
        self.evaluate(machine, first, self.operands.len())?;
        let is_number = |(operand, value): (&Operand, &Value)| {
            matches!(operand.kind, OperandKind::Literal(..)) || value.counts_as_number()
        };
        match &self.formula {
            Ok(formula) if self.operands.iter().zip(&machine.operands[first..]).all(is_number) => {
                let number = self.exact(formula, machine, first)?;
                machine.settled(number, &self.site).map(Value::plain)
            }
            _ => {
                self.warn_of_comma(machine, first)?;
                self.warn_of_digits(machine, first)?;
                let text = self.write_parts(machine, &self.text, first)?;
                Ok(text::finish(machine, text))
            }
        }
    }
}
