//! Calling procedures, and returning from them and from methods.

use std::rc::Rc;

use compact_str::CompactString;

use super::row::Row;
use crate::runtime::code::{Flow, Node};
use crate::runtime::objects::ObjectId;
use crate::runtime::registry::Bookmark;
use crate::runtime::{Fault, Machine, Outcome};
use crate::source::Site;
use crate::value::{Exit, Value};

/// Evaluates arguments onto the variable stack, where they become the callee's first slots.
#[inline(always)]
pub fn push_arguments(arguments: &[Row], machine: &mut Machine) -> Outcome {
    for argument in arguments {
        let slot = match argument.way.parameter(machine) {
            Some(slot) => slot,
            None => crate::value::Slot::loose(argument.open(machine)?),
        };
        machine.variables.push(slot);
    }
    Ok(())
}

pub struct CallProcedure {
    pub name: CompactString,
    pub bookmark: Bookmark,
    pub arguments: Box<[Row]>,
    pub site: Site,
}

impl Node for CallProcedure {
    fn run(&self, machine: &mut Machine) -> Flow {
        let found = machine.stacks.procedures.get_cached(&self.name, &self.bookmark);
        let Some(procedure) =
            found.filter(|it| it.routine.parameters.len() == self.arguments.len()).map(Rc::clone)
        else {
            return Err(self.refuse(machine));
        };
        push_arguments(&self.arguments, machine)?;
        machine.invoke(&procedure.routine, self.arguments.len(), ObjectId::NONE, &self.site)?;
        Ok(())
    }
}

impl CallProcedure {
    #[cold]
    fn refuse(&self, machine: &mut Machine) -> Exit {
        let fault = match machine.stacks.procedures.get(&self.name) {
            Some(procedure) => procedure.routine.wrong_count(self.arguments.len()),
            None => machine.unknown_procedure(&self.name),
        };
        machine.fail(&self.site, fault).into()
    }
}

pub struct Return(pub Option<Row>);

impl Node for Return {
    #[inline(never)]
    fn run(&self, machine: &mut Machine) -> Flow {
        let result = self.0.as_ref().map_or(Ok(Value::NOTHING), |row| row.open_inlined(machine))?;
        Err(Exit::returning(result))
    }
}

/// A `#return` that is not written in a routine's own body, and so may have no call to leave.
pub struct DoubtfulReturn(pub Box<dyn Node>, pub Site);

impl Node for DoubtfulReturn {
    fn run(&self, machine: &mut Machine) -> Flow {
        if machine.may_return() {
            self.0.run(machine)
        } else {
            Err(machine.fail(&self.1, Fault::ReturnOutsideCall).into())
        }
    }
}
