//! What a debugger needs of a machine, at no cost to one that has none.
//!
//! Each hook stands on a path that is already cold. The budget sends an observed machine down those
//! paths: each statement through a checkpoint, and each call the careful way.
#![cfg_attr(not(feature = "debugger"), allow(dead_code))]

use std::any::Any;
use std::rc::Rc;

use super::code::{Flow, Routine, Step};
use super::scope::Scope;
use super::stack::Frame;
use super::unknown::Audience;
use super::{Machine, Run};
use crate::source::Site;
use crate::value::{Exit, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    /// The statement is about to run.
    Before,
    /// The statement waits for input, or sleeps.
    Waiting,
    /// The statement is being left, for the reason in the machine's `stop`.
    Leaving { will_catch_errors: bool },
}

pub trait Observer: Any {
    /// The machine is not observed meanwhile, so the observer may run code on it.
    fn notice(&mut self, machine: &mut Machine, calls: &Calls, site: &Site, moment: Moment);
}

/// A script, a call, or code that runs in the frame of either: an include, a fragment, `_Run` text.
pub struct Level {
    /// That of the script or the routine, if it has a frame of its own.
    pub name: Option<Text>,
    pub scope: Rc<Scope>,
    /// As it was last seen. Only the running frame can grow.
    pub frame: Frame,
    /// Where the level before it stands.
    pub entered_from: Site,
    depth_left: usize,
}

#[derive(Default)]
pub struct Calls {
    /// Outermost first.
    pub levels: Vec<Level>,
    /// How often the host has started a script or a routine.
    pub entries: u64,
    /// What the next level is to be.
    callee: Option<(Text, Rc<Scope>)>,
}

impl Calls {
    fn begin(&mut self, run: &Run, nowhere: &Site) {
        self.entries += 1;
        self.levels = vec![Level {
            name: Some(Text::new(&run.name)),
            scope: Rc::clone(&run.scope),
            frame: Frame::FIRST,
            entered_from: nowhere.clone(),
            depth_left: usize::MAX,
        }];
    }

    /// Goes by the depth, and so also drops the levels that a panic has left behind.
    fn catch_up(&mut self, depth_left: usize, frame: Frame) {
        while self.levels.pop_if(|it| it.depth_left < depth_left).is_some() {}
        if let Some(level) = self.levels.last_mut().filter(|it| it.frame.base() == frame.base()) {
            level.frame = frame;
        }
    }
}

pub struct Observation {
    pub observer: Box<dyn Observer>,
    pub calls: Calls,
}

impl Machine {
    /// No call may be under way, since its frame would have no names.
    pub(crate) fn observe(&mut self, observer: Box<dyn Observer>) {
        let mut calls = Calls::default();
        calls.begin(&self.run, &self.nowhere);
        self.observation = Some(Box::new(Observation { observer, calls }));
        self.budget.be_observed(true);
    }

    /// Drops the levels that have ended.
    #[inline]
    pub(super) fn current_calls(&mut self) -> Option<&mut Calls> {
        let calls = &mut self.observation.as_mut()?.calls;
        calls.catch_up(self.budget.depth().0, self.variables.frame());
        Some(calls)
    }

    /// To be called before the run has its frame.
    #[inline]
    pub(super) fn note_run(&mut self, run: &Run) {
        let is_nested = self.run.is_active;
        match &mut self.observation {
            None => {}
            Some(observation) if !is_nested => observation.calls.begin(run, &self.nowhere),
            Some(_) => self.note_callee(&Text::new(&run.name), &run.scope),
        }
    }

    /// To be called before the routine has its frame.
    pub(super) fn note_call(&mut self, routine: &Routine) {
        self.note_callee(&routine.name, &routine.scope);
    }

    fn note_callee(&mut self, name: &Text, scope: &Rc<Scope>) {
        if let Some(calls) = self.current_calls() {
            calls.callee = Some((name.clone(), Rc::clone(scope)));
        }
    }

    /// To be called before the depth counts the new level.
    pub(super) fn note_descent(&mut self, site: &Site) {
        let (frame, depth_left) = (self.variables.frame(), self.budget.depth().0 - 1);
        let Some(calls) = self.current_calls() else { return };
        let Some(outer) = calls.levels.last() else { return };
        let (name, scope) = match calls.callee.take() {
            Some((name, scope)) if outer.frame.base() != frame.base() => (Some(name), scope),
            _ => (None, Rc::clone(&outer.scope)),
        };
        calls.entries += u64::from(calls.levels.len() == 1 && site.source.name().is_empty());
        calls.levels.push(Level { name, scope, frame, entered_from: site.clone(), depth_left });
    }

    pub(super) fn notify(&mut self, site: &Site, moment: Moment) {
        self.current_calls();
        if let Some(mut observation) = self.observation.take() {
            observation.observer.notice(self, &observation.calls, site, moment);
            self.observation = Some(observation);
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn run_observed(&mut self, step: &Step) -> Flow {
        self.notify(&step.site, Moment::Before);
        let flow =
            self.checkpoint(&step.site).map_err(Exit::from).and_then(|()| step.node.run(self));
        if flow.as_ref().is_err_and(Exit::is_stop) {
            let will_catch_errors = self.suggestions.audience != Audience::Certain;
            self.notify(&step.site, Moment::Leaving { will_catch_errors });
        }
        flow
    }
}
