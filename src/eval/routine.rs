//! Procedures and methods, and calling them.

use std::rc::Rc;

use compact_str::CompactString;

use super::definition::DefinitionText;
use super::row::Row;
use super::{Block, Node};
use crate::report::excerpt;
use crate::runtime::objects::ObjectId;
use crate::runtime::registry::Bookmark;
use crate::runtime::variables::{Frame, Slot};
use crate::runtime::{Fault, Machine, Outcome, Unwind};
use crate::source::Site;

/// Its parameters are its first slots, after `$this` if it is a method.
pub struct Routine {
    pub name: CompactString,
    pub parameters: Box<[CompactString]>,
    pub frame_size: u32,
    pub body: Block,
}

impl Routine {
    pub fn parameter_list(&self, separator: &str) -> String {
        self.parameters.iter().map(|name| format!("${name}")).collect::<Vec<_>>().join(separator)
    }

    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameter_list(", "))
    }

    #[cold]
    pub fn wrong_count(&self, found: usize) -> Fault {
        let (callee, expected) = (excerpt(&self.name), self.parameters.len());
        Fault::ArgumentCount { callee, expected, found, signature: self.signature() }
    }
}

pub struct Procedure {
    pub routine: Routine,
    pub definition: DefinitionText,
}

impl Machine {
    /// Evaluates arguments onto the variable stack, where they become the callee's first slots.
    #[inline(always)]
    pub(crate) fn push_arguments(
        &mut self,
        routine: &Routine,
        arguments: &[Row],
        site: &Site,
    ) -> Outcome {
        if arguments.len() != routine.parameters.len() {
            return Err(self.fail(site, routine.wrong_count(arguments.len())));
        }
        for argument in arguments {
            let value = argument.open(self)?;
            self.stack.push(Slot::loose(value));
        }
        Ok(())
    }

    /// Runs a routine on the `pushed` slots at the top of the stack. Its result is in `returned`.
    #[inline(always)]
    pub(crate) fn invoke(
        &mut self,
        routine: &Routine,
        pushed: usize,
        this: ObjectId,
        site: &Site,
    ) -> Outcome {
        let base = self.stack.len() - pushed;
        let end = base + routine.frame_size as usize;
        if !self.stack.try_raise(end) {
            self.reserve(end * size_of::<Slot>(), site)?;
            self.stack.insert_unset(self.stack.len(), end - self.stack.len());
        }
        let frame = Frame {
            base,
            size: routine.frame_size,
            this,
            named_by_this: this,
            is_global: false,
            may_return: true,
        };
        let caller = std::mem::replace(&mut self.frame, frame);
        let outcome = self.deeper(site, |machine| routine.body.run(machine));
        self.frame = caller;
        self.stack.truncate(base);
        match outcome {
            Ok(()) => self.returned = None,
            Err(Unwind) if self.stop.is_none() => {}
            Err(Unwind) => {
                self.note_caller(site, || format!("in this call of `{}`", excerpt(&routine.name)));
                return outcome;
            }
        }
        Ok(())
    }

    pub(crate) fn unknown_procedure(&self, name: &str) -> Fault {
        Fault::UnknownProcedure {
            name: excerpt(name),
            similar: self.stacks.procedures.closest(name),
        }
    }
}

pub struct CallProcedure {
    pub name: CompactString,
    pub bookmark: Bookmark,
    pub arguments: Box<[Row]>,
    pub site: Site,
}

impl Node for CallProcedure {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let Some(procedure) =
            machine.stacks.procedures.get_cached(&self.name, &self.bookmark).map(Rc::clone)
        else {
            return Err(machine.fail(&self.site, machine.unknown_procedure(&self.name)));
        };
        machine.push_arguments(&procedure.routine, &self.arguments, &self.site)?;
        machine.invoke(&procedure.routine, self.arguments.len(), ObjectId::NONE, &self.site)
    }
}

pub struct Return {
    pub result: Option<Row>,
    pub site: Site,
}

impl Node for Return {
    fn run(&self, machine: &mut Machine) -> Outcome {
        if !machine.frame.may_return {
            return Err(machine.fail(&self.site, Fault::ReturnOutsideCall));
        }
        machine.returned = match &self.result {
            Some(row) => Some(row.open(machine)?),
            None => None,
        };
        Err(Unwind)
    }
}
