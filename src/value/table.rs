//! A hash table that keeps the order of insertion and counts against the memory limit.
//!
//! Removing leaves a gap, so it takes constant time and moves nothing. Positions change only in
//! [`Table::close_gaps`], which lets code remember where it found something.

use hashbrown::HashTable;

use super::{Heap, HeapVec, Text, hashing};

pub trait Hashed {
    fn hash(&self) -> u32;
}

impl Hashed for Text {
    #[inline(always)]
    fn hash(&self) -> u32 {
        self.name_hash()
    }
}

pub struct Table<K, V> {
    entries: HeapVec<Option<(K, V)>>,
    positions: HashTable<u32, Heap>,
    /// All before this are gaps.
    first: usize,
}

/// The index takes its tag from the top bits and its place from the bottom ones.
#[inline(always)]
pub fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self {
            entries: HeapVec::default(),
            positions: HashTable::new_in(Heap::default()),
            first: 0,
        }
    }
}

impl<K: Clone + Hashed, V: Clone> Clone for Table<K, V> {
    fn clone(&self) -> Self {
        let mut copy = Self { entries: self.entries.clone(), first: self.first, ..Self::default() };
        copy.index();
        copy
    }
}

impl<K: Hashed, V> Table<K, V> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    /// The position that the next entry will get.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.entries.len()
    }

    pub fn first(&self) -> usize {
        self.first
    }

    #[inline(always)]
    pub fn at(&self, position: usize) -> Option<&(K, V)> {
        self.entries.get(position)?.as_ref()
    }

    #[inline(always)]
    pub fn at_mut(&mut self, position: usize) -> Option<&mut V> {
        self.entries.get_mut(position)?.as_mut().map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn find(&self, hash: u32, is_it: impl Fn(&K) -> bool) -> Option<usize> {
        let holds_it = |&position: &u32| self.at(position as usize).is_some_and(|it| is_it(&it.0));
        self.positions.find(spread(hash), holds_it).map(|&position| position as usize)
    }

    /// Adds a key that is not there, and gives its position.
    #[inline]
    pub fn push(&mut self, key: K, value: V) -> usize {
        let (position, entries) = (self.entries.len(), &self.entries);
        let rehash = |&at: &u32| entries[at as usize].as_ref().map_or(0, |it| spread(it.0.hash()));
        self.positions.insert_unique(spread(key.hash()), position as u32, rehash);
        self.entries.push(Some((key, value)));
        position
    }

    pub fn remove_at(&mut self, position: usize) -> Option<V> {
        let (key, value) = self.entries.get_mut(position)?.take()?;
        let is_it = |&at: &u32| at as usize == position;
        if let Ok(entry) = self.positions.find_entry(spread(key.hash()), is_it) {
            entry.remove();
        }
        self.first += self.entries[self.first..].iter().take_while(|it| it.is_none()).count();
        Some(value)
    }

    pub fn is_sparse(&self) -> bool {
        self.end() - self.len() > 8.max(self.len())
    }

    pub fn close_gaps(&mut self) {
        self.retain(|_, _| true);
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(&K, &V) -> bool) {
        self.entries.retain(|entry| entry.as_ref().is_some_and(|(key, value)| is_kept(key, value)));
        self.entries.trim();
        self.first = 0;
        self.index();
    }

    pub fn clear(&mut self) {
        self.retain(|_, _| false);
    }

    fn index(&mut self) {
        let (heap, entries) = (self.positions.allocator().clone(), &self.entries);
        let hash = |&at: &u32| entries[at as usize].as_ref().map_or(0, |it| spread(it.0.hash()));
        self.positions = HashTable::with_capacity_in(entries.len(), heap);
        for position in (0..entries.len() as u32).filter(|&at| entries[at as usize].is_some()) {
            self.positions.insert_unique(hash(&position), position, hash);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &(K, V)> {
        self.entries[self.first..].iter().flatten()
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.iter().map(|(_, value)| value)
    }
}

impl<V> Table<Text, V> {
    #[inline]
    pub fn position(&self, name: &str) -> Option<usize> {
        self.find(hashing::hash(name), |key| key.as_str() == name)
    }

    /// Tries the position that this text was last found at, before the index.
    #[inline(always)]
    pub fn position_of(&self, name: &Text) -> Option<usize> {
        let guess = name.position_hint().get() as usize;
        match self.at(guess) {
            Some((key, _)) if key.is_equal(name) => Some(guess),
            _ => self.find_and_hint(name),
        }
    }

    #[inline(never)]
    fn find_and_hint(&self, name: &Text) -> Option<usize> {
        let position = self.find(name.hash(), |key| key.is_equal(name))?;
        name.position_hint().set(position as u32);
        Some(position)
    }

    pub fn get(&self, name: &str) -> Option<&V> {
        self.at(self.position(name)?).map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn get_by_text(&self, name: &Text) -> Option<&V> {
        self.at(self.position_of(name)?).map(|(_, value)| value)
    }

    /// Replaces a value of the same name, in its place.
    pub fn insert(&mut self, name: Text, value: V) -> Option<V> {
        match self.position_of(&name) {
            Some(position) => self.at_mut(position).map(|held| std::mem::replace(held, value)),
            None => {
                self.push(name, value);
                None
            }
        }
    }

    /// This may move the other entries.
    pub fn remove(&mut self, name: &str) -> Option<V> {
        let removed = self.remove_at(self.position(name)?);
        if self.is_sparse() {
            self.close_gaps();
        }
        removed
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.keys().map(Text::as_str)
    }
}
