//! The map of a story: its conversations, and the answers that lead from one to another.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use serde::Serialize;

use super::outcomes::Kind;
use crate::e1p::ast::Role;
use crate::e1p::program::Program;
use crate::value::Text;

/// A drawn arrow names no more answers, and no more of each.
const MAX_ANSWERS: usize = 4;
const MAX_CHARACTERS: usize = 40;

/// What a search has seen of a game's shape.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct StoryMap {
    /// The first is the start.
    pub places: Vec<MapPlace>,
    /// At most one from each place to each.
    pub arrows: Vec<MapArrow>,
}

/// A box on a [`StoryMap`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MapPlace {
    /// A conversation's name; for an ending, that of its conversation; for a problem, the finding's code.
    pub name: String,
    /// The room that a conversation stands in.
    pub room: Option<String>,
    /// What it is.
    pub kind: MapPlaceKind,
    /// Where it stands in its file.
    pub line: usize,
}

/// What a [`MapPlace`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MapPlaceKind {
    /// The game's start, with its `initial` blocks.
    Start,
    /// A conversation, or `Error`.
    Conversation,
    /// A conversation that no play reaches.
    NeverRun,
    /// A `stop chat`.
    Ending,
    /// A dead end, or another finding that has a route.
    Problem,
}

/// A way from one [`MapPlace`] to the next.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MapArrow {
    /// An index in the map's places.
    pub from: usize,
    /// Another, or the same.
    pub to: usize,
    /// The texts of the answers that lead this way; none if the game goes there by itself.
    pub answers: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Spot {
    Start,
    Routine(usize),
    Outcome(Kind),
}

/// The arrows so far, each with the text that every `userchoice` on it first had.
#[derive(Default)]
pub struct Sketch(IndexMap<(Spot, Spot), Vec<(usize, Text)>, FxBuildHasher>);

impl Sketch {
    pub fn draw(&mut self, from: Spot, to: Spot, answer: Option<(usize, Text)>) {
        let answers = self.0.entry((from, to)).or_default();
        answers.extend(answer.filter(|(offer, _)| answers.iter().all(|(it, _)| it != offer)));
    }

    pub fn finish(&self, program: &Program, is_complete: bool) -> StoryMap {
        let routines = &program.game.routines;
        let merged = |spot| match spot {
            Spot::Routine(it)
                if routines.get(it).is_none_or(|it| matches!(it.role, Role::Initial)) =>
            {
                Spot::Start
            }
            other => other,
        };
        let mut spots = IndexSet::from([Spot::Start]);
        let mut arrows: IndexMap<_, IndexSet<String>> = IndexMap::new();
        for (&(from, to), answers) in &self.0 {
            let ends = (spots.insert_full(merged(from)).0, spots.insert_full(merged(to)).0);
            if ends != (0, 0) {
                arrows
                    .entry(ends)
                    .or_default()
                    .extend(answers.iter().map(|(_, text)| text.to_string()));
            }
        }
        let reached = spots.len();
        spots.extend(
            (0..routines.len())
                .filter(|&it| is_complete && routines[it].is_conversation())
                .map(Spot::Routine),
        );
        let places = spots
            .iter()
            .enumerate()
            .map(|(index, spot)| place(program, *spot, index < reached))
            .collect();
        let arrows = arrows.into_iter().map(|((from, to), answers)| MapArrow {
            from,
            to,
            answers: answers.into_iter().collect(),
        });
        StoryMap { places, arrows: arrows.collect() }
    }
}

fn place(program: &Program, spot: Spot, is_reached: bool) -> MapPlace {
    let game = &program.game;
    let line_of =
        |routine: Option<usize>| routine.map_or(1, |it| game.routines[it].label.name.site.line());
    let problem = |code, line| (code, MapPlaceKind::Problem, line);
    let (name, kind, line) = match spot {
        Spot::Start | Spot::Outcome(Kind::Unknown) => {
            ("Start", MapPlaceKind::Start, line_of(game.initials.last().map(|it| it.0)))
        }
        Spot::Routine(it) => (
            game.routines[it].name(),
            if is_reached { MapPlaceKind::Conversation } else { MapPlaceKind::NeverRun },
            line_of(Some(it)),
        ),
        Spot::Outcome(Kind::Ending { stop, conversation, .. }) => (
            conversation.map_or("Initial", |it| game.routines[it].name()),
            MapPlaceKind::Ending,
            program.sites[stop].line(),
        ),
        Spot::Outcome(Kind::DeadEnd { after, .. }) => problem("dead-end", line_of(after)),
        Spot::Outcome(Kind::Error { at, .. }) => {
            problem("run-time-error", program.sites[at].line())
        }
        Spot::Outcome(Kind::Trap { at, .. }) => problem("no-way-out", program.sites[at].line()),
        Spot::Outcome(Kind::Endless { at, conversation, .. }) => problem(
            "endless-loop",
            if at == program.turn { line_of(conversation) } else { program.sites[at].line() },
        ),
    };
    let room = if let Spot::Routine(it) = spot { game.routines[it].room } else { None };
    MapPlace {
        name: name.to_owned(),
        room: room.map(|it| game.rooms[it].name.to_string()),
        kind,
        line,
    }
}

