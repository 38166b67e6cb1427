//! Blocks, statements and directives.

use std::rc::Rc;

use super::Compiler;
use super::returning::return_statement;
use crate::eval::definition::{DefineClass, DefineMethod, DefineProcedure, DefineProperty};
use crate::eval::definition::{DropDefinition, ModifyClass, Named};
use crate::eval::directive::{Decorate, Exit, Protect, Set, SetFlag};
use crate::eval::late::Clause;
use crate::eval::program::{Include, Make, RunFragment};
use crate::eval::quick_method::QuickAdd;
use crate::eval::routine::CallProcedure;
use crate::eval::trigger::{DefineTrigger, DropTrigger, Watched};
use crate::eval::{Block, Deferred, DefinitionText, Node, Procedure, Step};
use crate::runtime::objects::Method;
use crate::source::Span;
use crate::syntax::Mistake;
use crate::syntax::ast::{self, Command, Name, Part, PieceKind, Statement, StatementKind};

impl Compiler<'_> {
    pub fn block(self, fragment: &ast::Fragment) -> Block {
        crate::os::stack::with_room(|| {
            Block(fragment.statements.iter().map(|it| self.step(it)).collect())
        })
    }

    pub(super) fn step(self, statement: &Statement) -> Step {
        Step { node: self.statement(statement), site: self.site(statement.span) }
    }

    fn named(self, name: &Name) -> Named {
        Named { name: name.text.clone(), site: self.site(name.span) }
    }

    fn misplaced(self, what: &'static str, place: &'static str, span: Span) -> Box<dyn Node> {
        Box::new(self.invalid(&Mistake::Misplaced { what, place }.at(span)))
    }

    fn statement(self, statement: &Statement) -> Box<dyn Node> {
        let site = self.site(statement.span);
        let text = || DefinitionText { site: site.clone(), quotes: statement.quotes };
        match &statement.kind {
            StatementKind::Command(Part::Parsed(command)) => self.command(command, statement.span),
            StatementKind::Command(part) => Box::new(self.clause(part, |compiler, command| {
                compiler.command(command, Span::new(0, compiler.source.text().len()))
            })),
            StatementKind::Decoration { name, text } => {
                Box::new(Decorate { name: name.text.clone(), text: text.clone(), site })
            }
            StatementKind::If { branches, otherwise } => {
                self.if_statement(branches, otherwise.as_deref())
            }
            StatementKind::Select { subject, body } => self.select(subject, body),
            StatementKind::When { .. } => {
                self.misplaced("`when`", "in the body of a `select`", statement.span)
            }
            StatementKind::While { condition, body } => self.while_loop(condition, body),
            StatementKind::For { header, body } => self.for_loop(header, body),
            StatementKind::ForEach { .. } => {
                self.misplaced("`for … in`", "in a check", statement.span)
            }
            StatementKind::Count { times, body } => self.count_loop(times, body),
            StatementKind::Procedure(ast::Routine { name, parameters, body }) => {
                let routine = super::routine(&name.text, false, parameters, body);
                Box::new(DefineProcedure(
                    self.named(name),
                    Rc::new(Procedure { routine, definition: text() }),
                ))
            }
            StatementKind::Method {
                is_public,
                routine: ast::Routine { name, parameters, body },
            } => {
                let routine = Rc::new(super::routine(&name.text, true, parameters, body));
                Box::new(DefineMethod(self.named(name), Method { is_private: !is_public, routine }))
            }
            StatementKind::Class { name, parent, body } => Box::new(DefineClass {
                name: self.named(name),
                parent: parent.as_ref().map(|parent| self.named(parent)),
                text: Rc::new(text()),
                body: self.block(body),
            }),
            StatementKind::ModifyClass { name, body } => {
                Box::new(ModifyClass(self.named(name), self.block(body)))
            }
            StatementKind::Make { variable, body } => Box::new(Make {
                slot: self.variable(variable).slot,
                fragment: Deferred::new(body),
                site,
            }),
            StatementKind::Protect(body) => Box::new(Protect(self.block(body))),
            StatementKind::Trigger { condition, body } => {
                Box::new(DefineTrigger(self.watched(condition), Deferred::new(body)))
            }
            StatementKind::Set { body, is_top_level } => self.set(body, *is_top_level),
            StatementKind::Invalid(error, _) => Box::new(self.invalid(error)),
        }
    }

    fn watched(self, condition: &Part<ast::Watched>) -> Clause<Watched> {
        self.clause(condition, |compiler, watched| Watched {
            key: watched.key.clone(),
            condition: Rc::clone(&watched.condition),
            source: compiler.source.clone(),
        })
    }

    fn set(self, body: &ast::Fragment, is_top_level: bool) -> Box<dyn Node> {
        let step = |statement: &Statement| match statement.kind {
            StatementKind::Command(Part::Parsed(Command::Flag { flag, is_on })) => {
                let site = self.site(statement.span);
                Step {
                    node: Box::new(SetFlag { flag, is_on, is_top_level, site: site.clone() }),
                    site,
                }
            }
            _ => self.step(statement),
        };
        crate::os::stack::with_room(|| {
            Box::new(Set(Block(body.statements.iter().map(step).collect())))
        })
    }

    fn command(self, command: &Command, span: Span) -> Box<dyn Node> {
        let (site, scope) = (self.site(span), Rc::clone(self.scope));
        match command {
            Command::Assign { target, declared, value } => {
                self.assignment(target, *declared, value)
            }
            Command::Step { target, operator } => self.increment(target, *operator),
            Command::Evaluate(piece) => match &piece.kind {
                PieceKind::Function(call) => Box::new(self.function_call(call)),
                PieceKind::Method(call) => QuickAdd::around(self.method_call(call, piece.span)),
                _ => Box::new(self.invalid(&Mistake::NotAStatement { advice: None }.at(span))),
            },
            Command::CallProcedure(call) => Box::new(CallProcedure {
                name: call.name.text.clone(),
                bookmark: Default::default(),
                arguments: self.rows(&call.arguments),
                site,
            }),
            Command::Include(path) => Box::new(Include { path: self.row(path), scope, site }),
            Command::Run(identifier) => {
                Box::new(RunFragment { identifier: self.row(identifier), scope, site })
            }
            Command::Return(result) => {
                return_statement(result.as_ref().map(|it| self.row(it)), site)
            }
            Command::IncludeCollections | Command::Break | Command::Continue => {
                self.misplaced("this", "in a check", span)
            }
            Command::Exit => Box::new(Exit),
            Command::Property { is_public, name, declared, value } => Box::new(DefineProperty {
                name: self.named(name),
                is_private: !is_public,
                declared: *declared,
                default: self.declared_row(value, *declared),
            }),
            Command::Drop { kind, name } => Box::new(DropDefinition(*kind, self.named(name))),
            Command::DropTrigger(watched) => {
                Box::new(DropTrigger { key: watched.key.clone(), site })
            }
            Command::Flag { .. } => self.misplaced("a flag", "in the body of a `#set`", span),
        }
    }
}
