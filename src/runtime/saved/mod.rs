//! Objects to and from the text of a saved file. `docs/saved.md` defines the format.

mod clashes;
mod row;

use std::rc::Rc;

pub use row::Damage;
use row::{Mark, Row};
use rustc_hash::FxHashSet;

use super::classes::Class;
use super::objects::{Key, KeyRef, Marks, OWNER, ObjectId, Property, Shape};
use super::{Machine, Outcome};
use crate::source::Site;
use crate::syntax::lexical::{is_name_character, is_space};
use crate::value::number::{is_plain_clean, parse, settle};
use crate::value::{Text, Value};

/// The rows of a file that has been read through and found whole.
pub struct Saved<'a> {
    rows: Vec<Row<'a>>,
    /// The number of the last line, if it is a row and has no line end.
    pub unended_line: Option<usize>,
}

impl<'a> Saved<'a> {
    /// Roughly what parsing and loading `text` allocates.
    pub fn bytes_for(text: &str) -> usize {
        text.len() + text.bytes().filter(|&byte| byte == b'\n').count() * 48
    }

    /// `text` has `\n` for line ends.
    pub fn parse(text: &'a str) -> Result<Self, Damage> {
        let lines = text.split('\n').zip(1..);
        let rows: Vec<_> = lines
            .filter_map(|(line, number)| Row::parse(line, number).transpose())
            .collect::<Result<_, _>>()?;
        let is_unended =
            text.rsplit('\n').next().is_some_and(|last| !last.trim_matches(is_space).is_empty());
        Ok(Self { unended_line: rows.last().filter(|_| is_unended).map(|row| row.line), rows })
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The first line whose value has spaces around it that no save of ours would have left so.
    pub fn spaced_line(&self) -> Option<usize> {
        let is_spaced = |row: &&Row<'_>| {
            row.mark == Mark::None && row.value.trim_matches(is_space) != row.value
        };
        self.rows.iter().find(is_spaced).map(|row| row.line)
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

fn is_private_in(class: Option<&Rc<Class>>, key: &Key) -> bool {
    class.and_then(|it| it.shape.find(key.borrowed())).is_some_and(|it| it.1)
}

impl Row<'_> {
    fn held_value(&self) -> Value {
        let number =
            parse(&self.value).map(settle).filter(|it| self.mark == Mark::Number && !it.is_nan());
        number.map_or_else(|| Value::spelled(&self.value), Value::plain)
    }
}

impl Machine {
    /// The file's text, or `None` if it would be longer than `most` bytes.
    pub(crate) fn save_objects(
        &mut self,
        ids: &[ObjectId],
        most: usize,
        site: &Site,
    ) -> Outcome<Option<String>> {
        let mut text = String::new();
        for &id in ids {
            let Some(object) = self.stacks.objects.get(id) else { continue };
            let class = self.stacks.classes.get_by_text(object.category());
            let is_method = |shape: &Shape, name: &str| shape.kind.methods.get(name).is_some();
            for property in object.properties().into_iter().filter(|it| it.marks.save) {
                let (name, value) = (property.key.to_string(), property.value.as_text());
                let looks_like_method = is_parameter_list(&value)
                    && (is_method(&object.shape, &name)
                        || class.is_some_and(|it| is_method(&it.shape, &name)));
                let mark = match property.value.is_plain()
                    && !is_plain_clean(property.value.clean_or_nan())
                {
                    true => Mark::Number,
                    false if looks_like_method => Mark::Escaped,
                    false => Mark::None,
                };
                // The class of an object may have been dropped, and be defined again before the load.
                let is_odd = (class.is_some() || !object.shape.kind.is_class)
                    && property.is_private != is_private_in(class, &property.key);
                let is_private = is_odd.then_some(property.is_private);
                row::write(
                    &mut text,
                    [object.category(), &object.name, &name, &value],
                    mark,
                    is_private,
                );
                if text.len() > most {
                    return Ok(None);
                }
                if !self.budget.has_room(text.len() / 2) {
                    break;
                }
            }
            self.reserve(text.len() / 2, site)?;
        }
        Ok(Some(text))
    }

    pub(crate) fn load_objects(
        &mut self,
        Saved { mut rows, .. }: Saved<'_>,
        site: &Site,
    ) -> Outcome {
        self.rename_clashing_parts(&mut rows);

        let (mut created, mut seen) = (Vec::new(), FxHashSet::default());
        let loaded = rows.iter().try_for_each(|row| {
            let class = self.stacks.classes.get(&row.category).cloned();
            let objects = &mut self.stacks.objects;
            let id = objects.spelled(&row.object).map(|object| object.id).unwrap_or_else(|| {
                let shape = match &class {
                    Some(class) => objects.shapes.shared_bare(&class.shape.kind),
                    None => objects.shapes.for_category(&Text::new(&row.category)),
                };
                let id = objects.insert(Text::new(&row.object), shape, objects.bare_values());
                created.push(id);
                id
            });
            let Some((object, shapes)) = objects.edit(id) else { return Ok(()) };
            if object.shape.kind.collection.is_some() && seen.insert(id) {
                object.empty_collection();
            }
            let is_method =
                class.as_ref().is_some_and(|it| it.blueprint.methods.get(&row.property).is_some());
            if is_method && row.mark == Mark::None && is_parameter_list(&row.value) {
                return Ok(());
            }
            let (key, mut value) = (Key::new(&row.property), row.held_value());
            // A collection spells its numbers plain, so `5.000` in one was a text.
            if object.shape.kind.collection.is_some() && !value.is_plain() {
                value = value.into_sym();
            }
            if row.is_private.is_none() && object.find_key(&key).is_some() {
                object.put(key, value, shapes);
            } else {
                let is_private =
                    row.is_private.unwrap_or_else(|| is_private_in(class.as_ref(), &key));
                object.put_whole(
                    Property { key, value, is_private, marks: Marks::default() },
                    shapes,
                );
            }
            self.check_memory(site)
        });
        created.into_iter().for_each(|id| self.return_to_owner(id));
        loaded
    }

    fn return_to_owner(&mut self, id: ObjectId) {
        let objects = &mut self.stacks.objects;
        let part = objects.get(id).filter(|object| is_generated(&object.name));
        let named = part.and_then(|part| part.value_of(KeyRef::Name(OWNER))?.held_text());
        if let Some(owner) = named.and_then(|name| objects.named(name)).map(|owner| owner.id) {
            objects.adopt(owner, id);
        }
    }
}
