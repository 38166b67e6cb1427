//! The ops of statements.

use super::{Callee, Jumps, ListOp, Lowerer, Offer, Op, Target, Thunk};
use crate::e1p::ast::{
    self, Binding, Expression, ExpressionKind as Is, ListChange, Member, NewValue,
};
use crate::e1p::ast::{ObjectChange, Operator, Reaction, Statement, StatementKind as Does, Type};
use crate::e1p::value::Value;
use crate::source::Site;

impl<'a> Lowerer<'a> {
    pub(super) fn statements(&mut self, statements: &'a [Statement]) {
        crate::os::stack::with_room(|| statements.iter().for_each(|it| self.statement(it)));
    }

    fn statement(&mut self, statement: &'a Statement) {
        let site = &statement.site;
        let head = match &statement.kind {
            Does::If { condition, .. } | Does::For { condition, .. } => &condition.site,
            Does::Switch { subject, .. } => &subject.site,
            _ => site,
        };
        self.clause(head, "");
        self.emit(Op::Step, site);
        let last = match &statement.kind {
            Does::Internal(..) => return,
            Does::Assign { target, operator, value } => {
                return self.assign(target, *operator, value);
            }
            Does::Evaluate(expression) => {
                self.value(expression);
                Op::Pop
            }
            Does::If { condition, then, otherwise } => {
                let mut skips = self.branch(condition, false);
                self.statements(then);
                if !otherwise.is_empty() {
                    let done = self.emit(Op::Jump(0), site);
                    self.arrive(std::mem::replace(&mut skips, vec![done]));
                    self.statements(otherwise);
                }
                return self.arrive(skips);
            }
            Does::Switch { subject, branches, otherwise } => {
                self.value(subject);
                let hits: Vec<_> = branches.iter().map(|(ranges, _)| self.ranges(ranges)).collect();
                let miss = self.emit(Op::Jump(0), site);
                let mut done = Jumps::new();
                for (hits, (_, block)) in hits.into_iter().zip(branches) {
                    self.arrive(hits);
                    self.emit(Op::Pop, site);
                    self.statements(block);
                    done.push(self.emit(Op::Jump(0), site));
                }
                self.arrive([miss]);
                self.emit(Op::Pop, site);
                self.statements(otherwise);
                return self.arrive(done);
            }
            Does::For { start, condition, step, body } => {
                self.statement(start);
                self.clause(head, "");
                let round = self.here();
                let exits = self.branch(condition, false);
                self.emit(Op::Step, head);
                self.statements(body);
                self.statements(step);
                self.emit(Op::Loop(round), head);
                return self.arrive(exits);
            }
            Does::Return(None) => return self.return_zero(site),
            Does::Return(Some(result)) => {
                self.value(result);
                Op::Return
            }
            Does::Repeat => Op::Loop(self.entry),
            Does::ChangeInternals(phrase, values) => {
                self.arguments(values);
                Op::SetInternals(phrase.target.get(), super::expression::positions(values))
            }
            Does::Write(page, text) => return self.write(*page, text, site),
            Does::Clear(page) => Op::Clear(*page),
            Does::UserChoice { text, number } => {
                self.typed(text, Type::String);
                self.typed(number, Type::Integer);
                let offer = Offer {
                    at: self.here(),
                    text: self.constant(text),
                    number: self.constant(number),
                };
                self.program.offers.push(offer);
                Op::Offer(self.program.offers.len() - 1)
            }
            Does::Wait { keeps } => {
                self.emit(Op::Wait { keeps: *keeps }, site);
                Op::React { signals: true }
            }
            Does::NextConversation => Op::NextConversation,
            Does::StopChat { at_once } => Op::Stop { at_once: *at_once },
            Does::Enable(conversation, is_on) => Op::Enable(conversation.target.get(), *is_on),
            Does::Enter(room) => {
                self.emit(Op::Enter(room.target.get()), site);
                self.emit(Op::Gather, site);
                Op::Visit
            }
            Does::RoomCheck { conditions, method, arguments } => {
                return self.room_check(conditions, method, arguments, site);
            }
            Does::Object(object, change) => return self.change_object(object, change),
            Does::List(list, change) => return self.change_list(list, change, site),
            Does::OnEvent(reaction) => return self.reaction(reaction),
            Does::Throw(event) => {
                let event =
                    event.as_ref().map(|name| self.program.events.insert_full(name.text.clone()).0);
                self.emit(Op::Throw(event), site);
                Op::React { signals: false }
            }
        };
        self.emit(last, site);
    }

