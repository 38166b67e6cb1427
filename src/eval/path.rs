//! `&object.property`: finding the object and the place, and saying why when that fails.

use std::cell::Cell;

use compact_str::CompactString;

use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::runtime::objects::{Key, KeyRef, Object, ObjectId, Place, without_marker};
use crate::runtime::variables::{Slot, Variable};
use crate::runtime::{Engine, Fault, Outcome, Text, Unwind, Value};
use crate::source::Site;

/// A name that may be put together from variables.
pub struct Alias {
    pub site: Site,
    pub spelling: Spelling,
}

pub enum Spelling {
    Fixed(Text),
    Variable(Variable),
    Joined(Box<[Part]>),
}

pub enum Part {
    Literal(CompactString),
    Variable(Variable),
}

impl Alias {
    /// Gives `None` if one of its variables does not exist.
    fn with_name<T>(&self, engine: &Engine, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let mut name = engine.scratch.take();
        name.clear();
        let mut write = |part: Result<&str, &Variable>| {
            match part {
                Ok(literal) => name.push_str(literal),
                Err(variable) => engine.slot(variable.slot).value()?.write_to(&mut name),
            }
            (name.len() <= engine.budget.limits.memory).then_some(())
        };
        match &self.spelling {
            Spelling::Fixed(text) => write(Ok(text)),
            Spelling::Variable(variable) => write(Err(variable)),
            Spelling::Joined(parts) => parts.iter().try_for_each(|part| match part {
                Part::Literal(literal) => write(Ok(literal)),
                Part::Variable(variable) => write(Err(variable)),
            }),
        }?;
        let result = read(&name);
        engine.keep_scratch(name);
        result
    }

    #[inline(always)]
    fn held_text<'a>(&'a self, engine: &'a Engine) -> Option<&'a Text> {
        match &self.spelling {
            Spelling::Fixed(text) => Some(text),
            Spelling::Variable(variable) => engine.slot(variable.slot).text(),
            Spelling::Joined(_) => None,
        }
    }

    pub fn text(&self, engine: &mut Engine) -> Outcome<Text> {
        if let Some(text) = self.held_text(engine) {
            return Ok(text.clone());
        }
        self.with_name(engine, |name| Some(Text::new(name))).ok_or_else(|| self.explain(engine))
    }

    #[cold]
    fn explain(&self, engine: &mut Engine) -> Unwind {
        let is_unset = |variable: &&Variable| !engine.slot(variable.slot).is_set();
        let unset = match &self.spelling {
            Spelling::Fixed(_) => None,
            Spelling::Variable(variable) => Some(variable).filter(is_unset),
            Spelling::Joined(parts) => parts.iter().find_map(|part| match part {
                Part::Variable(variable) => Some(variable).filter(is_unset),
                Part::Literal(_) => None,
            }),
        };
        match unset {
            Some(variable) => engine.fail_unset(variable, &self.site),
            None => engine.fail_out_of_memory(&self.site),
        }
    }

    #[inline(always)]
    fn object<'a>(&self, engine: &'a Engine) -> Option<(ObjectId, &'a Object)> {
        match self.held_text(engine) {
            Some(name) => engine.objects.find(name),
            None => self.object_by_spelling(engine),
        }
    }

    #[inline(never)]
    fn object_by_spelling<'a>(&self, engine: &'a Engine) -> Option<(ObjectId, &'a Object)> {
        self.with_name(engine, |name| engine.objects.find_by_str(name))
    }
}

/// A property's name after a dot.
pub struct Member {
    pub alias: Alias,
    /// For a fixed name: the shape that it was last found in, the field, and whether it is private.
    found: Cell<(u64, u32, bool)>,
}

impl Member {
    pub fn new(alias: Alias) -> Self {
        Self { alias, found: Cell::default() }
    }

    /// The place, if there is one and the running code may use it.
    #[inline(always)]
    fn place(&self, engine: &Engine, id: ObjectId, object: &Object) -> Option<Place> {
        let (shape, field, is_private) = self.found.get();
        if shape == object.shape.id && (!is_private || engine.frame.this == id) {
            return Some(Place::Field(field as usize));
        }
        self.look_up(engine, id, object)
    }

    #[inline(never)]
    fn look_up(&self, engine: &Engine, id: ObjectId, object: &Object) -> Option<Place> {
        let found = if let Spelling::Variable(variable) = &self.alias.spelling
            && let Slot::Num(number) | Slot::LooseNumber(number) = engine.slot(variable.slot)
            && let Some(key) = KeyRef::of_number(*number)
        {
            object.find(key)
        } else {
            self.look_up_text(engine, object)
        };
        found
            .filter(|&(_, is_private)| !is_private || engine.frame.this == id)
            .map(|(place, _)| place)
    }

    #[inline(never)]
    fn look_up_text(&self, engine: &Engine, object: &Object) -> Option<(Place, bool)> {
        let find = |name: &str| object.find(KeyRef::new(name));
        let found = match self.alias.held_text(engine) {
            Some(name) => find(name),
            None => self.alias.with_name(engine, find),
        };
        if let (Spelling::Fixed(_), Some((Place::Field(field), is_private))) =
            (&self.alias.spelling, found)
        {
            self.found.set((object.shape.id, field as u32, is_private));
        }
        found
    }

