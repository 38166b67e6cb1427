//! The memory limit.
//!
//! Allocating charges a meter and never fails. The meter is looked at before whatever may be large,
//! after each built-in, and whenever a grant of statements runs out.

use super::budget::Exceeded;
use super::{Fault, Machine, Outcome, Unwind};
use crate::source::Site;

/// Filling this much takes long enough for the clock to be looked at afterwards.
const SLOW_BYTES: usize = 64 << 10;

impl Machine {
    /// Asks for `bytes` that are about to be allocated.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, bytes: usize, site: &Site) -> Outcome {
        if bytes < SLOW_BYTES && self.budget.has_room(bytes) {
            Ok(())
        } else {
            self.reserve_much(bytes, site)
        }
    }

    /// Fails if what has been allocated is over the limit.
    #[inline(always)]
    pub(crate) fn check_memory(&mut self, site: &Site) -> Outcome {
        self.reserve(0, site)
    }

    #[cold]
    #[inline(never)]
    fn reserve_much(&mut self, bytes: usize, site: &Site) -> Outcome {
        self.budget.end_grant();
        if !self.budget.has_room(bytes) {
            self.code.forget_caches();
            self.stacks.objects.forget_caches();
        }
        if self.budget.has_room(bytes) { Ok(()) } else { Err(self.fail_out_of_memory(site)) }
    }

    #[cold]
    pub(crate) fn fail_out_of_memory(&mut self, site: &Site) -> Unwind {
        self.fail(site, Fault::Limit(Exceeded::Memory(self.budget.limits.memory)))
    }
}
