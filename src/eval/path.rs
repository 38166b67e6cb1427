//! `&object.property`: finding the object and the place, and saying why when that fails.

use std::cell::Cell;

use compact_str::CompactString;

use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::runtime::number::as_index;
use crate::runtime::objects::{
    FiledName, Key, KeyRef, Object, ObjectId, Place, Stem, without_marker,
};
use crate::runtime::variables::{Frame, Variable};
use crate::runtime::{Engine, Fault, Outcome, SlotStack, Text, Unwind, Value};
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

    fn object<'a>(&self, engine: &'a Engine) -> Option<&'a Object> {
        match self.held_text(engine) {
            Some(name) => engine.objects.object_named(name),
            None => self.with_name(engine, |name| Some(engine.objects.find_by_str(name)?.1)),
        }
    }
}

/// A property's name after a dot.
pub struct Member {
    pub alias: Alias,
    /// For a fixed name: the shape that it was last found in, the field, and whether it is private.
    shape: Cell<u64>,
    field: Cell<u32>,
    is_private: Cell<bool>,
}

impl Member {
    pub fn new(alias: Alias) -> Self {
        Self { alias, shape: Cell::new(0), field: Cell::new(0), is_private: Cell::new(false) }
    }

    #[inline(always)]
    fn cached_field(&self, object: &Object, this: ObjectId) -> Option<usize> {
        let is_hit =
            self.shape.get() == object.shape.id && (!self.is_private.get() || this == object.id);
        is_hit.then(|| self.field.get() as usize)
    }

    /// The number that a name of the form `$i` stands for.
    #[inline(always)]
    fn index(&self, stack: &SlotStack, frame: &Frame) -> Option<u32> {
        let Spelling::Variable(variable) = &self.alias.spelling else { return None };
        as_index(stack.peek(frame.base + variable.slot)?.plain_number()?)
    }

    #[inline(always)]
    fn cached<'a>(&self, engine: &Engine, object: &'a Object) -> Option<&'a Value> {
        match self.cached_field(object, engine.frame.this) {
            Some(field) => object.field(field),
            None => object.item(self.index(&engine.stack, &engine.frame)?),
        }
    }

    /// The place, if there is one and the running code may use it.
    #[inline(always)]
    fn place(&self, engine: &Engine, object: &Object) -> Option<Place> {
        let (place, is_private) = match self.index(&engine.stack, &engine.frame) {
            Some(index) => object.find(KeyRef::Index(index)),
            None => self.find_by_name(engine, object),
        }?;
        (!is_private || engine.frame.this == object.id).then_some(place)
    }

    #[inline(never)]
    fn find_by_name(&self, engine: &Engine, object: &Object) -> Option<(Place, bool)> {
        let (place, is_private) = match self.alias.held_text(engine) {
            Some(name) => object.find_name(name),
            None => self.alias.with_name(engine, |name| object.find(KeyRef::new(name))),
        }?;
        if let (Spelling::Fixed(_), Place::Field(field)) = (&self.alias.spelling, place) {
            self.shape.set(object.shape.id);
            self.field.set(field as u32);
            self.is_private.set(is_private);
        }
        Some((place, is_private))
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
    start: Start,
    /// `start` if there is nothing to follow, so that the usual case takes one test.
    direct: Start,
    numbered: Option<Numbered>,
}

/// An object's name of the form `unit$i`.
struct Numbered {
    stem: CompactString,
    stem_hash: u32,
    slot: usize,
}

impl Numbered {
    fn of(spelling: &Spelling) -> Option<Self> {
        let Spelling::Joined(parts) = spelling else { return None };
        let [Part::Literal(stem), Part::Variable(number)] = &**parts else { return None };
        let numbered =
            Self { stem: stem.clone(), stem_hash: Stem::new(stem).hash, slot: number.slot };
        Stem::takes_numbers(stem).then_some(numbered)
    }

    #[inline(always)]
    fn filed(&self, engine: &Engine) -> Option<FiledName<'_>> {
        let number = as_index(engine.peek(self.slot)?.plain_number()?)?;
        FiledName::numbered(Stem { text: &self.stem, hash: self.stem_hash }, number)
    }
}

/// Where the first object's id is remembered.
#[derive(Clone)]
#[repr(u8)]
enum Start {
    /// In the frame, for `$this` in the first slot, as it is in a method.
    This,
    Fixed(Text),
    Variable(usize),
    Nowhere,
}

