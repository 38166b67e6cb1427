//! Limits on a run, arranged so that each costs one predictable branch.
//!
//! Statements spend fuel, which is handed out in small grants. All that is rarely needed (the
//! clock, interrupts, logs) waits for the moment a grant runs out; with a log on, a grant is one.

use super::{Engine, Fault, Outcome};
use crate::native_stack;
use crate::report::Problem;
use crate::source::Site;

const GRANT: u64 = 2_048;

#[derive(Clone, Debug)]
pub struct Limits {
    pub memory: usize,
    pub depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 1 << 30, depth: 10_000 }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Exceeded {
    #[error("the script exceeded the memory limit of {} MiB", *.0 as f64 / f64::from(1 << 20))]
    Memory(usize),
    #[error("calls, includes or nested objects exceeded the depth limit of {0}")]
    Depth(usize),
}

impl Problem for Exceeded {
    fn code(&self) -> &'static str {
        match self {
            Self::Memory(_) => "memory-limit",
            Self::Depth(_) => "depth-limit",
        }
    }
}

#[derive(Default)]
pub struct Budget {
    pub limits: Limits,
    fuel: isize,
    depth_left: usize,
    stack_floor: usize,
    /// Bytes that may be allocated before memory is measured again.
    pub(super) allowance: usize,
}

impl Budget {
    pub fn restart(&mut self) {
        self.fuel = 0;
        self.depth_left = self.limits.depth;
    }

    /// Makes the next statement a checkpoint.
    pub fn end_grant(&mut self) {
        self.fuel = 0;
    }
}

impl Engine {
    /// Counts the statement at `site`, which is about to run.
    #[inline(always)]
    pub(crate) fn step(&mut self, site: &Site) -> Outcome {
        self.budget.fuel -= 1;
        if self.budget.fuel < 0 { self.checkpoint(site) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn checkpoint(&mut self, site: &Site) -> Outcome {
        let grant = if self.journal.is_tracing() { 1 } else { GRANT };
        self.budget.fuel = grant as isize - 1;
        self.trace_statement(site)?;
        self.flush_stale_output()
    }

    /// Does `work` one level deeper: in a call, an include, or a nested object's making.
    #[inline(always)]
    pub(crate) fn deeper<T>(
        &mut self,
        site: &Site,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.budget.depth_left == 0 || native_stack::position() < self.budget.stack_floor {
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
        let outcome = native_stack::on_new_segment(|| self.on_this_stack(work));
        self.budget.depth_left += 1;
        outcome
    }

    pub(super) fn on_this_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer_floor = std::mem::replace(&mut self.budget.stack_floor, native_stack::floor());
        let result = work(self);
        self.budget.stack_floor = outer_floor;
        result
    }
}
