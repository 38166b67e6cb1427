//! Saved games.

use std::path::Path;
use std::rc::Rc;

use super::{Quest, refusal};
use crate::e1p::play::Snapshot;
use crate::e1p::save::{self, Refusal};
use crate::report::{Diagnostic, Severity, shown_path};
use crate::runtime::Run;
use crate::source::files::{read_text, write_atomically};
use crate::{Engine, Error};

impl Quest {
    /// The game as JSON, with its external flags and the generator of chance.
    ///
    /// ```
    /// use eli::{Engine, QuestEvent};
    ///
    /// let game = r#"conv Door check (true) userch("Knock", 1) askchoice stop chat end conv"#;
    /// let mut engine = Engine::new();
    /// let mut quest = engine.compile_quest("door.e1p", game)?;
    /// let choice = quest.advance(&mut engine)?;
    /// let saved = quest.save(&mut engine)?;
    ///
    /// let mut edited = engine.compile_quest("door.e1p", &format!("def flag isNew = 1 {game}"))?;
    /// assert!(edited.load(&mut engine, &saved)?.is_empty());
    /// assert_eq!(edited.advance(&mut engine)?, choice);
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn save(&self, engine: &mut Engine) -> Result<String, Error> {
        let snapshot = Snapshot::take(&self.program.game, &self.state, &mut engine.machine);
        save::write(&self.program, &snapshot).map_err(|it| refusal(&it))
    }

    /// Saves to a file, so that a kill or a full disk leaves the old one whole.
    pub fn save_file(&self, engine: &mut Engine, path: impl AsRef<Path>) -> Result<(), Error> {
        let written = write_atomically(path.as_ref(), self.save(engine)?.as_bytes());
        written.map_err(|cause| refusal(&Refusal::Write { path: shown_path(path.as_ref()), cause }))
    }

    /// Goes on from a saved game, which may be of an earlier text of this one, and shows again what
    /// it had just shown. Gives a warning for each thing that the author's edits have taken from it.
    ///
    /// A save that is damaged, or another game's, is refused, and nothing changes.
    pub fn load(&mut self, engine: &mut Engine, saved: &str) -> Result<Vec<Diagnostic>, Error> {
        let (mut loaded, run) = (None, Run::new(self.program.game.title().into(), Rc::default()));
        Error::from_stop(engine.machine.perform(run, |machine| {
            save::read(&self.program, saved, machine).map(|it| loaded = Some(it))
        }))?;
        let (snapshot, changes) = loaded.ok_or_else(|| refusal(&Refusal::Running))?;
        self.replace(engine, snapshot);
        Ok(changes.iter().map(|change| Diagnostic::new(Severity::Warning, change, None)).collect())
    }

    /// Loads from a file.
    pub fn load_file(
        &mut self,
        engine: &mut Engine,
        path: impl AsRef<Path>,
    ) -> Result<Vec<Diagnostic>, Error> {
        let path = path.as_ref();
        self.load(
            engine,
            &read_text(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })?,
        )
    }
}
