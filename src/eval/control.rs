//! `if` and the loops.

use super::assign::Target;
use super::condition::{AnyTest, Test, compare};
use super::late::Clause;
use super::row::Row;
use super::{Block, Node};
use crate::runtime::number::{settle, settle_quickly};
use crate::runtime::variables::Slot;
use crate::runtime::{Bits, Engine, Fault, Outcome, Purpose, Value};
use crate::syntax::ast::Comparison;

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
    fn run(&self, engine: &mut Engine) -> Outcome {
        match self.test.peek(engine) {
            Some(holds) => self.branch(holds, engine),
            None => self.run_in_general(engine),
        }
    }
}

impl<T: Test> If<T> {
    #[inline(always)]
    fn branch(&self, holds: bool, engine: &mut Engine) -> Outcome {
        match (holds, self.rest.branches.is_empty()) {
            (true, _) => self.then.run_last(engine),
            (false, true) => self.rest.otherwise.run_last(engine),
            (false, false) => self.rest.run(engine),
        }
    }

    #[inline(never)]
    fn run_in_general(&self, engine: &mut Engine) -> Outcome {
        let holds = self.test.holds(engine)?;
        self.branch(holds, engine)
    }
}

impl Else {
    #[inline(never)]
    fn run(&self, engine: &mut Engine) -> Outcome {
        for (test, block) in &self.branches {
            if test.holds(engine)? {
                return block.run_last(engine);
            }
        }
        self.otherwise.run_last(engine)
    }
}

pub struct While<T> {
    pub test: T,
    pub body: Block,
}

impl<T: Test> Node for While<T> {
    fn run(&self, engine: &mut Engine) -> Outcome {
        while self.test.holds(engine)? {
            self.body.run(engine)?;
        }
        Ok(())
    }
}

pub struct Count {
    pub times: Clause<Row>,
    pub body: Block,
}

impl Node for Count {
    fn run(&self, engine: &mut Engine) -> Outcome {
        let times = self.times.with(engine, |row, engine| {
            let times = row.number(engine, Purpose::Other)?;
            if times >= 0.0 {
                return Ok(times as u64);
            }
            let found = Value::plain(times).as_text().into_owned();
            Err(engine.fail(
                &row.site,
                Fault::OutOfRange { what: "the count", expected: "0 or more", found },
            ))
        })?;
        (0..times).try_for_each(|_| self.body.run(engine))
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
    fn run(&self, engine: &mut Engine) -> Outcome {
        self.header.with(engine, |header, engine| {
            let start = header.start.number(engine, Purpose::Other)?;
            let bound = header.bound.number(engine, Purpose::Other)?;
            let step = header.step.number(engine, Purpose::Other)?;
            if step == 0.0 {
                let fault = Fault::OutOfRange {
                    what: "the step",
                    expected: "above or below 0",
                    found: "0".into(),
                };
                return Err(engine.fail(&header.step.site, fault));
            }
            let run = Loop { header, body: &self.body, step };
            match header.comparison {
                Comparison::Less => run.from(engine, start, |counter| counter < bound),
                Comparison::LessOrEqual => run.from(engine, start, |counter| counter <= bound),
                other => run.from(engine, start, |counter| compare(other, counter, bound)),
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
        engine: &mut Engine,
        mut counter: f64,
        goes_on: impl Fn(f64) -> bool,
    ) -> Outcome {
        if let (Some(Target::Variable(variable, _)), None) =
            (&self.header.counter, &self.header.tested)
        {
            let (slot, step) = (variable.slot, self.step);
            while goes_on(counter) {
                self.body.run(engine)?;
                if let Some(held) = engine.peek_mut(slot).and_then(Slot::number_mut)
                    && let Some(next) = settle_quickly(held.get() + step)
                {
                    (counter, *held) = (next, Bits::new(next));
                    continue;
                }
                counter = self.advance(engine, counter)?;
            }
            return Ok(());
        }
        let tested = self.header.tested.as_ref();
        while goes_on(tested.map_or(Ok(counter), |row| row.number(engine, Purpose::Other))?) {
            self.body.run(engine)?;
            counter = self.advance(engine, counter)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn advance(&self, engine: &mut Engine, counter: f64) -> Outcome<f64> {
        let Some(target) = &self.header.counter else {
            return engine.settled(counter + self.step, &self.header.start.site);
        };
        let next = target.number(engine)? + self.step;
        target.set_number(engine, next)?;
        Ok(settle(next))
    }
}
