//! Reaching a property: a finder for the object, and a selector for the place in it.

use std::cell::Cell;

use super::finder::Finder;
use super::probe::{Probe, already_settled};
use super::{AnyGlance, AnyProbe, Glance, Joining};
use crate::runtime::Machine;
use crate::runtime::objects::{Key, KeyRef, Label, Object, Place};
use crate::runtime::stack::Near;
use crate::value::number::{as_index, as_position};
use crate::value::{Lent, Text, Value};

pub trait Selector {
    /// The place, as far as it is known without a look-up. It may be a hole or past the end.
    fn spot(&self, machine: &Machine, object: &Object) -> Option<Place>;

    /// The place of a property that exists, and whether it is private.
    fn locate(&self, machine: &Machine, object: &Object) -> Option<(Place, bool)>;
}

/// A fixed name, with the shape and the field that it was last found in.
pub struct Field {
    shape: Cell<u64>,
    field: Cell<usize>,
    /// What that shape says of the field. The shapes of related classes say the same.
    label: Cell<Label>,
    /// Keeps the label's address from coming to mean another name.
    labelled: Cell<Option<Key>>,
    name: Text,
    /// The object is the frame's own, and so its private fields may be remembered too.
    is_own: bool,
}

impl Field {
    pub fn new(name: Text, is_own: bool) -> Self {
        Self {
            shape: Cell::new(0),
            field: Cell::new(0),
            label: Cell::new(Label::NONE),
            labelled: Cell::new(None),
            name,
            is_own,
        }
    }
}

impl Selector for Field {
    #[inline(always)]
    fn spot(&self, _: &Machine, object: &Object) -> Option<Place> {
        let (shape, field) = (&object.shape, self.field.get());
        (self.shape.get() == shape.id || shape.has_label(field, self.label.get()))
            .then_some(Place::Field(field))
    }

    #[inline(always)]
    fn locate(&self, _: &Machine, object: &Object) -> Option<(Place, bool)> {
        let (place, is_private) = object.find_name(&self.name)?;
        if let (Place::Field(field), true) = (place, self.is_own || !is_private) {
            self.shape.set(object.shape.id);
            self.field.set(field);
            let (label, key) = object.shape.label(field).unzip();
            self.label.set(label.unwrap_or(Label::NONE));
            self.labelled.set(key.cloned());
        }
        Some((place, is_private))
    }
}

/// `$i`.
impl Selector for Near {
    #[inline(always)]
    fn spot(&self, machine: &Machine, _: &Object) -> Option<Place> {
        machine.variables.near(*self).plain_number().map(as_position).map(Place::Item)
    }

    #[inline(always)]
    fn locate(&self, machine: &Machine, object: &Object) -> Option<(Place, bool)> {
        let name = self.glance(machine)?;
        match name.held_text() {
            Some(name) => object.find_name(name),
            None => {
                let is_index = name.is_plain() || object.list().is_some();
                object.find(KeyRef::Index(as_index(name.clean_or_nan()).filter(|_| is_index)?))
            }
        }
    }
}

pub enum Dynamic {
    /// `(row)`, with a glance at it if it is one operand and so may be a name.
    Computed(AnyProbe, Option<AnyGlance>),
    /// `key$i`.
    Spelled(Joining),
}

impl Selector for Dynamic {
    #[inline(always)]
    fn spot(&self, machine: &Machine, _: &Object) -> Option<Place> {
        let Self::Computed(index, _) = self else { return None };
        Some(Place::Item(as_position(index.number(machine))))
    }

    #[inline(never)]
    fn locate(&self, machine: &Machine, object: &Object) -> Option<(Place, bool)> {
        match self {
            Self::Spelled(name) => name.look_up(machine, |name| object.find(KeyRef::new(name))),
            Self::Computed(index, name) => match index.settled(machine) {
                Some(index) => object.find(KeyRef::Index(as_index(index)?)),
                None => object.find_name(
                    name.as_ref()?.glance(machine).filter(|it| it.is_open())?.held_text()?,
                ),
            },
        }
    }
}

/// A value that can be changed, and whether a number that `=` puts there is spelled plain.
pub type Holder<'a> = (&'a mut Value, bool);

