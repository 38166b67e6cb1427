//! Probes and glances for rows and their operands.

use std::rc::Rc;

use super::MAX_DEPTH;
use crate::compile::Compiler;
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::quick::probe::{Chain, Constant, Evaluated, Leaf, Negated, Term};
use crate::eval::quick::{AnyGlance, AnyProbe, Joining, NumberGlance, Probe, Pure, Way};
use crate::eval::row::{Form, Row, TextPart};
use crate::syntax::ast::{Formula, Operator};
use crate::value::arithmetic::apply;
use crate::value::number::settle;

const MAX_NESTED_LINKS: usize = 6;

/// A probe whose last operation is not yet fixed, so that a statement can take it into its own node.
pub enum Quick {
    Leaf(Leaf),
    Binary(Operator, Leaf, Leaf),
}

/// Evaluates `$body` with `$probe` as the probe's own type.
macro_rules! with_probe {
    ($quick:expr, |$probe:ident| $body:expr) => {{
        use $crate::eval::quick::probe::{
            Difference, Product, Quotient, Remainder, Sum, with_leaf,
        };
        match $quick {
            Quick::Leaf(leaf) => with_leaf!(leaf, |$probe| $body),
            Quick::Binary(operator, left, right) => with_leaf!(left, |left| {
                with_leaf!(right, |right| match operator {
                    Operator::Add => {
                        let $probe = Sum(left, right);
                        $body
                    }
                    Operator::Subtract => {
                        let $probe = Difference(left, right);
                        $body
                    }
                    Operator::Multiply => {
                        let $probe = Product(left, right);
                        $body
                    }
                    Operator::Divide => {
                        let $probe = Quotient(left, right);
                        $body
                    }
                    Operator::Remainder => {
                        let $probe = Remainder(left, right);
                        $body
                    }
                })
            }),
        }
    }};
}
pub(super) use with_probe;

impl Quick {
    pub fn binary(operator: Operator, left: Leaf, right: Leaf) -> Self {
        if let (Leaf::Constant(left), Leaf::Constant(right)) = (&left, &right)
            && let Some(folded) = Constant::new(apply(operator, left.exact, right.exact))
        {
            return Self::Leaf(Leaf::Constant(folded));
        }
        Self::Binary(operator, left, right)
    }

    #[inline(never)]
    pub fn into_probe(self) -> AnyProbe {
        match self {
            Self::Leaf(Leaf::Other(probe)) => probe,
            quick => with_probe!(quick, |probe| Box::new(probe)),
        }
    }

    pub fn into_term(self) -> Term {
        self.into_leaf().into()
    }

    pub fn into_leaf(self) -> Leaf {
        match self {
            Self::Leaf(leaf) => leaf,
            binary => Leaf::Other(binary.into_probe()),
        }
    }
}

pub fn other(probe: impl Probe + 'static) -> Leaf {
    Leaf::Other(Box::new(probe))
}

