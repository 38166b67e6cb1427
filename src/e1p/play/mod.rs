//! Playing a game: choosing conversations, and running what they say.

mod call;
mod dialogue;
mod events;
mod expression;
mod gate;
mod lists;
mod objects;
mod state;
mod statement;

pub use dialogue::FrontEnd;
pub use expression::arithmetic;
pub use state::{State, Value};

use super::ast::Role;
use super::problem::QuestProblem;
use super::resolve::{Entry, Game, Setup};
use crate::report::{Diagnostic, Problem, Severity};
use crate::runtime::{Machine, Outcome, Stop, Unwind};
use crate::source::Site;

/// A game at work on an engine.
pub struct Player<'a> {
    pub game: &'a Game,
    pub state: &'a mut State,
    pub machine: &'a mut Machine,
    pub front_end: &'a mut dyn FrontEnd,
    pub this: Option<usize>,
}

/// Why statements are left before their end.
pub enum Jump {
    Return(Value),
    Repeat,
    NextConversation,
    /// In a `room check`, the object lacks an attribute that the condition names.
    NoMatch,
    /// The engine holds the reason.
    Halt,
}

impl From<Unwind> for Jump {
    fn from(_: Unwind) -> Self {
        Self::Halt
    }
}

type Played<T = ()> = Result<T, Jump>;

impl Player<'_> {
    #[cold]
    fn fail(&mut self, site: &Site, problem: &dyn Problem) -> Jump {
        self.machine.halt(Stop::Error(Diagnostic::new(Severity::Error, problem, Some(site)))).into()
    }

    fn reserve(&mut self, bytes: usize, site: &Site) -> Played {
        if self.machine.budget.is_audit_due(bytes) {
            self.machine.budget.quest_bytes = self.state.bytes();
        }
        Ok(self.machine.reserve(bytes, site)?)
    }

    /// Plays on, for one conversation or to the end. When the game ends, for any reason, what it
    /// has not yet shown is shown.
    pub fn play(&mut self, to_the_end: bool) -> Outcome {
        let mut outcome = self.turn();
        while to_the_end && outcome.is_ok() && !self.state.is_over {
            outcome = self.turn();
        }
        self.state.is_over |= outcome.is_err();
        if self.state.is_over {
            self.machine.budget.quest_bytes = 0;
            let stop = self.machine.stop.take();
            outcome = outcome.and(finished(self.show_pages()));
            self.machine.stop = stop.or(self.machine.stop.take());
        }
        outcome
    }

    /// The start of the game, or one conversation.
    fn turn(&mut self) -> Outcome {
        if !std::mem::replace(&mut self.state.has_started, true) {
            return self.start();
        }
        self.machine.step(&self.game.site)?;
        finished(self.deliver_signals())?;
        if self.state.is_over {
            return Ok(());
        }
        let played = self.choose().and_then(|chosen| match chosen.or(self.game.error) {
            Some(routine) => self.run_routine(routine, None).map(drop),
            None => Err(self.fail(&self.game.site, &QuestProblem::NoConversation)),
        });
        finished(played)
    }

    fn start(&mut self) -> Outcome {
        let game = self.game;
        finished(self.allocate_variables())?;
        for setup in &game.setup {
            finished(match setup {
                Setup::Variable(index, value) => self
                    .value(value)
                    .and_then(|it| self.store(state::Cell::whole(*index), it, &value.site)),
                Setup::Attribute(object, member, value) => {
                    self.add_attribute(*object, member, value)
                }
                Setup::Method(object, routine) => {
                    self.state.objects[*object]
                        .set_method(&game.routines[*routine].name.text, *routine);
                    Ok(())
                }
            })?;
        }
        game.initials.iter().try_for_each(|&(routine, object)| {
            finished(self.run_routine(routine, object).map(drop))
        })
    }

    fn choose(&mut self) -> Played<Option<usize>> {
        let (game, mut index) = (self.game, 0);
        while let Some(entry) = game.agenda.get(index) {
            index = match entry {
                Entry::Room(room, end) if self.state.room != Some(*room) => *end,
                Entry::Section(check, end) if !self.holds(check)? => *end,
                Entry::Conversation(routine) if self.state.may_start(*routine) => match &game
                    .routines[*routine]
                    .role
                {
                    Role::Conversation(check) if self.holds(check)? => return Ok(Some(*routine)),
                    _ => index + 1,
                },
                _ => index + 1,
            };
        }
        Ok(None)
    }
}

/// At the top, every jump but a halt has arrived.
fn finished(played: Played) -> Outcome {
    if matches!(played, Err(Jump::Halt)) { Err(Unwind) } else { Ok(()) }
}
