//! Probes: arithmetic without side effects, types or errors.
//!
//! A probe gives NaN for anything but the ordinary case (a missing variable, text, a zero divisor).
//! NaN survives every operation, so the only check is the one at the root, where the statement
//! falls back on the general reading of its row. Nodes are generic over their children, so that
//! `$x + 1` is one piece of machine code and not three calls.

use std::rc::Rc;

use super::path::Path;
use crate::runtime::Machine;
use crate::syntax::ast::Operator;
use crate::value::number::{self, settle, settle_quickly};
use crate::value::{Text, Value};

pub trait Probe {
    fn number(&self, machine: &Machine) -> f64;

    /// The number as it is stored, passed or compared.
    #[inline(always)]
    fn settled(&self, machine: &Machine) -> Option<f64> {
        settle_quickly(self.number(machine))
    }
}

pub type AnyProbe = Box<dyn Probe>;

impl Probe for AnyProbe {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        (**self).number(machine)
    }
}

#[derive(Clone, Copy)]
pub struct Constant {
    exact: f64,
    settled: f64,
}

impl Constant {
    /// `exact` must be finite.
    pub fn new(exact: f64) -> Self {
        Self { exact, settled: settle(exact) }
    }

    pub fn negated(self) -> Self {
        Self::new(-self.exact)
    }
}

impl Probe for Constant {
    #[inline(always)]
    fn number(&self, _: &Machine) -> f64 {
        self.exact
    }

    #[inline(always)]
    fn settled(&self, _: &Machine) -> Option<f64> {
        Some(self.settled)
    }
}

pub struct InSlot(pub usize);

impl Probe for InSlot {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        self.settled(machine).unwrap_or(f64::NAN)
    }

    #[inline(always)]
    fn settled(&self, machine: &Machine) -> Option<f64> {
        machine.peek(self.0)?.clean_number()
    }
}

/// An operand that its row has evaluated already, this far below the top of the operand stack.
pub struct Evaluated(pub usize);

impl Probe for Evaluated {
    fn number(&self, machine: &Machine) -> f64 {
        machine.operands[machine.operands.len() - self.0].clean_or_nan()
    }
}

pub struct InProperty(pub Rc<Path>);

impl InProperty {
    #[inline(never)]
    fn looked_up(&self, machine: &Machine) -> f64 {
        self.0.look_up(machine).map_or(f64::NAN, Value::clean_or_nan)
    }
}

impl Probe for InProperty {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        match self.0.cached(machine) {
            Some(value) => value.clean_or_nan(),
            None => self.looked_up(machine),
        }
    }

    #[inline(always)]
    fn settled(&self, machine: &Machine) -> Option<f64> {
        Some(self.number(machine)).filter(|number| !number.is_nan())
    }
}

pub struct Negated(pub AnyProbe);

impl Probe for Negated {
    fn number(&self, machine: &Machine) -> f64 {
        -self.0.number(machine)
    }
}

#[inline(always)]
pub fn apply(operator: Operator, left: f64, right: f64) -> f64 {
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        // Infinity could vanish again in a later division.
        Operator::Divide if right == 0.0 => f64::NAN,
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
    }
}

macro_rules! binary_probe {
    ($name:ident, $operator:expr) => {
        pub struct $name<L, R>(pub L, pub R);

        impl<L: Probe, R: Probe> Probe for $name<L, R> {
            #[inline(always)]
            fn number(&self, machine: &Machine) -> f64 {
                apply($operator, self.0.number(machine), self.1.number(machine))
            }
        }
    };
}

binary_probe!(Sum, Operator::Add);
binary_probe!(Difference, Operator::Subtract);
binary_probe!(Product, Operator::Multiply);
binary_probe!(Quotient, Operator::Divide);

/// A chain too long to nest.
pub struct Chain(pub AnyProbe, pub Vec<(Operator, AnyProbe)>);

impl Probe for Chain {
    fn number(&self, machine: &Machine) -> f64 {
        let link =
            |left, (operator, right): &(_, AnyProbe)| apply(*operator, left, right.number(machine));
        self.1.iter().fold(self.0.number(machine), link)
    }
}

/// A pure built-in function, unless the host has replaced one or calls are being logged.
pub struct Builtin<F>(pub F);

impl<F: Fn(&Machine) -> Option<f64>> Probe for Builtin<F> {
    fn number(&self, machine: &Machine) -> f64 {
        if machine.may_inline_builtins { self.0(machine).unwrap_or(f64::NAN) } else { f64::NAN }
    }
}

/// A text that can be looked at without being copied.
pub enum TextProbe {
    Whole(HeldText),
    Substring { of: HeldText, start: Leaf, count: Leaf },
}

pub enum HeldText {
    Literal(Text),
    Variable(usize),
    Property(Rc<Path>),
}

impl HeldText {
    #[inline(always)]
    pub fn get<'a>(&'a self, machine: &'a Machine) -> Option<&'a Text> {
        match self {
            Self::Literal(text) => Some(text),
            Self::Variable(slot) => machine.peek(*slot)?.text(),
            Self::Property(path) => match path.peek_out_of_line(machine)? {
                Value::Text(text) => Some(text),
                _ => None,
            },
        }
    }
}

impl TextProbe {
    #[inline(always)]
    pub fn get<'a>(&'a self, machine: &'a Machine) -> Option<&'a str> {
        match self {
            Self::Whole(held) => held.get(machine).map(Text::as_str),
            Self::Substring { of, start, count } => {
                let size = |probe: &Leaf| number::as_index(probe.number(machine));
                let text = of.get(machine).filter(|_| machine.may_inline_builtins)?;
                Some(text.substring(size(start)? as usize, size(count)? as usize))
            }
        }
    }
}

impl Probe for TextProbe {
    fn number(&self, machine: &Machine) -> f64 {
        self.get(machine).and_then(number::parse_clean).unwrap_or(f64::NAN)
    }
}

/// A probe whose type is not yet fixed into its parent's.
pub enum Leaf {
    Constant(Constant),
    Variable(InSlot),
    Other(AnyProbe),
}

/// Evaluates `$body` with `$probe` as the leaf's own type.
macro_rules! with_leaf {
    ($leaf:expr, |$probe:ident| $body:expr) => {
        match $leaf {
            $crate::eval::quick::Leaf::Constant($probe) => $body,
            $crate::eval::quick::Leaf::Variable($probe) => $body,
            $crate::eval::quick::Leaf::Other($probe) => $body,
        }
    };
}
pub(crate) use with_leaf;

impl Probe for Leaf {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        with_leaf!(self, |probe| probe.number(machine))
    }

    #[inline(always)]
    fn settled(&self, machine: &Machine) -> Option<f64> {
        with_leaf!(self, |probe| probe.settled(machine))
    }
}
