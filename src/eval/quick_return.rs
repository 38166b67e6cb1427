//! The quick way through a `#return` of a number.

use super::Node;
use super::quick::{InProperty, InSlot, Probe};
use crate::runtime::variables::Slot;
use crate::runtime::{Engine, Outcome, Unwind, Value};

/// Gives a number with its spelling, and never text.
pub trait Returned {
    fn number(&self, engine: &Engine) -> Option<Value>;
}

pub struct Computed<P>(pub P);

impl<P: Probe> Returned for Computed<P> {
    #[inline(always)]
    fn number(&self, engine: &Engine) -> Option<Value> {
        self.0.settled(engine).map(Value::plain)
    }
}

impl Returned for InSlot {
    #[inline(always)]
    fn number(&self, engine: &Engine) -> Option<Value> {
        engine.peek(self.0).and_then(Slot::plain_number).map(Value::plain)
    }
}

impl Returned for InProperty {
    #[inline(always)]
    fn number(&self, engine: &Engine) -> Option<Value> {
        self.0.cached(engine).filter(|value| !matches!(value, Value::Text(_))).cloned()
    }
}

pub struct QuickReturn<R> {
    pub result: R,
    pub general: Box<dyn Node>,
}

impl<R: Returned> Node for QuickReturn<R> {
    fn run(&self, engine: &mut Engine) -> Outcome {
        let may_replace =
            engine.frame.may_return && !matches!(engine.returned, Some(Value::Text(_)));
        if may_replace && let Some(number) = self.result.number(engine) {
            // A number needs no drop, and without one this makes no call.
            std::mem::forget(engine.returned.replace(number));
            return Err(Unwind);
        }
        self.general.run(engine)
    }
}
