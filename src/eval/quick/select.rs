//! A `select` whose labels are all constants.

use super::Way;
use crate::eval::row::Row;
use crate::eval::select::value_of;
use crate::runtime::code::{Block, Flow, Node};
use crate::runtime::{Machine, Outcome};
use crate::value::{Text, Value};

pub struct QuickSelect {
    pub subject: Row,
    /// Whether the subject is read anew after a case has run.
    pub is_place: bool,
    pub labels: Labels,
    pub bodies: Box<[Block]>,
    pub rest: Block,
}

pub struct Labels {
    /// For each case, NaN if no number is spelled like its label.
    numbers: Box<[f64]>,
    /// The first bytes of each text, side by side, so that most cases are passed in one step.
    heads: Box<[u64]>,
    texts: Box<[Text]>,
}

impl Labels {
    pub fn new(numbers: Vec<f64>, texts: Vec<Text>) -> Self {
        let heads = texts.iter().map(Text::head).collect();
        Self { numbers: numbers.into(), heads, texts: texts.into() }
    }

    #[inline(always)]
    fn find(&self, subject: &Value, from: usize) -> Option<usize> {
        let Some(text) = subject.held_text() else {
            let number = subject.clean_or_nan();
            return (from..self.numbers.len()).find(|&case| self.numbers[case] == number);
        };
        let head = text.head();
        (from..self.heads.len())
            .find(|&case| self.heads[case] == head && self.texts[case].is_equal(text))
    }
}

impl QuickSelect {
    #[inline(always)]
    fn next_match(&self, from: usize, machine: &mut Machine) -> Outcome<Option<usize>> {
        if let Way::Variable(slot) = self.subject.way
            && let Some(subject) = machine.variables.near(slot).peek()
        {
            return Ok(self.labels.find(&subject, from));
        }
        self.next_match_otherwise(from, machine)
    }

    #[inline(never)]
    fn next_match_otherwise(&self, from: usize, machine: &mut Machine) -> Outcome<Option<usize>> {
        Ok(self.labels.find(&value_of(&self.subject, machine)?, from))
    }

    #[inline(never)]
    fn run_on_value(&self, machine: &mut Machine) -> Flow {
        let (subject, mut from) = (value_of(&self.subject, machine)?, 0);
        while let Some(found) = self.labels.find(&subject, from) {
            self.bodies[found].run(machine)?;
            from = found + 1;
        }
        self.rest.run_last(machine)
    }
}

impl Node for QuickSelect {
    fn run(&self, machine: &mut Machine) -> Flow {
        if !self.is_place {
            return self.run_on_value(machine);
        }
        let mut from = 0;
        while let Some(found) = self.next_match(from, machine)? {
            self.bodies[found].run(machine)?;
            from = found + 1;
            if from == self.bodies.len() {
                break;
            }
        }
        self.rest.run_last(machine)
    }
}
