//! What a host asks of a search, and what it gets.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::StoryMap;
use crate::report::{Diagnostic, Location};

/// A route shows no more of its answers or outcomes; JSON has them all.
const MAX_SHOWN: usize = 2_000;

/// The bounds of a search, and what it is to take for the host's part.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExploreOptions {
    /// 5,000,000 at first.
    pub max_states: usize,
    /// Of the search itself, 18 s at first. Random plays may add a quarter to it, and finding seeds a tenth.
    pub max_time: Duration,
    /// In bytes: 768 MiB at first, or 256 MiB in a 32-bit process.
    pub max_memory: usize,
    /// For a `UserFunc`'s name, the results to try at each call.
    pub results: Vec<(String, Vec<String>)>,
}

impl Default for ExploreOptions {
    fn default() -> Self {
        let max_memory = if usize::BITS > 32 { 768 << 20 } else { 256 << 20 };
        Self {
            max_states: 5_000_000,
            max_time: Duration::from_secs(18),
            max_memory,
            results: Vec::new(),
        }
    }
}

/// How far a search has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExploreProgress {
    /// The states found so far.
    pub states: usize,
    /// The random plays so far, once the search has stopped short.
    pub plays: usize,
    /// The time since it started.
    pub elapsed: Duration,
}

/// What playing a game every way has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exploration {
    /// Whether every state was reached. If not, there are no `never-run` and `no-way-out` findings.
    pub complete: bool,
    /// Why it is not complete.
    pub gaps: Vec<String>,
    /// How many different states there are at choices, `solve`s and `UserFunc`s, with the start.
    pub states: usize,
    /// In the order of the text.
    pub endings: Vec<Ending>,
    /// The errors and then the warnings, each in the order of the text.
    pub findings: Vec<Finding>,
    /// The conversations, and the answers that lead from one to another.
    pub map: StoryMap,
}

/// A `stop chat`, together with the conversation that ran it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ending {
    /// The conversation's name, or `Initial` or `Error`.
    pub conversation: String,
    /// Of the `stop chat`.
    pub location: Location,
    /// A shortest way there.
    pub route: Route,
    /// The first twelve texts that it comes with, if they differ.
    pub variants: Vec<EndingVariant>,
}

/// One of the texts of an [`Ending`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EndingVariant {
    /// What is shown after the last choice.
    pub text: String,
    /// A shortest way there.
    pub route: Route,
}

/// A mistake in a game.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Its code is `dead-end`, `run-time-error`, `no-way-out`, `endless-loop` or `never-run`.
    pub diagnostic: Diagnostic,
    /// The conversation, room or phrase that it is about.
    pub name: Option<String>,
    /// A shortest way there; `never-run` has none.
    pub route: Option<Route>,
}

/// A way through a game, from its start.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    /// Positions in the menus, from 1.
    pub answers: Vec<usize>,
    /// A seed under which chance falls as `outcomes` has it, if one was found.
    pub seed: Option<u64>,
    /// What each `solve` and `UserFunc` on the way gives.
    pub outcomes: Vec<RouteOutcome>,
}

/// What a `solve` or a `UserFunc` gives on a [`Route`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RouteOutcome {
    /// Of the `solve`, or of the `UserFunc`'s definition.
    pub line: usize,
    /// The `UserFunc`'s name; `None` for a `solve`.
    pub function: Option<String>,
    /// What it gives.
    pub value: String,
}

fn listed(items: impl Iterator<Item = String>, between: &str) -> String {
    let mut items: Vec<_> = items.take(MAX_SHOWN + 1).collect();
    items.iter_mut().skip(MAX_SHOWN).for_each(|it| *it = "…".into());
    items.join(between)
}

/// As in `answers 1 3 2, seed 1`.
impl fmt::Display for Route {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.answers.is_empty() {
            true => formatter.write_str("no answers")?,
            false => write!(
                formatter,
                "answers {}",
                listed(self.answers.iter().map(usize::to_string), " ")
            )?,
        }
        match self.seed {
            Some(seed) => write!(formatter, ", seed {seed}")?,
            None => formatter.write_str(", no seed found")?,
        }
        let needed =
            self.outcomes.iter().filter_map(
                |RouteOutcome { line, function, value }| match function {
                    Some(name) => Some(format!("`{name}` gives {value}")),
                    None => {
                        self.seed.is_none().then(|| format!("`solve` on line {line} gives {value}"))
                    }
                },
            );
        match listed(needed, ", ") {
            needed if needed.is_empty() => Ok(()),
            needed => write!(formatter, ", if {needed}"),
        }
    }
}

impl Exploration {
    /// One object, as `eli explore --format json` prints it.
    pub fn to_json(&self) -> String {
        let with_route = |mut object: serde_json::Value, route: &Route| {
            (object["answers"], object["seed"], object["outcomes"]) =
                (json!(route.answers), json!(route.seed), json!(route.outcomes));
            object
        };
        let endings = self.endings.iter().map(|Ending { conversation, location, route, variants }| {
            let variants: Vec<_> = variants.iter().map(|it| with_route(json!({"text": it.text}), &it.route)).collect();
            with_route(json!({"conversation": conversation, "file": location.file, "line": location.line, "variants": variants}), route)
        });
        let findings = self.findings.iter().map(|finding| {
            let mut object: serde_json::Value =
                serde_json::from_str(&finding.diagnostic.to_json()).unwrap_or_default();
            object["name"] = json!(finding.name);
            with_route(object, finding.route.as_ref().unwrap_or(&Route::default()))
        });
        let (endings, findings): (Vec<_>, Vec<_>) = (endings.collect(), findings.collect());
        json!({"complete": self.complete, "gaps": self.gaps, "states": self.states, "endings": endings, "findings": findings}).to_string()
    }
}
