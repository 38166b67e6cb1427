//! Naming the points of a program, and finding them again after edits.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::format::Place;
use crate::e1p::program::{Address, Callee, Op, Owner, Program, Thunk};
use crate::e1p::syntax::words;

const SAMPLE: usize = 32;

pub struct Places {
    all: BTreeMap<Address, Place>,
    /// Under their routine, statement, step and part.
    alike: FxHashMap<(String, String, String, usize), Vec<Address>>,
    /// Of each routine's statements, sorted.
    digests: FxHashMap<String, Vec<u32>>,
}

/// FNV-1a, which saved games depend on.
fn digest(start: u32, text: &str) -> u32 {
    text.bytes()
        .fold(start ^ 0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

fn owner_name(program: &Program, at: Address) -> String {
    match program.owner(at) {
        Owner::Main => "(game)".into(),
        Owner::Display => "(display)".into(),
        Owner::Routine(routine) => program.game.routines[routine].label.path.to_string(),
        Owner::Reaction(reaction) => {
            format!("{} (reaction)", owner_name(program, program.reactions[reaction].set_at))
        }
    }
}

/// A reaction that is waiting depends only on what it calls, and how.
fn reaction_shape(program: &Program, thunk: &Thunk) -> String {
    let callee = match thunk.call.callee {
        Callee::Routine(routine) => program.game.routines[routine].label.path.to_string(),
        Callee::Method(key) => format!(".{}", program.members[key]),
    };
    let argument = |position| if thunk.call.positions.contains(&position) { "_" } else { "leave" };
    match thunk.is_lazy {
        true => format!("call {callee} lazy"),
        false => format!(
            "call {callee}({})",
            (0..thunk.call.count).map(argument).collect::<Vec<_>>().join(", ")
        ),
    }
}

fn step(op: &Op) -> Option<&'static str> {
    Some(match op {
        Op::Allocate => "start",
        Op::Turn => "turn",
        Op::Begin(..) => "run",
        Op::Call(_) => "call",
        Op::Ask { .. } => "askchoice",
        Op::Wait { .. } => "wait",
        Op::React { .. } => "reactions",
        Op::Enter(_) => "enter",
        Op::Visit => "objects",
        Op::Display => "display",
        Op::Offer(_) => "userchoice",
        Op::SetReaction(..) => "on event",
        Op::Kept(..) => "solve",
        Op::Stop { .. } => "stop chat",
        _ => return None,
    })
}

impl Places {
    pub fn of(program: &Program) -> Self {
        let mut places = Self {
            all: BTreeMap::new(),
            alike: FxHashMap::default(),
            digests: FxHashMap::default(),
        };
        let ends = program.clauses.iter().skip(1).map(|it| it.start).chain([program.ops.len()]);
        let mut before = 0;
        for (clause, end) in program.clauses.iter().zip(ends) {
            let (routine, text) = (owner_name(program, clause.start), clause.site.text());
            let shape = format!("{} {}", clause.subject, words(text, false)).trim().to_owned();
            let whole = words(text, true);
            let digests = places.digests.entry(routine.clone()).or_default();
            before = if digests.is_empty() { 0 } else { before };
            digests.push(digest(0, &whole));
            let mut parts: FxHashMap<_, usize> = FxHashMap::default();
            for (at, step) in
                (clause.start..end).filter_map(|at| Some((at, step(&program.ops[at])?)))
            {
                let part = *parts.entry(step).and_modify(|it| *it += 1).or_default();
                let (statement, context) = match program.ops[at] {
                    Op::SetReaction(reaction, _) => {
                        (reaction_shape(program, &program.reactions[reaction]), 0)
                    }
                    Op::Kept(keeper, _) => (format!("solve of {}", program.keepers[keeper].1), 0),
                    Op::Offer(_) => (shape.clone(), 0),
                    _ => (shape.clone(), before),
                };
                let alike = places
                    .alike
                    .entry((routine.clone(), statement.clone(), step.into(), part))
                    .or_default();
                let (routine, nth, digest) =
                    (routine.clone(), alike.len(), digest(context, &whole));
                places.all.insert(
                    at,
                    Place { routine, statement, step: step.into(), part, nth, of: 0, digest },
                );
                alike.push(at);
            }
            before = digest(0, &whole);
        }
        for alike in places.alike.values() {
            alike.iter().for_each(|at| {
                _ = places.all.entry(*at).and_modify(|place| place.of = alike.len())
            });
        }
        for digests in places.digests.values_mut() {
            digests.sort_unstable();
            digests.dedup();
        }
        places
    }

    pub fn name(&self, at: Address) -> Option<&Place> {
        self.all.get(&at)
    }

    /// The point that is surely the one meant.
    pub fn find(&self, place: &Place) -> Option<Address> {
        let alike = self.alike.get(&(
            place.routine.clone(),
            place.statement.clone(),
            place.step.clone(),
            place.part,
        ))?;
        let mut same = alike.iter().filter(|at| self.all[at].digest == place.digest);
        let numbered = alike.get(place.nth).filter(|_| alike.len() == place.of);
        match (numbered, same.next(), same.next()) {
            (Some(at), ..) if self.all[at].digest == place.digest => Some(*at),
            (_, Some(only), None) => Some(*only),
            _ => numbered.copied(),
        }
    }

    /// The point meant, or else any in the game that does the same.
    pub fn find_like(&self, place: &Place) -> Option<Address> {
        let like = || {
            self.all
                .iter()
                .filter(|(_, it)| (&it.statement, &it.step) == (&place.statement, &place.step))
        };
        self.find(place).or_else(|| {
            like()
                .min_by_key(|(_, it)| (it.digest != place.digest, it.routine != place.routine))
                .map(|(at, _)| *at)
        })
    }

    /// The main code has none: it changes with every conversation that is added.
    pub fn sample(&self, routine: &str) -> Vec<u32> {
        self.digests
            .get(routine)
            .filter(|_| !routine.starts_with('('))
            .into_iter()
            .flatten()
            .take(SAMPLE)
            .copied()
            .collect()
    }

    /// Whether at least half of the statements in a sample still stand in the routine.
    pub fn resembles(&self, routine: &str, sample: &[u32]) -> bool {
        let digests = self.digests.get(routine).map_or(&[][..], Vec::as_slice);
        2 * sample.iter().filter(|it| digests.binary_search(it).is_ok()).count() >= sample.len()
    }
}
