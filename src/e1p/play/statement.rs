//! Running statements.

use super::{Jump, Played, Player, Value};
use crate::e1p::ast::{
    Expression, ExpressionKind as Is, Operator, Statement, StatementKind as Does, Type,
};
use crate::runtime::Stop;
use crate::source::Site;

impl Player<'_> {
    pub(super) fn run(&mut self, statements: &[Statement]) -> Played {
        crate::os::stack::with_room(|| {
            statements.iter().try_for_each(|statement| self.statement(statement))
        })
    }

    fn statement(&mut self, statement: &Statement) -> Played {
        let site = &statement.site;
        self.machine.step(site)?;
        match &statement.kind {
            Does::Internal(..) => {}
            Does::Assign { target, operator, value } => self.assign(target, *operator, value)?,
            Does::Evaluate(expression) => _ = self.value(expression)?,
            Does::If { condition, then, otherwise } => {
                let block = if self.holds(condition)? { then } else { otherwise };
                self.run(block)?;
            }
            Does::Switch { subject, branches, otherwise } => {
                let subject = self.value(subject)?;
                for (ranges, block) in branches {
                    if self.is_within(&subject, ranges)? {
                        return self.run(block);
                    }
                }
                self.run(otherwise)?;
            }
            Does::For { start, condition, step, body } => {
                self.statement(start)?;
                while self.holds(condition)? {
                    self.machine.step(&condition.site)?;
                    self.run(body).and_then(|()| self.run(step))?;
                }
            }
            Does::Return(result) => {
                return Err(Jump::Return(
                    result.as_ref().map_or(Ok(Value::Integer(0)), |it| self.value(it))?,
                ));
            }
            Does::Repeat => return Err(Jump::Repeat),
            Does::NextConversation => return Err(Jump::NextConversation),
            Does::StopChat { at_once: false } => self.state.is_over = true,
            Does::StopChat { at_once: true } => {
                return Err(self.machine.halt(Stop::Finished(None)).into());
            }
            Does::ChangeInternals(phrase, values) => {
                let values = self.arguments(values)?;
                self.load_internals(phrase.target.get(), values, site)?;
            }
            Does::Write(page, text) => self.write(*page, text)?,
            Does::Clear(page) => self.state.pages[*page as usize].clear(),
            Does::UserChoice { text, number } => {
                let choice = (self.string(text)?, self.integer(number)?);
                self.reserve(32, site)?;
                self.state.choices.push(choice);
            }
            Does::Wait { keeps } => self.wait(*keeps)?,
            Does::Enable(conversation, is_on) => {
                self.state.is_disabled[conversation.target.get()] = !is_on
            }
            Does::Enter(room) => self.enter(room.target.get(), site)?,
            Does::RoomCheck { conditions, method, arguments } => {
                self.room_check(conditions, method, arguments, site)?
            }
            Does::Object(object, change) => {
                let object = self.object(object)?;
                self.change_object(object, change)?;
            }
            Does::List(list, change) => {
                let list = self.list(list)?;
                self.change_list(list, change, site)?;
            }
            Does::OnEvent(reaction) => self.set_reaction(reaction)?,
            Does::Throw(event) => self.throw(event.as_ref().map(|name| name.text.as_str()))?,
        }
        Ok(())
    }

    fn assign(
        &mut self,
        target: &Expression,
        operator: Option<Operator>,
        source: &Expression,
    ) -> Played {
        let site = &source.site;
        let (held, attribute) = match (self.cell(target)?, &*target.kind) {
            (Some(cell), _) => (Value::Flag(Box::new(cell)), None),
            (None, Is::Attribute(object, member)) => {
                let object = self.object(object)?;
                (self.attribute(object, member)?, Some((object, member)))
            }
            _ => (self.value(target)?, None),
        };
        let value = match operator {
            None => self.value(source)?,
            Some(operator) => {
                let (old, right) = (self.through(held.clone(), &target.site)?, self.value(source)?);
                self.apply(old, operator, right, site)?
            }
        };
        match (held, attribute) {
            (Value::Flag(cell), _) => self.store(*cell, value, site),
            (Value::Object(object), _) => self.copy_object(object, &value, site),
            (Value::List(list), _) => self.copy_list(list, &value, site),
            (held, Some((object, member))) => {
                self.require(&value, held.kind(), site)?;
                self.attribute(object, member)?;
                self.state.objects[object].set_attribute(member, value);
                Ok(())
            }
            (held, None) => Err(self.mismatch(&held, Type::Object, &target.site)),
        }
    }

    /// The objects that are in the current room now.
    fn objects_here(&self) -> Vec<usize> {
        let elements = self
            .state
            .room
            .iter()
            .flat_map(|&room| &self.state.lists[self.game.rooms[room].1].elements);
        elements
            .filter_map(
                |element| if let Value::Object(object) = element { Some(*object) } else { None },
            )
            .collect()
    }

    fn enter(&mut self, room: usize, site: &Site) -> Played {
        self.state.room = Some(room);
        let name = &self.game.rooms[room].0;
        self.with_front_end(|front_end, machine| front_end.display_room(machine, name))?;
        for object in self.objects_here() {
            if let Some(method) = self.state.objects[object].method("display") {
                self.call_method(object, method, Vec::new(), false, site)?;
            }
        }
        Ok(())
    }

    fn room_check(
        &mut self,
        conditions: &[Expression],
        method: &crate::e1p::ast::Member,
        arguments: &[crate::e1p::ast::Argument],
        site: &Site,
    ) -> Played {
        for object in self.objects_here() {
            self.machine.step(site)?;
            let outer = self.this.replace(object);
            let matches = conditions
                .iter()
                .try_fold(true, |all, condition| Ok(all && self.holds(condition)?));
            self.this = outer;
            if matches
                .or_else(|jump| if matches!(jump, Jump::NoMatch) { Ok(false) } else { Err(jump) })?
            {
                let arguments = self.arguments(arguments)?;
                let method = self.method(object, method)?;
                self.call_method(object, method, arguments, false, site)?;
            }
        }
        Ok(())
    }
}
