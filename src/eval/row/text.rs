//! The text reading.

use super::{Row, TextPart};
use crate::runtime::functions::CallSite;
use crate::runtime::{Machine, Outcome};
use crate::value::{Text, Value};

/// A piece longer than this is checked against the memory limit before it is copied.
const SMALL_BYTES: usize = 4 << 10;

impl Row {
    pub fn joined(&self, machine: &mut Machine) -> Outcome<Text> {
        let text = self.written(machine, 0)?;
        Ok(machine.finish_text(text))
    }

    /// The text from the part `skipped` on, in the engine's scratch buffer, which is to be returned.
    #[inline]
    pub fn written(&self, machine: &mut Machine, skipped: usize) -> Outcome<String> {
        let first = self.evaluate_first(machine)?;
        let text = self.write_parts(machine, &self.text[skipped..], first, self.evaluated_first)?;
        machine.operands.truncate(first);
        Ok(text)
    }

    /// Of the operands, the first `evaluated` lie on the operand stack from `first`.
    pub(super) fn write_parts(
        &self,
        machine: &mut Machine,
        parts: &[TextPart],
        first: usize,
        evaluated: usize,
    ) -> Outcome<String> {
        let mut text = machine.scratch.take();
        text.clear();
        for part in parts {
            self.write_part(machine, part, &mut text, first, evaluated)?;
        }
        machine.reserve(text.len() + Text::OVERHEAD, &self.site)?;
        Ok(text)
    }

    #[inline(always)]
    fn write_part(
        &self,
        machine: &mut Machine,
        part: &TextPart,
        text: &mut String,
        first: usize,
        evaluated: usize,
    ) -> Outcome {
        let value = match *part {
            TextPart::Literal(ref literal) => {
                text.push_str(literal);
                return Ok(());
            }
            TextPart::Reserved(word, _) => {
                text.push_str(word);
                return Ok(());
            }
            TextPart::Operand(index) if index < evaluated => {
                machine.operands[first + index].clone()
            }
            TextPart::Operand(index) => match self.operands[index].peek_text(machine) {
                Some(piece) if piece.len() <= SMALL_BYTES => {
                    text.push_str(piece);
                    return Ok(());
                }
                _ => self.operands[index].value(machine)?,
            },
        };
        if value.text_bytes() > SMALL_BYTES {
            machine.reserve(text.len() + value.text_bytes(), &self.site)?;
        }
        value.write_to(text);
        Ok(())
    }

    /// The text as `_WriteOut` reads it, with its reserved words replaced.
    pub fn output(&self, machine: &mut Machine, from: &CallSite) -> Outcome<Value> {
        match &*self.text {
            parts if !parts.iter().any(|part| matches!(part, TextPart::Reserved(..))) => {
                self.sym(machine)
            }
            parts => {
                let first = self.evaluate_first(machine)?;
                let mut text = String::new();
                for part in parts {
                    match part {
                        TextPart::Reserved(_, None) => text.push('\n'),
                        TextPart::Reserved(_, Some(stack)) => {
                            text.push_str(&machine.dump_at(*stack, &from.scope, Some(&from.site)));
                            machine.reserve(text.len(), &self.site)?;
                        }
                        _ => {
                            self.write_part(machine, part, &mut text, first, self.evaluated_first)?
                        }
                    }
                }
                machine.operands.truncate(first);
                Ok(Value::Text(text.into()))
            }
        }
    }

    /// Whether the row is nothing but reserved words, which end their own lines.
    pub fn is_reserved(&self) -> bool {
        !self.text.is_empty() && self.text.iter().all(|part| matches!(part, TextPart::Reserved(..)))
    }
}

impl Machine {
    /// Makes a text of the scratch buffer's contents.
    #[inline]
    pub(crate) fn finish_text(&self, buffer: String) -> Text {
        if buffer.len() > SMALL_BYTES {
            return buffer.into();
        }
        let text = Text::new(&buffer);
        self.keep_scratch(buffer);
        text
    }

    #[inline]
    pub(crate) fn keep_scratch(&self, buffer: String) {
        if buffer.capacity() <= 4 * SMALL_BYTES {
            self.scratch.set(buffer);
        }
    }
}
