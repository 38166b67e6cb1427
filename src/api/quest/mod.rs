//! Playing E1P games: a host pulls what happens next, and answers when it likes.

mod compiling;
mod exploring;
mod front_end;
mod history;
mod saving;

use std::collections::VecDeque;
use std::fmt;
use std::path::Path;
use std::rc::Rc;

pub use exploring::*;
pub use front_end::FrontEnd;
use history::History;
pub use history::Snapshot;

use super::{Engine, Error};
use crate::e1p::ast::Role;
use crate::e1p::play::{Mode, Pause, Player, State};
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::{Op, Program};
use crate::e1p::value::Value;
use crate::e1p::{self, play};
use crate::report::{Diagnostic, Problem, Severity};
use crate::runtime::parameters::lower_case;
use crate::runtime::{Machine, Outcome, Run};

/// A game that runs on for more conversations than this without asking stops keeping their openings.
const OPENINGS: usize = 64;

/// One playing of an E1P game.
///
/// Its external flags are the engine's parameters, and a `UserFunc Name` is the engine's function `_Name`.
/// A clone goes on by itself, but shares those and the generator of chance if it is played on the same
/// engine; a [`Snapshot`] holds them too.
///
/// ```
/// use eli::{Engine, QuestEvent};
///
/// let game = r#"def extern flag Gold
///     conv Shop check (true) print("Tea?") userch("Yes", 3) Gold -= askchoice stop chat end conv"#;
/// let mut engine = Engine::new();
/// engine.set_parameter("Gold", 10)?;
/// let mut quest = engine.compile_quest("shop.e1p", game)?;
/// loop {
///     match quest.advance(&mut engine)? {
///         QuestEvent::Text { phrase, .. } => assert_eq!(phrase, "Tea?"),
///         QuestEvent::Choice { .. } => quest.choose(&mut engine, 0)?,
///         QuestEvent::End { .. } => break,
///         _ => {}
///     }
/// }
/// assert_eq!(engine.parameter("Gold"), Some(7.into()));
/// # Ok::<(), eli::Error>(())
/// ```
#[derive(Clone)]
pub struct Quest {
    program: Rc<Program>,
    state: State,
    pub(crate) mode: Mode,
    history: History,
    /// The outcomes of chance and the results of `UserFunc`s that are fixed beforehand, in order.
    script: VecDeque<crate::value::Text>,
    /// The error that ended the game, while the text from before it is shown; and whether it is a limit.
    failure: Option<(Diagnostic, bool)>,
}

/// What happens next in a game.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum QuestEvent {
    /// Text to show. One of the two may be empty.
    Text {
        /// What `print` has written.
        phrase: String,
        /// What `choiceinfo` has written.
        choice_info: String,
    },
    /// The player has entered a room.
    Room {
        /// The room's name.
        name: String,
    },
    /// An object's built-in `Display` was called.
    Object {
        /// Its `DisplayName`.
        name: String,
    },
    /// The player is to be given time to read.
    Wait,
    /// The game waits for [`Quest::choose`], and gives this again until then.
    Choice {
        /// At least one.
        choices: Vec<String>,
    },
    /// The game is over, and gives this from now on.
    End {
        /// The conversation that ran `stop chat`; `None` after an error.
        conversation: Option<String>,
    },
}

impl fmt::Debug for Quest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Quest")
            .field("file", &self.program.game.site.source.name())
            .finish_non_exhaustive()
    }
}

fn refusal(problem: &dyn Problem) -> Error {
    Error::Script(Diagnostic::new(Severity::Error, problem, None))
}

impl Quest {
    fn new(program: Program) -> Self {
        let (state, history) = (State::new(&program.game), History::default());
        Self {
            program: Rc::new(program),
            state,
            mode: Mode::default(),
            history,
            script: VecDeque::new(),
            failure: None,
        }
    }

    /// Whether a file's name is that of an E1P game: it ends in `.e1p` or `.a`.
    pub fn is_file(path: impl AsRef<Path>) -> bool {
        e1p::is_quest(path.as_ref())
    }

    /// The game's text, with that of each included file in the place of its `#include`.
    pub fn bundled_text(&self) -> String {
        self.program.game.whole_text()
    }

    /// Whether the parameter of this name is an external flag of the game, or an element of one.
    pub fn has_external_flag(&self, name: &str) -> bool {
        let name = lower_case(name);
        let mut variables = self.program.game.variables.iter();
        variables.any(|it| it.is_kept_in(&lower_case(&it.label.name.text), &name))
    }

    /// The names of the game's `UserFunc`s, which a host has to bind.
    pub fn user_functions(&self) -> impl Iterator<Item = &str> {
        self.program
            .game
            .routines
            .iter()
            .filter(|it| matches!(it.role, Role::UserFunc(_)))
            .map(|it| it.name())
    }

