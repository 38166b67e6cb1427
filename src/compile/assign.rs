//! Assignments.

use std::rc::Rc;

use super::Compiler;
use super::quick::{self, Quick, with_probe};
use crate::eval::Node;
use crate::eval::assign::Target;
use crate::eval::assign::{AssignProperty, AssignVariable, Compound, Declare, Increment};
use crate::eval::operand::OperandKind;
use crate::eval::path::Path;
use crate::eval::quick::{Constant, InSlot, Leaf, TextProbe, with_leaf};
use crate::eval::quick_assign::{QuickCharacter, QuickCopy, QuickLiteral, QuickRead};
use crate::eval::quick_assign::{QuickProperty, QuickPropertyChange, QuickVariable};
use crate::eval::row::{Form, Row};
use crate::source::Span;
use crate::syntax::ast::{self, Operator, Piece, PieceKind, Type};
use crate::value::{Text, Value};

impl Compiler<'_> {
    pub(super) fn assignment(
        self,
        written: &ast::Target,
        declared: Option<Type>,
        value: &ast::Row,
    ) -> Box<dyn Node> {
        let row = self.declared_row(value, declared);
        let target = self.target(written);
        let is_target =
            |piece: &Piece| self.source.slice(piece.span) == self.source.slice(written.span());
        let extends = declared.is_none() && value.pieces.len() > 1 && is_target(&value.pieces[0]);
        let may_be_number = matches!(
            row.form,
            Form::Single | Form::Open | Form::Constant { open: Value::Plain(_), .. }
        );
        let probe = quick::pure(&row).filter(|_| declared.is_none() && may_be_number);
        // `&o.P = &o.P + n` finds its property once, like `&o.P = ++n`.
        let change = match (&target, value.pieces.as_slice(), &probe) {
            (
                Target::Property(..),
                [_, Piece { kind: PieceKind::Operator(operator), .. }, _],
                Some(_),
            ) if extends => {
                quick::of_operand(&row.operands[1], 0).map(|amount| (*operator, amount))
            }
            _ => None,
        };
        let simple = simple_source(&row).filter(|_| declared.is_none());
        let general = plain_assignment(&target, declared, row, extends);
        let Some((operator, rest)) = value.compound().filter(|_| declared.is_none()) else {
            return match (simple, change, &target) {
                (Some(source), _, Target::Variable(variable, _)) => {
                    source.into_node(variable.slot, general)
                }
                (_, Some((operator, amount)), _) => {
                    with_quick_change(&target, operator, amount, general)
                }
                _ => with_quick_way(&target, probe, general),
            };
        };
        let start = rest.first().map_or(value.span.end, |it| it.span.start);
        let amount = self.pieces(rest, Span { start, ..value.span }, false);
        let probe = quick::pure(&amount).map(Quick::into_leaf);
        let general = Box::new(Compound {
            target: self.target(written),
            operator,
            amount,
            otherwise: general,
        });
        match probe {
            Some(amount) => with_quick_change(&target, operator, amount, general),
            None => general,
        }
    }

    pub(super) fn increment(self, written: &ast::Target, operator: Operator) -> Box<dyn Node> {
        let by = if operator == Operator::Add { 1.0 } else { -1.0 };
        let target = self.target(written);
        let general = Box::new(Increment { target: self.target(written), by });
        with_quick_change(&target, Operator::Add, Leaf::Constant(Constant::new(by)), general)
    }

    fn target(self, target: &ast::Target) -> Target {
        match target {
            ast::Target::Variable(name) => {
                Target::Variable(self.variable(name), self.site(name.span))
            }
            ast::Target::Property(path) => Target::Property(self.path(path), self.site(path.span)),
        }
    }

    /// The variable or property that a `for` counts in.
    pub(super) fn counter(self, start: &Piece) -> Option<Target> {
        match &start.kind {
            PieceKind::Variable(name) => {
                Some(Target::Variable(self.variable(name), self.site(start.span)))
            }
            PieceKind::Property(path) => {
                Some(Target::Property(self.path(path), self.site(start.span)))
            }
            _ => None,
        }
    }
}

fn plain_assignment(
    target: &Target,
    declared: Option<Type>,
    row: Row,
    extends: bool,
) -> Box<dyn Node> {
    match (target, declared) {
        (Target::Variable(variable, _), None) => {
            Box::new(AssignVariable { slot: variable.slot, row, extends })
        }
        (Target::Variable(variable, _), Some(declared)) => {
            Box::new(Declare { slot: variable.slot, declared, row })
        }
        (Target::Property(path, _), _) => {
            Box::new(AssignProperty { path: Rc::clone(path), declared, row, extends })
        }
    }
}

/// A right side that may be text, and takes no computing.
enum SimpleSource {
    Literal(Text),
    Variable(usize),
    Property(Rc<Path>),
    Substring(TextProbe),
}

fn simple_source(row: &Row) -> Option<SimpleSource> {
    match (&row.form, row.single()) {
        (Form::Constant { open: Value::Text(text), .. }, _) => {
            Some(SimpleSource::Literal(text.clone()))
        }
        (_, Some(OperandKind::Variable(variable))) => Some(SimpleSource::Variable(variable.slot)),
        (_, Some(OperandKind::Property(path))) => Some(SimpleSource::Property(Rc::clone(path))),
        (_, Some(OperandKind::Function(call, _))) => {
            quick::substring(call, 0).map(SimpleSource::Substring)
        }
        _ => None,
    }
}

impl SimpleSource {
    fn into_node(self, slot: usize, general: Box<dyn Node>) -> Box<dyn Node> {
        match self {
            Self::Literal(text) => Box::new(QuickLiteral { slot, text, general }),
            Self::Variable(from) => Box::new(QuickCopy { slot, from, general }),
            Self::Property(path) => Box::new(QuickRead { slot, path, general }),
            Self::Substring(probe) => Box::new(QuickCharacter { slot, probe, general }),
        }
    }
}

#[inline(never)]
fn with_quick_change(
    target: &Target,
    operator: Operator,
    amount: Leaf,
    general: Box<dyn Node>,
) -> Box<dyn Node> {
    match target {
        Target::Variable(variable, _) => {
            let probe = Quick::Binary(operator, Leaf::Variable(InSlot(variable.slot)), amount);
            with_quick_way(target, Some(probe), general)
        }
        Target::Property(path, _) => with_leaf!(amount, |amount| {
            Box::new(QuickPropertyChange { path: Rc::clone(path), operator, amount, general })
        }),
    }
}

#[inline(never)]
fn with_quick_way(target: &Target, quick: Option<Quick>, general: Box<dyn Node>) -> Box<dyn Node> {
    match (quick, target) {
        (None, _) => general,
        (Some(quick), Target::Variable(variable, _)) => {
            with_probe!(quick, |probe| Box::new(QuickVariable {
                slot: variable.slot,
                probe,
                general
            }))
        }
        (Some(quick), Target::Property(path, _)) => {
            with_probe!(quick, |probe| Box::new(QuickProperty {
                path: Rc::clone(path),
                probe,
                general
            }))
        }
    }
}
