//! Statements without a block.

use super::visit::is_call_of;
use super::walk::{Home, Parent, Walk};
use crate::runtime::Fault;
use crate::source::Span;
use crate::syntax::ast::{Command, Definition, PieceKind};

impl Walk<'_> {
    /// Tells whether it never lets the code after it run.
    pub fn command(&mut self, command: &Command, span: Span, parent: Parent) -> bool {
        let span = if self.source.origin().is_some() {
            Span::new(0, self.source.text().len())
        } else {
            span
        };
        match command {
            Command::Assign { target, declared, value } => {
                self.assignment(target, *declared, value)
            }
            Command::Step { target, .. } => self.target(target),
            Command::Evaluate(piece) => {
                self.piece(piece, false);
                return matches!(&piece.kind, PieceKind::Function(call) if is_call_of(call, &["_return", "_throw"]));
            }
            Command::CallProcedure(call) => self.procedure_call(call),
            Command::Include(path) => {
                self.last_row(path);
                match self.world.includes.at(path, &self.source) {
                    Some(body) if self.scope.included.insert(body.id) => {
                        let looping = std::mem::take(&mut self.scope.looping);
                        self.statements(body, Parent::Other);
                        self.scope.looping = looping;
                    }
                    Some(body) => self.allow_for_block(body),
                    None => self.scope.variables.is_open = true,
                }
            }
            Command::Run(identifier) => {
                self.last_row(identifier);
                self.scope.variables.has_run_fragments = true;
            }
            Command::Return(result) => {
                if let Some(row) = result {
                    self.last_row(row);
                    self.passed_value(row);
                }
                if matches!(self.scope.home, Home::Script | Home::Trigger) {
                    self.error(span, &Fault::ReturnOutsideCall);
                    return false;
                }
                return true;
            }
            Command::Exit => return true,
            Command::Break => return self.leave_round(true, span),
            Command::Continue => return self.leave_round(false, span),
            Command::IncludeCollections => {}
            Command::Property { value, .. } => {
                self.expect_class_body(span);
                self.last_row(value);
            }
            Command::Drop { kind: Definition::Property | Definition::Method, .. } => {
                self.expect_class_body(span)
            }
            Command::Flag { .. } => {
                self.expect_place(
                    matches!(parent, Parent::Set | Parent::Broken),
                    "a flag",
                    "in the body of a `#set`",
                    span,
                );
            }
            Command::Drop { .. } | Command::DropTrigger(_) => {}
        }
        false
    }
}
