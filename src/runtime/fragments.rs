//! The blocks that `#make` has put aside, under identifiers of the form `@N`.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::eval::Deferred;

#[derive(Default)]
pub struct Fragments {
    made: BTreeMap<u64, Rc<Deferred>>,
    next: u64,
}

impl Fragments {
    pub const ENTRY_BYTES: usize = 32;

    pub fn register(&mut self, fragment: Rc<Deferred>) -> String {
        self.made.insert(self.next, fragment);
        self.next += 1;
        format!("@{}", self.next - 1)
    }

    pub fn get(&self, identifier: &str) -> Option<Rc<Deferred>> {
        self.made.get(&number_of(identifier)?).cloned()
    }

    pub fn take(&mut self, identifier: &str) -> Option<Rc<Deferred>> {
        self.made.remove(&number_of(identifier)?)
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, &Deferred)> {
        self.made.iter().map(|(number, fragment)| (*number, &**fragment))
    }

    pub fn bytes(&self) -> usize {
        let share = |fragment: &Rc<Deferred>| fragment.text().len() / Rc::strong_count(fragment);
        self.made.values().map(|fragment| Self::ENTRY_BYTES + share(fragment)).sum()
    }
}

fn number_of(identifier: &str) -> Option<u64> {
    identifier.strip_prefix('@')?.parse().ok()
}
