//! One object: its named properties in fields, and its numbered ones in an array.

use std::rc::Rc;

use compact_str::{CompactString, ToCompactString};
use rustc_hash::FxHashMap;

use super::items::Items;
use super::shape::Field;
use super::{Key, KeyRef, Methods, ObjectId, Shape, Shapes, Stem};
use crate::runtime::memory::{text_share, value_share};
use crate::value::{Text, Value};

pub struct Object {
    pub id: ObjectId,
    /// Set while `Destroy` is at work on it, so that its destructor runs once.
    pub is_dying: bool,
    /// Orders objects by age.
    pub(super) serial: u64,
    pub name: Text,
    pub(super) stem_bytes: u32,
    pub shape: Rc<Shape>,
    values: Vec<Value>,
    items: Option<Box<Items>>,
    rarities: Option<Box<Rarities>>,
}

#[derive(Default)]
struct Rarities {
    /// Only those that are not the default.
    marks: FxHashMap<CompactString, Marks>,
    parts: Vec<ObjectId>,
}

/// What `Keep` and `Save` set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Marks {
    pub keep: bool,
    pub save: bool,
}

impl Default for Marks {
    fn default() -> Self {
        Self { keep: true, save: true }
    }
}

/// Where a property's value is, until the object's set of properties next changes.
#[derive(Clone, Copy)]
pub enum Place {
    Field(usize),
    Item(usize),
}

/// A property on its own, as when it is listed or copied.
#[derive(Clone)]
pub struct Property {
    pub key: Key,
    pub value: Value,
    pub is_private: bool,
    pub marks: Marks,
}

impl Object {
    pub const BYTES: usize = size_of::<Self>() + 32;
    pub const PROPERTY_BYTES: usize = 64;

    pub(super) fn new(
        name: Text,
        shape: Rc<Shape>,
        values: Vec<Value>,
        id: ObjectId,
        serial: u64,
    ) -> Self {
        let (items, rarities) = (None, None);
        Self { id, is_dying: false, serial, name, stem_bytes: 0, shape, values, items, rarities }
    }

    #[inline(always)]
    pub(super) fn has_stem(&self, stem: &Stem<impl AsRef<str>>) -> bool {
        self.stem_bytes as usize == stem.bytes() && stem.begins(&self.name)
    }

    pub fn category(&self) -> &Text {
        &self.shape.kind.category
    }

    /// `&name`.
    pub fn reference(&self) -> String {
        format!("&{}", self.name)
    }

    /// The place of `key`, and whether it is private.
    #[inline(always)]
    pub fn find(&self, key: KeyRef<'_>) -> Option<(Place, bool)> {
        if let (KeyRef::Index(index), Some(items)) = (key, &self.items)
            && let Some(position) = items.position(index)
        {
            return Some((Place::Item(position), false));
        }
        self.shape.find(key).map(|(field, is_private)| (Place::Field(field), is_private))
    }

    /// Like [`Self::find`]. It tries the field that the name's text was last found in, before hashing it.
    #[inline]
    pub fn find_name(&self, name: &Text) -> Option<(Place, bool)> {
        let hint = name.field_hint().get() as usize;
        if let Some(Some(Field { key: Key::Name(key), is_private })) = self.shape.fields().get(hint)
            && key.is_equal(name)
        {
            return Some((Place::Field(hint), *is_private));
        }
        let found = self.find(KeyRef::new(name));
        if let Some((Place::Field(field), _)) = found {
            name.field_hint().set(field as u32);
        }
        found
    }

    #[inline(always)]
    pub fn find_key(&self, key: &Key) -> Option<(Place, bool)> {
        match key {
            Key::Index(index) => self.find(KeyRef::Index(*index)),
            Key::Name(name) => self.find_name(name),
        }
    }

    #[inline(always)]
    pub fn field(&self, field: usize) -> Option<&Value> {
        self.values.get(field)
    }

    #[inline(always)]
    pub fn field_mut(&mut self, field: usize) -> Option<&mut Value> {
        self.values.get_mut(field)
    }

