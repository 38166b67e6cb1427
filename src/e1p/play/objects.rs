//! Objects: their attributes and methods, and the rooms that they are in.

use std::rc::Rc;

use super::state::{TextCost, bytes};
use super::{Flow, Pause, Player};
use crate::e1p::ast::Type;
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::{Address, Call, Callee, DISPLAY, DISPLAY_NAME, Key};
use crate::e1p::value::Value;
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::runtime::parameters::lower_case;
use crate::runtime::{Outcome, Unwind};
use crate::syntax::lexical::is_name_character;
use crate::value::Text;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// The built-in one.
    Display,
    Routine(usize),
}

#[derive(Clone, PartialEq)]
pub struct Object {
    /// In the order that they were added in.
    pub attributes: Vec<(Key, Value)>,
    /// In the order of their keys.
    pub methods: Vec<(Key, Method)>,
}

impl Object {
    pub fn new(name: &str) -> Self {
        Self {
            attributes: vec![(DISPLAY_NAME, Value::String(Text::new(name)))],
            methods: vec![(DISPLAY, Method::Display)],
        }
    }

    #[inline]
    pub fn attribute(&self, key: Key) -> Option<&Value> {
        self.attributes.iter().find(|(it, _)| *it == key).map(|(_, value)| value)
    }

    pub fn set_attribute(&mut self, key: Key, value: Value) {
        match self.attributes.iter_mut().find(|(it, _)| *it == key) {
            Some((_, held)) => *held = value,
            None => self.attributes.push((key, value)),
        }
    }

    pub fn method(&self, key: Key) -> Option<Method> {
        self.methods
            .binary_search_by_key(&key, |(it, _)| *it)
            .ok()
            .map(|index| self.methods[index].1)
    }

    pub fn set_method(&mut self, key: Key, method: Method) {
        match self.methods.binary_search_by_key(&key, |(it, _)| *it) {
            Ok(index) => self.methods[index].1 = method,
            Err(index) => self.methods.insert(index, (key, method)),
        }
    }

    pub fn bytes(&self, texts: TextCost) -> usize {
        24 * self.methods.len()
            + 8 * self.attributes.len()
            + bytes(self.attributes.iter().map(|(_, value)| value), texts)
    }
}

