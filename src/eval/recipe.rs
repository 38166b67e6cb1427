//! How to make an object: its class, and what its constructor is given.

use super::operand::Operand;
use super::path::Alias;
use super::row::Row;
use crate::report::Diagnostic;
use crate::runtime::{Machine, Outcome};
use crate::value::{Text, Value};

pub struct Recipe {
    pub class: Text,
    pub items: Items,
}

pub enum Items {
    /// `#class A` without parentheses, which skips any constructor.
    Absent,
    /// To be split at its commas, unless the constructor takes one parameter.
    Text(Value),
    /// A literal text, with its items already read. They matter only if it comes to be split.
    Literal(Value, Result<Vec<Value>, Diagnostic>),
    /// `#class A(1, 2)`, which the source has split.
    Separate(Vec<Value>),
}

/// The items of a constructor's list that is written as a literal, and so may name variables.
pub struct LiteralList(pub Box<[ListItem]>);

pub enum ListItem {
    Constant(Value),
    Reference(Operand),
}

/// Cuts a constructor's text into its items.
pub fn split_items(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim)
}

impl Recipe {
    pub fn from_text(
        machine: &mut Machine,
        class: Text,
        row: &Row,
        list: Option<&LiteralList>,
    ) -> Outcome<Self> {
        let text = row.sym(machine)?;
        let Some(LiteralList(items)) = list else {
            return Ok(Self { class, items: Items::Text(text) });
        };
        let values = machine.attempt(|machine| {
            let value = |item: &ListItem| match item {
                ListItem::Constant(value) => Ok(value.clone()),
                ListItem::Reference(operand) => operand.value(machine).map(Value::opened),
            };
            items.iter().map(value).collect()
        })?;
        Ok(Self { class, items: Items::Literal(text, values) })
    }
}

/// `#class Name(…)` as a value.
pub struct NewObject {
    pub class: Alias,
    pub arguments: Option<Box<[Row]>>,
    pub list: Option<LiteralList>,
}

impl NewObject {
    pub fn recipe(&self, machine: &mut Machine) -> Outcome<Recipe> {
        let class = self.class.text(machine)?;
        let items = match self.arguments.as_deref() {
            None => Items::Absent,
            Some([]) => Items::Text(Value::text("")),
            Some([text]) => return Recipe::from_text(machine, class, text, self.list.as_ref()),
            Some(rows) => {
                Items::Separate(rows.iter().map(|row| row.open(machine)).collect::<Outcome<_>>()?)
            }
        };
        Ok(Recipe { class, items })
    }
}
