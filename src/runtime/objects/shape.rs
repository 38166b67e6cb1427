//! Shapes: which property is in which field. Objects that were built alike share one, so a site in
//! the code can remember "field 3 of shape 17" and skip the lookup.

use std::cell::Cell;
use std::rc::Rc;

use super::kind::{Collection, Intact, Kind, Methods};
use super::{Key, KeyRef, OBJECT_NAME, OWNER};
use crate::value::{Charge, Hashed, Table, Text};

/// An object with more fields than this is a map, and gets a shape of its own.
const MAX_SHARED_FIELDS: usize = 32;
const MAX_SHARED_NAME_BYTES: usize = 128;
/// The tables of shared shapes are only caches, and start over at this size.
const MAX_REMEMBERED: usize = 1_024;

#[derive(Clone)]
pub struct Shape {
    /// While this stays the same, no field moves or goes. Fields may be added.
    pub id: u64,
    pub kind: Rc<Kind>,
    /// These two are the kind's, kept here to save a load.
    pub kind_id: u64,
    pub intact: Intact,
    /// With whether each is private. A field's position here is that of its value in the object.
    pub fields: Table<Key, bool>,
    /// It may once have had a field whose name is a number.
    has_index_keys: bool,
    last_index_field: Cell<u32>,
    _charge: Charge,
}

/// Which text names a field, and whether the field is private.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(usize);

impl Label {
    pub const NONE: Self = Self(0);
}

impl Shape {
    #[inline(always)]
    pub fn label(&self, field: usize) -> Option<(Label, &Key)> {
        let (key @ Key::Name(name), is_private) = self.fields.at(field)? else { return None };
        Some((Label(name.as_ptr().addr() | usize::from(*is_private)), key))
    }

    #[inline(always)]
    pub fn has_label(&self, field: usize, label: Label) -> bool {
        self.label(field).is_some_and(|(own, _)| own == label)
    }

    #[inline(always)]
    fn with_privacy(&self, field: usize) -> Option<(usize, bool)> {
        self.fields.at(field).map(|&(_, is_private)| (field, is_private))
    }

    /// The field of `key`, and whether it is private.
    #[inline]
    pub fn find(&self, key: KeyRef<'_>) -> Option<(usize, bool)> {
        self.with_privacy(self.fields.find(key.hash(), |own| own.borrowed() == key)?)
    }

    /// Like [`Self::find`] for an index. Scripts ask whether one is there and then use it, so the
    /// last one found is tried first.
    #[inline(always)]
    pub fn find_index(&self, index: u32) -> Option<(usize, bool)> {
        let guess = self.last_index_field.get() as usize;
        match self.fields.at(guess) {
            Some(&(Key::Index(own), is_private)) if own == index => Some((guess, is_private)),
            _ => self.find_index_and_hint(index),
        }
    }

    #[inline(never)]
    fn find_index_and_hint(&self, index: u32) -> Option<(usize, bool)> {
        let field =
            self.fields.find(index, |own| matches!(own, Key::Index(own) if *own == index))?;
        self.last_index_field.set(field as u32);
        self.with_privacy(field)
    }

    /// Like [`Self::find`] for a name that is no index. It first tries the field that the name's
    /// text was last found in.
    #[inline(always)]
    pub fn find_name(&self, name: &Text) -> Option<(usize, bool)> {
        let guess = name.position_hint().get() as usize;
        match self.fields.at(guess) {
            Some((key, is_private)) if key.is_name(name) => Some((guess, *is_private)),
            _ => self.find_and_hint(name),
        }
    }

    #[inline(never)]
    fn find_and_hint(&self, name: &Text) -> Option<(usize, bool)> {
        let field = self.fields.find(name.name_hash(), |own| own.is_name(name))?;
        name.position_hint().set(field as u32);
        self.with_privacy(field)
    }

    #[inline(always)]
    pub fn has_index_keys(&self) -> bool {
        self.has_index_keys
    }

    pub fn push(&mut self, key: Key, is_private: bool) {
        self.has_index_keys |= matches!(key, Key::Index(_));
        self.fields.push(key, is_private);
    }
}

/// From the shape of this id, by adding a key of this hash.
#[derive(PartialEq)]
struct Transition(u64, u32);

impl Hashed for Transition {
    fn hash(&self) -> u32 {
        (self.0 as u32).wrapping_mul(0x9E37_79B1) ^ self.1
    }
}

