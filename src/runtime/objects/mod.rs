//! The object stack.
//!
//! Scripts hold objects by name, never by reference, so there are no cycles to collect. A text
//! remembers the object that it last named, which makes `&$name` as quick as a pointer would be.

mod items;
mod key;
mod name;
mod object;
mod shape;

use std::cell::Cell;
use std::rc::Rc;

use hashbrown::HashTable;

pub use key::{Key, KeyRef};
pub use name::Stem;
pub use object::{Marks, Object, Place, Property};
pub use shape::{Method, Methods, Shape, Shapes};

use crate::report::suggest::closest;
use crate::value::{Text, Value};

pub const OWNER: &str = "Owner";
pub const OBJECT_NAME: &str = "ObjectName";

/// Stays safe to use after its object is gone: the generation no longer matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(u64);

impl ObjectId {
    pub const NONE: Self = Self::new(u32::MAX, 0);

    const fn new(index: u32, generation: u32) -> Self {
        Self((generation as u64) << 32 | index as u64)
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as u32 as usize
    }

    fn generation(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The id of whatever is next in the same cell.
    fn next(self) -> Self {
        Self(self.0 + (1 << 32))
    }
}

pub struct Objects {
    /// Live objects and vacancies, which have a generation that was never handed out.
    cells: Vec<Object>,
    vacant: Vec<u32>,
    /// The hash of each live object's name and its index. Growing the table reads no names.
    by_name: HashTable<(u32, u32)>,
    next_serial: u64,
    next_nested: u64,
    pub shapes: Shapes,
    no_owner: Text,
    vacant_shape: Rc<Shape>,
}

/// The table takes its tag from the top bits and its position from the bottom ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

/// An object's name as an alias or a property may hold it.
pub fn without_marker(name: &str) -> &str {
    &name[name.bytes().take_while(|&byte| byte == b'&').count()..]
}

impl Objects {
    pub fn new() -> Self {
        let mut shapes = Shapes::new();
        let no_owner = Text::new("<none>");
        Self {
            cells: Vec::new(),
            vacant: Vec::new(),
            by_name: HashTable::new(),
            next_serial: 0,
            next_nested: 0,
            vacant_shape: shapes.for_category(&no_owner),
            shapes,
            no_owner,
        }
    }

    #[inline(always)]
    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        self.cells.get(id.index()).filter(|object| object.id == id)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, id: ObjectId) -> Option<&mut Object> {
        self.cells.get_mut(id.index()).filter(|object| object.id == id)
    }

    /// An object together with what changing its set of properties needs.
    pub fn edit(&mut self, id: ObjectId) -> Option<(&mut Object, &mut Shapes)> {
        let object = self.cells.get_mut(id.index())?;
        (object.id == id).then_some((object, &mut self.shapes))
    }

    #[inline(always)]
    pub fn find(&self, name: &Text) -> Option<(ObjectId, &Object)> {
        self.object_named(name).map(|object| (object.id, object))
    }

    #[inline(always)]
    pub fn object_named(&self, name: &Text) -> Option<&Object> {
        self.get(name.object_hint().get()).or_else(|| self.find_and_hint(name))
    }

    #[inline(never)]
    fn find_and_hint(&self, name: &Text) -> Option<&Object> {
        let object = if name.starts_with('&') {
            self.find_by_str(name)?.1
        } else {
            self.find_hashed(name::hash(name), |object| object.name.is_equal(name))?
        };
        name.object_hint().set(object.id);
        Some(object)
    }

    pub fn find_by_str(&self, name: &str) -> Option<(ObjectId, &Object)> {
        let (stem, hash) = name::filed(without_marker(name));
        self.find_hashed(hash, |object| object.has_stem(&stem)).map(|object| (object.id, object))
    }

    /// The object of this stem and number. Objects that were made in the order of their numbers lie
    /// in that order, so it first tries the cell that is as far from the number as the last one was.
    #[inline(always)]
    pub fn find_numbered(
        &self,
        stem: &Stem<Box<str>>,
        number: u32,
        distance: &Cell<u32>,
    ) -> Option<&Object> {
        let hash = stem.hash_with(number)?;
        match self.cells.get(number.wrapping_add(distance.get()) as usize) {
            Some(guess) if guess.name.name_hash().get() == hash && guess.has_stem(stem) => {
                Some(guess)
            }
            _ => self.find_and_measure(stem, number, hash, distance),
        }
    }

    #[inline(never)]
    fn find_and_measure(
        &self,
        stem: &Stem<Box<str>>,
        number: u32,
        hash: u32,
        distance: &Cell<u32>,
    ) -> Option<&Object> {
        let object = self.find_hashed(hash, |object| object.has_stem(stem))?;
        distance.set((object.id.index() as u32).wrapping_sub(number));
        Some(object)
    }

    #[inline(always)]
    fn find_hashed(&self, hash: u32, is_it: impl Fn(&Object) -> bool) -> Option<&Object> {
        let is_named =
            |&(stored, index): &(u32, u32)| stored == hash && is_it(&self.cells[index as usize]);
        self.by_name.find(spread(hash), is_named).map(|&(_, index)| &self.cells[index as usize])
    }

    /// The values of [`Shapes::bare`], with the name still to be filled in and room for two more.
    pub fn bare_values(&self) -> Vec<Value> {
        let mut values = Vec::with_capacity(4);
        values.extend([Value::Text(self.no_owner.clone()), Value::FAILED]);
        values
    }

