//! Assignments.

use super::Compiler;
use crate::eval::assign::{AssignProperty, AssignVariable, Compound, Declare, Increment};
use crate::eval::target::{PropertyTarget, Target};
use crate::runtime::code::Node;
use crate::source::Span;
use crate::syntax::ast::{self, Operator, Piece, PieceKind, Type};

impl Compiler<'_> {
    pub(super) fn assignment(
        self,
        written: &ast::Target,
        declared: Option<Type>,
        value: &ast::Row,
    ) -> Box<dyn Node> {
        let ordinary = self.ordinary_assignment(written, declared, value);
        let Some((operator, rest)) = value.compound().filter(|_| declared.is_none()) else {
            return ordinary;
        };
        let start = rest.first().map_or(value.span.end, |it| it.span.start);
        let amount = self.pieces(rest, Span { start, ..value.span }, false);
        self.quick_compound(Compound {
            target: self.target(written),
            operator,
            amount,
            otherwise: ordinary,
        })
    }

    fn ordinary_assignment(
        self,
        written: &ast::Target,
        declared: Option<Type>,
        value: &ast::Row,
    ) -> Box<dyn Node> {
        let row = self.declared_row(value, declared);
        let is_target =
            |piece: &Piece| self.source.slice(piece.span) == self.source.slice(written.span());
        let extends =
            declared != Some(Type::Num) && value.pieces.len() > 1 && is_target(&value.pieces[0]);
        match (self.target(written), declared) {
            (Target::Variable(variable, _), None) => self.quick_variable(AssignVariable {
                variable,
                row,
                extends,
                joins: value.is_joining(),
            }),
            (Target::Variable(variable, _), Some(declared)) => {
                Box::new(Declare { variable, declared, row, extends })
            }
            (Target::Property(target), _) => {
                let extends = extends && !target.has_effects;
                self.quick_property(AssignProperty { target, declared, row, extends })
            }
        }
    }

    pub(super) fn increment(self, written: &ast::Target, operator: Operator) -> Box<dyn Node> {
        let by = if operator == Operator::Add { 1.0 } else { -1.0 };
        self.quick_increment(Increment { target: self.target(written), by })
    }

    fn target(self, target: &ast::Target) -> Target {
        match target {
            ast::Target::Variable(name) => {
                Target::Variable(self.variable(name), self.site(name.span))
            }
            ast::Target::Property(path) => self.property_target(path),
        }
    }

    fn property_target(self, written: &ast::Path) -> Target {
        let path = self.path(written);
        let (quick, has_effects) = (self.if_quick(|| self.access(&path)), path.has_effects());
        Target::Property(PropertyTarget { path, site: self.site(written.span), quick, has_effects })
    }

    /// The variable or property that a `for` counts in.
    pub(super) fn counter(self, start: &Piece) -> Option<Target> {
        match &start.kind {
            PieceKind::Variable(name) => {
                Some(Target::Variable(self.variable(name), self.site(start.span)))
            }
            PieceKind::Property(path) => Some(self.property_target(path)),
            _ => None,
        }
    }
}
