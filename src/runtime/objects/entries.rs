//! A `Map`'s entries. To all that works on properties, each is one that is called `[key]`.

use std::cell::Cell;

use crate::value::number::{as_index, is_plain_clean, parse_clean};
use crate::value::{Charge, Hashed, Table, Value, hashing};

/// Two keys are one if they count as the same number, or else are the same text.
pub struct EntryKey(Value);

#[inline(always)]
fn number_hash(number: f64) -> u32 {
    let bits = (number + 0.0).to_bits();
    as_index(number + 0.0).unwrap_or((bits ^ bits >> 32) as u32)
}

impl Hashed for EntryKey {
    fn hash(&self) -> u32 {
        match self.0.held_text().filter(|_| self.0.clean_or_nan().is_nan()) {
            Some(text) => text.name_hash(),
            None => number_hash(self.0.clean_or_nan()),
        }
    }
}

pub struct Entries {
    /// Each value with how many entries were added before it, by which a loop finds its place again.
    table: Table<EntryKey, (Value, u64)>,
    added: u64,
    /// How often the entries have changed their positions.
    moves: u64,
    /// Scripts ask whether a key is there and then use it, so this position is tried first.
    last_found: Cell<u32>,
    _charge: Charge,
}

/// A key's position, or else the key, which is new.
pub type Entry = Result<usize, Value>;

/// Where a loop stands in a map.
pub struct Cursor {
    position: usize,
    moves: u64,
    serial: u64,
    end: u64,
}

impl Default for Entries {
    fn default() -> Self {
        Self {
            table: Table::default(),
            added: 0,
            moves: 0,
            last_found: Cell::new(0),
            _charge: Charge::of::<Self>(),
        }
    }
}

/// A number whose spelling would not read back as one is held as that text.
fn canonical(key: Value) -> Value {
    match key.clean_or_nan() {
        number if number.is_nan() || is_plain_clean(number) => key.respelled(true),
        number => Value::plain(number).into_sym(),
    }
}

impl Entries {
    /// The key that a property's name stands for.
    pub fn key_in(name: &str) -> Option<&str> {
        name.strip_prefix('[')?.strip_suffix(']')
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.table.len()
    }

    #[inline(always)]
    pub fn find(&self, key: &Value) -> Option<usize> {
        let number = key.clean_or_nan();
        if is_plain_clean(number) {
            return self.find_again(
                &self.last_found,
                || number_hash(number),
                |own| own.0.clean_or_nan() == number,
            );
        }
        let Some(text) = key.held_text().filter(|_| number.is_nan()) else {
            return self.find_large(key);
        };
        let is_it = |own: &EntryKey| own.0.held_text().is_some_and(|own| own.is_equal(text));
        self.find_again(text.position_hint(), || text.name_hash(), is_it)
    }

    /// Tries the position in `hint` first, and leaves the one found there.
    #[inline(always)]
    fn find_again(
        &self,
        hint: &Cell<u32>,
        hash: impl FnOnce() -> u32,
        is_it: impl Fn(&EntryKey) -> bool,
    ) -> Option<usize> {
        let guess = hint.get() as usize;
        if self.table.at(guess).is_some_and(|(own, _)| is_it(own)) {
            return Some(guess);
        }
        self.table.find(hash(), is_it).inspect(|&at| hint.set(at as u32))
    }

    #[cold]
    fn find_large(&self, key: &Value) -> Option<usize> {
        self.find_spelled(&canonical(key.clone()).as_text())
    }

    pub fn find_spelled(&self, key: &str) -> Option<usize> {
        match parse_clean(key) {
            Some(number) => self.find(&Value::plain(number)),
            None => self.find_again(
                &self.last_found,
                || hashing::hash(key),
                |own| own.0.held_text().is_some_and(|it| it.is_spelled(key)),
            ),
        }
    }

    #[inline(always)]
    pub fn at(&self, position: usize) -> Option<&Value> {
        self.table.at(position).map(|(_, (value, _))| value)
    }

    #[inline(always)]
    pub fn at_mut(&mut self, position: usize) -> Option<&mut Value> {
        self.table.at_mut(position).map(|(value, _)| value)
    }

    #[inline(always)]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.at(self.find(key)?)
    }

    #[inline]
    pub fn set(&mut self, key: Value, value: Value) {
        self.fill(self.find(&key).ok_or(key), value);
    }

    #[inline(always)]
    pub fn entry(&self, key: &Value) -> Entry {
        self.find(key).ok_or_else(|| key.clone())
    }

    /// The map has not changed since `entry` was found.
    #[inline(always)]
    pub fn fill(&mut self, entry: Entry, value: Value) {
        match entry.map(|position| self.at_mut(position)) {
            Ok(Some(held)) => *held = value.respelled(true),
            Ok(None) => {}
            Err(key) => self.add(key, value),
        }
    }

    #[inline(never)]
    fn add(&mut self, key: Value, value: Value) {
        self.table.push(EntryKey(canonical(key)), (value.respelled(true), self.added));
        self.added += 1;
    }

    pub fn remove_at(&mut self, position: usize) {
        self.table.remove_at(position);
        if self.table.is_sparse() {
            self.table.close_gaps();
            self.moves += 1;
        }
    }

    pub fn clear(&mut self) {
        self.table.clear();
        self.moves += 1;
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.table.iter().map(|(key, (value, _))| (&key.0, value))
    }

    /// For going through the entries that are there now.
    pub fn cursor(&self) -> Cursor {
        Cursor { position: self.table.first(), moves: self.moves, serial: 0, end: self.added }
    }

    #[inline(always)]
    pub fn next(&self, cursor: &mut Cursor) -> Option<(&Value, &Value)> {
        if std::mem::replace(&mut cursor.moves, self.moves) != self.moves {
            cursor.position = self.table.first();
        }
        while cursor.position < self.table.end() {
            cursor.position += 1;
            if let Some((key, (value, serial))) = self.table.at(cursor.position - 1)
                && *serial >= cursor.serial
            {
                cursor.serial = serial + 1;
                return (*serial < cursor.end).then_some((&key.0, value));
            }
        }
        None
    }
}
