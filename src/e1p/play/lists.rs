//! Lists, each with its pointer.

use std::collections::VecDeque;

use super::{Played, Player, Value};
use crate::e1p::ast::{Element, Expression, ExpressionKind as Is, ListChange, Type};
use crate::e1p::problem::QuestProblem;
use crate::source::Site;

#[derive(Clone, Default)]
pub struct List {
    pub elements: VecDeque<Value>,
    pointer: usize,
}

impl List {
    pub fn is_at_end(&self) -> bool {
        self.pointer >= self.elements.len()
    }
}

impl Player<'_> {
    pub(super) fn reference(&mut self, target: &Expression) -> Played<Value> {
        if let Some(cell) = self.cell(target)? {
            return Ok(Value::Flag(Box::new(cell)));
        }
        let value = match &*target.kind {
            Is::Attribute(object, member) => {
                self.object(object).and_then(|object| self.attribute(object, member))
            }
            _ => self.value(target),
        }?;
        match value {
            Value::Integer(_) | Value::String(_) => Err(self.fail(
                &target.site,
                &QuestProblem::Mismatch {
                    expected: "a flag, an object or a list",
                    found: value.kind(),
                },
            )),
            reference => Ok(reference),
        }
    }

    fn element(&mut self, element: &Element) -> Played<Value> {
        self.reserve(2 * size_of::<Value>(), &element.value.site)?;
        if element.is_reference {
            self.reference(&element.value)
        } else {
            self.value(&element.value)
        }
    }

    /// Checks that the list has an element at `position`.
    fn position(&mut self, list: usize, position: i64, site: &Site) -> Played<usize> {
        let length = self.state.lists[list].elements.len();
        let index = usize::try_from(position).ok().filter(|&index| index < length);
        index.ok_or_else(|| self.fail(site, &QuestProblem::BadPosition { position, length }))
    }

    pub(super) fn read_list(&mut self, expression: &Expression) -> Played<Value> {
        let (list, position, moves) = match &*expression.kind {
            Is::Get(list, position) => (self.list(list)?, self.integer(position)?, false),
            Is::Next { list, moves } => {
                self.list(list).map(|list| (list, self.state.lists[list].pointer as i64, *moves))?
            }
            Is::GetIndex(list, element) => {
                let (list, wanted) = (self.list(list)?, self.element(element)?);
                let found =
                    self.state.lists[list].elements.iter().position(|it| it.is_same(&wanted));
                return Ok(Value::Integer(found.map_or(-1, |index| index as i64)));
            }
            _ => return self.value(expression),
        };
        let index = self.position(list, position, &expression.site)?;
        self.state.lists[list].pointer += usize::from(moves);
        self.through(self.state.lists[list].elements[index].clone(), &expression.site)
    }

    pub(super) fn change_list(&mut self, list: usize, change: &ListChange, site: &Site) -> Played {
        match change {
            ListChange::AddHead(element) => {
                return self
                    .element(element)
                    .map(|it| self.state.lists[list].elements.push_front(it));
            }
            ListChange::AddLast(element) => {
                return self
                    .element(element)
                    .map(|it| self.state.lists[list].elements.push_back(it));
            }
            ListChange::AddAfter(position, element) => {
                let (after, new) = (self.integer(position)?, self.element(element)?);
                let index = self.position(list, after, &position.site)?;
                self.state.lists[list].elements.insert(index + 1, new);
                return Ok(());
            }
            ListChange::DeleteHead => {
                self.position(list, 0, site)?;
                let List { elements, pointer } = &mut self.state.lists[list];
                elements.pop_front();
                *pointer = pointer.saturating_sub(1);
                return Ok(());
            }
            ListChange::DeleteLast => {
                _ = self
                    .position(list, 0, site)
                    .map(|_| self.state.lists[list].elements.pop_back())?
            }
            ListChange::DeleteAt(position) => {
                let index = self
                    .integer(position)
                    .and_then(|at| self.position(list, at, &position.site))?;
                self.state.lists[list].elements.remove(index);
            }
            ListChange::Delete { all, element } => {
                let (unwanted, mut has_deleted) = (self.element(element)?, false);
                let mut goes = |it: &Value| {
                    it.is_same(&unwanted) && (*all || !std::mem::replace(&mut has_deleted, true))
                };
                self.state.lists[list].elements.retain(|it| !goes(it));
            }
            ListChange::Replace { all, old, new } => {
                let (old, new) = (self.element(old)?, self.element(new)?);
                let matching =
                    self.state.lists[list].elements.iter_mut().filter(|it| it.is_same(&old));
                matching.take(if *all { usize::MAX } else { 1 }).for_each(|it| *it = new.clone());
            }
            ListChange::Set(element, position) => {
                let (new, at) = (self.element(element)?, self.integer(position)?);
                let index = self.position(list, at, &position.site)?;
                self.state.lists[list].elements[index] = new;
            }
            ListChange::Rewind => {}
        }
        self.state.lists[list].pointer = 0;
        Ok(())
    }

    pub(super) fn copy_list(&mut self, target: usize, source: &Value, site: &Site) -> Played {
        let elements: VecDeque<_> = match *source {
            Value::List(list) => self.state.lists[list].elements.clone(),
            Value::Object(object) => {
                let stored: Vec<_> = self.state.objects[object].values().cloned().collect();
                stored.into_iter().map(|value| self.through(value, site)).collect::<Played<_>>()?
            }
            _ => return Err(self.mismatch(source, Type::List, site)),
        };
        self.reserve(elements.len() * size_of::<Value>(), site)?;
        self.state.lists[target] = List { elements, pointer: 0 };
        Ok(())
    }
}
