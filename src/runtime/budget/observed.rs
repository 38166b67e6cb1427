//! The budget of a machine that a debugger may stop.
#![cfg_attr(not(feature = "debugger"), allow(dead_code))]

use std::time::Duration;

use super::{Budget, Limits};
use crate::os::clock::Instant;

/// A script may wait for its host in each statement, and an editor that attaches is to be noticed soon.
const GRANT_WHILE_LISTENING: u64 = 32;
/// How deep the debugger's own code may go below a script that is at its limit.
const SPARE_DEPTH: usize = 200;

/// What bends a budget so that an observer's hooks are reached.
pub(super) struct Bias {
    pub longest_grant: u64,
    /// All ones makes the native stack look low to every call.
    pub floor_mask: usize,
}

impl Bias {
    pub const NONE: Self = Self { longest_grant: u64::MAX, floor_mask: 0 };
}

/// A script's own budget, while a debugger works in its place.
pub struct SetAside {
    limits: Limits,
    steps_granted: u64,
    time_left: Option<Duration>,
    depth_left: usize,
    bias: Bias,
}

impl Budget {
    pub fn be_observed(&mut self, is_observed: bool) {
        self.bias = match is_observed {
            true => Bias { longest_grant: GRANT_WHILE_LISTENING, floor_mask: usize::MAX },
            false => Bias::NONE,
        };
        self.end_grant();
    }

    /// For an observed budget: whether each statement is to be a checkpoint.
    pub fn single_step(&mut self, is_on: bool) {
        self.bias.longest_grant = if is_on { 1 } else { GRANT_WHILE_LISTENING };
        if is_on {
            self.end_grant();
        }
    }

    /// Until it is [taken up](Self::take_up) again, neither steps nor time count against the script.
    pub fn set_aside(&mut self) -> SetAside {
        self.end_grant();
        let aside = SetAside {
            limits: self.limits.clone(),
            steps_granted: self.steps_granted,
            time_left: self.deadline.take().map(|it| it.saturating_duration_since(Instant::now())),
            depth_left: self.depth_left,
            bias: std::mem::replace(&mut self.bias, Bias::NONE),
        };
        self.limits.steps = None;
        self.depth_left = self.depth_left.max(SPARE_DEPTH);
        aside
    }

    /// Limits what a debugger does next, while the script's budget is set aside.
    pub fn allow_time(&mut self, time: Duration) {
        (self.limits.time, self.deadline) = (Some(time), Instant::now().checked_add(time));
        self.end_grant();
    }

    pub fn take_up(&mut self, aside: SetAside) {
        (self.fuel, self.steps_granted) = (0, aside.steps_granted);
        (self.limits.steps, self.limits.time) = (aside.limits.steps, aside.limits.time);
        self.deadline = aside.time_left.and_then(|left| Instant::now().checked_add(left));
        (self.depth_left, self.bias) = (aside.depth_left, aside.bias);
    }
}
