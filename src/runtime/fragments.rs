//! The blocks that `#make` has put aside, under identifiers of the form `@N`.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Machine;
use super::code::Deferred;
use crate::value::{Slot, Table, Text, Value};

#[derive(Default)]
pub struct Fragments {
    made: Table<Text, Rc<Deferred>>,
    next: u64,
    kept_by_last_sweep: usize,
}

/// Up to this many are kept whatever refers to them, in case a host holds their identifiers.
const ALWAYS_KEPT: usize = 1_024;

impl Fragments {
    pub fn register(&mut self, fragment: Rc<Deferred>) -> Text {
        let mut identifier = Text::new("@");
        identifier.append(itoa::Buffer::new().format(self.next));
        self.next += 1;
        self.made.push(identifier.clone(), fragment);
        identifier
    }

    pub fn get(&self, identifier: &Text) -> Option<Rc<Deferred>> {
        self.made.get_by_text(identifier).cloned()
    }

    pub fn take(&mut self, identifier: &str) -> Option<Rc<Deferred>> {
        self.made.remove(identifier)
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Text, Rc<Deferred>)> {
        self.made.iter()
    }
}

impl Machine {
    /// Between runs, drops the fragments whose identifiers no variable, parameter or property holds,
    /// so that a host which runs a `#make` for ever does not grow for ever.
    pub(super) fn sweep_fragments(&mut self) {
        let made = &self.stacks.fragments.made;
        if made.len() <= ALWAYS_KEPT + 2 * self.stacks.fragments.kept_by_last_sweep {
            return;
        }
        let keys = self
            .stacks
            .objects
            .iter()
            .filter_map(|it| it.map())
            .flat_map(|it| it.iter())
            .map(|it| it.0.clone());
        let values = (self.variables.all().iter().filter_map(Slot::value))
            .chain(self.all_parameters(None).into_iter().map(|(_, value)| value))
            .chain(self.stacks.classes.values().flat_map(|class| class.values.clone()))
            .chain(self.stacks.objects.iter().flat_map(|it| it.properties()).map(|it| it.value))
            .chain(keys);
        let position =
            |value: Value| made.position(value.held_text().filter(|it| it.starts_with('@'))?);
        let held: FxHashSet<_> = values
            .filter_map(position)
            .filter_map(|it| made.at(it))
            .map(|it| it.0.to_string())
            .collect();
        self.stacks.fragments.made.retain(|identifier, _| held.contains(identifier.as_str()));
        self.stacks.fragments.kept_by_last_sweep = self.stacks.fragments.made.len();
    }
}
