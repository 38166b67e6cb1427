//! `select` and its `when`s.

use super::late::Clause;
use super::operand::OperandKind;
use super::row::Row;
use super::{Block, Node};
use crate::runtime::{Engine, Outcome, Text, Value};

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
    fn matches(&self, subject: &Value, engine: &mut Engine) -> Outcome<bool> {
        Ok(match (self, subject) {
            (Self::Constant(_, Some(label)), Value::Plain(number) | Value::Fixed(number)) => {
                label == number
            }
            (Self::Constant(label, _), Value::Text(text)) => label.is_equal(text),
            (Self::Constant(label, _), number) => label.as_str() == number.as_text(),
            (Self::Computed(row), _) => match (value_of(row, engine)?, subject) {
                (
                    Value::Plain(label) | Value::Fixed(label),
                    Value::Plain(it) | Value::Fixed(it),
                ) => label == *it,
                (label, _) => label.as_text() == subject.as_text(),
            },
        })
    }
}

/// A lone operand is taken as it is, so that text is compared as exact text.
fn value_of(row: &Row, engine: &mut Engine) -> Outcome<Value> {
    if row.single().is_some() { row.operands[0].value(engine) } else { row.open(engine) }
}

impl Node for Select {
    fn run(&self, engine: &mut Engine) -> Outcome {
        self.subject.with(engine, |row, engine| {
            let is_place =
                matches!(row.single(), Some(OperandKind::Variable(_) | OperandKind::Property(_)));
            let mut subject = value_of(row, engine)?;
            // Reading anew shows only after something has run.
            let mut is_stale = false;
            for (label, body) in &self.cases {
                if is_stale && is_place {
                    subject = value_of(row, engine)?;
                }
                is_stale = !matches!(label, Clause::Ready(Label::Constant(..)));
                if label.with(engine, |label, engine| label.matches(&subject, engine))? {
                    body.run(engine)?;
                    is_stale = true;
                }
            }
            Ok(())
        })?;
        self.rest.run(engine)
    }
}
