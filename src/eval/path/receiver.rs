//! Finding the object before the last dot.

use std::cell::Cell;

use super::{Alias, Spelling};
use crate::report::excerpt;
use crate::runtime::objects::{KeyRef, without_marker};
use crate::runtime::{Fault, Machine, Outcome, Warning};
use crate::source::Site;
use crate::value::Text;

/// The object that a property or a method belongs to: `&object.via.via`.
pub struct Receiver {
    pub object: Alias,
    pub via: Box<[Alias]>,
    pub has_warned: Cell<bool>,
}

pub enum Reached {
    /// An object's name, whether there is such an object or not.
    Object(Text),
    /// What a call gave that does not start with `&`. The dot after it is then only text.
    Text(Text),
}

impl Receiver {
    pub fn follows_call(&self) -> bool {
        matches!(self.object.spelling, Spelling::Result(_))
    }

    pub fn has_effects(&self) -> bool {
        self.follows_call() || self.via.iter().any(Alias::has_effects)
    }

    #[inline]
    pub fn reach(&self, machine: &mut Machine) -> Outcome<Reached> {
        let (mut name, mut site) = (self.object.text(machine)?, &self.object.site);
        if self.follows_call() && !name.starts_with('&') {
            return Ok(Reached::Text(name));
        }
        for member in &self.via {
            let key = member.key(machine)?;
            let id = machine.existing_object(&name, site)?;
            name = machine.read_property(id, &key, &member.site)?.into_text();
            site = &member.site;
        }
        Ok(Reached::Object(name))
    }

    /// For a place where text will not do.
    pub fn name(&self, machine: &mut Machine) -> Outcome<Text> {
        match self.reach(machine)? {
            Reached::Object(name) => Ok(name),
            Reached::Text(result) => Err(self.not_an_object(&result, machine)),
        }
    }

    #[cold]
    pub fn not_an_object(&self, result: &str, machine: &mut Machine) -> crate::runtime::Unwind {
        machine.fail(&self.object.site, Fault::NotAnObject(excerpt(result)))
    }

    /// The whole path as text, for a call whose `result` is not followed.
    pub fn as_text(&self, mut result: Text, last: &Alias, machine: &mut Machine) -> Outcome<Text> {
        if let Spelling::Fixed(member) = &self.via.first().unwrap_or(last).spelling
            && let Some(object) =
                machine.stacks.objects.spelled(&result).filter(|_| !self.has_warned.get())
            && (object.find(KeyRef::new(member)).is_some()
                || object.shape.kind.find_method(member).is_some())
        {
            self.has_warned.set(!machine.host.journal.denies_warnings);
            machine.warn_now(
                &self.object.site,
                &Warning::NotFollowed(excerpt(without_marker(&result))),
            )?;
        }
        self.via
            .iter()
            .chain([last])
            .try_for_each(|member| member.append_as_text(&mut result, machine))?;
        Ok(result)
    }

    pub fn site(&self) -> &Site {
        &self.via.last().unwrap_or(&self.object).site
    }
}
