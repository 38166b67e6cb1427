//! Calling phrases, methods and the host's functions.

use std::rc::Rc;

use super::objects::Method;
use super::state::{Cell, for_host, integer_in};
use super::{Jump, Played, Player, Value};
use crate::e1p::ast::{Argument, Call, Callee, Role, Type};
use crate::e1p::problem::QuestProblem;
use crate::e1p::resolve::Routine;
use crate::report::excerpt;
use crate::runtime::functions::CallSite;
use crate::runtime::parameters::lower_case;
use crate::source::Site;

/// Evaluated arguments; `None` is `leave`.
pub type Arguments = Vec<Option<Value>>;

impl Player<'_> {
    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Played<Arguments> {
        arguments
            .iter()
            .map(|argument| argument.as_ref().map(|it| self.value(it)).transpose())
            .collect()
    }

    pub(super) fn call(&mut self, call: &Call, site: &Site) -> Played<Value> {
        let receiver = self.receiver(call)?;
        let arguments = self.arguments(&call.arguments)?;
        self.call_with(call, receiver, arguments, site)
    }

    /// What `this` will be in the call.
    pub(super) fn receiver(&mut self, call: &Call) -> Played<Option<usize>> {
        match &call.callee {
            Callee::Phrase(_) => Ok(self.this),
            Callee::Method(object, _) => self.object(object).map(Some),
        }
    }

    pub(super) fn call_with(
        &mut self,
        call: &Call,
        this: Option<usize>,
        arguments: Arguments,
        site: &Site,
    ) -> Played<Value> {
        match (&call.callee, this) {
            (Callee::Phrase(phrase), _) => self.call_routine(
                phrase.target.get(),
                this,
                arguments,
                call.wants_string.get(),
                site,
            ),
            (Callee::Method(_, member), Some(object)) => {
                let method = self.method(object, member)?;
                self.call_method(object, method, arguments, call.wants_string.get(), site)
            }
            (Callee::Method(..), None) => Err(self.fail(site, &QuestProblem::NoThis)),
        }
    }

    pub(super) fn call_method(
        &mut self,
        object: usize,
        method: Method,
        arguments: Arguments,
        wants_string: bool,
        site: &Site,
    ) -> Played<Value> {
        match method {
            Method::Routine(routine) => {
                self.call_routine(routine, Some(object), arguments, wants_string, site)
            }
            Method::Display if arguments.is_empty() => {
                self.display(object, site).map(|()| Value::Integer(0))
            }
            Method::Display => Err(self.too_many("Display", 0, &arguments, site)),
        }
    }

    fn too_many(&mut self, name: &str, most: usize, arguments: &Arguments, site: &Site) -> Jump {
        self.fail(
            site,
            &QuestProblem::TooManyArguments { name: excerpt(name), most, found: arguments.len() },
        )
    }

    fn call_routine(
        &mut self,
        index: usize,
        this: Option<usize>,
        arguments: Arguments,
        wants_string: bool,
        site: &Site,
    ) -> Played<Value> {
        let routine = &self.game.routines[index];
        if let Role::UserFunc(declared) = &routine.role {
            return self.call_host(routine, declared.as_deref(), arguments, wants_string, site);
        }
        self.load_internals(index, arguments, site)?;
        self.machine.step(site)?;
        let (game, state, front_end) = (self.game, &mut *self.state, &mut *self.front_end);
        let played = self.machine.deeper(site, |machine| {
            Ok(Player { game, state, machine, front_end, this }.run_routine(index, this))
        })?;
        if let Err(Jump::Halt) = played {
            self.machine
                .note_caller(site, || format!("in this call of `{}`", excerpt(&routine.name.text)));
        }
        played
    }

    pub(super) fn load_internals(
        &mut self,
        routine: usize,
        arguments: Arguments,
        site: &Site,
    ) -> Played {
        let routine = &self.game.routines[routine];
        if arguments.len() > routine.internals.len() {
            return Err(self.too_many(
                &routine.name.text,
                routine.internals.len(),
                &arguments,
                site,
            ));
        }
        let mut given = routine
            .internals
            .clone()
            .zip(arguments)
            .filter_map(|(index, value)| Some((index, value?)));
        given.try_for_each(|(index, value)| self.store(Cell::whole(index), value, site))
    }

    pub(super) fn run_routine(&mut self, index: usize, this: Option<usize>) -> Played<Value> {
        let outer = std::mem::replace(&mut self.this, this);
        let result = loop {
            match self.run(&self.game.routines[index].body) {
                Ok(()) => break Ok(Value::Integer(0)),
                Err(Jump::Return(value)) => break Ok(value),
                Err(Jump::Repeat) => {}
                Err(other) => break Err(other),
            }
        };
        self.this = outer;
        result
    }

    /// A `UserFunc` is the host's function `_Name`. An argument that is left out is 0 or empty.
    fn call_host(
        &mut self,
        routine: &Routine,
        declared: Option<&[Type]>,
        arguments: Arguments,
        wants_string: bool,
        site: &Site,
    ) -> Played<Value> {
        let name = &routine.name.text;
        let Some(function) =
            self.machine.stacks.functions.get(&lower_case(&format!("_{name}"))).cloned()
        else {
            return Err(self.fail(site, &QuestProblem::Unbound(excerpt(name))));
        };
        let count = declared.map_or(arguments.len(), <[Type]>::len);
        if arguments.len() > count {
            return Err(self.too_many(name, count, &arguments, site));
        }
        if count != function.parameters.len() {
            return Err(self.fail(site, &function.wrong_count(count)));
        }
        let first = self.machine.operands.len();
        for (index, (_, reading)) in function.parameters.iter().enumerate() {
            let given = arguments.get(index).cloned().flatten();
            let kind = declared
                .map(|types| types[index])
                .or(given.as_ref().map(Value::kind))
                .unwrap_or(Type::Integer);
            let value = given.unwrap_or_else(|| Value::zero(kind));
            self.require(&value, if kind == Type::String { kind } else { Type::Integer }, site)?;
            let value = self.machine.read_as(for_host(value), *reading, site)?;
            self.machine.operands.push(value);
        }
        let from = Rc::new(CallSite {
            site: site.clone(),
            arguments: Vec::new(),
            scope: Rc::clone(&self.machine.run.scope),
        });
        let result = self
            .machine
            .on_this_stack(|it| it.call_function_on_operands(&function, first, &from))?;
        self.deliver_signals()?;
        Ok(integer_in(&result)
            .filter(|_| !wants_string)
            .map_or_else(|| Value::String(result.into_text()), Value::Integer))
    }
}
