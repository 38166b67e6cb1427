//! Classes. A class never changes: `#modify` makes a new one, and old objects keep their own.

use std::rc::Rc;

use compact_str::CompactString;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::memory::value_share;
use super::objects::{Key, Methods, Objects, Shape};
use crate::eval::{DefinitionText, Recipe};
use crate::value::{Text, Value};

/// The members of a class, while its body runs and afterwards.
#[derive(Clone, Default)]
pub struct Blueprint {
    pub properties: IndexMap<CompactString, Property, FxBuildHasher>,
    pub methods: Methods,
}

#[derive(Clone)]
pub struct Property {
    pub is_private: bool,
    pub initial: Initial,
}

#[derive(Clone)]
pub enum Initial {
    Value(Value),
    /// Each object gets a nested object of its own.
    Object(Rc<Recipe>),
}

impl Blueprint {
    /// What a child class starts from.
    pub fn inherited(&self) -> Self {
        let mut inherited = self.clone();
        inherited.properties.retain(|_, property| !property.is_private);
        inherited.methods.retain(|name, method| !method.is_private && !name.starts_with('~'));
        inherited
    }
}

pub struct Class {
    /// The `#class` statement, to tell a repeated definition from a different one.
    pub definition: Rc<DefinitionText>,
    pub blueprint: Blueprint,
    /// What a new object starts with: a value for each field of `shape`.
    pub shape: Rc<Shape>,
    pub values: Vec<Value>,
    /// The properties that then get a nested object.
    pub nested: Vec<(Key, Rc<Recipe>)>,
}

impl Class {
    pub fn new(
        name: &str,
        definition: Rc<DefinitionText>,
        blueprint: Blueprint,
        objects: &mut Objects,
    ) -> Self {
        let kind = objects.shapes.kind(Text::new(name), blueprint.methods.clone());
        let mut shape = objects.shapes.bare(kind);
        let mut values = objects.bare_values();
        let mut nested = Vec::new();
        for (name, property) in &blueprint.properties {
            let key = Key::new(name);
            let value = match &property.initial {
                Initial::Value(value) => value.clone(),
                Initial::Object(recipe) => {
                    nested.push((key.clone(), Rc::clone(recipe)));
                    Value::text("")
                }
            };
            match shape.find(key.borrowed()) {
                Some((field, _)) => values[field] = value,
                None => {
                    shape.push(key, property.is_private);
                    values.push(value);
                }
            }
        }
        Self { definition, blueprint, shape: Rc::new(shape), values, nested }
    }

    pub fn name(&self) -> &Text {
        &self.shape.kind.category
    }

    /// Each default is held twice, in the blueprint and in `values`.
    pub fn bytes(&self) -> usize {
        self.values.iter().map(|value| 128 + 2 * value_share(value)).sum::<usize>()
            + self.definition.bytes()
    }
}
