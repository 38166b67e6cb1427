//! Warnings that need the whole game.

mod choices;
mod names;
mod repeats;

use super::Remarks;
use super::game::Game;

pub fn lint(game: &Game, remarks: &mut Remarks) {
    choices::lint(game, remarks);
    // The others would only echo an unknown name.
    if !remarks.has_errors() {
        names::lint(game, remarks);
        repeats::lint(game, remarks);
    }
}
