//! The lints on a counting `for` that is written as in C, where its head starts and moves the counter.

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashSet;

use super::lint::Lint;
use super::variables::Effects;
use super::visit::{self, Item, inline_blocks, names_after, visit_head};
use super::walk::Walk;
use crate::report::{Severity, excerpt};
use crate::source::{Source, Span};
use crate::syntax::ast::{Command, Comparison, ForHeader, Fragment, Operator, Piece, PieceKind};
use crate::syntax::ast::{Statement, StatementKind, Target};

/// How many statements before a loop are searched for what last moved its counter.
const LOOK_BACK: usize = 16;

/// A `for` whose counter is a variable, and is what it tests.
struct Counting {
    counter: CompactString,
    comparison: Comparison,
    bound: String,
}

impl Counting {
    fn of(statement: &Statement, source: &Arc<Source>) -> Option<Self> {
        let StatementKind::For { header, .. } = &statement.kind else { return None };
        let mut found = None;
        visit::part(header, source, &mut |item, source| {
            if let Item::Counting(header) = item {
                found = counter(header).map(|counter| Self {
                    counter: counter.into(),
                    comparison: header.comparison,
                    bound: source.slice(header.bound.span).to_owned(),
                });
            }
        });
        found
    }

    fn ends_like(&self, other: &Self) -> bool {
        (self.comparison, &self.bound) == (other.comparison, &other.bound)
    }

    fn reads_object(&self) -> bool {
        self.bound.contains('&')
    }
}

fn counter(header: &ForHeader) -> Option<&str> {
    match &header.start.only_piece().filter(|_| header.tested.is_none())?.kind {
        PieceKind::Variable(name) => Some(&name.text),
        _ => None,
    }
}

/// What some statements may do to a loop.
#[derive(Default)]
struct Moves {
    effects: Effects,
    stepped: FxHashSet<CompactString>,
    may_leave: bool,
    may_redecorate: bool,
}

impl Moves {
    fn may_change(&self, name: &str) -> bool {
        let Effects { changes, is_unbounded, runs_fragments } = &self.effects;
        *is_unbounded
            || *runs_fragments
            || changes.contains_key(name)
            || self.stepped.contains(name)
    }

    fn may_revive(&self, spent: &Counting) -> bool {
        self.may_change(&spent.counter) || self.may_move_bound(spent)
    }

    fn may_move_bound(&self, counting: &Counting) -> bool {
        self.may_redecorate
            || names_after(&counting.bound, "$").any(|(name, _)| self.may_change(name))
    }
}

impl Walk<'_> {
    /// For the `for`s that stand directly in `block`, which may be the body of the loop `around`.
    pub fn spent_counters(&mut self, block: &Fragment, around: Option<&Statement>) {
        for (at, statement) in block.statements.iter().enumerate() {
            let Some(counting) = Counting::of(statement, &block.source) else { continue };
            if self.is_spent(&counting, block, at, around) {
                let head = block.source.slice(statement.span).split('{').next().unwrap_or_default();
                let end = statement.span.start + head.trim_end().len() as u32;
                let lint = Lint::SpentCounter(excerpt(&counting.counter));
                self.report(Severity::Warning, Span { end, ..statement.span }, &lint);
            }
        }
    }

    fn is_spent(
        &self,
        counting: &Counting,
        block: &Fragment,
        at: usize,
        around: Option<&Statement>,
    ) -> bool {
        let (statements, source) = (&block.statements, &block.source);
        // A loop that may stop short, or that moves its own bound, may be meant to be taken up again.
        let runs_out = |statement: &Statement| {
            let moves = self.moves([statement], source);
            !moves.may_leave && !moves.may_move_bound(counting)
        };
        for (distance, earlier) in statements[..at].iter().rev().enumerate() {
            if let Some(same) =
                Counting::of(earlier, source).filter(|it| it.counter == counting.counter)
            {
                let is_steady = distance == 0 || !counting.reads_object();
                return same.ends_like(counting) && is_steady && runs_out(earlier);
            }
            if distance == LOOK_BACK || self.moves([earlier], source).may_revive(counting) {
                return false;
            }
        }
        let Some(around) = around else { return false };
        let mut rest = self.moves(&statements[at + 1..], source);
        self.add_head(around, source, &mut rest);
        let is_square = || Counting::of(around, source).is_some_and(|it| it.ends_like(counting));
        (!counting.reads_object() || is_square())
            && !rest.may_revive(counting)
            && !rest.may_leave
            && runs_out(&statements[at])
    }

    fn moves<'a>(
        &self,
        all: impl IntoIterator<Item = &'a Statement>,
        source: &Arc<Source>,
    ) -> Moves {
        let (mut moves, mut waiting) = (Moves::default(), Vec::from_iter(all));
        while let Some(statement) = waiting.pop() {
            self.add_head(statement, source, &mut moves);
            waiting.extend(inline_blocks(statement).into_iter().flat_map(|it| &it.statements));
        }
        moves
    }

    fn add_head(&self, statement: &Statement, source: &Arc<Source>, moves: &mut Moves) {
        moves.effects.add_head(statement, source, &self.world.includes, &mut FxHashSet::default());
        moves.may_redecorate |= matches!(statement.kind, StatementKind::Decoration { .. });
        visit_head(statement, source, &mut |item, _| match item {
            Item::Command(Command::Step { target: Target::Variable(name), .. }) => {
                moves.stepped.insert(name.text.clone());
            }
            Item::Counting(header) => {
                if let Some(PieceKind::Variable(name)) =
                    header.start.only_piece().map(|it| &it.kind)
                {
                    moves.stepped.insert(name.text.clone());
                }
            }
            Item::Command(Command::Break) => moves.may_leave = true,
            Item::Command(Command::Include(_)) => moves.effects.is_unbounded = true,
            _ => {}
        });
    }

    /// `$i + 1` as the step, which is read once and added each round.
    pub fn step_of(&mut self, header: &ForHeader) {
        if let [first, sign, Piece { kind: PieceKind::Number(_), span }] = &header.step.pieces[..]
            && matches!(&first.kind, PieceKind::Variable(it) if Some(&*it.text) == counter(header))
            && matches!(sign.kind, PieceKind::Operator(Operator::Add | Operator::Subtract))
        {
            let step = format!("{}{}", self.source.slice(sign.span), self.source.slice(*span));
            self.report(Severity::Warning, header.step.span, &Lint::CounterInStep(step));
        }
    }
}
