//! A vector that counts against the memory limit.

use std::ops::{Deref, DerefMut};

use allocator_api2::SliceExt;
use allocator_api2::vec::Vec;

use super::Heap;

/// Beyond this a vector grows by a quarter, because its spare room counts as well.
const DOUBLES_BELOW_BYTES: usize = 256 << 10;

pub struct HeapVec<T>(Vec<T, Heap>);

impl<T> HeapVec<T> {
    #[inline(always)]
    pub fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity_in(capacity, Heap::default()))
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.0.len() == self.0.capacity() {
            return self.grow_and_push(item);
        }
        self.0.push(item);
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, item: T) {
        let length = self.0.len();
        let is_small = length * size_of::<T>() < DOUBLES_BELOW_BYTES;
        self.0.reserve_exact(if is_small { length.max(4) } else { length / 4 });
        self.0.push(item);
    }

    /// Gives back the room of a vector that has become much shorter.
    pub fn trim(&mut self) {
        if self.0.capacity() > 64 + 4 * self.0.len() {
            // Never to nothing: the heap would give a block for that, which a vector does not free.
            self.0.shrink_to((2 * self.0.len()).max(4));
        }
    }
}

impl<T> Default for HeapVec<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(Vec::new_in(Heap::default()))
    }
}

impl<T: Clone> Clone for HeapVec<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(SliceExt::to_vec_in(&self[..], Heap::default()))
    }
}

impl<T> FromIterator<T> for HeapVec<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut all = Self::with_capacity(items.size_hint().0);
        items.for_each(|item| all.push(item));
        all
    }
}

impl<T> IntoIterator for HeapVec<T> {
    type Item = T;
    type IntoIter = allocator_api2::vec::IntoIter<T, Heap>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<T> Deref for HeapVec<T> {
    type Target = Vec<T, Heap>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for HeapVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
