//! What a flag, an attribute or an element holds, and arithmetic on it.

use super::ast::{Operator, Type};
use super::problem::QuestProblem;
use crate::report::Problem;
use crate::runtime::Fault;
use crate::value::{self, Text};

#[derive(Clone)]
pub enum Value {
    Integer(i64),
    /// An integer that came from a constant without a value. An edit may renumber those, so a
    /// saved game names the constant; nothing else tells this from any other integer.
    Unique(i64),
    String(Text),
    Object(usize),
    List(usize),
    /// A `ref` to a variable, and to its element so far from the first. Reading goes through it.
    Flag(u32, u64),
}

impl Value {
    pub fn zero(kind: Type) -> Self {
        if kind == Type::String { Self::String(Text::new("")) } else { Self::Integer(0) }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Integer(0)) || matches!(self, Self::String(text) if text.is_empty())
    }

    #[inline]
    pub fn kind(&self) -> Type {
        match self {
            Self::Integer(_) | Self::Unique(_) => Type::Integer,
            Self::String(_) => Type::String,
            Self::Object(_) => Type::Object,
            Self::List(_) => Type::List,
            Self::Flag(..) => Type::Any,
        }
    }

    #[inline]
    pub fn integer(&self) -> Option<i64> {
        if let Self::Integer(number) | Self::Unique(number) = self { Some(*number) } else { None }
    }

    /// As text where need be, because ELI's numbers do not hold every 64-bit integer.
    pub fn for_host(self) -> value::Value {
        match self {
            Self::String(text) => value::Value::from(text),
            other => value::Value::spelled(&other.integer().unwrap_or_default().to_string()),
        }
    }

    /// A `UserFunc`'s result: an integer if it reads as one, unless a string is wanted.
    pub fn from_host(result: value::Value, wants_string: bool) -> Self {
        integer_in(&result)
            .filter(|_| !wants_string)
            .map_or_else(|| Self::String(result.into_text()), Self::Integer)
    }
}

/// Integers and strings by value, references by identity.
impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(one) | Self::Unique(one), _) => other.integer() == Some(*one),
            (Self::String(one), Self::String(other)) => one.is_equal(other),
            (Self::Object(one), Self::Object(other)) | (Self::List(one), Self::List(other)) => {
                one == other
            }
            (Self::Flag(one, here), Self::Flag(other, there)) => (one, here) == (other, there),
            _ => false,
        }
    }
}

/// A host's number, without its fraction.
pub fn integer_in(value: &value::Value) -> Option<i64> {
    let exact = value.as_text().trim().parse().ok();
    exact.or_else(|| {
        value
            .as_number()
            .filter(|number| number.abs() < i64::MAX as f64)
            .map(|number| number as i64)
    })
}

#[inline]
pub fn arithmetic(
    left: &Value,
    operator: Operator,
    right: &Value,
) -> Result<Value, Box<dyn Problem>> {
    let (Some(one), Some(other)) = (left.integer(), right.integer()) else {
        let found = if left.integer().is_some() { right.kind() } else { left.kind() };
        return Err(Box::new(QuestProblem::Mismatch { expected: "an integer", found }));
    };
    let result = match operator {
        Operator::Add => one.checked_add(other),
        Operator::Subtract => one.checked_sub(other),
        Operator::Multiply => one.checked_mul(other),
        Operator::Divide | Operator::Remainder if other == 0 => {
            return Err(Box::new(Fault::DivisionByZero));
        }
        Operator::Divide => one.checked_div(other),
        // With the sign of the divisor, as in ELI.
        Operator::Remainder => Some(match one.wrapping_rem(other) {
            rest if rest != 0 && (rest < 0) != (other < 0) => rest + other,
            rest => rest,
        }),
    };
    let result = result.ok_or_else(|| Box::new(QuestProblem::Overflow) as Box<dyn Problem>)?;
    // `stage++` steps from one constant to the next.
    Ok(match (left, operator, right) {
        (Value::Unique(_), Operator::Add | Operator::Subtract, Value::Integer(_)) => {
            Value::Unique(result)
        }
        _ => Value::Integer(result),
    })
}
