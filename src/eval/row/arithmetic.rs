//! The arithmetic reading.

use super::{Form, Row};
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::quick::Way;
use crate::report::excerpt;
use crate::runtime::{Fault, Machine, Outcome, Purpose, Unwind};
use crate::source::Span;
use crate::syntax::ast::Formula;
use crate::value::Value;
use crate::value::arithmetic::{apply, divides_by_zero};

impl Row {
    /// The settled number.
    #[inline(always)]
    pub fn number(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        match self.way.settled(machine) {
            Some(number) => Ok(number),
            None => self.number_otherwise(machine, purpose),
        }
    }

    /// The same, for a place where the row is likely to have a call in it.
    #[inline(always)]
    pub fn number_inlined(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        let value = match &self.way {
            Way::Method(call) => call.value(machine)?,
            Way::Function(call) => call.value(machine)?,

            _ => return self.number(machine, purpose),
        };
        if value.is_number() {
            return Ok(value.clean_or_nan());
        }
        let number = self.operands[0].number_in(&value, machine, purpose)?;
        machine.settled(number, &self.site)
    }

    /// The same, for a formula with calls in it.
    #[inline(always)]
    pub fn number_after_calls(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        let number = self.exact_formula_inlined(machine, purpose)?;
        machine.settled(number, &self.site)
    }

    #[inline(never)]
    fn number_otherwise(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        let number = self.exact_number(machine, purpose)?;
        machine.settled(number, &self.site)
    }

    /// The number before it is rounded, as one step of a longer calculation.
    #[inline(always)]
    pub fn exact_number(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        if let Form::Single = self.form {
            let value = self.single_value(machine)?;
            return self.operands[0].number_in(&value, machine, purpose);
        }
        self.exact_formula(machine, purpose)
    }

    #[inline(never)]
    fn exact_formula(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        self.exact_formula_inlined(machine, purpose)
    }

    #[inline(always)]
    fn exact_formula_inlined(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        let first = machine.operands.len();
        match self.way.compute(self, machine)? {
            number if number.is_nan() => self.finish(machine, first, purpose),
            number => Ok(number),
        }
    }

    /// The exact result, or the reason that there is none. Some operands may be evaluated already.
    #[inline(never)]
    fn finish(&self, machine: &mut Machine, first: usize, purpose: Purpose) -> Outcome<f64> {
        for operand in &self.operands {
            if let OperandKind::Literal(text, Literal::Word | Literal::Quoted) = &operand.kind {
                return Err(operand.not_a_number(machine, text, purpose));
            }
        }
        let formula = self.formula.as_ref().map_err(|error| {
            machine.fail(&self.site.at(error.span), Fault::Syntax(error.mistake.clone()))
        })?;
        self.evaluate(machine, first, self.operands.len())?;
        if let Some(text) = machine.operands[first..].iter().position(|it| it.as_number().is_none())
        {
            let value = machine.operands[first + text].clone();
            return Err(self.operands[text].not_a_number(machine, &value, purpose));
        }
        self.exact(formula, machine, first).inspect(|_| machine.operands.truncate(first))
    }

    /// All operands are numbers, and lie on the operand stack from `first`.
    pub(super) fn exact(
        &self,
        formula: &Formula,
        machine: &mut Machine,
        first: usize,
    ) -> Outcome<f64> {
        let operand =
            |index: usize| machine.operands[first + index].as_number().unwrap_or(f64::NAN);
        calculate(formula, &operand)
            .map_err(|divisor| machine.fail(&self.site.at(divisor), Fault::DivisionByZero))
    }
}

/// Fails with the span of a divisor that is zero.
fn calculate(formula: &Formula, operand: &dyn Fn(usize) -> f64) -> Result<f64, Span> {
    match formula {
        Formula::Operand(index) => Ok(operand(*index)),
        Formula::Negate(inner) => Ok(-calculate(inner, operand)?),
        Formula::Chain(first, links) => {
            let mut result = calculate(first, operand)?;
            for link in links {
                let right = calculate(&link.right, operand)?;
                if divides_by_zero(link.operator, right) {
                    return Err(link.right_span);
                }
                result = apply(link.operator, result, right);
            }
            Ok(result)
        }
    }
}

impl Operand {
    /// The number that arithmetic takes its `value` for.
    #[inline(always)]
    pub fn number_in(
        &self,
        value: &Value,
        machine: &mut Machine,
        purpose: Purpose,
    ) -> Outcome<f64> {
        value.as_number().ok_or_else(|| self.not_a_number(machine, value, purpose))
    }

    #[cold]
    fn not_a_number(&self, machine: &mut Machine, value: &Value, purpose: Purpose) -> Unwind {
        let fault = match self.kind {
            OperandKind::Literal(_, Literal::Quoted) => {
                Fault::QuotedNumber { found: excerpt(self.site.text()), purpose }
            }
            _ => Fault::NotANumber { found: excerpt(&value.as_text()), purpose },
        };
        machine.fail(&self.site, fault)
    }
}
