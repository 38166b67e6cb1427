//! One object: its named properties in fields, and its numbered ones in an array.

use std::rc::Rc;

use super::{Collection, Entries, Items, Key, KeyRef, Marks, ObjectId, Shape};
use crate::value::number::{as_index, parse_clean};
use crate::value::{Charge, HeapVec, Table, Text, Value};

pub struct Object {
    pub id: ObjectId,
    pub shape: Rc<Shape>,
    pub name: Text,
    pub(super) values: HeapVec<Value>,
    pub(super) extras: Option<Box<Extras>>,
    /// From the top: its serial number, the length of its name's stem, and whether it is dying.
    /// Packed, because a sixth of a small object's cell is at stake. It is 0 in a vacancy.
    pub(super) stamp: u64,
    /// That of its name.
    pub(super) hash: u32,
    /// The next cell in its bucket of the directory, or the next vacancy.
    pub(super) next: u32,
}

/// What many objects never need. A collection always has it.
pub(super) struct Extras {
    pub items: Items,
    pub entries: Option<Box<Entries>>,
    /// The objects that were made as nested in this one; some may be gone.
    pub parts: HeapVec<ObjectId>,
    /// Only those that are not the default.
    pub marks: Option<Box<(Table<Key, Marks>, Charge)>>,
    _charge: Charge,
}

impl Extras {
    #[inline(never)]
    pub fn new(collection: Option<Collection>) -> Box<Self> {
        Box::new(Self {
            items: if collection == Some(Collection::List) {
                Items::list()
            } else {
                Items::default()
            },
            entries: (collection == Some(Collection::Map)).then(Box::default),
            parts: HeapVec::default(),
            marks: None,
            _charge: Charge::of::<Self>(),
        })
    }
}

/// Where a property's value is, until the object's set of properties next changes.
#[derive(Clone, Copy)]
pub enum Place {
    Field(usize),
    /// As [`as_position`](crate::value::number::as_position) gives it.
    Item(u64),
    Entry(usize),
}

impl Object {
    /// Stems of this length and more are not told apart.
    pub(super) const LONG_STEM: usize = 127;

    pub(super) fn stamp(serial: u64, stem_bytes: usize) -> u64 {
        serial << 8 | (stem_bytes.min(Self::LONG_STEM) as u64) << 1
    }

    /// Orders objects by age.
    pub fn serial(&self) -> u64 {
        self.stamp >> 8
    }

    #[inline(always)]
    pub(super) fn has_stem_of(&self, bytes: usize) -> bool {
        usize::from(self.stamp as u8 >> 1) == bytes && bytes < Self::LONG_STEM
    }

    pub(super) fn is_alive(&self) -> bool {
        self.stamp != 0
    }

    /// Tells whether `Destroy` was not yet at work on it, so that its destructor runs once.
    pub fn begin_dying(&mut self) -> bool {
        let was_dying = self.stamp & 1 == 1;
        self.stamp |= 1;
        !was_dying
    }

    pub fn category(&self) -> &Text {
        &self.shape.kind.category
    }

    /// `&name`.
    pub fn reference(&self) -> String {
        format!("&{}", self.name)
    }

