//! Variables are slots in a frame; their names are known only to the compiler's [`Scope`].

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use compact_str::CompactString;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::objects::ObjectId;
use super::{Fault, Machine};
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::value::{Bits, Text, Value};

/// A variable's type, spelling and value, all behind one tag.
#[derive(Clone, Default)]
pub enum Slot {
    Num(Bits),
    /// A parameter, which has no type, holding a number.
    LooseNumber(Bits),
    /// Declared with `num`, and so spelled `5.000`.
    Fixed(Bits),
    #[default]
    Unset,
    Sym(Text),
    LooseText(Text),
}

impl Slot {
    /// A new variable with its first value.
    #[inline(always)]
    pub fn inferred(value: Value) -> Self {
        match value {
            Value::Plain(number) | Value::Fixed(number) => Self::Num(number),
            Value::Text(text) => Self::Sym(text),
        }
    }

    #[inline(always)]
    pub fn loose(value: Value) -> Self {
        match value {
            Value::Plain(number) | Value::Fixed(number) => Self::LooseNumber(number),
            Value::Text(text) => Self::LooseText(text),
        }
    }

    #[inline(always)]
    pub fn value(&self) -> Option<Value> {
        if let Self::Num(number) | Self::LooseNumber(number) = self {
            return Some(Value::Plain(*number));
        }
        std::hint::black_box(());
        match self {
            Self::Fixed(number) => Some(Value::Fixed(*number)),
            _ => self.text().cloned().map(Value::Text),
        }
    }

    /// The number that an open reading takes this for.
    #[inline(always)]
    pub fn clean_number(&self) -> Option<f64> {
        match self {
            Self::Num(number) | Self::Fixed(number) | Self::LooseNumber(number) => {
                Some(number.get())
            }
            _ => {
                // Keeps this a branch, and the numbers out of a jump table.
                std::hint::black_box(());
                Some(self.text()?.clean_or_nan()).filter(|number| !number.is_nan())
            }
        }
    }

