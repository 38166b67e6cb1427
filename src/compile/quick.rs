//! Builds the probes of [`crate::eval::quick`] for the rows that can have one.

use std::rc::Rc;

use crate::builtins::text::are_equal_ignoring_case;
use crate::eval::function_call::FunctionCall;
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::quick::{AnyProbe, Builtin, Chain, Constant, Evaluated, HeldText, InProperty};
use crate::eval::quick::{InSlot, Leaf, Negated, Probe, TextProbe};
use crate::eval::quick_method::QuickHave;
use crate::eval::row::{Form, Row};
use crate::runtime::Machine;
use crate::syntax::ast::{Formula, Operator};
use crate::value::are_equal;
use crate::value::number::{round_to, truncate_unsettled};

/// Deeper rows go without a probe, which bounds the recursion in running and dropping one.
const MAX_DEPTH: usize = 12;
const MAX_NESTED_LINKS: usize = 6;

/// A probe whose last operation is not yet fixed, so that a statement can take it into its own node.
pub enum Quick {
    Leaf(Leaf),
    Binary(Operator, Leaf, Leaf),
}

/// Evaluates `$body` with `$probe` as the probe's own type.
macro_rules! with_probe {
    ($quick:expr, |$probe:ident| $body:expr) => {{
        use $crate::eval::quick::{Difference, Product, Quotient, Sum, with_leaf};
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
                    Operator::Divide | Operator::Remainder => {
                        let $probe = Quotient(left, right);
                        $body
                    }
                })
            }),
        }
    }};
}
pub(super) use with_probe;

impl Quick {
    #[inline(never)]
    pub fn into_probe(self) -> AnyProbe {
        match self {
            Self::Leaf(Leaf::Other(probe)) => probe,
            quick => with_probe!(quick, |probe| Box::new(probe)),
        }
    }

    pub fn into_leaf(self) -> Leaf {
        match self {
            Self::Leaf(leaf) => leaf,
            binary => Leaf::Other(binary.into_probe()),
        }
    }
}

fn other(probe: impl Probe + 'static) -> Leaf {
    Leaf::Other(Box::new(probe))
}

/// The probe of a row whose first operands have been evaluated.
pub fn of_row(row: &Row) -> Option<Quick> {
    let is_text =
        |it: &Operand| matches!(it.kind, OperandKind::Literal(_, Literal::Word | Literal::Quoted));
    if row.operands.iter().any(is_text) {
        None
    } else {
        of_formula(row.formula.as_ref().ok()?, row, 0)
    }
}

/// The probe of a row that has no effects.
pub fn pure(row: &Row) -> Option<Quick> {
    pure_at(row, 0)
}

fn pure_at(row: &Row, depth: usize) -> Option<Quick> {
    if row.evaluated_first == 0 { of_formula(row.formula.as_ref().ok()?, row, depth) } else { None }
}

pub fn is_pure(operand: &Operand) -> bool {
    match &operand.kind {
        OperandKind::Literal(..) | OperandKind::Variable(_) | OperandKind::Property(_) => true,
        _ => of_operand(operand, 0).is_some(),
    }
}

fn of_formula(formula: &Formula, row: &Row, depth: usize) -> Option<Quick> {
    if depth > MAX_DEPTH {
        return None;
    }
    let inner = |formula| of_formula(formula, row, depth + 1);
    Some(match formula {
        Formula::Operand(index) => match &row.operands[*index] {
            operand
                if *index >= row.evaluated_first
                    || matches!(operand.kind, OperandKind::Literal(..)) =>
            {
                Quick::Leaf(of_operand(operand, depth)?)
            }
            _ => Quick::Leaf(other(Evaluated(row.evaluated_first - index))),
        },
        Formula::Negate(formula) => Quick::Leaf(match inner(formula)? {
            Quick::Leaf(Leaf::Constant(constant)) => Leaf::Constant(constant.negated()),
            quick => other(Negated(quick.into_probe())),
        }),
        Formula::Chain(first, links) if links.len() > MAX_NESTED_LINKS => {
            let links =
                links.iter().map(|link| Some((link.operator, inner(&link.right)?.into_probe())));
            Quick::Leaf(other(Chain(inner(first)?.into_probe(), links.collect::<Option<_>>()?)))
        }
        Formula::Chain(first, links) => links.iter().try_fold(inner(first)?, |left, link| {
            Some(Quick::Binary(link.operator, left.into_leaf(), inner(&link.right)?.into_leaf()))
        })?,
    })
}