    /// The property of this number, if it is in the array.
    #[inline(always)]
    pub fn item(&self, index: u32) -> Option<&Value> {
        let items = self.items.as_ref()?;
        items.values.get(items.offset(index))?.as_ref()
    }

    #[inline(always)]
    pub fn item_mut(&mut self, index: u32) -> Option<&mut Value> {
        let items = self.items.as_mut()?;
        let offset = items.offset(index);
        items.values.get_mut(offset)?.as_mut()
    }

    #[inline(always)]
    pub fn at(&self, place: Place) -> Option<&Value> {
        match place {
            Place::Field(field) => self.values.get(field),
            Place::Item(position) => self.items.as_ref()?.values.get(position)?.as_ref(),
        }
    }

    #[inline(always)]
    pub fn at_mut(&mut self, place: Place) -> Option<&mut Value> {
        match place {
            Place::Field(field) => self.values.get_mut(field),
            Place::Item(position) => self.items.as_mut()?.values.get_mut(position)?.as_mut(),
        }
    }

    /// Whether it is private or not.
    pub fn value_of(&self, key: KeyRef<'_>) -> Option<&Value> {
        self.at(self.find(key)?.0)
    }

    /// Whether the property of this number would be a new one at the end of the array.
    #[inline(always)]
    pub fn is_next_item(&self, index: u32) -> bool {
        !self.shape.has_index_keys()
            && self.items.as_ref().is_some_and(|items| items.is_next(index))
    }

    /// Adds a public property that the object lacks. For `is_common`, see [`Shapes::extend`].
    #[inline(always)]
    pub fn add(&mut self, key: Key, value: Value, is_common: bool, shapes: &mut Shapes) {
        if let Key::Index(index) = key {
            let items = self.items.get_or_insert_default();
            if items.is_next(index) {
                return items.push(index, value, self.values.len());
            }
        }
        shapes.extend(&mut self.shape, Field { key, is_private: false }, is_common);
        self.values.push(value);
    }

    /// Sets a property's value, and adds it if need be.
    pub fn put(&mut self, key: Key, value: Value, shapes: &mut Shapes) {
        match self.find(key.borrowed()).and_then(|(place, _)| self.at_mut(place)) {
            Some(held) => *held = value,
            None => self.add(key, value, true, shapes),
        }
    }

    /// Like [`Self::put`], with the property's privacy and marks.
    pub fn put_whole(&mut self, property: Property, shapes: &mut Shapes) {
        let Property { key, value, is_private, marks } = property;
        match self.find(key.borrowed()) {
            Some((Place::Field(field), was_private)) if was_private != is_private => {
                shapes.rearrange(&mut self.shape).set_private(field, is_private);
            }
            Some((Place::Item(_), _)) | None if is_private => {
                self.remove(key.borrowed(), shapes);
                shapes.extend(&mut self.shape, Field { key: key.clone(), is_private }, true);
                self.values.push(Value::FAILED);
            }
            _ => {}
        }
        self.set_marks(key.borrowed(), marks);
        self.put(key, value, shapes);
    }

    pub fn remove(&mut self, key: KeyRef<'_>, shapes: &mut Shapes) {
        self.set_marks(key, Marks::default());
        match (self.find(key), &mut self.items) {
            (Some((Place::Item(position), _)), Some(items)) => items.remove(position),
            (Some((Place::Field(field), _)), _) => {
                shapes.rearrange(&mut self.shape).remove(field);
                self.values[field] = Value::FAILED;
                if self.shape.gaps() > 8.max(self.values.len() / 2) {
                    self.close_gaps(shapes);
                }
            }
            _ => {}
        }
    }

    fn close_gaps(&mut self, shapes: &mut Shapes) {
        let fields = self.shape.fields();
        let (mut counted, mut live) = (0, 0);
        for (_, fields_before) in self.items.iter_mut().flat_map(|items| &mut items.runs) {
            live += fields[counted..*fields_before].iter().flatten().count();
            counted = std::mem::replace(fields_before, live);
        }
        let mut is_live = fields.iter().map(Option::is_some);
        self.values.retain(|_| is_live.next() == Some(true));
        shapes.rearrange(&mut self.shape).close_gaps();
    }

