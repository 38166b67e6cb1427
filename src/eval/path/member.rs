//! Finding a property in an object.

use std::cell::Cell;

use super::{Alias, Spelling};
use crate::runtime::objects::{Key, KeyRef, Object, ObjectId, Place};
use crate::runtime::variables::Frame;
use crate::runtime::{Machine, Outcome, SlotStack};
use crate::source::Site;
use crate::value::number::as_index;
use crate::value::{Text, Value};

/// A property's name after a dot.
pub struct Member {
    pub alias: Alias,
    /// For a fixed name: the shape that it was last found in, the field, and whether it is private.
    shape: Cell<u64>,
    field: Cell<u32>,
    is_private: Cell<bool>,
}

impl Member {
    pub fn new(alias: Alias) -> Self {
        Self { alias, shape: Cell::new(0), field: Cell::new(0), is_private: Cell::new(false) }
    }

    #[inline(always)]
    pub(super) fn cached_field(&self, object: &Object, this: ObjectId) -> Option<usize> {
        let is_hit =
            self.shape.get() == object.shape.id && (!self.is_private.get() || this == object.id);
        is_hit.then(|| self.field.get() as usize)
    }

    /// The number that a name of the form `$i` stands for.
    #[inline(always)]
    pub(super) fn index(&self, stack: &SlotStack, frame: &Frame) -> Option<u32> {
        let Spelling::Variable(variable) = &self.alias.spelling else { return None };
        as_index(stack.peek(frame.base + variable.slot)?.plain_number()?)
    }

    #[inline(always)]
    pub(super) fn cached<'a>(&self, machine: &Machine, object: &'a Object) -> Option<&'a Value> {
        match self.cached_field(object, machine.frame.this) {
            Some(field) => object.field(field),
            None => object.item(self.index(&machine.stack, &machine.frame)?),
        }
    }

    /// The place, if there is one and the running code may use it.
    #[inline(always)]
    pub(super) fn place(&self, machine: &Machine, object: &Object) -> Option<Place> {
        let (place, is_private) = match self.index(&machine.stack, &machine.frame) {
            Some(index) => object.find(KeyRef::Index(index)),
            None => self.find_by_name(machine, object),
        }?;
        (!is_private || machine.frame.this == object.id).then_some(place)
    }

    #[inline(never)]
    fn find_by_name(&self, machine: &Machine, object: &Object) -> Option<(Place, bool)> {
        let (place, is_private) = match self.alias.held_text(machine) {
            Some(name) => object.find_name(name),
            None => self.alias.with_name(machine, |name| object.find(KeyRef::new(name))),
        }?;
        if let (Spelling::Fixed(_), Place::Field(field)) = (&self.alias.spelling, place) {
            self.shape.set(object.shape.id);
            self.field.set(field as u32);
            self.is_private.set(is_private);
        }
        Some((place, is_private))
    }

    /// The general way to read this property of the object called `name`.
    pub(super) fn read(
        &self,
        machine: &mut Machine,
        name: &Text,
        name_site: &Site,
    ) -> Outcome<Value> {
        let id = machine.existing_object(name, name_site)?;
        let key = Key::of(Value::Text(self.alias.text(machine)?));
        machine.read_property(id, key.borrowed(), &self.alias.site)
    }
}
