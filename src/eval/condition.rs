//! Conditions.

use super::row::Row;
use crate::runtime::code::Watch;
use crate::runtime::{Machine, Outcome, Purpose};
use crate::syntax::ast::Comparison;
use crate::value::arithmetic::compare;

pub trait Test {
    /// The answer, if probes can give it.
    #[inline(always)]
    fn peek(&self, _: &Machine) -> Option<bool> {
        None
    }

    fn holds(&self, machine: &mut Machine) -> Outcome<bool>;

    /// For when [`Self::peek`] has just given up.
    #[inline(always)]
    fn holds_without_peeking(&self, machine: &mut Machine) -> Outcome<bool> {
        self.holds(machine)
    }
}

pub type AnyTest = Box<dyn Test>;

impl Test for AnyTest {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        (**self).holds(machine)
    }
}

impl Watch for AnyTest {
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        (**self).holds(machine)
    }
}

pub struct Relation {
    pub is_negated: bool,
    pub left: Row,
    pub comparison: Comparison,
    /// 0 if there is none.
    pub right: Option<Row>,
}

impl Test for Relation {
    #[inline(never)]
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        let left = self.left.number_inlined(machine, Purpose::Condition)?;
        let right =
            self.right.as_ref().map_or(Ok(0.0), |row| row.number(machine, Purpose::Condition))?;
        Ok(compare(self.comparison, left, right) != self.is_negated)
    }
}

/// `&&` or `||`.
pub struct Joined {
    pub parts: Box<[AnyTest]>,
    /// The answer of a part that settles the whole: false for `&&`.
    pub decisive: bool,
    pub is_negated: bool,
}

impl Test for Joined {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        for part in &self.parts {
            if Test::holds(part, machine)? == self.decisive {
                return Ok(self.decisive != self.is_negated);
            }
        }
        Ok(self.decisive == self.is_negated)
    }
}
