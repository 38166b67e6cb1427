//! Changing which properties an object has.

use std::rc::Rc;

use super::object::Extras;
use super::{Entries, Key, KeyRef, Methods, Object, Place, Shape, Shapes};
use crate::value::{Charge, Hashed, HeapVec, Table, Value};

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

/// A property on its own, as when it is listed or copied.
#[derive(Clone)]
pub struct Property {
    pub key: Key,
    pub value: Value,
    pub is_private: bool,
    pub marks: Marks,
}

impl Object {
    /// Whether the property of this number would be a new one at the end of the array.
    #[inline(always)]
    pub fn is_next_item(&self, index: u32) -> bool {
        !self.shape.has_index_keys() && self.items().is_some_and(|items| items.is_next(index))
    }

    /// For an `index` that [`Self::is_next_item`], in an object that is no list.
    #[inline(always)]
    pub fn add_item(&mut self, index: u32, value: Value) {
        let fields = self.values.len() as u32;
        self.extras().items.add(index, value, fields);
    }

    /// Adds a public property that the object lacks. A list puts a numbered one at its end. For
    /// `is_common`, see [`Shapes::extend`].
    #[inline]
    pub fn add(&mut self, key: Key, value: Value, is_common: bool, shapes: &mut Shapes) {
        match &key {
            Key::Index(_) if self.list().is_some() => return self.extras().items.push(value),
            Key::Index(index) if self.extras().items.is_next(*index) => {
                return self.add_item(*index, value);
            }
            Key::Index(_) => {}
            Key::Name(name) => {
                if let Some(entries) = self.map_mut()
                    && let Some(key) = Entries::key_in(name)
                {
                    return entries.set(Value::spelled(key), value);
                }
            }
        }
        shapes.extend(&mut self.shape, key, false, is_common);
        self.values.push(value);
    }

    /// Sets a property's value, and adds it if need be.
    pub fn put(&mut self, key: Key, value: Value, shapes: &mut Shapes) {
        match self.find_key(&key).and_then(|(place, _)| self.at_mut(place)) {
            Some((held, true)) => *held = value.respelled(true),
            Some((held, false)) => *held = value,
            None => self.add(key, value, true, shapes),
        }
    }

    /// Like [`Self::put`], with the property's privacy and marks.
    pub fn put_whole(&mut self, property: Property, shapes: &mut Shapes) {
        let Property { key, value, is_private, marks } = property;
        match self.find_key(&key) {
            Some((Place::Field(field), was_private)) if was_private != is_private => {
                shapes
                    .rearrange(&mut self.shape)
                    .fields
                    .at_mut(field)
                    .into_iter()
                    .for_each(|it| *it = is_private);
            }
            Some((Place::Item(_), _)) | None if is_private => {
                self.remove(&key, shapes);
                shapes.extend(&mut self.shape, key.clone(), is_private, true);
                self.values.push(Value::FAILED);
            }
            _ => {}
        }
        self.set_marks(&key, marks);
        self.put(key, value, shapes);
    }

    pub fn remove(&mut self, key: &Key, shapes: &mut Shapes) {
        self.set_marks(key, Marks::default());
        match self.find_key(key) {
            Some((Place::Item(index), _)) => self.extras().items.remove(index as u32),
            Some((Place::Entry(position), _)) => {
                self.map_mut().into_iter().for_each(|it| it.remove_at(position))
            }
            Some((Place::Field(field), _)) => {
                shapes.rearrange(&mut self.shape).fields.remove_at(field);
                self.values[field] = Value::NOTHING;
                if self.shape.fields.is_sparse() {
                    self.close_gaps(shapes);
                }
            }
            None => {}
        }
    }

    fn close_gaps(&mut self, shapes: &mut Shapes) {
        if let Some(items) = self.extras.as_mut().map(|it| &mut it.items).filter(|it| !it.is_list) {
            let (mut counted, mut live) = (0, 0);
            for fields_before in [&mut items.fields_before]
                .into_iter()
                .chain(items.runs.iter_mut().map(|it| &mut it.1))
            {
                let passed =
                    self.values.get(counted as usize..*fields_before as usize).unwrap_or_default();
                live += passed.iter().filter(|value| !value.is_nothing()).count() as u32;
                counted = std::mem::replace(fields_before, live);
            }
        }
        self.values.retain(|value| !value.is_nothing());
        self.values.trim();
        shapes.rearrange(&mut self.shape).fields.close_gaps();
    }

