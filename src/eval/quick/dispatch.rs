//! A call site's memory of which method each kind of object has under its name.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use super::finder::AnyFinder;
use crate::eval::method_call::MethodCall;
use crate::runtime::code::Routine;
use crate::runtime::methods::NativeMethod;
use crate::runtime::objects::{Callable, Kind, Object};
use crate::runtime::{Machine, Outcome};
use crate::value::Value;

/// Classes that are defined one after another never push each other out, up to this many.
const ENTRIES: usize = 8;

pub struct Dispatch {
    finder: AnyFinder,
    /// By the id of a kind whose method the site may call, and has the arguments for. They are
    /// weak, because a method that calls itself would else never be freed.
    routines: [(Cell<u64>, Cell<Weak<Routine>>); ENTRIES],
    /// The same for the last two kinds that have a method of ours: a collection's, or else none.
    others: Cell<[(u64, Option<&'static NativeMethod>); 2]>,
}

impl Dispatch {
    pub fn new(finder: AnyFinder) -> Self {
        Self { finder, routines: Default::default(), others: Default::default() }
    }

    /// `method` is `None` if the kind has no such method of its own.
    pub fn remember(&self, kind: &Kind, method: Option<&Callable>, is_private: bool) {
        if is_private && !matches!(self.finder, AnyFinder::This(_)) {
            return;
        }
        let native = match method {
            Some(Callable::Routine(routine)) => {
                let (id, known) = &self.routines[kind.id as usize % ENTRIES];
                id.set(kind.id);
                return known.set(Rc::downgrade(routine));
            }
            Some(Callable::Native(native)) => Some(*native),
            None => None,
        };
        self.others.set([(kind.id, native), self.others.get()[0]]);
    }

    #[inline(always)]
    fn routine(&self, object: &Object) -> Option<Rc<Routine>> {
        let (id, known) = &self.routines[object.shape.kind_id as usize % ENTRIES];
        let weak = (id.get() == object.shape.kind_id).then(|| known.take())?;
        let routine = weak.upgrade();
        std::mem::forget(known.replace(weak));
        routine
    }
}

impl MethodCall {
    /// Gives the result, or [`Value::NOTHING`].
    #[inline(always)]
    pub fn call(&self, machine: &mut Machine, is_operand: bool) -> Outcome<Value> {
        if let Some(object) = self.dispatch.finder.cached(machine)
            && let Some(routine) = self.dispatch.routine(object)
        {
            return self.call_routine(&routine, object.id, object.name.clone(), machine);
        }
        self.call_otherwise(machine, is_operand)
    }

    /// For our own methods, and for a text that has yet to remember the object that it names.
    #[inline(never)]
    fn call_otherwise(&self, machine: &mut Machine, is_operand: bool) -> Outcome<Value> {
        let finder = &self.dispatch.finder;
        let Some(object) = finder.search(machine) else {
            let name = finder.name(machine).filter(|name| name.head() as u8 != b'&');
            return match self.builtin.filter(|builtin| !builtin.needs_object).zip(name) {
                Some((builtin, name)) => self.call_builtin(builtin, name, machine),
                None => self.call_plainly(machine, is_operand),
            };
        };
        let (id, kind) = (object.id, object.shape.kind_id);
        let known = self.dispatch.others.get().iter().find(|it| it.0 == kind).map(|it| it.1);
        // `$this` may by now name another object, whose private methods are not the site's to call.
        let is_trusted = !matches!(finder, AnyFinder::This(_)) || id == machine.variables.this();
        match (known.filter(|_| is_trusted), self.builtin) {
            (Some(Some(native)), _) => self.call_native(native, id, machine),
            (Some(None), Some(builtin)) => self.call_builtin(builtin, object.name.clone(), machine),
            _ => match self.dispatch.routine(object).filter(|_| is_trusted) {
                Some(routine) => self.call_found(&routine, id, object.name.clone(), machine),
                None => self.call_plainly(machine, is_operand),
            },
        }
    }
}
