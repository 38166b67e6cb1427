//! Parts of statements that could not be compiled with the rest: those with decorations, which
//! wait for their text, and those that do not parse, which fail only if they are reached.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use super::Node;
use super::condition::{AnyTest, Test};
use crate::runtime::variables::Scope;
use crate::runtime::{Engine, Fault, Outcome};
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
        engine: &mut Engine,
        work: impl FnOnce(&T, &mut Engine) -> Outcome<R>,
    ) -> Outcome<R> {
        let expanded;
        let clause = match self {
            Self::Ready(clause) => clause,
            Self::Decorated(decorated) => {
                expanded = decorated.current(engine)?;
                &expanded
            }
            Self::Invalid(invalid) => return Err(invalid.fail(engine)),
        };
        work(clause, engine)
    }
}

impl<T> Decorated<T> {
    #[inline]
    fn current(&self, engine: &mut Engine) -> Outcome<Rc<T>> {
        let is_current = self.version.get() == engine.decorations.version();
        let known =
            self.expansions.borrow().first().filter(|_| is_current).map(|it| Rc::clone(&it.1));
        let clause = known.map_or_else(|| self.refresh(engine), Ok)?;
        engine.fit_frame(&self.scope);
        Ok(clause)
    }

    #[cold]
    fn refresh(&self, engine: &mut Engine) -> Outcome<Rc<T>> {
        let text = engine.expand(&self.template, &self.site)?;
        let mut expansions = self.expansions.borrow_mut();
        if self.scope_trims.replace(self.scope.trims.get()) != self.scope.trims.get() {
            expansions.clear();
        }
        match expansions.iter().position(|(source, _)| source.text() == text) {
            Some(index) => expansions[..=index].rotate_right(1),
            None => {
                engine
                    .reserve(super::program::code_bytes(&text, self.template.quotes), &self.site)?;
                let source = Source::expansion(text, self.site.clone());
                engine.programs.statements_parsed += 1;
                let clause = (self.build)(&source).map_err(|error| {
                    engine.fail(&Site::new(&source, error.span), Fault::Syntax(error.mistake))
                })?;
                expansions.truncate(MAX_EXPANSIONS_KEPT - 1);
                expansions.insert(0, (source, Rc::new(clause)));
            }
        }
        self.version.set(engine.decorations.version());
        Ok(Rc::clone(&expansions[0].1))
    }
}

impl Invalid {
    #[cold]
    pub fn fail(&self, engine: &mut Engine) -> crate::runtime::Unwind {
        engine.fail(&self.site, Fault::Syntax(self.mistake.clone()))
    }
}

impl Node for Invalid {
    fn run(&self, engine: &mut Engine) -> Outcome {
        Err(self.fail(engine))
    }
}

impl Node for Clause<Box<dyn Node>> {
    fn run(&self, engine: &mut Engine) -> Outcome {
        self.with(engine, |node, engine| node.run(engine))
    }
}

impl Test for Clause<AnyTest> {
    fn holds(&self, engine: &mut Engine) -> Outcome<bool> {
        self.with(engine, |test, engine| test.holds(engine))
    }
}
