//! The text reading.

use super::{Row, TextPart};
use crate::runtime::functions::CallSite;
use crate::runtime::scope::Variable;
use crate::runtime::{Machine, Outcome};
use crate::value::{Draft, Value};

/// A piece longer than this is checked against the memory limit before it is copied.
pub const SMALL_BYTES: usize = 4 << 10;

impl Row {
    #[inline(always)]
    pub fn joined(&self, machine: &mut Machine) -> Outcome<Value> {
        self.joined_for(machine, None)
    }

    /// `target` is the `sym` variable that it goes to, if it goes to one.
    #[inline(never)]
    pub fn joined_for(&self, machine: &mut Machine, target: Option<&Variable>) -> Outcome<Value> {
        let mut draft = Draft::new();
        if self.draft(machine, 0, &mut draft).is_some() {
            return Ok(Value::text(draft.as_str()));
        }
        let text = self.written(machine, 0, target)?;
        Ok(finish(machine, text))
    }

    /// The text from the part `skipped` on, in the scratch buffer, which is to be given back.
    #[inline]
    pub fn written(
        &self,
        machine: &mut Machine,
        skipped: usize,
        target: Option<&Variable>,
    ) -> Outcome<String> {
        let first = self.prepare_text(machine, target)?;
        let text = self.write_parts(machine, &self.text[skipped..], first)?;
        machine.operands.truncate(first);
        Ok(text)
    }

    /// Writes the text from the part `skipped` on, if it is short and takes no running.
    #[inline(always)]
    pub fn draft(&self, machine: &Machine, skipped: usize, draft: &mut Draft) -> Option<()> {
        if self.evaluated_first > 0 || self.may_be_trap.get() {
            return None;
        }
        for part in self.text.get(skipped..)? {
            match *part {
                TextPart::Literal(ref literal) => draft.push_text(literal)?,
                TextPart::Operand(index) => {
                    self.operands.get(index)?.peek(machine)?.add_to(draft)?
                }
                TextPart::Reserved(..) => return None,
            }
        }
        Some(())
    }

    /// Gives where the evaluated operands start on the operand stack.
    #[inline(always)]
    fn prepare_text(&self, machine: &mut Machine, target: Option<&Variable>) -> Outcome<usize> {
        let first = machine.operands.len();
        if self.may_be_trap.get() {
            self.warn_of_joining(machine, first, target)?;
        }
        if self.evaluated_first > 0 {
            self.evaluate_out_of_line(machine, first)?;
        }
        Ok(first)
    }

    #[inline(never)]
    fn evaluate_out_of_line(&self, machine: &mut Machine, first: usize) -> Outcome {
        self.evaluate(machine, first, self.evaluated_first)
    }

    /// The operands that have been evaluated lie on the operand stack from `first`.
    #[inline(always)]
    pub(super) fn write_parts(
        &self,
        machine: &mut Machine,
        parts: &[TextPart],
        first: usize,
    ) -> Outcome<String> {
        let mut text = machine.scratch.take();
        for part in parts {
            self.write_part(machine, part, &mut text, first)?;
        }
        if text.len() > SMALL_BYTES {
            machine.reserve(text.len(), &self.site)?;
        }
        Ok(text)
    }

    #[inline(always)]
    fn write_part(
        &self,
        machine: &mut Machine,
        part: &TextPart,
        text: &mut String,
        first: usize,
    ) -> Outcome {
        match *part {
            TextPart::Literal(ref literal) => text.push_str(literal),
            TextPart::Reserved(word, _) => text.push_str(word),
            TextPart::Operand(index) => {
                let evaluated = machine.operands.get(first + index).map(crate::value::Lent::of);
                match evaluated.or_else(|| self.operands[index].peek(machine)) {
                    Some(value) if text.len() + value.text_bytes() <= SMALL_BYTES => {
                        value.write_to(text)
                    }
                    _ => self.write_with_care(machine, index, text, first)?,
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn write_with_care(
        &self,
        machine: &mut Machine,
        index: usize,
        text: &mut String,
        first: usize,
    ) -> Outcome {
        let value = match machine.operands.get(first + index) {
            Some(value) => value.clone(),
            None => self.operands[index].value(machine)?,
        };
        machine.reserve(text.len() + value.text_bytes(), &self.site)?;
        value.write_to(text);
        Ok(())
    }

    /// The text as `_WriteOut` reads it, with its reserved words replaced.
    pub fn output(&self, machine: &mut Machine, from: &CallSite) -> Outcome<Value> {
        if !self.text.iter().any(|part| matches!(part, TextPart::Reserved(..))) {
            return self.sym(machine);
        }
        let first = self.prepare_text(machine, None)?;
        let mut text = machine.scratch.take();
        for part in &self.text {
            match part {
                TextPart::Reserved(_, None) => text.push('\n'),
                TextPart::Reserved(_, Some(stack)) => {
                    text.push_str(&machine.dump_at(*stack, &from.scope, Some(&from.site)));
                    machine.reserve(text.len(), &self.site)?;
                }
                _ => self.write_part(machine, part, &mut text, first)?,
            }
        }
        machine.operands.truncate(first);
        Ok(finish(machine, text))
    }

    /// Whether the row is nothing but reserved words, which end their own lines.
    pub fn is_reserved(&self) -> bool {
        !self.text.is_empty() && self.text.iter().all(|part| matches!(part, TextPart::Reserved(..)))
    }
}

#[inline(always)]
pub(super) fn finish(machine: &Machine, buffer: String) -> Value {
    let text = Value::text(&buffer);
    machine.scratch.give_back(buffer);
    text
}
