//! `&object.property`: reading and writing it, and saying why when that fails.

mod alias;
mod member;
mod receiver;

pub use alias::{Alias, Part, Spelling};
pub use member::Member;
pub use receiver::Receiver;

use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::runtime::objects::{Key, KeyRef, Object, ObjectId, Place, without_marker};
use crate::runtime::{Fault, Machine, Outcome};
use crate::source::Site;
use crate::value::{Text, Value};

pub struct Path {
    pub receiver: Receiver,
    pub member: Member,
}

impl Path {
    /// The value, as far as the caches know it. This makes no call.
    #[inline(always)]
    pub fn cached<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        self.member.cached(machine, self.receiver.cached(machine)?)
    }

    #[inline(always)]
    pub fn cached_mut<'a>(&self, machine: &'a mut Machine) -> Option<&'a mut Value> {
        let object = machine.stacks.objects.get_mut(self.receiver.cached_id(machine)?)?;
        match self.member.cached_field(object, machine.frame.this) {
            Some(field) => object.field_mut(field),
            None => object.item_mut(self.member.index(&machine.stack, &machine.frame)?),
        }
    }

    #[inline(never)]
    pub fn look_up<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        let object = self.receiver.find(machine)?;
        self.member
            .cached(machine, object)
            .or_else(|| object.at(self.member.place(machine, object)?))
    }

    #[inline(never)]
    pub fn look_up_mut<'a>(&self, machine: &'a mut Machine) -> Option<&'a mut Value> {
        let object = self.receiver.find(machine)?;
        let cached = self.member.cached_field(object, machine.frame.this).map(Place::Field);
        let place = cached.or_else(|| self.member.place(machine, object))?;
        machine.stacks.objects.get_mut(object.id)?.at_mut(place)
    }

    #[inline(always)]
    pub fn peek<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        self.cached(machine).or_else(|| self.look_up(machine))
    }

    #[inline(never)]
    pub fn peek_out_of_line<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        self.peek(machine)
    }

    #[inline(always)]
    pub fn read(&self, machine: &mut Machine) -> Outcome<Value> {
        match self.peek(machine) {
            Some(value) => Ok(value.clone()),
            None => self.read_in_general(machine),
        }
    }

    #[cold]
    fn read_in_general(&self, machine: &mut Machine) -> Outcome<Value> {
        let name = self.receiver.name(machine)?;
        self.member.read(machine, &name, self.receiver.site())
    }

    pub fn write(&self, machine: &mut Machine, value: Value) -> Outcome {
        if let Some(held) = self.cached_mut(machine) {
            *held = value;
            return Ok(());
        }
        match self.look_up_mut(machine) {
            Some(held) => *held = value,
            // What cannot be written cannot be read either, and for the same reason.
            None => drop(self.read_in_general(machine)?),
        }
        Ok(())
    }
}

impl Machine {
    pub(crate) fn existing_object(&mut self, name: &Text, site: &Site) -> Outcome<ObjectId> {
        match self.stacks.objects.find(name) {
            Some((id, _)) => Ok(id),
            None => Err(self.fail(site, self.unknown_object(name))),
        }
    }

    pub(crate) fn unknown_object(&self, name: &str) -> Fault {
        let name = without_marker(name);
        let is_bare_this = name == "this" && self.frame.this != ObjectId::NONE;
        let similar =
            if is_bare_this { Some("$this".into()) } else { self.stacks.objects.closest(name) };
        Fault::UnknownObject { name: excerpt(name), similar }
    }

    /// The place of a property that the running code may use, or `None` if there is no such property.
    pub(crate) fn accessible(&self, id: ObjectId, key: KeyRef<'_>) -> Result<Option<Place>, Fault> {
        let Some(object) = self.stacks.objects.get(id) else { return Ok(None) };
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
        let value = found.and_then(|place| self.stacks.objects.get(id)?.at(place)).cloned();
        value.ok_or_else(|| self.fail(site, self.unknown_property(id, key)))
    }

    pub(crate) fn unknown_property(&self, id: ObjectId, key: KeyRef<'_>) -> Fault {
        let (name, object) = (key.to_string(), self.stacks.objects.get(id));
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
