//! The classes of `#include <collections>`.

mod list;
mod map;

pub use list::LIST;
pub use map::MAP;

use crate::report::excerpt;
use crate::runtime::methods::{NativeCall, NativeClass, NativeMethod};
use crate::runtime::objects::{Collection, Object};
use crate::runtime::{Fault, Outcome, Unwind};
use crate::value::Value;

pub static CLASSES: [NativeClass; 2] = [
    NativeClass { name: "List", collection: Collection::List, methods: LIST },
    NativeClass { name: "Map", collection: Collection::Map, methods: MAP },
];

const fn method(
    name: &'static str,
    parameters: &'static [&'static str],
    help: &'static str,
    body: fn(&mut NativeCall<'_>, Value, Value) -> Outcome<Value>,
) -> NativeMethod {
    NativeMethod { name, parameters, help, body }
}

impl NativeCall<'_> {
    /// The part of the object that `of` picks.
    #[inline(always)]
    fn contents<T>(&mut self, of: impl Fn(&mut Object) -> Option<&mut T>) -> Outcome<&mut T> {
        if self.machine.stacks.objects.get_mut(self.object).and_then(&of).is_none() {
            return Err(self.machine.fail(&self.from.site, Fault::ObjectGone));
        }
        self.machine.stacks.objects.get_mut(self.object).and_then(of).ok_or(Unwind)
    }

    /// Fails with a fault that is given the object's `&name`, pointing at the first argument if there is one.
    #[cold]
    fn refuse(&mut self, fault: impl FnOnce(String) -> Fault) -> Unwind {
        let name = self.machine.stacks.objects.get(self.object).map(Object::reference);
        self.machine.fail(&self.from.argument(0), fault(excerpt(&name.unwrap_or_default())))
    }

    /// For a method that has added something.
    #[inline(always)]
    fn done(&mut self) -> Outcome<Value> {
        self.machine.check_memory(&self.from.site).map(|()| Value::DONE)
    }
}
