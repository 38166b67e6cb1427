//! The faults for names that are not there, each with its "did you mean".

use std::cell::Cell;
use std::rc::Rc;

use super::classes::{Blueprint, Class};
use super::methods::BuiltinMethod;
use super::objects::{Key, KeyRef, Object, ObjectId, without_marker};
use super::scope::Scope;
use super::{Fault, Machine};
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::value::Slot;

/// Searching for a similar name is slow, and a loop may cause and catch an error in every round.
const SUGGESTIONS_FOR_CAUGHT_ERRORS: u32 = 20;

/// Whether an error that is made now will be read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Audience {
    /// It ends the run.
    #[default]
    Certain,
    /// It goes to the log, or to a host that may only be asking.
    Possible,
    Nobody,
}

#[derive(Default)]
pub struct Suggestions {
    pub audience: Audience,
    spent: Cell<u32>,
}

impl Suggestions {
    pub fn restart(&mut self) {
        *self = Self::default();
    }

    pub fn closest<'a>(
        &self,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Option<String> {
        self.are_wanted().then(|| closest(name, known))?
    }

    fn are_wanted(&self) -> bool {
        match self.audience {
            Audience::Certain => true,
            Audience::Possible => {
                self.spent.replace(self.spent.get().saturating_add(1))
                    < SUGGESTIONS_FOR_CAUGHT_ERRORS
            }
            Audience::Nobody => false,
        }
    }
}

impl Machine {
    #[cold]
    pub(crate) fn unknown_variable(&self, scope: &Scope, name: &str) -> Fault {
        let similar = self.suggestions.are_wanted().then(|| {
            let slots = self.variables.of_frame(self.variables.frame()).iter().enumerate();
            let existing: Vec<_> =
                slots.filter(|(_, it)| it.is_set()).map(|(slot, _)| scope.name(slot)).collect();
            closest(name, existing.iter().map(|name| name.as_str()))
        });
        let globals = self.variables.of_frame(self.run.global_frame);
        let global = self.run.scope.find(name).and_then(|slot| globals.get(slot));
        Fault::UnknownVariable {
            name: excerpt(name),
            similar: similar.flatten(),
            is_global: global.is_some_and(Slot::is_set),
        }
    }

    pub(crate) fn unknown_function(&self, name: &str) -> Fault {
        let known = self.stacks.functions.values().map(|function| &*function.name);
        Fault::UnknownFunction {
            name: excerpt(name),
            similar: self.suggestions.closest(name, known),
        }
    }

    pub(crate) fn unknown_procedure(&self, name: &str) -> Fault {
        let similar = self.suggestions.closest(name, self.stacks.procedures.names());
        Fault::UnknownProcedure { name: excerpt(name), similar }
    }

    pub(crate) fn unknown_class(&self, name: &str) -> Fault {
        Fault::UnknownClass {
            name: excerpt(name),
            similar: self.suggestions.closest(name, self.stacks.classes.names()),
        }
    }

    pub(crate) fn unknown_object(&self, name: &str) -> Fault {
        let name = without_marker(name);
        let similar = match name == "this" && self.running_object().is_some() {
            true => Some("$this".into()),
            false => self
                .suggestions
                .closest(name, self.stacks.objects.iter().map(|it| it.name.as_str())),
        };
        Fault::UnknownObject { name: excerpt(name), similar }
    }

    pub(crate) fn unknown_property(&self, id: ObjectId, key: &Key) -> Fault {
        let name = key.to_string();
        let Some(object) = self.stacks.objects.get(id) else { return self.unknown_object("") };
        let owner = excerpt(&object.reference());
        if let Some(list) = object.list().filter(|_| crate::value::number::parse(&name).is_some()) {
            return Fault::BadIndex { list: owner, index: excerpt(&name), size: list.size() };
        }
        let other_spelling =
            name.strip_suffix(".000").map_or_else(|| format!("{name}.000"), str::to_owned);
        if object.find(KeyRef::new(&other_spelling)).is_some() {
            return Fault::OtherSpelling {
                owner,
                name: excerpt(&name),
                held: excerpt(&other_spelling),
            };
        }
        if let Some(class) = self
            .ancestor_with(object, |it| it.properties.get(&name).is_some_and(|it| it.is_private))
        {
            return Fault::NotInherited { owner, kind: "property", name: excerpt(&name), class };
        }
        let names = object.shape.fields.keys().filter_map(|key| match key {
            Key::Name(name) => Some(name.as_str()),
            Key::Index(_) => None,
        });
        let similar = match (object.shape.kind.methods.get(&name), object.map()) {
            (Some(_), _) => Some(format!("{name}()")),
            (_, Some(map)) if map.find_spelled(&name).is_some() => Some(format!("Get({name})")),
            _ => self.suggestions.closest(&name, names),
        };
        Fault::UnknownMember { owner, kind: "property", name: excerpt(&name), similar }
    }

    /// The nearest class above the object's own whose members pass `test`.
    fn ancestor_with(&self, object: &Object, test: impl Fn(&Blueprint) -> bool) -> Option<String> {
        let classes = &self.stacks.classes;
        let own = classes.get_by_text(object.category())?;
        let parent = |class: &&Rc<Class>| {
            let revision =
                class.lineage.parent_revision.filter(|_| self.suggestions.are_wanted())?;
            classes.values().find(|it| it.lineage.revision == revision)
        };
        let mut ancestors = std::iter::successors(parent(&own), parent);
        ancestors.find(|it| test(&it.blueprint)).map(|it| excerpt(it.name()))
    }

    pub(crate) fn unknown_method(
        &self,
        object: &Object,
        name: &str,
        built_in: &[BuiltinMethod],
    ) -> Fault {
        let (kind, owner) = (&object.shape.kind, excerpt(&object.reference()));
        if let Some(class) =
            self.ancestor_with(object, |it| it.methods.get(name).is_some_and(|it| it.is_private))
        {
            return Fault::NotInherited { owner, kind: "method", name: excerpt(name), class };
        }
        let known = kind.methods.names().chain(built_in.iter().map(|method| method.name));
        match self.suggestions.closest(name, known) {
            None if !kind.is_class => Fault::NotOfAClass {
                owner,
                name: excerpt(name),
                similar: self.suggestions.closest(&kind.category, self.stacks.classes.names()),
                category: excerpt(&kind.category),
            },
            similar => Fault::UnknownMember { owner, kind: "method", name: excerpt(name), similar },
        }
    }
}
