//! An object's array: the properties that were added under consecutive numbers, or a `List`'s items.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::value::{HeapVec, Value};

/// Filled with a list's items just before they move, for the loops that are going through it.
pub type Snapshot = Rc<OnceCell<HeapVec<Value>>>;

#[derive(Default)]
pub struct Items {
    /// A removed item leaves [`Value::NOTHING`]. The last one is never that.
    values: HeapVec<Value>,
    /// The name of `values[0]`. In a list, which starts after the leading holes, it has wrapped round.
    first: u64,
    leading_holes: u32,
    /// Its numbers are spelled plain, and removing an item moves the later ones.
    pub is_list: bool,
    /// Keeps the order among the named properties: the first items were added when the object had
    /// this many fields, and from each item name in `runs` on, when it had that many.
    pub fields_before: u32,
    pub runs: HeapVec<(u32, u32)>,
    snapshot: Option<Snapshot>,
}

impl Items {
    pub fn list() -> Self {
        Self { is_list: true, fields_before: u32::MAX, ..Self::default() }
    }

    #[inline(always)]
    fn offset(&self, position: impl Into<u64>) -> usize {
        position.into().wrapping_sub(self.first).try_into().unwrap_or(usize::MAX)
    }

    /// It may give a hole.
    #[inline(always)]
    pub fn slot(&self, index: impl Into<u64>) -> Option<&Value> {
        self.values.get(self.offset(index))
    }

    #[inline(always)]
    pub fn slot_mut(&mut self, index: impl Into<u64>) -> Option<&mut Value> {
        let offset = self.offset(index);
        self.values.get_mut(offset)
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> Option<&Value> {
        self.slot(index).filter(|value| !value.is_nothing())
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &Value)> {
        let named = self
            .values
            .iter()
            .zip(0..)
            .map(|(value, at)| (self.first.wrapping_add(at) as u32, value));
        named.filter(|(_, value)| !value.is_nothing())
    }

    #[inline(always)]
    pub fn is_next(&self, index: u32) -> bool {
        self.values.is_empty()
            || u64::from(index) == self.first.wrapping_add(self.values.len() as u64)
    }

    /// For an `index` that [`Self::is_next`], in an object that has so many fields.
    #[inline(always)]
    pub fn add(&mut self, index: u32, value: Value, fields: u32) {
        if self.values.is_empty() {
            (self.first, self.fields_before) = (index.into(), fields);
        } else if self.runs.last().map_or(self.fields_before, |run| run.1) != fields {
            self.runs.push((index, fields));
        }
        self.values.push(value);
    }

    pub fn remove(&mut self, index: u32) {
        if self.is_list {
            return drop(self.take(index as usize));
        }
        let offset = self.offset(index);
        self.values[offset] = Value::NOTHING;
        while self.values.last().is_some_and(Value::is_nothing) {
            self.values.pop();
        }
        let end = self.first + self.values.len() as u64;
        while self.runs.last().is_some_and(|&(start, _)| u64::from(start) >= end) {
            self.runs.pop();
        }
        let after_holes = self.values.get(self.leading_holes as usize..).unwrap_or_default();
        let more_holes = after_holes.iter().take_while(|it| it.is_nothing()).count();
        self.leading_holes =
            (self.leading_holes as usize + more_holes).min(self.values.len()) as u32;
        if self.close_leading_holes() {
            let ended = self.runs.partition_point(|&(start, _)| u64::from(start) <= self.first);
            self.fields_before =
                self.runs.drain(..ended).next_back().map_or(self.fields_before, |it| it.1);
        }
    }

    /// A queue is emptied from the front; moving only now and then keeps that linear.
    #[inline]
    fn close_leading_holes(&mut self) -> bool {
        let is_due = self.leading_holes as usize > self.values.len() / 2;
        if is_due {
            self.values.drain(..self.leading_holes as usize);
            self.values.trim();
            self.first = self.first.wrapping_add(std::mem::take(&mut self.leading_holes).into());
        }
        is_due
    }
}

/// As a `List`.
impl Items {
    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        self.values.get(self.leading_holes as usize..).unwrap_or_default()
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.values.len() - self.leading_holes as usize
    }

