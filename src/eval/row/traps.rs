//! Warnings for a row that was surely meant as arithmetic, but is joined as text. Each place warns once.

use super::{Row, TextPart};
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::report::excerpt;
use crate::runtime::scope::Variable;
use crate::runtime::{Machine, Outcome, Warning};
use crate::value::Value;
use crate::value::number::has_decimal_comma;
use crate::value::slot::Kind;

impl Operand {
    /// `#endl` after a row does not make it text in its author's mind.
    fn is_word(&self) -> bool {
        matches!(self.kind, OperandKind::Literal(_, Literal::Word))
    }

    /// Whether it is a number by its author's choice, and not because some text was all digits.
    fn is_meant_as_number(&self, value: &Value, machine: &Machine, is_building: bool) -> bool {
        match &self.kind {
            OperandKind::Literal(_, literal) => matches!(literal, Literal::Number(_)),
            OperandKind::Variable(variable) if is_building => {
                value.is_number() && machine.variables.slot(variable.slot).kind() != Kind::Data
            }
            OperandKind::Function(_) | OperandKind::Method(_) if is_building => false,
            _ => value.is_number(),
        }
    }
}

impl Row {
    fn has_only_plus(&self) -> bool {
        let is_sign = |part: &TextPart| matches!(part, TextPart::Literal(text) if text.contains(['-', '*', '/', '%']));
        !self.text.iter().any(is_sign)
    }

    /// The first reading decides: a place that has once joined real text is there to build text.
    #[cold]
    pub(super) fn warn_of_joining(
        &self,
        machine: &mut Machine,
        first: usize,
        target: Option<&Variable>,
    ) -> Outcome {
        self.evaluate(machine, first, self.operands.len())?;
        self.may_be_trap.set(false);
        self.warn_of_comma(machine, first)?;
        let operands =
            || self.operands.iter().zip(&machine.operands[first..]).filter(|(it, _)| !it.is_word());
        let is_target = |it: &Operand| matches!((&it.kind, target), (OperandKind::Variable(own), Some(target)) if own.slot == target.slot);
        let is_building = self.operands.iter().any(is_target);
        let is_meant = |(operand, value): (&Operand, &Value)| {
            operand.is_meant_as_number(value, machine, is_building)
        };
        if !operands().all(|(_, value)| value.as_number().is_some())
            || self.has_only_plus() && !operands().any(is_meant)
        {
            return Ok(());
        }
        let parts = self
            .text
            .iter()
            .rposition(|part| !matches!(part, TextPart::Reserved(..)))
            .map_or(0, |last| last + 1);
        let joined = excerpt(&self.write_parts(machine, &self.text[..parts], first)?);
        let warning = match target {
            Some(variable) => {
                Warning::JoinedInVariable { variable: excerpt(&variable.name()), joined }
            }
            None => Warning::JoinedNumbers {
                joined,
                row: excerpt(self.site.text().trim_end_matches("#endl").trim_end()),
            },
        };
        self.may_be_trap.set(machine.host.journal.denies_warnings);
        machine.warn_now(&self.site, &warning)
    }

    /// For an open row that is text only because of digits such as `08` or `0.0243`. All operands
    /// lie on the operand stack from `first`.
    #[inline]
    pub(super) fn warn_of_digits(&self, machine: &mut Machine, first: usize) -> Outcome {
        let values = &machine.operands[first..];
        if !self.may_be_trap.get()
            || self.has_warned_of_operand.get()
            || values.iter().any(|it| it.as_number().is_none())
        {
            return Ok(());
        }
        let operands = || self.operands.iter().zip(values);
        let is_meant =
            |(operand, value): (&Operand, &Value)| operand.is_meant_as_number(value, machine, true);
        let is_culprit = |(operand, value): &(&Operand, &Value)| {
            !matches!(operand.kind, OperandKind::Literal(..)) && !value.counts_as_number()
        };
        let Some((culprit, digits)) = operands()
            .find(is_culprit)
            .filter(|_| !self.has_only_plus() || operands().any(is_meant))
        else {
            return Ok(());
        };
        let warning = Warning::JoinedDigits {
            digits: excerpt(&digits.as_text()),
            row: excerpt(self.site.text()),
        };
        self.has_warned_of_operand.set(!machine.host.journal.denies_warnings);
        machine.warn_now(&culprit.site, &warning)
    }

    /// All operands lie on the operand stack from `first`.
    #[inline]
    pub(super) fn warn_of_comma(&self, machine: &mut Machine, first: usize) -> Outcome {
        let has_comma = |value: &Value| !value.is_open() && has_decimal_comma(&value.as_text());
        let values = &machine.operands[first..];
        let Some(culprit) =
            values.iter().position(has_comma).filter(|_| !self.has_warned_of_operand.get())
        else {
            return Ok(());
        };
        let is_meant =
            |(operand, value): (&Operand, &Value)| operand.is_meant_as_number(value, machine, true);
        if !values.iter().all(|value| has_comma(value) || value.counts_as_number())
            || self.has_only_plus() && !self.operands.iter().zip(values).any(is_meant)
        {
            return Ok(());
        }
        let warning = Warning::DecimalComma(excerpt(&values[culprit].as_text()));
        self.has_warned_of_operand.set(!machine.host.journal.denies_warnings);
        machine.warn_now(&self.operands[culprit].site, &warning)
    }
}