    /// Leaves only `Owner` and `ObjectName`, with the given values.
    pub fn reset(&mut self, owner: Value, shapes: &mut Shapes) {
        self.shape = Rc::new(shapes.bare(Rc::clone(&self.shape.kind)));
        self.values = vec![owner, Value::Text(self.name.clone())];
        self.items = None;
        if let Some(rarities) = &mut self.rarities {
            rarities.marks.clear();
        }
    }

    pub fn set_methods(&mut self, methods: Methods, shapes: &mut Shapes) {
        let kind = shapes.kind(self.category().clone(), methods);
        shapes.rearrange(&mut self.shape).kind = kind;
    }

    /// A copy of every property, in the order they were added.
    pub fn properties(&self) -> Vec<Property> {
        let property = |key: Key, value: &Value, is_private| Property {
            marks: self.marks(key.borrowed()),
            key,
            value: value.clone(),
            is_private,
        };
        let fields = |range: std::ops::Range<usize>| {
            let pairs = self.shape.fields()[range.clone()].iter().zip(&self.values[range]);
            pairs.filter_map(|(field, value)| {
                field.as_ref().map(|it| property(it.key.clone(), value, it.is_private))
            })
        };
        let mut all = Vec::new();
        let mut fields_listed = 0;
        if let Some(items) = &self.items {
            let mut runs = items.runs.iter().peekable();
            for (position, value) in items.values.iter().enumerate() {
                let index = items.name_at(position);
                while let Some(&(_, fields_before)) = runs.next_if(|&&(start, _)| start <= index) {
                    all.extend(fields(fields_listed..fields_before));
                    fields_listed = fields_before;
                }
                all.extend(value.as_ref().map(|value| property(Key::Index(index), value, false)));
            }
        }
        all.extend(fields(fields_listed..self.values.len()));
        all
    }

    pub fn marks(&self, key: KeyRef<'_>) -> Marks {
        let marked = self.rarities.as_ref().filter(|it| !it.marks.is_empty());
        marked.and_then(|it| it.marks.get(&key.to_compact_string()).copied()).unwrap_or_default()
    }

    pub fn set_marks(&mut self, key: KeyRef<'_>, marks: Marks) {
        if marks != Marks::default() {
            self.rarities.get_or_insert_default().marks.insert(key.to_compact_string(), marks);
        } else if let Some(rarities) = self.rarities.as_mut().filter(|it| !it.marks.is_empty()) {
            rarities.marks.remove(&key.to_compact_string());
        }
    }

    /// Removes the properties that `Keep` has marked.
    pub fn compact(&mut self, shapes: &mut Shapes) {
        let marks = self.rarities.iter().flat_map(|rarities| &rarities.marks);
        let unwanted: Vec<_> =
            marks.filter(|(_, marks)| !marks.keep).map(|(name, _)| name.clone()).collect();
        unwanted.iter().for_each(|name| self.remove(KeyRef::new(name), shapes));
    }

    /// The objects that were made as nested in this one; some may be gone.
    pub fn parts(&self) -> &[ObjectId] {
        self.rarities.as_ref().map_or(&[], |rarities| &rarities.parts)
    }

    pub fn take_parts(&mut self) -> Vec<ObjectId> {
        self.rarities.as_mut().map(|it| std::mem::take(&mut it.parts)).unwrap_or_default()
    }

    pub(super) fn set_parts(&mut self, parts: Vec<ObjectId>) {
        self.rarities.get_or_insert_default().parts = parts;
    }

    pub fn bytes(&self) -> usize {
        let items = self.items.as_ref().map_or(&[][..], |items| &items.values);
        let texts: usize = self.values.iter().chain(items.iter().flatten()).map(value_share).sum();
        let marks = self.rarities.as_ref().map_or(0, |it| it.marks.len() * Self::PROPERTY_BYTES);
        (Self::BYTES + text_share(&self.name) + texts + marks)
            + (self.values.len() + items.len()) * size_of::<Value>()
            + self.shape.bytes() / Rc::strong_count(&self.shape)
    }
}
