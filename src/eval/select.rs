//! `select` and its `when`s.

use super::late::Clause;
use super::operand::OperandKind;
use super::row::{Row, Shortcut};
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
                *label == number.get()
            }
            (Self::Constant(label, _), Value::Text(text)) => label.is_equal(text),
            (Self::Constant(label, _), number) => label.as_str() == number.as_text(),
            (Self::Computed(row), _) => match (value_of(row, engine)?, subject) {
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
    fn first_match(&self, cases: &[QuickCase], engine: &mut Engine) -> Outcome<Option<usize>> {
        let by_number = |number: f64| cases.iter().position(|case| case.number == number);
        let by_text = |text: &Text| cases.iter().position(|case| case.text.is_equal(text));
        if let Shortcut::Variable(slot) = self.subject.shortcut {
            let variable = engine.slot(slot);
            if let Some(number) = variable.plain_number() {
                return Ok(by_number(number));
            }
            if let Some(text) = variable.text() {
                return Ok(by_text(text));
            }
        }
        Ok(match value_of(&self.subject, engine)? {
            Value::Text(text) => by_text(&text),
            number => by_number(number.clean_or_nan()),
        })
    }
}

impl Node for QuickSelect {
    fn run(&self, engine: &mut Engine) -> Outcome {
        let mut cases = &*self.cases;
        while let Some(found) = self.first_match(cases, engine)? {
            cases[found].body.run(engine)?;
            cases = &cases[found + 1..];
            if cases.is_empty() {
                break;
            }
        }
        self.rest.run(engine)
    }
}
