//! Finding the object before the last dot.

use std::cell::Cell;

use super::{Alias, Member, Part, Spelling};
use crate::runtime::objects::{Object, ObjectId, Stem, without_marker};
use crate::runtime::{Machine, Outcome};
use crate::source::Site;
use crate::value::number::as_index;
use crate::value::{Text, Value};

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
    stem: Stem<Box<str>>,
    slot: usize,
    /// For [`Objects::find_numbered`](crate::runtime::objects::Objects::find_numbered).
    distance: Cell<u32>,
}

impl Numbered {
    fn of(spelling: &Spelling) -> Option<Self> {
        let Spelling::Joined(parts) = spelling else { return None };
        let [Part::Literal(stem), Part::Variable(number)] = &**parts else { return None };
        let stem = Stem::new(stem.as_str().into());
        Some(Self { stem, slot: number.slot, distance: Cell::new(0) })
            .filter(|name| name.stem.takes_numbers())
    }

    #[inline(always)]
    fn object<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        let number = as_index(machine.peek(self.slot)?.plain_number()?)?;
        machine.stacks.objects.find_numbered(&self.stem, number, &self.distance)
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
    fn id(&self, machine: &Machine) -> Option<ObjectId> {
        if let Self::This = self {
            return Some(machine.frame.named_by_this);
        }
        // Keeps these as branches and out of a jump table.
        std::hint::black_box(());
        let name = match self {
            Self::Fixed(name) => name,
            Self::Variable(slot) => machine.peek(*slot)?.text()?,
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

    /// The id that the caches have for an object that is named directly. It may be stale.
    #[inline(always)]
    pub(super) fn cached_id(&self, machine: &Machine) -> Option<ObjectId> {
        self.direct.id(machine)
    }

    /// The object, if it is named directly and the caches know it. This makes no call.
    #[inline(always)]
    pub fn cached<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        machine.stacks.objects.get(self.cached_id(machine)?)
    }

    #[inline(always)]
    pub fn find<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        self.follow_cached(machine).or_else(|| self.search(machine))
    }

    #[inline(always)]
    fn follow_cached<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        let mut object = match &self.numbered {
            Some(name) => name.object(machine),
            None => machine.stacks.objects.get(self.start.id(machine)?),
        }?;
        for member in &self.via {
            let Value::Text(name) = member.cached(machine, object)? else { return None };
            object = machine.stacks.objects.get(name.object_hint().get())?;
        }
        Some(object)
    }

    #[inline(never)]
    pub fn find_out_of_line<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        self.find(machine)
    }

    #[inline(never)]
    fn search<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        self.via.iter().try_fold(self.object.object(machine)?, |object, member| {
            match object.at(member.place(machine, object)?)? {
                Value::Text(name) => machine.stacks.objects.object_named(name),
                number => Some(machine.stacks.objects.find_by_str(&number.as_text())?.1),
            }
        })
    }

    /// The object's name, whether there is such an object or not.
    pub fn name(&self, machine: &mut Machine) -> Outcome<Text> {
        let (mut name, mut site) = (self.object.text(machine)?, &self.object.site);
        for member in &self.via {
            name = member.read(machine, &name, site)?.into_text();
            site = &member.alias.site;
        }
        Ok(if name.starts_with('&') { Text::new(without_marker(&name)) } else { name })
    }

    pub fn site(&self) -> &Site {
        self.via.last().map_or(&self.object.site, |member| &member.alias.site)
    }
}
