//! Playing a game through a front end, whose methods are called as things happen.

use super::{Quest, QuestEvent};
use crate::e1p::problem::QuestProblem;
use crate::report::{Diagnostic, Severity};
use crate::runtime::{Fault, Machine, Outcome, Stop};
use crate::{Engine, Error};

/// How an E1P game meets its player. See [`Quest::play`].
///
/// Each method is given the engine, so that it can read and set external flags, throw events and
/// tick the timer. An error from any of them ends the game.
pub trait FrontEnd {
    /// Shows the opponent's phrase and the choice info. One of them may be empty.
    fn show(&mut self, engine: &mut Engine, phrase: &str, choice_info: &str) -> Result<(), Error>;

    /// Offers at least one choice, and gives the index of the one picked; `None` if no answer will come.
    fn choose(&mut self, engine: &mut Engine, choices: &[&str]) -> Result<Option<usize>, Error>;

    /// Gives the player time to read what was shown.
    fn wait(&mut self, _engine: &mut Engine) -> Result<(), Error> {
        Ok(())
    }

    /// The player has entered a room.
    fn display_room(&mut self, _engine: &mut Engine, _name: &str) -> Result<(), Error> {
        Ok(())
    }

    /// An object's built-in `Display` was called; `name` is its `DisplayName`.
    fn display_object(&mut self, _engine: &mut Engine, _name: &str) -> Result<(), Error> {
        Ok(())
    }
}

impl Error {
    /// `failure` completes the words "the front end".
    pub(crate) fn of_front_end(failure: &dyn std::fmt::Display) -> Self {
        Self::of(&Fault::HostFailed(format!("the front end {failure}")))
    }
}

impl Quest {
    /// Plays to the end. The engine's limits apply to all of it, as to one run.
    pub fn play(&mut self, engine: &mut Engine, front_end: &mut dyn FrontEnd) -> Result<(), Error> {
        self.drive(engine, front_end, true).map(drop)
    }

    /// Starts the game the first time, and then plays one conversation each time. Tells whether the
    /// game goes on. The limits apply to each step.
    pub fn step(
        &mut self,
        engine: &mut Engine,
        front_end: &mut dyn FrontEnd,
    ) -> Result<bool, Error> {
        self.drive(engine, front_end, false)
    }

    fn drive(
        &mut self,
        engine: &mut Engine,
        front_end: &mut dyn FrontEnd,
        to_the_end: bool,
    ) -> Result<bool, Error> {
        if self.state.is_over {
            return Ok(false);
        }
        self.note_start(&mut engine.machine);
        // Nothing can save the game before this is back, between two conversations.
        self.mode.openings = 0;
        self.perform(engine, |quest, machine| {
            let outcome = quest.hand_over(machine, front_end, to_the_end);
            // However the game ends, what it has not yet shown is shown.
            if outcome.is_err() {
                quest.state.is_over = true;
                let stop = machine.stop.take();
                let _ = quest.hand_over(machine, front_end, true);
                machine.stop = stop;
            }
            outcome
        })?;
        self.mode.openings = super::OPENINGS;
        Ok(!self.state.is_over)
    }

    fn hand_over(
        &mut self,
        machine: &mut Machine,
        front_end: &mut dyn FrontEnd,
        to_the_end: bool,
    ) -> Outcome {
        loop {
            match self.pull(machine)? {
                None if to_the_end => {}
                None | Some(QuestEvent::End { .. }) => return Ok(()),
                Some(QuestEvent::Text { phrase, choice_info }) => {
                    lend(machine, |it| front_end.show(it, &phrase, &choice_info))?
                }
                Some(QuestEvent::Room { name }) => {
                    lend(machine, |it| front_end.display_room(it, &name))?
                }
                Some(QuestEvent::Object { name }) => {
                    lend(machine, |it| front_end.display_object(it, &name))?
                }
                Some(QuestEvent::Wait) => lend(machine, |it| front_end.wait(it))?,
                Some(QuestEvent::Choice { choices }) => {
                    let texts: Vec<_> = choices.iter().map(String::as_str).collect();
                    let picked = lend(machine, |it| front_end.choose(it, &texts))?;
                    let mut player = self.player(machine);
                    if let Err(problem) =
                        picked.ok_or(QuestProblem::EndOfInput).and_then(|it| player.answer(it))
                    {
                        let error = Diagnostic::new(Severity::Error, &problem, Some(player.site()));
                        return Err(machine.halt(Stop::Error(error)));
                    }
                }
            }
        }
    }
}

/// Lends the engine to the host, in the midst of a run.
fn lend<T>(
    machine: &mut Machine,
    work: impl FnOnce(&mut Engine) -> Result<T, Error>,
) -> Outcome<T> {
    machine.flush_output()?;
    let result = work(Engine::of(machine));
    machine.budget.end_grant();
    match machine.deferred_stop.take() {
        Some(stop) => Err(machine.halt(*stop)),
        None => result.map_err(|error| machine.halt(error.into_stop())),
    }
}