pub trait Access {
    /// As far as the caches know it, with no look-up. It may be [`Value::NOTHING`].
    fn cached<'a>(&self, machine: &'a Machine) -> Option<&'a Value>;

    fn cached_mut<'a>(&self, machine: &'a mut Machine) -> Option<Holder<'a>>;

    fn look_up<'a>(&self, machine: &'a Machine) -> Option<&'a Value>;

    fn look_up_mut<'a>(&self, machine: &'a mut Machine) -> Option<Holder<'a>>;

    #[inline(always)]
    fn get<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        self.cached(machine).filter(|value| !value.is_nothing()).or_else(|| self.look_up(machine))
    }

    fn get_mut<'a>(&self, machine: &'a mut Machine) -> Option<Holder<'a>> {
        match self.cached(machine).is_some_and(|value| !value.is_nothing()) {
            true => self.cached_mut(machine),
            false => self.look_up_mut(machine),
        }
    }
}

pub struct Reach<F, S>(pub F, pub S);

impl<F: Finder, S: Selector> Reach<F, S> {
    #[inline(always)]
    fn locate<'a>(&self, machine: &'a Machine) -> Option<(&'a Object, Place)> {
        let object = self.0.cached(machine).or_else(|| self.0.search(machine))?;
        let (place, is_private) = self.1.locate(machine, object)?;
        machine.may_use(object, is_private).then_some((object, place))
    }

    #[cold]
    #[inline(never)]
    fn number_looked_up(&self, machine: &Machine) -> f64 {
        self.look_up(machine).map_or(f64::NAN, Value::clean_or_nan)
    }

    #[cold]
    #[inline(never)]
    fn glance_looked_up<'a>(&self, machine: &'a Machine) -> Option<Lent<'a>> {
        self.look_up(machine).map(Lent::of)
    }
}

impl<F: Finder, S: Selector> Access for Reach<F, S> {
    #[inline(always)]
    fn cached<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        let object = self.0.cached(machine)?;
        object.slot(self.1.spot(machine, object)?)
    }

    #[inline(always)]
    fn cached_mut<'a>(&self, machine: &'a mut Machine) -> Option<Holder<'a>> {
        let id = self.0.hint(machine);
        let place = self.1.spot(machine, machine.stacks.objects.get(id)?)?;
        machine.stacks.objects.get_mut(id)?.at_mut(place)
    }

    #[inline(never)]
    fn look_up<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        self.locate(machine).and_then(|(object, place)| object.at(place))
    }

    #[inline(never)]
    fn look_up_mut<'a>(&self, machine: &'a mut Machine) -> Option<Holder<'a>> {
        let (id, place) = self.locate(machine).map(|(object, place)| (object.id, place))?;
        machine.stacks.objects.get_mut(id)?.at_mut(place)
    }
}

impl<F: Finder, S: Selector> Probe for Reach<F, S> {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        match self.cached(machine) {
            Some(value) => value.clean_or_nan(),
            None => self.number_looked_up(machine),
        }
    }

    already_settled!();
}

impl<F: Finder, S: Selector> Glance for Reach<F, S> {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        match self.cached(machine) {
            Some(value) if !value.is_nothing() => Some(Lent::of(value)),
            _ => self.glance_looked_up(machine),
        }
    }
}

/// A selector whose type is not yet fixed into its parent's.
pub enum AnySelector {
    Field(Field),
    Item(Near),
    Dynamic(Dynamic),
}

/// Evaluates `$body` with `$place` as a [`Reach`] of the finder's and the selector's own types.
macro_rules! with_place {
    ($parts:expr, |$place:ident| $body:expr) => {{
        use $crate::eval::quick::place::{AnySelector, Reach};
        let (finder, selector) = $parts;
        $crate::eval::quick::finder::with_finder!(finder, |finder| match selector {
            AnySelector::Field(selector) => {
                let $place = Reach(finder, selector);
                $body
            }
            AnySelector::Item(selector) => {
                let $place = Reach(finder, selector);
                $body
            }
            AnySelector::Dynamic(selector) => {
                let $place = Reach(finder, selector);
                $body
            }
        })
    }};
}
pub(crate) use with_place;
