//! What an engine does for a game: it compiles it, and passes on the host's events.

use std::path::Path;
use std::rc::Rc;

use super::Quest;
use crate::e1p::{self, Files, Remarks};
use crate::report::Severity;
use crate::runtime::{Fault, Run};
use crate::source::Source;
use crate::source::files::read_text;
use crate::{Engine, Error};

impl Engine {
    /// Parses an E1P game and resolves its names. `name` is its file's path, which includes are
    /// relative to. The notes of `!!` become messages.
    ///
    /// It fails with the first error. If there is more to say after that, all of it becomes messages
    /// in the order of the text, with the first error in its place.
    pub fn compile_quest(&mut self, name: &str, text: &str) -> Result<Quest, Error> {
        let mut remarks = Remarks::default();
        let source = Source::new(if name.is_empty() { "<quest>" } else { name }, text);
        let program =
            e1p::load(&source, Files::on_disk(self.machine.host.sandbox.as_ref()), &mut remarks);
        let first =
            remarks.0.iter().position(|it| it.severity() == Severity::Error).and_then(|index| {
                if index + 1 == remarks.0.len() {
                    remarks.0.pop()
                } else {
                    Some(remarks.0[index].clone())
                }
            });
        remarks.0.into_iter().for_each(|remark| self.machine.report(remark));
        program.map(Quest::new).ok_or_else(|| {
            first.map_or_else(|| Error::of(&Fault::EmptyName("the game")), Error::Script)
        })
    }

    /// Does `work` as one run, so that the limits apply to all of it together: to a whole game, say,
    /// and not to each call of [`Quest::advance`].
    pub fn as_one_run<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut result = None;
        let stop = self.machine.perform(Run::new("".into(), Rc::default()), |machine| {
            result = Some(work(Self::of(machine)));
            Ok(())
        });
        Error::from_stop(stop)?;
        result.unwrap_or_else(|| Err(Error::of(&Fault::EmptyName("the run"))))
    }

    /// Reads and compiles an E1P game.
    pub fn compile_quest_file(&mut self, path: impl AsRef<Path>) -> Result<Quest, Error> {
        let path = path.as_ref();
        let text = read_text(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })?;
        self.compile_quest(&path.to_string_lossy(), &text)
    }

    /// Throws an event in the game that this engine plays. Its reactions run as soon as the game has
    /// control again: after the `wait`, `choose` or `UserFunc` under way, or between two conversations.
    pub fn throw_event(&mut self, name: &str) {
        self.machine.host.signals.push_back(Some(name.to_owned()));
    }

    /// Moves the game's `TIMER` on by one, at the same moment as [`throw_event`](Self::throw_event) would act.
    pub fn tick_timer(&mut self) {
        self.machine.host.signals.push_back(None);
    }

    /// Drops the events and ticks that no game has taken up.
    pub(crate) fn forget_events(&mut self) {
        self.machine.host.signals.clear();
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
