//! Objects that are nested in others.

use rustc_hash::FxHashSet;

use super::{Key, Object, ObjectId, Objects, without_marker};
use crate::value::{Text, Value};

impl Objects {
    /// A name of the form `_N` that no object has.
    pub fn nested_name(&mut self) -> Text {
        loop {
            let name = Text::of_two("_", itoa::Buffer::new().format(self.next_nested));
            self.next_nested += 1;
            if self.named(&name).is_none() {
                return name;
            }
        }
    }

    /// Keeps [`Self::nested_name`] from ever giving `name`, which a saved file uses.
    pub fn retire_nested_name(&mut self, name: &str) {
        if let Some(number) = name.strip_prefix('_').and_then(|it| it.parse::<u32>().ok()) {
            self.next_nested = self.next_nested.max(u64::from(number) + 1);
        }
    }

    /// `&name`. Parts share one text, with each other and with what holds a new owner.
    fn reference_to_owner(&mut self, owner: ObjectId) -> Value {
        if self.last_owner.0 != owner {
            let (part, reference) = &self.last_part;
            let known = (*part == owner).then(|| reference.clone());
            self.last_owner = (owner, known.unwrap_or_else(|| self.reference_to(owner)));
        }
        self.last_owner.1.clone()
    }

    fn reference_to(&self, id: ObjectId) -> Value {
        let Some(object) = self.get(id) else { return Value::text("") };
        let reference = Text::of_two("&", &object.name);
        self.remember(&reference, id);
        reference.into()
    }

    /// Makes `nested` a part of `owner`, and gives the `&_N` that a property holds it by.
    pub fn adopt(&mut self, owner: ObjectId, nested: ObjectId) -> Value {
        let (owner_reference, key) =
            (self.reference_to_owner(owner), Key::Name(self.owner_name.clone()));
        if let Some((object, shapes)) = self.edit(nested) {
            object.put(key, owner_reference, shapes);
        }
        if let Some(object) = self.get_mut(owner) {
            let mut parts = std::mem::take(&mut object.extras().parts);
            if parts.len() == parts.capacity() && parts.len() >= 4 {
                parts.retain(|&part| self.get(part).is_some());
                let kept = parts.len();
                parts.reserve_exact(kept / 4 + 4);
            }
            parts.push(nested);
            if let Some(object) = self.get_mut(owner) {
                object.extras().parts = parts;
            }
        }
        self.last_part = (nested, self.reference_to(nested));
        self.last_part.1.clone()
    }

    /// The nested objects of `owner` that still exist and still name it as their owner.
    #[inline(always)]
    pub fn parts_of(&self, owner: ObjectId) -> impl DoubleEndedIterator<Item = ObjectId> {
        let owner = self.get(owner);
        let parts = owner.and_then(|it| it.extras.as_ref()).map_or(&[][..], |it| &it.parts);
        let belongs = move |&id: &ObjectId| {
            self.get(id).zip(owner).is_some_and(|it| self.belongs(it.0, it.1))
        };
        parts.iter().copied().filter(belongs)
    }

    fn belongs(&self, part: &Object, owner: &Object) -> bool {
        let named = part.find_name(&self.owner_name).and_then(|(place, _)| part.at(place));
        named.is_none_or(|named| {
            named.held_text().is_some_and(|it| ObjectId::hinted_by(it) == owner.id)
                || without_marker(&named.as_text()) == owner.name.as_str()
        })
    }

    /// `roots` and all that is nested in them, each once, owners before their parts.
    pub fn with_parts(&self, mut roots: Vec<ObjectId>) -> Vec<ObjectId> {
        let mut seen: FxHashSet<_> = roots.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = roots.get(next) {
            roots.extend(self.parts_of(id).filter(|&part| seen.insert(part)));
            next += 1;
        }
        roots
    }

    /// The objects of a category, with their nested objects.
    pub fn of_category(&self, category: &str) -> Vec<ObjectId> {
        self.with_parts(self.ids_where(|object| object.category().as_str() == category))
    }
}
