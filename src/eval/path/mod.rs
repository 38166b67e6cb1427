//! `&object.property`: reading and writing it by its names.

mod alias;
mod receiver;

pub use alias::{Alias, Part, Spelling};
pub use receiver::{Reached, Receiver};

use crate::runtime::objects::Key;
use crate::runtime::{Machine, Outcome};
use crate::value::{Text, Value};

pub struct Path {
    pub receiver: Receiver,
    pub member: Alias,
}

/// A path whose names have been worked out.
pub struct Reference {
    pub object: Text,
    pub key: Key,
}

impl Path {
    pub fn has_effects(&self) -> bool {
        self.receiver.has_effects() || self.member.has_effects()
    }

    pub fn resolve(&self, machine: &mut Machine) -> Outcome<Reference> {
        Ok(Reference { object: self.receiver.name(machine)?, key: self.member.key(machine)? })
    }

    #[inline(never)]
    pub fn read(&self, machine: &mut Machine) -> Outcome<Value> {
        match self.receiver.reach(machine)? {
            Reached::Object(object) => {
                let key = self.member.key(machine)?;
                self.read_at(&Reference { object, key }, machine)
            }
            Reached::Text(result) => {
                self.receiver.as_text(result, &self.member, machine).map(Value::opaque)
            }
        }
    }

    pub fn read_at(&self, at: &Reference, machine: &mut Machine) -> Outcome<Value> {
        let id = machine.existing_object(&at.object, self.receiver.site())?;
        machine.read_property(id, &at.key, &self.member.site)
    }

    #[inline(never)]
    pub fn write(&self, value: Value, machine: &mut Machine) -> Outcome {
        let at = self.resolve(machine)?;
        self.write_at(&at, value, machine)
    }

    pub fn write_at(&self, at: &Reference, value: Value, machine: &mut Machine) -> Outcome {
        let id = machine.existing_object(&at.object, self.receiver.site())?;
        machine
            .write_property(id, &at.key, value)
            .map_err(|fault| machine.fail(&self.member.site, fault))
    }
}