impl MapPlace {
    fn caption(&self) -> String {
        match self.kind {
            MapPlaceKind::Start | MapPlaceKind::Conversation => self.name.clone(),
            MapPlaceKind::NeverRun => format!("{} (never run)", self.name),
            MapPlaceKind::Ending => format!("The end, line {}", self.line),
            MapPlaceKind::Problem => format!("{}, line {}", self.name, self.line),
        }
    }
}

impl MapArrow {
    fn caption(&self, escape: fn(&str) -> String, between: &str) -> String {
        let short = |text: &String| {
            let words = text
                .split(|it: char| it.is_whitespace() || it.is_control())
                .filter(|it| !it.is_empty())
                .collect::<Vec<_>>()
                .join(" ");
            escape(
                &words
                    .char_indices()
                    .nth(MAX_CHARACTERS)
                    .map_or_else(|| words.clone(), |(end, _)| format!("{}…", &words[..end])),
            )
        };
        let more = (self.answers.len() > MAX_ANSWERS)
            .then(|| format!("and {} more", self.answers.len() - MAX_ANSWERS));
        self.answers
            .iter()
            .take(MAX_ANSWERS)
            .map(short)
            .chain(more)
            .collect::<Vec<_>>()
            .join(between)
    }
}

impl StoryMap {
    /// The places with their indices, under their rooms.
    fn by_room(&self) -> IndexMap<Option<&str>, Vec<(usize, &MapPlace)>> {
        let mut rooms: IndexMap<_, Vec<_>> = IndexMap::new();
        self.places.iter().enumerate().for_each(|(index, place)| {
            rooms.entry(place.room.as_deref()).or_default().push((index, place))
        });
        rooms
    }

    /// The map in Graphviz's DOT language.
    pub fn to_graphviz(&self) -> String {
        let escape =
            |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let mut text = String::from("digraph story {\n  node [shape=box, style=rounded];\n");
        for (number, (room, places)) in self.by_room().into_iter().enumerate() {
            let indent = if room.is_some() { "    " } else { "  " };
            text.extend(room.map(|room| {
                format!("  subgraph cluster_{number} {{\n    label=\"{}\";\n", escape(room))
            }));
            for (index, place) in places {
                let style = match place.kind {
                    MapPlaceKind::Start => ", shape=circle",
                    MapPlaceKind::Conversation => "",
                    MapPlaceKind::NeverRun => {
                        ", style=\"rounded,dashed\", color=gray50, fontcolor=gray50"
                    }
                    MapPlaceKind::Ending => ", peripheries=2, color=darkgreen",
                    MapPlaceKind::Problem => {
                        ", shape=octagon, style=solid, color=red, fontcolor=red"
                    }
                };
                let _ = writeln!(
                    text,
                    "{indent}n{index} [label=\"{}\"{style}];",
                    escape(&place.caption())
                );
            }
            text.extend(room.map(|_| "  }\n"));
        }
        for arrow in &self.arrows {
            let _ = writeln!(
                text,
                "  n{} -> n{} [label=\"{}\"];",
                arrow.from,
                arrow.to,
                arrow.caption(escape, "\\n")
            );
        }
        text + "}\n"
    }

    /// The map as a Mermaid flowchart.
    pub fn to_mermaid(&self) -> String {
        let escape = |text: &str| {
            text.chars()
                .map(|it| {
                    if "\"#&<>`|".contains(it) {
                        format!("#{};", u32::from(it))
                    } else {
                        it.to_string()
                    }
                })
                .collect::<String>()
        };
        let mut text = String::from("flowchart TD\n");
        for (number, (room, places)) in self.by_room().into_iter().enumerate() {
            let indent = if room.is_some() { "    " } else { "  " };
            text.extend(
                room.map(|room| format!("  subgraph room{number}[\"{}\"]\n", escape(room))),
            );
            for (index, place) in places {
                let (open, close) = match place.kind {
                    MapPlaceKind::Start => ("((", "))"),
                    MapPlaceKind::Conversation => ("(", ")"),
                    MapPlaceKind::NeverRun => ("(", "):::unreached"),
                    MapPlaceKind::Ending => ("([", "]):::ending"),
                    MapPlaceKind::Problem => ("{{", "}}:::problem"),
                };
                let _ =
                    writeln!(text, "{indent}n{index}{open}\"{}\"{close}", escape(&place.caption()));
            }
            text.extend(room.map(|_| "  end\n"));
        }
        for arrow in &self.arrows {
            let caption = Some(arrow.caption(escape, "<br>")).filter(|it| !it.is_empty());
            let _ = writeln!(
                text,
                "  n{} -->{} n{}",
                arrow.from,
                caption.map_or(String::new(), |it| format!("|\"{it}\"|")),
                arrow.to
            );
        }
        text + "  classDef ending stroke:#080,stroke-width:3px\n  classDef problem stroke:#c00,stroke-width:3px\n  classDef unreached stroke-dasharray:4\n"
    }
}
