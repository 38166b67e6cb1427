//! Lists, each with its pointer.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Player;
use crate::e1p::ast::Type;
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::ListOp;
use crate::e1p::value::Value;
use crate::runtime::Outcome;

#[derive(Clone, Default, PartialEq)]
pub struct List {
    pub elements: VecDeque<Value>,
    pub pointer: usize,
}

impl List {
    pub fn is_at_end(&self) -> bool {
        self.pointer >= self.elements.len()
    }
}

impl Player<'_> {
    fn list(&mut self, list: usize) -> &mut List {
        Rc::make_mut(&mut self.state.world.lists[list])
    }

    #[inline]
    pub(super) fn pop_list(&mut self) -> Outcome<usize> {
        match self.pop() {
            Value::List(list) => Ok(list),
            other => Err(self.mismatch(other.kind(), Type::List)),
        }
    }

    /// Checks that the list has an element at `position`.
    fn position(&mut self, list: usize, position: &Value) -> Outcome<usize> {
        let (length, position) =
            (self.state.world.lists[list].elements.len(), position.integer().unwrap_or(-1));
        let index = usize::try_from(position).ok().filter(|&index| index < length);
        index.ok_or_else(|| self.fail(&QuestProblem::BadPosition { position, length }))
    }

    pub(super) fn on_list(&mut self, op: ListOp) -> Outcome {
        let second = if op.operands() > 1 { self.pop() } else { Value::Integer(0) };
        let first = if op.operands() > 0 { self.pop() } else { Value::Integer(0) };
        let list = self.pop_list()?;
        let List { elements, pointer } = &*self.state.world.lists[list];
        let position = match op {
            ListOp::Get => first,
            ListOp::Next { .. } => Value::Integer(*pointer as i64),
            ListOp::IndexOf | ListOp::Length => {
                let found = if let ListOp::Length = op {
                    Some(elements.len())
                } else {
                    elements.iter().position(|it| *it == first)
                };
                self.push(Value::Integer(found.map_or(-1, |index| index as i64)));
                return Ok(());
            }
            _ => return self.change_list(list, op, first, second),
        };
        let index = self.position(list, &position)?;
        if let ListOp::Next { moves: true } = op {
            self.list(list).pointer += 1;
        }
        self.push(self.state.world.lists[list].elements[index].clone());
        self.read()
    }

    fn change_list(&mut self, list: usize, op: ListOp, first: Value, second: Value) -> Outcome {
        let index = match op {
            ListOp::AddAfter | ListOp::DeleteAt | ListOp::DeleteHead | ListOp::DeleteLast => {
                self.position(list, &first)?
            }
            ListOp::Set => self.position(list, &second)?,
            ListOp::Rewind if self.state.world.lists[list].pointer == 0 => return Ok(()),
            _ => 0,
        };
        self.reserve(2 * size_of::<Value>())?;
        let List { elements, pointer } = self.list(list);
        *pointer = match op {
            ListOp::AddHead | ListOp::AddLast | ListOp::AddAfter => *pointer,
            ListOp::DeleteHead => pointer.saturating_sub(1),
            _ => 0,
        };
        match op {
            ListOp::AddHead => elements.push_front(first),
            ListOp::AddLast => elements.push_back(first),
            ListOp::AddAfter => elements.insert(index + 1, second),
            ListOp::DeleteHead | ListOp::DeleteAt => _ = elements.remove(index),
            ListOp::DeleteLast => _ = elements.pop_back(),
            ListOp::Delete { all: true } => elements.retain(|it| *it != first),
            ListOp::Delete { all: false } => {
                _ = elements.iter().position(|it| *it == first).map(|at| elements.remove(at))
            }
            ListOp::Replace { all } => {
                let matching = elements.iter_mut().filter(|it| **it == first);
                matching.take(if all { usize::MAX } else { 1 }).for_each(|it| *it = second.clone());
            }
            ListOp::Set => elements[index] = first,
            _ => {}
        }
        Ok(())
    }

    pub(super) fn copy_list(&mut self, target: usize, source: &Value) -> Outcome {
        let elements: VecDeque<_> = match *source {
            Value::List(list) => self.state.world.lists[list].elements.clone(),
            Value::Object(object) => {
                let stored = self.state.world.objects[object].attributes.clone();
                stored.into_iter().map(|(_, value)| self.through(value)).collect::<Outcome<_>>()?
            }
            _ => return Err(self.mismatch(source.kind(), Type::List)),
        };
        self.reserve(elements.len() * size_of::<Value>())?;
        self.state.world.lists[target] = Rc::new(List { elements, pointer: 0 });
        Ok(())
    }
}