    #[inline(always)]
    pub fn push(&mut self, item: Value) {
        self.values.push(item.respelled(true));
    }

    /// `index` is at most the size.
    pub fn insert(&mut self, index: usize, item: Value) {
        self.before_moving();
        if index == 0 && self.leading_holes == 0 && self.values.len() > 8 {
            let room = self.values.len() / 2;
            self.values.splice(..0, std::iter::repeat_n(Value::NOTHING, room));
            self.start_at(room as u32);
        }
        if index == 0 && self.leading_holes > 0 {
            self.start_at(self.leading_holes - 1);
            self.values[self.leading_holes as usize] = item.respelled(true);
        } else {
            self.values.insert(self.leading_holes as usize + index, item.respelled(true));
        }
    }

    fn start_at(&mut self, leading_holes: u32) {
        (self.leading_holes, self.first) = (leading_holes, u64::from(leading_holes).wrapping_neg());
    }

    #[inline]
    pub fn take(&mut self, index: usize) -> Option<Value> {
        let (size, start) = (self.size(), self.leading_holes as usize);
        if index >= size {
            return None;
        }
        self.before_moving();
        if index == size - 1 {
            return self.values.pop();
        }
        if index > size / 2 {
            return Some(self.values.remove(start + index));
        }
        if index > 0 {
            self.values[start..=start + index].rotate_right(1);
        }
        let item = std::mem::replace(&mut self.values[start], Value::NOTHING);
        self.start_at(self.leading_holes + 1);
        self.close_leading_holes();
        Some(item)
    }

    pub fn rearrange(&mut self) -> &mut [Value] {
        self.before_moving();
        &mut self.values[self.leading_holes as usize..]
    }

    pub fn replace(&mut self, items: HeapVec<Value>) {
        self.before_moving();
        self.values = items;
        self.start_at(0);
    }

    /// `spare` gives an empty snapshot that nobody else holds.
    #[inline(always)]
    pub(super) fn watch(&mut self, spare: impl FnOnce() -> Snapshot) -> Snapshot {
        Rc::clone(self.snapshot.get_or_insert_with(spare))
    }

    /// For when a loop has ended. Gives the snapshot back if no other loop needs it.
    #[inline(always)]
    pub(super) fn unwatch(&mut self) -> Option<Snapshot> {
        self.snapshot.take_if(|snapshot| Rc::strong_count(snapshot) == 1)
    }

    #[inline(always)]
    fn before_moving(&mut self) {
        if self.snapshot.is_some() {
            self.fill_snapshot();
        }
    }

    #[cold]
    fn fill_snapshot(&mut self) {
        if let Some(snapshot) = self.snapshot.take().filter(|it| Rc::strong_count(it) > 1) {
            snapshot.get_or_init(|| self.as_slice().iter().cloned().collect());
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_list_does_what_a_vector_does(steps in prop::collection::vec((0..6, 0..40_usize), 0..400)) {
            let (mut list, mut model) = (Items::list(), Vec::new());
            for (number, (step, at)) in (0..).map(f64::from).zip(steps) {
                let at = if step % 2 == 0 { 0 } else { at.min(model.len()) };
                if step < 4 {
                    list.insert(at, Value::plain(number));
                    model.insert(at, number);
                } else {
                    let expected = (at < model.len()).then(|| model.remove(at));
                    prop_assert_eq!(list.take(at).map(|it| it.clean_or_nan()), expected);
                }
                let by_index: Vec<_> = (0..).map_while(|at| list.get(at)).map(Value::clean_or_nan).collect();
                prop_assert_eq!((&by_index, list.size()), (&model, model.len()));
            }
        }
    }
}
