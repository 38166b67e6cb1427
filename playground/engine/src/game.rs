//! Playing a quest a turn at a time. Nothing is kept between turns but the save that the page holds.

use std::cell::RefCell;
use std::rc::Rc;

use eli::{Diagnostic, Engine, Error, Quest, QuestEvent, Severity};
use serde::{Deserialize, Serialize};

use crate::script::report;

/// A game that goes on and on without asking is paused after so many events, as if by a `wait`.
const MAX_EVENTS: usize = 500;

#[derive(Deserialize)]
pub struct GameSource {
    name: String,
    text: String,
    /// External flags, as `NAME=VALUE`.
    flags: Vec<String>,
}

#[derive(Serialize)]
pub struct Passage {
    kind: &'static str,
    text: String,
}

impl Passage {
    fn of(message: &Diagnostic) -> Self {
        match message.severity() {
            Severity::Info => Self { kind: "note", text: message.message().to_owned() },
            _ => Self { kind: "report", text: message.render(true) },
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Stop {
    Choice,
    Wait,
    End,
    Error,
}

#[derive(Serialize)]
pub struct Turn {
    pub passages: Vec<Passage>,
    pub stop: Stop,
    pub choices: Vec<String>,
    pub save: Option<String>,
}

pub struct Session {
    pub engine: Engine,
    pub quest: Quest,
    /// What the next turn will show. The engine's messages are added as they come.
    passages: Rc<RefCell<Vec<Passage>>>,
}

impl GameSource {
    /// Fails with the reports of what is wrong.
    pub fn open(&self) -> Result<Session, Vec<Passage>> {
        let mut engine = crate::limited_engine();
        let passages = Rc::new(RefCell::new(Vec::new()));
        let shared = Rc::clone(&passages);
        engine.on_message(move |message| shared.borrow_mut().push(Passage::of(message)));
        let compiled = self.set_flags(&mut engine).and_then(|()| {
            engine.compile_quest(&self.name, &self.text).map_err(|error| report(&error))
        });
        match compiled {
            Ok(quest) => Ok(Session { engine, quest, passages }),
            Err(text) => {
                let others = passages.take().into_iter().take(MAX_EVENTS);
                Err([Passage { kind: "report", text }].into_iter().chain(others).collect())
            }
        }
    }

    fn set_flags(&self, engine: &mut Engine) -> Result<(), String> {
        self.flags.iter().try_for_each(|flag| {
            let (name, value) = flag
                .split_once('=')
                .ok_or_else(|| format!("a flag is set as NAME=VALUE, not as `{flag}`"))?;
            engine.set_parameter(name, value).map_err(|error| report(&error))
        })
    }

    pub fn start(&self, seed: u32) -> Turn {
        match self.open() {
            Ok(mut session) => {
                session.engine.set_seed(seed.into());
                session.saved_turn()
            }
            Err(passages) => Turn { passages, stop: Stop::Error, choices: Vec::new(), save: None },
        }
    }

    pub fn load(&self, save: &str) -> Result<Turn, String> {
        Ok(self.resume(save)?.saved_turn())
    }

    /// Goes on from a choice, or from a pause if there is none.
    pub fn answer(&self, save: &str, choice: Option<usize>) -> Result<Turn, String> {
        let mut session = self.resume(save)?;
        // A loaded game first repeats the event that it stopped at, with the text before that.
        let repeated = loop {
            match session.quest.advance(&mut session.engine).map_err(|error| error.to_string())? {
                QuestEvent::Text { .. } => {}
                event => break event,
            }
        };
        if let (QuestEvent::Choice { choices, .. }, Some(index)) = (repeated, choice) {
            session.choose(&choices, index).map_err(|error| error.to_string())?;
        }
        Ok(session.saved_turn())
    }

    fn resume(&self, save: &str) -> Result<Session, String> {
        let mut session = self.open().map_err(|_| "the game has errors")?;
        session.passages.take();
        let cause = |error: Error| {
            error.diagnostic().map_or_else(|| error.to_string(), |it| it.message().to_owned())
        };
        for note in session.quest.load(&mut session.engine, save).map_err(cause)? {
            session.show("note", note.message().to_owned());
        }
        Ok(session)
    }
}

impl Session {
    pub fn show(&self, kind: &'static str, text: String) {
        if !text.trim().is_empty() {
            self.passages.borrow_mut().push(Passage { kind, text });
        }
    }

    pub fn choose(&mut self, choices: &[String], index: usize) -> Result<(), Error> {
        self.quest.choose(&mut self.engine, index)?;
        self.show("answer", choices.get(index).cloned().unwrap_or_default());
        Ok(())
    }

    /// Plays on to the next stop.
    pub fn turn(&mut self) -> Turn {
        let mut choices = Vec::new();
        let stop = (0..MAX_EVENTS).find_map(|_| self.advance(&mut choices)).unwrap_or(Stop::Wait);
        Turn { passages: self.passages.take(), stop, choices, save: None }
    }

    /// Lets the page go on from the turn just played.
    pub fn save_into(&mut self, turn: &mut Turn) {
        if matches!(turn.stop, Stop::Choice | Stop::Wait) {
            match self.quest.save(&mut self.engine) {
                Ok(save) => turn.save = Some(save),
                Err(error) => {
                    turn.passages.push(Passage { kind: "report", text: report(&error) });
                    turn.stop = Stop::Error;
                }
            }
        }
    }

    fn saved_turn(&mut self) -> Turn {
        let mut turn = self.turn();
        self.save_into(&mut turn);
        turn
    }

    /// Takes the next event, with the text before it.
    fn advance(&mut self, offered: &mut Vec<String>) -> Option<Stop> {
        let mut event = self.quest.advance(&mut self.engine);
        while let Ok(QuestEvent::Text { phrase, choice_info, .. }) = event {
            self.show("text", phrase);
            self.show("info", choice_info);
            event = self.quest.advance(&mut self.engine);
        }
        match event {
            Ok(QuestEvent::Room { name, .. }) => self.show("room", name),
            Ok(QuestEvent::Object { name, .. }) => self.show("object", name),
            Ok(QuestEvent::Wait) if self.has_news() => return Some(Stop::Wait),
            Ok(QuestEvent::Choice { choices, .. }) => {
                *offered = choices;
                return Some(Stop::Choice);
            }
            Ok(QuestEvent::End { .. }) => return Some(Stop::End),
            Ok(_) => {}
            Err(error) => {
                self.show("report", report(&error));
                return Some(Stop::Error);
            }
        }
        None
    }

    /// A `wait` with nothing to read is not worth a click.
    fn has_news(&self) -> bool {
        self.passages.borrow().iter().any(|passage| passage.kind != "answer")
    }
}