    fn assign(&mut self, target: &Expression, mut operator: Option<Operator>, value: &Expression) {
        if let (Some((_, slot)), Some(operator), Some(Value::Integer(by))) =
            (self.own_integer(target), operator, self.constant(value))
        {
            self.emit(Op::Adjust(slot, operator, by), &value.site);
            return;
        }
        let variable = self.whole_variable(target);
        let place = match (&*target.kind, variable) {
            (_, Some(variable)) => Target::Variable(variable),
            (Is::Attribute(object, member), _) => {
                let key = self.key(&member.key);
                self.typed(object, Type::Object);
                self.emit(Op::Duplicate, &target.site);
                self.emit(Op::Attribute(key), &member.name.site);
                Target::Attribute(key)
            }
            _ => {
                self.stored(target);
                Target::Held
            }
        };
        match (&*value.kind, operator, variable) {
            // `s = s + a + b` is `s += a + b`, which lets the string grow where it is.
            (Is::Chain(first, links), None, Some(index))
                if self.whole_variable(first) == variable
                    && self.game.variables[index].kind == Type::String =>
            {
                self.value(first);
                for (position, (_, more)) in links.iter().enumerate() {
                    self.typed(more, Type::String);
                    if position > 0 {
                        self.emit(Op::Arithmetic(Operator::Add), &more.site);
                    }
                }
                operator = Some(Operator::Add);
            }
            (_, None, _) => self.value(value),
            (_, Some(_), Some(_)) => [target, value].into_iter().for_each(|it| self.value(it)),
            (_, Some(_), None) => {
                self.emit(Op::Duplicate, &target.site);
                self.emit(Op::Read, &target.site);
                self.value(value);
            }
        }
        self.emit(Op::Assign(place, operator), &value.site);
    }

    pub(super) fn whole_variable(&self, expression: &Expression) -> Option<usize> {
        let (Is::Name(_, binding) | Is::Of(.., binding)) = &*expression.kind else { return None };
        if let Binding::Variable(variable) = binding.get() { Some(variable) } else { None }
    }

    /// An integer variable that is not external, and its slot.
    pub(super) fn own_integer(&self, expression: &Expression) -> Option<(usize, usize)> {
        let index = self.whole_variable(expression)?;
        let variable = &self.game.variables[index];
        (variable.kind == Type::Integer && !variable.is_external).then_some((index, variable.slot))
    }

    /// The parts of a sum that can neither fail nor pause go to the page one by one, unjoined.
    fn write(&mut self, page: ast::Page, text: &Expression, site: &Site) {
        let is_plain = |part: &&Expression| match &*part.kind {
            Is::Str(number) => self.own_integer(number).is_some(),
            _ => self.constant(part).is_some(),
        };
        let parts = match &*text.kind {
            Is::Chain(first, links) => {
                [first].into_iter().chain(links.iter().map(|(_, it)| it)).collect()
            }
            _ => vec![text],
        };
        for part in if parts.iter().all(is_plain) { parts } else { vec![text] } {
            self.typed(part, Type::String);
            self.emit(Op::Write(page), site);
        }
    }

