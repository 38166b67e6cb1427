//! Playing E1P games.

use std::fmt;
use std::path::Path;
use std::rc::Rc;

use super::Engine;
use super::Error;
pub use crate::e1p::play::FrontEnd;
use crate::e1p::play::{Player, State};
use crate::e1p::{self, Game, Remarks};
use crate::report::{Diagnostic, Severity};
use crate::runtime::{Fault, Run};
use crate::source::Source;
use crate::source::files::read_text;

/// One playing of an E1P game.
///
/// Its external flags are the engine's parameters, and a `UserFunc Name` is the engine's function `_Name`.
///
/// ```
/// use eli::{Engine, Error, FrontEnd};
///
/// struct Agreeable(Vec<String>);
///
/// impl FrontEnd for Agreeable {
///     fn show(&mut self, _: &mut Engine, phrase: &str, _: &str) -> Result<(), Error> {
///         self.0.push(phrase.to_owned());
///         Ok(())
///     }
///
///     fn choose(&mut self, _: &mut Engine, _: &[&str]) -> Result<Option<usize>, Error> {
///         Ok(Some(0))
///     }
/// }
///
/// let game = r#"def extern flag Gold
///     conv Shop check (true) print("Tea?") userch("Yes", 3) Gold -= askchoice stop chat end conv"#;
/// let (mut engine, mut player) = (Engine::new(), Agreeable(Vec::new()));
/// engine.set_parameter("Gold", 10)?;
/// engine.compile_quest("shop.e1p", game)?.play(&mut engine, &mut player)?;
/// assert_eq!((player.0, engine.parameter("Gold")), (vec!["Tea?".to_owned()], Some(7.into())));
/// # Ok::<(), Error>(())
/// ```
pub struct Quest {
    game: Game,
    state: State,
}

impl fmt::Debug for Quest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Quest")
            .field("file", &self.game.site.source.name())
            .finish_non_exhaustive()
    }
}

impl Quest {
    /// Whether a file's name is that of an E1P game: it ends in `.e1p` or `.a`.
    pub fn is_file(path: impl AsRef<Path>) -> bool {
        e1p::is_quest(path.as_ref())
    }

    /// Plays to the end. The engine's limits apply to all of it, as to one run.
    pub fn play(&mut self, engine: &mut Engine, front_end: &mut dyn FrontEnd) -> Result<(), Error> {
        self.advance(engine, front_end, true).map(drop)
    }

    /// Starts the game the first time, and then plays one conversation each time. Tells whether the
    /// game goes on. The limits apply to each step.
    pub fn step(
        &mut self,
        engine: &mut Engine,
        front_end: &mut dyn FrontEnd,
    ) -> Result<bool, Error> {
        self.advance(engine, front_end, false)
    }

    fn advance(
        &mut self,
        engine: &mut Engine,
        front_end: &mut dyn FrontEnd,
        to_the_end: bool,
    ) -> Result<bool, Error> {
        if self.state.is_over {
            return Ok(false);
        }
        let name = Path::new(self.game.site.source.name())
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let run = Run::new(name.as_ref().into(), Rc::default());
        let Self { game, state } = self;
        let stop = engine.machine.perform(run, |machine| {
            Player { game, state, machine, front_end, this: None }.play(to_the_end)
        });
        self.state.is_over |= stop.is_some();
        Error::from_stop(stop).map(|_| !self.state.is_over)
    }
}

impl Engine {
    /// Parses an E1P game and resolves its names. `name` is its file's path, which includes are
    /// relative to. It fails with the first error; the others, and the notes of `!!`, become messages.
    pub fn compile_quest(&mut self, name: &str, text: &str) -> Result<Quest, Error> {
        let mut remarks = Remarks::default();
        let source = Source::new(if name.is_empty() { "<quest>" } else { name }, text);
        let game = e1p::load(&source, self.machine.host.sandbox.as_ref(), &mut remarks);
        let first = remarks
            .0
            .iter()
            .position(|it| it.severity() == Severity::Error)
            .map(|it| remarks.0.remove(it));
        remarks.0.into_iter().for_each(|remark| self.machine.report(remark));
        let error = || {
            Error::Script(first.unwrap_or_else(|| {
                Diagnostic::new(Severity::Error, &Fault::EmptyName("the game"), None)
            }))
        };
        game.map(|game| Quest { state: State::new(&game), game }).ok_or_else(error)
    }

    /// Reads and compiles an E1P game.
    pub fn compile_quest_file(&mut self, path: impl AsRef<Path>) -> Result<Quest, Error> {
        let path = path.as_ref();
        let text = read_text(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })?;
        self.compile_quest(&path.to_string_lossy(), &text)
    }

    /// Throws an event in the game that this engine plays. Its reactions run as soon as the game has
    /// control again: after the `wait`, `choose` or `UserFunc` under way, or at the next step.
    pub fn throw_event(&mut self, name: &str) {
        self.machine.host.signals.push_back(Some(name.to_owned()));
    }

    /// Moves the game's `TIMER` on by one, at the same moment as [`throw_event`](Self::throw_event) would act.
    pub fn tick_timer(&mut self) {
        self.machine.host.signals.push_back(None);
    }

    /// Reads a line as `_ReadIn` does, heeding the timeout; for a front end. Gives `None` at the end of the input.
    pub fn read_input_line(&mut self) -> Result<Option<String>, Error> {
        let (from, mut line) = (self.machine.host_site(), None);
        let stop = self.machine.resume(|machine| {
            line = machine
                .read_line(&from.site)?
                .map_err(|cause| machine.fail(&from.site, Fault::Input(cause)))?;
            Ok(())
        });
        Error::from_stop(stop).map(|_| line)
    }
}
