//! `select` and its `when`s.

use super::late::Clause;
use super::operand::OperandKind;
use super::row::Row;
use crate::runtime::code::{Block, Flow, Node};
use crate::runtime::{Machine, Outcome};
use crate::value::Value;

pub struct Select {
    pub subject: Clause<Row>,
    pub cases: Box<[(Clause<Label>, Block)]>,
    /// The statements that are not `when`s, which run last.
    pub rest: Block,
}

pub enum Label {
    /// Its text, with its number if it is written as one.
    Constant(Value, Option<f64>),
    Computed(Box<Row>),
}

impl Label {
    fn matches(&self, subject: &Value, machine: &mut Machine) -> Outcome<bool> {
        Ok(match self {
            Self::Constant(_, Some(label)) if subject.is_number() => {
                *label == subject.clean_or_nan()
            }
            Self::Constant(label, _) => label.is_same_text(subject),
            Self::Computed(row) => match value_of(row, machine)? {
                label if label.is_number() && subject.is_number() => {
                    label.clean_or_nan() == subject.clean_or_nan()
                }
                label => label.is_same_text(subject),
            },
        })
    }
}

/// A lone operand is taken as it is, so that text is compared as exact text. But a save cannot tell
/// a property's number from its spelling, so `select` does not either.
#[inline(never)]
pub fn value_of(row: &Row, machine: &mut Machine) -> Outcome<Value> {
    match row.single() {
        Some(OperandKind::Property(_)) => row.single_value(machine).map(Value::into_loaded),
        Some(_) => row.single_value(machine),
        None => row.open(machine),
    }
}

/// Whether it is read anew for each `when`.
pub fn is_place(row: &Row) -> bool {
    match row.single() {
        Some(OperandKind::Property(path)) => !path.has_effects(),
        kind => matches!(kind, Some(OperandKind::Variable(_))),
    }
}

impl Node for Select {
    fn run(&self, machine: &mut Machine) -> Flow {
        self.subject.with(machine, |row, machine| -> Flow {
            let mut subject = value_of(row, machine)?;
            // Reading anew shows only after something has run.
            let mut is_stale = false;
            for (label, body) in &self.cases {
                if is_stale && is_place(row) {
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
