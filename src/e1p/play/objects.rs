//! Objects: their attributes and methods, whose names ignore case.

use compact_str::CompactString;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Jump, Played, Player, Value};
use crate::e1p::ast::{Member, NewValue, ObjectChange, Type};
use crate::e1p::problem::QuestProblem;
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::runtime::parameters::lower_case;
use crate::source::Site;
use crate::value::Text;

const DISPLAY_NAME: &str = "displayname";

#[derive(Clone, Copy)]
pub enum Method {
    /// The built-in one.
    Display,
    Routine(usize),
}

/// Its tables' keys are in lower case.
#[derive(Clone)]
pub struct Object {
    attributes: IndexMap<CompactString, Value, FxBuildHasher>,
    methods: FxHashMap<CompactString, Method>,
}

impl Object {
    pub fn new(name: &str) -> Self {
        Self {
            attributes: [(DISPLAY_NAME.into(), Value::String(Text::new(name)))]
                .into_iter()
                .collect(),
            methods: [("display".into(), Method::Display)].into_iter().collect(),
        }
    }

    pub fn attribute(&self, key: &str) -> Option<&Value> {
        self.attributes.get(key)
    }

    pub fn set_attribute(&mut self, member: &Member, value: Value) {
        self.attributes.insert(member.key.clone(), value);
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.attributes.values()
    }

    pub fn method(&self, key: &str) -> Option<Method> {
        self.methods.get(key).copied()
    }

    pub fn set_method(&mut self, name: &str, routine: usize) {
        self.methods.insert(lower_case(name), Method::Routine(routine));
    }
}

impl Player<'_> {
    #[cold]
    fn lacks(&mut self, object: usize, kind: &'static str, member: &Member) -> Jump {
        let Object { attributes, methods } = &self.state.objects[object];
        let known: Vec<_> =
            if kind == "method" { methods.keys().collect() } else { attributes.keys().collect() };
        let similar = closest(&member.key, known.into_iter().map(CompactString::as_str));
        let name = excerpt(&format!("{}.{}", self.game.objects[object], member.name.text));
        self.fail(&member.name.site, &QuestProblem::Unknown { kind, name, similar })
    }

    /// As it is stored: a reference to a flag is not followed.
    pub(super) fn attribute(&mut self, object: usize, member: &Member) -> Played<Value> {
        self.state.objects[object]
            .attribute(&member.key)
            .cloned()
            .ok_or_else(|| self.lacks(object, "attribute", member))
    }

    pub(super) fn method(&mut self, object: usize, member: &Member) -> Played<Method> {
        self.state.objects[object]
            .method(&member.key)
            .ok_or_else(|| self.lacks(object, "method", member))
    }

    pub(super) fn add_attribute(
        &mut self,
        object: usize,
        member: &Member,
        value: &NewValue,
    ) -> Played {
        let value = match value {
            NewValue::Typed(kind, None) => Value::zero(*kind),
            NewValue::Typed(kind, Some(expression)) => {
                let value = self.value(expression)?;
                self.require(&value, *kind, &expression.site).map(|()| value)?
            }
            NewValue::Reference(target) => self.reference(target)?,
        };
        self.state.objects[object].set_attribute(member, value);
        Ok(())
    }

    pub(super) fn change_object(&mut self, object: usize, change: &ObjectChange) -> Played {
        match change {
            ObjectChange::AddAttribute(member, value) => {
                self.add_attribute(object, member, value)?
            }
            ObjectChange::AddMethod(member, phrase) => {
                self.state.objects[object].set_method(&member.key, phrase.target.get())
            }
            ObjectChange::DeleteAttribute(member) => {
                self.attribute(object, member)?;
                self.state.objects[object].attributes.shift_remove(&member.key);
            }
            ObjectChange::DeleteMethod(member) => {
                self.method(object, member)?;
                self.state.objects[object].methods.remove(&member.key);
            }
        }
        Ok(())
    }

    pub(super) fn copy_object(&mut self, target: usize, source: &Value, site: &Site) -> Played {
        let &Value::Object(source) = source else {
            return Err(self.mismatch(source, Type::Object, site));
        };
        self.reserve(64 * self.state.objects[source].attributes.len(), site)?;
        let mut copy = self.state.objects[source].clone();
        copy.attributes.shift_remove(DISPLAY_NAME);
        if let Some(own) = self.state.objects[target].attribute(DISPLAY_NAME) {
            copy.attributes.shift_insert(0, DISPLAY_NAME.into(), own.clone());
        }
        self.state.objects[target] = copy;
        Ok(())
    }

    pub(super) fn display(&mut self, object: usize, site: &Site) -> Played {
        let stored = self.state.objects[object].attribute(DISPLAY_NAME).cloned();
        let name = match stored.map(|stored| self.through(stored, site)).transpose()? {
            Some(Value::String(name)) => name,
            Some(other) => return Err(self.mismatch(&other, Type::String, site)),
            None => Text::new(&self.game.objects[object]),
        };
        self.with_front_end(|front_end, machine| front_end.display_object(machine, &name))
    }
}
