//! A call site's memory of which method each kind of object has under its name.

use std::cell::Cell;
use std::rc::Rc;

use super::finder::AnyFinder;
use crate::eval::method_call::MethodCall;
use crate::runtime::objects::{Callable, Kind};
use crate::runtime::{Machine, Outcome};
use crate::value::Value;

/// Classes that are defined one after another never push each other out, up to this many.
const ENTRIES: usize = 8;
const POSITION_BITS: u32 = 16;
/// In place of a position: the kind has no such method of its own.
const BUILT_IN: u16 = u16::MAX;

pub struct Dispatch {
    /// Only for a method with a fixed name.
    finder: Option<AnyFinder>,
    /// A kind's id above the method's position. The site may call it, and has its arguments.
    found: [Cell<u64>; ENTRIES],
}

impl Dispatch {
    pub fn new(finder: Option<AnyFinder>) -> Self {
        Self { finder, found: Default::default() }
    }

    pub fn remember(&self, kind: &Kind, position: Option<usize>, is_private: bool) {
        let position = position
            .map_or(Some(BUILT_IN), |it| u16::try_from(it).ok().filter(|&it| it != BUILT_IN));
        if let Some(position) =
            position.filter(|_| !is_private || matches!(self.finder, Some(AnyFinder::This(_))))
        {
            self.found[kind.id as usize % ENTRIES]
                .set(kind.id << POSITION_BITS | u64::from(position));
        }
    }
}

impl MethodCall {
    /// Gives the result, or [`Value::NOTHING`].
    #[inline(always)]
    pub fn call(&self, machine: &mut Machine, is_operand: bool) -> Outcome<Value> {
        let Some(object) = self.dispatch.finder.as_ref().and_then(|finder| finder.cached(machine))
        else {
            return self.call_after_search(machine, is_operand);
        };
        let kind = &*object.shape.kind;
        let found = self.dispatch.found[kind.id as usize % ENTRIES].get();
        if found >> POSITION_BITS != kind.id {
            return self.call_plainly(machine, is_operand);
        }
        match (
            kind.methods.at(usize::from(found as u16)).map(|(_, method)| &method.body),
            self.builtin,
        ) {
            (Some(Callable::Routine(routine)), _) if found as u16 != BUILT_IN => {
                self.call_routine(&Rc::clone(routine), object.id, object.name.clone(), machine)
            }
            (Some(Callable::Native(native)), _) if found as u16 != BUILT_IN => {
                self.call_native(native, object.id, machine)
            }
            (_, Some(builtin)) => self.call_builtin(builtin, object.name.clone(), machine),
            _ => self.call_plainly(machine, is_operand),
        }
    }

    /// A text that is used as a name for the first time has yet to remember its object.
    #[inline(never)]
    fn call_after_search(&self, machine: &mut Machine, is_operand: bool) -> Outcome<Value> {
        let is_for_new_object = self.builtin.is_some_and(|builtin| !builtin.needs_object);
        match &self.dispatch.finder {
            Some(finder)
                if !is_for_new_object
                    && finder.search(machine).is_some()
                    && finder.cached(machine).is_some() =>
            {
                self.call(machine, is_operand)
            }
            _ => self.call_plainly(machine, is_operand),
        }
    }
}
