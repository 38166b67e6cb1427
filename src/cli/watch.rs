//! `eli run --watch`: one engine that runs its script again after each edit.
//!
//! A thread looks at the files ten times a second. Unlike the systems' notifications, that needs no
//! special case for a save by renaming, a file that is yet to be made, or a network folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender, TrySendError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};
use std::{fs, io, thread};

use eli::{Checker, Diagnostic, Engine, Error, Interrupter, Quest, Severity};

use crate::MISUSED;
use crate::run::conclude;
use crate::terminal::{Output, Reporter, complain, show_error, wants_colour};

/// The status that shells give a command that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;
const BETWEEN_LOOKS: Duration = Duration::from_millis(100);
const BETWEEN_INTERRUPTS: Duration = Duration::from_millis(5);

/// The errors with which the checker says that a statement does not parse.
const SYNTAX_CODES: [&str; 9] = [
    "syntax",
    "missing-semicolon",
    "unbalanced-bracket",
    "unclosed-constant",
    "missing-begin",
    "missing-end",
    "missing-call-marker",
    "nesting-limit",
    "size-limit",
];

/// What a save changes. A file that is not there has none.
type Stamp = Option<(SystemTime, u64)>;
type Stamps = BTreeMap<PathBuf, Stamp>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).and_then(|it| Ok((it.modified()?, it.len()))).ok()
}

/// The files of the latest run, as they were just before it read them.
#[derive(Clone, Default)]
struct Used(Arc<Mutex<Stamps>>);

impl Used {
    fn lock(&self) -> MutexGuard<'_, Stamps> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, path: &Path) {
        self.lock().insert(path.to_owned(), stamp(path));
    }

    fn edited(&self) -> Stamps {
        let used = self.lock();
        let now = used.keys().map(|path| (path.clone(), stamp(path)));
        now.filter(|(path, now)| used[path] != *now).collect()
    }
}

/// Calls `run` now and after each edit. It returns only if there is no script, or no one to write to.
pub fn run(
    engine: &mut Engine,
    script: &Path,
    mut output: Output,
    mut run: impl FnMut(&mut Engine) -> Result<(), Error>,
) -> u8 {
    if script == Path::new("-") || Quest::is_file(script) {
        complain("eli: --watch needs the file of an ELI script, not a game or standard input\n");
        return MISUSED;
    }
    if let Err(error) = engine.compile_file(script) {
        return conclude(Err(error));
    }
    let (used, (runner, edits)) = (Used::default(), mpsc::sync_channel(0));
    used.note(script);
    // The checker must look for includes where a run does.
    engine.set_base_dir(script.parent().unwrap_or(script));
    let watcher = Watcher {
        script: script.to_owned(),
        used: used.clone(),
        checker: engine.checker(),
        interrupter: engine.interrupter(),
        runner,
    };
    engine.set_reload(true);
    engine.on_include(move |path| used.note(path));
    // Even where the shell has had the signal ignored, for nothing else ends the command.
    let _ = ctrlc::set_handler(|| std::process::exit(INTERRUPTED));
    thread::spawn(move || watcher.watch());
    loop {
        // Each run shows its warnings in full, for their lines may be new.
        let mut reporter = Reporter::default();
        engine.on_message(move |message| reporter.show(message));
        let outcome = run(engine);
        match output.end_line().map_err(Error::Output).and(outcome) {
            Err(error @ Error::Output(_)) => return conclude(Err(error)),
            Err(Error::Limit(limit)) if limit.code() == "interrupted" => {}
            outcome => {
                outcome.err().inspect(show_error);
                complain("eli: waiting for an edit; Ctrl-C ends\n");
            }
        }
        let Ok(edited) = edits.recv() else { return crate::FAILED };
        complain(&format!("eli: `{}` has changed; running again\n", edited.display()));
    }
}

struct Watcher {
    script: PathBuf,
    used: Used,
    checker: Checker,
    interrupter: Interrupter,
    /// Takes an edited file's name only while no run is under way.
    runner: SyncSender<PathBuf>,
}

impl Watcher {
    fn watch(self) {
        let (mut previous, mut refused) = (Stamps::new(), Stamps::new());
        loop {
            thread::sleep(BETWEEN_LOOKS);
            let edited = self.used.edited();
            // An editor may write in several steps, so two looks must agree.
            let is_settled = std::mem::replace(&mut previous, edited.clone()) == edited;
            let Some(first) = edited.keys().next().filter(|_| is_settled && edited != refused)
            else {
                continue;
            };
            match self.objections(&edited) {
                objections if objections.is_empty() => {
                    self.start_run(first);
                    refused.clear();
                }
                objections => {
                    complain(&format!("{objections}eli: the edit is refused; nothing changes\n"));
                    refused = edited;
                }
            }
        }
    }

    /// The engine would refuse a broken edit too, but only after the run under way had been
    /// stopped, and for a header only after the statements before its `#include` had run.
    fn objections(&self, edited: &Stamps) -> String {
        let findings = match self.checker.check_file(&self.script) {
            Ok(findings) => findings,
            Err(error) => return format!("eli: {error}\n"),
        };
        let edited: Vec<_> = edited.keys().filter_map(|path| path.canonicalize().ok()).collect();
        let is_objection = |finding: &&Diagnostic| {
            let file = finding.location().and_then(|it| fs::canonicalize(it.file).ok());
            finding.severity() == Severity::Error
                && SYNTAX_CODES.contains(&finding.code())
                && file.is_some_and(|it| edited.contains(&it))
        };
        let colour = wants_colour(&io::stderr());
        findings.iter().filter(is_objection).map(|finding| finding.render(colour)).collect()
    }

    /// An interrupt is lost on a run that is only starting, so it is repeated.
    fn start_run(&self, edited: &Path) {
        loop {
            let (mut used, script) = (self.used.lock(), stamp(&self.script));
            if !matches!(self.runner.try_send(edited.to_owned()), Err(TrySendError::Full(_))) {
                *used = Stamps::from([(self.script.clone(), script)]);
                return;
            }
            drop(used);
            self.interrupter.interrupt();
            thread::sleep(BETWEEN_INTERRUPTS);
        }
    }
}
