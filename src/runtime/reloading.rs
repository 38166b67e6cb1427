//! Running an edited script in a living engine.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::classes::Class;
use super::code::Program;
use super::objects::{Object, ObjectId};
use super::{Machine, Outcome};
use crate::source::{Site, Source};
use crate::value::{Table, Text};

/// Beyond so many names, the oldest texts are forgotten, and so count as never run.
const MAX_REMEMBERED: usize = 1_024;

pub type IncludeListener = Box<dyn FnMut(&Path)>;

#[derive(Default)]
pub struct Reloading {
    /// A changed class or procedure replaces the old one.
    pub is_on: bool,
    pub on_include: Option<IncludeListener>,
    pub has_moved_classes: bool,
    /// The text that was last run under each name.
    accepted: Table<Text, Arc<Source>>,
}

impl Machine {
    /// An edit with a statement that does not parse must not run half way. A text that had such a
    /// typo from the start still runs, as ever.
    pub(crate) fn admit_edit(&mut self, program: &Program) -> Outcome {
        if !self.reloading.is_on {
            return Ok(());
        }
        let (source, accepted) = (&program.source, &mut self.reloading.accepted);
        let is_edited = accepted
            .get(source.name())
            .is_some_and(|old| !Arc::ptr_eq(old, source) && old.text() != source.text());
        match (&program.fatal, &program.first_invalid) {
            (Some(mistake), _) => return Err(mistake.fail(self)),
            (_, Some(mistake)) if is_edited => return Err(mistake.fail(self)),
            _ if accepted.len() == MAX_REMEMBERED => accepted.clear(),
            _ => {}
        }
        accepted.insert(Text::new(source.name()), Arc::clone(source));
        Ok(())
    }

    /// Gives the living objects of `old` the methods of `new`, and the defaults of its new properties.
    pub(super) fn migrate(
        &mut self,
        old: &Class,
        new: &Class,
        is_due: impl Fn(&Object) -> bool,
        site: &Site,
    ) -> Outcome {
        let is_of_class = |object: &Object| {
            let kind = &object.shape.kind;
            kind.is_class
                && kind.category.is_equal(old.name())
                && kind.collection == new.blueprint.collection
        };
        let ids = self.stacks.objects.ids_where(|object| is_of_class(object) && is_due(object));
        ids.into_iter().try_for_each(|id| self.migrate_object(id, old, new, site))
    }

    fn migrate_object(&mut self, id: ObjectId, old: &Class, new: &Class, site: &Site) -> Outcome {
        let Some((object, shapes)) = self.stacks.objects.edit(id) else { return Ok(()) };
        let missing: Vec<_> =
            new.nested.iter().filter(|(key, _)| object.find_key(key).is_none()).collect();
        let own_kind = Rc::clone(&object.shape.kind);
        object.reshape(&new.shape, &new.values, shapes);
        let is_imported =
            |name: &Text| [old, new].iter().all(|it| it.blueprint.methods.get(name).is_none());
        let mut imported = own_kind.methods.iter().filter(|(name, _)| is_imported(name)).peekable();
        if !Rc::ptr_eq(&own_kind, &old.shape.kind) && imported.peek().is_some() {
            let mut methods = new.blueprint.methods.clone();
            imported.for_each(|(name, method)| _ = methods.push(name.clone(), method.clone()));
            object.set_methods(methods, shapes);
        }
        for (key, recipe) in missing {
            let reference = self.create_nested(id, recipe, site)?;
            if let Some((object, shapes)) = self.stacks.objects.edit(id) {
                object.put(key.clone(), reference, shapes);
            }
        }
        self.check_memory(site)
    }
}
