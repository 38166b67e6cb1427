//! Working out how an object is to be made.

use super::operand::Operand;
use super::path::Alias;
use super::row::Row;
use crate::runtime::objects::ObjectId;
use crate::runtime::recipe::{Items, Recipe};
use crate::runtime::{Machine, Outcome};
use crate::source::Site;
use crate::value::{HeapVec, Text, Value};

/// The items of a constructor's list that is written as a literal, and so may name variables.
pub struct LiteralList(pub Box<[ListItem]>);

pub enum ListItem {
    Constant(Value),
    Reference(Operand),
}

#[inline(always)]
fn each<T>(items: &[T], mut value: impl FnMut(&T) -> Outcome<Value>) -> Outcome<HeapVec<Value>> {
    let mut values = HeapVec::with_capacity(items.len());
    items.iter().try_for_each(|item| value(item).map(|value| values.push(value)))?;
    Ok(values)
}

#[inline]
pub fn recipe_from_text(
    machine: &mut Machine,
    class: Text,
    row: &Row,
    list: Option<&LiteralList>,
) -> Outcome<Recipe> {
    let text = row.sym(machine)?;
    let Some(LiteralList(items)) = list else {
        return Ok(Recipe { class, items: Items::Text(text) });
    };
    let values = machine.attempt(|machine| {
        each(items, |item| match item {
            ListItem::Constant(value) => Ok(value.clone()),
            ListItem::Reference(operand) => operand.value(machine).map(Value::opened),
        })
    })?;
    Ok(Recipe { class, items: Items::Literal(text, values) })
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
            Some([text]) => return recipe_from_text(machine, class, text, self.list.as_ref()),
            Some(rows) => Items::Separate(each(rows, |row| row.open(machine))?),
        };
        Ok(Recipe { class, items })
    }

    /// Makes it as a part of `owner`, and gives its `&_N`.
    #[inline(never)]
    pub fn create_in(&self, owner: ObjectId, site: &Site, machine: &mut Machine) -> Outcome<Value> {
        let recipe = self.recipe(machine)?;
        machine.create_nested(owner, &recipe, site)
    }
}
