//! What lasts for one run of a script, and how a run begins and ends.

use std::rc::Rc;

use super::classes::Blueprint;
use super::variables::{Frame, Scope, Slot};
use super::{Engine, Outcome, Stop, Text};
use crate::eval::Trigger;
use crate::native_stack;
use crate::syntax::Quotes;

pub struct Run {
    pub is_active: bool,
    /// What follows `#begin`.
    pub name: Rc<str>,
    pub scope: Rc<Scope>,
    pub global_frame: Frame,
    /// For each global slot, when its variable was made: dumps list them in that order.
    births: Vec<u64>,
    next_birth: u64,
    pub triggers: Vec<Rc<Trigger>>,
    /// The classes whose bodies are running, innermost last.
    pub blueprints: Vec<Blueprint>,
    pub quotes: Quotes,
    pub keeps_objects: bool,
    pub keeps_classes: bool,
    pub last_error: Option<Text>,
}

impl Run {
    pub fn idle() -> Self {
        Self { is_active: false, ..Self::new("".into(), Rc::default()) }
    }

    pub fn new(name: Rc<str>, scope: Rc<Scope>) -> Self {
        Self {
            is_active: true,
            name,
            scope,
            global_frame: Frame::global(0),
            births: Vec::new(),
            next_birth: 0,
            triggers: Vec::new(),
            blueprints: Vec::new(),
            quotes: Quotes::default(),
            keeps_objects: true,
            keeps_classes: true,
            last_error: None,
        }
    }

    pub fn note_new_global(&mut self, slot: usize) {
        if self.births.len() <= slot {
            self.births.resize(self.global_frame.size as usize, 0);
        }
        self.next_birth += 1;
        self.births[slot] = self.next_birth;
    }

    pub fn birth(&self, slot: usize) -> u64 {
        self.births.get(slot).copied().unwrap_or_default()
    }
}

impl Engine {
    /// Does `work` as the run `run`. An outermost run's variables stay until the next, for dumps.
    pub(crate) fn perform(
        &mut self,
        run: Run,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Option<Stop> {
        let is_nested = self.run.is_active;
        let (outer_frame, outer_top) = (self.frame, self.stack.len());
        if is_nested {
            self.suspended_runs.push(std::mem::replace(&mut self.run, run));
        } else {
            self.run = run;
            self.stack.clear();
            self.journal.messages.clear();
        }
        self.frame = Frame::global(self.stack.len());
        self.run.global_frame = self.frame;
        self.fit_frame(&Rc::clone(&self.run.scope));
        let stop = self.enter(!is_nested, work);
        if !self.run.keeps_objects {
            self.objects.clear();
        }
        if !self.run.keeps_classes {
            self.classes.clear();
        }
        match self.suspended_runs.pop() {
            Some(outer) => {
                self.run = outer;
                self.frame = outer_frame;
                self.stack.resize(outer_top, Slot::Unset);
            }
            None => self.run.is_active = false,
        }
        stop
    }

    /// The way into evaluation for the host. It gives why `work` stopped, if it did, and leaves the
    /// stacks as they were. Limits count from an outermost entry.
    pub(crate) fn enter(
        &mut self,
        is_outermost: bool,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Option<Stop> {
        if is_outermost {
            self.budget.restart();
        }
        let (operands, arguments) = (self.operands.len(), self.stack.len() - self.frame.end());
        let host_call = self.host_call.take();
        let outcome = native_stack::with_room(|| self.on_this_stack(work));
        self.host_call = host_call;
        self.operands.truncate(operands);
        self.stack.truncate(self.frame.end() + arguments);
        let stop = outcome.err().and_then(|_| self.stop.take()).map(|stop| *stop);
        if let Some(Stop::Error(error) | Stop::Limit(error)) = &stop {
            self.record(error.clone());
        }
        self.flush_logs();
        match (self.console.flush(), stop) {
            (Err(cause), None | Some(Stop::Finished(_))) => Some(Stop::OutputFailed(cause)),
            (_, stop) => stop,
        }
    }
}