    /// The general way to read this property of the object called `name`.
    fn read(&self, engine: &mut Engine, name: &Text, name_site: &Site) -> Outcome<Value> {
        let id = engine.existing_object(name, name_site)?;
        let key = Key::of(Value::Text(self.alias.text(engine)?));
        engine.read_property(id, key.borrowed(), &self.alias.site)
    }
}

/// The object that a property or a method belongs to: `&object.via.via`.
pub struct Receiver {
    pub object: Alias,
    pub via: Box<[Member]>,
}

impl Receiver {
    #[inline(always)]
    pub fn find<'a>(&self, engine: &'a Engine) -> Option<(ObjectId, &'a Object)> {
        let found = self.object.object(engine)?;
        if self.via.is_empty() { Some(found) } else { self.follow(engine, found) }
    }

    #[inline(never)]
    fn follow<'a>(
        &self,
        engine: &'a Engine,
        start: (ObjectId, &'a Object),
    ) -> Option<(ObjectId, &'a Object)> {
        self.via.iter().try_fold(start, |(id, object), member| {
            match object.at(member.place(engine, id, object)?)? {
                Value::Text(name) => engine.objects.find(name),
                number => engine.objects.find_by_str(&number.as_text()),
            }
        })
    }

    /// The object's name, whether there is such an object or not.
    pub fn name(&self, engine: &mut Engine) -> Outcome<Text> {
        let (mut name, mut site) = (self.object.text(engine)?, &self.object.site);
        for member in &self.via {
            name = member.read(engine, &name, site)?.into_text();
            site = &member.alias.site;
        }
        Ok(if name.starts_with('&') { Text::new(without_marker(&name)) } else { name })
    }

    pub fn site(&self) -> &Site {
        self.via.last().map_or(&self.object.site, |member| &member.alias.site)
    }
}

pub struct Path {
    pub receiver: Receiver,
    pub member: Member,
}

impl Path {
    #[inline(always)]
    pub fn peek<'a>(&self, engine: &'a Engine) -> Option<&'a Value> {
        let (id, object) = self.receiver.find(engine)?;
        object.at(self.member.place(engine, id, object)?)
    }

    #[inline(never)]
    pub fn peek_out_of_line<'a>(&self, engine: &'a Engine) -> Option<&'a Value> {
        self.peek(engine)
    }

    #[inline(always)]
    pub fn peek_mut<'a>(&self, engine: &'a mut Engine) -> Option<&'a mut Value> {
        let (id, object) = self.receiver.find(engine)?;
        let place = self.member.place(engine, id, object)?;
        engine.objects.get_mut(id)?.at_mut(place)
    }

    #[inline(always)]
    pub fn read(&self, engine: &mut Engine) -> Outcome<Value> {
        match self.peek(engine) {
            Some(value) => Ok(value.clone()),
            None => self.read_in_general(engine),
        }
    }

    #[cold]
    fn read_in_general(&self, engine: &mut Engine) -> Outcome<Value> {
        let name = self.receiver.name(engine)?;
        self.member.read(engine, &name, self.receiver.site())
    }

    pub fn write(&self, engine: &mut Engine, value: Value) -> Outcome {
        match self.peek_mut(engine) {
            Some(held) => *held = value,
            // What cannot be written cannot be read either, and for the same reason.
            None => drop(self.read_in_general(engine)?),
        }
        Ok(())
    }
}

impl Engine {
    pub(crate) fn existing_object(&mut self, name: &Text, site: &Site) -> Outcome<ObjectId> {
        match self.objects.find(name) {
            Some((id, _)) => Ok(id),
            None => Err(self.fail(site, self.unknown_object(name))),
        }
    }

    pub(crate) fn unknown_object(&self, name: &str) -> Fault {
        let name = without_marker(name);
        Fault::UnknownObject { name: excerpt(name), similar: self.objects.closest(name) }
    }

    /// The place of a property that the running code may use, or `None` if there is no such property.
    pub(crate) fn accessible(&self, id: ObjectId, key: KeyRef<'_>) -> Result<Option<Place>, Fault> {
        let Some(object) = self.objects.get(id) else { return Ok(None) };
        match object.find(key) {
            Some((_, true)) if self.frame.this != id => Err(Fault::Private {
                owner: excerpt(&object.reference()),
                member: excerpt(&key.to_string()),
            }),
            found => Ok(found.map(|(place, _)| place)),
        }
    }

    pub(crate) fn read_property(
        &mut self,
        id: ObjectId,
        key: KeyRef<'_>,
        site: &Site,
    ) -> Outcome<Value> {
        let found = self.accessible(id, key).map_err(|fault| self.fail(site, fault))?;
        let value = found.and_then(|place| self.objects.get(id)?.at(place)).cloned();
        value.ok_or_else(|| self.fail(site, self.unknown_property(id, key)))
    }

    pub(crate) fn unknown_property(&self, id: ObjectId, key: KeyRef<'_>) -> Fault {
        let (name, object) = (key.to_string(), self.objects.get(id));
        let fields = object.into_iter().flat_map(|object| object.shape.fields()).flatten();
        let names = fields.filter_map(|field| match &field.key {
            Key::Name(name) => Some(name.as_str()),
            Key::Index(_) => None,
        });
        let is_method = object.is_some_and(|it| it.shape.kind.methods.contains_key(name.as_str()));
        let similar = if is_method { Some(format!("{name}()")) } else { closest(&name, names) };
        let owner = excerpt(&object.map(Object::reference).unwrap_or_default());
        Fault::UnknownMember { owner, kind: "property", name: excerpt(&name), similar }
    }
}
