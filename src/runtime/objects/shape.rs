//! Shapes: which property is in which field. Objects that were built alike share one, so a site in
//! the code can remember "field 3 of shape 17" and skip the lookup.

use std::hash::BuildHasher;
use std::rc::Rc;

use compact_str::CompactString;
use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Key, KeyRef, OBJECT_NAME, OWNER};
use crate::eval::Routine;
use crate::runtime::memory::text_share;
use crate::value::Text;

/// An object with more fields than this is a map, and gets a shape of its own.
const MAX_SHARED_FIELDS: usize = 32;
const MAX_SHARED_NAME_BYTES: usize = 128;
/// The tables of shared shapes are only caches, and start over at this size.
const MAX_REMEMBERED: usize = 1_024;

pub type Methods = IndexMap<CompactString, Method, FxBuildHasher>;

#[derive(Clone)]
pub struct Method {
    pub is_private: bool,
    pub routine: Rc<Routine>,
}

/// What objects of one category, or of one version of a class, have in common.
pub struct Kind {
    pub id: u64,
    pub category: Text,
    pub methods: Methods,
    pub constructor: Option<Method>,
    pub destructor: Option<Method>,
}

#[derive(Clone)]
pub struct Field {
    pub key: Key,
    pub is_private: bool,
}

#[derive(Clone)]
pub struct Shape {
    /// While this stays the same, no field moves or goes. Fields may be added.
    pub id: u64,
    pub kind: Rc<Kind>,
    /// A removed field leaves a gap, so that removing takes constant time.
    fields: Vec<Option<Field>>,
    by_name: HashTable<u32>,
    /// With whether it is private, so that a look into a large map need not touch `fields`.
    by_index: FxHashMap<u32, (u32, bool)>,
}

#[inline(always)]
fn hash(key: KeyRef<'_>) -> u64 {
    match key {
        KeyRef::Index(index) => FxBuildHasher.hash_one(index),
        KeyRef::Name(name) => FxBuildHasher.hash_one(name.as_bytes()),
    }
}

impl Shape {
    /// The field of `key`, and whether it is private.
    #[inline(always)]
    pub fn find(&self, key: KeyRef<'_>) -> Option<(usize, bool)> {
        match key {
            KeyRef::Index(index) => {
                self.by_index.get(&index).map(|&(field, is_private)| (field as usize, is_private))
            }
            KeyRef::Name(name) => self.find_name(name),
        }
    }

    fn find_name(&self, name: &str) -> Option<(usize, bool)> {
        let key = KeyRef::Name(name);
        let field = |index: u32| self.fields[index as usize].as_ref();
        let has_key = |&index: &u32| field(index).is_some_and(|it| it.key.borrowed() == key);
        let &index = self.by_name.find(hash(key), has_key)?;
        Some((index as usize, field(index)?.is_private))
    }

    #[inline(always)]
    pub fn has_index_keys(&self) -> bool {
        !self.by_index.is_empty()
    }

    pub fn fields(&self) -> &[Option<Field>] {
        &self.fields
    }

    pub fn gaps(&self) -> usize {
        self.fields.len() - self.by_name.len() - self.by_index.len()
    }

    pub fn push(&mut self, key: Key, is_private: bool) {
        let (fields, field) = (&self.fields, self.fields.len() as u32);
        let rehash =
            |&index: &u32| fields[index as usize].as_ref().map_or(0, |it| hash(it.key.borrowed()));
        if let Key::Index(index) = key {
            self.by_index.insert(index, (field, is_private));
        } else {
            self.by_name.insert_unique(hash(key.borrowed()), field, rehash);
        }
        self.fields.push(Some(Field { key, is_private }));
    }

    pub(super) fn set_private(&mut self, field: usize, is_private: bool) {
        let Some(changed) = &mut self.fields[field] else { return };
        changed.is_private = is_private;
        if let Key::Index(index) = changed.key {
            self.by_index.insert(index, (field as u32, is_private));
        }
    }

    pub(super) fn remove(&mut self, field: usize) {
        let Some(Field { key, .. }) = self.fields[field].take() else { return };
        let is_it = |&index: &u32| index as usize == field;
        if let Key::Index(index) = key {
            self.by_index.remove(&index);
        } else if let Ok(entry) = self.by_name.find_entry(hash(key.borrowed()), is_it) {
            entry.remove();
        }
    }

