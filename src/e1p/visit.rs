//! Going through every statement and expression of a tree, each before its parts.

use super::ast::{Call, Callee, Event, Expression, ExpressionKind as Is, ListChange, NewValue};
use super::ast::{ObjectChange, Range, Role, Statement, StatementKind as Does};
use super::game::{Entry, Game, Setup};

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Statement(&'a Statement),
    Expression(&'a Expression),
    /// Of an expression or of a reaction.
    Call(&'a Call),
    /// One that is waited for.
    Event(&'a Event),
}

pub struct Visitor<F>(pub F);

impl<'a, F: FnMut(Node<'a>)> Visitor<F> {
    pub fn game(&mut self, game: &'a Game) {
        self.expressions(&game.folded);
        for setup in &game.setup {
            match setup {
                Setup::Variable(_, value) => self.expression(value),
                Setup::Attribute(.., value) => self.new_value(value),
                Setup::Method(..) => {}
            }
        }
        for entry in &game.agenda {
            if let Entry::Section(check, _) = entry {
                self.expression(check);
            }
        }
        for routine in &game.routines {
            if let Role::Conversation(check) = &routine.role {
                self.expression(check);
            }
            self.statements(&routine.body);
        }
    }

    pub fn statements(&mut self, statements: &'a [Statement]) {
        crate::os::stack::with_room(|| statements.iter().for_each(|it| self.statement(it)));
    }

    fn statement(&mut self, statement: &'a Statement) {
        (self.0)(Node::Statement(statement));
        match &statement.kind {
            Does::Assign { target, value, .. } => self.expressions([target, value]),
            Does::Evaluate(value) | Does::Write(_, value) => self.expression(value),
            Does::If { condition, then, otherwise } => {
                self.expression(condition);
                [then, otherwise].into_iter().for_each(|block| self.statements(block));
            }
            Does::Switch { subject, branches, otherwise } => {
                self.expression(subject);
                for (ranges, block) in branches {
                    self.ranges(ranges);
                    self.statements(block);
                }
                self.statements(otherwise);
            }
            Does::For { start, condition, step, body } => {
                self.statement(start);
                self.expression(condition);
                [step, body].into_iter().for_each(|block| self.statements(block));
            }
            Does::Return(result) => self.expressions(result),
            Does::ChangeInternals(_, values) => self.expressions(values.iter().flatten()),
            Does::UserChoice { text, number } => self.expressions([text, number]),
            Does::RoomCheck { conditions, arguments, .. } => {
                self.expressions(conditions.iter().chain(arguments.iter().flatten()))
            }
            Does::Object(object, change) => {
                self.expression(object);
                if let ObjectChange::AddAttribute(_, value) = change {
                    self.new_value(value);
                }
            }
            Does::List(list, change) => {
                self.expression(list);
                self.list_change(change);
            }
            Does::OnEvent(reaction) => {
                self.event(&reaction.event);
                self.call(&reaction.call);
            }
            // An internal variable's value belongs to the game's setup.
            Does::Internal(..) => {}
            Does::Repeat | Does::Clear(_) | Does::Wait { .. } | Does::NextConversation => {}
            Does::StopChat { .. } | Does::Enable(..) | Does::Enter(_) | Does::Throw(_) => {}
        }
    }

    fn list_change(&mut self, change: &'a ListChange) {
        match change {
            ListChange::AddHead(it)
            | ListChange::AddLast(it)
            | ListChange::Delete { element: it, .. } => self.expression(&it.value),
            ListChange::AddAfter(position, it) | ListChange::Set(it, position) => {
                self.expressions([position, &it.value])
            }
            ListChange::DeleteAt(position) => self.expression(position),
            ListChange::Replace { old, new, .. } => self.expressions([&old.value, &new.value]),
            ListChange::DeleteHead | ListChange::DeleteLast | ListChange::Rewind => {}
        }
    }

    fn new_value(&mut self, value: &'a NewValue) {
        match value {
            NewValue::Typed(_, value) => self.expressions(value),
            NewValue::Reference(target) => self.expression(target),
        }
    }

    fn event(&mut self, event: &'a Event) {
        (self.0)(Node::Event(event));
        if let Event::Timer(delay) = event {
            self.expressions(delay);
        }
    }

    fn call(&mut self, call: &'a Call) {
        (self.0)(Node::Call(call));
        if let Callee::Method(object, _) = &call.callee {
            self.expression(object);
        }
        self.expressions(call.arguments.iter().flatten());
    }

    fn ranges(&mut self, ranges: &'a [Range]) {
        self.expressions(ranges.iter().flat_map(|it| [&it.low].into_iter().chain(&it.high)));
    }

    fn expressions(&mut self, all: impl IntoIterator<Item = &'a Expression>) {
        all.into_iter().for_each(|expression| self.expression(expression));
    }

    pub fn expression(&mut self, expression: &'a Expression) {
        (self.0)(Node::Expression(expression));
        crate::os::stack::with_room(|| match &*expression.kind {
            Is::Call(call) => self.call(call),
            Is::Index(.., inner) | Is::Attribute(inner, _) | Is::Negate(inner) | Is::Str(inner) => {
                self.expression(inner)
            }
            Is::Not(inner) | Is::Has(inner, _) | Is::Is(inner, _) => self.expression(inner),
            Is::AtEnd(list) | Is::Length(list) | Is::Next { list, .. } => self.expression(list),
            Is::Compare(left, _, right) | Is::Get(left, right) => self.expressions([left, right]),
            Is::GetIndex(list, element) => self.expressions([list, &element.value]),
            Is::Chain(first, links) => {
                self.expressions([first].into_iter().chain(links.iter().map(|(_, right)| right)))
            }
            Is::In { value, ranges, .. } => {
                self.expression(value);
                self.ranges(ranges);
            }
            Is::Logic(_, operands) => self.expressions(operands),
            Is::Solve(solve) => {
                self.expressions(
                    solve.weights.iter().flat_map(|(weight, when)| when.iter().chain([weight])),
                );
                solve.keep_till.iter().for_each(|event| self.event(event));
            }
            Is::Integer(_) | Is::String(_) | Is::Truth(_) | Is::This | Is::Timer => {}
            Is::Name(..) | Is::Of(..) | Is::AskChoice { .. } => {}
        });
    }
}
