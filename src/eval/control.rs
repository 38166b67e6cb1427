//! `if` and the loops.

use super::condition::{AnyTest, Test};
use super::late::Clause;
use super::quick::counting::count_whole;
use super::row::Row;
use super::target::Target;
use crate::runtime::code::{Block, Flow, Node};
use crate::runtime::stack::Near;
use crate::runtime::{Fault, Machine, Outcome, Purpose};
use crate::syntax::ast::Comparison;
use crate::value::arithmetic::compare;
use crate::value::number::settle;
use crate::value::{Exit, Value};

pub struct If<T> {
    pub test: T,
    pub then: Block,
    pub rest: Else,
}

/// A flat list, so that ten thousand `else if` branches are not ten thousand levels.
pub struct Else {
    pub branches: Box<[(AnyTest, Block)]>,
    pub otherwise: Block,
}

impl<T: Test> Node for If<T> {
    fn run(&self, machine: &mut Machine) -> Flow {
        match self.test.peek(machine) {
            Some(holds) => self.branch(holds, machine),
            None => self.run_in_general(machine),
        }
    }
}

impl<T: Test> If<T> {
    #[inline(always)]
    fn branch(&self, holds: bool, machine: &mut Machine) -> Flow {
        match (holds, self.rest.branches.is_empty()) {
            (true, _) => self.then.run_last(machine),
            (false, true) => self.rest.otherwise.run_last(machine),
            (false, false) => self.rest.run(machine),
        }
    }

    #[inline(never)]
    fn run_in_general(&self, machine: &mut Machine) -> Flow {
        let holds = self.test.holds_without_peeking(machine)?;
        self.branch(holds, machine)
    }
}

impl Else {
    #[inline(never)]
    fn run(&self, machine: &mut Machine) -> Flow {
        for (test, block) in &self.branches {
            if test.holds(machine)? {
                return block.run_last(machine);
            }
        }
        self.otherwise.run_last(machine)
    }
}

/// Runs a loop's body once, and tells whether the loop may go on.
#[inline(always)]
pub fn round(body: &Block, machine: &mut Machine) -> Result<bool, Exit> {
    match body.run(machine) {
        Ok(()) => Ok(true),
        Err(exit) if exit.is_continue() => Ok(true),
        Err(exit) if exit.is_break() => Ok(false),
        Err(exit) => Err(exit),
    }
}

pub struct Break;

impl Node for Break {
    fn run(&self, _: &mut Machine) -> Flow {
        Err(Exit::BREAK)
    }
}

pub struct Continue;

impl Node for Continue {
    fn run(&self, _: &mut Machine) -> Flow {
        Err(Exit::CONTINUE)
    }
}

pub struct While<T> {
    pub test: T,
    pub body: Block,
}

impl<T: Test> Node for While<T> {
    fn run(&self, machine: &mut Machine) -> Flow {
        while self.test.holds(machine)? && round(&self.body, machine)? {}
        Ok(())
    }
}

pub struct Count {
    pub times: Clause<Row>,
    pub body: Block,
}

impl Node for Count {
    fn run(&self, machine: &mut Machine) -> Flow {
        let mut left = self.times.with(machine, |row, machine| -> Outcome<u64> {
            let times = row.number(machine, Purpose::Other)?;
            if times >= 0.0 {
                return Ok(times as u64);
            }
            let found = Value::plain(times).as_text().into_owned();
            Err(machine.fail(
                &row.site,
                Fault::OutOfRange { what: "the count", expected: "0 or more", found },
            ))
        })?;
        while left > 0 && round(&self.body, machine)? {
            left -= 1;
        }
        Ok(())
    }
}

pub struct For {
    pub header: Clause<ForHeader>,
    pub body: Block,
}

pub struct ForHeader {
    pub start: Row,
    /// The variable or property that `start` is, if it is one.
    pub counter: Option<Target>,
    /// The counter, if the quick way may count in it.
    pub quick_counter: Option<Near>,
    /// What is compared with the bound, if that is not the counter.
    pub tested: Option<Row>,
    pub comparison: Comparison,
    pub bound: Row,
    pub step: Row,
}

impl Node for For {
    fn run(&self, machine: &mut Machine) -> Flow {
        self.header.with(machine, |header, machine| {
            let start = header.start.number(machine, Purpose::Other)?;
            let bound = header.bound.number(machine, Purpose::Other)?;
            let step = header.step.number(machine, Purpose::Other)?;
            let counted = header.count(start, bound, step, &self.body, machine)?;
            if counted == Some(false) {
                return Ok(());
            }
            header.go_on(counted.is_some(), start, bound, step, &self.body, machine)
        })
    }
}

impl ForHeader {
    /// As [`count_whole`].
    #[inline(always)]
    fn count(
        &self,
        start: f64,
        bound: f64,
        step: f64,
        body: &Block,
        machine: &mut Machine,
    ) -> Result<Option<bool>, Exit> {
        let Some(slot) = self.quick_counter else { return Ok(None) };
        count_whole(slot, start, self.comparison, bound, step, body, machine)
    }

    /// The rest of a loop that the quick way has left, after a round or before any.
    #[inline(never)]
    fn go_on(
        &self,
        has_begun: bool,
        start: f64,
        bound: f64,
        step: f64,
        body: &Block,
        machine: &mut Machine,
    ) -> Flow {
        if step == 0.0 {
            let fault = Fault::OutOfRange {
                what: "the step",
                expected: "above or below 0",
                found: "0".into(),
            };
            return Err(machine.fail(&self.step.site, fault).into());
        }
        let mut counter = if has_begun { self.advance(start, step, machine)? } else { start };
        while match self.count(counter, bound, step, body, machine)? {
            Some(goes_on) => goes_on,
            None => self.holds(counter, bound, machine)? && round(body, machine)?,
        } {
            counter = self.advance(counter, step, machine)?;
        }
        Ok(())
    }

    fn holds(&self, counter: f64, bound: f64, machine: &mut Machine) -> Outcome<bool> {
        let tested =
            self.tested.as_ref().map_or(Ok(counter), |row| row.number(machine, Purpose::Other))?;
        Ok(compare(self.comparison, tested, bound))
    }

    #[inline]
    fn advance(&self, counter: f64, step: f64, machine: &mut Machine) -> Outcome<f64> {
        match &self.counter {
            Some(target) => advance_target(target, step, machine),
            None => machine.settled(counter + step, &self.start.site),
        }
    }
}

#[inline(never)]
fn advance_target(target: &Target, step: f64, machine: &mut Machine) -> Outcome<f64> {
    let pin = target.pin(machine)?;
    let next = target.number(&pin, machine)? + step;
    target.set_number(&pin, next, machine)?;
    Ok(settle(next))
}