    pub(super) fn close_gaps(&mut self) {
        let fields = std::mem::take(&mut self.fields);
        (self.by_name, self.by_index) = Default::default();
        fields.into_iter().flatten().for_each(|field| self.push(field.key, field.is_private));
    }

    pub(super) fn bytes(&self) -> usize {
        let names = self.fields.iter().flatten().map(|field| match &field.key {
            Key::Name(name) => text_share(name),
            Key::Index(_) => 0,
        });
        size_of::<Self>() + self.fields.len() * (size_of::<Field>() + 16) + names.sum::<usize>()
    }
}

pub struct Shapes {
    next_id: u64,
    /// What an object of each category that is not a class starts as.
    by_category: FxHashMap<CompactString, Rc<Shape>>,
    /// What a shared shape becomes when a property is added to it, under the hash of the name.
    transitions: FxHashMap<(u64, u64), Rc<Shape>>,
    service_keys: [Key; 2],
}

impl Shapes {
    pub fn new() -> Self {
        Self {
            next_id: 0,
            by_category: FxHashMap::default(),
            transitions: FxHashMap::default(),
            service_keys: [Key::new(OWNER), Key::new(OBJECT_NAME)],
        }
    }

    fn fresh_id(&mut self) -> u64 {
        self.next_id += 1;
        self.next_id
    }

    pub fn kind(&mut self, category: Text, methods: Methods) -> Rc<Kind> {
        let constructor = methods.get(category.as_str()).cloned();
        let destructor = methods.get(format!("~{category}").as_str()).cloned();
        Rc::new(Kind { id: self.fresh_id(), category, methods, constructor, destructor })
    }

    /// A shape with only `Owner` and `ObjectName`.
    pub fn bare(&mut self, kind: Rc<Kind>) -> Shape {
        let (fields, by_name, by_index) = Default::default();
        let mut shape = Shape { id: self.fresh_id(), kind, fields, by_name, by_index };
        self.service_keys.iter().for_each(|key| shape.push(key.clone(), false));
        shape
    }

    pub fn for_category(&mut self, category: &Text) -> Rc<Shape> {
        if let Some(shape) = self.by_category.get(category.as_str()) {
            return Rc::clone(shape);
        }
        let kind = self.kind(category.clone(), Methods::default());
        let shape = Rc::new(self.bare(kind));
        if self.by_category.len() == MAX_REMEMBERED {
            self.by_category.clear();
        }
        if category.len() <= MAX_SHARED_NAME_BYTES {
            self.by_category.insert(category.as_str().into(), Rc::clone(&shape));
        }
        shape
    }

    /// Makes `shape` its object's own, under an id that no site has cached.
    pub(super) fn rearrange<'a>(&mut self, shape: &'a mut Rc<Shape>) -> &'a mut Shape {
        let own = Rc::make_mut(shape);
        own.id = self.fresh_id();
        own
    }

    /// Adds a field. `is_common` says that other objects are likely to get the same one.
    pub(super) fn extend(&mut self, shape: &mut Rc<Shape>, field: Field, is_common: bool) {
        if let Some(own) = Rc::get_mut(shape) {
            return own.push(field.key, field.is_private);
        }
        let is_small = shape.fields.len() < MAX_SHARED_FIELDS
            && field.key.text_bytes() <= MAX_SHARED_NAME_BYTES;
        if !is_common || !is_small {
            return self.rearrange(shape).push(field.key, field.is_private);
        }
        let transition = (shape.id, hash(field.key.borrowed()));
        let is_it = |added: &Field| {
            added.is_private == field.is_private && added.key.borrowed() == field.key.borrowed()
        };
        match self.transitions.get(&transition) {
            Some(known) if matches!(known.fields.get(shape.fields.len()..), Some([Some(added)]) if is_it(added)) => {
                *shape = Rc::clone(known)
            }
            _ => {
                self.rearrange(shape).push(field.key, field.is_private);
                if self.transitions.len() == MAX_REMEMBERED {
                    self.transitions.clear();
                }
                self.transitions.insert(transition, Rc::clone(shape));
            }
        }
    }
}
