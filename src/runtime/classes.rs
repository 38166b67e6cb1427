//! Classes. A class never changes: `#modify` makes a new one, and old objects keep their own.

use std::rc::Rc;

use super::definitions::DefinitionText;
use super::objects::{Collection, Key, Methods, Objects, Shape};
use super::recipe::Recipe;
use crate::value::{Charge, HeapVec, Table, Text, Value};

/// The members of a class, while its body runs and afterwards.
#[derive(Clone, Default)]
pub struct Blueprint {
    pub properties: Table<Text, Property>,
    pub methods: Methods,
    pub collection: Option<Collection>,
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

/// Which `#class` statement a class came from. `#modify` does not change it.
#[derive(Clone)]
pub struct Lineage {
    /// A native class has none.
    pub text: Option<Rc<DefinitionText>>,
    /// Tells this running of that statement from every other.
    pub revision: u64,
    pub parent_revision: Option<u64>,
}

pub struct Class {
    pub lineage: Lineage,
    pub blueprint: Blueprint,
    /// What a new object starts with: a value for each field of `shape`.
    pub shape: Rc<Shape>,
    pub values: HeapVec<Value>,
    /// The properties that then get a nested object.
    pub nested: HeapVec<(Key, Rc<Recipe>)>,
    _charge: Charge,
}

impl Class {
    pub fn new(name: Text, lineage: Lineage, blueprint: Blueprint, objects: &mut Objects) -> Self {
        let kind = objects.shapes.kind(name, Some(blueprint.methods.clone()), blueprint.collection);
        let mut shape = objects.shapes.bare(kind);
        let mut values = objects.bare_values();
        let mut nested = HeapVec::default();
        for (name, property) in blueprint.properties.iter() {
            let key = Key::of(&name.clone().into());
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
        Self {
            lineage,
            blueprint,
            shape: Rc::new(shape),
            values,
            nested,
            _charge: Charge::of::<Self>(),
        }
    }

    pub fn name(&self) -> &Text {
        &self.shape.kind.category
    }
}
