//! The quick ways through `Have` and `Add`, which lists and maps call for every element.

use std::rc::Rc;

use super::Node;
use super::method_call::MethodCall;
use super::quick::Probe;
use super::row::{Form, Row, Shortcut};
use crate::runtime::objects::{Key, Object};
use crate::runtime::{Engine, Outcome, Value};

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
    fn value(&self, engine: &Engine) -> Option<Value> {
        match self {
            Self::Constant(value) => Some(value.clone()),
            Self::Variable(slot) => engine.slot(*slot).value().map(Value::into_sym),
        }
    }
}

impl MethodCall {
    fn is_builtin(&self, name: &str) -> bool {
        self.builtin.is_some_and(|builtin| builtin.name == name)
    }

    /// The object, if an earlier call has shown that its kind does not override the method.
    #[inline(always)]
    fn plain_receiver<'a>(&self, engine: &'a Engine) -> Option<&'a Object> {
        self.receiver.find(engine).filter(|object| self.found.get() == (object.shape.kind.id, None))
    }
}

pub struct QuickHave(Rc<MethodCall>, Simple);

impl QuickHave {
    pub fn of(call: &Rc<MethodCall>) -> Option<Self> {
        let [name] = &*call.arguments else { return None };
        Simple::of(name).filter(|_| call.is_builtin("Have")).map(|name| Self(Rc::clone(call), name))
    }
}

impl Probe for QuickHave {
    fn number(&self, engine: &Engine) -> f64 {
        let found =
            || Some(self.0.plain_receiver(engine)?.find_key(&Key::of(self.1.value(engine)?)));
        found().map_or(f64::NAN, |place| f64::from(place.is_some()))
    }
}

/// `&list.Add($i, value)` as a statement, for a numbered property.
pub struct QuickAdd {
    call: MethodCall,
    name: Simple,
    value: Simple,
}

impl QuickAdd {
    pub fn around(call: MethodCall) -> Box<dyn Node> {
        match &*call.arguments {
            [name, value] if call.is_builtin("Add") => {
                match (Simple::of(name), Simple::of(value)) {
                    (Some(name @ Simple::Variable(_)), Some(value)) => {
                        Box::new(Self { call, name, value })
                    }
                    _ => Box::new(call),
                }
            }
            _ => Box::new(call),
        }
    }
}

impl Node for QuickAdd {
    fn run(&self, engine: &mut Engine) -> Outcome {
        let number = self.name.value(engine).filter(|name| matches!(name, Value::Plain(_)));
        if let (Some(key), Some(value)) = (number.map(Key::of), self.value.value(engine))
            && let Some(object) =
                self.call.plain_receiver(engine).filter(|it| it.find_key(&key).is_none())
        {
            let id = object.id;
            engine.reserve(Object::PROPERTY_BYTES, &self.call.from.site)?;
            if let Some((object, shapes)) = engine.objects.edit(id) {
                object.add(key, value, false, shapes);
            }
            return Ok(());
        }
        self.call.run(engine)
    }
}
