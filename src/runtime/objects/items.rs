//! The properties of an object that were added under consecutive numbers: a list's array.

use crate::value::Value;

#[derive(Default)]
pub struct Items {
    /// The name of `values[0]`.
    first: u32,
    /// A removed item leaves a hole. The last one is never a hole.
    pub values: Vec<Option<Value>>,
    leading_holes: usize,
    /// Keeps the order among the named properties: from each item name on, items were added when
    /// the object had that many fields.
    pub runs: Vec<(u32, usize)>,
}

impl Items {
    #[inline(always)]
    pub fn position(&self, index: u32) -> Option<usize> {
        let position = self.offset(index);
        self.values.get(position)?.as_ref().map(|_| position)
    }

    #[inline(always)]
    pub fn offset(&self, index: u32) -> usize {
        index.wrapping_sub(self.first) as usize
    }

    pub fn name_at(&self, position: usize) -> u32 {
        self.first + position as u32
    }

    #[inline]
    pub fn is_next(&self, index: u32) -> bool {
        self.values.is_empty()
            || u64::from(index) == u64::from(self.first) + self.values.len() as u64
    }

    #[inline]
    pub fn push(&mut self, index: u32, value: Value, fields: usize) {
        if self.values.is_empty() {
            self.first = index;
        }
        if self.runs.last().is_none_or(|&(_, fields_then)| fields_then != fields) {
            self.runs.push((index, fields));
        }
        self.values.push(Some(value));
    }

    pub fn remove(&mut self, position: usize) {
        self.values[position] = None;
        while self.values.pop_if(|last| last.is_none()).is_some() {}
        if self.values.is_empty() {
            self.leading_holes = 0;
            return self.runs.clear();
        }
        let last = self.name_at(self.values.len() - 1);
        while self.runs.pop_if(|&mut (start, _)| start > last).is_some() {}
        self.leading_holes +=
            self.values[self.leading_holes..].iter().take_while(|it| it.is_none()).count();
        // A queue is emptied from the front; moving only now and then keeps that linear.
        if self.leading_holes > self.values.len() / 2 {
            self.values.drain(..self.leading_holes);
            self.first += std::mem::take(&mut self.leading_holes) as u32;
            let ended = self.runs.partition_point(|&(start, _)| start <= self.first) - 1;
            self.runs.drain(..ended);
        }
    }
}