pub fn of_operand(operand: &Operand, depth: usize) -> Option<Leaf> {
    match &operand.kind {
        OperandKind::Literal(_, Literal::Number(number)) if number.is_finite() => {
            Some(Leaf::Constant(Constant::new(*number)))
        }
        OperandKind::Variable(variable) => Some(Leaf::Variable(InSlot(variable.slot))),
        OperandKind::Property(path) => Some(other(InProperty(Rc::clone(path)))),
        OperandKind::Function(call, _) => of_builtin(call, depth + 1),
        OperandKind::Method(call) => QuickHave::of(call).map(other),
        _ => None,
    }
}

/// The names here are those in [`crate::builtins::INLINED`].
fn of_builtin(call: &FunctionCall, depth: usize) -> Option<Leaf> {
    let number = |row| pure_at(row, depth).map(Quick::into_leaf);
    Some(match (call.name.as_str(), &*call.arguments) {
        ("_int", [row]) => with_probe!(pure_at(row, depth)?, |probe| {
            other(Builtin(move |machine: &Machine| Some(truncate_unsettled(probe.number(machine)))))
        }),
        ("_round", [row, places]) => {
            let (probe, places) = (number(row)?, number(places)?);
            other(Builtin(move |machine: &Machine| {
                let (number, places) = (probe.settled(machine)?, places.settled(machine)?);
                (places >= 0.0).then(|| round_to(number, places as u32))
            }))
        }
        ("_strlen", [row]) => {
            let text = held_text(row)?;
            other(Builtin(move |machine: &Machine| Some(text.get(machine)?.characters() as f64)))
        }
        ("_streq", [left, right]) => match (held_text(left), held_text(right)) {
            (Some(HeldText::Variable(slot)), Some(HeldText::Literal(literal))) => {
                other(Builtin(move |machine: &Machine| {
                    Some(f64::from(machine.peek(slot)?.text()?.is_equal(&literal)))
                }))
            }
            (Some(left), Some(right)) => other(Builtin(move |machine: &Machine| {
                Some(f64::from(left.get(machine)?.is_equal(right.get(machine)?)))
            })),
            _ => comparison(left, right, depth, are_equal)?,
        },
        ("_istreq", [left, right]) => comparison(left, right, depth, are_equal_ignoring_case)?,
        _ => other(substring(call, depth)?),
    })
}

fn comparison(
    left: &Row,
    right: &Row,
    depth: usize,
    are_equal: impl Fn(&str, &str) -> bool + 'static,
) -> Option<Leaf> {
    let (left, right) = (text_probe(left, depth)?, text_probe(right, depth)?);
    Some(other(Builtin(move |machine: &Machine| {
        Some(f64::from(are_equal(left.get(machine)?, right.get(machine)?)))
    })))
}

pub fn substring(call: &FunctionCall, depth: usize) -> Option<TextProbe> {
    let ("_substr", [of, start, count]) = (call.name.as_str(), &*call.arguments) else {
        return None;
    };
    let number = |row| pure_at(row, depth + 1).map(Quick::into_leaf);
    Some(TextProbe::Substring { of: held_text(of)?, start: number(start)?, count: number(count)? })
}

fn text_probe(row: &Row, depth: usize) -> Option<TextProbe> {
    match row.single() {
        Some(OperandKind::Function(call, _)) => substring(call, depth),
        _ => held_text(row).map(TextProbe::Whole),
    }
}

fn held_text(row: &Row) -> Option<HeldText> {
    match (&row.form, row.single()) {
        (Form::Constant { sym, .. }, _) => Some(HeldText::Literal(sym.clone().into_text())),
        (_, Some(OperandKind::Variable(variable))) => Some(HeldText::Variable(variable.slot)),
        (_, Some(OperandKind::Property(path))) => Some(HeldText::Property(Rc::clone(path))),
        _ => None,
    }
}
