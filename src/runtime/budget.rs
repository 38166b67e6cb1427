//! Limits on a run, arranged so that each costs one predictable branch.
//!
//! Statements spend fuel, which is handed out in small grants. All that is rarely needed (the
//! clock, interrupts, logs) waits for the moment a grant runs out; with a log on, a grant is one.

mod observed;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::observing::Moment;
use super::{Fault, Machine, Outcome};
use crate::os::clock::{Instant, sleep};
use crate::os::stack;
use crate::report::Problem;
use crate::source::Site;
use crate::value::{Charge, Meter, Metering};

const GRANT: u64 = 2_048;
/// With a deadline, the clock is looked at more often.
const TIMED_GRANT: u64 = 128;
/// A statement may go through the largest text, so a grant is cut to go through about this much.
const BYTES_PER_GRANT: u64 = 2 << 30;
/// What a run may add to an engine that an earlier run has left over its memory limit.
const GRACE_BYTES: usize = 64 << 10;
/// How long a waiting script goes without looking at its deadline and for an interrupt.
pub const NAP: Duration = Duration::from_millis(5);

#[derive(Clone, Debug)]
pub struct Limits {
    pub steps: Option<u64>,
    pub time: Option<Duration>,
    pub memory: usize,
    pub depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        // A 32-bit process would run out of addresses before it reached a gibibyte.
        let memory = if usize::BITS > 32 { 1 << 30 } else { 256 << 20 };
        Self { steps: None, time: None, memory, depth: 10_000 }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Exceeded {
    #[error("the script exceeded the step limit of {0} steps")]
    Steps(u64),
    #[error("the script exceeded the time limit (timeout) of {} s", .0.as_secs_f64())]
    Time(Duration),
    #[error("the script exceeded the memory limit of {} MiB", *.0 as f64 / f64::from(1 << 20))]
    Memory(usize),
    #[error("calls, includes or nested objects exceeded the depth limit of {0}")]
    Depth(usize),
    #[error("the script was interrupted")]
    Interrupted,
}

impl Problem for Exceeded {
    fn code(&self) -> &'static str {
        match self {
            Self::Steps(_) => "step-limit",
            Self::Time(_) => "time-limit",
            Self::Memory(_) => "memory-limit",
            Self::Depth(_) => "depth-limit",
            Self::Interrupted => "interrupted",
        }
    }

    fn help(&self) -> Option<String> {
        let (flag, setter) = match self {
            Self::Steps(_) => ("--max-steps N", "set_max_steps"),
            Self::Time(_) => ("--timeout SECONDS", "set_timeout"),
            Self::Memory(_) => ("--max-memory MIB", "set_max_memory"),
            Self::Depth(_) => ("--max-depth N", "set_max_depth"),
            Self::Interrupted => return None,
        };
        Some(format!("raise it with `{flag}`, or a host's `{setter}`"))
    }
}

pub struct Budget {
    pub limits: Limits,
    pub interrupt: Arc<AtomicBool>,
    fuel: isize,
    /// With the fuel that is still unspent.
    steps_granted: u64,
    deadline: Option<Instant>,
    depth_left: usize,
    stack_floor: usize,
    bias: observed::Bias,
    spare_stack: stack::Spare,
    meter: Rc<Meter>,
    /// What the meter showed for an engine without a script.
    forgiven: usize,
    /// The most that the meter may show.
    ceiling: usize,
    /// For an E1P game, whose state is shared between its copies and so is measured, not metered.
    audited: Option<Charge>,
    until_audit: usize,
}

impl Budget {
    pub fn new(meter: Rc<Meter>) -> Self {
        Self {
            limits: Limits::default(),
            interrupt: Arc::default(),
            fuel: 0,
            steps_granted: 0,
            deadline: None,
            depth_left: 0,
            stack_floor: 0,
            bias: observed::Bias::NONE,
            spare_stack: stack::Spare::default(),
            meter,
            forgiven: 0,
            ceiling: usize::MAX,
            audited: None,
            until_audit: 0,
        }
    }

