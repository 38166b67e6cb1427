//! The one place that decides who may use a private member, and reading properties under that rule.

use super::objects::{Key, Object, ObjectId, Place};
use super::{Fault, Machine, Outcome};
use crate::report::excerpt;
use crate::source::Site;
use crate::value::{Text, Value};

pub fn private(owner: &str, member: &str) -> Fault {
    Fault::Private { owner: excerpt(owner), member: excerpt(member) }
}

impl Machine {
    /// Whether the running code may use a member of `object`: a private one only while a method of
    /// that object is the innermost call. The quick ways rely on one consequence, that `&$this`
    /// finds such an object for as long as the frame's `this` does.
    #[inline(always)]
    pub(crate) fn may_use(&self, object: &Object, is_private: bool) -> bool {
        !is_private
            || self.variables.this().unveiled() == object.id
            || self.has_succeeded_this(object)
    }

    /// An object is its name, so one that a method makes or loads in place of its own is its own.
    #[cold]
    fn has_succeeded_this(&self, object: &Object) -> bool {
        let this = self.variables.this();
        let is_untouched = this != ObjectId::NONE && this == this.unveiled();
        is_untouched
            && self.variables.slot(0).text().is_some_and(|name| name.is_equal(&object.name))
    }

    /// The object whose method is the innermost call.
    pub(crate) fn running_object(&self) -> Option<&Object> {
        let objects = &self.stacks.objects;
        objects.get(self.variables.this().unveiled()).or_else(|| {
            objects.named(&self.variables.slot(0).text()?).filter(|it| self.has_succeeded_this(it))
        })
    }

    /// The place of a property that the running code may use, or `None` if there is no such property.
    pub(crate) fn accessible(&self, id: ObjectId, key: &Key) -> Result<Option<Place>, Fault> {
        let Some(object) = self.stacks.objects.get(id) else { return Ok(None) };
        match object.find_key(key) {
            Some((_, is_private)) if !self.may_use(object, is_private) => {
                Err(private(&object.reference(), &key.to_string()))
            }
            found => Ok(found.map(|(place, _)| place)),
        }
    }

    /// Like [`Self::accessible`], for a property that must exist.
    pub(crate) fn place_of(&self, id: ObjectId, key: &Key) -> Result<Place, Fault> {
        self.accessible(id, key)?.ok_or_else(|| self.unknown_property(id, key))
    }

    #[inline]
    pub(crate) fn existing_object(&mut self, name: &Text, site: &Site) -> Outcome<ObjectId> {
        match self.stacks.objects.named(name) {
            Some(object) => Ok(object.id),
            None => Err(self.fail(site, self.unknown_object(name))),
        }
    }

    pub(crate) fn read_property(&mut self, id: ObjectId, key: &Key, site: &Site) -> Outcome<Value> {
        let place = self.place_of(id, key).map_err(|fault| self.fail(site, fault))?;
        Ok(self
            .stacks
            .objects
            .get(id)
            .and_then(|object| object.at(place))
            .map_or(Value::FAILED, Value::clone))
    }

    /// As `=` does it.
    pub(crate) fn write_property(
        &mut self,
        id: ObjectId,
        key: &Key,
        value: Value,
    ) -> Result<(), Fault> {
        let place = self.place_of(id, key)?;
        if let Some((held, is_plain)) =
            self.stacks.objects.get_mut(id).and_then(|object| object.at_mut(place))
        {
            *held = value.respelled(is_plain);
        }
        Ok(())
    }
}
