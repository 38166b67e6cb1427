//! The object stack.
//!
//! Scripts hold objects by name, never by reference, so there are no cycles to collect. A text
//! remembers a checked handle to the object that it last named, so following it is a few loads,
//! wherever it is stored.

mod directory;
mod editing;
mod entries;
mod items;
mod key;
mod kind;
mod nesting;
mod object;
mod shape;

use std::rc::Rc;

pub use editing::{Marks, Property};
pub use entries::{Entries, Entry};
pub use items::{Items, Snapshot};
pub use key::{Key, KeyRef};
pub use kind::{Callable, Collection, Kind, Known, Method, Methods};
use object::Extras;
pub use object::{Object, Place};
pub use shape::{Label, Shape, Shapes};

use crate::value::{HeapVec, Text, Value, hashing};

pub const OWNER: &str = "Owner";
pub const OBJECT_NAME: &str = "ObjectName";

const NO_CELL: u32 = u32::MAX;
const NOBODY: (ObjectId, Value) = (ObjectId::NONE, Value::NOTHING);
const FEWEST_BUCKETS: usize = 16;
/// A cell that has seen this many is retired, so that an old id can never match.
const LAST_GENERATION: u32 = (1 << 31) - 4;

/// A cell and a generation. It stays safe to use after its object is gone: it no longer matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(u64);

impl ObjectId {
    pub const NONE: Self = Self::new(NO_CELL, 0);
    /// No generation has this bit.
    const VEIL: u64 = 1 << 63;

    const fn new(cell: u32, generation: u32) -> Self {
        Self((generation as u64) << 32 | cell as u64)
    }

    /// What a text last named. That object may be gone.
    #[inline(always)]
    pub fn hinted_by(name: &Text) -> Self {
        Self(name.object_hint().get())
    }

    #[inline(always)]
    fn cell(self) -> usize {
        self.0 as u32 as usize
    }

    fn generation(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The id of whatever is next in the same cell.
    fn next(self) -> Self {
        Self(self.0 + (1 << 32))
    }

    /// An id that finds nothing, but can be [unveiled](Self::unveiled).
    pub fn veiled(self) -> Self {
        Self(self.0 | Self::VEIL)
    }

    #[inline(always)]
    pub fn unveiled(self) -> Self {
        Self(self.0 & !Self::VEIL)
    }
}

pub struct Objects {
    /// Live objects and vacancies, which have a generation that was never handed out.
    cells: HeapVec<Object>,
    first_vacancy: u32,
    first_generation: u32,
    /// A power of two, and no fewer than the objects.
    buckets: HeapVec<u32>,
    alive: usize,
    last_serial: u64,
    next_nested: u64,
    /// Off when the fast paths are.
    leaves_hints: bool,
    pub shapes: Shapes,
    no_owner: Text,
    owner_name: Text,
    /// Each with its `&name`.
    last_owner: (ObjectId, Value),
    last_part: (ObjectId, Value),
    /// One for each loop that was once under way with the others, so that a loop allocates nothing.
    spare_snapshots: HeapVec<Snapshot>,
    vacant_shape: Rc<Shape>,
}

/// An object's name as an alias or a property may hold it.
pub fn without_marker(name: &str) -> &str {
    &name[name.bytes().take_while(|&byte| byte == b'&').count()..]
}

impl Objects {
    pub fn new(leaves_hints: bool) -> Self {
        let mut shapes = Shapes::new();
        let no_owner = Text::new("<none>");
        Self {
            cells: HeapVec::default(),
            first_vacancy: NO_CELL,
            first_generation: 0,
            buckets: std::iter::repeat_n(NO_CELL, FEWEST_BUCKETS).collect(),
            alive: 0,
            last_serial: 0,
            next_nested: 0,
            leaves_hints,
            vacant_shape: shapes.for_category(&no_owner),
            shapes,
            no_owner,
            owner_name: Text::new(OWNER),
            last_owner: NOBODY,
            last_part: NOBODY,
            spare_snapshots: HeapVec::default(),
        }
    }

    #[inline(always)]
    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        self.cells.get(id.cell()).filter(|object| object.id == id)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, id: ObjectId) -> Option<&mut Object> {
        self.cells.get_mut(id.cell()).filter(|object| object.id == id)
    }

    /// An object together with what changing its set of properties needs.
    #[inline(always)]
    pub fn edit(&mut self, id: ObjectId) -> Option<(&mut Object, &mut Shapes)> {
        let object = self.cells.get_mut(id.cell())?;
        (object.id == id).then_some((object, &mut self.shapes))
    }

