//! What a search has found, put into words.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::graph::{Fork, Goal};
use super::map::Spot;
use super::outcomes::{Kind, Way};
use super::stride::MAX_LAPS;
use super::{Ending, EndingVariant, Exploration, Explorer, Finding, Route, Stopped};
use crate::e1p::ast::Role;
use crate::e1p::program::Op;
use crate::report::{Diagnostic, Problem, Severity, excerpt};
use crate::source::Site;

#[derive(Debug, thiserror::Error)]
enum Flaw {
    #[error("{}", .0.message())]
    DeadEnd(Diagnostic),
    #[error("{}", .0.message())]
    Error(Diagnostic),
    #[error("from this choice in `{0}`, no ending can be reached")]
    NoWayOut(String),
    #[error("`{0}` runs on for ever, without asking or ending")]
    Endless(String),
    #[error(
        "`{0}` runs on and on, without asking or ending; it was given up after at most {MAX_LAPS} rounds"
    )]
    Runaway(String),
    #[error("no play reaches the {0} `{1}`")]
    NeverRun(&'static str, String),
    #[error("no play reaches this `stop chat` in `{0}`")]
    NeverStopped(String),
}

impl Problem for Flaw {
    fn code(&self) -> &'static str {
        match self {
            Self::DeadEnd(_) => "dead-end",
            Self::Error(_) => "run-time-error",
            Self::NoWayOut(_) => "no-way-out",
            Self::Endless(_) | Self::Runaway(_) => "endless-loop",
            Self::NeverRun(..) | Self::NeverStopped(_) => "never-run",
        }
    }

    fn help(&self) -> Option<String> {
        if let Self::DeadEnd(error) | Self::Error(error) = self {
            error.help().map(str::to_owned)
        } else {
            None
        }
    }
}

/// A flaw with the way to it.
struct Reached<'a>(&'a Flaw, &'a Route);

impl std::fmt::Display for Reached<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Problem for Reached<'_> {
    fn code(&self) -> &'static str {
        self.0.code()
    }

    fn help(&self) -> Option<String> {
        self.0.help()
    }

    fn label(&self) -> Option<String> {
        Some(self.1.to_string())
    }
}