    #[inline(always)]
    pub(super) fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_with(|| Extras::new(None))
    }

    #[inline(always)]
    pub fn items(&self) -> Option<&Items> {
        self.extras.as_ref().map(|extras| &extras.items)
    }

    #[inline(always)]
    pub fn items_mut(&mut self) -> Option<&mut Items> {
        self.extras.as_mut().map(|extras| &mut extras.items)
    }

    #[inline(always)]
    pub fn list(&self) -> Option<&Items> {
        self.items().filter(|items| items.is_list)
    }

    #[inline(always)]
    pub fn list_mut(&mut self) -> Option<&mut Items> {
        self.items_mut().filter(|items| items.is_list)
    }

    #[inline(always)]
    pub fn map(&self) -> Option<&Entries> {
        self.extras.as_ref()?.entries.as_deref()
    }

    #[inline(always)]
    pub fn map_mut(&mut self) -> Option<&mut Entries> {
        self.extras.as_mut()?.entries.as_deref_mut()
    }

    /// The place of `key`, and whether it is private.
    #[inline(always)]
    pub fn find(&self, key: KeyRef<'_>) -> Option<(Place, bool)> {
        match key {
            KeyRef::Index(index) => self.find_index(index),
            KeyRef::Name(name) => self.find_spelled(name),
        }
    }

    #[inline(always)]
    fn find_index(&self, index: u32) -> Option<(Place, bool)> {
        if self.items().is_some_and(|items| items.get(index).is_some()) {
            return Some((Place::Item(index.into()), false));
        }
        let (field, is_private) =
            self.shape.has_index_keys().then(|| self.shape.find_index(index))??;
        Some((Place::Field(field), is_private))
    }

    #[inline(never)]
    fn find_spelled(&self, name: &str) -> Option<(Place, bool)> {
        match self.shape.find(KeyRef::Name(name)) {
            Some((field, is_private)) => Some((Place::Field(field), is_private)),
            None => self.find_entry(name),
        }
    }

    #[inline(always)]
    fn find_entry(&self, name: &str) -> Option<(Place, bool)> {
        self.shape.kind.collection.and_then(|_| self.find_in_collection(name))
    }

    /// A list takes an index in any spelling.
    #[inline(never)]
    fn find_in_collection(&self, name: &str) -> Option<(Place, bool)> {
        let place = match self.list() {
            Some(list) => Place::Item(
                parse_clean(name).and_then(as_index).filter(|&it| list.get(it).is_some())?.into(),
            ),
            None => Place::Entry(self.map()?.find_spelled(Entries::key_in(name)?)?),
        };
        Some((place, false))
    }

    /// Like [`Self::find`], with what the name's text remembers.
    #[inline(always)]
    pub fn find_name(&self, name: &Text) -> Option<(Place, bool)> {
        match self.shape.find_name(name) {
            Some((field, is_private)) => Some((Place::Field(field), is_private)),
            None if (name.head() as u8).is_ascii_digit() => self.find_digits(name),
            None => self.find_entry(name),
        }
    }

    #[inline(never)]
    fn find_digits(&self, name: &str) -> Option<(Place, bool)> {
        self.find(KeyRef::new(name))
    }

    #[inline(always)]
    pub fn find_key(&self, key: &Key) -> Option<(Place, bool)> {
        match key {
            Key::Index(index) => self.find(KeyRef::Index(*index)),
            Key::Name(name) => self.find_name(name),
        }
    }

    #[inline(always)]
    pub fn at(&self, place: Place) -> Option<&Value> {
        match place {
            Place::Field(field) => self.values.get(field),
            Place::Item(index) => self.items()?.slot(index).filter(|it| !it.is_nothing()),
            Place::Entry(position) => self.map()?.at(position),
        }
    }

    /// Like [`Self::at`], but it may give a hole.
    #[inline(always)]
    pub fn slot(&self, place: Place) -> Option<&Value> {
        if let Place::Item(index) = place { self.items()?.slot(index) } else { self.at(place) }
    }

    /// The value, and whether a number that `=` puts there is spelled plain, as in a collection.
    #[inline(always)]
    pub fn at_mut(&mut self, place: Place) -> Option<(&mut Value, bool)> {
        match place {
            Place::Field(field) => Some((self.values.get_mut(field)?, false)),
            Place::Item(index) => {
                let items = self.items_mut()?;
                let is_list = items.is_list;
                Some((items.slot_mut(index)?, is_list))
            }
            Place::Entry(position) => Some((self.map_mut()?.at_mut(position)?, true)),
        }
    }

    /// Whether it is private or not.
    pub fn value_of(&self, key: KeyRef<'_>) -> Option<&Value> {
        self.at(self.find(key)?.0)
    }
}
