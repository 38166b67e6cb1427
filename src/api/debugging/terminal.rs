//! The editor's console as a launched program's terminal.

use std::io::{self, BufReader, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::game;
use super::session::Session;
use super::wire::{Outbox, locked};
use crate::os::streams;
use crate::runtime::observing::Moment;
use crate::source::decode::decode_line;
use crate::{Engine, Error, Quest, QuestEvent};

/// A console has no key for the end of the input, so these lines stand for it.
const END_OF_INPUT: [&str; 2] = ["^D", "^Z"];
/// Sent through the strays' pipe, to learn when all before it has come out.
const MARK: u8 = 0;

/// What `_System`'s commands and plug-ins write to the standard streams, which would garble the protocol.
pub struct Strays(Mutex<(PipeWriter, Receiver<()>)>);

impl Strays {
    pub fn catch(outbox: Arc<Outbox>) -> io::Result<Self> {
        let ((reader, writer), (sender, receiver)) = (io::pipe()?, mpsc::channel());
        streams::replace(io::pipe()?.0, &writer)?;
        std::thread::spawn(move || pass_on(reader, &outbox, &sender));
        Ok(Self(Mutex::new((writer, receiver))))
    }

    /// Returns when the editor has been sent all that was written so far.
    fn settle(&self) {
        let (writer, marks) = &mut *locked(&self.0);
        marks.try_iter().for_each(drop);
        if writer.write_all(&[MARK]).is_ok() {
            let _ = marks.recv_timeout(Duration::from_secs(1));
        }
    }
}

fn pass_on(mut reader: PipeReader, outbox: &Outbox, marks: &Sender<()>) {
    let (mut block, mut held) = ([0; 4 << 10], Vec::new());
    while let Ok(length @ 1..) = reader.read(&mut block) {
        let (block, has_mark) = (&block[..length], block[..length].contains(&MARK));
        held.extend(block.iter().filter(|&&byte| byte != MARK));
        let whole = match std::str::from_utf8(&held) {
            Err(cut) if cut.error_len().is_none() && !has_mark => cut.valid_up_to(),
            _ => held.len(),
        };
        if whole > 0 {
            outbox.output("stdout", &decode_line(held.drain(..whole).as_slice()));
        }
        if has_mark {
            let _ = marks.send(());
        }
    }
}

#[derive(Clone)]
pub struct Terminal {
    pub session: Arc<Session>,
    strays: Arc<Strays>,
    /// Our own words begin on a new line.
    is_in_line: Arc<Mutex<bool>>,
}

impl Terminal {
    pub fn new(session: Arc<Session>, strays: Arc<Strays>) -> Self {
        Self { session, strays, is_in_line: Arc::default() }
    }

    fn write(&self, category: &str, text: &str) {
        self.strays.settle();
        *locked(&self.is_in_line) = !text.ends_with('\n');
        self.session.outbox.output(category, text);
    }

    fn write_line(&self, category: &str, text: &str) {
        if *locked(&self.is_in_line) {
            self.write("stdout", "\n");
        }
        self.write(category, &format!("{}\n", text.trim_end_matches('\n')));
    }

    pub fn connect(&self, engine: &mut Engine) {
        let (output, messages) = (self.clone(), self.clone());
        engine.set_output(io::sink());
        engine.machine.host.console.echo =
            Some(Box::new(move |bytes| output.write("stdout", &String::from_utf8_lossy(bytes))));
        engine.on_message(move |message| messages.write_line("stderr", &message.render(false)));
        let keyboard =
            Keyboard { terminal: self.clone(), line: io::Cursor::default(), has_asked: false };
        engine.set_input(BufReader::new(keyboard));
    }

    pub fn conclude(&self, outcome: &Result<Option<String>, Error>) {
        self.strays.settle();
        match outcome {
            Ok(Some(result)) if !result.is_empty() => self.write_line("stdout", result),
            Err(error) if !self.session.state().is_over => {
                let report = error.diagnostic().map(|it| it.render(false));
                self.write_line("stderr", &report.unwrap_or_else(|| error.to_string()));
            }
            _ => {}
        }
    }

    /// Waits only briefly. At the end of the input it gives `Some(None)`.
    fn typed_line(&self) -> Option<Option<String>> {
        let line = self.session.poll(|state| match state.is_over {
            true => Some(None),
            false => state.typed.as_mut()?.pop_front().map(Some),
        })?;
        Some(line.filter(|it| !END_OF_INPUT.contains(&it.trim())))
    }

    /// Shows the game as `eli run` does in a pipe.
    pub fn play(&self, quest: &mut Quest, engine: &mut Engine) -> Result<(), Error> {
        loop {
            let lines = match quest.advance(engine)? {
                QuestEvent::Text { phrase, choice_info } => vec![phrase, choice_info],
                QuestEvent::Room { name } => vec![format!("== {name} ==")],
                QuestEvent::Object { name } => vec![format!("* {name}")],
                QuestEvent::Wait => continue,
                QuestEvent::Choice { choices } => {
                    for (text, number) in choices.iter().zip(1..) {
                        self.write_line("stdout", &format!("{number}) {text}"));
                    }
                    let index = self.choice(quest, engine, choices.len());
                    quest.choose(engine, index.ok_or_else(|| quest.unanswered())?)?;
                    continue;
                }
                QuestEvent::End { .. } => return Ok(()),
            };
            lines.iter().filter(|it| !it.is_empty()).for_each(|it| self.write_line("stdout", it));
        }
    }

    fn choice(&self, quest: &mut Quest, engine: &mut Engine, count: usize) -> Option<usize> {
        loop {
            self.write_line("console", &format!("Type a number from 1 to {count}."));
            let line = loop {
                match self.typed_line() {
                    Some(line) => break line?,
                    None => game::notify(&mut quest.player(&mut engine.machine), Moment::Waiting),
                }
            };
            if let Some(number) = line.trim().parse().ok().filter(|it| (1..=count).contains(it)) {
                return Some(number - 1);
            }
        }
    }
}

/// It does not block, so that a script that waits can be paused and ended.
struct Keyboard {
    terminal: Terminal,
    line: io::Cursor<String>,
    has_asked: bool,
}

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 {
            let Some(line) = self.terminal.typed_line() else {
                if !std::mem::replace(&mut self.has_asked, true) {
                    self.terminal
                        .write_line("console", "The script waits for a line. Type it here.");
                }
                return Err(ErrorKind::WouldBlock.into());
            };
            self.line = io::Cursor::new(line.map_or(String::new(), |it| it + "\n"));
            self.has_asked = false;
        }
        self.line.read(buffer)
    }
}
