//! What a game says to its player, through the front end.

use super::{Played, Player};
use crate::Engine;
use crate::Error;
use crate::e1p::ast::{Expression, Page};
use crate::e1p::problem::QuestProblem;
use crate::source::Site;

/// How an E1P game meets its player. See [`Quest`](crate::Quest).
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

impl Player<'_> {
    pub(super) fn with_front_end<T>(
        &mut self,
        work: impl FnOnce(&mut dyn FrontEnd, &mut Engine) -> Result<T, Error>,
    ) -> Played<T> {
        self.machine.flush_output()?;
        let result = work(self.front_end, Engine::of(self.machine));
        self.machine.budget.end_grant();
        match self.machine.deferred_stop.take() {
            Some(stop) => Err(self.machine.halt(*stop).into()),
            None => result.map_err(|error| self.machine.halt(error.into_stop()).into()),
        }
    }

    pub(super) fn write(&mut self, page: Page, text: &Expression) -> Played {
        let more = self.string(text)?;
        self.reserve(more.len(), &text.site)?;
        self.state.pages[page as usize].push_str(&more);
        self.state.has_news |= !more.is_empty();
        Ok(())
    }

    /// Shows the pages if they hold anything that has not been shown.
    pub(super) fn show_pages(&mut self) -> Played {
        if self.state.has_news { self.show(false) } else { Ok(()) }
    }

    fn show(&mut self, keeps: bool) -> Played {
        let [phrase, info] =
            if keeps { self.state.pages.clone() } else { std::mem::take(&mut self.state.pages) };
        self.state.has_news = false;
        if phrase.is_empty() && info.is_empty() {
            return Ok(());
        }
        self.with_front_end(|front_end, engine| front_end.show(engine, &phrase, &info))
    }

    pub(super) fn wait(&mut self, keeps: bool) -> Played {
        self.show(keeps)?;
        self.with_front_end(|front_end, engine| front_end.wait(engine))?;
        self.deliver_signals()
    }

    pub(super) fn ask(&mut self, keeps: bool, site: &Site) -> Played<i64> {
        self.show(keeps)?;
        let choices = std::mem::take(&mut self.state.choices);
        if choices.is_empty() {
            return Err(self.fail(site, &QuestProblem::NoChoices));
        }
        let texts: Vec<_> = choices.iter().map(|(text, _)| text.as_str()).collect();
        let picked = self.with_front_end(|front_end, engine| front_end.choose(engine, &texts))?;
        let picked = picked.ok_or_else(|| self.fail(site, &QuestProblem::EndOfInput))?;
        let (_, number) =
            choices.get(picked).ok_or_else(|| self.fail(site, &QuestProblem::BadChoice(picked)))?;
        self.deliver_signals().map(|()| *number)
    }
}
