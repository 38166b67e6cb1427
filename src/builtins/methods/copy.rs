//! Methods that copy between objects.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::report::excerpt;
use crate::runtime::classes::Initial;
use crate::runtime::functions::Invocation;
use crate::runtime::methods::Subject;
use crate::runtime::objects::Callable;
use crate::runtime::objects::{Key, KeyRef, Marks, Method, Methods, OBJECT_NAME, OWNER, Object};
use crate::runtime::objects::{ObjectId, Property, without_marker};
use crate::runtime::privacy::private;
use crate::runtime::recipe::{Items, Recipe};
use crate::runtime::{Fault, Outcome};
use crate::value::HeapVec;
use crate::value::{Text, Value};

const LIST_CATEGORY: &str = "List";

fn properties(call: &mut Invocation<'_>, id: ObjectId) -> Outcome<HeapVec<Property>> {
    let properties =
        call.machine.stacks.objects.get(id).map(Object::properties).unwrap_or_default();
    call.reserve(properties.len() * size_of::<Value>())?;
    Ok(properties)
}

fn source(call: &mut Invocation<'_>) -> Outcome<ObjectId> {
    let name = call.text(0);
    let found = call.machine.stacks.objects.named(&name).map(|object| object.id);
    found.ok_or_else(|| call.reject(0, call.machine.unknown_object(&name)))
}

pub fn export_in(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    let id = subject.id(call)?;
    if let Some(empty) = (0..2).find(|&index| without_marker(&call.text(index)).is_empty()) {
        return Err(call.reject(empty, Fault::EmptyName("the list")));
    }
    let listed =
        properties(call, id)?.into_iter().map(|it| (Value::spelled(&it.key.to_string()), it.value));
    let (names, values): (Vec<_>, Vec<_>) = listed.unzip();
    for (index, items) in [names, values].into_iter().enumerate() {
        let name = Text::new(without_marker(&call.text(index)));
        let objects = &mut call.machine.stacks.objects;
        let replaced = objects.named(&name).map(|old| objects.with_parts(vec![old.id]));
        replaced.into_iter().flatten().for_each(|old| objects.remove(old));
        let shape = objects.shapes.for_category(&Text::new(LIST_CATEGORY));
        let list = objects.insert(name, shape, objects.bare_values());
        let Some((list, shapes)) = objects.edit(list) else { continue };
        let count = Value::plain(items.len() as f64);
        for (position, item) in (0..).zip(items) {
            list.add(Key::Index(position), item, false, shapes);
        }
        list.add(Key::new("Count"), count, true, shapes);
    }
    Ok(Value::DONE)
}

pub fn clone(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    let (target, source) = (subject.id(call)?, source(call)?);
    if target == source {
        return Ok(Value::DONE);
    }
    let replaced_parts: Vec<_> = call.machine.stacks.objects.parts_of(target).collect();
    let copied = properties(call, source)?;
    let parts = call.machine.stacks.objects.parts_of(source).collect();
    let renamed = copy_parts(call, parts, target)?;
    if let Some((object, shapes)) = call.machine.stacks.objects.edit(target) {
        let owner = object.value_of(KeyRef::Name(OWNER)).cloned();
        object.reset(owner.unwrap_or_else(|| Value::text("<none>")), shapes);
    }
    fill(call, target, copied, &renamed);
    replaced_parts.into_iter().try_for_each(|part| call.machine.destroy(part, &call.from.site))?;
    Ok(Value::DONE)
}

/// What a reference to each copied object becomes, under that object's name.
type Renamed = FxHashMap<String, Value>;

/// Copies `parts`, with all that is nested in them, to be parts of `owner`. No constructor runs.
fn copy_parts(
    call: &mut Invocation<'_>,
    parts: Vec<ObjectId>,
    owner: ObjectId,
) -> Outcome<Renamed> {
    // All is read before anything is made, because `owner` may be among the originals.
    let mut originals = Vec::new();
    for id in call.machine.stacks.objects.with_parts(parts) {
        originals.push((
            id,
            properties(call, id)?,
            call.machine.stacks.objects.parts_of(id).collect::<Vec<_>>(),
        ));
    }
    let mut owners = FxHashMap::default();
    let mut renamed = Renamed::default();
    let mut copies = Vec::new();
    for (id, properties, parts) in originals {
        let objects = &mut call.machine.stacks.objects;
        let Some(original) = objects.get(id) else { continue };
        let (old_name, kind) = (original.name.to_string(), Rc::clone(&original.shape.kind));
        let (name, shape) = (objects.nested_name(), objects.shapes.shared_bare(&kind));
        let copy = objects.insert(name, shape, objects.bare_values());
        renamed.insert(old_name, objects.adopt(owners.get(&id).copied().unwrap_or(owner), copy));
        owners.extend(parts.into_iter().map(|part| (part, copy)));
        copies.push((copy, properties));
    }
    copies.into_iter().for_each(|(copy, properties)| fill(call, copy, properties, &renamed));
    Ok(renamed)
}

