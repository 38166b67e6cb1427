//! The lint on a `select` that is written as a state machine, and takes two steps at once.

use rustc_hash::FxHashSet;

use super::lint::Lint;
use super::visit::{inline_blocks, is_call_of, literal_text};
use super::walk::Walk;
use crate::report::{Severity, excerpt};
use crate::source::Span;
use crate::syntax::ast::{Command, Fragment, Part, PieceKind, Row, StatementKind, Target};

impl Walk<'_> {
    /// The subject is read anew for each `when`, so one that sets it to a later label runs that one too.
    pub fn falling_through(&mut self, subject: &Row, body: &Fragment) {
        let mut later_labels = FxHashSet::default();
        for statement in body.statements.iter().rev() {
            let StatementKind::When { label, body: branch } = &statement.kind else { continue };
            for (span, value) in self.values_left_in(subject, branch) {
                if later_labels.contains(&value) {
                    self.report(Severity::Warning, span, &Lint::FallsThrough(excerpt(&value)));
                }
            }
            if let Part::Parsed(label) = label {
                later_labels.extend(literal_text(&label.0, &self.source));
            }
        }
    }

    /// The literals that `subject` may have been given when the code after `block` runs.
    fn values_left_in(&self, subject: &Row, block: &Fragment) -> Vec<(Span, String)> {
        let mut values = Vec::new();
        for statement in &block.statements {
            match &statement.kind {
                StatementKind::Command(Part::Parsed(command)) => match command {
                    Command::Assign { target, value, .. } if self.is_same(target, subject) => {
                        let text = literal_text(value, &self.source);
                        values = Vec::from_iter(text.map(|text| (statement.span, text)));
                    }
                    _ if leaves(command) => return Vec::new(),
                    _ => {}
                },
                _ => values.extend(inline_blocks(statement).into_iter().flat_map(|inner| {
                    crate::os::stack::with_room(|| self.values_left_in(subject, inner))
                })),
            }
        }
        values
    }

    fn is_same(&self, target: &Target, subject: &Row) -> bool {
        match (target, subject.only_piece().map(|piece| &piece.kind)) {
            (Target::Variable(one), Some(PieceKind::Variable(other))) => one.text == other.text,
            (Target::Property(one), Some(PieceKind::Property(other))) => {
                self.source.slice(one.span) == self.source.slice(other.span)
            }
            _ => false,
        }
    }
}

fn leaves(command: &Command) -> bool {
    match command {
        Command::Evaluate(piece) => {
            matches!(&piece.kind, PieceKind::Function(call) if is_call_of(call, &["_return", "_throw"]))
        }
        _ => matches!(
            command,
            Command::Break | Command::Continue | Command::Return(_) | Command::Exit
        ),
    }
}
