//! Blocks, statements and directives.

use std::rc::Rc;

use super::{Compiler, Within};
use crate::builtins::collections;
use crate::eval::control::{Break, Continue};
use crate::eval::definition::{DefineClass, DefineMethod, DefineNativeClasses, DefineProcedure};
use crate::eval::definition::{DefineProperty, DropDefinition, ModifyClass};
use crate::eval::directive::{Decorate, DefineTrigger, DropTrigger, EndScript, Include, Make};
use crate::eval::directive::{Protect, RunFragment, Set, SetFlag};
use crate::eval::late::Clause;
use crate::eval::routine::{CallProcedure, DoubtfulReturn, Return};
use crate::runtime::code::{Block, Deferred, Node, Procedure, Step};
use crate::runtime::definitions::{DefinitionText, Named};
use crate::runtime::objects::{Callable, Method};
use crate::runtime::triggers::Watched;
use crate::source::Span;
use crate::syntax::Mistake;
use crate::syntax::ast::{self, Command, Name, Part, PieceKind, Statement, StatementKind};
use crate::value::Text;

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
        Named { name: Text::new(&name.text), site: self.site(name.span) }
    }

    fn misplaced(self, what: &'static str, place: &'static str, span: Span) -> Box<dyn Node> {
        Box::new(self.invalid(&Mistake::Misplaced { what, place }.at(span)))
    }

    fn statement(self, statement: &Statement) -> Box<dyn Node> {
        let site = self.site(statement.span);
        let text = || DefinitionText::new(site.clone(), statement.quotes);
        match &statement.kind {
            StatementKind::Command(Part::Parsed(command)) => self.command(command, statement.span),
            StatementKind::Command(part) => Box::new(self.clause(part, |compiler, command| {
                compiler.command(command, Span::new(0, compiler.source.text().len()))
            })),
            StatementKind::Decoration { name, text } => {
                Box::new(Decorate { name: Text::new(&name.text), text: text.clone(), site })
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
            StatementKind::ForEach { header, body } => self.each_loop(header, body),
            StatementKind::Count { times, body } => self.count_loop(times, body),
            StatementKind::Procedure(ast::Routine { name, parameters, body }) => {
                let routine = self.routine(&name.text, false, parameters, body);
                Box::new(DefineProcedure(
                    self.named(name),
                    Rc::new(Procedure { routine, definition: text() }),
                ))
            }
            StatementKind::Method {
                is_public,
                routine: ast::Routine { name, parameters, body },
            } => {
                let routine = Rc::new(self.routine(&name.text, true, parameters, body));
                Box::new(DefineMethod(
                    self.named(name),
                    Method { is_private: !is_public, body: Callable::Routine(routine) },
                ))
            }
            StatementKind::Class { name, parent, body } => Box::new(DefineClass {
                name: self.named(name),
                parent: parent.as_ref().map(|parent| self.named(parent)),
                text: Rc::new(text()),
                body: self.class_body(body),
            }),
            StatementKind::ModifyClass { name, body } => {
                Box::new(ModifyClass(self.named(name), self.class_body(body)))
            }
            StatementKind::Make { variable, body } => {
                Box::new(Make { slot: self.variable(variable).slot, fragment: self.deferred(body) })
            }
            StatementKind::Protect(body) => Box::new(Protect(self.block(body))),
            StatementKind::Trigger { condition, body } => {
                Box::new(DefineTrigger(self.watched(condition), self.deferred(body)))
            }
            StatementKind::Set { body, is_top_level } => self.set(body, *is_top_level),
            StatementKind::Invalid(error, _) => Box::new(self.invalid(error)),
        }
    }

    fn class_body(self, body: &ast::Fragment) -> Block {
        Self { within: Within { a_loop: false, ..self.within }, ..self }.block(body)
    }

    /// It is compiled now as well, for nothing, if a mistake in it has to be known before it runs.
    fn deferred(self, body: &ast::Block) -> Rc<Deferred> {
        if self.unit.is_whole_text.get() {
            Compiler { scope: &Rc::default(), within: Within::default(), ..self }.block(body);
        }
        Deferred::new(body)
    }

    fn watched(self, condition: &Part<ast::Watched>) -> Clause<Watched> {
        self.clause(condition, |compiler, watched| Watched {
            key: Text::new(&watched.key),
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
                PieceKind::Function(call) => self.quick_function(self.function_call(call)),
                PieceKind::Method(call) => self.quick_method(self.method_call(call, piece.span)),
                _ => Box::new(self.invalid(&Mistake::NotAStatement { advice: None }.at(span))),
            },
            Command::CallProcedure(call) => Box::new(CallProcedure {
                name: call.name.text.clone(),
                bookmark: self.bookmark(),
                arguments: self.rows(&call.arguments),
                site,
            }),
            Command::Include(path) => Box::new(Include { path: self.row(path), scope, site }),
            Command::Run(identifier) => {
                Box::new(RunFragment { identifier: self.row(identifier), scope, site })
            }
            Command::Return(result) => {
                let node = self.quick_return(Return(result.as_ref().map(|it| self.row(it))));
                if self.within.a_routine { node } else { Box::new(DoubtfulReturn(node, site)) }
            }
            Command::IncludeCollections => {
                Box::new(DefineNativeClasses(&collections::CLASSES, site))
            }
            Command::Break if self.within.a_loop => Box::new(Break),
            Command::Continue if self.within.a_loop => Box::new(Continue),
            Command::Break => self.misplaced("`#break`", "in a loop", span),
            Command::Continue => self.misplaced("`#continue`", "in a loop", span),
            Command::Exit => Box::new(EndScript),
            Command::Property { is_public, name, declared, value } => Box::new(DefineProperty {
                name: self.named(name),
                is_private: !is_public,
                declared: *declared,
                default: self.declared_row(value, *declared),
            }),
            Command::Drop { kind, name } => Box::new(DropDefinition(*kind, self.named(name))),
            Command::DropTrigger(watched) => {
                Box::new(DropTrigger { key: Text::new(&watched.key), site })
            }
            Command::Flag { .. } => self.misplaced("a flag", "in the body of a `#set`", span),
        }
    }
}