    /// Plays on until something happens. The engine's limits apply to each call.
    ///
    /// An error ends the game. Text that was printed before it and not yet shown comes first.
    pub fn advance(&mut self, engine: &mut Engine) -> Result<QuestEvent, Error> {
        if let Some((error, is_limit)) = self.failure.take() {
            return Err(if is_limit { Error::Limit(error) } else { Error::Script(error) });
        }
        if self.note_start(&mut engine.machine) {
            self.mode.openings = OPENINGS;
        }
        let mut event = None;
        let outcome = self.perform(engine, |quest, machine| {
            while event.is_none() {
                event = quest.pull(machine)?;
            }
            Ok(())
        });
        let last_text =
            |quest: &mut Self, engine: &mut Engine| quest.pull(&mut engine.machine).ok().flatten();
        let (error, is_limit) = match outcome {
            Ok(()) => {
                return Ok(event
                    .or_else(|| last_text(self, engine))
                    .unwrap_or(QuestEvent::End { conversation: None }));
            }
            Err(Error::Script(error)) => (error, false),
            Err(Error::Limit(error)) => (error, true),
            Err(other) => return Err(other),
        };
        self.failure = Some((error, is_limit));
        match last_text(self, engine) {
            Some(text @ QuestEvent::Text { .. }) => Ok(text),
            _ => self.advance(engine),
        }
    }

    /// The text of one of the choices that the game waits at.
    pub(crate) fn choice(&self, index: usize) -> Option<&str> {
        let is_asking =
            matches!(self.program.ops[self.state.frame.at], Op::Ask { .. }) && !self.state.is_over;
        self.state.world.choices.get(index).filter(|_| is_asking).map(|choice| choice.text.as_str())
    }

    /// Answers the choice that the game waits at, with an index from 0. After an error nothing has changed.
    pub fn choose(&mut self, engine: &mut Engine, index: usize) -> Result<(), Error> {
        let before = play::Snapshot::take(&self.program.game, &self.state, &mut engine.machine);
        self.player(&mut engine.machine).answer(index).map_err(|problem| refusal(&problem))?;
        self.history.push(before, engine.machine.budget.limits.memory);
        self.mode.openings = OPENINGS;
        Ok(())
    }

    /// The error for a choice that will get no answer, because the input has ended. It points at the `askchoice`.
    pub fn unanswered(&self) -> Error {
        let site = &self.program.sites[self.state.frame.at];
        Error::Script(Diagnostic::new(Severity::Error, &QuestProblem::EndOfInput, Some(site)))
    }

    /// The game at work on an engine; also what a debugger looks into.
    pub(crate) fn player<'a>(&'a mut self, machine: &'a mut Machine) -> Player<'a> {
        Player { program: &self.program, state: &mut self.state, machine, mode: &mut self.mode }
    }

    /// Does `work` as one run. If that stops, the game is over.
    fn perform(
        &mut self,
        engine: &mut Engine,
        work: impl FnOnce(&mut Self, &mut Machine) -> Outcome,
    ) -> Result<(), Error> {
        let run = Run::new(self.program.game.title().into(), Rc::default());
        let stop = engine.machine.perform(run, |machine| work(self, machine));
        if stop.is_some() {
            (self.state.is_over, self.state.stop) = (true, None);
        }
        Error::from_stop(stop).map(drop)
    }

    /// The next event, or `None` between two conversations.
    fn pull(&mut self, machine: &mut Machine) -> Outcome<Option<QuestEvent>> {
        loop {
            let is_scripted = !self.script.is_empty();
            (self.mode.asks_chance, self.mode.asks_results) = (is_scripted, is_scripted);
            #[cfg(all(feature = "debugger", any(unix, windows)))]
            let pause = super::debugging::run_game(self.player(machine))?;
            #[cfg(not(all(feature = "debugger", any(unix, windows))))]
            let pause = self.player(machine).run()?;
            let (game, world) = (&self.program.game, &self.state.world);
            return Ok(Some(match pause {
                Pause::Text => QuestEvent::Text {
                    phrase: world.pages[0].clone(),
                    choice_info: world.pages[1].clone(),
                },
                Pause::Room(room) => QuestEvent::Room { name: game.rooms[room].name.to_string() },
                Pause::Object(name) => QuestEvent::Object { name: name.to_string() },
                Pause::Wait => QuestEvent::Wait,
                Pause::Choice => QuestEvent::Choice {
                    choices: world.choices.iter().map(|it| it.text.to_string()).collect(),
                },
                Pause::End => {
                    let name = |(_, routine): (_, Option<usize>)| {
                        routine.map_or("Initial", |it| game.routines[it].name()).to_owned()
                    };
                    QuestEvent::End { conversation: self.state.stop.map(name) }
                }
                Pause::Chance(_) | Pause::Result { .. } => {
                    let wants_string = matches!(pause, Pause::Result { wants_string: true, .. });
                    let outcome =
                        self.script.pop_front().map(|it| Value::from_host(it.into(), wants_string));
                    self.player(machine).supply(outcome.unwrap_or(Value::Integer(1)));
                    continue;
                }
                Pause::Turn | Pause::Conversation(_) | Pause::Landing | Pause::Lap => {
                    return Ok(None);
                }
            }));
        }
    }
}
