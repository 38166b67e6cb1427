//! What the operators and comparisons do to numbers.

use super::number::remainder;
use crate::syntax::ast::{Comparison, Operator};

/// Unrounded, and NaN for a divisor of 0.
#[inline(always)]
pub fn apply(operator: Operator, left: f64, right: f64) -> f64 {
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        // Infinity could vanish again in a later division.
        Operator::Divide if right == 0.0 => f64::NAN,
        Operator::Divide => left / right,
        Operator::Remainder => remainder(left, right),
    }
}

pub fn divides_by_zero(operator: Operator, right: f64) -> bool {
    matches!(operator, Operator::Divide | Operator::Remainder) && right == 0.0
}

#[inline(always)]
pub fn compare<T: PartialOrd>(comparison: Comparison, left: T, right: T) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::LessOrEqual => left <= right,
        Comparison::Greater => left > right,
        Comparison::GreaterOrEqual => left >= right,
    }
}
