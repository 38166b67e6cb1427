//! Triggers, which watch the script's variables between its top-level statements.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::condition::AnyTest;
use super::late::Clause;
use super::{Block, Deferred, Node};
use crate::compile::Compiler;
use crate::report::excerpt;
use crate::runtime::memory::CODE_EXPANSION;
use crate::runtime::{Machine, Outcome, Warning};
use crate::source::{Site, Source};
use crate::syntax::ast;

pub struct Trigger {
    key: String,
    test: AnyTest,
    written_body: Rc<Deferred>,
    body: Rc<Block>,
    is_dropped: Cell<bool>,
}

impl Trigger {
    pub fn bytes(&self) -> usize {
        (self.key.len() + self.written_body.text().len()).saturating_mul(CODE_EXPANSION)
    }
}

/// A condition that is yet to be compiled for the running script.
pub struct Watched {
    pub key: String,
    pub condition: Rc<ast::Condition>,
    pub source: Arc<Source>,
}

pub struct DefineTrigger(pub Clause<Watched>, pub Rc<Deferred>);

impl Node for DefineTrigger {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.0.with(machine, |watched, machine| {
            let is_same =
                |it: &Rc<Trigger>| it.key == watched.key && it.written_body.text() == self.1.text();
            if !machine.run.triggers.iter().any(is_same) {
                let scope = &machine.run.scope;
                let trigger = Trigger {
                    key: watched.key.clone(),
                    test: Compiler::new(scope, &watched.source).test(&watched.condition),
                    written_body: Rc::clone(&self.1),
                    body: machine.programs.fragment(&self.1.fragment, scope),
                    is_dropped: Cell::new(false),
                };
                machine.run.triggers.push(Rc::new(trigger));
            }
            Ok(())
        })
    }
}

pub struct DropTrigger {
    pub key: String,
    pub site: Site,
}

impl Node for DropTrigger {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let dropped = machine.run.triggers.extract_if(.., |trigger| trigger.key == self.key);
        if dropped.map(|trigger| trigger.is_dropped.set(true)).count() == 0 {
            machine.warn(
                &self.site,
                &Warning::NothingToDrop { kind: "trigger", name: excerpt(&self.key) },
            );
        }
        Ok(())
    }
}

impl Machine {
    #[cold]
    pub(crate) fn check_triggers(&mut self) -> Outcome {
        self.fit_frame(&Rc::clone(&self.run.scope));
        // A copy, because a body may define and drop triggers.
        for trigger in self.run.triggers.clone() {
            if !trigger.is_dropped.get()
                && self.attempt(|machine| trigger.test.holds(machine))?.unwrap_or(false)
            {
                self.contain(|machine| trigger.body.run(machine))?;
            }
        }
        Ok(())
    }
}
