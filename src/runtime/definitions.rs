//! Defining procedures and classes, for the first time and again.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::classes::{Blueprint, Class, Lineage};
use super::code::{Block, Flow, Procedure};
use super::methods::NativeClass;
use super::objects::{Callable, Method};
use super::parameters::lower_case;
use super::{Fault, Machine, Outcome, Unwind};
use crate::report::excerpt;
use crate::source::{Site, Span};
use crate::syntax::Quotes;
use crate::syntax::lexical::{is_space, without_spacing};
use crate::value::Text;

/// A whole `#procedure` or `#class` statement.
pub struct DefinitionText {
    pub site: Site,
    pub quotes: Quotes,
    /// Where the same text stood when it was last run, if that was elsewhere.
    moved_to: RefCell<Option<Site>>,
}

impl DefinitionText {
    pub fn new(site: Site, quotes: Quotes) -> Self {
        Self { site, quotes, moved_to: RefCell::default() }
    }

    fn is_same(&self, other: &Self) -> bool {
        let squeezed = |it: &Self| without_spacing(it.site.text(), it.quotes);
        std::ptr::eq(self, other)
            || self.site.text() == other.site.text()
            || squeezed(self) == squeezed(other)
    }

    /// Where `site` now stands, if it is in this definition and that has moved.
    fn relocate(&self, site: &Site) -> Option<Site> {
        let (old, Span { start, end }) = (self.site.span, site.span);
        let is_inside =
            Arc::ptr_eq(&site.source, &self.site.source) && old.start <= start && end <= old.end;
        let new = self.moved_to.borrow().clone().filter(|_| is_inside)?;
        // The two texts differ at most in their spacing.
        let marks_before = |at: u32| {
            self.site.text()[..(at - old.start) as usize]
                .chars()
                .filter(|&it| !is_space(it))
                .count()
        };
        let mark =
            |number: usize| new.text().char_indices().filter(|&(_, it)| !is_space(it)).nth(number);
        let first = mark(marks_before(start))?.0;
        let last = marks_before(end)
            .checked_sub(1)
            .and_then(mark)
            .map_or(first, |(at, it)| at + it.len_utf8());
        let offset = new.span.start as usize;
        Some(new.at(Span::new(offset + first, offset + last.max(first))))
    }
}

/// A name where it is written.
pub struct Named {
    pub name: Text,
    pub site: Site,
}

impl Machine {
    fn redefined(&mut self, kind: &'static str, named: &Named) -> Unwind {
        self.fail(&named.site, Fault::Redefinition { kind, name: excerpt(&named.name) })
    }

    fn class(&mut self, named: &Named) -> Outcome<Rc<Class>> {
        let class = self.stacks.classes.get_by_text(&named.name).cloned();
        class.ok_or_else(|| self.fail(&named.site, self.unknown_class(&named.name)))
    }

    /// The same text takes the old one's place too, so that errors have the lines of its last file.
    pub(crate) fn define_procedure(&mut self, named: &Named, procedure: &Rc<Procedure>) -> Outcome {
        match self.stacks.procedures.get_by_text(&named.name) {
            Some(old)
                if !self.reloading.is_on && !old.definition.is_same(&procedure.definition) =>
            {
                Err(self.redefined("procedure", named))
            }
            None if self
                .stacks
                .functions
                .get(&lower_case(&named.name))
                .is_some_and(|it| !it.is_addition) =>
            {
                Err(self.fail(&named.site, Fault::NameOfFunction(excerpt(&named.name))))
            }
            _ => {
                self.stacks.procedures.insert(&named.name, Rc::clone(procedure));
                Ok(())
            }
        }
    }

