//! From the AST to the resolved tree. Whatever can be known before a statement runs is worked out
//! here: slots, constant rows, which reading is possible, and which specialised node fits.

mod assign;
mod cache;
mod control;
mod operand;
mod quick;
mod returning;
mod row;
mod statement;

use std::rc::Rc;
use std::sync::Arc;

pub use cache::ProgramCache;

use crate::eval::late::{Clause, Decorated, Invalid};
use crate::eval::{Program, Routine};
use crate::report::{Diagnostic, Severity};
use crate::runtime::variables::{Scope, Variable};
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{self, Name, Part};
use crate::syntax::{self, Framing, Quotes, SyntaxError};

/// Compiles code from one source for one scope.
#[derive(Clone, Copy)]
pub struct Compiler<'a> {
    scope: &'a Rc<Scope>,
    source: &'a Arc<Source>,
}

pub fn program(
    source: &Arc<Source>,
    offset: usize,
    framing: Framing,
    quotes: Quotes,
    scope: &Rc<Scope>,
) -> Program {
    crate::os::stack::with_room(|| {
        let unit = syntax::parse(source, offset, framing, quotes);
        let compiler = Compiler::new(scope, source);
        let runnable = unit.body.statements.iter().filter(|_| unit.fatal.is_empty());
        Program {
            name: unit.name.as_str().into(),
            source: Arc::clone(source),
            scope: Rc::clone(scope),
            statements: runnable
                .map(|statement| (compiler.step(statement), statement.quotes))
                .collect(),
            fatal: unit.fatal.first().map(|error| compiler.invalid(error)),
            warnings: unit.warnings.iter().map(|it| compiler.warning(it)).collect(),
            statements_parsed: unit.statements_parsed,
        }
    })
}

pub fn routine(name: &str, is_method: bool, parameters: &[Name], body: &ast::Fragment) -> Routine {
    let scope = Rc::new(Scope::default());
    let parameters: Box<[_]> = parameters.iter().map(|parameter| parameter.text.clone()).collect();
    for name in
        is_method.then_some("this").into_iter().chain(parameters.iter().map(|it| it.as_str()))
    {
        scope.slot(name);
    }
    let body = Compiler::new(&scope, &body.source).block(body);
    scope.seal();
    Routine { name: name.into(), parameters, frame_size: scope.size() as u32, body }
}

impl<'a> Compiler<'a> {
    pub fn new(scope: &'a Rc<Scope>, source: &'a Arc<Source>) -> Self {
        Self { scope, source }
    }

    fn site(self, span: Span) -> Site {
        Site::new(self.source, span)
    }

    fn variable(self, name: &Name) -> Variable {
        Variable { slot: self.scope.slot(&name.text), scope: Rc::clone(self.scope) }
    }

    pub fn warning(self, found: &SyntaxError) -> Diagnostic {
        Diagnostic::new(Severity::Warning, &found.mistake, Some(&self.site(found.span)))
    }

    fn invalid(self, error: &SyntaxError) -> Invalid {
        Invalid { site: self.site(error.span), mistake: error.mistake.clone() }
    }

    /// Compiles a part of a statement with `build`: now if it can be, and else once it can.
    fn clause<S: syntax::Clause + 'static, T: 'static>(
        self,
        part: &Part<S>,
        build: fn(Compiler<'_>, &S) -> T,
    ) -> Clause<T> {
        match part {
            Part::Parsed(parsed) => Clause::Ready(build(self, parsed)),
            Part::Invalid(error) => Clause::Invalid(Box::new(self.invalid(error))),
            Part::Decorated(template) => {
                let (scope, quotes) = (Rc::clone(self.scope), template.quotes);
                Clause::Decorated(Box::new(Decorated {
                    template: template.clone(),
                    site: self.site(template.span),
                    scope: Rc::clone(self.scope),
                    build: Box::new(move |source| {
                        syntax::parse_clause(source, quotes)
                            .map(|parsed| build(Compiler::new(&scope, source), &parsed))
                    }),
                    version: Default::default(),
                    scope_trims: Default::default(),
                    expansions: Default::default(),
                }))
            }
        }
    }
}