    pub fn restart(&mut self) {
        (self.fuel, self.steps_granted) = (0, 0);
        self.deadline = self.limits.time.and_then(|time| Instant::now().checked_add(time));
        self.depth_left = self.limits.depth;
        self.interrupt.store(false, Ordering::Relaxed);
        self.set_memory_limit(self.limits.memory);
        // A script that is to clear up must be able to start, but runs must not creep on for ever.
        if !self.has_room(0) {
            self.ceiling = (self.meter.used() + GRACE_BYTES)
                .min(self.ceiling.saturating_mul(2).saturating_add(GRACE_BYTES));
        }
    }

    pub fn set_memory_limit(&mut self, bytes: usize) {
        (self.limits.memory, self.ceiling) = (bytes, bytes.saturating_add(self.forgiven));
    }

    pub(super) fn forgive_what_is_held(&mut self) {
        self.forgiven = self.meter.used();
    }

    /// What counts against the memory limit.
    pub fn memory_used(&self) -> usize {
        self.meter.used().saturating_sub(self.forgiven)
    }

    #[inline(always)]
    pub fn has_room(&self, bytes: usize) -> bool {
        self.meter.used().saturating_add(bytes) <= self.ceiling
    }

    /// Notes that a game is about to grow by `bytes`, and now and then has it measure itself.
    pub fn audit(&mut self, bytes: usize, measure: impl FnOnce() -> usize) {
        self.until_audit = self.until_audit.checked_sub(bytes).unwrap_or_else(|| {
            self.audited = Some(Charge::new(measure()));
            self.limits.memory / 16
        });
    }

    /// For when the game is no longer this engine's to pay for.
    pub fn end_audit(&mut self) {
        (self.audited, self.until_audit) = (None, 0);
    }

    /// Charges what this thread makes to this budget, for as long as the result lives.
    pub fn metering(&self) -> Metering {
        Metering::to(&self.meter)
    }

    /// Counts a step, and tells whether it may run without a checkpoint.
    #[inline(always)]
    pub fn spend_fuel(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel >= 0
    }

    /// Makes the next statement a checkpoint, after something slow or a change of the logs.
    #[inline]
    pub fn end_grant(&mut self) {
        self.steps_granted -= std::mem::take(&mut self.fuel).max(0) as u64;
    }

    /// Gives `false` at the step limit.
    fn grant(&mut self, is_single: bool) -> bool {
        let (usual, bytes) = if self.is_timed() {
            (TIMED_GRANT, BYTES_PER_GRANT / 8)
        } else {
            (GRANT, BYTES_PER_GRANT)
        };
        let grant = if is_single {
            1
        } else {
            (bytes / (self.meter.largest_text() as u64 + 1))
                .clamp(1, usual.min(self.bias.longest_grant))
        };
        let grant =
            grant.min(self.limits.steps.unwrap_or(u64::MAX).saturating_sub(self.steps_granted));
        self.steps_granted += grant;
        self.fuel = (grant as isize - 1).max(0);
        grant > 0
    }

    #[inline(always)]
    pub fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    /// How deep it stands, to be put back after a panic.
    pub(super) fn depth(&self) -> (usize, usize) {
        (self.depth_left, self.stack_floor)
    }

    pub(super) fn set_depth(&mut self, depth: (usize, usize)) {
        (self.depth_left, self.stack_floor) = depth;
    }

    /// Goes one level deeper, if that needs nothing more. [`Self::come_up`] undoes it.
    #[inline(always)]
    pub(super) fn try_deepen(&mut self) -> bool {
        if stack::position() < self.stack_floor {
            return false;
        }
        self.depth_left.checked_sub(1).map(|left| self.depth_left = left).is_some()
    }

