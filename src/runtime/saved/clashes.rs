//! A nested object's generated name means nothing outside its file. Where another part has it
//! here, the loaded object takes a new one instead of overwriting that part.

use rustc_hash::{FxHashMap, FxHashSet};

use super::is_generated;
use super::row::Row;
use crate::runtime::Machine;
use crate::runtime::objects::{Key, KeyRef, OBJECT_NAME, OWNER, without_marker};

impl Machine {
    /// The names of the nested objects that a loaded object will still hold by a property that the
    /// file does not overwrite. They are in use, whatever else they have in common with saved ones.
    fn parts_in_use(&self, rows: &[Row<'_>]) -> FxHashSet<String> {
        let mut overwritten: FxHashMap<&str, FxHashSet<&str>> = FxHashMap::default();
        for row in rows.iter().filter(|row| self.stacks.objects.spelled(&row.object).is_some()) {
            overwritten.entry(&row.object).or_default().insert(&row.property);
        }
        let named_owners =
            rows.iter().filter(|row| row.property == OWNER && is_generated(&row.object));
        named_owners.for_each(|row| _ = overwritten.entry(without_marker(&row.value)).or_default());
        let mut in_use = FxHashSet::default();
        for (name, properties) in overwritten {
            let Some(owner) = self.stacks.objects.spelled(name) else { continue };
            let is_replaced = |key: &Key| {
                let is_content = owner.shape.kind.collection.is_some()
                    && owner.shape.find(key.borrowed()).is_none();
                is_content && !properties.is_empty()
                    || properties.contains(key.to_string().as_str())
            };
            for property in owner.properties().into_iter().filter(|it| !is_replaced(&it.key)) {
                let part = property.value.held_text().and_then(|it| it.strip_prefix('&'));
                in_use.extend(
                    part.filter(|it| is_generated(it) && !properties.is_empty()).map(str::to_owned),
                );
            }
        }
        in_use
    }

    pub(super) fn rename_clashing_parts(&mut self, rows: &mut [Row<'_>]) {
        rows.iter().for_each(|row| self.stacks.objects.retire_nested_name(&row.object));
        let in_use = self.parts_in_use(rows);
        let mut parts_by_owner: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        let mut clashing = Vec::new();
        for row in rows.iter().filter(|row| row.property == OWNER && is_generated(&row.object)) {
            let Some(existing) = self.stacks.objects.spelled(&row.object) else { continue };
            let has_same_owner =
                existing.value_of(KeyRef::Name(OWNER)).is_some_and(|it| it.as_text() == row.value);
            if has_same_owner
                && existing.category().as_str() == row.category
                && !in_use.contains(&*row.object)
            {
                parts_by_owner.entry(without_marker(&row.value)).or_default().push(&row.object);
            } else {
                clashing.push(&*row.object);
            }
        }
        let mut new_names = FxHashMap::default();
        while let Some(name) = clashing.pop() {
            if !new_names.contains_key(name) {
                new_names.insert(name.to_owned(), self.stacks.objects.nested_name());
                clashing.extend(parts_by_owner.get(name).into_iter().flatten());
            }
        }
        for row in rows.iter_mut().filter(|_| !new_names.is_empty()) {
            if let Some(name) = row.value.strip_prefix('&').and_then(|it| new_names.get(it)) {
                row.value = format!("&{name}").into();
            }
            let key = row.property.strip_prefix("[&").and_then(|it| it.strip_suffix(']'));
            if let Some(name) = key.and_then(|it| new_names.get(it)) {
                row.property = format!("[&{name}]").into();
            }
            if let Some(name) = new_names.get(&*row.object) {
                row.object = name.to_string().into();
                if row.property == OBJECT_NAME {
                    row.value = row.object.clone();
                }
            }
        }
    }
}
