//! Playing from one fork to the next, and noting what is met on the way.

use super::graph::Fork;
use super::map::Spot;
use super::outcomes::Kind;
use super::{Explorer, Stopped};
use crate::e1p::play::{Pause, Player, State};
use crate::e1p::program::{Address, Op, Owner};
use crate::e1p::value::Value;
use crate::runtime::Stop;
use crate::value::Text;

/// How many rounds of loops pass between two looks at whether a state has come back.
const LAPS: usize = 997;
/// A game that takes more rounds than this without asking is taken to be in an endless loop.
pub const MAX_LAPS: usize = 10_000_000;
/// The same, for a conversation that has been found in one before.
const KNOWN_LAPS: usize = 20_000;
const MAX_TEXT_BYTES: usize = 16 << 10;

/// A game, with what has happened in it since the last choice.
#[derive(Clone)]
pub struct Walker {
    pub state: State,
    text: String,
    /// Where in `text` the last conversation's own starts.
    own_text: usize,
    /// The last answer, until it has led to a conversation: its `userchoice` and its text.
    answer: Option<(usize, Text)>,
}

pub enum Arrival {
    /// With how many moves it has.
    Fork(Fork, usize),
    Outcome(u32),
}

impl Walker {
    pub fn new(state: State) -> Self {
        Self { state, text: String::new(), own_text: 0, answer: None }
    }

    pub fn bytes(&self) -> usize {
        // What it shares with a state that is gone by now is its own too.
        size_of::<Self>() + self.text.capacity() + self.state.own_bytes() * 3 / 2
    }

    pub fn spot(&self) -> Spot {
        self.state.conversation.map_or(Spot::Start, Spot::Routine)
    }

    fn show(&mut self, parts: &[&str]) {
        if self.text.len() > MAX_TEXT_BYTES {
            (self.text, self.own_text) = Default::default();
        }
        self.text.extend(parts.iter().copied().chain(["\n"]));
    }
}

/// Brent's way of finding a cycle: each key is compared with one that is kept ever longer.
#[derive(Default)]
struct Laps {
    count: usize,
    looks: usize,
    kept: Vec<u8>,
}

