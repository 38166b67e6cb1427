//! From the AST to the resolved tree. Whatever can be known before a statement runs is worked out
//! here: slots, constant rows, which reading is possible, and which fast path fits.

mod assign;
mod control;
mod operand;
mod quick;
mod row;
mod statement;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

use crate::eval::late::{Clause, Decorated};
use crate::os::stack::with_room;
use crate::report::{Diagnostic, Severity};
use crate::runtime::code::{
    Block, Compile, Invalid, Program, Routine, Watch, code_bytes, fragment_bytes,
};
use crate::runtime::scope::{Scope, Variable};
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{self, Name, Part};
use crate::syntax::{self, Framing, Quotes, SyntaxError};
use crate::value::{Charge, Text};

/// What a machine is handed, to compile with.
pub struct Backend {
    /// Without this, nothing from `eval/quick/` is made, and no site remembers anything.
    pub is_quick: bool,
}

impl Backend {
    /// Does `work` with a compiler for code that runs in `scope`.
    pub fn with<T>(
        &self,
        scope: &Rc<Scope>,
        source: &Arc<Source>,
        work: impl FnOnce(Compiler<'_>) -> T,
    ) -> T {
        let unit = Unit {
            is_quick: self.is_quick,
            is_whole_text: Cell::new(false),
            own_methods: OnceCell::new(),
            first_invalid: OnceCell::new(),
        };
        with_room(|| work(Compiler { unit: &unit, scope, source, within: Within::default() }))
    }
}

impl Compile for Backend {
    fn is_quick(&self) -> bool {
        self.is_quick
    }

    fn program(
        &self,
        source: &Arc<Source>,
        offset: usize,
        framing: Framing,
        quotes: Quotes,
        scope: &Rc<Scope>,
    ) -> Program {
        self.with(scope, source, |compiler| {
            let unit = syntax::parse(source, offset, framing, quotes);
            compiler.unit.is_whole_text.set(true);
            let runnable = unit.body.statements.iter().filter(|_| unit.fatal.is_empty());
            Program {
                name: unit.name.as_str().into(),
                source: Arc::clone(source),
                scope: Rc::clone(scope),
                statements: runnable
                    .map(|statement| (compiler.step(statement), statement.quotes))
                    .collect(),
                fatal: unit.fatal.first().map(|error| compiler.invalid(error)),
                first_invalid: compiler.unit.first_invalid.get().cloned(),
                warnings: unit.warnings.iter().map(|it| compiler.warning(it)).collect(),
                statements_parsed: unit.statements_parsed,
                _charge: Charge::new(code_bytes(&source.text()[offset..], quotes)),
            }
        })
    }

    fn fragment(&self, fragment: &ast::Fragment, scope: &Rc<Scope>) -> Block {
        self.with(scope, &fragment.source, |compiler| compiler.block(fragment))
    }

    fn method(&self, fragment: &ast::Fragment) -> Routine {
        self.with(&Rc::default(), &fragment.source, |compiler| {
            compiler.routine("Execute", true, &[], fragment)
        })
    }

    fn watch(
        &self,
        condition: &ast::Condition,
        source: &Arc<Source>,
        scope: &Rc<Scope>,
    ) -> Box<dyn Watch> {
        Box::new(self.with(scope, source, |compiler| compiler.test(condition)))
    }
}

/// What all code from one text shares.
struct Unit {
    is_quick: bool,
    /// It is a program, and not a block or a clause that is compiled later.
    is_whole_text: Cell<bool>,
    /// See [`Compiler::may_be_ours`].
    own_methods: OnceCell<Vec<&'static str>>,
    first_invalid: OnceCell<Invalid>,
}

/// What the code stands in, as far as its own text shows.
#[derive(Clone, Copy, Default)]
struct Within {
    a_loop: bool,
    a_routine: bool,
}

/// Compiles code from one source for one scope.
#[derive(Clone, Copy)]
pub struct Compiler<'a> {
    unit: &'a Unit,
    scope: &'a Rc<Scope>,
    source: &'a Arc<Source>,
    within: Within,
}

impl Compiler<'_> {
    fn routine(
        self,
        name: &str,
        is_method: bool,
        parameters: &[Name],
        body: &ast::Fragment,
    ) -> Routine {
        let scope = Rc::new(if is_method { Scope::of_method() } else { Scope::default() });
        let parameters =
            parameters.iter().map(|parameter| scope.name(scope.slot(&parameter.text))).collect();
        let within = Within { a_loop: false, a_routine: true };
        let block = Compiler { scope: &scope, source: &body.source, within, ..self }.block(body);
        scope.seal();
        let _charge = Charge::new(fragment_bytes(body));
        Routine {
            name: Text::new(name),
            parameters,
            frame_size: scope.size().max(1),
            scope,
            body: block,
            _charge,
        }
    }

    fn site(self, span: Span) -> Site {
        Site::new(self.source, span)
    }

    fn variable(self, name: &Name) -> Variable {
        Variable { slot: self.scope.slot(&name.text), scope: Rc::clone(self.scope) }
    }

    /// `make`'s fast path, if they are on.
    fn if_quick<T>(self, make: impl FnOnce() -> Option<T>) -> Option<T> {
        self.unit.is_quick.then(make)?
    }

    pub fn warning(self, found: &SyntaxError) -> Diagnostic {
        Diagnostic::new(Severity::Warning, &found.mistake, Some(&self.site(found.span)))
    }

    fn invalid(self, error: &SyntaxError) -> Invalid {
        let invalid = Invalid { site: self.site(error.span), mistake: error.mistake.clone() };
        self.unit.first_invalid.get_or_init(|| invalid.clone());
        invalid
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
                let (scope, quotes, within) = (Rc::clone(self.scope), template.quotes, self.within);
                let backend = Backend { is_quick: self.unit.is_quick };
                Clause::Decorated(Box::new(Decorated {
                    template: template.clone(),
                    site: self.site(template.span),
                    scope: Rc::clone(self.scope),
                    build: Box::new(move |source| {
                        let parsed = syntax::parse_clause(source, quotes)?;
                        Ok(backend
                            .with(&scope, source, |it| build(Compiler { within, ..it }, &parsed)))
                    }),
                    version: Default::default(),
                    scope_trims: Default::default(),
                    expansions: Default::default(),
                }))
            }
        }
    }
}
