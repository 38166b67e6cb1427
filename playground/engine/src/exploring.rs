//! Exploring a quest, and replaying the way to each thing found.

use std::time::Duration;

use eli::{ExploreOptions, ExploreProgress, Route, StoryMap};
use serde::Serialize;

use crate::game::{GameSource, Passage, Session, Stop, Turn};
use crate::page::{self, Message};

/// Only so many endings, and so many findings, are listed.
const MAX_LISTED: usize = 100;
/// A replay has only its last turns, and can be undone through its last choices.
const MAX_TURNS_KEPT: usize = 100;
const MAX_UNDONE: usize = 20;
/// An endless loop is shown for this many pauses after the last answer, or for this long.
const MAX_PAUSES: usize = 20;
const MAX_REPLAY_STEP: Duration = Duration::from_secs(1);

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Reply {
    Found {
        complete: bool,
        gaps: Vec<String>,
        states: usize,
        endings: Vec<Discovery>,
        findings: Vec<Discovery>,
        unlisted: usize,
        map: StoryMap,
    },
    Refused(Vec<Passage>),
}

#[derive(Serialize)]
pub struct Discovery {
    code: String,
    line: Option<usize>,
    message: String,
    answers: Vec<usize>,
    replay: Vec<Turn>,
}

pub fn explore(game: &GameSource) -> Reply {
    let mut session = match game.open() {
        Ok(session) => session,
        Err(passages) => return Reply::Refused(passages),
    };
    let mut options = ExploreOptions::default();
    (options.max_time, options.max_memory) = (crate::MAX_TIME, crate::MAX_MEMORY);
    let found =
        session.quest.explore(&mut session.engine, &options, |progress: &ExploreProgress| {
            page::send(&Message::<()>::Progress(progress.states));
            true
        });

    session.engine.set_timeout(Some(MAX_REPLAY_STEP));
    let mut discovery = |code: &str, line, message, route: Option<&Route>| Discovery {
        code: code.to_owned(),
        line,
        message,
        answers: route.map(|it| it.answers.clone()).unwrap_or_default(),
        replay: route.map(|it| replay(&mut session, it)).unwrap_or_default(),
    };
    let mut ways = Vec::new();
    for ending in &found.endings {
        let (name, line) = (&ending.conversation, ending.location.line);
        if ending.variants.is_empty() {
            ways.push((line, name.clone(), &ending.route));
        }
        let variants = ending.variants.iter();
        ways.extend(
            variants.map(|it| (line, format!("{name}: {}", last_words(&it.text)), &it.route)),
        );
    }
    let unlisted = [ways.len(), found.findings.len()].map(|all| all.saturating_sub(MAX_LISTED));
    let endings = (ways.into_iter().take(MAX_LISTED))
        .map(|(line, message, route)| discovery("ending", Some(line), message, Some(route)))
        .collect();
    let findings = found.findings.iter().take(MAX_LISTED).map(|finding| {
        let it = &finding.diagnostic;
        let line = it.location().map(|location| location.line);
        discovery(it.code(), line, it.message().to_owned(), finding.route.as_ref())
    });
    Reply::Found {
        findings: findings.collect(),
        endings,
        unlisted: unlisted.iter().sum(),
        complete: found.complete,
        gaps: found.gaps,
        states: found.states,
        map: found.map,
    }
}

/// The end of a text is what tells one variant of an ending from another.
fn last_words(text: &str) -> String {
    let line = text.trim().lines().last().unwrap_or("(no text)");
    match line.char_indices().nth_back(100) {
        Some((start, _)) => format!("…{}", &line[start..]),
        None => line.to_owned(),
    }
}

fn replay(session: &mut Session, route: &Route) -> Vec<Turn> {
    session.quest.follow(&mut session.engine, route);
    let (mut turns, mut answers, mut pauses) = (Vec::new(), route.answers.iter(), 0);
    loop {
        let mut turn = session.turn();
        if answers.len() <= MAX_UNDONE {
            session.save_into(&mut turn);
        }
        pauses = if turn.stop == Stop::Wait { pauses + 1 } else { 0 };
        let goes_on = match turn.stop {
            Stop::Choice => {
                answers.next().is_some_and(|it| session.choose(&turn.choices, it - 1).is_ok())
            }
            Stop::Wait => answers.len() > 0 || pauses < MAX_PAUSES,
            Stop::End | Stop::Error => false,
        };
        if turns.len() == MAX_TURNS_KEPT {
            turns.remove(0);
        }
        turns.push(turn);
        if !goes_on {
            return turns;
        }
    }
}
