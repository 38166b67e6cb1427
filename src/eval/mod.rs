//! The resolved tree, and what each of its nodes does.
//!
//! A node that is worth it has two ways through: a [`quick`] one for plain numbers, which changes
//! nothing until it has its answer, and the general one, which it falls back on for anything else.

pub mod assign;
pub mod condition;
pub mod control;
pub mod definition;
pub mod directive;
pub mod function_call;
pub mod late;
mod lifecycle;
pub mod method_call;
pub mod operand;
pub mod path;
pub mod program;
pub mod quick;
pub mod quick_assign;
pub mod quick_method;
pub mod quick_return;
pub mod recipe;
pub mod routine;
pub mod row;
pub mod select;
pub mod trigger;

pub use definition::DefinitionText;
pub use program::{Deferred, Program};
pub use recipe::Recipe;
pub use routine::{Procedure, Routine};
pub use trigger::Trigger;

use crate::runtime::{Machine, Outcome};
use crate::source::Site;

/// A statement.
pub trait Node {
    fn run(&self, machine: &mut Machine) -> Outcome;
}

pub struct Step {
    pub node: Box<dyn Node>,
    pub site: Site,
}

impl Step {
    #[inline(always)]
    pub fn run(&self, machine: &mut Machine) -> Outcome {
        if machine.budget.spend_fuel() {
            self.node.run(machine)
        } else {
            self.run_after_checkpoint(machine)
        }
    }

    #[cold]
    #[inline(never)]
    fn run_after_checkpoint(&self, machine: &mut Machine) -> Outcome {
        machine.checkpoint(&self.site)?;
        self.node.run(machine)
    }
}

#[derive(Default)]
pub struct Block(pub Box<[Step]>);

impl Block {
    #[inline(always)]
    pub fn run(&self, machine: &mut Machine) -> Outcome {
        for step in &self.0 {
            step.run(machine)?;
        }
        Ok(())
    }

    /// For a node that has nothing left to do afterwards: it is then left by a jump, and saves no registers.
    #[inline(always)]
    pub fn run_last(&self, machine: &mut Machine) -> Outcome {
        match &*self.0 {
            [] => Ok(()),
            [only] => only.run(machine),
            _ => self.run_out_of_line(machine),
        }
    }

    #[inline(never)]
    fn run_out_of_line(&self, machine: &mut Machine) -> Outcome {
        self.run(machine)
    }
}
