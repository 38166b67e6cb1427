//! The quick ways through a comparison and a `#return`.

use std::rc::Rc;

use super::{Glance, Probe};
use crate::eval::condition::{Relation, Test};
use crate::eval::method_call::MethodCall;
use crate::eval::routine::Return;
use crate::runtime::code::{Flow, Node};
use crate::runtime::{Machine, Outcome};
use crate::value::{Exit, Value};

/// Every comparison is `==` or `<`, with its sides swapped or its answer turned round.
pub struct QuickTest<L, R, const IS_EQUALITY: bool> {
    pub left: L,
    pub right: R,
    pub is_negated: bool,
    pub general: Box<Relation>,
}

impl<L: Probe, R: Probe, const IS_EQUALITY: bool> Test for QuickTest<L, R, IS_EQUALITY> {
    #[inline(always)]
    fn peek(&self, machine: &Machine) -> Option<bool> {
        let (left, right) = (self.left.settled_or_nan(machine), self.right.settled_or_nan(machine));
        if left.is_nan() || right.is_nan() {
            return None;
        }
        Some(if IS_EQUALITY { left == right } else { left < right } != self.is_negated)
    }

    #[inline(always)]
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        self.peek(machine).map_or_else(|| self.general.holds(machine), Ok)
    }

    #[inline(always)]
    fn holds_without_peeking(&self, machine: &mut Machine) -> Outcome<bool> {
        self.general.holds(machine)
    }
}

/// `#return` of arithmetic.
pub struct ReturnNumber<P>(pub P, pub Return);

impl<P: Probe> Node for ReturnNumber<P> {
    fn run(&self, machine: &mut Machine) -> Flow {
        match self.0.settled(machine) {
            Some(number) => Err(Exit::returning(Value::plain(number))),
            None => self.1.run(machine),
        }
    }
}

/// `#return` of a variable or a property.
pub struct ReturnGlance<G>(pub G, pub Return);

impl<G: Glance> Node for ReturnGlance<G> {
    fn run(&self, machine: &mut Machine) -> Flow {
        match self.0.glance(machine) {
            Some(value) if value.is_open() => Err(Exit::returning(value.clone())),
            _ => self.1.run(machine),
        }
    }
}

/// `#return &object.Method(…)`. As one node it takes one native frame.
pub struct ReturnCall(pub Rc<MethodCall>);

impl Node for ReturnCall {
    fn run(&self, machine: &mut Machine) -> Flow {
        let result =
            self.0.call(machine, true)?.something().ok_or_else(|| self.0.no_result(machine))?;
        Err(Exit::returning(result.opened()))
    }
}
