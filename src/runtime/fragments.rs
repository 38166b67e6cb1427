//! The blocks that `#make` has put aside, under identifiers of the form `@N`.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Machine;
use super::variables::Slot;
use crate::eval::Deferred;

#[derive(Default)]
pub struct Fragments {
    made: BTreeMap<u64, Rc<Deferred>>,
    next: u64,
    kept_by_last_sweep: usize,
}

/// Up to this many are kept whatever refers to them, in case a host holds their identifiers.
const ALWAYS_KEPT: usize = 1_024;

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

impl Machine {
    /// Between runs, drops the fragments whose identifiers no variable, parameter or property holds,
    /// so that a host which runs a `#make` for ever does not grow for ever.
    pub(super) fn sweep_fragments(&mut self) {
        if self.stacks.fragments.made.len()
            <= ALWAYS_KEPT + 2 * self.stacks.fragments.kept_by_last_sweep
        {
            return;
        }
        let objects =
            self.stacks.objects.ids().into_iter().filter_map(|id| self.stacks.objects.get(id));
        let values = (self.stack.iter().filter_map(Slot::value))
            .chain(self.all_parameters(None).into_iter().map(|(_, value)| value))
            .chain(self.stacks.classes.values().flat_map(|class| class.values.clone()))
            .chain(objects.flat_map(|object| object.properties()).map(|property| property.value));
        let held: FxHashSet<_> = values.filter_map(|value| number_of(&value.as_text())).collect();
        self.stacks.fragments.made.retain(|number, _| held.contains(number));
        self.stacks.fragments.kept_by_last_sweep = self.stacks.fragments.made.len();
    }
}

fn number_of(identifier: &str) -> Option<u64> {
    identifier.strip_prefix('@')?.parse().ok()
}
