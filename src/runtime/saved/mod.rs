//! Objects to and from the text of a saved file. `docs/files.md` defines the format.

mod row;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use row::Damage;
use row::Row;

use super::Machine;
use super::objects::{Key, KeyRef, Marks, OBJECT_NAME, OWNER, Object, ObjectId, Property, Shape};
use crate::syntax::lexical::is_name_character;
use crate::value::{Text, Value};

/// The rows of a file that has been read through and found whole.
pub struct Saved<'a>(Vec<Row<'a>>);

impl<'a> Saved<'a> {
    /// `text` has `\n` for line ends.
    pub fn parse(text: &'a str) -> Result<Self, Damage> {
        let lines = text.split('\n').zip(1..);
        let rows = lines.filter_map(|(line, number)| Row::parse(line, number).transpose());
        rows.collect::<Result<_, _>>().map(Self)
    }

    /// Roughly what loading it allocates.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(|row| Object::PROPERTY_BYTES + row.value.len()).sum()
    }
}

/// Nested objects are named `_7` here and `___7` by the original.
fn is_generated(name: &str) -> bool {
    let number = name.trim_start_matches('_');
    number.len() < name.len() && !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit())
}

/// The original saves each method too, with its parameters as the value.
fn is_parameter_list(value: &str) -> bool {
    let is_parameter = |item: &str| {
        item.trim().strip_prefix('$').is_some_and(|it| it.chars().all(is_name_character))
    };
    value.trim().is_empty() || value.split(',').all(is_parameter)
}

impl Machine {
    /// The file's text, or `None` if it would be longer than `most` bytes.
    pub(crate) fn save_objects(&self, ids: &[ObjectId], most: usize) -> Option<String> {
        let mut text = String::new();
        for object in ids.iter().filter_map(|&id| self.stacks.objects.get(id)) {
            let class = self.stacks.classes.get(object.category());
            for property in object.properties().into_iter().filter(|it| it.marks.save) {
                let (name, value) = (property.key.to_string(), property.value.as_text());
                let is_method = |shape: &Shape| shape.kind.methods.contains_key(name.as_str());
                let looks_like_method = is_parameter_list(&value)
                    && (is_method(&object.shape) || class.is_some_and(|it| is_method(&it.shape)));
                row::write(
                    &mut text,
                    [object.category(), &object.name, &name, &value],
                    looks_like_method,
                );
                if text.len() > most {
                    return None;
                }
            }
        }
        Some(text)
    }

    pub(crate) fn load_objects(&mut self, Saved(mut rows): Saved<'_>) {
        self.rename_clashing_parts(&mut rows);
        let mut bare_shapes = FxHashMap::default();
        let mut created = Vec::new();
        for row in &rows {
            let class = self.stacks.classes.get(&row.category).cloned();
            let id = self.stacks.objects.find_by_str(&row.object).map(|(id, _)| id).unwrap_or_else(
                || {
                    let shapes = &mut self.stacks.objects.shapes;
                    let shape = bare_shapes.entry(&*row.category).or_insert_with(|| match &class {
                        Some(class) => Rc::new(shapes.bare(Rc::clone(&class.shape.kind))),
                        None => shapes.for_category(&Text::new(&row.category)),
                    });
                    let values = self.stacks.objects.bare_values();
                    let id = self.stacks.objects.insert(
                        Text::new(&row.object),
                        Rc::clone(shape),
                        values,
                    );
                    created.push(id);
                    id
                },
            );
            let Some((object, shapes)) = self.stacks.objects.edit(id) else { continue };
            let key = Key::new(&row.property);
            let declared = class.as_ref().and_then(|class| class.shape.find(key.borrowed()));
            let is_method =
                class.is_some_and(|it| it.blueprint.methods.contains_key(&*row.property));
            if is_method && !row.is_marked && is_parameter_list(&row.value) {
                continue;
            }
            let value = Value::spelled(&row.value);
            if object.find(key.borrowed()).is_some() {
                object.put(key, value, shapes);
            } else {
                let is_private = declared.is_some_and(|(_, is_private)| is_private);
                object.put_whole(
                    Property { key, value, is_private, marks: Marks::default() },
                    shapes,
                );
            }
        }
        created.into_iter().for_each(|id| self.return_to_owner(id));
    }

    fn return_to_owner(&mut self, id: ObjectId) {
        let part = self.stacks.objects.get(id).filter(|object| is_generated(&object.name));
        let owner = part.and_then(|part| part.value_of(KeyRef::Name(OWNER)));
        if let Some(Value::Text(owner)) = owner
            && let Some((owner, _)) = self.stacks.objects.find(owner)
        {
            self.stacks.objects.adopt(owner, id);
        }
    }

    /// A generated name means nothing outside its file. Where a part of another owner has it here,
    /// the loaded object takes a new one instead of overwriting that part.
    fn rename_clashing_parts(&mut self, rows: &mut [Row<'_>]) {
        rows.iter().for_each(|row| self.stacks.objects.retire_nested_name(&row.object));
        let mut parts_by_owner: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        let mut clashing = Vec::new();
        for row in rows.iter().filter(|row| row.property == OWNER && is_generated(&row.object)) {
            let Some((_, existing)) = self.stacks.objects.find_by_str(&row.object) else {
                continue;
            };
            let has_same_owner =
                existing.value_of(KeyRef::Name(OWNER)).is_some_and(|it| it.as_text() == row.value);
            if has_same_owner && existing.category().as_str() == row.category {
                parts_by_owner
                    .entry(row.value.trim_start_matches('&'))
                    .or_default()
                    .push(&row.object);
            } else {
                clashing.push(&*row.object);
            }
        }
        let mut seen = FxHashSet::default();
        let mut new_names = FxHashMap::default();
        while let Some(name) = clashing.pop() {
            if seen.insert(name) {
                new_names.insert(name.to_owned(), self.stacks.objects.nested_name());
                clashing.extend(parts_by_owner.get(name).into_iter().flatten());
            }
        }
        for row in rows.iter_mut().filter(|_| !new_names.is_empty()) {
            if let Some(name) = row.value.strip_prefix('&').and_then(|it| new_names.get(it)) {
                row.value = format!("&{name}").into();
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
