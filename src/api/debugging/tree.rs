//! A script's variables, objects and parameters as rows. A debugger sees private members too.

use rustc_hash::FxHashSet;

use super::stop::Row;
use crate::report::excerpt;
use crate::runtime::Machine;
use crate::runtime::objects::{Key, KeyRef, OBJECT_NAME, OWNER, Object, ObjectId};
use crate::runtime::scope::Scope;
use crate::runtime::stack::Frame;
use crate::source::Site;
use crate::value::Value;

#[derive(Clone)]
pub enum Node {
    /// Those of a call.
    Variables(usize),
    Objects,
    Parameters,
    Object(ObjectId),
}

/// The object that a text such as `&name` refers to.
pub fn object_named<'a>(machine: &'a Machine, text: &str) -> Option<&'a Object> {
    machine.stacks.objects.spelled(text).filter(|_| text.starts_with('&'))
}

pub fn object_row(name: String, object: &Object) -> Row<Node> {
    let numbered = object.items().map_or(0, |items| match items.is_list {
        true => items.size(),
        false => items.iter().count(),
    });
    let items = numbered + object.map().map_or(0, |map| map.size());
    let (kind, mut value) = (object.category().to_string(), String::new());
    if name != object.reference() {
        value = object.reference() + " ";
    }
    value += &kind;
    if object.shape.kind.collection.is_some() {
        value += &format!("({items})");
    }
    Row { name, value, kind, inside: Some((Node::Object(object.id), items)) }
}

/// A text is shown as a constant, so that it can be edited and given back.
pub fn row(machine: &Machine, name: String, value: &Value) -> Row<Node> {
    let Some(text) = value.held_text() else {
        return Row { kind: "num".into(), ..Row::plain(name, value.as_text().into_owned()) };
    };
    let object = match name.as_str() {
        "$this" => machine.stacks.objects.spelled(text),
        _ => object_named(machine, text),
    };
    let quote = if text.contains('"') { '\'' } else { '"' };
    match object {
        Some(object) => object_row(name, object),
        None => Row { kind: "sym".into(), ..Row::plain(name, format!("{quote}{text}{quote}")) },
    }
}

pub fn variables(
    machine: &Machine,
    frame: Frame,
    scope: &Scope,
) -> impl Iterator<Item = Row<Node>> {
    let slots = machine.variables.of_frame(frame).iter().enumerate();
    slots
        .filter_map(|(slot, it)| Some(row(machine, format!("${}", scope.name(slot)), &it.value()?)))
}

pub fn parameters(machine: &Machine, site: &Site) -> impl Iterator<Item = Row<Node>> {
    let all = machine.all_parameters(Some(site)).into_iter();
    all.map(|(name, value)| row(machine, name.into(), &value))
}

/// Those that are not nested in another, oldest first.
pub fn outermost_objects(machine: &Machine) -> Vec<ObjectId> {
    let objects = &machine.stacks.objects;
    let nested: FxHashSet<_> = objects.iter().flat_map(|it| objects.parts_of(it.id)).collect();
    objects.ids_where(|it| !nested.contains(&it.id))
}

pub fn properties(machine: &Machine, id: ObjectId) -> impl Iterator<Item = Row<Node>> {
    machine.stacks.objects.get(id).into_iter().flat_map(move |object| {
        object.shape.fields.keys().filter_map(move |key| {
            let value = object.value_of(key.borrowed())?;
            match key.borrowed() {
                KeyRef::Name(OBJECT_NAME) => None,
                KeyRef::Name(OWNER) if value.as_text() == "<none>" => None,
                _ => Some(row(machine, key.to_string(), value)),
            }
        })
    })
}

/// A page of the objects, or of an object's numbered properties or a collection's contents.
pub fn items(machine: &Machine, node: &Node, start: usize, count: usize) -> Vec<Row<Node>> {
    let objects = &machine.stacks.objects;
    match *node {
        Node::Objects => {
            let page = outermost_objects(machine).into_iter().skip(start).take(count);
            page.filter_map(|id| objects.get(id)).map(|it| object_row(it.reference(), it)).collect()
        }
        Node::Object(id) => {
            let Some(object) = objects.get(id) else { return Vec::new() };
            let numbered = object.items().into_iter().flat_map(|it| it.iter());
            let entries = object.map().into_iter().flat_map(|it| it.iter());
            let all = (numbered.map(|(index, value)| (Ok(index), value)))
                .chain(entries.map(|(key, value)| (Err(key), value)));
            let name = |key: Result<u32, &Value>| match key {
                Ok(index) => index.to_string(),
                Err(key) => format!("[{}]", key.as_text()),
            };
            all.skip(start).take(count).map(|(key, it)| row(machine, name(key), it)).collect()
        }
        Node::Variables(_) | Node::Parameters => Vec::new(),
    }
}

/// Gives the value as it is now held.
pub fn set_property(
    machine: &mut Machine,
    id: ObjectId,
    name: &str,
    value: Value,
) -> Result<Value, String> {
    let object = machine.stacks.objects.get_mut(id).ok_or("the object has been destroyed")?;
    let place = object.find_key(&Key::new(name)).and_then(|(place, _)| object.at_mut(place));
    let (held, is_plain) =
        place.ok_or_else(|| format!("there is no property `{}`", excerpt(name)))?;
    *held = value.respelled(is_plain);
    Ok(held.clone())
}
