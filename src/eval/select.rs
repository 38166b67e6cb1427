//! `select` and its `when`s.

use super::late::Clause;
use super::operand::OperandKind;
use super::row::{Row, Shortcut};
use super::{Block, Node};
use crate::runtime::{Machine, Outcome};
use crate::value::{Text, Value};

pub struct Select {
    pub subject: Clause<Row>,
    pub cases: Box<[(Clause<Label>, Block)]>,
    /// The statements that are not `when`s, which run last.
    pub rest: Block,
}

pub enum Label {
    /// With its number, if it is written as one.
    Constant(Text, Option<f64>),
    Computed(Box<Row>),
}

impl Label {
    #[inline(always)]
    fn matches(&self, subject: &Value, machine: &mut Machine) -> Outcome<bool> {
        Ok(match (self, subject) {
            (Self::Constant(_, Some(label)), Value::Plain(number) | Value::Fixed(number)) => {
                *label == number.get()
            }
            (Self::Constant(label, _), Value::Text(text)) => label.is_equal(text),
            (Self::Constant(label, _), number) => label.as_str() == number.as_text(),
            (Self::Computed(row), _) => match (value_of(row, machine)?, subject) {
                (
                    Value::Plain(label) | Value::Fixed(label),
                    Value::Plain(it) | Value::Fixed(it),
                ) => label.get() == it.get(),
                (label, _) => label.as_text() == subject.as_text(),
            },
        })
    }
}

/// A lone operand is taken as it is, so that text is compared as exact text.
#[inline(never)]
fn value_of(row: &Row, machine: &mut Machine) -> Outcome<Value> {
    if row.single().is_some() { row.operands[0].value(machine) } else { row.open(machine) }
}

impl Node for Select {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.subject.with(machine, |row, machine| {
            let is_place =
                matches!(row.single(), Some(OperandKind::Variable(_) | OperandKind::Property(_)));
            let mut subject = value_of(row, machine)?;
            // Reading anew shows only after something has run.
            let mut is_stale = false;
            for (label, body) in &self.cases {
                if is_stale && is_place {
                    subject = value_of(row, machine)?;
                }
                is_stale = !matches!(label, Clause::Ready(Label::Constant(..)));
                if label.with(machine, |label, machine| label.matches(&subject, machine))? {
                    body.run(machine)?;
                    is_stale = true;
                }
            }
            Ok(())
        })?;
        self.rest.run(machine)
    }
}

/// A `select` whose labels are all constants, and whose subject is a variable or a property.
pub struct QuickSelect {
    pub subject: Row,
    pub cases: Box<[QuickCase]>,
    pub rest: Block,
}

pub struct QuickCase {
    /// NaN for a label that no number is spelled like.
    pub number: f64,
    pub text: Text,
    pub body: Block,
}

impl QuickSelect {
    #[inline(always)]
    fn first_match(&self, cases: &[QuickCase], machine: &mut Machine) -> Outcome<Option<usize>> {
        let by_number = |number: f64| cases.iter().position(|case| case.number == number);
        let by_text = |text: &Text| cases.iter().position(|case| case.text.is_equal(text));
        if let Shortcut::Variable(slot) = self.subject.shortcut {
            let variable = machine.slot(slot);
            if let Some(number) = variable.plain_number() {
                return Ok(by_number(number));
            }
            if let Some(text) = variable.text() {
                return Ok(by_text(text));
            }
        }
        Ok(match value_of(&self.subject, machine)? {
            Value::Text(text) => by_text(&text),
            number => by_number(number.clean_or_nan()),
        })
    }
}

impl Node for QuickSelect {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let mut cases = &*self.cases;
        while let Some(found) = self.first_match(cases, machine)? {
            cases[found].body.run(machine)?;
            cases = &cases[found + 1..];
            if cases.is_empty() {
                break;
            }
        }
        self.rest.run(machine)
    }
}
