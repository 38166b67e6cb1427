//! Events, the timer, and `solve`, which can keep its answer until an event.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::state::{ALREADY_METERED, TextCost, bytes};
use super::{Flow, Pause, Player};
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::{Address, Until};
use crate::e1p::value::Value;
use crate::runtime::Outcome;

#[derive(Clone, Default, PartialEq)]
pub struct Events {
    /// In the order that they were set in.
    pub waiting: BTreeMap<Due, Vec<Waiter>>,
    /// The reactions with `once` that are waiting.
    pub armed: BTreeSet<usize>,
    /// For a `solve`, the answer that it is keeping, and until when.
    pub kept: BTreeMap<usize, (i64, Due)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Due {
    Event(usize),
    /// At this value of the timer.
    Time(i64),
}

#[derive(Clone, PartialEq)]
pub struct Waiter {
    pub reaction: usize,
    pub this: Option<usize>,
    /// A method's object, and the arguments unless they are lazy.
    pub values: Vec<Value>,
}

impl Waiter {
    pub fn bytes(&self, texts: TextCost) -> usize {
        96 + bytes(&self.values, texts)
    }
}

impl Events {
    pub fn bytes(&self, texts: TextCost) -> usize {
        let nodes =
            512 * usize::from(!self.waiting.is_empty()) + 64 * (self.kept.len() + self.armed.len());
        nodes + self.waiting.values().flatten().map(|it| it.bytes(texts)).sum::<usize>()
    }
}

/// The outcome, from 1, of a `solve` whose weights have these running totals, of which the last is not 0.
pub fn draw(totals: &[u128], random: &mut Xoshiro256PlusPlus) -> usize {
    let drawn = random.random_range(0..totals.last().copied().unwrap_or(1));
    totals.partition_point(|&reached| reached <= drawn) + 1
}

impl Player<'_> {
    fn events(&mut self) -> &mut Events {
        Rc::make_mut(&mut self.state.world.events)
    }

    fn due(&mut self, until: Until) -> Outcome<Due> {
        Ok(match until {
            Until::Event(event) => Due::Event(event),
            // What is already past happens at the next tick.
            Until::Timer => {
                Due::Time(self.pop_integer()?.max(1).saturating_add(self.state.world.timer))
            }
        })
    }

    pub(super) fn set_reaction(&mut self, reaction: usize, until: Until) -> Outcome {
        let thunk = &self.program.reactions[reaction];
        let values =
            self.state.stack.split_off(self.state.stack.len().saturating_sub(thunk.operands()));
        let (due, waiter) = (self.due(until)?, Waiter { reaction, this: self.this(), values });
        self.reserve(waiter.bytes(ALREADY_METERED))?;
        self.events().armed.extend(thunk.is_once.then_some(reaction));
        self.events().waiting.entry(due).or_default().push(waiter);
        Ok(())
    }

    /// Throws an event, or without one ticks the timer. It has happened for all its reactions before the first runs.
    pub(super) fn throw(&mut self, event: Option<usize>) {
        let world = &mut self.state.world;
        world.timer = world.timer.saturating_add(event.is_none().into());
        let due = event.map_or(Due::Time(world.timer), Due::Event);
        if !world.events.waiting.contains_key(&due)
            && world.events.kept.values().all(|(_, until)| *until != due)
        {
            return;
        }
        let events = self.events();
        events.kept.retain(|_, (_, until)| *until != due);
        let mut waiters = events.waiting.remove(&due).unwrap_or_default();
        waiters.iter().for_each(|waiter| _ = events.armed.remove(&waiter.reaction));
        waiters.reverse();
        self.state.frame.reactions = waiters;
    }

    #[inline]
    pub(super) fn react(&mut self, signals: bool) -> Outcome<Flow> {
        if let Some(waiter) = self.state.frame.reactions.pop() {
            self.descend(self.program.reactions[waiter.reaction].entry, waiter.this, 0);
            self.state.stack.extend(waiter.values);
            return Ok(Flow::Stay);
        }
        if std::mem::take(&mut self.state.frame.leaves) {
            return Ok(self.next_conversation());
        }
        match (signals && !self.mode.is_sealed)
            .then(|| self.machine.host.signals.pop_front())
            .flatten()
        {
            None => return Ok(Flow::Next),
            Some(None) => self.throw(None),
            Some(Some(name)) => {
                if let Some(event) = self.program.events.get_index_of(name.as_str()) {
                    self.throw(Some(event));
                }
            }
        }
        Ok(Flow::Stay)
    }

    pub(super) fn kept(&mut self, keeper: usize, to: Address) -> Flow {
        let Some(&(answer, _)) = self.state.world.events.kept.get(&keeper) else {
            return Flow::Next;
        };
        self.push(Value::Integer(answer));
        self.jump(to)
    }

    pub(super) fn weight(&mut self) -> Outcome {
        match self.top().integer() {
            Some(weight) if weight < 0 => Err(self.fail(&QuestProblem::NegativeWeight(weight))),
            _ => Ok(()),
        }
    }

    pub(super) fn solve(&mut self, weights: usize) -> Flow {
        let mut total = 0;
        let add = |weight: &Value| {
            total += weight.integer().and_then(|it| u128::try_from(it).ok()).unwrap_or(0);
            total
        };
        let totals: Vec<_> = self.state.stack[self.state.stack.len().saturating_sub(weights)..]
            .iter()
            .map(add)
            .collect();
        let answer = match total {
            0 => 1,
            _ if self.mode.asks_chance => return Flow::Pause(Pause::Chance(totals)),
            _ => draw(&totals, self.machine.host.random()),
        };
        self.supply(Value::Integer(answer as i64));
        Flow::Stay
    }

    pub(super) fn keep(&mut self, keeper: usize, until: Until) -> Outcome {
        let kept = (self.due(until)?, self.top().integer().unwrap_or(1));
        self.events().kept.insert(keeper, (kept.1, kept.0));
        Ok(())
    }
}