    fn room_check(
        &mut self,
        conditions: &[Expression],
        method: &Member,
        arguments: &[ast::Argument],
        site: &Site,
    ) {
        self.emit(Op::Gather, site);
        let round = self.emit(Op::NextObject(0), site);
        self.next_object = round;
        for condition in conditions {
            let fails = self.branch(condition, false);
            self.aim(fails, round);
        }
        self.emit(Op::Matched, site);
        self.arguments(arguments);
        let callee = Callee::Method(self.key(&method.key));
        self.emit(Op::Call(Box::new(super::expression::call(callee, arguments, false))), site);
        self.emit(Op::Pop, site);
        self.emit(Op::Jump(round), site);
        self.arrive([round]);
    }

    pub(super) fn add_attribute(&mut self, member: &Member, value: &NewValue) {
        match value {
            NewValue::Typed(kind, None) => {
                _ = self.emit(Op::Push(Value::zero(*kind)), &member.name.site)
            }
            NewValue::Typed(kind, Some(value)) => self.typed(value, *kind),
            NewValue::Reference(target) => self.reference(target),
        }
        let key = self.key(&member.key);
        self.emit(Op::AddAttribute(key), &member.name.site);
    }

    fn change_object(&mut self, object: &Expression, change: &ObjectChange) {
        self.typed(object, Type::Object);
        let (op, member) = match change {
            ObjectChange::AddAttribute(member, value) => return self.add_attribute(member, value),
            ObjectChange::AddMethod(member, phrase) => {
                (Op::AddMethod(self.key(&member.key), phrase.target.get()), member)
            }
            ObjectChange::DeleteAttribute(member) => {
                (Op::DeleteAttribute(self.key(&member.key)), member)
            }
            ObjectChange::DeleteMethod(member) => (Op::DeleteMethod(self.key(&member.key)), member),
        };
        self.emit(op, &member.name.site);
    }

    fn change_list(&mut self, list: &Expression, change: &ListChange, site: &Site) {
        self.typed(list, Type::List);
        let (op, site) = match change {
            ListChange::AddHead(element) | ListChange::AddLast(element) => {
                self.element(element);
                (
                    if matches!(change, ListChange::AddHead(_)) {
                        ListOp::AddHead
                    } else {
                        ListOp::AddLast
                    },
                    site,
                )
            }
            ListChange::AddAfter(position, element) => {
                self.typed(position, Type::Integer);
                self.element(element);
                (ListOp::AddAfter, &position.site)
            }
            ListChange::DeleteHead => (ListOp::DeleteHead, site),
            ListChange::DeleteLast => (ListOp::DeleteLast, site),
            ListChange::DeleteAt(position) => {
                self.typed(position, Type::Integer);
                (ListOp::DeleteAt, &position.site)
            }
            ListChange::Delete { all, element } => {
                self.element(element);
                (ListOp::Delete { all: *all }, site)
            }
            ListChange::Replace { all, old, new } => {
                [old, new].into_iter().for_each(|it| self.element(it));
                (ListOp::Replace { all: *all }, site)
            }
            ListChange::Set(element, position) => {
                self.element(element);
                self.typed(position, Type::Integer);
                (ListOp::Set, &position.site)
            }
            ListChange::Rewind => (ListOp::Rewind, site),
        };
        self.emit(Op::List(op), site);
    }

    fn reaction(&mut self, reaction: &'a Reaction) {
        let (index, site) = (self.reactions.len(), &reaction.site);
        let armed = reaction.is_once.then(|| self.emit(Op::Armed(index, 0), site));
        let until = self.until(&reaction.event, site);
        let call = self.callee(&reaction.call);
        if !reaction.is_lazy {
            self.arguments(&reaction.call.arguments);
        }
        let set_at = self.emit(Op::SetReaction(index, until), site);
        self.arrive(armed);
        self.reactions.push(reaction);
        self.program.reactions.push(Thunk {
            set_at,
            entry: 0,
            call,
            is_lazy: reaction.is_lazy,
            is_once: reaction.is_once,
        });
    }
}
