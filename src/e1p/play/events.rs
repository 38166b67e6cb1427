//! Events, the timer, and `solve`, which can keep its answer until an event.

use std::collections::BTreeMap;
use std::rc::Rc;

use compact_str::CompactString;
use rand::RngExt;
use rustc_hash::FxHashMap;

use super::call::Arguments;
use super::{Jump, Played, Player, Value};
use crate::e1p::ast::{Event, Reaction, Solve};
use crate::e1p::problem::QuestProblem;

const WAITER_BYTES: usize = 96;

pub struct Events {
    pub timer: i64,
    by_name: FxHashMap<CompactString, Vec<Waiter>>,
    /// Under the time they are due at.
    by_time: BTreeMap<i64, Vec<Waiter>>,
    /// For each `solve`, the answer that it is keeping.
    answers: Vec<Option<i64>>,
}

enum Waiter {
    Reaction {
        reaction: Rc<Reaction>,
        this: Option<usize>,
        receiver: Option<usize>,
        arguments: Option<Arguments>,
    },
    /// A kept answer, to be forgotten.
    Answer(usize),
}

impl Events {
    pub fn new(solves: usize) -> Self {
        Self {
            timer: 0,
            by_name: FxHashMap::default(),
            by_time: BTreeMap::new(),
            answers: vec![None; solves],
        }
    }

    pub fn bytes(&self) -> usize {
        let held = |waiter: &Waiter| match waiter {
            Waiter::Reaction { arguments, .. } => {
                arguments.iter().flatten().flatten().map(Value::bytes).sum()
            }
            Waiter::Answer(_) => 0,
        };
        self.by_name
            .values()
            .chain(self.by_time.values())
            .flatten()
            .map(|it| WAITER_BYTES + held(it))
            .sum()
    }
}

/// An event whose delay has been worked out.
enum Due<'a> {
    Named(&'a CompactString),
    At(i64),
}

impl Player<'_> {
    fn due<'e>(&mut self, event: &'e Event) -> Played<Due<'e>> {
        Ok(match event {
            Event::Named(name) => Due::Named(&name.text),
            Event::Timer(delay) => {
                // What is already past happens at the next tick.
                let ticks = delay.as_ref().map_or(Ok(1), |delay| self.integer(delay))?.max(1);
                Due::At(self.state.events.timer.saturating_add(ticks))
            }
        })
    }

    fn add_waiter(&mut self, due: Due<'_>, waiter: Waiter) {
        match due {
            Due::Named(name) => {
                self.state.events.by_name.entry(name.clone()).or_default().push(waiter)
            }
            Due::At(time) => self.state.events.by_time.entry(time).or_default().push(waiter),
        }
    }

    pub(super) fn set_reaction(&mut self, reaction: &Rc<Reaction>) -> Played {
        if reaction.is_once && reaction.waiting.get() > 0 {
            return Ok(());
        }
        let (due, receiver) = (self.due(&reaction.event)?, self.receiver(&reaction.call)?);
        let arguments =
            (!reaction.is_lazy).then(|| self.arguments(&reaction.call.arguments)).transpose()?;
        self.reserve(
            WAITER_BYTES + reaction.call.arguments.len() * size_of::<Value>(),
            &reaction.site,
        )?;
        reaction.waiting.set(reaction.waiting.get() + 1);
        self.add_waiter(
            due,
            Waiter::Reaction {
                reaction: Rc::clone(reaction),
                this: self.this,
                receiver,
                arguments,
            },
        );
        Ok(())
    }

    /// Throws an event, or without a name ticks the timer.
    pub(super) fn throw(&mut self, event: Option<&str>) -> Played {
        let events = &mut self.state.events;
        events.timer += i64::from(event.is_none());
        let waiters = match event {
            Some(name) => events.by_name.remove(name),
            None => events.by_time.remove(&events.timer),
        };
        // The event has happened for all of them before the first one runs.
        for waiter in waiters.iter().flatten() {
            match waiter {
                Waiter::Reaction { reaction, .. } => {
                    reaction.waiting.set(reaction.waiting.get() - 1)
                }
                Waiter::Answer(solve) => events.answers[*solve] = None,
            }
        }
        let mut outcome = Ok(());
        for waiter in waiters.into_iter().flatten() {
            let Waiter::Reaction { reaction, this, receiver, arguments } = waiter else { continue };
            let outer = std::mem::replace(&mut self.this, this);
            let arguments = arguments.map_or_else(|| self.arguments(&reaction.call.arguments), Ok);
            self.this = outer;
            match arguments.and_then(|arguments| {
                self.call_with(&reaction.call, receiver, arguments, &reaction.site)
            }) {
                Ok(_) => {}
                // The other reactions are not lost to it.
                Err(Jump::NextConversation) => outcome = Err(Jump::NextConversation),
                Err(other) => return Err(other),
            }
        }
        outcome
    }

    /// Throws what the host has thrown since the game last had control.
    pub(super) fn deliver_signals(&mut self) -> Played {
        while let Some(signal) = self.machine.host.signals.pop_front() {
            self.throw(signal.as_deref())?;
        }
        Ok(())
    }

    pub(super) fn solve(&mut self, solve: &Solve) -> Played<i64> {
        if let Some(kept) = self.state.events.answers[solve.memory.get()] {
            return Ok(kept);
        }
        let mut totals = Vec::new();
        for (weight, condition) in &solve.weights {
            let counts = condition.as_ref().map_or(Ok(true), |condition| self.holds(condition))?;
            let number = if counts { self.integer(weight)? } else { 0 };
            let size = u128::try_from(number)
                .map_err(|_| self.fail(&weight.site, &QuestProblem::NegativeWeight(number)))?;
            totals.push(totals.last().unwrap_or(&0) + size);
        }
        let answer = match totals.last() {
            Some(&total) if total > 0 => {
                let drawn = self.machine.host.random().random_range(0..total);
                totals.partition_point(|&reached| reached <= drawn) as i64 + 1
            }
            _ => 1,
        };
        if let Some(event) = &solve.keep_till {
            let due = self.due(event)?;
            self.add_waiter(due, Waiter::Answer(solve.memory.get()));
            self.state.events.answers[solve.memory.get()] = Some(answer);
        }
        Ok(answer)
    }
}
