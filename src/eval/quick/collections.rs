//! The quick ways through the methods that lists and maps call for every element.
//!
//! Which method a name means is known only from the object, so each asks its shape whether the
//! method is still ours, and gives up if it is not.

use super::finder::{AnyFinder, Finder};
use super::probe::{Probe, already_settled};
use super::{Glance, Joining, Pure};
use crate::eval::method_call::MethodCall;
use crate::runtime::Machine;
use crate::runtime::code::{Flow, Node};
use crate::runtime::objects::{Entries, Entry, Key, KeyRef, Known, Object};
use crate::value::number::{as_index, as_position};
use crate::value::{Lent, Value};

/// `Get(key)`.
pub struct Element<F, K>(pub F, pub K);

impl<F: Finder, K: Glance + Probe> Element<F, K> {
    #[inline(always)]
    fn item<'a>(&self, machine: &'a Machine) -> Option<&'a Value> {
        let list = self.0.cached(machine).filter(|it| it.shape.intact.has(Known::ListGet))?;
        list.items()?.slot(as_position(self.1.number(machine)))
    }

    #[inline(never)]
    fn look_up<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        let object = self.0.cached(machine).or_else(|| self.0.search(machine))?;
        let key = self.1.glance(machine)?;
        let found = match object.shape.intact {
            intact if intact.has(Known::MapGet) => object.map()?.get(as_key(&key)?),
            intact if intact.has(Known::ListGet) => {
                object.items()?.get(as_index(key.clean_or_nan())?)
            }
            _ => None,
        };
        found.map(Lent::of)
    }

    #[inline(never)]
    fn number_looked_up(&self, machine: &Machine) -> f64 {
        self.look_up(machine).map_or(f64::NAN, |value| value.clean_or_nan())
    }
}

/// A value as a key, unless its open reading could be another key.
#[inline(always)]
fn as_key(value: &Value) -> Option<&Value> {
    (!value.clean_or_nan().is_nan() || value.is_open() || !value.counts_as_number())
        .then_some(value)
}

impl<F: Finder, K: Glance + Probe> Probe for Element<F, K> {
    #[inline(always)]
    fn number(&self, machine: &Machine) -> f64 {
        match self.item(machine) {
            Some(item) => item.clean_or_nan(),
            None => self.number_looked_up(machine),
        }
    }

    already_settled!();
}

impl<F: Finder, K: Glance + Probe> Glance for Element<F, K> {
    #[inline(always)]
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        match self.item(machine) {
            Some(item) if !item.is_nothing() => Some(Lent::of(item)),
            _ => self.look_up(machine),
        }
    }
}

/// `Size()`.
pub struct Size<F>(pub F);

impl<F: Finder> Probe for Size<F> {
    fn number(&self, machine: &Machine) -> f64 {
        let size = |object: &Object| match object.shape.intact {
            intact if intact.has(Known::ListSize) => object.items().map(|it| it.size()),
            intact if intact.has(Known::MapSize) => object.map().map(|it| it.size()),
            _ => None,
        };
        let Some(size) = self.0.cached(machine).and_then(size) else {
            self.0.mend(machine);
            return f64::NAN;
        };
        size as i64 as f64
    }
}

/// The other methods that only look.
pub struct Query(pub AnyFinder, pub Question);

#[repr(u8)]
pub enum Question {
    Exist,
    Have(Lookup),
    Has(Lookup),
    /// For a key that is put together. `Element` takes the others.
    Get(Joining),
    GetOr(Lookup, Pure),
    First,
    Last,
}

/// A key or a property's name.
#[repr(u8)]
pub enum Lookup {
    Held(Pure),
    Spelled(Joining),
}

impl Lookup {
    /// Gives `None` if it cannot tell, and else the value if there is one.
    #[inline(always)]
    fn in_map<'a>(&self, map: &'a Entries, machine: &Machine) -> Option<Option<&'a Value>> {
        match self {
            Self::Held(key) => Some(map.get(as_key(&*key.glance(machine)?)?)),
            Self::Spelled(key) => spelled_in(map, key, machine),
        }
    }

    #[inline(always)]
    fn entry(&self, map: &Entries, machine: &Machine) -> Option<Entry> {
        match self {
            Self::Held(key) => {
                key.glance(machine).filter(|it| it.is_open()).map(|it| map.entry(&it))
            }
            Self::Spelled(key) => spelled_entry(map, key, machine),
        }
    }
}

#[inline(never)]
fn spelled_entry(map: &Entries, key: &Joining, machine: &Machine) -> Option<Entry> {
    key.look_up(machine, |key| Some(map.find_spelled(key).ok_or_else(|| Value::text(key))))
}

#[inline(never)]
fn spelled_in<'a>(map: &'a Entries, key: &Joining, machine: &Machine) -> Option<Option<&'a Value>> {
    key.look_up(machine, |key| Some(map.find_spelled(key).and_then(|position| map.at(position))))
}

impl Query {
    /// Whether it is `Exist()` of a name that surely has no object.
    #[inline(never)]
    fn is_missed(&self, machine: &Machine) -> bool {
        matches!(self.1, Question::Exist) && self.0.name(machine).is_some()
    }

