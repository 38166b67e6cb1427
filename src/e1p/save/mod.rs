//! Saved games. A save knows everything by name, so that it outlasts the author's edits.

mod format;
mod names;
mod places;
mod read;
mod resume;
mod write;

use std::rc::Rc;

use format::{FORMAT, Header, Save, VERSION};
use names::{ARRAYS, Catalogue, FLAGS, LISTS, ROUTINES};
use places::Places;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use read::{Reader, damaged};

use super::play::{Slots, Snapshot, State, World, externals};
use super::program::{Op, Program};
use super::value::Value;
use crate::report::{Diagnostic, Problem, Severity, excerpt};
use crate::runtime::{Machine, Outcome, Stop, Unwind};

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("this is not a saved game")]
    NotASave,
    #[error("the saved game has the format {0}, and this version of eli reads only {VERSION}")]
    Version(u64),
    #[error("the saved game is damaged: {0}")]
    Damaged(String),
    #[error(
        "this was saved from another game, `{game}`: {shared} of its {all} names are known here"
    )]
    OtherGame { game: String, shared: usize, all: usize },
    #[error("a game cannot be saved in the midst of a statement")]
    Running,
    #[error("cannot write `{path}`: {cause}")]
    Write { path: String, cause: std::io::Error },
}

/// What an edit of the game has done to a save.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Change {
    #[error("the game no longer has the {kind} `{name}`")]
    Removed { kind: String, name: String },
    #[error("the game has changed, and has no place for {0}")]
    Dropped(String),
    #[error("`{name}` is new, and could not be set up: {cause}")]
    NotSetUp { name: String, cause: String },
    #[error(
        "the conversation `{0}` has changed too much to resume, so the game goes back to its start"
    )]
    Restarted(String),
    #[error(
        "what was under way has changed too much to resume, so the game goes back to the start of it, and chooses a conversation"
    )]
    Abandoned,
}

impl Problem for Refusal {
    fn code(&self) -> &'static str {
        if let Self::Running | Self::Write { .. } = self { "cannot-save" } else { "bad-save" }
    }
}

impl Problem for Change {
    fn code(&self) -> &'static str {
        if let Self::Restarted(_) | Self::Abandoned = self {
            "conversation-restarted"
        } else {
            "game-changed"
        }
    }
}

pub fn write(program: &Program, snapshot: &Snapshot) -> Result<String, Refusal> {
    let text =
        write::write(program, snapshot).and_then(|save| serde_json::to_string_pretty(&save).ok());
    text.map(|text| text + "\n").ok_or(Refusal::Running)
}

fn parse(text: &str) -> Result<Save, Refusal> {
    let text = text.trim_start_matches('\u{feff}');
    let unreadable =
        |cause: serde_json::Error| Refusal::Damaged(cause.to_string().chars().take(200).collect());
    match serde_json::from_str(text) {
        Ok(Header { format, .. }) if format.as_deref() != Some(FORMAT) => Err(Refusal::NotASave),
        Ok(Header { version: Some(version), .. }) if version != VERSION => {
            Err(Refusal::Version(version))
        }
        Ok(_) => serde_json::from_str(text).map_err(unreadable),
        Err(_) if text.trim().is_empty() => Err(Refusal::Damaged("it is empty".into())),
        Err(cause) if text.trim_start().starts_with('{') => Err(unreadable(cause)),
        Err(_) => Err(Refusal::NotASave),
    }
}

fn generator(digits: &str) -> Option<Xoshiro256PlusPlus> {
    let mut seed = [0; 32];
    for (index, bytes) in seed.chunks_mut(8).enumerate() {
        bytes.copy_from_slice(
            &u64::from_str_radix(digits.get(16 * index..16 * index + 16)?, 16).ok()?.to_le_bytes(),
        );
    }
    (digits.len() == 64).then(|| Xoshiro256PlusPlus::from_seed(seed))
}

/// Why a load stops.
enum Failure {
    Refused(Refusal),
    Halted,
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Unwind> for Failure {
    fn from(_: Unwind) -> Self {
        Self::Halted
    }
}

/// The game that a save holds, and what edits have done to it. Nothing is changed, though what is
/// new in the game may call its `UserFunc`s.
pub fn read(
    program: &Program,
    text: &str,
    machine: &mut Machine,
) -> Outcome<(Snapshot, Vec<Change>)> {
    let random = machine.host.random.clone();
    let outcome = parse(text).map_err(Failure::Refused).and_then(|save| {
        let (catalogue, places) = (Catalogue::of(&program.game), Places::of(program));
        let mut reader = Reader { program, save: &save, catalogue, places, changes: Vec::new() };
        reader.snapshot(machine).map(|snapshot| (snapshot, reader.changes))
    });
    machine.host.random = random;
    outcome.map_err(|failure| match failure {
        Failure::Refused(refusal) => {
            machine.halt(Stop::Error(Diagnostic::new(Severity::Error, &refusal, None)))
        }
        Failure::Halted => Unwind,
    })
}

impl Reader<'_> {
    /// A game has no identity but its names. A save is its own if most of the save's are there, or
    /// if the file has the same name and a third are.
    fn check_game(&mut self, can_resume: bool) -> Result<(), Refusal> {
        let now = self.catalogue.names();
        let counted = |names: &format::Names| {
            names
                .iter()
                .filter(|(kind, _)| *kind != "block")
                .map(|(_, paths)| paths.len())
                .sum::<usize>()
        };
        for (kind, paths) in self.save.names.iter().filter(|(kind, _)| *kind != "block") {
            let gone =
                paths.iter().filter(|path| now.get(kind).is_none_or(|it| !it.contains(*path)));
            self.changes.extend(
                gone.map(|path| Change::Removed { kind: excerpt(kind), name: excerpt(path) }),
            );
        }
        let (all, is_same_file) =
            (counted(&self.save.names), self.save.game == self.program.game.title());
        let shared = all - self.changes.len();
        let is_own = match all {
            0 => can_resume || (is_same_file && counted(&now) == 0),
            _ => {
                2 * shared > all
                    || (shared > 0
                        && (can_resume || (is_same_file && 3 * shared >= all.min(counted(&now)))))
            }
        };
        let game = &self.program.game;
        // A constant that has been given a value is not gone.
        self.changes.retain(|it| !matches!(it, Change::Removed { kind, name } if kind == "constant" && game.constants.iter().any(|it| it.label.path == name)));
        if is_own {
            Ok(())
        } else {
            Err(Refusal::OtherGame { game: excerpt(&self.save.game), shared, all })
        }
    }

