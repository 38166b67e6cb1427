//! The memory limit.
//!
//! Freeing is not tracked, which would slow every drop. Allocations only draw on an allowance; when
//! it is used up, what is still alive is measured and the allowance is set anew.

use super::budget::Exceeded;
use super::variables::Slot;
use super::{Fault, Machine, Outcome, Unwind};
use crate::source::Site;
use crate::value::{Text, Value};

/// Filling this much takes long enough for the clock to be looked at afterwards.
const SLOW_BYTES: usize = 64 << 10;
/// Compiled code takes roughly this many times the bytes of its source.
pub const CODE_EXPANSION: usize = 32;

/// A text's share of its bytes, so that one with many owners is counted once.
pub fn text_share(text: &Text) -> usize {
    (text.len() + Text::OVERHEAD).div_ceil(text.owners())
}

pub fn value_share(value: &Value) -> usize {
    if let Value::Text(text) = value { text_share(text) } else { 0 }
}

impl Machine {
    /// Asks for `bytes` that are about to be allocated.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, bytes: usize, site: &Site) -> Outcome {
        match self.budget.allowance.checked_sub(bytes) {
            Some(left) if bytes < SLOW_BYTES => {
                self.budget.allowance = left;
                Ok(())
            }
            _ => self.reserve_much(bytes, site),
        }
    }

    #[cold]
    #[inline(never)]
    fn reserve_much(&mut self, wanted: usize, site: &Site) -> Outcome {
        self.budget.end_grant();
        if let Some(left) = self.budget.allowance.checked_sub(wanted) {
            self.budget.allowance = left;
            return Ok(());
        }
        let limit = self.budget.limits.memory;
        let Some(room) = limit.checked_sub(self.live_bytes().saturating_add(wanted)) else {
            return Err(self.fail_out_of_memory(site));
        };
        // Close to the limit, measuring after every allocation would be all that the script does.
        self.budget.allowance = room.max(limit / 16);
        Ok(())
    }

    #[cold]
    pub(crate) fn fail_out_of_memory(&mut self, site: &Site) -> Unwind {
        self.budget.allowance = 0;
        self.fail(site, Fault::Limit(Exceeded::Memory(self.budget.limits.memory)))
    }

    fn live_bytes(&self) -> usize {
        let variables: usize = self.stack.iter().filter_map(Slot::text).map(text_share).sum();
        let operands: usize = self.operands.iter().map(value_share).sum();
        let classes: usize = self.stacks.classes.values().map(|class| class.bytes()).sum();
        let procedures: usize =
            self.stacks.procedures.values().map(|it| it.definition.bytes()).sum();
        let triggers: usize = self.run.triggers.iter().map(|it| it.bytes()).sum();
        (procedures + triggers + self.host.journal.messages.bytes())
            + (variables + size_of_val::<[Slot]>(&self.stack))
            + (operands + classes)
            + self.stacks.objects.bytes()
            + self.stacks.parameters.bytes()
            + self.stacks.decorations.bytes()
            + self.stacks.fragments.bytes()
            + self.budget.quest_bytes
    }
}
