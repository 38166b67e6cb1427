//! A game's state together with what the engine keeps for it.

use std::collections::VecDeque;
use std::rc::Rc;

use rand::rngs::Xoshiro256PlusPlus;

use super::{Phase, State, externals};
use crate::e1p::game::Game;
use crate::e1p::value::Value;
use crate::runtime::Machine;

#[derive(Clone, PartialEq)]
pub struct Snapshot {
    /// Its world has a copy of the external flags.
    pub state: State,
    /// `None` is a generator that is yet to be seeded.
    pub random: Option<Xoshiro256PlusPlus>,
    /// The host's events that the game has not yet taken up.
    pub signals: VecDeque<Option<String>>,
}

impl Snapshot {
    pub fn take(game: &Game, state: &State, machine: &mut Machine) -> Self {
        let mut state = State { phase: Phase::Untold, ..state.clone() };
        state.world.externals = Rc::new(externals(game, machine));
        Self {
            state,
            random: Some(machine.host.random().clone()),
            signals: machine.host.signals.clone(),
        }
    }

    /// Gives the engine its part back. External flags that it did not have then become 0 or empty.
    pub fn restore(self, game: &Game, machine: &mut Machine) -> State {
        let Self { mut state, random, signals } = self;
        (machine.host.random, machine.host.signals) = (random, signals);
        let (now, then) = (externals(game, machine), std::mem::take(&mut state.world.externals));
        for (name, (variable, _)) in now.iter().filter(|(name, _)| !then.contains_key(*name)) {
            machine
                .stacks
                .parameters
                .set(name, Value::zero(game.variables[*variable].kind).for_host());
        }
        for (name, (_, value)) in then.iter().filter(|(name, held)| now.get(*name) != Some(held)) {
            machine.stacks.parameters.set(name, value.clone().for_host());
        }
        state
    }
}
