//! The small directives, and a decoration's definition.

use compact_str::CompactString;

use super::{Block, Node};
use crate::runtime::{Machine, Outcome, Stop, Warning};
use crate::source::Site;
use crate::syntax::ast::{Flag, Template};

/// The body of an empty loop, so that its rounds count as steps.
pub struct Nothing;

impl Node for Nothing {
    fn run(&self, _: &mut Machine) -> Outcome {
        Ok(())
    }
}

pub struct Exit;

impl Node for Exit {
    fn run(&self, machine: &mut Machine) -> Outcome {
        Err(machine.halt(Stop::Finished(None)))
    }
}

pub struct Protect(pub Block);

impl Node for Protect {
    fn run(&self, machine: &mut Machine) -> Outcome {
        machine.contain(|machine| self.0.run(machine)).map(drop)
    }
}

pub struct Set(pub Block);

impl Node for Set {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.0.run(machine)
    }
}

pub struct SetFlag {
    pub flag: Flag,
    pub is_on: bool,
    pub is_top_level: bool,
    pub site: Site,
}

impl Node for SetFlag {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let quotes = machine.run.quotes.with(self.flag, self.is_on);
        match self.flag {
            Flag::KeepObjects => machine.run.keeps_objects = self.is_on,
            Flag::KeepClasses => machine.run.keeps_classes = self.is_on,
            _ if self.is_top_level || quotes == machine.run.quotes => machine.run.quotes = quotes,
            _ => machine.warn(&self.site, &Warning::NestedQuoteFlag),
        }
        Ok(())
    }
}

pub struct Decorate {
    pub name: CompactString,
    pub text: Template,
    pub site: Site,
}

impl Node for Decorate {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let text = machine.expand(&self.text, &self.site)?;
        machine.stacks.decorations.define(&self.name, text);
        Ok(())
    }
}