impl Explorer<'_> {
    pub(super) fn report(mut self, stopped: Option<Stopped>) -> Exploration {
        let gaps = self.gaps(stopped);
        self.start_seeding();
        // The outcomes of each general kind. The first has the fewest answers, unless only sampling found it.
        let mut groups: IndexMap<Kind, Vec<(Kind, &Way)>> = IndexMap::new();
        for (kind, way) in self.outcomes.all.iter().filter(|(kind, _)| **kind != Kind::Unknown) {
            groups.entry(kind.general()).or_default().extend(way.as_ref().map(|way| (*kind, way)));
        }
        let (mut endings, mut flaws) = (Vec::new(), Vec::new());
        for (general, members) in &groups {
            let Some(&(first, way)) = members.first() else { continue };
            let route = self.route_of(way, false, &|kind| kind.general() == *general);
            match first {
                Kind::Ending { stop, conversation, .. } => {
                    let variants = self.variants(*general, members);
                    endings.push(Ending {
                        conversation: self.name(conversation),
                        location: self.location(stop),
                        route,
                        variants,
                    });
                }
                _ => flaws.push((first, route)),
            }
        }
        for (kind, route) in self.traps(gaps.is_empty()) {
            if let Kind::Trap { conversation, .. }
            | Kind::Endless { conversation: Some(conversation), .. } = kind
            {
                self.sketch.draw(Spot::Routine(conversation), Spot::Outcome(kind), None);
            }
            flaws.push((kind, route));
        }
        let mut findings: Vec<_> =
            flaws.into_iter().filter_map(|(kind, route)| self.finding(kind, route)).collect();
        findings.extend(gaps.is_empty().then(|| self.never_run()).into_iter().flatten());
        findings.sort_by_cached_key(|it| {
            (it.route.is_none(), it.diagnostic.location().map(|it| (it.file, it.line, it.column)))
        });
        endings.sort_by_cached_key(|Ending { location, .. }| {
            (location.file.clone(), location.line, location.column)
        });
        let map = self.sketch.finish(self.program, gaps.is_empty());
        Exploration {
            complete: gaps.is_empty(),
            gaps,
            states: self.graph.nodes.len(),
            endings,
            findings,
            map,
        }
    }

    fn gaps(&self, stopped: Option<Stopped>) -> Vec<String> {
        let options = self.options;
        let bound = stopped.map(|stopped| match stopped {
            Stopped::States => format!("it reached the bound of {} states", options.max_states),
            Stopped::Time => {
                format!("it reached the bound of {} s", options.max_time.as_secs_f64())
            }
            Stopped::Memory => format!("it reached the bound of {} MiB", options.max_memory >> 20),
            Stopped::Host => "it was stopped".to_owned(),
        });
        let sampled = if self.plays > 0 {
            format!(", and went on with {} random plays", self.plays)
        } else {
            String::new()
        };
        let unbound = self
            .unbound
            .iter()
            .map(|&it| format!("the UserFunc `{}` has no results to try", self.name(Some(it))));
        bound.map(|it| it + &sampled).into_iter().chain(unbound).collect()
    }

    fn name(&self, routine: Option<usize>) -> String {
        routine
            .and_then(|it| self.program.game.routines.get(it))
            .map_or("Initial", |it| it.name())
            .to_owned()
    }

    fn route_of(&self, way: &Way, is_exact: bool, fits: &dyn Fn(Kind) -> bool) -> Route {
        match way {
            Way::Sampled(route) => route.clone(),
            Way::Searched(last) => self.route_to(
                *last,
                is_exact,
                &|goal| matches!(goal, Goal::Outcome(it) if fits(self.outcomes.kind(it))),
            ),
        }
    }

    fn variants(&self, ending: Kind, members: &[(Kind, &Way)]) -> Vec<EndingVariant> {
        let texts = self.outcomes.variants.get(&ending).map_or(&[][..], Vec::as_slice);
        let is_own_telling = texts.iter().any(|it| it.own != texts[0].own);
        let mut seen = FxHashSet::default();
        let variant = |&(kind, way): &(Kind, &Way)| {
            let Kind::Ending { variant: Some(index), .. } = kind else { return None };
            let text = if is_own_telling { &texts[index].own } else { &texts[index].whole };
            // Its text may show what the merging of states has left out, so chance must fall just so.
            seen.insert(text).then(|| EndingVariant {
                text: text.clone(),
                route: self.route_of(way, true, &|_| false),
            })
        };
        if texts.len() > 1 { members.iter().filter_map(variant).collect() } else { Vec::new() }
    }

    /// The places where chance goes round for ever, and if the graph is whole those with no way out.
    fn traps(&self, is_whole: bool) -> Vec<(Kind, Route)> {
        let (graph, nodes) = (&self.graph, 0..self.graph.nodes.len() as u32);
        let ends = |node: u32| {
            graph.moves(node).is_empty()
                || graph.moves(node).iter().any(|it| matches!(it, Goal::Outcome(_)))
        };
        let is_choice = |node: u32| graph.nodes[node as usize].fork == Fork::Choice;
        let gets_on =
            graph.leading_to(nodes.clone().map(|node| is_choice(node) || ends(node)).collect());
        let gets_out = is_whole.then(|| {
            graph.leading_to(
                nodes.clone().map(|node| ends(node) || !gets_on[node as usize]).collect(),
            )
        });
        let kind = |node: u32| {
            let (at, conversation) = (
                graph.nodes[node as usize].at as usize,
                graph.nodes[node as usize].conversation as usize,
            );
            if !gets_on[node as usize] {
                let conversation =
                    (conversation < self.program.game.routines.len()).then_some(conversation);
                return Some(Kind::Endless { at, conversation, is_proven: true });
            }
            (is_choice(node) && !gets_out.as_ref()?[node as usize])
                .then_some(Kind::Trap { at, conversation })
        };
        // Each is reported where play first falls into it.
        let (mut is_inside, mut seen, mut traps) =
            (vec![false; graph.nodes.len()], FxHashSet::default(), Vec::new());
        for node in nodes.skip(1) {
            let (from, found) = (graph.nodes[node as usize].from, kind(node));
            is_inside[node as usize] = is_inside[from.0 as usize] || found.is_some();
            if let Some(found) = found.filter(|it| !is_inside[from.0 as usize] && seen.insert(*it))
            {
                traps.push((
                    found,
                    self.route_to(
                        from,
                        false,
                        &|goal| matches!(goal, Goal::Node(it) if kind(it) == Some(found)),
                    ),
                ));
            }
        }
        traps
    }

    fn finding(&self, kind: Kind, route: Route) -> Option<Finding> {
        let (program, error) = (self.program, self.outcomes.errors.get(&kind.general()));
        let (flaw, site, name) = match kind {
            Kind::DeadEnd { .. } => (Flaw::DeadEnd(error?.clone()), error?.site()?, None),
            Kind::Error { at, .. } => {
                (Flaw::Error(error?.clone()), error?.site().unwrap_or(&program.sites[at]), None)
            }
            Kind::Trap { at, conversation } => {
                let name = self.name(Some(conversation));
                (Flaw::NoWayOut(excerpt(&name)), &program.sites[at], Some(name))
            }
            Kind::Endless { at, conversation, is_proven } => {
                let name = self.name(conversation);
                let whole = conversation
                    .filter(|_| at == program.turn)
                    .map(|it| &program.game.routines[it].label.name.site);
                let flaw = if is_proven { Flaw::Endless } else { Flaw::Runaway };
                (flaw(excerpt(&name)), whole.unwrap_or(&program.sites[at]), Some(name))
            }
            Kind::Ending { .. } | Kind::Unknown => return None,
        };
        Some(Finding {
            diagnostic: Diagnostic::new(Severity::Error, &Reached(&flaw, &route), Some(site)),
            name,
            route: Some(route),
        })
    }

    fn never_run(&self) -> Vec<Finding> {
        let (program, game, reached) = (self.program, &self.program.game, &self.mode.reached);
        let warning = |site: &Site, flaw: Flaw, name: Option<&str>| Finding {
            diagnostic: Diagnostic::new(Severity::Warning, &flaw, Some(site)),
            name: name.map(str::to_owned),
            route: None,
        };
        let (mut findings, mut is_entered) = (Vec::new(), vec![false; game.rooms.len()]);
        for (at, op) in program.ops.iter().enumerate() {
            match (op, reached[at]) {
                (Op::Enter(room), true) => is_entered[*room] = true,
                (Op::Stop { .. }, false) => {
                    let routine = program.routine_at(at).filter(|&it| reached[program.entries[it]]);
                    findings.extend(routine.map(|it| {
                        warning(
                            &program.sites[at],
                            Flaw::NeverStopped(excerpt(game.routines[it].name())),
                            None,
                        )
                    }));
                }
                _ => {}
            }
        }
        let rooms = game
            .rooms
            .iter()
            .zip(is_entered)
            .filter(|(_, it)| !it)
            .map(|(room, _)| ("room", &game.lists[room.list].name));
        let routines = game
            .routines
            .iter()
            .zip(&program.entries)
            .filter(|(_, entry)| !reached[**entry])
            .filter_map(|(routine, _)| match routine.role {
                Role::Conversation(_) => Some(("conversation", &routine.label.name)),
                Role::Phrase => Some(("phrase", &routine.label.name)),
                _ => None,
            });
        findings.extend(rooms.chain(routines).map(|(kind, name)| {
            warning(&name.site, Flaw::NeverRun(kind, excerpt(&name.text)), Some(&name.text))
        }));
        findings
    }
}