impl Compiler<'_> {
    /// Gives a plain row its glances and its way.
    pub(in crate::compile) fn quicken(self, row: &mut Row) {
        if let (Form::Single, [only]) = (&row.form, &*row.operands) {
            row.way = match (&only.kind, self.glance(only, 0)) {
                (OperandKind::Variable(variable), _) => {
                    variable.near().map_or(Way::None, Way::Variable)
                }
                (_, Some(glance)) => Way::Glance(glance),
                (OperandKind::Method(call), _) => Way::Method(Rc::clone(call)),
                (OperandKind::Function(call), _) => Way::Function(Rc::clone(call)),
                _ => Way::None,
            };
            row.evaluated_first =
                usize::from(!matches!(row.way, Way::Variable(_) | Way::Glance(_)));
            return;
        }
        let is_simple =
            |it: &Operand| matches!(it.kind, OperandKind::Literal(..) | OperandKind::Variable(_));
        for operand in row.operands.iter_mut().filter(|it| !is_simple(it)) {
            operand.glance = self.glance(operand, 0);
        }
        row.evaluated_first = row
            .operands
            .iter()
            .rposition(|it| !is_simple(it) && it.glance.is_none())
            .map_or(0, |last| last + 1);
        row.way = self.way_of_formula(row).unwrap_or(Way::None);
    }

    fn way_of_formula(self, row: &Row) -> Option<Way> {
        let is_arithmetic = match &row.form {
            Form::Constant { open, .. } if !open.is_number() => {
                return Some(Way::Text(open.clone()));
            }
            form => !matches!(form, Form::Text),
        };
        let formula = row.formula.as_ref().ok().filter(|_| is_arithmetic)?;
        if let (Formula::Chain(left, links), true) = (formula, row.evaluated_first > 0)
            && let (Formula::Operand(_), [link]) = (&**left, &**links)
            && matches!(link.right, Formula::Operand(_))
        {
            return Some(Way::Pair(link.operator));
        }
        Some(match self.formula(formula, row, 0)? {
            quick if row.evaluated_first > 0 => Way::AfterCalls(quick.into_probe()),
            Quick::Leaf(Leaf::Constant(constant)) => {
                Way::Number(constant.exact, settle(constant.exact))
            }
            quick => Way::Probe(quick.into_probe()),
        })
    }

    pub(in crate::compile) fn with_glance(self, operand: Operand) -> Operand {
        Operand { glance: self.if_quick(|| self.glance(&operand, 0)), ..operand }
    }

    /// The arithmetic reading of a row that has no effects.
    pub(super) fn arithmetic(self, row: &Row, depth: usize) -> Option<Quick> {
        self.formula(row.formula.as_ref().ok().filter(|_| row.evaluated_first == 0)?, row, depth)
    }

    /// The same, where that is also the row's open reading if it gives a number.
    pub(super) fn open_arithmetic(self, row: &Row, depth: usize) -> Option<Quick> {
        match &row.form {
            Form::Text => None,
            Form::Constant { open, .. } if !open.is_number() => None,
            _ => self.arithmetic(row, depth),
        }
    }

    pub(super) fn formula(self, formula: &Formula, row: &Row, depth: usize) -> Option<Quick> {
        if depth > MAX_DEPTH {
            return None;
        }
        let inner = |formula| self.formula(formula, row, depth + 1);
        Some(match formula {
            Formula::Operand(index) => match &row.operands[*index] {
                operand
                    if *index >= row.evaluated_first
                        || matches!(operand.kind, OperandKind::Literal(..)) =>
                {
                    Quick::Leaf(self.leaf(operand, depth)?)
                }
                _ => Quick::Leaf(other(Evaluated(row.evaluated_first - index))),
            },
            Formula::Negate(formula) => Quick::Leaf(match inner(formula)?.into_leaf() {
                Leaf::Constant(constant) => Leaf::Constant(Constant::new(-constant.exact)?),
                leaf => other(Negated(leaf.into())),
            }),
            Formula::Chain(first, links) if links.len() > MAX_NESTED_LINKS => {
                let links =
                    links.iter().map(|link| Some((link.operator, inner(&link.right)?.into_term())));
                Quick::Leaf(other(Chain(inner(first)?.into_term(), links.collect::<Option<_>>()?)))
            }
            Formula::Chain(first, links) => {
                links.iter().try_fold(inner(first)?, |left, link| {
                    Some(Quick::binary(
                        link.operator,
                        left.into_leaf(),
                        inner(&link.right)?.into_leaf(),
                    ))
                })?
            }
        })
    }

    fn leaf(self, operand: &Operand, depth: usize) -> Option<Leaf> {
        match &operand.kind {
            OperandKind::Literal(_, Literal::Number(number)) => {
                Constant::new(*number).map(Leaf::Constant)
            }
            OperandKind::Variable(variable) => variable.near().map(Leaf::Variable),
            OperandKind::Property(path) => self.property_leaf(path, depth + 1),
            OperandKind::Function(call) => self.function_leaf(call, depth + 1),
            OperandKind::Method(call) => self.method_leaf(call, depth + 1),
            OperandKind::Literal(..) | OperandKind::NewObject(_) => None,
        }
    }

    pub(super) fn glance(self, operand: &Operand, depth: usize) -> Option<AnyGlance> {
        if depth > MAX_DEPTH {
            return None;
        }
        match &operand.kind {
            OperandKind::Variable(variable) => Some(Box::new(variable.near()?)),
            OperandKind::Property(path) => self.property_glance(path, depth + 1),
            OperandKind::Function(call) => self.function_glance(call, depth + 1),
            OperandKind::Method(call) => self.method_glance(call, depth + 1),
            OperandKind::Literal(..) | OperandKind::NewObject(_) => None,
        }
    }

    fn pure_operand(self, operand: &Operand, depth: usize) -> Option<Pure> {
        match &operand.kind {
            OperandKind::Variable(variable) => variable.near().map(Pure::Variable),
            _ => self.glance(operand, depth).map(Pure::Other),
        }
    }

    /// The text reading of a row that is a constant or one operand.
    pub(super) fn pure_sym(self, row: &Row, depth: usize) -> Option<Pure> {
        match &row.form {
            Form::Constant { sym, .. } => Some(Pure::Constant(sym.clone())),
            Form::Single => self.pure_operand(&row.operands[0], depth),
            _ => None,
        }
    }

    /// The open reading of a row, but that one operand has yet to be opened.
    pub(super) fn pure_open(self, row: &Row, depth: usize) -> Option<Pure> {
        match &row.form {
            // Quoted digits must not be opened, which a glance cannot tell its user.
            Form::Constant { open, .. } => open.is_open().then(|| Pure::Constant(open.clone())),
            Form::Single => self.pure_operand(&row.operands[0], depth),
            _ => {
                let probe = self.open_arithmetic(row, depth)?.into_probe();
                Some(Pure::Other(Box::new(NumberGlance { probe, is_plain: true })))
            }
        }
    }

    /// The text reading of any row without effects.
    pub(super) fn joining(self, row: &Row, depth: usize) -> Option<Joining> {
        let part = |part: &TextPart| match part {
            TextPart::Literal(text) => Some(Pure::Constant(text.clone().into())),
            TextPart::Operand(index) => self.pure_operand(&row.operands[*index], depth),
            TextPart::Reserved(..) => None,
        };
        row.text
            .iter()
            .map(part)
            .collect::<Option<_>>()
            .filter(|_| !row.may_be_trap.get())
            .map(Joining)
    }
}
