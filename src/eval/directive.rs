//! The small directives, and a decoration's definition.

use std::rc::Rc;

use super::late::Clause;
use super::row::Row;
use crate::report::excerpt;
use crate::runtime::code::{Block, Deferred, Flow, Node};
use crate::runtime::scope::Scope;
use crate::runtime::triggers::Watched;
use crate::runtime::{Fault, Machine, Stop, Warning};
use crate::source::Site;
use crate::syntax::ast::{Flag, Template};
use crate::value::Text;

/// The body of an empty loop, so that its rounds count as steps.
pub struct Nothing;

impl Node for Nothing {
    fn run(&self, _: &mut Machine) -> Flow {
        Ok(())
    }
}

pub struct EndScript;

impl Node for EndScript {
    fn run(&self, machine: &mut Machine) -> Flow {
        Err(machine.halt(Stop::Finished(None)).into())
    }
}

pub struct Protect(pub Block);

impl Node for Protect {
    fn run(&self, machine: &mut Machine) -> Flow {
        machine.contain(|machine| self.0.run(machine)).map(drop)
    }
}

pub struct Set(pub Block);

impl Node for Set {
    fn run(&self, machine: &mut Machine) -> Flow {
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
    fn run(&self, machine: &mut Machine) -> Flow {
        let quotes = machine.run.quotes.with(self.flag, self.is_on);
        match self.flag {
            Flag::KeepObjects => machine.run.keeps_objects = self.is_on,
            Flag::KeepClasses => machine.run.keeps_classes = self.is_on,
            _ if self.is_top_level || quotes == machine.run.quotes => machine.run.quotes = quotes,
            _ => machine.warn_now(&self.site, &Warning::NestedQuoteFlag)?,
        }
        Ok(())
    }
}

pub struct Decorate {
    pub name: Text,
    pub text: Template,
    pub site: Site,
}

impl Node for Decorate {
    fn run(&self, machine: &mut Machine) -> Flow {
        let text = machine.expand(&self.text, &self.site)?;
        machine.stacks.decorations.define(&self.name, text);
        Ok(())
    }
}

pub struct Include {
    pub path: Row,
    pub scope: Rc<Scope>,
    pub site: Site,
}

impl Node for Include {
    fn run(&self, machine: &mut Machine) -> Flow {
        let written = self.path.sym(machine)?.into_text();
        machine.include(&written, &self.path.site, &self.scope, &self.site)
    }
}

pub struct Make {
    pub slot: usize,
    pub fragment: Rc<Deferred>,
}

impl Node for Make {
    fn run(&self, machine: &mut Machine) -> Flow {
        let identifier = machine.stacks.fragments.register(Rc::clone(&self.fragment));
        machine.declare_text(self.slot, identifier);
        Ok(())
    }
}

pub struct RunFragment {
    pub identifier: Row,
    pub scope: Rc<Scope>,
    pub site: Site,
}

impl Node for RunFragment {
    fn run(&self, machine: &mut Machine) -> Flow {
        let identifier = self.identifier.sym(machine)?.into_text();
        let Some(fragment) = machine.stacks.fragments.take(&identifier) else {
            return Err(machine
                .fail(&self.identifier.site, Fault::UnknownFragment(excerpt(&identifier)))
                .into());
        };
        let code = machine.code.fragment(&fragment.fragment, &self.scope);
        machine.fit_frame(&self.scope);
        let flow = machine.deeper(&self.site, |machine| Ok(code.block.run(machine)))?;
        flow.inspect_err(|_| machine.note_caller(&self.site, || "run here".to_owned()))
    }
}

pub struct DefineTrigger(pub Clause<Watched>, pub Rc<Deferred>);

impl Node for DefineTrigger {
    fn run(&self, machine: &mut Machine) -> Flow {
        self.0.with(machine, |watched, machine| {
            machine.define_trigger(watched, &self.1);
            Ok(())
        })
    }
}

pub struct DropTrigger {
    pub key: Text,
    pub site: Site,
}

impl Node for DropTrigger {
    fn run(&self, machine: &mut Machine) -> Flow {
        if !machine.drop_triggers(&self.key) {
            machine.warn_now(
                &self.site,
                &Warning::NothingToDrop { kind: "trigger", name: excerpt(&self.key) },
            )?;
        }
        Ok(())
    }
}
