//! Playing a game every possible way, and following one of those ways.

use super::Quest;
use crate::Engine;
use crate::e1p::explore::explore;
pub use crate::e1p::explore::{
    Ending, EndingVariant, Exploration, ExploreOptions, ExploreProgress, Finding, MapArrow,
    MapPlace, MapPlaceKind, Route, RouteOutcome, StoryMap,
};
use crate::value::Text;

impl Quest {
    /// Plays every answer and every outcome of chance from the game's start, as `eli explore` does.
    ///
    /// External flags start with the values that they had when this quest started, or else have now.
    /// No `UserFunc` is called, and neither the quest nor the engine is changed. `progress` is called
    /// about ten times a second, and stops the search by giving `false`.
    ///
    /// ```
    /// let game = r#"def flag door
    ///     conv Out check (door == 1) stop chat end conv
    ///     conv Hall check (door == 0) userch("Left", 1) userch("Right", 2) door = askchoice end conv"#;
    /// let mut engine = eli::Engine::new();
    /// let found = engine.compile_quest("doors.e1p", game)?.explore(&mut engine, &Default::default(), |_| true);
    /// assert_eq!(found.endings[0].route.answers, [1]);
    /// assert_eq!(found.findings[0].diagnostic.code(), "dead-end");
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn explore(
        &self,
        engine: &mut Engine,
        options: &ExploreOptions,
        mut progress: impl FnMut(&ExploreProgress) -> bool,
    ) -> Exploration {
        let start = self.start(&mut engine.machine);
        explore(&self.program, &start, &mut engine.machine, options, &mut progress)
    }

    /// Starts the game again, with chance and the `UserFunc`s giving what they give on a route, with a
    /// seed or without. The host gives the route's answers as usual; past its end, play is free.
    pub fn follow(&mut self, engine: &mut Engine, route: &Route) {
        self.restart(engine);
        self.script = route.outcomes.iter().map(|outcome| Text::new(&outcome.value)).collect();
    }
}