impl Explorer<'_> {
    fn player<'a>(&'a mut self, walker: &'a mut Walker) -> Player<'a> {
        Player {
            program: self.program,
            state: &mut walker.state,
            machine: self.machine,
            mode: &mut self.mode,
        }
    }

    /// Takes one of a fork's moves. Tells whether it can be taken.
    pub(super) fn take(&mut self, walker: &mut Walker, fork: Fork, index: usize) -> bool {
        match fork {
            Fork::Start => {}
            Fork::Choice => {
                walker.answer =
                    walker.state.world.choices.get(index).map(|it| (it.offer, it.text.clone()));
                walker.text.clear();
                walker.own_text = 0;
                return self.player(walker).answer(index).is_ok();
            }
            Fork::Chance(totals) => {
                let totals = &self.graph.totals[totals as usize];
                if totals[index] == index.checked_sub(1).map_or(0, |before| totals[before]) {
                    return false;
                }
                self.player(walker).supply(Value::Integer(index as i64 + 1));
            }
            Fork::Result(function) => {
                let wants_string = matches!(
                    self.player(walker).run(),
                    Ok(Pause::Result { wants_string: true, .. })
                );
                let result = Value::from_host(self.result(function, index).into(), wants_string);
                self.player(walker).supply(result);
            }
        }
        true
    }

    /// One of the results to try. A function that has none listed gives 0.
    pub(super) fn result(&self, function: u32, index: usize) -> Text {
        self.results[function as usize]
            .get(index)
            .map_or_else(|| Text::new("0"), |it| Text::new(it))
    }

    pub(super) fn stride(&mut self, walker: &mut Walker) -> Result<Arrival, Stopped> {
        let mut laps = Laps::default();
        self.mode.laps = LAPS;
        let kind = loop {
            let from = walker.spot();
            let Ok(pause) = self.player(walker).run() else { break self.failure(walker)? };
            match pause {
                Pause::Text => {
                    let pages = std::mem::take(&mut walker.state.world.pages);
                    // What is shown with a choice is not of what follows it.
                    if walker.state.is_over
                        || !matches!(self.program.ops[walker.state.frame.at], Op::Ask { .. })
                    {
                        pages
                            .iter()
                            .filter(|it| !it.is_empty())
                            .for_each(|page| walker.show(&[page]));
                    }
                    if walker.state.is_over
                        || matches!(
                            self.program.ops[walker.state.frame.at],
                            Op::Ask { keeps: true } | Op::Wait { keeps: true }
                        )
                    {
                        walker.state.world.pages = pages;
                    }
                }
                Pause::Room(room) => {
                    walker.show(&["== ", &self.program.game.rooms[room].name, " =="])
                }
                Pause::Object(name) => walker.show(&["* ", &name]),
                Pause::Wait | Pause::Turn | Pause::Landing => {}
                Pause::Conversation(routine) => {
                    walker.own_text = walker.text.len() + walker.state.world.pages[0].len();
                    self.sketch.draw(from, Spot::Routine(routine), walker.answer.take());
                }
                Pause::Choice => {
                    (walker.text, walker.answer) = Default::default();
                    return Ok(Arrival::Fork(Fork::Choice, walker.state.world.choices.len()));
                }
                Pause::Chance(totals) => {
                    let count = totals.len();
                    return Ok(Arrival::Fork(
                        Fork::Chance(self.graph.totals.insert_full(totals).0 as u32),
                        count,
                    ));
                }
                Pause::Result { function, .. } => match self.results[function].len() {
                    0 if self.unbound(function, walker) => break Kind::Unknown,
                    count => return Ok(Arrival::Fork(Fork::Result(function as u32), count.max(1))),
                },
                Pause::Lap => {
                    if let Some(kind) = self.endless(walker, &mut laps)? {
                        break kind;
                    }
                }
                Pause::End => {
                    let (stop, conversation) = walker.state.stop.unwrap_or_default();
                    let own = walker.text.get(walker.own_text..).unwrap_or(&walker.text);
                    break self.outcomes.ending(stop, conversation, own.trim(), walker.text.trim());
                }
            }
        };
        let outcome = self.outcomes.index(kind);
        if kind != Kind::Unknown {
            self.sketch.draw(walker.spot(), Spot::Outcome(kind.general()), walker.answer.take());
        }
        Ok(Arrival::Outcome(outcome))
    }

    /// Notes a `UserFunc` with no results to try, and tells whether the game uses its result.
    fn unbound(&mut self, function: usize, walker: &Walker) -> bool {
        self.unbound.insert(function);
        let Some(caller) = walker.state.callers.last() else { return true };
        let is_reaction = matches!(self.program.owner(caller.at), Owner::Reaction(_));
        match self.program.ops[caller.at..] {
            [Op::Visit, ..] | [_, Op::Pop, ..] => false,
            [_, Op::Return, ..] => !is_reaction,
            _ => true,
        }
    }

    fn is_memory_short(&self) -> bool {
        self.machine.budget.limits.memory < 128 << 20 || self.graph.nodes.len() > 10_000
    }

    fn failure(&mut self, walker: &Walker) -> Result<Kind, Stopped> {
        let state = &walker.state;
        let error = match self.machine.stop.take().map(|stop| *stop) {
            Some(Stop::Limit(limit)) if limit.code() == "time-limit" => return Err(Stopped::Time),
            // Under a low bound, or beside many other states, it need not be this play's fault.
            Some(Stop::Limit(limit))
                if limit.code() == "memory-limit" && self.is_memory_short() =>
            {
                return Err(Stopped::Memory);
            }
            Some(Stop::Error(error) | Stop::Limit(error)) if error.code() != "interrupted" => error,
            _ => return Err(Stopped::Host),
        };
        let kind = match error.code() {
            "no-conversation" => {
                Kind::DeadEnd { room: state.world.room, after: state.conversation }
            }
            "endless-loop" => Kind::Endless {
                at: self.program.turn,
                conversation: state.conversation,
                is_proven: false,
            },
            _ => Kind::Error { at: state.frame.at, conversation: state.conversation },
        };
        self.outcomes.errors.entry(kind.general()).or_insert(error);
        Ok(kind)
    }

    fn endless(&mut self, walker: &mut Walker, laps: &mut Laps) -> Result<Option<Kind>, Stopped> {
        self.look_at_clock()?;
        laps.looks += 1;
        let mut key = Vec::new();
        self.keys.write(&walker.state, &mut key);
        let is_proven = key == laps.kept;
        let most =
            if self.runaways.contains(&walker.state.conversation) { KNOWN_LAPS } else { MAX_LAPS };
        if !is_proven && laps.count + LAPS < most {
            // A large state is looked at more seldom, or looking would take all the time.
            self.mode.laps = LAPS.max(key.len()).min(most - laps.count);
            laps.count += self.mode.laps;
            if laps.looks.is_power_of_two() {
                laps.kept = key;
            }
            return Ok(None);
        }
        if !is_proven {
            self.runaways.insert(walker.state.conversation);
        }
        let (at, conversation) = self.outermost_loop(walker);
        Ok(Some(Kind::Endless { at, conversation, is_proven }))
    }

    /// Of the loops that a game keeps going round, the one that holds the others.
    fn outermost_loop(&mut self, walker: &mut Walker) -> (Address, Option<usize>) {
        let place = |state: &State| (state.callers.len(), state.frame.at, state.conversation);
        let (mut outermost, mut ahead) = (place(&walker.state), walker.clone());
        for _ in 0..LAPS {
            self.mode.laps = 1;
            match self.player(&mut ahead).run() {
                Ok(Pause::Lap) => outermost = outermost.min(place(&ahead.state)),
                Ok(Pause::Choice | Pause::End | Pause::Chance(_) | Pause::Result { .. })
                | Err(_) => break,
                Ok(_) => {}
            }
        }
        self.machine.stop = None;
        (outermost.1, outermost.2)
    }
}
