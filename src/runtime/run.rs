//! What lasts for one run of a script, and how a run begins and ends.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::classes::Blueprint;
use super::variables::{Frame, Scope};
use super::{Fault, Machine, Outcome, Stop};
use crate::eval::Trigger;
use crate::os;
use crate::source::Site;
use crate::syntax::Quotes;
use crate::value::Text;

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
    /// If a prompt's last text was an `if` without an `else`: whether one of its branches ran.
    pub open_if: Option<bool>,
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
            open_if: None,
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

impl Machine {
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
            self.stack.truncate(0);
            self.trim_scopes();
            self.host.journal.messages.clear();
        }
        self.frame = Frame::global(self.stack.len());
        self.run.global_frame = self.frame;
        self.fit_frame(&Rc::clone(&self.run.scope));
        let stop = self.enter(!is_nested, work);
        if !self.run.keeps_objects {
            self.stacks.objects.clear();
        }
        if !self.run.keeps_classes {
            self.stacks.classes.clear();
        }
        match self.suspended_runs.pop() {
            Some(outer) => {
                self.run = outer;
                self.frame = outer_frame;
                self.stack.truncate(outer_top);
            }
            None => {
                self.run.is_active = false;
                self.run.quotes = Quotes::default();
                self.sweep_fragments();
            }
        }
        stop
    }

    /// Does `work` for the host, as a part of the run that is under way or else of the last one.
    pub(crate) fn resume(&mut self, work: impl FnOnce(&mut Self) -> Outcome) -> Option<Stop> {
        let was_active = std::mem::replace(&mut self.run.is_active, true);
        let stop = self.enter(!was_active, work);
        self.run.is_active = was_active;
        if let (true, Some(Stop::Finished(result))) = (was_active, &stop) {
            self.deferred_stop = Some(Box::new(Stop::Finished(result.clone())));
        }
        stop
    }

    /// The way into evaluation for the host. It gives why `work` stopped, if it did, and leaves the
    /// stacks as they were. Limits count from an outermost entry.
    fn enter(
        &mut self,
        is_outermost: bool,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Option<Stop> {
        if is_outermost {
            self.budget.restart();
            self.deferred_stop = None;
        }
        let (operands, arguments) = (self.operands.len(), self.stack.len() - self.frame.end());
        let (host_call, deferred_stop) = (self.host.call.take(), self.deferred_stop.take());
        let site = host_call.as_ref().map_or_else(Site::nowhere, |call| call.site.clone());
        let outcome = os::stack::with_room(|| {
            self.on_this_stack(|machine| {
                machine.surviving_panic(&site, |machine| {
                    if is_outermost { work(machine) } else { machine.deeper(&site, work) }
                })
            })
        });
        (self.host.call, self.deferred_stop) = (host_call, deferred_stop);
        self.operands.truncate(operands);
        self.stack.truncate(self.frame.end() + arguments);
        let stop = outcome.err().and_then(|_| self.stop.take()).map(|stop| *stop);
        if let Some(Stop::Error(error) | Stop::Limit(error)) = &stop {
            self.record(error.clone());
        }
        if let (false, Some(Stop::Limit(limit))) = (is_outermost, &stop) {
            self.deferred_stop = Some(Box::new(Stop::Limit(limit.clone())));
        }
        self.flush_logs();
        match (self.host.console.flush(), stop) {
            (Err(cause), None | Some(Stop::Finished(_))) => Some(Stop::OutputFailed(cause)),
            (_, stop) => stop,
        }
    }

    /// A panic, in a host's output or handler or through a fault of ours, becomes an error.
    fn surviving_panic(&mut self, site: &Site, work: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (frame, depth, blueprints) =
            (self.frame, self.budget.depth(), self.run.blueprints.len());
        let work_and_flush = || work(self).and_then(|()| self.flush_output());
        catch_unwind(AssertUnwindSafe(work_and_flush)).unwrap_or_else(|panic| {
            self.frame = if frame.is_global { self.run.global_frame } else { frame };
            self.budget.set_depth(depth);
            self.run.blueprints.truncate(blueprints);
            self.host.console.discard();
            Err(self.fail(site, Fault::from_panic(&*panic)))
        })
    }
}
