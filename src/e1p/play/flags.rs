//! Reading and assigning: flags, internal variables, and the external flags that the host keeps.

use std::rc::Rc;

use super::{Externals, Player, Slots};
use crate::e1p::ast::{Operator, Type};
use crate::e1p::game::{Game, Variable};
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::Target;
use crate::e1p::value::{Value, arithmetic, integer_in};
use crate::report::excerpt;
use crate::runtime::parameters::lower_case;
use crate::runtime::{Machine, Outcome};
use crate::value::{self, Text};

/// An integer flag keeps a text that is no number, to fail when it is read.
fn from_parameter(variable: &Variable, held: value::Value) -> Value {
    Value::from_host(held, variable.kind == Type::String)
}

/// The external flags that have values.
pub fn externals(game: &Game, machine: &Machine) -> Externals {
    let mut found = Externals::new();
    for (index, variable) in game.variables.iter().enumerate().filter(|(_, it)| it.is_external) {
        let name = lower_case(&variable.label.name.text);
        let mut add = |name, held| _ = found.insert(name, (index, from_parameter(variable, held)));
        if variable.bounds.is_none() {
            machine
                .stacks
                .parameters
                .get(&name)
                .cloned()
                .into_iter()
                .for_each(|held| add(name.clone(), held));
            continue;
        }
        for (element, held) in machine.all_parameters(None) {
            let element = lower_case(element);
            if variable.is_kept_in(&name, &element) {
                add(element, held);
            }
        }
    }
    found
}