    /// Leaves only `Owner` and `ObjectName`.
    pub fn reset(&mut self, owner: Value, shapes: &mut Shapes) {
        self.shape = shapes.shared_bare(&self.shape.kind);
        self.values = [owner, self.name.clone().into()].into_iter().collect();
        if let Some(extras) = &mut self.extras {
            extras.marks = None;
            if !extras.items.is_list {
                extras.items = Default::default();
            }
        }
        self.empty_collection();
    }

    pub fn empty_collection(&mut self) {
        self.list_mut().into_iter().for_each(|list| list.replace(HeapVec::default()));
        self.map_mut().into_iter().for_each(Entries::clear);
    }

    /// Takes on another version of its class, with that one's `defaults`. It keeps all its values.
    pub fn reshape(&mut self, shape: &Rc<Shape>, defaults: &HeapVec<Value>, shapes: &mut Shapes) {
        let old_shape = std::mem::replace(&mut self.shape, Rc::clone(shape));
        let old_values = std::mem::replace(&mut self.values, defaults.clone());
        for (field, value) in old_values.into_iter().enumerate() {
            let Some((key, is_private)) = old_shape.fields.at(field) else { continue };
            match self.shape.find(key.borrowed()) {
                Some((field, _)) => self.values[field] = value,
                None => {
                    shapes.extend(&mut self.shape, key.clone(), *is_private, true);
                    self.values.push(value);
                }
            }
        }
    }

    pub fn set_methods(&mut self, methods: Methods, shapes: &mut Shapes) {
        let kind = shapes.kind(self.category().clone(), Some(methods), self.shape.kind.collection);
        let own = shapes.rearrange(&mut self.shape);
        (own.kind_id, own.intact, own.kind) = (kind.id, kind.intact(), kind);
    }

    /// A copy of every property, in the order they were added. A collection's contents come last.
    pub fn properties(&self) -> HeapVec<Property> {
        let property = |key: Key, value: &Value, is_private| Property {
            marks: self.marks(&key),
            key,
            value: value.clone(),
            is_private,
        };
        let mut all = HeapVec::with_capacity(self.values.len());
        let mut unlisted = 0..self.values.len();
        let mut list_fields = |all: &mut HeapVec<_>, end: u32| {
            let count = (end as usize).saturating_sub(unlisted.start);
            for field in unlisted.by_ref().take(count) {
                if let Some((key, is_private)) = self.shape.fields.at(field) {
                    all.push(property(key.clone(), &self.values[field], *is_private));
                }
            }
        };
        if let Some(items) = self.items() {
            let (mut runs, mut fields_before) = (items.runs.iter().peekable(), items.fields_before);
            for (index, value) in items.iter() {
                while let Some(run) = runs.next_if(|&&(start, _)| start <= index) {
                    fields_before = run.1;
                }
                list_fields(&mut all, fields_before);
                all.push(property(Key::Index(index), value, false));
            }
        }
        list_fields(&mut all, u32::MAX);
        for (key, value) in self.map().into_iter().flat_map(Entries::iter) {
            all.push(property(Key::new(&format!("[{}]", key.as_text())), value, false));
        }
        all
    }

    fn marked(&self) -> Option<&Table<Key, Marks>> {
        self.extras.as_ref()?.marks.as_ref().map(|marks| &marks.0)
    }

    fn position_of_marks(&self, key: KeyRef<'_>) -> Option<usize> {
        self.marked()?.find(key.hash(), |own| own.borrowed() == key)
    }

    pub fn marks(&self, key: &Key) -> Marks {
        let position = self.position_of_marks(key.borrowed());
        position
            .and_then(|position| self.marked()?.at(position))
            .map_or_else(Marks::default, |it| it.1)
    }

    pub fn set_marks(&mut self, key: &Key, marks: Marks) {
        let position = self.position_of_marks(key.borrowed());
        if position.is_none() && marks == Marks::default() {
            return;
        }
        let new = || Box::new((Table::default(), Charge::of::<Extras>()));
        let (table, _) = &mut **self.extras().marks.get_or_insert_with(new);
        position.and_then(|position| table.remove_at(position));
        if marks != Marks::default() {
            table.push(key.clone(), marks);
        }
        if table.is_sparse() {
            table.close_gaps();
        }
    }

    /// Removes the properties that `Keep` has marked.
    pub fn compact(&mut self, shapes: &mut Shapes) {
        let marks = self.marked().into_iter().flat_map(Table::iter);
        let mut unwanted: Vec<_> =
            marks.filter(|(_, marks)| !marks.keep).map(|(key, _)| key.clone()).collect();
        // From the back, because a list's later items move.
        unwanted.sort_by_key(|key| {
            std::cmp::Reverse(if let Key::Index(index) = key { *index } else { 0 })
        });
        unwanted.iter().for_each(|key| self.remove(key, shapes));
    }
}