/// Gives an object `properties`, but for its name and owner.
fn fill(call: &mut Invocation<'_>, id: ObjectId, properties: HeapVec<Property>, renamed: &Renamed) {
    let Some((object, shapes)) = call.machine.stacks.objects.edit(id) else { return };
    for mut property in properties {
        if let Some(text) = property.value.held_text()
            && let Some(copy) = text.strip_prefix('&').and_then(|name| renamed.get(name))
        {
            property.value = copy.clone();
        }
        if let Key::Name(name) = &property.key
            && let Some(copy) =
                name.strip_prefix("[&").and_then(|it| renamed.get(it.strip_suffix(']')?))
        {
            property.key = Key::new(&format!("[{}]", copy.as_text()));
        }
        if !matches!(property.key.borrowed(), KeyRef::Name(OWNER | OBJECT_NAME)) {
            object.put_whole(property, shapes);
        }
    }
}

pub fn import(call: &mut Invocation<'_>, subject: Subject) -> Outcome<Value> {
    let (target, member) = (subject.id(call)?, call.text(1));
    let (owner, property, methods) = match &subject.recipe {
        Some(Recipe { class, items: Items::Absent }) => from_class(call, class, &member, target)?,
        Some(_) => {
            let mistake = crate::syntax::Mistake::Expected("`#class Name` without parentheses");
            return Err(call.reject(0, Fault::Syntax(mistake)));
        }
        None => from_object(call, &member, target)?,
    };
    let method = methods
        .get(&member)
        .filter(|it| property.is_none() && matches!(it.body, Callable::Routine(_)));
    match (property, method) {
        (Some(None), _) | (_, Some(Method { is_private: true, .. })) => {
            return Err(call.reject(1, private(&owner, &member)));
        }
        (Some(Some(value)), _) => {
            let key = Key::of(&member.into());
            call.machine.accessible(target, &key).map_err(|fault| call.reject(1, fault))?;
            let property = Property { key, value, is_private: false, marks: Marks::default() };
            fill(call, target, [property].into_iter().collect(), &Renamed::default());
        }
        (None, Some(method)) => {
            if let Some((object, shapes)) = call.machine.stacks.objects.edit(target) {
                let mut own = object.shape.kind.methods.clone();
                own.insert(member.clone(), method.clone());
                object.set_methods(own, shapes);
            }
        }
        (None, None) => {
            let fault = Fault::UnknownMember {
                owner,
                kind: "member",
                name: excerpt(&member),
                similar: None,
            };
            return Err(call.reject(1, fault));
        }
    }
    Ok(Value::DONE)
}

/// The source's name; its property of the name asked for, with a value unless it is private; its methods.
type Offer = (String, Option<Option<Value>>, Methods);

fn from_class(
    call: &mut Invocation<'_>,
    name: &str,
    member: &str,
    target: ObjectId,
) -> Outcome<Offer> {
    let Some(class) = call.machine.stacks.classes.get(name).cloned() else {
        return Err(call.reject(0, call.machine.unknown_class(name)));
    };
    let property =
        match class.blueprint.properties.get(member).map(|it| (it.is_private, &it.initial)) {
            None => None,
            Some((true, _)) => Some(None),
            Some((_, Initial::Value(value))) => Some(Some(value.clone())),
            Some((_, Initial::Object(recipe))) => {
                Some(Some(call.machine.create_nested(target, recipe, &call.from.site)?))
            }
        };
    Ok((excerpt(name), property, class.blueprint.methods.clone()))
}

fn from_object(call: &mut Invocation<'_>, member: &str, target: ObjectId) -> Outcome<Offer> {
    let id = source(call)?;
    let Some(object) = call.machine.stacks.objects.get(id) else { return Ok(Offer::default()) };
    let (owner, methods) = (excerpt(&object.reference()), object.shape.kind.methods.clone());
    let found = object.find(KeyRef::new(member));
    let mut property =
        found.map(|(place, is_private)| object.at(place).filter(|_| !is_private).cloned());
    if let Some(reference) = property.as_ref().and_then(|value| value.as_ref()?.held_text())
        && let Some(part) = call
            .machine
            .stacks
            .objects
            .named(reference)
            .filter(|_| reference.starts_with('&'))
            .map(|it| it.id)
        && call.machine.stacks.objects.parts_of(id).any(|it| it == part)
    {
        property = Some(copy_parts(call, vec![part], target)?.remove(without_marker(reference)));
    }
    Ok((owner, property, methods))
}
