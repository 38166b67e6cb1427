//! What a game says to its player, and asks. An op stays under way while it tells the host of itself,
//! so a game that is restored there tells it again.

use super::{Choice, Flow, Pause, Phase, Player};
use crate::e1p::ast::Page;
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::Op;
use crate::runtime::Outcome;

/// Nobody reads a longer page: it comes from a loop that never shows it.
const MAX_PAGE_BYTES: usize = 32 << 20;
/// How much of such a page is shown.
const SAMPLE_CHARACTERS: usize = 1_000;

impl Player<'_> {
    pub(super) fn write(&mut self, page: Page) -> Outcome {
        let more = self.pop_string()?;
        self.reserve(more.len())?;
        let page = &mut self.state.world.pages[page as usize];
        if page.len() > MAX_PAGE_BYTES {
            *page = page.chars().take(SAMPLE_CHARACTERS).chain(['…']).collect();
            return Err(self.fail(&QuestProblem::NeverShown(MAX_PAGE_BYTES >> 20)));
        }
        page.push_str(&more);
        self.state.world.has_news |= !more.is_empty();
        Ok(())
    }

    pub(super) fn offer(&mut self, offer: usize) -> Outcome {
        let (number, text) = (self.pop(), self.pop_string()?);
        self.reserve(size_of::<Choice>())?;
        self.state.world.choices.push(Choice { text, number, offer });
        Ok(())
    }

    /// Whether the op under way has yet to tell of itself. It is to do so now.
    pub(super) fn tells(&mut self) -> bool {
        let is_untold = self.state.phase == Phase::Untold;
        self.state.phase = if is_untold { Phase::Shown } else { Phase::Untold };
        is_untold
    }

    /// Whether there are pages to be shown first.
    fn shows(&mut self) -> bool {
        if self.state.phase != Phase::Untold {
            return false;
        }
        (self.state.phase, self.state.world.has_news) = (Phase::Shown, false);
        self.state.world.pages.iter().any(|page| !page.is_empty())
    }

    fn turn_page(&mut self, keeps: bool) {
        self.state.phase = Phase::Untold;
        if !keeps {
            self.state.world.pages.iter_mut().for_each(String::clear);
        }
    }

    pub(super) fn wait(&mut self, keeps: bool) -> Flow {
        if self.shows() {
            return Flow::Pause(Pause::Text);
        }
        if std::mem::replace(&mut self.state.phase, Phase::Waited) != Phase::Waited {
            return Flow::Pause(Pause::Wait);
        }
        self.turn_page(keeps);
        Flow::Next
    }

    pub(super) fn ask(&mut self) -> Outcome<Flow> {
        if self.shows() {
            return Ok(Flow::Pause(Pause::Text));
        }
        if self.state.world.choices.is_empty() {
            return Err(self.fail(&QuestProblem::NoChoices));
        }
        Ok(Flow::Pause(Pause::Choice))
    }

    /// Picks one of the world's choices. A refusal changes nothing.
    pub fn answer(&mut self, index: usize) -> Result<(), QuestProblem> {
        let (Op::Ask { keeps }, false) =
            (&self.program.ops[self.state.frame.at], self.state.is_over)
        else {
            return Err(QuestProblem::NotAsking);
        };
        let choice = self.state.world.choices.get(index).ok_or(QuestProblem::BadChoice(index))?;
        self.push(choice.number.clone());
        self.state.world.choices.clear();
        self.state.world.has_news = false;
        self.turn_page(*keeps);
        self.state.frame.at += 1;
        Ok(())
    }

    /// What a game that is over has not yet shown, and then its end.
    pub(super) fn last_words(&mut self) -> Pause {
        let world = &mut self.state.world;
        if std::mem::take(&mut world.has_news) && world.pages.iter().any(|page| !page.is_empty()) {
            Pause::Text
        } else {
            Pause::End
        }
    }
}
