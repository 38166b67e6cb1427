//! The quick ways through `Have` and `Add`, which lists and maps call for every element.

use std::rc::Rc;

use super::Node;
use super::method_call::MethodCall;
use super::quick::Probe;
use super::row::{Form, Row, Shortcut};
use crate::runtime::objects::{Key, Object, ObjectId};
use crate::runtime::{Machine, Outcome};
use crate::value::Value;
use crate::value::number::as_index;

/// An argument that takes no evaluating.
enum Simple {
    Constant(Value),
    Variable(usize),
}

impl Simple {
    fn of(row: &Row) -> Option<Self> {
        match (&row.form, row.shortcut) {
            (Form::Constant { sym, .. }, _) => Some(Self::Constant(sym.clone())),
            (_, Shortcut::Variable(slot)) => Some(Self::Variable(slot)),
            _ => None,
        }
    }

    #[inline(always)]
    fn value(&self, machine: &Machine) -> Option<Value> {
        match self {
            Self::Constant(value) => Some(value.clone()),
            Self::Variable(slot) => machine.slot(*slot).value().map(Value::into_sym),
        }
    }
}

/// A property's name that takes no evaluating.
enum SimpleName {
    Constant(Key),
    Variable(usize),
}

impl SimpleName {
    fn of(row: &Row) -> Option<Self> {
        Some(match Simple::of(row)? {
            Simple::Constant(name) => Self::Constant(Key::of(name)),
            Simple::Variable(slot) => Self::Variable(slot),
        })
    }

    #[inline(always)]
    fn key(&self, machine: &Machine) -> Option<Key> {
        match self {
            Self::Constant(key) => Some(key.clone()),
            Self::Variable(slot) => {
                match machine.slot(*slot).plain_number().and_then(Key::numbered) {
                    None => machine.slot(*slot).value().map(Key::of),
                    numbered => numbered,
                }
            }
        }
    }
}

impl MethodCall {
    fn is_builtin(&self, name: &str) -> bool {
        self.builtin.is_some_and(|builtin| builtin.name == name)
    }

    /// Whether an earlier call has shown that the object's kind does not override the method.
    #[inline(always)]
    fn is_plain_on(&self, object: &Object) -> bool {
        self.found.get() == (object.shape.kind.id, None)
    }

    #[inline(always)]
    fn plain_receiver<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        let object =
            self.receiver.cached(machine).or_else(|| self.receiver.find_out_of_line(machine));
        object.filter(|object| self.is_plain_on(object))
    }
}

pub struct QuickHave(Rc<MethodCall>, SimpleName);

impl QuickHave {
    pub fn of(call: &Rc<MethodCall>) -> Option<Self> {
        let [name] = &*call.arguments else { return None };
        SimpleName::of(name)
            .filter(|_| call.is_builtin("Have"))
            .map(|name| Self(Rc::clone(call), name))
    }
}

impl Probe for QuickHave {
    fn number(&self, machine: &Machine) -> f64 {
        let found = || Some(self.0.plain_receiver(machine)?.find_key(&self.1.key(machine)?));
        found().map_or(f64::NAN, |place| f64::from(place.is_some()))
    }
}

/// `&o.Add(name, value)` as a statement, when it succeeds.
pub struct QuickAdd {
    call: MethodCall,
    name: SimpleName,
    value: Simple,
}

impl QuickAdd {
    pub fn around(call: MethodCall) -> Box<dyn Node> {
        let arguments = match &*call.arguments {
            [name, value] if call.is_builtin("Add") => SimpleName::of(name).zip(Simple::of(value)),
            _ => None,
        };
        match arguments {
            Some((name, value)) => Box::new(Self { call, name, value }),
            None => Box::new(call),
        }
    }

    /// The object and the index, if this makes a list longer.
    #[inline(always)]
    fn next_item(&self, machine: &Machine) -> Option<(ObjectId, u32)> {
        let SimpleName::Variable(slot) = self.name else { return None };
        let index = as_index(machine.peek(slot)?.plain_number()?)?;
        let list = self.call.receiver.cached(machine).filter(|it| self.call.is_plain_on(it))?;
        list.is_next_item(index).then_some((list.id, index))
    }

    #[inline(never)]
    fn add_any(&self, machine: &mut Machine) -> Outcome {
        if let Some(key) = self.name.key(machine).filter(|key| !key.is_empty())
            && let Some(object) = self.call.plain_receiver(machine)
            && object.find_key(&key).is_none()
        {
            return self.add(object.id, key, machine);
        }
        self.call.run(machine)
    }

    #[inline(always)]
    fn add(&self, id: ObjectId, key: Key, machine: &mut Machine) -> Outcome {
        let Some(value) = self.value.value(machine) else { return self.call.run(machine) };
        machine.reserve(key.property_bytes(), &self.call.from.site)?;
        if let Some((object, shapes)) = machine.stacks.objects.edit(id) {
            object.add(key, value, matches!(self.name, SimpleName::Constant(_)), shapes);
        }
        Ok(())
    }
}

impl Node for QuickAdd {
    fn run(&self, machine: &mut Machine) -> Outcome {
        match self.next_item(machine) {
            Some((id, index)) => self.add(id, Key::Index(index), machine),
            None => self.add_any(machine),
        }
    }
}
