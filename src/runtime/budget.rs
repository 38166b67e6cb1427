//! Limits on a run, arranged so that each costs one predictable branch.
//!
//! Statements spend fuel, which is handed out in small grants. All that is rarely needed (the
//! clock, interrupts, logs) waits for the moment a grant runs out; with a log on, a grant is one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Fault, Machine, Outcome};
use crate::os;
use crate::report::Problem;
use crate::source::Site;

const GRANT: u64 = 2_048;
/// One statement on a huge text can take a while, so a deadline is looked at more often.
const TIMED_GRANT: u64 = 128;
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

#[derive(Default)]
pub struct Budget {
    pub limits: Limits,
    pub interrupt: Arc<AtomicBool>,
    fuel: isize,
    /// With the fuel that is still unspent.
    steps_granted: u64,
    deadline: Option<Instant>,
    depth_left: usize,
    stack_floor: usize,
    /// Bytes that may be allocated before memory is measured again.
    pub(super) allowance: usize,
    /// What an E1P game held when it last measured itself, which it does before each audit.
    pub quest_bytes: usize,
}

impl Budget {
    pub fn restart(&mut self) {
        (self.fuel, self.steps_granted) = (0, 0);
        self.deadline = self.limits.time.and_then(|time| Instant::now().checked_add(time));
        self.depth_left = self.limits.depth;
        self.interrupt.store(false, Ordering::Relaxed);
    }

    pub fn set_memory_limit(&mut self, bytes: usize) {
        (self.limits.memory, self.allowance) = (bytes, 0);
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

    #[inline(always)]
    pub fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn is_audit_due(&self, bytes: usize) -> bool {
        bytes > self.allowance
    }

    pub(super) fn depth(&self) -> usize {
        self.depth_left
    }

    pub(super) fn set_depth(&mut self, depth_left: usize) {
        self.depth_left = depth_left;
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

    #[cold]
    #[inline(never)]
    pub(crate) fn checkpoint(&mut self, site: &Site) -> Outcome {
        self.budget.fuel = 0;
        self.check_time(site)?;
        let most = self.budget.limits.steps.unwrap_or(u64::MAX);
        let grant = match (self.host.journal.is_tracing(), self.budget.is_timed()) {
            (true, _) => 1,
            (_, true) => TIMED_GRANT,
            _ => GRANT,
        };
        let grant = grant.min(most.saturating_sub(self.budget.steps_granted));
        if grant == 0 {
            return Err(self.fail(site, Fault::Limit(Exceeded::Steps(most))));
        }
        self.budget.steps_granted += grant;
        self.budget.fuel = grant as isize - 1;
        self.trace_statement(site)?;
        self.flush_stale_output()
    }

    pub(crate) fn check_time(&mut self, site: &Site) -> Outcome {
        self.budget
            .overdue()
            .map_or(Ok(()), |exceeded| Err(self.fail(site, Fault::Limit(exceeded))))
    }

    /// Waits, but not past the deadline or an interrupt.
    pub(crate) fn sleep(&mut self, time: Duration, site: &Site) -> Outcome {
        self.flush_output()?;
        let start = Instant::now();
        while let Some(left) = time.checked_sub(start.elapsed()) {
            std::thread::sleep(left.min(NAP));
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
        if self.budget.depth_left == 0 || os::stack::position() < self.budget.stack_floor {
            return self.deeper_on_new_stack(site, work);
        }
        self.budget.depth_left -= 1;
        let outcome = work(self);
        self.budget.depth_left += 1;
        outcome
    }

    #[cold]
    #[inline(never)]
    fn deeper_on_new_stack<T>(
        &mut self,
        site: &Site,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.budget.depth_left == 0 {
            return Err(self.fail(site, Fault::Limit(Exceeded::Depth(self.budget.limits.depth))));
        }
        self.budget.depth_left -= 1;
        let outcome = os::stack::on_new_segment(|| self.on_this_stack(work));
        self.budget.depth_left += 1;
        outcome
    }

    pub(crate) fn on_this_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer_floor = std::mem::replace(&mut self.budget.stack_floor, os::stack::floor());
        let result = work(self);
        self.budget.stack_floor = outer_floor;
        result
    }
}
