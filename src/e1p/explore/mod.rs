//! Playing a game every possible way.
//!
//! The search goes breadth first by the number of answers, so the first way to anything is a shortest.
//! It copies the game at each fork, and merges states whose [keys](key) are equal. What can be said only of
//! the whole [graph] comes afterwards, in [`findings`].

mod findings;
mod graph;
mod key;
mod map;
mod outcomes;
mod report;
mod routes;
mod sample;
mod stride;

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use graph::{Fork, Goal, Graph};
use key::Keys;
use map::Sketch;
pub use map::{MapArrow, MapPlace, MapPlaceKind, StoryMap};
use outcomes::{Outcomes, Way};
pub use report::{
    Ending, EndingVariant, Exploration, ExploreOptions, ExploreProgress, Finding, Route,
    RouteOutcome,
};
use stride::{Arrival, Walker};

use super::play::{Mode, State};
use super::program::Program;
use crate::os::clock::Instant;
use crate::runtime::Machine;

/// The clock is looked at after this many forks.
const FORKS_PER_LOOK: usize = 256;
const PROGRESS_EVERY: Duration = Duration::from_millis(100);
/// The graph counts its nodes and moves in 32 bits.
const MAX_STATES: usize = 1 << 28;

/// Why a search stops short.
#[derive(Clone, Copy, PartialEq)]
enum Stopped {
    States,
    Time,
    Memory,
    Host,
}

struct Explorer<'a> {
    program: &'a Program,
    machine: &'a mut Machine,
    mode: Mode,
    options: &'a ExploreOptions,
    /// For each routine, the results to try.
    results: Vec<&'a [String]>,
    progress: &'a mut dyn FnMut(&ExploreProgress) -> bool,
    started: Instant,
    /// Both from `started`.
    deadline: Duration,
    next_progress: Duration,
    keys: Keys,
    graph: Graph,
    outcomes: Outcomes,
    sketch: Sketch,
    /// The `UserFunc`s that were called with no results to try.
    unbound: BTreeSet<usize>,
    /// The conversations that have been seen to run on and on.
    runaways: BTreeSet<Option<usize>>,
    plays: usize,
}

/// A node that is yet to be expanded.
struct Pending {
    node: u32,
    moves: usize,
    bytes: usize,
    walker: Walker,
}

/// `start` has the external flags in its world. The engine's limits on steps and time give way to the options'.
pub fn explore(
    program: &Program,
    start: &State,
    machine: &mut Machine,
    options: &ExploreOptions,
    progress: &mut dyn FnMut(&ExploreProgress) -> bool,
) -> Exploration {
    let results = program.game.routines.iter().map(|routine| {
        let listed = options
            .results
            .iter()
            .find(|(name, _)| name.to_lowercase() == routine.name().to_lowercase());
        listed.map_or(&[][..], |(_, results)| results)
    });
    let mut mode = Mode::sealed();
    (mode.tells_conversations, mode.reached) = (true, vec![false; program.ops.len()]);
    let limits = machine.budget.limits.clone();
    machine.budget.set_memory_limit(limits.memory.min(options.max_memory / 2).max(1 << 20));
    let mut explorer = Explorer {
        program,
        machine,
        mode,
        options,
        results: results.collect(),
        progress,
        started: Instant::now(),
        deadline: Duration::ZERO,
        next_progress: PROGRESS_EVERY,
        keys: Keys::new(program),
        graph: Graph::default(),
        outcomes: Outcomes::default(),
        sketch: Sketch::default(),
        unbound: BTreeSet::new(),
        runaways: BTreeSet::new(),
        plays: 0,
    };
    let stopped = explorer.for_at_most(options.max_time, |it| it.search(start)).err();
    if stopped.is_some_and(|it| it != Stopped::Host) {
        let _ = explorer.for_at_most(options.max_time / 4, |it| it.sample(start));
    }
    let exploration = explorer.report(stopped);
    machine.budget.set_memory_limit(limits.memory);
    machine.budget.limits = limits;
    machine.budget.end_audit();
    machine.budget.restart();
    exploration
}

impl Explorer<'_> {
    /// The engine gets the same timeout, which also holds where no loop goes round.
    fn for_at_most(
        &mut self,
        time: Duration,
        work: impl FnOnce(&mut Self) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        self.deadline = self.started.elapsed().saturating_add(time);
        (self.machine.budget.limits.steps, self.machine.budget.limits.time) = (None, Some(time));
        self.machine.budget.restart();
        work(self)
    }

    fn look_at_clock(&mut self) -> Result<(), Stopped> {
        let elapsed = self.started.elapsed();
        if elapsed >= self.next_progress {
            self.next_progress = elapsed + PROGRESS_EVERY;
            if !(self.progress)(&ExploreProgress {
                states: self.graph.nodes.len(),
                plays: self.plays,
                elapsed,
            }) {
                return Err(Stopped::Host);
            }
        }
        if elapsed < self.deadline { Ok(()) } else { Err(Stopped::Time) }
    }

    fn search(&mut self, start: &State) -> Result<(), Stopped> {
        self.graph.find_or_add(Fork::Start, (0, 0), 0, 0);
        let first = Pending { node: 0, moves: 1, bytes: 0, walker: Walker::new(start.clone()) };
        // Chance and the host cost no answer, so their forks go before all choices.
        let (mut choices, mut others) = (VecDeque::new(), VecDeque::from([Box::new(first)]));
        let (mut waiting_bytes, mut goals) = (0, Vec::new());
        while let Some(pending) = others.pop_front().or_else(|| choices.pop_front()) {
            let Pending { node, moves, bytes, walker } = *pending;
            if (node as usize).is_multiple_of(FORKS_PER_LOOK) {
                self.look_at_clock()?;
            }
            let fork = self.graph.nodes[node as usize].fork;
            goals.clear();
            for (index, mut walker) in std::iter::repeat_n(walker, moves).enumerate() {
                if !self.take(&mut walker, fork, index) {
                    goals.push(Goal::Impossible);
                    continue;
                }
                let from = (node, index as u32);
                goals.push(match self.stride(&mut walker)? {
                    Arrival::Outcome(outcome) => {
                        self.outcomes.all[outcome as usize].get_or_insert(Way::Searched(from));
                        Goal::Outcome(outcome)
                    }
                    Arrival::Fork(fork, moves) => {
                        let state = &walker.state;
                        self.keys.write(state, &mut self.graph.keys);
                        let (node, is_new) = self.graph.find_or_add(
                            fork,
                            from,
                            state.frame.at,
                            state.conversation.unwrap_or(usize::MAX),
                        );
                        if is_new {
                            let bytes = walker.bytes();
                            waiting_bytes += bytes;
                            let queue =
                                if fork == Fork::Choice { &mut choices } else { &mut others };
                            queue.push_back(Box::new(Pending { node, moves, bytes, walker }));
                            self.check_size(waiting_bytes)?;
                        }
                        Goal::Node(node)
                    }
                });
            }
            self.graph.set_moves(node, &goals);
            waiting_bytes -= bytes;
        }
        Ok(())
    }

    fn check_size(&self, waiting_bytes: usize) -> Result<(), Stopped> {
        if self.graph.nodes.len() >= self.options.max_states.min(MAX_STATES) {
            return Err(Stopped::States);
        }
        if self.graph.bytes() + waiting_bytes > self.options.max_memory {
            Err(Stopped::Memory)
        } else {
            Ok(())
        }
    }
}