    pub(crate) fn define_class(
        &mut self,
        named: &Named,
        parent: Option<&Named>,
        text: &Rc<DefinitionText>,
        body: &Block,
    ) -> Flow {
        let old = self.stacks.classes.get_by_text(&named.name).cloned();
        if let Some(old) = &old {
            let present_parent = parent.and_then(|it| self.stacks.classes.get_by_text(&it.name));
            let has_new_parent = self.reloading.is_on
                && present_parent.map(|it| it.lineage.revision) != old.lineage.parent_revision;
            match &old.lineage.text {
                Some(old_text) if old_text.is_same(text) && !has_new_parent => {
                    let has_moved = !Rc::ptr_eq(old_text, text);
                    old_text.moved_to.replace(has_moved.then(|| text.site.clone()));
                    self.reloading.has_moved_classes |= has_moved;
                    return Ok(());
                }
                Some(_) if self.reloading.is_on => {}
                _ => return Err(self.redefined("class", named).into()),
            }
        }
        let parent = parent.map(|parent| self.class(parent)).transpose()?;
        let lineage = Lineage {
            text: Some(Rc::clone(text)),
            revision: self.stacks.next_revision(),
            parent_revision: parent.as_ref().map(|parent| parent.lineage.revision),
        };
        let blueprint = parent.map(|parent| parent.blueprint.inherited()).unwrap_or_default();
        let class = self.build_class(named, lineage, blueprint, body)?;
        old.map_or(Ok(()), |old| Ok(self.migrate(&old, &class, |_| true, &named.site)?))
    }

    pub(crate) fn modify_class(&mut self, named: &Named, body: &Block) -> Flow {
        let old = self.class(named)?;
        let class = self.build_class(named, old.lineage.clone(), old.blueprint.clone(), body)?;
        if self.reloading.is_on {
            let last_of_earlier_runs = self.run.last_older_object;
            let is_due = |object: &super::objects::Object| {
                object.serial() <= last_of_earlier_runs
                    && Rc::ptr_eq(&object.shape.kind, &old.shape.kind)
            };
            self.migrate(&old, &class, is_due, &named.site)?;
        }
        Ok(())
    }

    /// Runs a class's body on `blueprint`. If the body fails, no class changes.
    fn build_class(
        &mut self,
        named: &Named,
        lineage: Lineage,
        blueprint: Blueprint,
        body: &Block,
    ) -> Result<Rc<Class>, crate::value::Exit> {
        self.run.blueprints.push(blueprint);
        let flow = body.run(self);
        let blueprint = self.run.blueprints.pop().unwrap_or_default();
        flow?;
        let class =
            Rc::new(Class::new(named.name.clone(), lineage, blueprint, &mut self.stacks.objects));
        self.check_memory(&named.site)?;
        self.stacks.classes.insert(&named.name, Rc::clone(&class));
        Ok(class)
    }

    /// `#include <collections>`.
    pub(crate) fn define_native_classes(
        &mut self,
        classes: &'static [NativeClass],
        site: &Site,
    ) -> Outcome {
        let is_taken = |native: &&NativeClass| {
            self.stacks.classes.get(native.name).is_some_and(|it| it.lineage.text.is_some())
        };
        if let Some(taken) = classes.iter().find(is_taken) {
            return Err(
                self.fail(site, Fault::Redefinition { kind: "class", name: taken.name.to_owned() })
            );
        }
        for native in classes {
            if self.stacks.classes.get(native.name).is_none() {
                let mut blueprint =
                    Blueprint { collection: Some(native.collection), ..Blueprint::default() };
                for method in native.methods {
                    blueprint.methods.push(
                        Text::new(method.name),
                        Method { is_private: false, body: Callable::Native(method) },
                    );
                }
                let lineage = Lineage {
                    text: None,
                    revision: self.stacks.next_revision(),
                    parent_revision: None,
                };
                let class = Class::new(
                    Text::new(native.name),
                    lineage,
                    blueprint,
                    &mut self.stacks.objects,
                );
                self.stacks.classes.insert(native.name, Rc::new(class));
            }
        }
        Ok(())
    }

    /// A class that was defined again with the same text keeps its code, but not its old lines.
    pub(crate) fn relocated(&self, site: &Site) -> Site {
        let classes = self.stacks.classes.values().take_while(|_| self.reloading.has_moved_classes);
        let mut texts = classes.filter_map(|class| class.lineage.text.as_ref());
        texts.find_map(|text| text.relocate(site.as_written())).unwrap_or_else(|| site.clone())
    }
}
