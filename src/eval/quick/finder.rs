//! Finding the object before a dot.

use super::place::{Access, Field, Reach};
use super::{AnyGlance, Glance, Joining};
use crate::runtime::Machine;
use crate::runtime::objects::{Object, ObjectId, Objects};
use crate::runtime::stack::Near;
use crate::value::number::as_index;
use crate::value::{Lent, Text, Value};

pub trait Finder {
    /// What is remembered of the object. It may be stale, or [`ObjectId::NONE`].
    fn hint(&self, machine: &Machine) -> ObjectId;

    /// The name that it looks for. If it gives one, a search that fails shows that there is no such object.
    fn name(&self, _: &Machine) -> Option<Text> {
        None
    }

    /// Looks the object up, and mends what is remembered.
    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object>;

    #[inline(always)]
    fn cached<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        machine.stacks.objects.get(self.hint(machine))
    }

    /// For a node that has no use for the object just now, so that it finds it the next time.
    #[cold]
    #[inline(never)]
    fn mend(&self, machine: &Machine)
    where
        Self: Sized,
    {
        if self.cached(machine).is_none() {
            self.search(machine);
        }
    }
}

#[inline(always)]
fn hinted(name: Option<&Value>) -> ObjectId {
    name.and_then(Value::held_text).map_or(ObjectId::NONE, ObjectId::hinted_by)
}

#[inline(always)]
fn named<'a>(name: &Value, machine: &'a Machine) -> Option<&'a Object> {
    machine.stacks.objects.named(name.held_text()?)
}

/// `&$this` in a method.
pub struct This;

impl Finder for This {
    #[inline(always)]
    fn hint(&self, machine: &Machine) -> ObjectId {
        machine.variables.this()
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        named(&*machine.variables.slot(0).peek()?, machine)
    }
}

/// `&name`.
impl Finder for Text {
    #[inline(always)]
    fn hint(&self, _: &Machine) -> ObjectId {
        ObjectId::hinted_by(self)
    }

    fn name(&self, _: &Machine) -> Option<Text> {
        Some(self.clone())
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        machine.stacks.objects.named(self)
    }
}

/// `&$name`.
impl Finder for Near {
    #[inline(always)]
    fn hint(&self, machine: &Machine) -> ObjectId {
        hinted(machine.variables.near(*self).peek_text().as_deref())
    }

    fn name(&self, machine: &Machine) -> Option<Text> {
        machine.variables.near(*self).text()
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        named(&*self.glance(machine)?, machine)
    }
}

/// The object that a property names.
pub struct Via<P>(pub P);

impl<P: Access> Finder for Via<P> {
    #[inline(always)]
    fn hint(&self, machine: &Machine) -> ObjectId {
        hinted(self.0.cached(machine))
    }

    fn name(&self, machine: &Machine) -> Option<Text> {
        self.0.get(machine)?.held_text().cloned()
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        named(self.0.get(machine)?, machine)
    }
}

/// Those that remember nothing, and so look the object up at once.
macro_rules! by_searching {
    () => {
        fn hint(&self, machine: &Machine) -> ObjectId {
            self.search(machine).map_or(ObjectId::NONE, |object| object.id)
        }
    };
}

/// For a name that only the plain reading can work out.
pub struct Nowhere;

impl Finder for Nowhere {
    by_searching!();

    fn search<'a>(&self, _: &'a Machine) -> Option<&'a Object> {
        None
    }
}

/// `&unit$i` or `&$board$y`, which is found without being spelled.
pub struct Numbered<S> {
    pub stem: S,
    pub number: Near,
    pub otherwise: Spelled,
}

impl<S: Glance> Numbered<S> {
    #[inline(always)]
    fn find<'a>(
        &self,
        machine: &'a Machine,
        by: impl FnOnce(&'a Objects, &Text, u32) -> Option<&'a Object>,
    ) -> Option<&'a Object> {
        let number = as_index(machine.variables.near(self.number).plain_number()?)?;
        by(&machine.stacks.objects, self.stem.glance(machine)?.held_text()?, number)
    }

    #[inline(never)]
    fn hint_by_searching(&self, machine: &Machine) -> ObjectId {
        self.search(machine).map_or(ObjectId::NONE, |object| object.id)
    }
}

impl<S: Glance> Finder for Numbered<S> {
    fn hint(&self, machine: &Machine) -> ObjectId {
        let guessed = self.find(machine, Objects::guess_numbered);
        guessed.map_or_else(|| self.hint_by_searching(machine), |object| object.id)
    }

    #[inline(always)]
    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        let is_stem = |stem: Lent<'_>| stem.held_text().is_some_and(|it| Objects::is_stem(it));
        let number = machine.variables.near(self.number).plain_number().and_then(as_index);
        match number.is_some_and(Objects::is_name_number)
            && self.stem.glance(machine).is_some_and(is_stem)
        {
            true => self.find(machine, Objects::numbered),
            false => self.otherwise.search(machine),
        }
    }

    fn name(&self, machine: &Machine) -> Option<Text> {
        self.otherwise.name(machine)
    }
}

/// `&cell$x$y`.
pub struct Spelled(pub Joining);

impl Finder for Spelled {
    by_searching!();

    #[inline(never)]
    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        self.0.look_up(machine, |name| machine.stacks.objects.spelled(name))
    }

    fn name(&self, machine: &Machine) -> Option<Text> {
        self.0.look_up(machine, |name| Some(Text::new(name)))
    }
}

/// The `&name` that a call gives.
pub struct Followed(pub AnyGlance);

impl Finder for Followed {
    by_searching!();

    #[inline(always)]
    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        let result = self.0.glance(machine)?;
        machine.stacks.objects.named(result.held_text().filter(|it| it.head() as u8 == b'&')?)
    }
}

impl Finder for Box<dyn Finder> {
    #[inline(always)]
    fn hint(&self, machine: &Machine) -> ObjectId {
        (**self).hint(machine)
    }

    fn name(&self, machine: &Machine) -> Option<Text> {
        (**self).name(machine)
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        (**self).search(machine)
    }
}

/// A finder whose type is not yet fixed into its parent's.
#[repr(u8)]
pub enum AnyFinder {
    This(This),
    Named(Text),
    Held(Near),
    Own(Via<Reach<This, Field>>),
    Other(Box<dyn Finder>),
}

/// Evaluates `$body` with `$finder` as its own type.
macro_rules! with_finder {
    ($any:expr, |$finder:ident| $body:expr) => {
        match $any {
            $crate::eval::quick::finder::AnyFinder::This($finder) => $body,
            $crate::eval::quick::finder::AnyFinder::Named($finder) => $body,
            $crate::eval::quick::finder::AnyFinder::Held($finder) => $body,
            $crate::eval::quick::finder::AnyFinder::Own($finder) => $body,
            $crate::eval::quick::finder::AnyFinder::Other($finder) => $body,
        }
    };
}
pub(crate) use with_finder;

impl AnyFinder {
    #[inline(always)]
    pub fn cached<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        machine.stacks.objects.get(with_finder!(self, |finder| finder.hint(machine)))
    }

    #[inline(always)]
    pub fn find<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        self.cached(machine).or_else(|| self.search(machine))
    }

    #[inline(always)]
    pub fn name(&self, machine: &Machine) -> Option<Text> {
        with_finder!(self, |finder| finder.name(machine))
    }

    #[inline(never)]
    pub fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        with_finder!(self, |finder| finder.search(machine))
    }
}
