//! Running a script or a game for an editor, on a thread of its own.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::json;

use super::debugger::{Debugger, Seat};
use super::session::Session;
use super::terminal::{Strays, Terminal};
use super::wire::Request;
use crate::report::shown_path;
use crate::runtime::budget::NAP;
use crate::source::files::read_text;
use crate::{Engine, Error, Interrupter, Quest};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    program: PathBuf,
    args: Option<Vec<String>>,
    cwd: Option<PathBuf>,
    stop_on_entry: Option<bool>,
    no_debug: Option<bool>,
}

/// Dropping it ends the program.
pub struct Launched {
    session: Arc<Session>,
    interrupter: Interrupter,
    thread: Option<JoinHandle<()>>,
}

impl Launched {
    /// The program runs once the editor has set its breakpoints.
    pub fn start(
        request: &Request,
        session: &Arc<Session>,
        strays: &Arc<Strays>,
    ) -> Result<Self, String> {
        let mut arguments: Arguments = request.parsed()?;
        let cannot = |verb: &str, path: &Path, cause: std::io::Error| {
            format!("cannot {verb} `{}`: {cause}", shown_path(path))
        };
        if let Some(folder) = arguments.cwd.as_ref().filter(|it| !it.as_os_str().is_empty()) {
            std::env::set_current_dir(folder).map_err(|cause| cannot("run in", folder, cause))?;
        }
        let path = &mut arguments.program;
        *path = std::path::absolute(&path).map_err(|cause| cannot("read", path, cause))?;
        let text = read_text(path).map_err(|cause| cannot("read", path, cause))?;
        let mut state = session.state();
        state.typed = Some(Default::default());
        state.pause = (arguments.stop_on_entry == Some(true)).then_some("entry");
        drop(state);
        let (terminal, (sender, receiver)) =
            (Terminal::new(Arc::clone(session), Arc::clone(strays)), mpsc::channel());
        let thread = thread::spawn(move || {
            let mut engine = Engine::new();
            let _ = sender.send(engine.interrupter());
            run(&mut engine, &arguments, &text, &terminal);
            // The process is about to end; freeing a million objects would only delay that.
            std::mem::forget(engine);
        });
        let interrupter = receiver.recv().map_err(|_| "cannot make an engine")?;
        Ok(Self { session: Arc::clone(session), interrupter, thread: Some(thread) })
    }
}

impl Drop for Launched {
    fn drop(&mut self) {
        // In this order, or a script that is stopped would run on for a moment.
        self.interrupter.interrupt();
        self.session.end();
        wait_briefly(self.thread.take());
    }
}

/// A thread may be held up by what we cannot interrupt, and the editor is waiting.
pub fn wait_briefly(thread: Option<JoinHandle<()>>) {
    let start = Instant::now();
    while thread.as_ref().is_some_and(|it| !it.is_finished())
        && start.elapsed() < Duration::from_secs(1)
    {
        thread::sleep(NAP);
    }
}

fn run(engine: &mut Engine, arguments: &Arguments, text: &str, terminal: &Terminal) {
    let session = &terminal.session;
    while session.poll(|state| (state.is_configured || state.is_over).then_some(())).is_none() {}
    if session.state().is_over {
        return;
    }
    terminal.connect(engine);
    if arguments.no_debug != Some(true) {
        let seat = Arc::new(Seat::default());
        seat.take(session);
        engine.machine.observe(Box::new(Debugger::new(seat, None)));
    }
    let outcome = perform(engine, arguments, text, terminal);
    terminal.conclude(&outcome);
    session.outbox.event("exited", json!({ "exitCode": u8::from(outcome.is_err()) }));
    session.outbox.event("terminated", json!({}));
}

fn perform(
    engine: &mut Engine,
    arguments: &Arguments,
    text: &str,
    terminal: &Terminal,
) -> Result<Option<String>, Error> {
    let path = &arguments.program;
    if Quest::is_file(path) {
        let mut quest = engine.compile_quest(&path.to_string_lossy(), text)?;
        return terminal.play(&mut quest, engine).map(|()| None);
    }
    engine.set_base_dir(path.parent().unwrap_or(path));
    let script = engine.compile(&path.to_string_lossy(), text);
    let words: Vec<_> = arguments.args.iter().flatten().map(String::as_str).collect();
    engine.run(&script, &words)
}
