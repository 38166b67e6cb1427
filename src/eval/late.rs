//! Parts of statements that could not be compiled with the rest: those with decorations, which
//! wait for their text, and those that do not parse, which fail only if they are reached.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use super::condition::{AnyTest, Test};
use crate::runtime::code::{Flow, Invalid, Node, code_bytes};
use crate::runtime::scope::Scope;
use crate::runtime::{Fault, Machine, Outcome, Unwind};
use crate::source::{Site, Source};
use crate::syntax::SyntaxError;
use crate::syntax::ast::Template;
use crate::value::Charge;

/// A decoration that alternates between a few texts has each of them parsed once.
const MAX_EXPANSIONS_KEPT: usize = 8;

pub enum Clause<T> {
    Ready(T),
    Decorated(Box<Decorated<T>>),
    Invalid(Box<Invalid>),
}

/// Parses and compiles an expansion.
pub type Build<T> = Box<dyn Fn(&Arc<Source>) -> Result<T, SyntaxError>>;

pub struct Expansion<T> {
    source: Arc<Source>,
    compiled: T,
    _charge: Charge,
}

pub struct Decorated<T> {
    pub template: Template,
    pub site: Site,
    pub scope: Rc<Scope>,
    pub build: Build<T>,
    /// The version of the decorations for which the first of `expansions` is right.
    pub version: Cell<u64>,
    pub scope_trims: Cell<u64>,
    pub expansions: RefCell<Vec<Rc<Expansion<T>>>>,
}

impl<T> Clause<T> {
    #[inline(always)]
    pub fn with<R, E: From<Unwind>>(
        &self,
        machine: &mut Machine,
        work: impl FnOnce(&T, &mut Machine) -> Result<R, E>,
    ) -> Result<R, E> {
        let expansion;
        let clause = match self {
            Self::Ready(clause) => clause,
            Self::Decorated(decorated) => {
                expansion = decorated.current(machine)?;
                &expansion.compiled
            }
            Self::Invalid(invalid) => return Err(invalid.fail(machine).into()),
        };
        work(clause, machine)
    }
}

impl<T> Decorated<T> {
    #[inline]
    fn current(&self, machine: &mut Machine) -> Outcome<Rc<Expansion<T>>> {
        let is_current = self.version.get() == machine.stacks.decorations.version();
        let known = self.expansions.borrow().first().filter(|_| is_current).cloned();
        let expansion = known.map_or_else(|| self.refresh(machine), Ok)?;
        machine.fit_frame(&self.scope);
        Ok(expansion)
    }

    #[cold]
    fn refresh(&self, machine: &mut Machine) -> Outcome<Rc<Expansion<T>>> {
        let text = machine.expand(&self.template, &self.site)?;
        let mut expansions = self.expansions.borrow_mut();
        if self.scope_trims.replace(self.scope.trims()) != self.scope.trims() {
            expansions.clear();
        }
        match expansions.iter().position(|known| known.source.text() == text) {
            Some(index) => expansions[..=index].rotate_right(1),
            None => {
                let bytes = code_bytes(&text, self.template.quotes);
                machine.reserve(bytes, &self.site)?;
                let source = Source::expansion(text, self.site.clone());
                machine.code.charge_for(&source);
                machine.code.statements_parsed += 1;
                let compiled = (self.build)(&source).map_err(|error| {
                    machine.fail(&Site::new(&source, error.span), Fault::Syntax(error.mistake))
                })?;
                expansions.truncate(MAX_EXPANSIONS_KEPT - 1);
                expansions.insert(
                    0,
                    Rc::new(Expansion { source, compiled, _charge: Charge::new(bytes) }),
                );
            }
        }
        self.version.set(machine.stacks.decorations.version());
        Ok(Rc::clone(&expansions[0]))
    }
}

impl Node for Clause<Box<dyn Node>> {
    fn run(&self, machine: &mut Machine) -> Flow {
        self.with(machine, |node, machine| node.run(machine))
    }
}

impl Test for Clause<AnyTest> {
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        self.with(machine, |test, machine| test.holds(machine))
    }
}
