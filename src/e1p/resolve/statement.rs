//! The names and types in statements.

use std::rc::Rc;

use super::Resolver;
use super::scopes::Namespace;
use crate::e1p::ast::{
    Binding, Expression, ExpressionKind as Is, ListChange, ObjectChange, Operator,
};
use crate::e1p::ast::{Statement, StatementKind as Does, Type};
use crate::e1p::game::Setup;
use crate::e1p::problem::QuestProblem;
use crate::report::excerpt;

impl Resolver<'_> {
    pub fn statements(&mut self, statements: &[Statement]) {
        crate::os::stack::with_room(|| {
            statements.iter().for_each(|statement| self.statement(statement))
        });
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            Does::Internal(number, value) => {
                let index = self.game.routines[self.routine].internals.start + number;
                let (name, kind) = (
                    self.game.variables[index].label.name.clone(),
                    self.game.variables[index].kind,
                );
                if let Some(value) = value {
                    self.expect(value, kind);
                    self.game.setup.push(Setup::Variable(index, Rc::clone(value)));
                }
                self.define(Namespace::Value, &name, Binding::Variable(index));
            }
            Does::Assign { target, operator, value } => self.assignment(target, *operator, value),
            Does::Evaluate(expression) => _ = self.expression(expression),
            Does::If { condition, then, otherwise } => {
                self.expect(condition, Type::Condition);
                [then, otherwise].into_iter().for_each(|block| self.statements(block));
            }
            Does::Switch { subject, branches, otherwise } => {
                self.membership(subject, branches.iter().flat_map(|(ranges, _)| ranges));
                branches
                    .iter()
                    .map(|(_, block)| block)
                    .chain([otherwise])
                    .for_each(|block| self.statements(block));
            }
            Does::For { start, condition, step, body } => {
                self.statement(start);
                self.expect(condition, Type::Condition);
                [step, body].into_iter().for_each(|block| self.statements(block));
            }
            Does::Return(result) => result.iter().for_each(|result| self.expect(result, Type::Any)),
            Does::ChangeInternals(phrase, values) => {
                let routine = self.routine_link(phrase);
                self.arguments(values, routine, &statement.site);
            }
            Does::Write(_, text) => self.expect(text, Type::String),
            Does::UserChoice { text, number } => {
                self.expect(text, Type::String);
                self.expect(number, Type::Integer);
            }
            Does::Enable(conversation, _) => _ = self.link(Namespace::Conversation, conversation),
            Does::Enter(room) => _ = self.link(Namespace::Room, room),
            Does::RoomCheck { conditions, arguments, .. } => {
                self.is_in_room_check = true;
                conditions.iter().for_each(|condition| self.expect(condition, Type::Condition));
                self.is_in_room_check = false;
                self.arguments(arguments, None, &statement.site);
            }
            Does::Object(object, change) => {
                self.expect(object, Type::Object);
                match change {
                    ObjectChange::AddAttribute(_, value) => self.new_value(value),
                    ObjectChange::AddMethod(_, phrase) => _ = self.link(Namespace::Phrase, phrase),
                    ObjectChange::DeleteAttribute(_) | ObjectChange::DeleteMethod(_) => {}
                }
            }
            Does::List(list, change) => {
                self.expect(list, Type::List);
                self.list_change(change);
            }
            Does::OnEvent(reaction) => {
                self.event(&reaction.event);
                self.call(&reaction.call, &reaction.site);
            }
            Does::Repeat
            | Does::Clear(_)
            | Does::Wait { .. }
            | Does::NextConversation
            | Does::StopChat { .. }
            | Does::Throw(_) => {}
        }
    }

    fn assignment(&mut self, target: &Expression, operator: Option<Operator>, value: &Expression) {
        let (held, found) = (self.expression(target), self.expression(value));
        let is_assignable = match &*target.kind {
            Is::Name(_, binding) => {
                !matches!(binding.get(), Binding::Constant(_) | Binding::CurrentRoom)
            }
            Is::This | Is::Of(..) | Is::Index(..) | Is::Attribute(..) => true,
            _ => false,
        };
        if !is_assignable {
            return self
                .error(&target.site, QuestProblem::NotAssignable(excerpt(target.site.text())));
        }
        match (operator, held, found) {
            (None, Type::List, Type::Object) | (None, Type::Any, Type::Object | Type::List) => {}
            (None, ..) | (Some(Operator::Add), Type::Integer | Type::String | Type::Any, _) => {
                self.require(value, found, held)
            }
            (Some(_), ..) => {
                self.require(target, held, Type::Integer);
                self.require(value, found, Type::Integer);
            }
        }
    }

    fn list_change(&mut self, change: &ListChange) {
        match change {
            ListChange::AddHead(element)
            | ListChange::AddLast(element)
            | ListChange::Delete { element, .. } => self.element(element),
            ListChange::AddAfter(position, element) | ListChange::Set(element, position) => {
                self.expect(position, Type::Integer);
                self.element(element);
            }
            ListChange::DeleteAt(position) => self.expect(position, Type::Integer),
            ListChange::Replace { old, new, .. } => {
                [old, new].into_iter().for_each(|it| self.element(it))
            }
            ListChange::DeleteHead | ListChange::DeleteLast | ListChange::Rewind => {}
        }
    }
}
