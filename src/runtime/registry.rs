//! Named definitions in the order they were made, with lookups that a call site can cache.

use std::cell::Cell;
use std::rc::Rc;

use compact_str::CompactString;

use crate::value::{Table, Text};

pub struct Registry<T> {
    entries: Table<Text, Rc<T>>,
    /// Changes whenever a position may have come to mean another name.
    version: u64,
}

/// Where a call site last found its name. It holds no reference, so recursion makes no cycle.
pub struct Bookmark {
    /// The registry's version, and the position at that time.
    found: Cell<(u64, usize)>,
    is_kept: bool,
}

impl Bookmark {
    /// One that is not kept has the name looked up each time.
    pub fn new(is_kept: bool) -> Self {
        Self { found: Cell::default(), is_kept }
    }
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self { entries: Table::default(), version: 1 }
    }
}

impl<T> Registry<T> {
    pub fn get(&self, name: &str) -> Option<&Rc<T>> {
        self.entries.get(name)
    }

    #[inline(always)]
    pub fn get_by_text(&self, name: &Text) -> Option<&Rc<T>> {
        self.entries.get_by_text(name)
    }

    #[inline(always)]
    pub fn get_cached(&self, name: &CompactString, bookmark: &Bookmark) -> Option<&Rc<T>> {
        match bookmark.found.get() {
            (version, position) if version == self.version => {
                self.entries.at(position).map(|it| &it.1)
            }
            _ => self.get_and_mark(name, bookmark),
        }
    }

    #[cold]
    #[inline(never)]
    fn get_and_mark(&self, name: &CompactString, bookmark: &Bookmark) -> Option<&Rc<T>> {
        let position = self.entries.position(name)?;
        if bookmark.is_kept {
            bookmark.found.set((self.version, position));
        }
        self.entries.at(position).map(|it| &it.1)
    }

    /// Replaces a definition of the same name, in its place.
    pub fn insert(&mut self, name: &str, definition: Rc<T>) -> Option<Rc<T>> {
        self.entries.insert(Text::new(name), definition)
    }

    pub fn remove(&mut self, name: &str) -> Option<Rc<T>> {
        self.version += 1;
        self.entries.remove(name)
    }

    pub fn clear(&mut self) {
        self.version += 1;
        self.entries.clear();
    }

    pub fn values(&self) -> impl Iterator<Item = &Rc<T>> {
        self.entries.values()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.names()
    }
}
