//! Finding an object by its name.
//!
//! Buckets are chained through the objects themselves. Names that are numbered in a row fall into
//! neighbouring buckets, so that making or visiting them does not jump about in memory.

use super::{NO_CELL, Object, ObjectId, Objects, without_marker};
use crate::value::{Text, hashing};

/// What stands before the number in a name such as `unit$i`.
pub struct Stem {
    text: Text,
    hash: u32,
}

impl Stem {
    /// Unless a number after it could make another stem of it.
    pub fn new(text: &str) -> Option<Self> {
        let is_stem = !text.starts_with('&') && !text.ends_with(|it: char| it.is_ascii_digit());
        (is_stem && text.len() < Object::LONG_STEM)
            .then(|| Self { text: Text::new(text), hash: hashing::stem_hash(text) })
    }
}

impl Objects {
    #[inline(always)]
    fn bucket(&self, hash: u32) -> usize {
        let scattered = (u64::from(hash >> 5).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        hash.wrapping_add(scattered) as usize & (self.buckets.len() - 1)
    }

    #[inline(always)]
    fn find_hashed(&self, hash: u32, is_it: impl Fn(&Object) -> bool) -> Option<&Object> {
        let mut cell = *self.buckets.get(self.bucket(hash))?;
        loop {
            let object = self.cells.get(cell as usize)?;
            if object.hash == hash && is_it(object) {
                return Some(object);
            }
            cell = object.next;
        }
    }

    /// The object that a text names, with or without `&`. The text remembers it for the next time.
    #[inline(always)]
    pub fn named(&self, name: &Text) -> Option<&Object> {
        self.get(ObjectId::hinted_by(name)).or_else(|| self.find_and_remember(name))
    }

    #[inline(never)]
    fn find_and_remember(&self, name: &Text) -> Option<&Object> {
        let object = match name.head() as u8 {
            b'&' => self.spelled(name),
            _ => self.find_hashed(name.name_hash(), |object| object.name.is_equal(name)),
        }?;
        self.remember(name, object.id);
        Some(object)
    }

    #[inline(always)]
    pub(super) fn remember(&self, name: &Text, id: ObjectId) {
        if self.leaves_hints {
            name.object_hint().set(id.0);
        }
    }

    pub fn spelled(&self, name: &str) -> Option<&Object> {
        let name = without_marker(name);
        self.find_hashed(hashing::hash(name), |object| object.name.as_str() == name)
    }

    /// Two names are the same exactly when their stems and their hashes are.
    #[inline(always)]
    pub fn numbered(&self, stem: &Stem, number: u32) -> Option<&Object> {
        let Some(hash) = hashing::with_number(stem.hash, number) else {
            return self.spelled(&format!("{}{number}", stem.text));
        };
        self.find_hashed(hash, |object| {
            object.stem_bytes() == stem.text.len() && object.name.begins_with(&stem.text)
        })
    }

    /// Files the object in this cell.
    #[inline(always)]
    pub(super) fn file(&mut self, cell: u32) {
        let bucket = self.bucket(self.cells[cell as usize].hash);
        self.cells[cell as usize].next = std::mem::replace(&mut self.buckets[bucket], cell);
    }

    #[inline(always)]
    pub(super) fn unfile(&mut self, cell: u32) {
        let Object { hash, next, .. } = self.cells[cell as usize];
        let bucket = self.bucket(hash);
        let mut before = self.buckets[bucket];
        if before == cell {
            return self.buckets[bucket] = next;
        }
        while self.cells[before as usize].next != cell {
            before = self.cells[before as usize].next;
        }
        self.cells[before as usize].next = next;
    }

    #[cold]
    pub(super) fn refile(&mut self, buckets: usize) {
        self.buckets = std::iter::repeat_n(NO_CELL, buckets).collect();
        for cell in 0..self.cells.len() {
            if self.cells[cell].is_alive() {
                self.file(cell as u32);
            }
        }
    }
}