    /// The number, if it is one that is spelled plainly.
    #[inline(always)]
    pub fn plain_number(&self) -> Option<f64> {
        match self {
            Self::Num(number) | Self::LooseNumber(number) => Some(number.get()),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn number_mut(&mut self) -> Option<&mut Bits> {
        match self {
            Self::Num(number) | Self::Fixed(number) | Self::LooseNumber(number) => Some(number),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn text(&self) -> Option<&Text> {
        match self {
            Self::Sym(text) | Self::LooseText(text) => Some(text),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn text_mut(&mut self) -> Option<&mut Text> {
        match self {
            Self::Sym(text) | Self::LooseText(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_set(&self) -> bool {
        !matches!(self, Self::Unset)
    }
}

/// The names of a script's or a routine's slots. Code that is compiled while it runs adds to them.
#[derive(Default)]
pub struct Scope {
    names: RefCell<IndexSet<CompactString, FxBuildHasher>>,
    /// How many of the names its own statements use.
    own_size: Cell<usize>,
    /// Counts the times that the other names were forgotten, and with them all code that used them.
    pub trims: Cell<u64>,
}

/// A scope with more names than this beyond its own loses them before the next run, so that a
/// procedure which `_Run`s ever new texts does not grow for ever.
const MAX_GAINED_NAMES: usize = 256;

impl Scope {
    /// To be called once its own statements are compiled.
    pub fn seal(&self) {
        self.own_size.set(self.size());
    }

    pub fn slot(&self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| self.names.borrow_mut().insert_full(name.into()).0)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.borrow().get_index_of(name)
    }

    pub fn name(&self, slot: usize) -> CompactString {
        self.names.borrow().get_index(slot).cloned().unwrap_or_default()
    }

    pub fn size(&self) -> usize {
        self.names.borrow().len()
    }
}

/// A variable as compiled code holds it. The scope is there for messages.
#[derive(Clone)]
pub struct Variable {
    pub slot: usize,
    pub scope: Rc<Scope>,
}

/// The running script's or routine's part of the variable stack.
#[derive(Clone, Copy)]
pub struct Frame {
    pub base: usize,
    pub size: u32,
    /// The object whose method this is.
    pub this: ObjectId,
    /// The same, for as long as `$this` is untouched, so that `&$this` need not look at it.
    pub named_by_this: ObjectId,
    pub is_global: bool,
    pub may_return: bool,
}

impl Frame {
    pub fn global(base: usize) -> Self {
        Self {
            base,
            size: 0,
            this: ObjectId::NONE,
            named_by_this: ObjectId::NONE,
            is_global: true,
            may_return: false,
        }
    }

    pub fn end(&self) -> usize {
        self.base + self.size as usize
    }
}

impl Machine {
    #[inline(always)]
    pub(crate) fn slot(&self, slot: usize) -> &Slot {
        self.stack.slot(self.frame.base + slot)
    }

    #[inline(always)]
    pub(crate) fn slot_mut(&mut self, slot: usize) -> &mut Slot {
        self.stack.slot_mut(self.frame.base + slot)
    }

    #[inline(always)]
    pub(crate) fn peek(&self, slot: usize) -> Option<&Slot> {
        self.stack.peek(self.frame.base + slot)
    }

    #[inline(always)]
    pub(crate) fn peek_mut(&mut self, slot: usize) -> Option<&mut Slot> {
        self.stack.peek_mut(self.frame.base + slot)
    }

    /// To be called before a variable that holds text is changed, for it may be `$this`.
    #[inline(always)]
    pub(crate) fn touch(&mut self, slot: usize) {
        if slot == 0 {
            self.frame.named_by_this = ObjectId::NONE;
        }
    }

    /// Replaces a variable, type and all.
    #[inline(always)]
    pub(crate) fn declare(&mut self, slot: usize, variable: Slot) {
        self.touch(slot);
        let old = std::mem::replace(self.slot_mut(slot), variable);
        if self.frame.is_global && !old.is_set() {
            self.run.note_new_global(slot);
        }
    }

    /// Makes a variable hold text. A parameter stays without a type.
    pub(crate) fn declare_text(&mut self, slot: usize, text: Text) {
        let is_loose = matches!(self.slot(slot), Slot::LooseNumber(_) | Slot::LooseText(_));
        self.declare(slot, if is_loose { Slot::LooseText(text) } else { Slot::Sym(text) });
    }

    /// Gives the running frame a slot for each name in its scope.
    #[inline]
    pub(crate) fn fit_frame(&mut self, scope: &Rc<Scope>) {
        if scope.size() > self.frame.size as usize {
            self.grow_frame(scope);
        }
    }

    #[cold]
    fn grow_frame(&mut self, scope: &Rc<Scope>) {
        let size = scope.size();
        // Arguments of a call under way may lie above the frame; they are found from the top.
        let (end, more) = (self.frame.end(), size - self.frame.size as usize);
        self.stack.insert_unset(end, more);
        self.frame.size = size as u32;
        if self.frame.is_global {
            self.run.global_frame = self.frame;
        }
        let is_overgrown = size > scope.own_size.get() + MAX_GAINED_NAMES;
        if is_overgrown && !self.overgrown.iter().any(|known| Rc::ptr_eq(known, scope)) {
            self.overgrown.push(Rc::clone(scope));
        }
    }

    /// Only for when no frame is left.
    pub(super) fn trim_scopes(&mut self) {
        for scope in std::mem::take(&mut self.overgrown) {
            scope.names.borrow_mut().truncate(scope.own_size.get());
            scope.trims.set(scope.trims.get() + 1);
            self.programs.forget(&scope);
            self.stacks.decorations.invalidate();
        }
    }

    /// The running frame's variable of this name, if it exists.
    pub(crate) fn find_variable(&self, scope: &Scope, name: &str) -> Option<usize> {
        scope.find(name).filter(|&slot| slot < self.frame.size as usize && self.slot(slot).is_set())
    }

    #[cold]
    pub(crate) fn unknown_variable(&self, scope: &Scope, name: &str) -> Fault {
        let names = scope.names.borrow();
        let slots = &self.stack[self.frame.base..self.frame.end()];
        let existing = names.iter().zip(slots).filter(|(_, slot)| slot.is_set());
        let similar = closest(name, existing.map(|(name, _)| name.as_str()));
        let globals = &self.stack[self.run.global_frame.base..self.run.global_frame.end()];
        let global = self.run.scope.find(name).and_then(|slot| globals.get(slot));
        Fault::UnknownVariable {
            name: excerpt(name),
            similar,
            is_global: global.is_some_and(Slot::is_set),
        }
    }
}