    #[inline(always)]
    pub(super) fn come_up(&mut self) {
        self.depth_left += 1;
    }

    /// Why the script must not go on waiting, if it must not.
    pub fn overdue(&self) -> Option<Exceeded> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Some(Exceeded::Interrupted);
        }
        self.deadline
            .filter(|&deadline| Instant::now() >= deadline)
            .and(self.limits.time)
            .map(Exceeded::Time)
    }
}

impl Machine {
    /// Counts the statement at `site`, which is about to run.
    #[inline(always)]
    pub(crate) fn step(&mut self, site: &Site) -> Outcome {
        if self.budget.spend_fuel() { Ok(()) } else { self.checkpoint(site) }
    }

    /// Counts a step that is a part of the statement at `site`, and so has no row in the logs.
    #[inline(always)]
    pub(crate) fn step_within(&mut self, site: &Site) -> Outcome {
        if self.budget.spend_fuel() { Ok(()) } else { self.renew_grant(site) }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn checkpoint(&mut self, site: &Site) -> Outcome {
        self.renew_grant(site)?;
        self.trace_statement(site)?;
        self.flush_stale_output()
    }

    #[cold]
    fn renew_grant(&mut self, site: &Site) -> Outcome {
        self.budget.fuel = 0;
        self.check_time(site)?;
        self.raise_denied()?;
        if self.budget.steps_granted > 0 {
            self.check_memory(site)?;
        }
        if self.budget.grant(self.host.journal.is_tracing()) {
            return Ok(());
        }
        Err(self.fail(
            site,
            Fault::Limit(Exceeded::Steps(self.budget.limits.steps.unwrap_or(u64::MAX))),
        ))
    }

    pub(crate) fn check_time(&mut self, site: &Site) -> Outcome {
        self.host.poll();
        self.budget
            .overdue()
            .map_or(Ok(()), |exceeded| Err(self.fail(site, Fault::Limit(exceeded))))
    }

    /// Waits, but not past the deadline or an interrupt.
    pub(crate) fn sleep(&mut self, time: Duration, site: &Site) -> Outcome {
        self.flush_output()?;
        let start = Instant::now();
        while let Some(left) = time.checked_sub(start.elapsed()) {
            sleep(left.min(NAP));
            self.notify(site, Moment::Waiting);
            self.check_time(site)?;
        }
        Ok(())
    }

    /// Does `work` one level deeper: in a call, an include, or a nested object's making.
    #[inline(always)]
    pub(crate) fn deeper<T>(
        &mut self,
        site: &Site,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if !self.budget.try_deepen() {
            return self.deeper_with_care(site, work);
        }
        let outcome = work(self);
        self.budget.come_up();
        outcome
    }

    #[cold]
    #[inline(never)]
    fn deeper_with_care<T>(
        &mut self,
        site: &Site,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.budget.depth_left == 0 {
            return Err(self.fail(site, Fault::Limit(Exceeded::Depth(self.budget.limits.depth))));
        }
        self.note_descent(site);
        self.budget.depth_left -= 1;
        let outcome = self.on_this_stack(work);
        self.budget.come_up();
        self.current_calls();
        outcome
    }

    /// Does `work` on the native stack that is in use now, or on a new segment if that is low.
    pub(crate) fn on_this_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (floor, mask) = (stack::floor(), self.budget.bias.floor_mask);
        let outer_floor = std::mem::replace(&mut self.budget.stack_floor, floor | mask);
        let result =
            if stack::position() >= floor { work(self) } else { self.on_spare_stack(work) };
        self.budget.stack_floor = outer_floor;
        result
    }

    #[cold]
    #[inline(never)]
    fn on_spare_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut spare = std::mem::take(&mut self.budget.spare_stack);
        let result = spare.run(|| {
            self.budget.stack_floor = stack::floor() | self.budget.bias.floor_mask;
            work(self)
        });
        self.budget.spare_stack = spare;
        result
    }
}
