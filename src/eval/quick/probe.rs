//! Probes: arithmetic without effects, types or errors.
//!
//! A probe gives NaN for anything but the ordinary case (a missing variable, text, a zero divisor).
//! NaN survives every operation, so the only check is the one at the root.

use super::finder::This;
use super::place::{Field, Reach};
use crate::runtime::Machine;
use crate::runtime::stack::Near;
use crate::syntax::ast::Operator;
use crate::value::arithmetic::apply;
use crate::value::number::{settle, settle_quickly};

pub trait Probe {
    fn number(&self, machine: &Machine) -> f64;

    /// The number as it is stored, passed or compared.
    #[inline(always)]
    fn settled(&self, machine: &Machine) -> Option<f64>
    where
        Self: Sized,
    {
        settle_quickly(self.number(machine))
    }

    /// The same, with NaN for `None`. A comparison finds NaN at no cost.
    #[inline(always)]
    fn settled_or_nan(&self, machine: &Machine) -> f64 {
        settle_quickly(self.number(machine)).unwrap_or(f64::NAN)
    }
}

pub type AnyProbe = Box<dyn Probe>;

impl Probe for AnyProbe {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        (**self).number(machine)
    }

    #[inline(always)]
    fn settled(&self, machine: &Machine) -> Option<f64> {
        Some(self.settled_or_nan(machine)).filter(|number| !number.is_nan())
    }

    #[inline(always)]
    fn settled_or_nan(&self, machine: &Machine) -> f64 {
        (**self).settled_or_nan(machine)
    }
}

/// For a probe that only reads a number, which is settled already.
macro_rules! already_settled {
    () => {
        #[inline(always)]
        fn settled(&self, machine: &Machine) -> Option<f64> {
            Some(self.number(machine)).filter(|number| !number.is_nan())
        }

        #[inline(always)]
        fn settled_or_nan(&self, machine: &Machine) -> f64 {
            self.number(machine)
        }
    };
}
pub(super) use already_settled;

#[derive(Clone, Copy)]
pub struct Constant {
    pub exact: f64,
    settled: f64,
}

impl Constant {
    pub fn new(exact: f64) -> Option<Self> {
        exact.is_finite().then(|| Self { exact, settled: settle(exact) })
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

    #[inline(always)]
    fn settled_or_nan(&self, _: &Machine) -> f64 {
        self.settled
    }
}

impl Probe for Near {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        machine.variables.near(*self).clean_or_nan()
    }

    already_settled!();
}

/// An operand that its row has evaluated already, this far below the top of the operand stack.
pub struct Evaluated(pub usize);

impl Probe for Evaluated {
    fn number(&self, machine: &Machine) -> f64 {
        let operands = &machine.operands;
        operands.get(operands.len().wrapping_sub(self.0)).map_or(f64::NAN, |it| it.clean_or_nan())
    }
}

pub struct Negated(pub Term);

impl Probe for Negated {
    fn number(&self, machine: &Machine) -> f64 {
        -self.0.number(machine)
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
binary_probe!(Remainder, Operator::Remainder);

/// A chain too long to nest.
pub struct Chain(pub Term, pub Box<[(Operator, Term)]>);

impl Probe for Chain {
    fn number(&self, machine: &Machine) -> f64 {
        let link =
            |left, (operator, right): &(_, Term)| apply(*operator, left, right.number(machine));
        self.1.iter().fold(self.0.number(machine), link)
    }
}

/// A probe whose type is not yet fixed into its parent's.
pub enum Leaf {
    Variable(Near),
    Constant(Constant),
    Own(Reach<This, Field>),
    Other(AnyProbe),
}

/// Evaluates `$body` with `$probe` as the leaf's own type.
macro_rules! with_leaf {
    ($leaf:expr, |$probe:ident| $body:expr) => {
        match $leaf {
            $crate::eval::quick::probe::Leaf::Variable($probe) => $body,
            $crate::eval::quick::probe::Leaf::Constant($probe) => $body,
            $crate::eval::quick::probe::Leaf::Own($probe) => $body,
            $crate::eval::quick::probe::Leaf::Other($probe) => $body,
        }
    };
}
pub(crate) use with_leaf;

/// A probe whose type is looked at each time that it runs.
#[repr(u8)]
pub enum Term {
    Variable(Near),
    Constant(f64),
    Other(AnyProbe),
}

impl From<Leaf> for Term {
    fn from(leaf: Leaf) -> Self {
        match leaf {
            Leaf::Variable(slot) => Self::Variable(slot),
            Leaf::Constant(constant) => Self::Constant(constant.exact),
            Leaf::Own(property) => Self::Other(Box::new(property)),
            Leaf::Other(probe) => Self::Other(probe),
        }
    }
}

impl Probe for Term {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        match self {
            Self::Variable(slot) => slot.number(machine),
            Self::Constant(exact) => *exact,
            Self::Other(probe) => probe.number(machine),
        }
    }
}