impl Player<'_> {
    pub(super) fn allocate(&mut self) -> Outcome {
        let game = &self.program.game;
        let largest = game.variables.iter().max_by_key(|it| it.length());
        let site = largest.map_or(&game.site, |it| &it.label.name.site);
        self.machine.budget.end_audit();
        self.machine.reserve(game.slots.saturating_mul(size_of::<Value>()), site)?;
        self.state.world.slots = Slots::new(game);
        Ok(())
    }

    pub(super) fn element(&mut self, variable: usize) -> Outcome {
        let (index, array) = (self.pop_integer()?, &self.program.game.variables[variable]);
        let (low, high) = array.bounds.unwrap_or_default();
        let offset = array
            .offset(index)
            .ok_or_else(|| self.fail(&QuestProblem::OutOfBounds { index, low, high }))?;
        self.push(Value::Flag(variable as u32, offset));
        Ok(())
    }

    pub(super) fn refer(&mut self) -> Outcome {
        match self.top().kind() {
            found @ (Type::Integer | Type::String) => Err(self
                .fail(&QuestProblem::Mismatch { expected: "a flag, an object or a list", found })),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn read(&mut self) -> Outcome {
        let stored = self.pop();
        self.through(stored).map(|value| self.push(value))
    }

    /// What a stored element or attribute reads as.
    #[inline]
    pub fn through(&mut self, stored: Value) -> Outcome<Value> {
        let Value::Flag(variable, offset) = stored else { return Ok(stored) };
        match &self.program.game.variables[variable as usize] {
            variable if variable.is_external => self.read_external(variable, offset),
            variable => Ok(self.state.world.slots.get(variable.slot + offset as usize).clone()),
        }
    }

    fn read_external(&mut self, variable: &Variable, offset: u64) -> Outcome<Value> {
        let name = variable.element_name(&variable.label.name.text, offset);
        let copy = self
            .mode
            .is_sealed
            .then(|| self.state.world.externals.get(&lower_case(&name)))
            .flatten();
        let held = match copy {
            Some((_, value)) if value.kind() == variable.kind => return Ok(value.clone()),
            Some((_, value)) => Some(value.clone().for_host()),
            None => self.machine.parameter_at(&name, Some(self.site())),
        };
        match held {
            None => Ok(Value::zero(variable.kind)),
            Some(held) if variable.kind == Type::String => Ok(Value::String(held.into_text())),
            Some(held) => integer_in(&held).map(Value::Integer).ok_or_else(|| {
                self.fail(&QuestProblem::ExternalText {
                    name: excerpt(&name),
                    found: excerpt(&held.as_text()),
                })
            }),
        }
    }

    #[inline]
    pub fn store(&mut self, index: usize, offset: u64, value: Value) -> Outcome {
        let variable = &self.program.game.variables[index];
        self.require(value.kind(), variable.kind)?;
        if !variable.is_external {
            *self.state.world.slots.get_mut(variable.slot + offset as usize) = value;
            return Ok(());
        }
        self.reserve(256)?;
        let name = variable.element_name(&variable.label.name.text, offset);
        if self.mode.is_sealed {
            Rc::make_mut(&mut self.state.world.externals).insert(lower_case(&name), (index, value));
        } else {
            self.machine.stacks.parameters.set(&name, value.for_host());
        }
        Ok(())
    }

    #[inline]
    pub(super) fn assign(&mut self, target: Target, operator: Option<Operator>) -> Outcome {
        let mut value = self.pop();
        if let (Target::Variable(variable), None) = (target, operator) {
            return self.store(variable, 0, value);
        }
        let old = operator.map(|operator| (self.pop(), operator));
        let (mut held, attribute) = match target {
            Target::Variable(variable) => (Value::Flag(variable as u32, 0), None),
            Target::Held => (self.pop(), None),
            Target::Attribute(key) => (self.pop(), Some((self.pop_object()?, key))),
        };
        let kind = held.kind();
        if let Some((old, operator)) = old {
            // A string grows where it is once its old holders have let go of it.
            if let (Value::String(_), Value::String(_), Operator::Add) = (&old, &value, operator) {
                match (&held, attribute) {
                    (&Value::Flag(variable, offset), _) => self.let_go(variable as usize, offset),
                    (_, Some((object, key))) => {
                        held = Value::Integer(0);
                        self.set_attribute(object, key, held.clone())?;
                    }
                    _ => {}
                }
            }
            value = self.apply(old, operator, &value)?;
        }
        match (held, attribute) {
            (Value::Flag(variable, offset), _) => self.store(variable as usize, offset, value),
            (Value::Object(object), _) => self.copy_object(object, &value),
            (Value::List(list), _) => self.copy_list(list, &value),
            (_, Some((object, key))) => {
                self.require(value.kind(), kind)?;
                self.set_attribute(object, key, value)
            }
            (_, None) => Err(self.mismatch(kind, Type::Object)),
        }
    }

    #[inline]
    pub(super) fn adjust(&mut self, slot: usize, operator: Operator, by: i64) -> Outcome {
        let held = self.state.world.slots.get_mut(slot);
        arithmetic(held, operator, &Value::Integer(by))
            .map(|result| *held = result)
            .map_err(|problem| self.fail(&*problem))
    }

    fn let_go(&mut self, variable: usize, offset: u64) {
        let variable = &self.program.game.variables[variable];
        if !variable.is_external {
            *self.state.world.slots.get_mut(variable.slot + offset as usize) = Value::Integer(0);
        }
    }

    #[inline]
    pub(super) fn apply(
        &mut self,
        left: Value,
        operator: Operator,
        right: &Value,
    ) -> Outcome<Value> {
        match (left, right) {
            (Value::String(left), Value::String(right)) if operator == Operator::Add => {
                self.join(left, right)
            }
            (Value::String(_), _) if operator == Operator::Add => {
                Err(self.mismatch(right.kind(), Type::String))
            }
            (left, _) => arithmetic(&left, operator, right).map_err(|problem| self.fail(&*problem)),
        }
    }

    fn join(&mut self, mut left: Text, right: &Text) -> Outcome<Value> {
        self.reserve(
            Text::OVERHEAD + right.len() + if left.owners() > 1 { left.len() } else { 0 },
        )?;
        if left.len() + right.len() > self.machine.budget.limits.memory {
            return Err(self.machine.fail_out_of_memory(self.site()));
        }
        left.append(right);
        Ok(Value::String(left))
    }
}