    /// Adds an object under a name that is free and has no `&` before it.
    pub fn insert(&mut self, name: Text, shape: Rc<Shape>, mut values: Vec<Value>) -> ObjectId {
        values[1] = Value::Text(name.clone());
        let index = self.vacant.pop().unwrap_or(self.cells.len() as u32);
        let id = self
            .cells
            .get(index as usize)
            .map_or(ObjectId::new(index, 0), |vacancy| vacancy.id.next());
        name.object_hint().set(id);
        let (hash, stem_bytes) = (name::hash(&name), name::split(&name).0.len());
        self.by_name.insert_unique(spread(hash), (hash, index), |&(hash, _)| spread(hash));
        self.next_serial += 1;
        let mut object = Object::new(name, shape, values, id, self.next_serial);
        object.stem_bytes = stem_bytes as u32;
        match self.cells.get_mut(index as usize) {
            Some(vacancy) => *vacancy = object,
            None => self.cells.push(object),
        }
        id
    }

    /// Removes one object; its nested objects are the caller's business.
    pub fn remove(&mut self, id: ObjectId) {
        let Some(hash) = self.get(id).map(|object| name::hash(&object.name)) else {
            return;
        };
        if let Ok(entry) =
            self.by_name.find_entry(spread(hash), |&(_, index)| index as usize == id.index())
        {
            entry.remove();
        }
        let (name, shape) = (self.no_owner.clone(), Rc::clone(&self.vacant_shape));
        self.cells[id.index()] = Object::new(name, shape, Vec::new(), id.next(), 0);
        // A cell whose generations have run out is retired, so that an old id can never match.
        if id.generation() < u32::MAX - 4 {
            self.vacant.push(id.index() as u32);
        }
    }

    pub fn clear(&mut self) {
        self.ids().into_iter().rev().for_each(|id| self.remove(id));
    }

    /// Every object, oldest first.
    pub fn ids(&self) -> Vec<ObjectId> {
        self.ids_where(|_| true)
    }

    fn ids_where(&self, is_wanted: impl Fn(&Object) -> bool) -> Vec<ObjectId> {
        let live = self.by_name.iter().map(|&(_, index)| &self.cells[index as usize]);
        let mut wanted: Vec<_> =
            live.filter(|it| is_wanted(it)).map(|it| (it.serial, it.id)).collect();
        wanted.sort_unstable_by_key(|&(serial, _)| serial);
        wanted.into_iter().map(|(_, id)| id).collect()
    }

    /// A name of the form `_N` that no object has.
    pub fn nested_name(&mut self) -> Text {
        loop {
            let name = format!("_{}", self.next_nested);
            self.next_nested += 1;
            if self.find_by_str(&name).is_none() {
                return name.into();
            }
        }
    }

    /// Keeps [`Self::nested_name`] from ever giving `name`, which a saved file uses.
    pub fn retire_nested_name(&mut self, name: &str) {
        if let Some(number) = name.strip_prefix('_').and_then(|it| it.parse::<u32>().ok()) {
            self.next_nested = self.next_nested.max(u64::from(number) + 1);
        }
    }

    /// Makes `nested` a part of `owner`, and gives the `&_N` that a property holds it by.
    pub fn adopt(&mut self, owner: ObjectId, nested: ObjectId) -> Value {
        let reference = |id| Value::text(&self.get(id).map(Object::reference).unwrap_or_default());
        let (owner_reference, nested_reference) = (reference(owner), reference(nested));
        if let Some((object, shapes)) = self.edit(nested) {
            object.put(Key::new(OWNER), owner_reference, shapes);
        }
        let mut parts = self.get_mut(owner).map(Object::take_parts).unwrap_or_default();
        if parts.len() == parts.capacity() {
            parts.retain(|&part| self.get(part).is_some());
            parts.reserve(parts.len());
        }
        parts.push(nested);
        if let Some(object) = self.get_mut(owner) {
            object.set_parts(parts);
        }
        nested_reference
    }

    /// The nested objects of `owner` that still exist and still name it as their owner.
    pub fn parts_of(&self, owner: ObjectId) -> Vec<ObjectId> {
        let Some(owner) = self.get(owner) else { return Vec::new() };
        let belongs = |part: &Object| {
            let named = part.value_of(KeyRef::Name(OWNER));
            named.is_none_or(|named| without_marker(&named.as_text()) == owner.name.as_str())
        };
        owner.parts().iter().copied().filter(|&id| self.get(id).is_some_and(belongs)).collect()
    }

    /// `roots` and all that is nested in them, each once, owners before their parts.
    pub fn with_parts(&self, mut roots: Vec<ObjectId>) -> Vec<ObjectId> {
        let mut seen: rustc_hash::FxHashSet<_> = roots.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = roots.get(next) {
            roots.extend(self.parts_of(id).into_iter().filter(|&part| seen.insert(part)));
            next += 1;
        }
        roots
    }

    /// The objects of a category, with their nested objects.
    pub fn of_category(&self, category: &str) -> Vec<ObjectId> {
        self.with_parts(self.ids_where(|object| object.category().as_str() == category))
    }

    pub fn closest(&self, name: &str) -> Option<String> {
        closest(
            name,
            self.by_name.iter().map(|&(_, index)| self.cells[index as usize].name.as_str()),
        )
    }

    pub fn bytes(&self) -> usize {
        self.by_name.iter().map(|&(_, index)| self.cells[index as usize].bytes()).sum()
    }
}
