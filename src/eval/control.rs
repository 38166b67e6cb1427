//! `if` and the loops.

use super::assign::Target;
use super::condition::{AnyTest, Test, compare};
use super::late::Clause;
use super::row::Row;
use super::{Block, Node};
use crate::runtime::variables::Slot;
use crate::runtime::{Fault, Machine, Outcome, Purpose};
use crate::syntax::ast::Comparison;
use crate::value::number::{settle, settle_quickly};
use crate::value::{Bits, Value};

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
    fn run(&self, machine: &mut Machine) -> Outcome {
        match self.test.peek(machine) {
            Some(holds) => self.branch(holds, machine),
            None => self.run_in_general(machine),
        }
    }
}

impl<T: Test> If<T> {
    #[inline(always)]
    fn branch(&self, holds: bool, machine: &mut Machine) -> Outcome {
        match (holds, self.rest.branches.is_empty()) {
            (true, _) => self.then.run_last(machine),
            (false, true) => self.rest.otherwise.run_last(machine),
            (false, false) => self.rest.run(machine),
        }
    }

    #[inline(never)]
    fn run_in_general(&self, machine: &mut Machine) -> Outcome {
        let holds = self.test.holds(machine)?;
        self.branch(holds, machine)
    }
}

impl Else {
    #[inline(never)]
    fn run(&self, machine: &mut Machine) -> Outcome {
        for (test, block) in &self.branches {
            if test.holds(machine)? {
                return block.run_last(machine);
            }
        }
        self.otherwise.run_last(machine)
    }
}

pub struct While<T> {
    pub test: T,
    pub body: Block,
}

impl<T: Test> Node for While<T> {
    fn run(&self, machine: &mut Machine) -> Outcome {
        while self.test.holds(machine)? {
            self.body.run(machine)?;
        }
        Ok(())
    }
}

pub struct Count {
    pub times: Clause<Row>,
    pub body: Block,
}

impl Node for Count {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let times = self.times.with(machine, |row, machine| {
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
        (0..times).try_for_each(|_| self.body.run(machine))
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
    /// What is compared with the bound, if that is not the counter.
    pub tested: Option<Row>,
    pub comparison: Comparison,
    pub bound: Row,
    pub step: Row,
}

impl Node for For {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.header.with(machine, |header, machine| {
            let start = header.start.number(machine, Purpose::Other)?;
            let bound = header.bound.number(machine, Purpose::Other)?;
            let step = header.step.number(machine, Purpose::Other)?;
            if step == 0.0 {
                let fault = Fault::OutOfRange {
                    what: "the step",
                    expected: "above or below 0",
                    found: "0".into(),
                };
                return Err(machine.fail(&header.step.site, fault));
            }
            let run = Loop { header, body: &self.body, step };
            match header.comparison {
                Comparison::Less => run.from(machine, start, |counter| counter < bound),
                Comparison::LessOrEqual => run.from(machine, start, |counter| counter <= bound),
                other => run.from(machine, start, |counter| compare(other, counter, bound)),
            }
        })
    }
}

struct Loop<'a> {
    header: &'a ForHeader,
    body: &'a Block,
    step: f64,
}

impl Loop<'_> {
    #[inline(always)]
    fn from(
        &self,
        machine: &mut Machine,
        mut counter: f64,
        goes_on: impl Fn(f64) -> bool,
    ) -> Outcome {
        if let (Some(Target::Variable(variable, _)), None) =
            (&self.header.counter, &self.header.tested)
        {
            let (slot, step) = (variable.slot, self.step);
            while goes_on(counter) {
                self.body.run(machine)?;
                if let Some(held) = machine.peek_mut(slot).and_then(Slot::number_mut)
                    && let Some(next) = settle_quickly(held.get() + step)
                {
                    (counter, *held) = (next, Bits::new(next));
                    continue;
                }
                counter = self.advance(machine, counter)?;
            }
            return Ok(());
        }
        let tested = self.header.tested.as_ref();
        while goes_on(tested.map_or(Ok(counter), |row| row.number(machine, Purpose::Other))?) {
            self.body.run(machine)?;
            counter = self.advance(machine, counter)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn advance(&self, machine: &mut Machine, counter: f64) -> Outcome<f64> {
        let Some(target) = &self.header.counter else {
            return machine.settled(counter + self.step, &self.header.start.site);
        };
        let next = target.number(machine)? + self.step;
        target.set_number(machine, next)?;
        Ok(settle(next))
    }
}