    #[inline(always)]
    fn answer<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        let truth = |holds: bool| Some(Lent::number(f64::from(holds), true));
        let Some(object) = self.0.find(machine) else {
            return truth(self.is_missed(machine).then_some(false)?);
        };
        let intact = |known| Some(object).filter(|it| it.shape.intact.has(known));
        match &self.1 {
            Question::Exist => truth(intact(Known::Exist).map(|_| true)?),
            Question::Have(Lookup::Held(name)) => {
                truth(has_property(intact(Known::Have)?, &*name.glance(machine)?)?)
            }
            Question::Have(Lookup::Spelled(name)) => {
                let object = intact(Known::Have)?;
                truth(name.look_up(machine, |name| Some(object.find(KeyRef::new(name)).is_some()))?)
            }
            Question::Has(key) => {
                truth(key.in_map(intact(Known::MapHas)?.map()?, machine)?.is_some())
            }
            Question::Get(key) => {
                spelled_in(intact(Known::MapGet)?.map()?, key, machine)?.map(Lent::of)
            }
            Question::GetOr(key, default) => {
                let default = default.glance(machine).filter(|it| it.is_open())?;
                let found = key.in_map(intact(Known::MapGetOr)?.map()?, machine)?;
                let plain = || {
                    if default.is_number() {
                        Lent::number(default.clean_or_nan(), true)
                    } else {
                        default
                    }
                };
                Some(found.map_or_else(plain, Lent::of))
            }
            Question::First => intact(Known::ListFirst)?.items()?.as_slice().first().map(Lent::of),
            Question::Last => intact(Known::ListLast)?.items()?.as_slice().last().map(Lent::of),
        }
    }
}

#[inline(always)]
fn has_property(object: &Object, name: &Value) -> Option<bool> {
    let found = match name.held_text() {
        Some(name) => object.find_name(name),
        None => {
            object.find(KeyRef::Index(as_index(name.clean_or_nan()).filter(|_| name.is_plain())?))
        }
    };
    Some(found.is_some())
}

impl Glance for Query {
    fn glance<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        self.answer(machine)
    }
}

impl Probe for Query {
    fn number(&self, machine: &Machine) -> f64 {
        self.answer(machine).map_or(f64::NAN, |value| value.clean_or_nan())
    }
}

/// `Push(item)` as a statement.
pub struct Push<F> {
    pub finder: F,
    pub item: Pure,
    pub general: MethodCall,
}

impl<F: Finder> Node for Push<F> {
    fn run(&self, machine: &mut Machine) -> Flow {
        let id = self.finder.hint(machine);
        if let Some(item) = self.item.glance(machine).filter(|it| it.is_open()).map(|it| it.clone())
            && let Some(list) =
                machine.stacks.objects.get_mut(id).filter(|it| it.shape.intact.has(Known::ListPush))
            && let Some(items) = list.items_mut()
        {
            items.push(item);
            return Ok(());
        }
        self.finder.mend(machine);
        self.general.run(machine)
    }
}

/// `Set(key, value)` as a statement.
pub struct Set<F> {
    pub finder: F,
    pub key: Lookup,
    pub value: Pure,
    pub general: MethodCall,
}

impl<F: Finder> Node for Set<F> {
    fn run(&self, machine: &mut Machine) -> Flow {
        if self.try_set(machine).is_some() {
            return Ok(());
        }
        self.finder.mend(machine);
        self.general.run(machine)
    }
}

impl<F: Finder> Set<F> {
    #[inline(always)]
    fn try_set(&self, machine: &mut Machine) -> Option<()> {
        let object = self.finder.cached(machine)?;
        let (id, intact) = (object.id, object.shape.intact);
        if !intact.has(Known::ListSet) && !intact.has(Known::MapSet) {
            return None;
        }
        let value = self.value.glance(machine).filter(|it| it.is_open())?.clone();
        if intact.has(Known::MapSet) {
            let entry = self.key.entry(object.map()?, machine)?;
            machine.stacks.objects.get_mut(id)?.map_mut()?.fill(entry, value);
            return Some(());
        }
        let Lookup::Held(index) = &self.key else { return None };
        let index = as_position(index.number(machine));
        let items = machine.stacks.objects.get_mut(id)?.items_mut()?;
        *items.slot_mut(index).filter(|held| !held.is_nothing())? = value.respelled(true);
        Some(())
    }
}

/// `Add(name, value)` as a statement, when it succeeds.
pub struct Add {
    pub finder: AnyFinder,
    pub name: Pure,
    pub value: Pure,
    pub general: MethodCall,
}

impl Node for Add {
    fn run(&self, machine: &mut Machine) -> Flow {
        match self.try_add(machine) {
            Some(()) => Ok(machine.check_memory(&self.general.from.site)?),
            None => self.general.run(machine),
        }
    }
}

impl Add {
    #[inline(always)]
    fn try_add(&self, machine: &mut Machine) -> Option<()> {
        let object = self.finder.find(machine).filter(|it| it.shape.intact.has(Known::Add))?;
        let (id, name, value) =
            (object.id, self.name.glance(machine)?, self.value.glance(machine)?.clone());
        if let Some(index) =
            as_index(name.clean_or_nan()).filter(|&it| name.is_plain() && object.is_next_item(it))
        {
            machine.stacks.objects.get_mut(id)?.add_item(index, value);
            return Some(());
        }
        // A name that is spelled with `.000` draws a warning.
        let key = Some(Key::of(&name))
            .filter(|key| (name.is_plain() || !name.is_number()) && !key.is_empty())?;
        object.find_key(&key).is_none().then_some(())?;
        let (object, shapes) = machine.stacks.objects.edit(id)?;
        object.add(key, value, matches!(self.name, Pure::Constant(_)), shapes);
        Some(())
    }
}
