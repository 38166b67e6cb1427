//! Parts of statements that could not be compiled with the rest: those with decorations, which
//! wait for their text, and those that do not parse, which fail only if they are reached.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use super::Node;
use super::condition::{AnyTest, Test};
use crate::runtime::variables::Scope;
use crate::runtime::{Fault, Machine, Outcome};
use crate::source::{Site, Source};
use crate::syntax::ast::Template;
use crate::syntax::{Mistake, SyntaxError};

/// A decoration that alternates between a few texts has each of them parsed once.
const MAX_EXPANSIONS_KEPT: usize = 8;

pub enum Clause<T> {
    Ready(T),
    Decorated(Box<Decorated<T>>),
    Invalid(Box<Invalid>),
}

pub struct Invalid {
    pub site: Site,
    pub mistake: Mistake,
}

/// Parses and compiles an expansion.
pub type Build<T> = Box<dyn Fn(&Arc<Source>) -> Result<T, SyntaxError>>;

pub struct Decorated<T> {
    pub template: Template,
    pub site: Site,
    pub scope: Rc<Scope>,
    pub build: Build<T>,
    /// The version of the decorations for which the first of `expansions` is right.
    pub version: Cell<u64>,
    pub scope_trims: Cell<u64>,
    pub expansions: RefCell<Vec<(Arc<Source>, Rc<T>)>>,
}

impl<T> Clause<T> {
    #[inline(always)]
    pub fn with<R>(
        &self,
        machine: &mut Machine,
        work: impl FnOnce(&T, &mut Machine) -> Outcome<R>,
    ) -> Outcome<R> {
        let expanded;
        let clause = match self {
            Self::Ready(clause) => clause,
            Self::Decorated(decorated) => {
                expanded = decorated.current(machine)?;
                &expanded
            }
            Self::Invalid(invalid) => return Err(invalid.fail(machine)),
        };
        work(clause, machine)
    }
}

impl<T> Decorated<T> {
    #[inline]
    fn current(&self, machine: &mut Machine) -> Outcome<Rc<T>> {
        let is_current = self.version.get() == machine.stacks.decorations.version();
        let known =
            self.expansions.borrow().first().filter(|_| is_current).map(|it| Rc::clone(&it.1));
        let clause = known.map_or_else(|| self.refresh(machine), Ok)?;
        machine.fit_frame(&self.scope);
        Ok(clause)
    }

    #[cold]
    fn refresh(&self, machine: &mut Machine) -> Outcome<Rc<T>> {
        let text = machine.expand(&self.template, &self.site)?;
        let mut expansions = self.expansions.borrow_mut();
        if self.scope_trims.replace(self.scope.trims.get()) != self.scope.trims.get() {
            expansions.clear();
        }
        match expansions.iter().position(|(source, _)| source.text() == text) {
            Some(index) => expansions[..=index].rotate_right(1),
            None => {
                machine
                    .reserve(super::program::code_bytes(&text, self.template.quotes), &self.site)?;
                let source = Source::expansion(text, self.site.clone());
                machine.programs.statements_parsed += 1;
                let clause = (self.build)(&source).map_err(|error| {
                    machine.fail(&Site::new(&source, error.span), Fault::Syntax(error.mistake))
                })?;
                expansions.truncate(MAX_EXPANSIONS_KEPT - 1);
                expansions.insert(0, (source, Rc::new(clause)));
            }
        }
        self.version.set(machine.stacks.decorations.version());
        Ok(Rc::clone(&expansions[0].1))
    }
}

impl Invalid {
    #[cold]
    pub fn fail(&self, machine: &mut Machine) -> crate::runtime::Unwind {
        machine.fail(&self.site, Fault::Syntax(self.mistake.clone()))
    }
}

impl Node for Invalid {
    fn run(&self, machine: &mut Machine) -> Outcome {
        Err(self.fail(machine))
    }
}

impl Node for Clause<Box<dyn Node>> {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.with(machine, |node, machine| node.run(machine))
    }
}

impl Test for Clause<AnyTest> {
    fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        self.with(machine, |test, machine| test.holds(machine))
    }
}
