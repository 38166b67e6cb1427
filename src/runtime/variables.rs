//! Making and finding the running frame's variables.

use std::rc::Rc;

use super::scope::{Scope, Variable};
use super::{Machine, Outcome, Unwind};
use crate::source::Site;
use crate::value::slot::Kind;
use crate::value::{Slot, Text, Value};

impl Machine {
    #[inline(always)]
    pub(crate) fn is_in_script(&self) -> bool {
        self.variables.frame().base() == self.run.global_frame.base()
    }

    /// To be called before a variable that holds text is changed, for it may be `$this`.
    #[inline(always)]
    pub(crate) fn touch(&mut self, slot: usize) {
        if slot == 0 {
            self.variables.veil_this();
        }
    }

    /// Replaces a variable, type and all.
    #[inline]
    pub(crate) fn declare(&mut self, slot: usize, variable: Slot) {
        self.touch(slot);
        let old = std::mem::replace(self.variables.slot_mut(slot), variable);
        if !old.is_set() && self.is_in_script() {
            self.run.note_new_global(slot);
        }
    }

    /// Makes a variable hold text. A parameter stays without a type.
    pub(crate) fn declare_text(&mut self, slot: usize, text: Text) {
        let is_loose = self.variables.slot(slot).kind() == Kind::Loose;
        self.declare(
            slot,
            if is_loose { Slot::loose(text.into()) } else { Slot::declared(text.into()) },
        );
    }

    pub(crate) fn free_variable(&mut self, slot: usize) {
        self.declare(slot, if self.is_in_script() { Slot::UNBORN } else { Slot::UNSET });
    }

    /// Gives the running frame a slot for each name in its scope.
    #[inline(always)]
    pub(crate) fn fit_frame(&mut self, scope: &Rc<Scope>) {
        if scope.size() > self.variables.frame().size() {
            self.widen_frame(scope);
        }
    }

    #[cold]
    fn widen_frame(&mut self, scope: &Rc<Scope>) {
        let is_in_script = self.is_in_script();
        self.variables
            .widen(scope.size(), || if is_in_script { Slot::UNBORN } else { Slot::UNSET });
        if is_in_script {
            self.run.global_frame = self.variables.frame();
        }
        if scope.is_overgrown() {
            self.code.note_overgrown(scope);
        }
    }

    /// The running frame's variable of this name, if it exists.
    #[inline]
    pub(crate) fn find_variable(&self, scope: &Scope, name: &Text) -> Option<usize> {
        let exists = |&slot: &usize| {
            slot < self.variables.frame().size() && self.variables.slot(slot).is_set()
        };
        scope.find_by_text(name).filter(exists)
    }

    #[inline(always)]
    pub(crate) fn read_variable(&mut self, variable: &Variable, site: &Site) -> Outcome<Value> {
        match self.variables.slot(variable.slot).value() {
            Some(value) => Ok(value),
            None => Err(self.fail_unset(variable, site)),
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn fail_unset(&mut self, variable: &Variable, site: &Site) -> Unwind {
        self.fail(site, self.unknown_variable(&variable.scope, &variable.name()))
    }
}
