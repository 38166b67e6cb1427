//! Named definitions in the order they were made, with lookups that a call site can cache.

use std::cell::Cell;
use std::rc::Rc;

use compact_str::CompactString;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::report::suggest::closest;

pub struct Registry<T> {
    entries: IndexMap<CompactString, Rc<T>, FxBuildHasher>,
    /// Changes whenever an index may have come to mean another name.
    version: u64,
}

/// Where a call site last found its name. It holds no reference, so recursion makes no cycle.
#[derive(Default)]
pub struct Bookmark(Cell<(u64, usize)>);

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self { entries: IndexMap::default(), version: 1 }
    }
}

impl<T> Registry<T> {
    pub fn get(&self, name: &str) -> Option<&Rc<T>> {
        self.entries.get(name)
    }

    #[inline(always)]
    pub fn get_cached(&self, name: &str, bookmark: &Bookmark) -> Option<&Rc<T>> {
        match bookmark.0.get() {
            (version, index) if version == self.version => {
                self.entries.get_index(index).map(|it| it.1)
            }
            _ => self.get_and_mark(name, bookmark),
        }
    }

    #[cold]
    fn get_and_mark(&self, name: &str, bookmark: &Bookmark) -> Option<&Rc<T>> {
        let (index, _, entry) = self.entries.get_full(name)?;
        bookmark.0.set((self.version, index));
        Some(entry)
    }

    /// Replaces a definition of the same name, in its place.
    pub fn insert(&mut self, name: &str, definition: Rc<T>) -> Option<Rc<T>> {
        self.entries.insert(name.into(), definition)
    }

    pub fn remove(&mut self, name: &str) -> Option<Rc<T>> {
        self.version += 1;
        self.entries.shift_remove(name)
    }

    pub fn clear(&mut self) {
        self.version += 1;
        self.entries.clear();
    }

    pub fn values(&self) -> impl Iterator<Item = &Rc<T>> {
        self.entries.values()
    }

    pub fn closest(&self, name: &str) -> Option<String> {
        closest(name, self.entries.keys().map(CompactString::as_str))
    }
}
