//! Making and destroying objects, with their constructors, destructors and nested objects.

use std::rc::Rc;

use super::code::Routine;
use super::objects::{Callable, Method, ObjectId};
use super::privacy::private;
use super::recipe::{Items, Recipe, split_items};
use super::{Machine, Outcome, Stop, Warning};
use crate::report::{Diagnostic, excerpt};
use crate::source::Site;
use crate::value::number::parse_clean;
use crate::value::{Slot, Text, Value};

impl Machine {
    /// Makes an object under a name that is free. With an `owner`, it is nested in that object, and
    /// the result is what the owner's property is to hold.
    pub(crate) fn create(
        &mut self,
        name: Text,
        recipe: &Recipe,
        owner: Option<ObjectId>,
        site: &Site,
    ) -> Outcome<Value> {
        let (class, objects) =
            (self.stacks.classes.get_by_text(&recipe.class).cloned(), &mut self.stacks.objects);
        let (shape, values) = match &class {
            Some(class) => (Rc::clone(&class.shape), class.values.clone()),
            None => (objects.shapes.for_category(&recipe.class), objects.bare_values()),
        };
        let id = objects.insert(name, shape, values);
        let result = owner.map_or(Value::DONE, |owner| objects.adopt(owner, id));
        let Some(class) = class else { return Ok(result) };
        for (key, part) in class.nested.iter() {
            let reference = self.create_nested(id, part, site)?;
            if let Some((object, shapes)) = self.stacks.objects.edit(id) {
                object.put(key.clone(), reference, shapes);
            }
        }
        if let Some(constructor) = &class.shape.kind.constructor {
            self.run_special("constructor", constructor, id, Some(&recipe.items), site)?;
        }
        Ok(result)
    }

    pub(crate) fn create_nested(
        &mut self,
        owner: ObjectId,
        recipe: &Recipe,
        site: &Site,
    ) -> Outcome<Value> {
        if self.stacks.classes.get_by_text(&recipe.class).is_none() {
            self.warn_now(site, &Warning::NoNestedClass(excerpt(&recipe.class)))?;
        }
        // One `Create` can make any number of objects, so each counts as a step.
        self.step_within(site)?;
        self.check_memory(site)?;
        let name = self.stacks.objects.nested_name();
        self.deeper(site, |machine| machine.create(name, recipe, Some(owner), site))
    }

    /// Runs a constructor on its `items`, or a destructor. Its failure is only a warning.
    #[inline(always)]
    fn run_special(
        &mut self,
        role: &'static str,
        method: &Method,
        id: ObjectId,
        items: Option<&Items>,
        site: &Site,
    ) -> Outcome {
        let (Some(object), Callable::Routine(routine)) =
            (self.stacks.objects.get(id), &method.body)
        else {
            return Ok(());
        };
        if items.is_some_and(|items| items.skip(routine)) {
            return Ok(());
        }
        let name = object.name.clone();
        let outcome = self.attempt(|machine| {
            // Nobody calls these, so there is no caller that could be let in.
            if method.is_private {
                return Err(machine.fail(site, private(&format!("&{name}"), &routine.name)));
            }
            machine.variables.push(Slot::loose_text(name.clone()));
            let found = items.map_or(Ok(0), |items| machine.push_items(items, routine, site))?;
            if found != routine.parameters.len() {
                return Err(machine.fail(site, routine.wrong_count(found)));
            }
            machine.invoke(routine, found + 1, id, site)
        })?;
        outcome.map_or_else(|error| self.special_failed(role, &name, error), |_| Ok(()))
    }

    #[cold]
    fn special_failed(&mut self, role: &'static str, name: &str, error: Diagnostic) -> Outcome {
        self.run.last_error = Some(Text::new(error.message()));
        self.report_warning(
            error.into_warning(&Warning::LifecycleFailed { role, object: excerpt(name) }),
        );
        self.raise_denied()
    }

    /// Gives how many there are.
    fn push_items(&mut self, items: &Items, routine: &Routine, site: &Site) -> Outcome<usize> {
        let wanted = routine.parameters.len();
        let only = match items {
            Items::Absent => return Ok(0),
            Items::Text(text) if text.held_text().is_some_and(|it| it.is_empty()) => return Ok(0),
            Items::Text(text) if wanted == 1 => text.clone().opened(),
            Items::Literal(text, _) if wanted == 1 && text.as_text().contains(',') => text.clone(),
            Items::Text(text) => return self.push_split(&text.as_text(), wanted, site),
            Items::Literal(_, Err(error)) => return Err(self.halt(Stop::Error(error.clone()))),
            Items::Literal(_, Ok(values)) | Items::Separate(values) => {
                values.iter().for_each(|value| self.variables.push(Slot::loose(value.clone())));
                return Ok(values.len());
            }
        };
        self.variables.push(Slot::loose(only));
        Ok(1)
    }

    fn push_split(&mut self, text: &str, wanted: usize, site: &Site) -> Outcome<usize> {
        self.reserve(text.len(), site)?;
        let mut items = split_items(text);
        let value =
            |item| parse_clean(item).map_or_else(|| Value::text(item).opened(), Value::plain);
        let pushed = items
            .by_ref()
            .take(wanted)
            .map(|item| self.variables.push(Slot::loose(value(item))))
            .count();
        Ok(pushed + items.count())
    }

    /// Runs the object's destructor, destroys what is nested in it, and removes it. A loop rather
    /// than recursion, because a chain of nested objects may be of any length.
    pub(crate) fn destroy(&mut self, root: ObjectId, site: &Site) -> Outcome {
        let mut outcome = Ok(());
        let mut waiting = Vec::new();
        let mut next = Some((root, false));
        while let Some((id, are_parts_gone)) = next.take().or_else(|| waiting.pop()) {
            if are_parts_gone {
                self.stacks.objects.remove(id);
                continue;
            }
            let Some(object) = self.stacks.objects.get_mut(id) else { continue };
            if !object.begin_dying() {
                continue;
            }
            // Once the script is ending, the rest goes without destructors.
            if let Some(destructor) =
                object.shape.kind.destructor.clone().filter(|_| outcome.is_ok())
            {
                outcome = self.run_special("destructor", &destructor, id, None, site);
            }
            let mut has_parts = false;
            for part in self.stacks.objects.parts_of(id).rev() {
                if !std::mem::replace(&mut has_parts, true) {
                    waiting.push((id, true));
                }
                waiting.push((part, false));
            }
            if !has_parts {
                self.stacks.objects.remove(id);
            }
        }
        outcome
    }
}

impl Items {
    fn skip(&self, constructor: &Routine) -> bool {
        match self {
            Self::Absent => true,
            Self::Text(text) => {
                text.held_text().is_some_and(|it| it.is_empty())
                    && !constructor.parameters.is_empty()
            }
            _ => false,
        }
    }
}