impl Player<'_> {
    fn object(&mut self, object: usize) -> &mut Object {
        Rc::make_mut(&mut self.state.world.objects[object])
    }

    #[inline]
    pub(super) fn pop_object(&mut self) -> Outcome<usize> {
        match self.pop() {
            Value::Object(object) => Ok(object),
            other => Err(self.mismatch(other.kind(), Type::Object)),
        }
    }

    #[cold]
    pub(super) fn lacks(&mut self, object: usize, kind: &'static str, key: Key) -> Unwind {
        let (members, site) = (&self.program.members, self.site());
        let Object { attributes, methods } = &*self.state.world.objects[object];
        let known: Vec<_> = match kind {
            "method" => methods.iter().map(|(key, _)| members[*key].as_str()).collect(),
            _ => attributes.iter().map(|(key, _)| members[*key].as_str()).collect(),
        };
        let similar = closest(&members[key], known);
        let written = site
            .text()
            .split(|it| !is_name_character(it))
            .find(|word| lower_case(word) == members[key]);
        let name = format!(
            "{}.{}",
            self.program.game.objects[object].name.text,
            written.unwrap_or(&members[key])
        );
        self.fail(&QuestProblem::Unknown { kind, name: excerpt(&name), similar })
    }

    /// As it is stored: a reference to a flag is not followed.
    #[inline]
    fn attribute(&mut self, object: usize, key: Key) -> Outcome<Value> {
        self.state.world.objects[object]
            .attribute(key)
            .cloned()
            .ok_or_else(|| self.lacks(object, "attribute", key))
    }

    #[inline]
    pub(super) fn push_attribute(&mut self, key: Key) -> Outcome {
        let object = self.pop_object()?;
        self.attribute(object, key).map(|stored| self.push(stored))
    }

    /// The attribute must exist.
    pub(super) fn set_attribute(&mut self, object: usize, key: Key, value: Value) -> Outcome {
        self.attribute(object, key)?;
        self.object(object).set_attribute(key, value);
        Ok(())
    }

    pub(super) fn own_attribute(&mut self, key: Key, otherwise: Address) -> Flow {
        match self.this().and_then(|this| self.state.world.objects[this].attribute(key)) {
            Some(stored) => self.push(stored.clone()),
            None => {
                self.state.stack.truncate(self.state.frame.base);
                return self.jump(otherwise);
            }
        }
        Flow::Next
    }

    pub(super) fn add_attribute(&mut self, key: Key) -> Outcome {
        let (value, object) = (self.pop(), self.pop_object()?);
        self.reserve(size_of::<(Key, Value)>())?;
        self.object(object).set_attribute(key, value);
        Ok(())
    }

    pub(super) fn add_method(&mut self, key: Key, routine: usize) -> Outcome {
        self.pop_object()
            .map(|object| self.object(object).set_method(key, Method::Routine(routine)))
    }

    pub(super) fn delete_attribute(&mut self, key: Key) -> Outcome {
        let object = self.pop_object()?;
        self.attribute(object, key)
            .map(|_| self.object(object).attributes.retain(|(it, _)| *it != key))
    }

    pub(super) fn delete_method(&mut self, key: Key) -> Outcome {
        let object = self.pop_object()?;
        self.state.world.objects[object]
            .method(key)
            .ok_or_else(|| self.lacks(object, "method", key))?;
        self.object(object).methods.retain(|(it, _)| *it != key);
        Ok(())
    }

    pub(super) fn copy_object(&mut self, target: usize, source: &Value) -> Outcome {
        let &Value::Object(source) = source else {
            return Err(self.mismatch(source.kind(), Type::Object));
        };
        self.reserve(64 * self.state.world.objects[source].attributes.len())?;
        let mut copy = Object::clone(&self.state.world.objects[source]);
        copy.attributes.retain(|(key, _)| *key != DISPLAY_NAME);
        if let Some(own) = self.state.world.objects[target].attribute(DISPLAY_NAME) {
            copy.attributes.insert(0, (DISPLAY_NAME, own.clone()));
        }
        self.state.world.objects[target] = Rc::new(copy);
        Ok(())
    }

    pub(super) fn display(&mut self) -> Outcome<Flow> {
        let Some(object) = self.this().filter(|_| self.tells()) else { return Ok(Flow::Next) };
        let stored = self.state.world.objects[object].attribute(DISPLAY_NAME).cloned();
        Ok(Flow::Pause(Pause::Object(
            match stored.map(|stored| self.through(stored)).transpose()? {
                Some(Value::String(name)) => name,
                Some(other) => {
                    let call = self.state.callers.last().map_or(0, |caller| caller.at);
                    let problem =
                        QuestProblem::Mismatch { expected: "a string", found: other.kind() };
                    return Err(self.fail_at(&self.program.sites[call], &problem));
                }
                None => Text::new(&self.program.game.objects[object].name.text),
            },
        )))
    }

    pub(super) fn enter(&mut self, room: usize) -> Flow {
        self.note_reached(self.state.frame.at);
        self.state.world.room = Some(room);
        if self.tells() { Flow::Pause(Pause::Room(room)) } else { Flow::Next }
    }

    pub(super) fn gather(&mut self) {
        let world = &self.state.world;
        let elements = world.room.iter().flat_map(|&room| {
            world.lists[self.program.game.rooms[room].list].elements.iter().rev()
        });
        self.state.frame.objects = elements
            .filter_map(|it| if let Value::Object(object) = it { Some(*object) } else { None })
            .collect();
    }

    pub(super) fn visit(&mut self) -> Outcome<Flow> {
        let Some(object) = self.state.frame.objects.pop() else { return Ok(Flow::Next) };
        let call = Call {
            callee: Callee::Method(DISPLAY),
            positions: Box::default(),
            count: 0,
            wants_string: false,
        };
        let method = self.state.world.objects[object].method(DISPLAY);
        method.map_or(Ok(Flow::Stay), |method| self.invoke(method, Some(object), &call))
    }

    pub(super) fn next_object(&mut self, done: Address) -> Outcome<Flow> {
        self.state.frame.candidate = self.state.frame.objects.pop();
        match self.state.frame.candidate {
            Some(_) => self.machine.step(self.site()).map(|()| Flow::Next),
            None => Ok(self.jump(done)),
        }
    }
}
