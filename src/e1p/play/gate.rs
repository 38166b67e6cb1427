//! Picking a conversation may try thousands of checks, whose trees do not fit a processor's cache.
//! So the comparisons that each check begins with are kept apart, packed, and tried first.

use std::cmp::Ordering;

use super::{State, Value};
use crate::e1p::ast::{Binding, Comparison, Expression, ExpressionKind as Is, Role};
use crate::e1p::resolve::Game;
use crate::eval::condition::compare;

/// The leading `flag > constant and …` of a check, which can neither fail nor change anything.
#[derive(Default)]
pub struct Gate(Box<[Bar]>);

struct Bar {
    variable: usize,
    comparison: Comparison,
    bound: i64,
}

impl Gate {
    pub fn of(role: &Role, game: &Game) -> Self {
        let Role::Conversation(check) = role else { return Self::default() };
        let terms = match &*check.kind {
            Is::Logic(true, terms) => terms,
            _ => std::slice::from_ref(check),
        };
        Self(terms.iter().map_while(|term| Bar::of(term, game)).collect())
    }

    /// Whether the check is sure not to hold.
    pub fn is_shut(&self, state: &State) -> bool {
        let holds = |bar: &Bar| {
            Some(is_met(bar.comparison, state.own_integer(bar.variable)?.cmp(&bar.bound)))
        };
        self.0.iter().map_while(holds).any(|holds| !holds)
    }
}

pub fn is_met(comparison: Comparison, order: Ordering) -> bool {
    compare(comparison, f64::from(order as i8), 0.0)
}

impl Bar {
    fn of(term: &Expression, game: &Game) -> Option<Self> {
        let Is::Compare(left, comparison, right) = &*term.kind else { return None };
        let binding = |side: &Expression| match &*side.kind {
            Is::Name(_, binding) => Some(binding.get()),
            _ => None,
        };
        let Binding::Variable(variable) = binding(left)? else { return None };
        let bound = match (&*right.kind, binding(right)) {
            (Is::Integer(bound), _) => *bound,
            (_, Some(Binding::Constant(index))) => match game.constants[index] {
                Value::Integer(bound) => bound,
                _ => return None,
            },
            _ => return None,
        };
        Some(Self { variable, comparison: *comparison, bound })
    }
}
