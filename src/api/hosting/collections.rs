//! A host's lists and maps, made into objects.

use super::Engine;
use crate::api::{Error, Value};
use crate::runtime::recipe::{Items, Recipe};
use crate::value::Text;

/// A value that may hold others. A text counts as a number wherever a script would take it for one.
pub(crate) enum Tree {
    Text(String),
    List(Vec<Tree>),
    Map(Vec<(String, Tree)>),
}

impl Tree {
    fn class(&self) -> &'static str {
        if matches!(self, Self::Map(_)) { "Map" } else { "List" }
    }

    fn for_each_text(&self, visit: &mut impl FnMut(&str)) {
        match self {
            Self::Text(text) => visit(text),
            Self::List(items) => items.iter().for_each(|item| item.for_each_text(visit)),
            Self::Map(entries) => entries.iter().for_each(|(_, item)| item.for_each_text(visit)),
        }
    }
}

impl Engine {
    /// Makes `tree` the object `name`, in place of any such. With a `property`, makes it a nested object
    /// that this property of `name` holds.
    pub(crate) fn set_collection(
        &mut self,
        name: &str,
        property: Option<&str>,
        tree: &Tree,
    ) -> Result<(), Error> {
        self.evaluate("#include <collections>;")?;
        let Some(property) = property else {
            let survivors = self.destroy_but_for(name, tree)?;
            self.call_method(name, "Create", &[tree.class().into(), "".into()])?;
            return self.fill(name, tree, &survivors);
        };
        if self.property(name, property).is_err() {
            self.call_method(name, "Add", &[property.into(), "".into()])?;
        }
        let old = self.property(name, property)?.to_string();
        let is_own = old.starts_with('&')
            && self.is_collection(&old)
            && self.property(&old, "Owner").is_ok_and(|it| is_same(&it.to_string(), name));
        let survivors = if is_own { self.destroy_but_for(&old, tree)? } else { Vec::new() };
        let nested = self.nest(name, tree)?;
        self.set_property(name, property, nested.as_str())?;
        self.fill(&nested, tree, &survivors)
    }

    /// Destroys an object, if there is one, but not the items of it that `tree` names. Gives those.
    fn destroy_but_for(&mut self, name: &str, tree: &Tree) -> Result<Vec<String>, Error> {
        let objects = &self.machine.stacks.objects;
        let Some(id) = objects.spelled(name).map(|it| it.id) else { return Ok(Vec::new()) };
        let parts: rustc_hash::FxHashSet<_> = objects.with_parts(vec![id]).into_iter().collect();
        let mut survivors = Vec::new();
        tree.for_each_text(&mut |text| {
            let is_part = text.starts_with('&')
                && objects.spelled(text).is_some_and(|part| parts.contains(&part.id));
            let owner = || self.property(text, "Owner").map(|it| it.to_string());
            if is_part && owner().is_ok_and(|owner| self.is_collection(&owner)) {
                survivors.push(text.to_owned());
            }
        });
        for survivor in &survivors {
            self.set_property(survivor, "Owner", "<none>")?;
        }
        self.call_method(name, "Destroy", &[])?;
        Ok(survivors)
    }

    fn fill(&mut self, name: &str, tree: &Tree, survivors: &[String]) -> Result<(), Error> {
        let objects = &mut self.machine.stacks.objects;
        for survivor in survivors {
            let id = |name| objects.spelled(name).map(|it| it.id);
            if let Some((owner, part)) = id(name).zip(id(survivor)) {
                objects.adopt(owner, part);
            }
        }
        match tree {
            Tree::Text(_) => Ok(()),
            Tree::List(items) => items.iter().try_for_each(|item| {
                let item = self.item_of(name, item)?;
                self.call_method(name, "Push", &[item]).map(drop)
            }),
            Tree::Map(entries) => entries.iter().try_for_each(|(key, item)| {
                let item = self.item_of(name, item)?;
                self.call_method(name, "Set", &[key.as_str().into(), item]).map(drop)
            }),
        }
    }

    fn item_of(&mut self, owner: &str, tree: &Tree) -> Result<Value, Error> {
        if let Tree::Text(text) = tree {
            return Ok(text.as_str().into());
        }
        let nested = self.nest(owner, tree)?;
        self.fill(&nested, tree, &[]).map(|()| nested.into())
    }

    /// Makes an empty collection that is a part of `owner`, and gives its `&_N`.
    fn nest(&mut self, owner: &str, tree: &Tree) -> Result<String, Error> {
        let (from, mut nested) = (self.machine.host_site(), String::new());
        let recipe = Recipe { class: Text::new(tree.class()), items: Items::Absent };
        let stop = self.machine.resume(|machine| {
            let owner = machine.existing_object(&Text::new(owner), &from.site)?;
            nested = machine.create_nested(owner, &recipe, &from.site)?.as_text().into_owned();
            Ok(())
        });
        Error::from_stop(stop).map(|_| nested)
    }

    fn is_collection(&self, name: &str) -> bool {
        let found = self.machine.stacks.objects.spelled(name);
        found.is_some_and(|object| object.shape.kind.collection.is_some())
    }
}

fn is_same(one: &str, other: &str) -> bool {
    one.trim_start_matches('&') == other.trim_start_matches('&')
}
