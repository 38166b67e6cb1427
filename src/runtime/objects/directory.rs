//! Finding an object by its name.
//!
//! Buckets are chained through the objects themselves. Names that are numbered in a row fall into
//! neighbouring buckets, so that making or visiting them does not jump about in memory.

use super::{NO_CELL, Object, ObjectId, Objects, without_marker};
use crate::value::{Text, hashing};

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

    /// Whether [`Self::numbered`] finds every object whose name is this and then a number.
    #[inline(always)]
    pub fn is_stem(stem: &str) -> bool {
        let (first, last) = (stem.as_bytes().first(), stem.as_bytes().last());
        first != Some(&b'&')
            && !last.is_some_and(u8::is_ascii_digit)
            && stem.len() < Object::LONG_STEM
    }

    #[inline(always)]
    pub fn is_name_number(number: u32) -> bool {
        hashing::with_number(0, number).is_some()
    }

    /// The object called `stem` and then `number`. Two names are the same exactly when their stems
    /// and their hashes are.
    #[inline(always)]
    pub fn numbered(&self, stem: &Text, number: u32) -> Option<&Object> {
        let hash = hashing::with_number(stem.name_hash(), number)?;
        let is_it =
            |object: &Object| object.has_stem_of(stem.len()) && object.name.begins_with(stem);
        let object = self.find_hashed(hash, is_it)?;
        stem.position_hint().set((object.id.cell() as u32).wrapping_sub(number));
        Some(object)
    }

    /// The same for a short stem, if its objects lie in a row, as they do when one loop made them.
    #[inline(always)]
    pub fn guess_numbered(&self, stem: &Text, number: u32) -> Option<&Object> {
        let object = self.cells.get(stem.position_hint().get().wrapping_add(number) as usize)?;
        let is_it = Some(object.hash) == hashing::with_number(stem.known_hash()?, number)
            && stem.is_short()
            && object.has_stem_of(stem.len())
            && object.name.begins_with(stem);
        (is_it && object.is_alive()).then_some(object)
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
