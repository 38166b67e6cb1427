//! The arithmetic reading.

use super::{Row, Shortcut};
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::quick::{Probe, apply};
use crate::report::excerpt;
use crate::runtime::{Fault, Machine, Outcome, Purpose, Unwind};
use crate::source::Span;
use crate::syntax::ast::{Formula, Operator};
use crate::value::number::settle;

impl Row {
    /// The settled number.
    #[inline(always)]
    pub fn number(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        if self.evaluated_first == 0
            && let Some(number) = self.probe.as_ref().and_then(|probe| probe.settled(machine))
        {
            return Ok(number);
        }
        self.number_otherwise(machine, purpose)
    }

    #[inline(never)]
    fn number_otherwise(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        let number = self.exact_number(machine, purpose)?;
        machine.settled(number, &self.site)
    }

    /// The number before it is rounded, as one step of a longer calculation.
    #[inline(always)]
    pub fn exact_number(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        match self.shortcut {
            Shortcut::Pair(operator) => match self.pair(operator, machine)? {
                number if number.is_nan() => self.finish(machine, purpose),
                number => Ok(number),
            },
            _ if self.single().is_some() => {
                let value = self.operands[0].value(machine)?;
                let not_a_number =
                    || self.operands[0].not_a_number(machine, &value.as_text(), purpose);
                value.as_number().ok_or_else(not_a_number)
            }
            _ => self.exact_in_general(machine, purpose),
        }
    }

    #[inline(never)]
    fn exact_in_general(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        self.checked_formula(machine, purpose)?;
        let first = self.evaluate_first(machine)?;
        let number = self.probe.as_ref().map_or(f64::NAN, |probe| probe.number(machine));
        if number.is_nan() {
            return self.finish(machine, purpose);
        }
        machine.operands.truncate(first);
        Ok(number)
    }

    /// The exact result, or the reason that there is none, once the first operands are evaluated.
    #[inline(never)]
    fn finish(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<f64> {
        let first = machine.operands.len() - self.evaluated_first;
        let formula = self.checked_formula(machine, purpose)?;
        self.evaluate_numbers(machine, first, purpose)?;
        self.exact(formula, machine, first).inspect(|_| machine.operands.truncate(first))
    }

    /// A row with a probe has passed these checks when it was compiled.
    #[inline(always)]
    fn checked_formula(&self, machine: &mut Machine, purpose: Purpose) -> Outcome<&Formula> {
        if self.probe.is_none() {
            for operand in &self.operands {
                if let OperandKind::Literal(text, Literal::Word | Literal::Quoted) = &operand.kind {
                    return Err(operand.not_a_number(machine, text, purpose));
                }
            }
        }
        let malformed =
            |error: &crate::syntax::SyntaxError| (self.site.at(error.span), error.mistake.clone());
        self.formula
            .as_ref()
            .map_err(|error| malformed(error))
            .map_err(|(site, mistake)| machine.fail(&site, Fault::Syntax(mistake)))
    }

    #[cold]
    fn evaluate_numbers(&self, machine: &mut Machine, first: usize, purpose: Purpose) -> Outcome {
        for (index, operand) in self.operands.iter().enumerate() {
            if index >= self.evaluated_first {
                let value = operand.value(machine)?;
                machine.operands.push(value);
            }
            if machine.operands[first + index].as_number().is_none() {
                let value = machine.operands[first + index].clone();
                return Err(operand.not_a_number(machine, &value.as_text(), purpose));
            }
        }
        Ok(())
    }

    /// The settled result, when all operands are numbers and lie on the operand stack from `first`.
    pub(super) fn compute(
        &self,
        formula: &Formula,
        machine: &mut Machine,
        first: usize,
    ) -> Outcome<f64> {
        let number = self.exact(formula, machine, first)?;
        machine.settled(number, &self.site)
    }

    fn exact(&self, formula: &Formula, machine: &mut Machine, first: usize) -> Outcome<f64> {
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
                if link.operator == Operator::Divide && right == 0.0 {
                    return Err(link.right_span);
                }
                result = apply(link.operator, result, right);
            }
            Ok(result)
        }
    }
}

impl Operand {
    #[cold]
    fn not_a_number(&self, machine: &mut Machine, text: &str, purpose: Purpose) -> Unwind {
        let fault = match self.kind {
            OperandKind::Literal(_, Literal::Quoted) => {
                Fault::QuotedNumber { found: excerpt(self.site.text()), purpose }
            }
            _ => Fault::NotANumber { found: excerpt(text), purpose },
        };
        machine.fail(&self.site, fault)
    }
}

impl Machine {
    #[inline(always)]
    pub(crate) fn settled(&mut self, number: f64, site: &crate::source::Site) -> Outcome<f64> {
        let number = settle(number);
        if number.is_nan() { Err(self.fail(site, Fault::NotFinite)) } else { Ok(number) }
    }
}
