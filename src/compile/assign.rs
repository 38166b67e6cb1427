//! Assignments.

use std::rc::Rc;

use super::Compiler;
use super::quick::{self, Quick, with_probe};
use crate::eval::Node;
use crate::eval::assign::{AssignProperty, AssignVariable, Compound, Declare, Increment};
use crate::eval::assign::{QuickProperty, QuickVariable, Target};
use crate::eval::quick::{Constant, InProperty, InSlot, Leaf};
use crate::eval::row::{Form, Row};
use crate::runtime::Value;
use crate::source::Span;
use crate::syntax::ast::{self, Operator, Piece, PieceKind, Type};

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
        let general = plain_assignment(&target, declared, row, extends);
        let Some((operator, rest)) = value.compound().filter(|_| declared.is_none()) else {
            return with_quick_way(&target, probe, general);
        };
        let amount = self.pieces(
            rest,
            Span { start: rest.first().map_or(value.span.end, |it| it.span.start), ..value.span },
            false,
        );
        let probe = quick::pure(&amount)
            .map(|amount| Quick::Binary(operator, held(&target), amount.into_leaf()));
        let general =
            Compound { target: self.target(written), operator, amount, otherwise: general };
        with_quick_way(&target, probe, Box::new(general))
    }

    pub(super) fn increment(self, written: &ast::Target, operator: Operator) -> Box<dyn Node> {
        let by = if operator == Operator::Add { 1.0 } else { -1.0 };
        let target = self.target(written);
        let probe = Quick::Binary(Operator::Add, held(&target), Leaf::Constant(Constant::new(by)));
        with_quick_way(
            &target,
            Some(probe),
            Box::new(Increment { target: self.target(written), by }),
        )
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

fn held(target: &Target) -> Leaf {
    match target {
        Target::Variable(variable, _) => Leaf::Variable(InSlot(variable.slot)),
        Target::Property(path, _) => Leaf::Other(Box::new(InProperty(Rc::clone(path)))),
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
