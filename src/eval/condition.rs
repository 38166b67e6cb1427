//! Conditions.

use super::quick::Probe;
use super::row::Row;
use crate::runtime::{Machine, Outcome, Purpose};
use crate::syntax::ast::Comparison;

pub trait Test {
    /// The answer, if probes can give it.
    #[inline(always)]
    fn peek(&self, _: &Machine) -> Option<bool> {
        None
    }

    fn holds(&self, machine: &mut Machine) -> Outcome<bool>;
}

pub type AnyTest = Box<dyn Test>;

impl Test for AnyTest {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        (**self).holds(machine)
    }
}

#[inline(always)]
pub fn compare(comparison: Comparison, left: f64, right: f64) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::LessOrEqual => left <= right,
        Comparison::Greater => left > right,
        Comparison::GreaterOrEqual => left >= right,
    }
}

pub struct Condition {
    pub is_negated: bool,
    pub left: Row,
    pub comparison: Comparison,
    /// 0 if there is none.
    pub right: Option<Row>,
}

impl Test for Condition {
    #[inline(never)]
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        let left = self.left.number(machine, Purpose::Condition)?;
        let right =
            self.right.as_ref().map_or(Ok(0.0), |row| row.number(machine, Purpose::Condition))?;
        Ok(compare(self.comparison, left, right) != self.is_negated)
    }
}

/// Every comparison is `==` or `<`, with its sides swapped or its answer turned round.
pub struct QuickTest<L, R, const IS_EQUALITY: bool> {
    pub left: L,
    pub right: R,
    pub is_negated: bool,
    pub general: Box<Condition>,
}

impl<L: Probe, R: Probe, const IS_EQUALITY: bool> Test for QuickTest<L, R, IS_EQUALITY> {
    #[inline(always)]
    fn peek(&self, machine: &Machine) -> Option<bool> {
        let (left, right) = (self.left.settled(machine)?, self.right.settled(machine)?);
        Some(if IS_EQUALITY { left == right } else { left < right } != self.is_negated)
    }

    #[inline(always)]
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        self.peek(machine).map_or_else(|| self.general.holds(machine), Ok)
    }
}
