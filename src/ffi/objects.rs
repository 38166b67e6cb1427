//! Objects and collections as JSON, which `include/eli.h` describes.

use std::fmt;
use std::ptr::null;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::exports::setting;
use super::interface::{Entry, This};
use super::strings::{Passed, Unit};
use crate::api::hosting::{Datum, Tree};
use crate::{Engine, Error, Items, Value};

/// A number where a script would take it for one, and otherwise a string.
fn json(value: &Value) -> String {
    let spelled = value.to_string();
    match Datum::text(&spelled).open_number() {
        Some(number) => (number + 0.0).to_string(),
        None => quoted(&spelled),
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(",")
}

/// A host asks these in order to find out, so a missing object is not logged.
fn describe(
    this: This,
    method: &'static str,
    object: Passed,
    text: impl FnOnce(&Engine, &str) -> Result<String, Error>,
) -> *const Unit {
    let described = this.enter(method, |entry| {
        let object = entry.text("object", object)?;
        let text = text(entry.engine, &object);
        entry.evaluated(text).map(|text| entry.hand_out(&text))
    });
    described.unwrap_or(null())
}

#[unsafe(no_mangle)]
extern "system" fn eli_list_objects(this: This) -> *const Unit {
    let names = this.enter("eli_list_objects", |entry| {
        let names = joined(entry.engine.objects().into_iter().map(|name| quoted(&name)));
        Some(entry.hand_out(&format!("[{names}]")))
    });
    names.unwrap_or(null())
}

#[unsafe(no_mangle)]
extern "system" fn eli_get_category(this: This, object: Passed) -> *const Unit {
    describe(this, "eli_get_category", object, |engine, object| engine.category(object))
}

#[unsafe(no_mangle)]
extern "system" fn eli_get_properties(this: This, object: Passed) -> *const Unit {
    describe(this, "eli_get_properties", object, |engine, object| {
        let pair = |(name, value): (String, Value)| format!("{}:{}", quoted(&name), json(&value));
        Ok(format!("{{{}}}", joined(engine.properties(object)?.into_iter().map(pair))))
    })
}

#[unsafe(no_mangle)]
extern "system" fn eli_get_collection(this: This, object: Passed) -> *const Unit {
    describe(this, "eli_get_collection", object, |engine, object| {
        Ok(match engine.items(object)? {
            Some(Items::List(items)) => {
                format!("{{\"items\":[{}]}}", joined(items.iter().map(json)))
            }
            Some(Items::Map(entries)) => {
                let keys = joined(entries.iter().map(|(key, _)| json(key)));
                let items = joined(entries.iter().map(|(_, item)| json(item)));
                format!("{{\"keys\":[{keys}],\"items\":[{items}]}}")
            }
            None => String::new(),
        })
    })
}

setting!(eli_set_collection(object: Passed, property: Passed, contents: Passed) |entry| {
    let (object, contents) = (entry.text("object", object)?, entry.text("json", contents)?);
    let property = match property.address() {
        0 => None,
        _ => Some(entry.text("property", property)?),
    };
    let tree = match serde_json::from_str(&contents) {
        Ok(Parsed(Tree::Text(_))) => entry.decline("the JSON is neither an array nor an object")?,
        Ok(Parsed(tree)) => tree,
        Err(cause) => entry.decline(cause)?,
    };
    entry.evaluate(|engine| engine.set_collection(&object, property.as_deref(), &tree))?;
});

/// `serde_json`'s own value would sort a map's keys.
struct Parsed(Tree);

impl<'de> Deserialize<'de> for Parsed {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(TreeVisitor).map(Self)
    }
}

struct TreeVisitor;

impl<'de> Visitor<'de> for TreeVisitor {
    type Value = Tree;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a number, a string, an array or an object")
    }

    fn visit_bool<E>(self, holds: bool) -> Result<Tree, E> {
        Ok(Tree::Text(u8::from(holds).to_string()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Tree, E> {
        Ok(Tree::Text(number.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Tree, E> {
        Ok(Tree::Text(number.to_string()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Tree, E> {
        Ok(Tree::Text(Value::from(number).to_string()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Tree, E> {
        Ok(Tree::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Tree, A::Error> {
        let mut items = Vec::new();
        while let Some(Parsed(item)) = input.next_element()? {
            items.push(item);
        }
        Ok(Tree::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Tree, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, Parsed(item))) = input.next_entry()? {
            entries.push((key, item));
        }
        Ok(Tree::Map(entries))
    }
}