impl Start {
    #[inline(always)]
    fn id(&self, engine: &Engine) -> Option<ObjectId> {
        if let Self::This = self {
            return Some(engine.frame.named_by_this);
        }
        // Keeps these as branches and out of a jump table.
        std::hint::black_box(());
        let name = match self {
            Self::Fixed(name) => name,
            Self::Variable(slot) => engine.peek(*slot)?.text()?,
            _ => return None,
        };
        Some(name.object_hint().get())
    }
}

impl Receiver {
    pub fn new(object: Alias, via: Box<[Member]>) -> Self {
        let start = match &object.spelling {
            Spelling::Fixed(name) => Start::Fixed(name.clone()),
            Spelling::Variable(it) if it.slot == 0 && it.scope.name(0) == "this" => Start::This,
            Spelling::Variable(variable) => Start::Variable(variable.slot),
            Spelling::Joined(_) => Start::Nowhere,
        };
        let direct = if via.is_empty() { start.clone() } else { Start::Nowhere };
        Self { numbered: Numbered::of(&object.spelling), object, via, start, direct }
    }

    /// The object, if it is named directly and the caches know it. This makes no call.
    #[inline(always)]
    pub fn cached<'a>(&self, engine: &'a Engine) -> Option<&'a Object> {
        engine.objects.get(self.direct.id(engine)?)
    }

    #[inline(always)]
    pub fn find<'a>(&self, engine: &'a Engine) -> Option<&'a Object> {
        self.follow_cached(engine).or_else(|| self.search(engine))
    }

    #[inline(always)]
    fn follow_cached<'a>(&self, engine: &'a Engine) -> Option<&'a Object> {
        let mut object = match &self.numbered {
            Some(name) => engine.objects.find_filed(name.filed(engine)?),
            None => engine.objects.get(self.start.id(engine)?),
        }?;
        for member in &self.via {
            let Value::Text(name) = member.cached(engine, object)? else { return None };
            object = engine.objects.get(name.object_hint().get())?;
        }
        Some(object)
    }

    #[inline(never)]
    pub fn find_out_of_line<'a>(&self, engine: &'a Engine) -> Option<&'a Object> {
        self.find(engine)
    }

    #[inline(never)]
    fn search<'a>(&self, engine: &'a Engine) -> Option<&'a Object> {
        self.via.iter().try_fold(self.object.object(engine)?, |object, member| {
            match object.at(member.place(engine, object)?)? {
                Value::Text(name) => engine.objects.object_named(name),
                number => Some(engine.objects.find_by_str(&number.as_text())?.1),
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
    /// The value, as far as the caches know it. This makes no call.
    #[inline(always)]
    pub fn cached<'a>(&self, engine: &'a Engine) -> Option<&'a Value> {
        self.member.cached(engine, self.receiver.cached(engine)?)
    }

    #[inline(always)]
    pub fn cached_mut<'a>(&self, engine: &'a mut Engine) -> Option<&'a mut Value> {
        let object = engine.objects.get_mut(self.receiver.direct.id(engine)?)?;
        match self.member.cached_field(object, engine.frame.this) {
            Some(field) => object.field_mut(field),
            None => object.item_mut(self.member.index(&engine.stack, &engine.frame)?),
        }
    }

    #[inline(never)]
    pub fn look_up<'a>(&self, engine: &'a Engine) -> Option<&'a Value> {
        let object = self.receiver.find(engine)?;
        self.member
            .cached(engine, object)
            .or_else(|| object.at(self.member.place(engine, object)?))
    }

    #[inline(never)]
    pub fn look_up_mut<'a>(&self, engine: &'a mut Engine) -> Option<&'a mut Value> {
        let object = self.receiver.find(engine)?;
        let cached = self.member.cached_field(object, engine.frame.this).map(Place::Field);
        let place = cached.or_else(|| self.member.place(engine, object))?;
        engine.objects.get_mut(object.id)?.at_mut(place)
    }

    #[inline(always)]
    pub fn peek<'a>(&self, engine: &'a Engine) -> Option<&'a Value> {
        self.cached(engine).or_else(|| self.look_up(engine))
    }

    #[inline(never)]
    pub fn peek_out_of_line<'a>(&self, engine: &'a Engine) -> Option<&'a Value> {
        self.peek(engine)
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
        if let Some(held) = self.cached_mut(engine) {
            *held = value;
            return Ok(());
        }
        match self.look_up_mut(engine) {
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
