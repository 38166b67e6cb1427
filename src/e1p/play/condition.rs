//! The tests that conditions are made of.

use super::Player;
use crate::e1p::ast::{Comparison, Type};
use crate::e1p::program::{Test, is_met};
use crate::e1p::value::Value;
use crate::runtime::Outcome;

impl Player<'_> {
    #[inline]
    pub(super) fn holds(&mut self, test: Test) -> Outcome<bool> {
        Ok(match test {
            Test::Compare(comparison @ (Comparison::Equal | Comparison::NotEqual)) => {
                let is_equal = self.equals()?;
                self.pop();
                is_equal == (comparison == Comparison::Equal)
            }
            Test::Compare(comparison) => {
                let (right, left) = (self.pop_integer()?, self.pop_integer()?);
                is_met(comparison, left.cmp(&right))
            }
            Test::Bound { slot, comparison, bound, .. } => {
                let number =
                    self.state.world.slots.get(slot as usize).integer().unwrap_or_default();
                is_met(comparison, number.cmp(&bound.into()))
            }
            Test::Equals => self.equals()?,
            Test::Between => {
                let (high, low) = (self.pop_integer()?, self.pop_integer()?);
                self.require(self.top().kind(), Type::Integer)?;
                self.top().integer().is_some_and(|number| (low..=high).contains(&number))
            }
            Test::Has(key) => {
                let object = self.pop_object()?;
                self.state.world.objects[object].attribute(key).is_some()
            }
            Test::Is(kind) => self.pop().kind() == kind,
            Test::AtEnd => {
                let list = self.pop_list()?;
                self.state.world.lists[list].is_at_end()
            }
        })
    }

    /// Takes the top value, and compares it with the one below.
    #[inline]
    fn equals(&mut self) -> Outcome<bool> {
        let (right, kind): (Value, _) = (self.pop(), self.top().kind());
        if !matches!(kind, Type::Integer | Type::String) {
            return Err(self.mismatch(kind, Type::Any));
        }
        self.require(right.kind(), kind).map(|()| *self.top() == right)
    }
}
