//! The names of a frame's slots, which only the compiler and the messages need.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::stack::Near;
use crate::value::{Table, Text};

/// A scope with more names than this beyond its own loses them when no call is under way, so that
/// a procedure which `_Run`s ever new texts does not grow for ever.
const MAX_GAINED_NAMES: usize = 256;

/// A script's or a routine's. Code that is compiled while it runs adds to it.
#[derive(Default)]
pub struct Scope {
    names: RefCell<Table<Text, ()>>,
    size: Cell<usize>,
    /// How many of the names its own statements use.
    own_size: Cell<usize>,
    /// Counts the times that the other names were forgotten, and with them all code that used them.
    trims: Cell<u64>,
    /// Its first slot is `$this`.
    pub is_method: bool,
}

impl Scope {
    pub fn of_method() -> Self {
        let scope = Self { is_method: true, ..Self::default() };
        scope.slot("this");
        scope
    }

    /// To be called once its own statements are compiled.
    pub fn seal(&self) {
        self.own_size.set(self.size());
    }

    pub fn slot(&self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            self.size.set(self.size() + 1);
            self.names.borrow_mut().push(Text::new(name), ())
        })
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.borrow().position(name)
    }

    #[inline]
    pub fn find_by_text(&self, name: &Text) -> Option<usize> {
        self.names.borrow().position_of(name)
    }

    pub fn name(&self, slot: usize) -> Text {
        self.names.borrow().at(slot).map_or_else(|| Text::new(""), |(name, ())| name.clone())
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size.get()
    }

    pub fn trims(&self) -> u64 {
        self.trims.get()
    }

    pub(super) fn is_overgrown(&self) -> bool {
        self.size() > self.own_size.get() + MAX_GAINED_NAMES
    }

    pub(super) fn trim(&self) {
        let mut slots = 0..self.own_size.get();
        self.names.borrow_mut().retain(|_, ()| slots.next().is_some());
        self.size.set(self.own_size.get());
        self.trims.set(self.trims.get() + 1);
    }
}

/// A variable as compiled code holds it. The scope is there for messages.
#[derive(Clone)]
pub struct Variable {
    pub slot: usize,
    pub scope: Rc<Scope>,
}

impl Variable {
    pub fn name(&self) -> Text {
        self.scope.name(self.slot)
    }

    pub fn is_this(&self) -> bool {
        self.slot == 0 && self.scope.is_method
    }

    pub fn near(&self) -> Option<Near> {
        Near::of(self.slot)
    }

    /// The frame must be told when `$this` changes, so the quick ways leave it alone.
    pub fn near_target(&self) -> Option<Near> {
        self.near().filter(|_| !self.is_this())
    }
}
