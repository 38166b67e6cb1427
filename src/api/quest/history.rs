//! A game as a value: snapshots, undoing and starting again.

use std::collections::VecDeque;
use std::fmt;
use std::rc::Rc;

use super::{OPENINGS, Quest, refusal};
use crate::e1p::play::{self, State};
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::Program;
use crate::runtime::Machine;
use crate::{Engine, Error};

const MAX_UNDO: usize = 1_000;

/// All of a game at one moment, with its external flags and the generator of chance.
///
/// Two are equal if they are of the same [`Quest`] or its clones, and play goes on alike from both.
#[derive(Clone)]
pub struct Snapshot {
    program: Rc<Program>,
    inner: play::Snapshot,
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.program, &other.program) && self.inner == other.inner
    }
}

impl Eq for Snapshot {}

impl fmt::Debug for Snapshot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = crate::Location::of(&self.program.sites[self.inner.state.frame.at]);
        formatter
            .debug_struct("Snapshot")
            .field("at", &format_args!("{place}"))
            .finish_non_exhaustive()
    }
}

#[derive(Clone, Default)]
pub struct History {
    start: Option<Rc<play::Snapshot>>,
    /// The choices that were answered, oldest first, each with its size.
    choices: VecDeque<(Rc<play::Snapshot>, usize)>,
    bytes: usize,
}

impl History {
    /// Forgets the oldest choices when they hold more than an eighth of the memory limit.
    pub fn push(&mut self, snapshot: play::Snapshot, limit: usize) {
        let size = snapshot.state.bytes();
        self.choices.push_back((Rc::new(snapshot), size));
        self.bytes += size;
        while self.choices.len() > if self.bytes > limit / 8 { 1 } else { MAX_UNDO } {
            self.bytes -= self.choices.pop_front().map_or(0, |(_, size)| size);
        }
    }
}

impl Quest {
    /// The game as it is now.
    pub fn snapshot(&self, engine: &mut Engine) -> Snapshot {
        let inner = play::Snapshot::take(&self.program.game, &self.state, &mut engine.machine);
        Snapshot { program: Rc::clone(&self.program), inner }
    }

    /// Goes back, or forward, to a snapshot of this quest or of a clone. What it had just shown there,
    /// it shows again. Nothing before that can be undone.
    pub fn restore(&mut self, engine: &mut Engine, snapshot: &Snapshot) -> Result<(), Error> {
        if !Rc::ptr_eq(&self.program, &snapshot.program) {
            return Err(refusal(&QuestProblem::OtherSnapshot));
        }
        self.replace(engine, snapshot.inner.clone());
        Ok(())
    }

    /// Whether there is an answer to take back.
    pub fn can_undo(&self) -> bool {
        !self.history.choices.is_empty()
    }

    /// Takes back the last answer given to [`choose`](Self::choose), even after the game's end, and
    /// tells whether there was one. That choice is shown again. Up to 1,000 answers are remembered.
    pub fn undo(&mut self, engine: &mut Engine) -> bool {
        let Some((snapshot, size)) = self.history.choices.pop_back() else { return false };
        self.history.bytes -= size;
        self.go_to(engine, Rc::unwrap_or_clone(snapshot));
        true
    }

    /// Starts the game again, with the external flags that it first started with. If the engine was
    /// seeded then, chance repeats itself too.
    pub fn restart(&mut self, engine: &mut Engine) {
        if let Some(start) = self.history.start.clone() {
            self.replace(engine, Rc::unwrap_or_clone(start));
        }
    }

    /// Tells whether the game is starting only now.
    pub(super) fn note_start(&mut self, machine: &mut Machine) -> bool {
        let is_starting = self.history.start.is_none();
        if is_starting {
            let (game, random) = (&self.program.game, machine.host.random.clone());
            let start =
                play::Snapshot { random, ..play::Snapshot::take(game, &State::new(game), machine) };
            self.history.start = Some(Rc::new(start));
        }
        is_starting
    }

    /// The game before it started.
    pub(super) fn start(&self, machine: &mut Machine) -> State {
        let mut fresh = State::new(&self.program.game);
        fresh.world.externals = Rc::new(play::externals(&self.program.game, machine));
        self.history.start.as_ref().map_or(fresh, |start| start.state.clone())
    }

    pub(super) fn replace(&mut self, engine: &mut Engine, snapshot: play::Snapshot) {
        self.note_start(&mut engine.machine);
        self.history = History { start: self.history.start.take(), ..History::default() };
        self.go_to(engine, snapshot);
    }

    fn go_to(&mut self, engine: &mut Engine, snapshot: play::Snapshot) {
        self.state = snapshot.restore(&self.program.game, &mut engine.machine);
        (self.failure, self.mode.openings) = (None, OPENINGS);
        self.script.clear();
    }
}
