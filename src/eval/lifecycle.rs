//! Making and destroying objects, with their constructors, destructors and nested objects.

use std::rc::Rc;

use super::Routine;
use super::recipe::{Items, Recipe, split_items};
use crate::report::excerpt;
use crate::runtime::objects::{Method, Object, ObjectId};
use crate::runtime::variables::Slot;
use crate::runtime::{Fault, Machine, Outcome, Stop, Warning};
use crate::source::Site;
use crate::value::{Text, Value};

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
        let class = self.stacks.classes.get(&recipe.class).cloned();
        let fields = class.as_ref().map_or(2, |class| class.values.len());
        self.reserve(Object::BYTES + name.len() + fields * size_of::<Value>(), site)?;
        let (shape, values) = match &class {
            Some(class) => (Rc::clone(&class.shape), class.values.clone()),
            None => (
                self.stacks.objects.shapes.for_category(&recipe.class),
                self.stacks.objects.bare_values(),
            ),
        };
        let id = self.stacks.objects.insert(name, shape, values);
        let result = owner.map_or(Value::DONE, |owner| self.stacks.objects.adopt(owner, id));
        let Some(class) = class else { return Ok(result) };
        for (key, part) in &class.nested {
            let reference = self.create_nested(id, part, site)?;
            if let Some((object, shapes)) = self.stacks.objects.edit(id) {
                object.put(key.clone(), reference, shapes);
            }
        }
        if let Some(constructor) = &class.shape.kind.constructor
            && !recipe.items.skip(&constructor.routine)
        {
            self.run_special("constructor", constructor, id, &recipe.items, site)?;
        }
        Ok(result)
    }

    pub(crate) fn create_nested(
        &mut self,
        owner: ObjectId,
        recipe: &Recipe,
        site: &Site,
    ) -> Outcome<Value> {
        if self.stacks.classes.get(&recipe.class).is_none() {
            self.warn(site, &Warning::NoNestedClass(excerpt(&recipe.class)));
        }
        // One `Create` can make any number of objects, so each counts as a step.
        self.step(&site.at(Default::default()))?;
        let name = self.stacks.objects.nested_name();
        self.deeper(site, |machine| machine.create(name, recipe, Some(owner), site))
    }

    /// Runs a constructor or destructor. Its failure is only a warning.
    fn run_special(
        &mut self,
        role: &'static str,
        method: &Method,
        id: ObjectId,
        items: &Items,
        site: &Site,
    ) -> Outcome {
        let Some(name) = self.stacks.objects.get(id).map(|object| object.name.clone()) else {
            return Ok(());
        };
        let outcome = self.attempt(|machine| {
            let routine = &*method.routine;
            if method.is_private {
                let fault = Fault::Private {
                    owner: excerpt(&format!("&{name}")),
                    member: excerpt(&routine.name),
                };
                return Err(machine.fail(site, fault));
            }
            machine.stack.push(Slot::LooseText(name.clone()));
            machine.push_items(items, routine, site)?;
            machine.invoke(routine, routine.parameters.len() + 1, id, site)
        })?;
        if let Err(error) = outcome {
            self.run.last_error = Some(Text::new(error.message()));
            self.report(
                error.into_warning(&Warning::LifecycleFailed { role, object: excerpt(&name) }),
            );
        }
        Ok(())
    }

    fn push_items(&mut self, items: &Items, routine: &Routine, site: &Site) -> Outcome {
        let wanted = routine.parameters.len();
        let before = self.stack.len();
        match items {
            Items::Absent => {}
            Items::Text(Value::Text(text)) if text.is_empty() => {}
            Items::Text(text) if wanted == 1 => self.stack.push(Slot::loose(text.clone().opened())),
            Items::Literal(text, _) if wanted == 1 && text.as_text().contains(',') => {
                self.stack.push(Slot::loose(text.clone()));
            }
            Items::Text(text) => {
                let text = text.as_text();
                let found = split_items(&text).count();
                if found != wanted {
                    return Err(self.fail(site, routine.wrong_count(found)));
                }
                self.reserve(text.len(), site)?;
                self.stack
                    .extend(split_items(&text).map(|item| Slot::loose(Value::text(item).opened())));
            }
            Items::Literal(_, Err(error)) => return Err(self.halt(Stop::Error(error.clone()))),
            Items::Literal(_, Ok(values)) | Items::Separate(values) => {
                self.stack.extend(values.iter().cloned().map(Slot::loose));
            }
        }
        match self.stack.len() - before {
            found if found == wanted => Ok(()),
            found => Err(self.fail(site, routine.wrong_count(found))),
        }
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
            let Some(object) = self.stacks.objects.get_mut(id).filter(|object| !object.is_dying)
            else {
                continue;
            };
            object.is_dying = true;
            // Once the script is ending, the rest goes without destructors.
            if let Some(destructor) =
                object.shape.kind.destructor.clone().filter(|_| outcome.is_ok())
            {
                outcome = self.run_special("destructor", &destructor, id, &Items::Absent, site);
            }
            let parts = self.stacks.objects.parts_of(id);
            if parts.is_empty() {
                self.stacks.objects.remove(id);
            } else {
                waiting.push((id, true));
                waiting.extend(parts.into_iter().rev().map(|part| (part, false)));
            }
        }
        outcome
    }
}

impl Items {
    fn skip(&self, constructor: &Routine) -> bool {
        match self {
            Self::Absent => true,
            Self::Text(Value::Text(text)) => text.is_empty() && !constructor.parameters.is_empty(),
            _ => false,
        }
    }
}