    /// Starts a loop over a list. [`Self::unwatch`] ends it.
    #[inline(always)]
    pub fn watch(&mut self, id: ObjectId) -> Option<Snapshot> {
        let list = self.cells.get_mut(id.cell()).filter(|object| object.id == id)?.list_mut()?;
        Some(list.watch(|| self.spare_snapshots.pop().unwrap_or_default()))
    }

    #[inline(always)]
    pub fn unwatch(&mut self, id: ObjectId, snapshot: Snapshot) {
        drop(snapshot);
        if let Some(spare) = self.get_mut(id).and_then(|list| list.items_mut()?.unwatch()) {
            self.spare_snapshots.push(spare);
        }
    }

    /// That of the youngest object there has been.
    pub fn last_serial(&self) -> u64 {
        self.last_serial
    }

    /// The values of [`Shapes::bare`], with the name still to be filled in and room for two more.
    pub fn bare_values(&self) -> HeapVec<Value> {
        let mut values = HeapVec::with_capacity(4);
        values.push(Value::opaque(self.no_owner.clone()));
        values.push(Value::FAILED);
        values
    }

    /// Adds an object under a name that is free and has no `&` before it.
    pub fn insert(&mut self, name: Text, shape: Rc<Shape>, mut values: HeapVec<Value>) -> ObjectId {
        if self.alive == self.buckets.len() {
            self.refile(2 * self.alive);
        }
        values[1] = name.clone().into();
        let id = match self.cells.get(self.first_vacancy as usize) {
            Some(vacancy) => {
                self.first_vacancy = vacancy.next;
                vacancy.id.next()
            }
            None => ObjectId::new(self.cells.len() as u32, self.first_generation),
        };
        self.remember(&name, id);
        (self.alive, self.last_serial) = (self.alive + 1, self.last_serial + 1);
        let object = Object {
            id,
            stamp: Object::stamp(self.last_serial, hashing::stem_bytes(&name)),
            hash: name.name_hash(),
            next: NO_CELL,
            extras: shape.kind.collection.map(|collection| Extras::new(Some(collection))),
            shape,
            name,
            values,
        };
        match self.cells.get_mut(id.cell()) {
            Some(vacancy) => *vacancy = object,
            None => self.cells.push(object),
        }
        self.file(id.cell() as u32);
        id
    }

    /// Removes one object; its nested objects are the caller's business.
    pub fn remove(&mut self, id: ObjectId) {
        if self.get(id).is_none() {
            return;
        }
        self.unfile(id.cell() as u32);
        self.alive -= 1;
        let vacancy = &mut self.cells[id.cell()];
        (vacancy.id, vacancy.stamp, vacancy.extras) = (id.next(), 0, None);
        (vacancy.name, vacancy.shape) = (self.no_owner.clone(), Rc::clone(&self.vacant_shape));
        vacancy.values = HeapVec::default();
        if id.generation() < LAST_GENERATION {
            vacancy.next = std::mem::replace(&mut self.first_vacancy, id.cell() as u32);
        }
    }

    pub fn clear(&mut self) {
        let newest = self.cells.iter().map(|cell| cell.id.generation() + 1).max();
        match newest.filter(|&generation| generation < LAST_GENERATION / 2) {
            Some(generation) => {
                (self.cells, self.alive) = (HeapVec::default(), 0);
                (self.first_generation, self.first_vacancy) = (generation, NO_CELL);
                self.refile(FEWEST_BUCKETS);
            }
            None => self.ids().into_iter().rev().for_each(|id| self.remove(id)),
        }
    }

    /// Drops what is only kept for speed.
    pub fn forget_caches(&mut self) {
        self.shapes.forget();
        (self.last_owner, self.last_part) = (NOBODY, NOBODY);
        self.spare_snapshots = HeapVec::default();
        if self.alive == 0 {
            self.clear();
        }
    }

    /// In no order.
    pub fn iter(&self) -> impl Iterator<Item = &Object> {
        self.cells.iter().filter(|cell| cell.is_alive())
    }

    /// Every object, oldest first.
    pub fn ids(&self) -> Vec<ObjectId> {
        self.ids_where(|_| true)
    }

    pub fn ids_where(&self, is_wanted: impl Fn(&Object) -> bool) -> Vec<ObjectId> {
        let mut wanted: Vec<_> =
            self.iter().filter(|it| is_wanted(it)).map(|it| (it.serial(), it.id)).collect();
        wanted.sort_unstable_by_key(|&(serial, _)| serial);
        wanted.into_iter().map(|(_, id)| id).collect()
    }
}