    fn check_whole(&self, world: &format::World) -> Result<(), Refusal> {
        let listed = |kinds: &'static [&str]| {
            kinds.iter().filter_map(|kind| self.save.names.get(*kind)).flatten()
        };
        let missing = (listed(FLAGS).find(|it| !world.flags.contains_key(*it)))
            .or_else(|| listed(ARRAYS).find(|it| !world.arrays.contains_key(*it)))
            .or_else(|| listed(&["object"]).find(|it| !world.objects.contains_key(*it)))
            .or_else(|| listed(LISTS).find(|it| !world.lists.contains_key(*it)));
        missing.map_or(Ok(()), |path| Err(damaged("is missing", path)))
    }

    fn snapshot(&mut self, machine: &mut Machine) -> Result<Snapshot, Failure> {
        let (program, save, game) = (self.program, self.save, &self.program.game);
        let random = Some(
            generator(&save.chance)
                .ok_or_else(|| damaged("is not 64 hexadecimal digits", "chance"))?,
        );
        let resumed =
            self.calls()?.filter(|_| matches!(self.choices(&save.world.choices), Ok(Some(_))));
        self.check_game(resumed.as_ref().is_some_and(|it| !it.callers.is_empty()))?;
        let conversation = self.optional(ROUTINES, &save.conversation)?.flatten();
        let is_restarted = resumed.is_none() && !save.calls.is_empty();
        let mut state = resumed.unwrap_or_else(|| self.fresh_start(conversation));
        let reached = state.callers.first().unwrap_or(&state.frame).at;
        let has_begun = save.calls.first().is_some_and(|call| call.at.step == "run");
        let opening = save.opening.as_ref().filter(|_| has_begun);
        let saved = opening.filter(|_| is_restarted).unwrap_or(&save.world);
        if save.calls.first().is_none_or(|call| call.at.step != "start")
            && !(save.calls.is_empty() && save.stop.is_none())
        {
            [&save.world]
                .into_iter()
                .chain(opening)
                .try_for_each(|world| self.check_whole(world))?;
        }

        machine.reserve(game.slots.saturating_mul(size_of::<Value>()), &game.site)?;
        machine.host.random = random.clone();
        let mut first = World {
            slots: Slots::new(game),
            externals: Rc::new(externals(game, machine)),
            ..World::new(game)
        };
        let reported = self.changes.len();
        self.variables(saved, &mut first)?;
        self.changes.truncate(reported);
        self.set_up(&mut first, reached, machine)?;
        state.world = self.world(saved, first.clone())?;
        self.run_new_blocks(&mut state.world, reached, false, machine)?;
        state.opening = Some(Rc::new(state.world.clone()));
        if let Some(opening) = opening.filter(|_| !is_restarted) {
            let reported = self.changes.len();
            let mut opening = self.world(opening, first)?;
            self.run_new_blocks(&mut opening, reached, true, machine)?;
            self.changes.truncate(reported);
            state.opening = Some(Rc::new(opening));
        }

        if is_restarted {
            if opening.is_none() {
                (state.world.pages, state.world.choices) = Default::default();
            }
            let is_at_start = matches!(program.ops[state.frame.at], Op::Begin(..));
            let name =
                conversation.filter(|_| is_at_start).map(|it| excerpt(game.routines[it].name()));
            self.changes.push(name.map_or(Change::Abandoned, Change::Restarted));
        } else if let Some(stop) = &save.stop {
            state.stop = Some((
                self.places.find(&stop.at).unwrap_or(0),
                self.optional(ROUTINES, &stop.conversation)?.flatten(),
            ));
        }
        (state.conversation, state.is_over) = (conversation, save.calls.is_empty());
        Ok(Snapshot { state, random, signals: save.signals.iter().cloned().collect() })
    }

    /// Where to go on when the calls cannot: at the start of what the main code was doing, or else at a new turn.
    fn fresh_start(&self, conversation: Option<usize>) -> State {
        let (program, main) = (self.program, self.save.calls.first().map(|call| &call.at));
        let again = match main {
            Some(at) if at.step == "run" => program
                .ops
                .iter()
                .position(|op| matches!(op, Op::Begin(it, _) if Some(*it) == conversation)),
            Some(at) if at.statement.starts_with("value of") => Some(0),
            _ => None,
        };
        State::of(World::new(&program.game), again.unwrap_or(program.turn))
    }
}
