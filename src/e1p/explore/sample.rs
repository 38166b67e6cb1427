//! Random plays, which go deeper than a search that has stopped short.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;

use super::graph::Fork;
use super::outcomes::Way;
use super::stride::{Arrival, Walker};
use super::{Explorer, FORKS_PER_LOOK, Route, Stopped};
use crate::e1p::play::{State, draw};

/// Of all plays together.
const MAX_MOVES: usize = 1_000_000;
/// The plays take these depths in turn.
const DEPTHS: [usize; 4] = [100, 1_000, 300, 10_000];

impl Explorer<'_> {
    pub(super) fn sample(&mut self, start: &State) -> Result<(), Stopped> {
        let mut whim = Xoshiro256PlusPlus::seed_from_u64(0);
        // The `userchoice`s that have ended a play at once. They are mostly passed over, to get further.
        let mut last_straws = FxHashSet::default();
        let mut moves = 0;
        while moves < MAX_MOVES {
            self.plays += 1;
            let seed = self.plays as u64;
            let (mut walker, mut chance) =
                (Walker::new(start.clone()), Xoshiro256PlusPlus::seed_from_u64(seed));
            let (mut way, mut last_offer) = (Vec::new(), None);
            // Some plays keep to one answer, because an even walk seldom gets far in any direction.
            let favourite = self.plays.is_multiple_of(3).then(|| whim.random_range(0..840_usize));
            while way.len() < DEPTHS[self.plays % DEPTHS.len()] {
                moves += 1;
                if moves.is_multiple_of(FORKS_PER_LOOK) {
                    self.look_at_clock()?;
                }
                let (fork, count) = match self.stride(&mut walker)? {
                    Arrival::Fork(fork, count) => (fork, count),
                    Arrival::Outcome(outcome) => {
                        last_straws.extend(last_offer);
                        self.note_sample(outcome, &way, seed);
                        break;
                    }
                };
                let mut index = favourite
                    .filter(|_| whim.random_ratio(19, 20))
                    .map_or_else(|| whim.random_range(0..count), |it| it % count);
                if let Fork::Chance(totals) = fork {
                    index = draw(&self.graph.totals[totals as usize], &mut chance) - 1;
                } else if fork == Fork::Choice {
                    let offer = |index: usize| walker.state.world.choices[index].offer;
                    if last_straws.contains(&offer(index)) && !self.plays.is_multiple_of(5) {
                        index = (index..index + count)
                            .map(|it| it % count)
                            .find(|&it| !last_straws.contains(&offer(it)))
                            .unwrap_or(index);
                    }
                    last_offer = Some(offer(index));
                }
                way.push((fork, walker.state.frame.at, index));
                self.take(&mut walker, fork, index);
            }
        }
        Ok(())
    }

    /// Keeps the shortest play to each outcome that the search has not reached.
    fn note_sample(&mut self, outcome: u32, way: &[(Fork, usize, usize)], seed: u64) {
        let answers = way.iter().filter(|(fork, ..)| *fork == Fork::Choice).count();
        let is_better = match &self.outcomes.all[outcome as usize] {
            Some(Way::Sampled(known)) => answers < known.answers.len(),
            known => known.is_none(),
        };
        if is_better {
            self.outcomes.all[outcome as usize] =
                Some(Way::Sampled(Route { seed: Some(seed), ..self.route(way.iter().copied()) }));
        }
    }
}
