//! The name of an object, a property or a method, as it is written.

use compact_str::CompactString;

use crate::eval::operand::Operand;
use crate::eval::row::Row;
use crate::runtime::objects::Key;
use crate::runtime::scope::Variable;
use crate::runtime::{Machine, Outcome};
use crate::source::Site;
use crate::value::{Text, Value};

/// A name that may be put together from variables.
pub struct Alias {
    pub site: Site,
    pub spelling: Spelling,
}

pub enum Spelling {
    Fixed(Text),
    Variable(Variable),
    Joined(Box<[Part]>),
    /// `(row)`.
    Computed(Box<Row>),
    /// A call with a dot after it.
    Result(Box<Operand>),
}

pub enum Part {
    Literal(CompactString),
    Variable(Variable),
}

impl Alias {
    /// Whether working it out may run code.
    pub fn has_effects(&self) -> bool {
        match &self.spelling {
            Spelling::Computed(row) => row.has_calls(),
            spelling => matches!(spelling, Spelling::Result(_)),
        }
    }

    fn value(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.spelling {
            Spelling::Fixed(text) => Ok(text.clone().into()),
            Spelling::Variable(variable) => machine.read_variable(variable, &self.site),
            Spelling::Computed(row) => Ok(row.open(machine)?.respelled(true)),
            Spelling::Result(call) => call.value(machine),
            Spelling::Joined(parts) => self.joined(parts, machine),
        }
    }

    fn joined(&self, parts: &[Part], machine: &mut Machine) -> Outcome<Value> {
        let mut name = machine.scratch.take();
        for part in parts {
            match part {
                Part::Literal(literal) => name.push_str(literal),
                Part::Variable(variable) => {
                    let value = machine.read_variable(variable, &self.site)?;
                    machine.reserve(name.len() + value.text_bytes(), &self.site)?;
                    value.write_to(&mut name);
                }
            }
        }
        let text = Value::text(&name);
        machine.scratch.give_back(name);
        Ok(text)
    }

    #[inline]
    pub fn text(&self, machine: &mut Machine) -> Outcome<Text> {
        match &self.spelling {
            Spelling::Fixed(text) => Ok(text.clone()),
            _ => self.value(machine).map(Value::into_text),
        }
    }

    pub fn key(&self, machine: &mut Machine) -> Outcome<Key> {
        self.value(machine).map(|name| Key::of(&name))
    }

    /// Adds a dot and this name to a text, as a row that is read as text would.
    pub fn append_as_text(&self, text: &mut Text, machine: &mut Machine) -> Outcome {
        let (opening, name, closing) = match &self.spelling {
            Spelling::Computed(row) => (".(", row.sym(machine)?, ")"),
            _ => (".", self.value(machine)?, ""),
        };
        machine.reserve(text.len() + name.text_bytes(), &self.site)?;
        [opening, &name.as_text(), closing].into_iter().for_each(|piece| text.append(piece));
        Ok(())
    }
}
