//! Loops, and the ways out of them.

use super::variables::Possible;
use super::visit::names_after;
use super::walk::{Parent, Walk};
use crate::runtime::Purpose;
use crate::source::Span;
use crate::syntax::ast::{Condition, ConditionKind, Fragment, PieceKind, Relation};
use crate::syntax::ast::{Statement, StatementKind};

/// The innermost loop around the code at hand.
#[derive(Clone, Copy, Default)]
pub struct Looping {
    is_inside: bool,
    /// Whether there may be one that we cannot see.
    may_be_inside: bool,
    pub may_break: bool,
    /// Whether a round may end early.
    may_skip: bool,
}

impl Looping {
    /// In the block of a statement that does not parse.
    pub fn maybe() -> Self {
        Self { may_be_inside: true, ..Self::default() }
    }
}

impl Walk<'_> {
    /// Tells whether the loop never ends. A later round sees what any part of the body has done.
    pub fn repeated(&mut self, statement: &Statement, body: &Fragment) -> bool {
        let is_endless = self.loop_head(statement);
        let inner = Looping { is_inside: true, ..Looping::maybe() };
        let outer = std::mem::replace(&mut self.scope.looping, inner);
        if !outer.is_inside {
            self.allow_for_block(body);
        }
        self.block(body, Parent::Loop(statement));
        let inner = std::mem::replace(&mut self.scope.looping, outer);
        if inner.may_skip {
            self.allow_for_block(body);
        }
        is_endless && !inner.may_break
    }

    /// Tells whether it is a condition that always holds.
    fn loop_head(&mut self, statement: &Statement) -> bool {
        match &statement.kind {
            StatementKind::While { condition, .. } => {
                let holds = self.part(condition, |walk, condition| {
                    walk.condition(condition);
                    always_holds(condition)
                });
                return holds == Some(true);
            }
            StatementKind::For { header, .. } => self.part(header, |walk, header| {
                let rows =
                    [&header.start, &header.bound, &header.step].into_iter().chain(&header.tested);
                rows.for_each(|row| walk.arithmetic(row, Purpose::Other));
                walk.step_of(header);
            }),
            StatementKind::ForEach { header, .. } => self.part(header, |walk, header| {
                walk.row(&header.subject);
                for name in header.key.iter().chain([&header.value]) {
                    walk.scope.variables.assign(&name.text, Possible::ANYTHING, true);
                }
            }),
            StatementKind::Count { times, .. } => {
                self.part(times, |walk, times| walk.arithmetic(&times.0, Purpose::Other))
            }
            _ => None,
        }
        .unwrap_or_else(|| self.allow_for_head(statement));
        false
    }

    /// A head that is not checked may be meant to make any variable that it names.
    fn allow_for_head(&mut self, statement: &Statement) {
        let text = self.source.slice(statement.span);
        let head = text.split('{').next().unwrap_or(text);
        for (name, _) in names_after(head, "$") {
            self.scope.variables.assign(name, Possible::ANYTHING, true);
        }
    }

    /// `#break` or `#continue`. Tells whether it has a loop to act on.
    pub fn leave_round(&mut self, is_break: bool, span: Span) -> bool {
        let looping = &mut self.scope.looping;
        looping.may_break |= is_break;
        looping.may_skip = true;
        let what = if is_break { "`#break`" } else { "`#continue`" };
        let is_in_place = looping.may_be_inside;
        self.expect_place(
            is_in_place,
            what,
            "in a loop, and leaves no call, fragment or include",
            span,
        );
        is_in_place
    }
}

fn always_holds(condition: &Condition) -> bool {
    let ConditionKind::Relation(Relation { left, against: None }) = &condition.kind else {
        return false;
    };
    let value = left.only_piece().filter(|_| !condition.is_negated);
    value.is_some_and(|it| matches!(it.kind, PieceKind::Number(number) if number >= 1.0))
}
