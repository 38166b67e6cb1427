//! What lasts for one run of a script, and how a run begins and ends.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::classes::Blueprint;
use super::objects::ObjectId;
use super::scope::Scope;
use super::stack::Frame;
use super::stacks::Stacks;
use super::triggers::Triggers;
use super::unknown::Audience;
use super::{Fault, Machine, Outcome, Stop};
use crate::source::Site;
use crate::syntax::Quotes;
use crate::value::{HeapVec, Slot, Text};

pub struct Run {
    pub is_active: bool,
    /// What follows `#begin`.
    pub name: Rc<str>,
    pub scope: Rc<Scope>,
    pub global_frame: Frame,
    /// For each global slot, when its variable was made: dumps list them in that order.
    births: HeapVec<u64>,
    next_birth: u64,
    pub triggers: Triggers,
    /// The classes whose bodies are running, innermost last.
    pub blueprints: HeapVec<Blueprint>,
    /// The start of the frame that the innermost `_Run` works in, which no `#return` leaves.
    pub barrier: Option<usize>,
    /// The serial number of the last object that was made before this run.
    pub last_older_object: u64,
    /// The revision of the last class that was.
    last_older_class: u64,
    pub quotes: Quotes,
    pub keeps_objects: bool,
    pub keeps_classes: bool,
    pub last_error: Option<Text>,
    /// If a prompt's last text was an `if` without an `else`: whether one of its branches ran.
    pub open_if: Option<bool>,
}

impl Run {
    pub(super) fn idle() -> Self {
        Self { is_active: false, ..Self::new("".into(), Rc::default()) }
    }

    pub fn new(name: Rc<str>, scope: Rc<Scope>) -> Self {
        Self {
            is_active: true,
            name,
            scope,
            global_frame: Frame::FIRST,
            births: HeapVec::default(),
            next_birth: 0,
            triggers: Triggers::default(),
            blueprints: HeapVec::default(),
            barrier: None,
            last_older_object: 0,
            last_older_class: 0,
            quotes: Quotes::default(),
            keeps_objects: true,
            keeps_classes: true,
            last_error: None,
            open_if: None,
        }
    }

    pub fn note_new_global(&mut self, slot: usize) {
        if self.births.len() <= slot {
            self.births.resize(self.global_frame.size(), 0);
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
        let _metering = self.budget.metering();
        self.note_run(&run);
        // Made anew, so that what it holds is charged.
        let mut outer = std::mem::replace(&mut self.run, Run::new(run.name, run.scope));
        self.run.last_older_object = self.stacks.objects.last_serial();
        self.run.last_older_class = self.stacks.next_revision();
        let caller = outer.is_active.then(|| {
            self.variables.push(Slot::UNBORN);
            self.variables.enter(1, 1, ObjectId::NONE)
        });
        if !outer.is_active {
            outer.triggers = Triggers::default();
            self.variables.reset();
            self.trim_scopes(None);
            self.host.journal.messages.clear();
        }
        self.run.global_frame = self.variables.frame();
        self.fit_frame(&Rc::clone(&self.run.scope));
        let stop = self.enter(!outer.is_active, work);
        match caller {
            Some(caller) => {
                self.variables.leave(caller);
                self.end_nested_run(outer);
            }
            None => self.end_run(),
        }
        stop
    }

    fn end_run(&mut self) {
        if !self.run.keeps_objects {
            self.stacks.objects.clear();
        }
        if !self.run.keeps_classes {
            self.stacks.classes.clear();
        }
        self.run.is_active = false;
        self.run.quotes = Quotes::default();
        self.sweep_fragments();
    }

    /// What a nested run is not to keep is only what it has made itself.
    fn end_nested_run(&mut self, outer: Run) {
        let inner = std::mem::replace(&mut self.run, outer);
        let Stacks { objects, classes, .. } = &mut self.stacks;
        if !inner.keeps_objects {
            let made = objects.ids_where(|object| object.serial() > inner.last_older_object);
            made.into_iter().for_each(|id| objects.remove(id));
        }
        if !inner.keeps_classes {
            let made =
                classes.values().filter(|class| class.lineage.revision > inner.last_older_class);
            made.map(|class| class.name().clone())
                .collect::<Vec<_>>()
                .iter()
                .for_each(|name| _ = classes.remove(name));
        }
    }

    fn trim_scopes(&mut self, in_use: Option<&Rc<Scope>>) {
        if self.code.trim_scopes(in_use) {
            self.stacks.decorations.invalidate();
        }
    }

    /// Does `work` for the host, as a part of the run that is under way or else of the last one.
    pub(crate) fn resume(&mut self, work: impl FnOnce(&mut Self) -> Outcome) -> Option<Stop> {
        let _metering = self.budget.metering();
        let was_active = std::mem::replace(&mut self.run.is_active, true);
        if !was_active {
            self.trim_scopes(Some(&Rc::clone(&self.run.scope)));
        }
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
            self.suggestions.restart();
            (self.deferred_stop, self.host.journal.denied) = (None, None);
        }
        let (operands, arguments) = (self.operands.len(), self.variables.pending());
        let (host_call, deferred_stop) = (self.host.call.take(), self.deferred_stop.take());
        let audience = std::mem::replace(&mut self.suggestions.audience, Audience::Certain);
        let site =
            host_call.as_ref().map_or_else(|| self.nowhere.clone(), |call| call.site.clone());
        let outcome = self.surviving_panic(&site, |machine| {
            machine.on_this_stack(|machine| {
                if is_outermost { work(machine) } else { machine.deeper(&site, work) }
            })
        });
        (self.host.call, self.deferred_stop) = (host_call, deferred_stop);
        self.suggestions.audience = audience;
        self.operands.truncate(operands);
        self.variables.drop_pending_beyond(arguments);
        if is_outermost {
            self.operands.trim();
        }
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
        let (frame, was_in_script) = (self.variables.frame(), self.is_in_script());
        let (depth, blueprints, barrier) =
            (self.budget.depth(), self.run.blueprints.len(), self.run.barrier);
        let work_and_flush =
            || work(self).and_then(|()| self.raise_denied()).and_then(|()| self.flush_output());
        catch_unwind(AssertUnwindSafe(work_and_flush)).unwrap_or_else(|panic| {
            self.variables.switch_to(if was_in_script { self.run.global_frame } else { frame });
            self.budget.set_depth(depth);
            self.run.blueprints.truncate(blueprints);
            self.run.barrier = barrier;
            self.host.console.discard();
            Err(self.fail(site, Fault::from_panic(&*panic)))
        })
    }
}
