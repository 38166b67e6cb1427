//! The stacks as text, one row a line.

use super::Machine;
use super::classes::{Class, Initial};
use super::scope::Scope;
use super::stack::Frame;
use crate::report::one_line;
use crate::source::Site;
use crate::value::Slot;
use crate::value::Value;

/// One of the interpreter's stacks, for [`Engine::dump`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stack {
    /// The variables of the running script or call; between runs, those of the last run.
    Variables,
    /// Built-in and host functions.
    Functions,
    /// Parameters, the service ones included.
    Parameters,
    /// Every property of every object.
    Objects,
    /// Every member of every class.
    Classes,
    /// Procedures.
    Procedures,
    /// What `#make` has put aside.
    Fragments,
}

impl Stack {
    /// Each stack with its reserved word in `_WriteOut`.
    pub(crate) const WORDS: [(&str, Self); 7] = [
        ("#varstack", Self::Variables),
        ("#funcstack", Self::Functions),
        ("#prmstack", Self::Parameters),
        ("#objstack", Self::Objects),
        ("#clstack", Self::Classes),
        ("#procstack", Self::Procedures),
        ("#frgstack", Self::Fragments),
    ];
}

/// Rows are made one at a time, and end once they pass `most` bytes: a shared text is written out
/// for each of its owners, so a dump can be far larger than what it shows.
fn table(rows: impl Iterator<Item = String>, most: usize) -> String {
    let mut table = String::new();
    for (number, row) in rows.enumerate() {
        if table.len() > most {
            return table + "<cut at the memory limit>\n";
        }
        table.push_str(&format!("[{number}] {}\n", one_line(&row)));
    }
    if table.is_empty() { "<empty>\n".to_owned() } else { table }
}

impl Machine {
    /// A stack as the code at `site`, whose variables `scope` names, sees it.
    pub(crate) fn dump_at(&self, stack: Stack, scope: &Scope, site: Option<&Site>) -> String {
        let most = self.budget.limits.memory;
        match stack {
            Stack::Variables => self.dump_frame(self.variables.frame(), scope),
            Stack::Functions => {
                table(self.stacks.functions.values().map(ToString::to_string), most)
            }
            Stack::Parameters => {
                let row = |(name, value): (&str, Value)| format!("{name} = {}", value.as_text());
                table(self.all_parameters(site).into_iter().map(row), most)
            }
            Stack::Objects => table(self.object_rows(), most),
            Stack::Classes => {
                table(self.stacks.classes.values().flat_map(|it| class_rows(it)), most)
            }
            Stack::Procedures => {
                table(self.stacks.procedures.values().map(|it| it.routine.signature()), most)
            }
            Stack::Fragments => {
                let rows = self.stacks.fragments.iter().map(|(identifier, fragment)| {
                    let lines: Vec<_> = fragment.text().trim().lines().map(str::trim).collect();
                    format!("{identifier} = {}", lines.join(" "))
                });
                table(rows, most)
            }
        }
    }

    pub(crate) fn dump_globals(&self) -> String {
        self.dump_frame(self.run.global_frame, &self.run.scope)
    }

    fn dump_frame(&self, frame: Frame, scope: &Scope) -> String {
        let mut slots: Vec<_> = self.variables.of_frame(frame).iter().enumerate().collect();
        if frame.base() == self.run.global_frame.base() {
            slots.sort_by_key(|&(slot, _)| self.run.birth(slot));
        }
        let row = |(slot, variable): (usize, &Slot)| {
            let kind = if variable.peek_text().is_some() { "sym" } else { "num" };
            Some(format!("{kind} ${} = {}", scope.name(slot), variable.value()?.fixed().as_text()))
        };
        table(slots.into_iter().filter_map(row), self.budget.limits.memory)
    }

    fn object_rows(&self) -> impl Iterator<Item = String> {
        self.stacks.objects.ids().into_iter().filter_map(|id| self.stacks.objects.get(id)).flat_map(
            |object| {
                object.properties().into_iter().map(move |property| {
                    let (keep, save) =
                        (u8::from(property.marks.keep), u8::from(property.marks.save));
                    let (category, name, value) =
                        (object.category(), &object.name, property.value.as_text());
                    format!("{category}|&{name}|{}|{value}|Keep={keep}|Save={save}", property.key)
                })
            },
        )
    }
}

fn class_rows(class: &Class) -> impl Iterator<Item = String> {
    let access = |is_private| if is_private { "private" } else { "public" };
    let properties = class.blueprint.properties.iter().map(move |(name, property)| {
        let initial = match &property.initial {
            Initial::Value(value) => value.as_text().into_owned(),
            Initial::Object(recipe) => format!("#class {}", recipe.class),
        };
        format!("{} property|{name}|{initial}", access(property.is_private))
    });
    let methods = class.blueprint.methods.iter().map(move |(name, method)| {
        format!("{} method|{name}|{}", access(method.is_private), method.parameter_list(","))
    });
    let is_empty = class.blueprint.properties.is_empty() && class.blueprint.methods.is_empty();
    let rows = properties.chain(methods).chain(is_empty.then(|| "<empty>".to_owned()));
    rows.map(|row| format!("{}|{row}", class.name()))
}
