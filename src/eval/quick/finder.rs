//! Finding the object before a dot.

use super::place::{Access, Field, Reach};
use super::{AnyGlance, Glance, Joining};
use crate::runtime::Machine;
use crate::runtime::objects::{Object, ObjectId, Stem};
use crate::runtime::stack::Near;
use crate::value::number::as_index;
use crate::value::{Text, Value};

pub trait Finder {
    /// What is remembered of the object. It may be stale.
    fn hint(&self, machine: &Machine) -> Option<ObjectId>;

    /// Looks the object up, and mends what is remembered.
    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object>;

    #[inline(always)]
    fn cached<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        machine.stacks.objects.get(self.hint(machine)?)
    }
}

#[inline(always)]
fn hinted(name: &Value) -> Option<ObjectId> {
    name.held_text().map(ObjectId::hinted_by)
}

#[inline(always)]
fn named<'a>(name: &Value, machine: &'a Machine) -> Option<&'a Object> {
    machine.stacks.objects.named(name.held_text()?)
}

/// `&$this` in a method.
pub struct This;

impl Finder for This {
    #[inline(always)]
    fn hint(&self, machine: &Machine) -> Option<ObjectId> {
        Some(machine.variables.this())
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        named(&*machine.variables.slot(0).peek()?, machine)
    }
}

/// `&name`.
impl Finder for Text {
    #[inline(always)]
    fn hint(&self, _: &Machine) -> Option<ObjectId> {
        Some(ObjectId::hinted_by(self))
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        machine.stacks.objects.named(self)
    }
}

/// `&$name`.
impl Finder for Near {
    #[inline(always)]
    fn hint(&self, machine: &Machine) -> Option<ObjectId> {
        hinted(&*machine.variables.near(*self).peek_text()?)
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        named(&*self.glance(machine)?, machine)
    }
}

/// The object that a property names.
pub struct Via<P>(pub P);

impl<P: Access> Finder for Via<P> {
    #[inline(always)]
    fn hint(&self, machine: &Machine) -> Option<ObjectId> {
        hinted(self.0.cached(machine)?)
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        named(self.0.get(machine)?, machine)
    }
}

/// Those that remember nothing, and so look the object up at once.
macro_rules! by_searching {
    () => {
        fn hint(&self, machine: &Machine) -> Option<ObjectId> {
            self.search(machine).map(|object| object.id)
        }
    };
}

/// `&unit$i`, which is found without being spelled.
pub struct Numbered {
    pub stem: Stem,
    pub number: Near,
    pub otherwise: Spelled,
}

impl Finder for Numbered {
    by_searching!();

    #[inline(always)]
    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        match machine.variables.near(self.number).plain_number().and_then(as_index) {
            Some(number) => machine.stacks.objects.numbered(&self.stem, number),
            None => self.otherwise.search(machine),
        }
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
    fn hint(&self, machine: &Machine) -> Option<ObjectId> {
        (**self).hint(machine)
    }

    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        (**self).search(machine)
    }
}

/// A finder whose type is not yet fixed into its parent's.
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
        machine.stacks.objects.get(with_finder!(self, |finder| finder.hint(machine))?)
    }

    #[inline(always)]
    pub fn find<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        self.cached(machine).or_else(|| self.search(machine))
    }

    #[inline(never)]
    pub fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        with_finder!(self, |finder| finder.search(machine))
    }
}
