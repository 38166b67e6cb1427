//! From a way through the graph to answers, and a seed under which they lead there.

use std::time::Duration;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::graph::{Fork, Goal, Move};
use super::{Explorer, Route, RouteOutcome};
use crate::e1p::play::draw;
use crate::report::Location;

/// The moves that may be tried in the search for one seed.
const MAX_MOVES: usize = 20_000_000;
/// The same once the time for seeds is spent.
const FEW_MOVES: usize = 20_000;

impl Explorer<'_> {
    /// Each step is a fork, its op, and the move taken.
    pub(super) fn route(&self, steps: impl Iterator<Item = (Fork, usize, usize)>) -> Route {
        let mut route = Route { answers: Vec::new(), seed: None, outcomes: Vec::new() };
        for (fork, at, index) in steps {
            let (function, value) = match fork {
                Fork::Start => continue,
                Fork::Choice => {
                    route.answers.push(index + 1);
                    continue;
                }
                Fork::Chance(_) => (None, (index + 1).to_string()),
                Fork::Result(it) => (
                    Some(self.program.game.routines[it as usize].name().to_owned()),
                    self.result(it, index).to_string(),
                ),
            };
            route.outcomes.push(RouteOutcome {
                line: self.program.sites[at].line(),
                function,
                value,
            });
        }
        route
    }

    /// The route that ends with `last`. Chance may take another way, if the same answers arrive at a goal that `fits`.
    pub(super) fn route_to(
        &self,
        last: Move,
        is_exact: bool,
        fits: &dyn Fn(Goal) -> bool,
    ) -> Route {
        let way = self.graph.way(last);
        let steps = |way: &[Move]| {
            let step = |&(node, index): &Move| {
                let node = &self.graph.nodes[node as usize];
                (node.fork, node.at as usize, index as usize)
            };
            self.route(way.iter().map(step))
        };
        let (mut moves, mut taken) = (0, Vec::new());
        let mut most = MAX_MOVES;
        for seed in 1.. {
            if seed % 1024 == 0 && self.started.elapsed() > self.deadline {
                most = FEW_MOVES;
            }
            if moves > most {
                break;
            }
            taken.clear();
            if self.follows(&way, seed, is_exact, fits, &mut taken) {
                return Route { seed: Some(seed), ..steps(&taken) };
            }
            moves += taken.len() + 4;
        }
        steps(&way)
    }

    /// Whether the answers and results of `way` arrive under this seed. `taken` gets the moves.
    fn follows(
        &self,
        way: &[Move],
        seed: u64,
        is_exact: bool,
        fits: &dyn Fn(Goal) -> bool,
        taken: &mut Vec<Move>,
    ) -> bool {
        let fork_of = |node: u32| self.graph.nodes[node as usize].fork;
        let mut chance = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut given =
            way.iter().filter(|(node, _)| !matches!(fork_of(*node), Fork::Chance(_))).peekable();
        let mut node = 0;
        while taken.len() < 8 * way.len() + 64 {
            let index = match fork_of(node) {
                Fork::Chance(totals) => {
                    draw(&self.graph.totals[totals as usize], &mut chance) as u32 - 1
                }
                fork => match given.next() {
                    Some(&(planned, index)) if fork_of(planned) == fork => index,
                    _ => return false,
                },
            };
            if is_exact && way.get(taken.len()) != Some(&(node, index)) {
                return false;
            }
            taken.push((node, index));
            // The search may have stopped before it had all the moves of the last fork.
            if taken[..] == *way {
                return true;
            }
            match self.graph.moves(node).get(index as usize) {
                Some(&goal) if given.peek().is_none() && fits(goal) => return true,
                Some(&Goal::Node(next)) => node = next,
                _ => return false,
            }
        }
        false
    }

    /// Starts the time in which seeds are looked for at length.
    pub(super) fn start_seeding(&mut self) {
        self.deadline = self
            .started
            .elapsed()
            .saturating_add((self.options.max_time / 10).min(Duration::from_secs(10)));
    }

    pub(super) fn location(&self, at: usize) -> Location {
        Location::of(&self.program.sites[at])
    }
}