pub struct Shapes {
    last_shape: u64,
    last_kind: u64,
    /// What an object of each category that is not a class starts as.
    by_category: Table<Text, Rc<Shape>>,
    /// What a shared shape becomes when a property is added to it.
    transitions: Table<Transition, Rc<Shape>>,
    service_keys: [Key; 2],
}

impl Shapes {
    pub fn new() -> Self {
        Self {
            last_shape: 0,
            last_kind: 0,
            by_category: Table::default(),
            transitions: Table::default(),
            service_keys: [Key::new(OWNER), Key::new(OBJECT_NAME)],
        }
    }

    fn fresh_id(&mut self) -> u64 {
        self.last_shape += 1;
        self.last_shape
    }

    /// `methods` is `None` for a category that is no class.
    pub fn kind(
        &mut self,
        category: Text,
        methods: Option<Methods>,
        collection: Option<Collection>,
    ) -> Rc<Kind> {
        self.last_kind += 1;
        Rc::new(Kind::new(self.last_kind, category, methods, collection))
    }

    /// Like [`Self::bare`], but objects that are then filled alike come to share their shape.
    pub fn shared_bare(&mut self, kind: &Rc<Kind>) -> Rc<Shape> {
        // No shape has the id 0.
        let transition = Transition(0, kind.id as u32);
        let position = self.transitions.find(transition.hash(), |it| *it == transition);
        match position.and_then(|position| self.transitions.at(position)) {
            Some((_, known)) if known.kind_id == kind.id => Rc::clone(known),
            known => {
                let (is_new, shape) = (known.is_none(), Rc::new(self.bare(Rc::clone(kind))));
                if is_new {
                    self.remember(transition, &shape);
                }
                shape
            }
        }
    }

    fn remember(&mut self, transition: Transition, shape: &Rc<Shape>) {
        if self.transitions.len() == MAX_REMEMBERED {
            self.transitions.clear();
        }
        self.transitions.push(transition, Rc::clone(shape));
    }

    /// A shape with only `Owner` and `ObjectName`.
    pub fn bare(&mut self, kind: Rc<Kind>) -> Shape {
        let mut shape = Shape {
            id: self.fresh_id(),
            kind_id: kind.id,
            intact: kind.intact(),
            kind,
            fields: Table::default(),
            has_index_keys: false,
            last_index_field: Cell::new(0),
            _charge: Charge::of::<Shape>(),
        };
        self.service_keys.iter().for_each(|key| shape.push(key.clone(), false));
        shape
    }

    pub fn for_category(&mut self, category: &Text) -> Rc<Shape> {
        if let Some(shape) = self.by_category.get_by_text(category) {
            return Rc::clone(shape);
        }
        let kind = self.kind(category.clone(), None, None);
        let shape = Rc::new(self.bare(kind));
        if self.by_category.len() == MAX_REMEMBERED {
            self.by_category.clear();
        }
        if category.len() <= MAX_SHARED_NAME_BYTES {
            self.by_category.push(category.clone(), Rc::clone(&shape));
        }
        shape
    }

    /// Makes `shape` its object's own, under an id that no site has cached.
    pub(super) fn rearrange<'a>(&mut self, shape: &'a mut Rc<Shape>) -> &'a mut Shape {
        let own = Rc::make_mut(shape);
        own.id = self.fresh_id();
        own
    }

    /// Adds a field. `is_common` says that other objects are likely to get the same one.
    pub(super) fn extend(
        &mut self,
        shape: &mut Rc<Shape>,
        key: Key,
        is_private: bool,
        is_common: bool,
    ) {
        if let Some(own) = Rc::get_mut(shape) {
            return own.push(key, is_private);
        }
        let field = shape.fields.end();
        let is_long = matches!(&key, Key::Name(name) if name.len() > MAX_SHARED_NAME_BYTES);
        if !is_common || is_long || field >= MAX_SHARED_FIELDS {
            return self.rearrange(shape).push(key, is_private);
        }
        let transition = Transition(shape.id, key.hash());
        let position = self.transitions.find(transition.hash(), |it| *it == transition);
        let is_it = |known: &Shape| {
            let added = known.fields.at(field).filter(|_| known.fields.end() == field + 1);
            added.is_some_and(|it| it.1 == is_private && it.0.is(&key))
        };
        match position.and_then(|position| self.transitions.at(position)) {
            Some((_, known)) if is_it(known) => *shape = Rc::clone(known),
            Some(_) => self.rearrange(shape).push(key, is_private),
            None => {
                self.rearrange(shape).push(key, is_private);
                self.remember(transition, shape);
            }
        }
    }

    pub(super) fn forget(&mut self) {
        self.by_category.clear();
        self.transitions.clear();
    }
}
