//! Lints on variables, and on text where a number is needed.

use super::lint::Lint;
use super::variables::{Effects, Possible};
use super::walk::{Home, Walk};
use crate::report::{Severity, excerpt};
use crate::runtime::{Fault, Purpose};
use crate::syntax::ast::{Alias, AliasPart, Formula, Name, Piece, PieceKind, Row, Target, Type};

impl Walk<'_> {
    pub fn row(&mut self, row: &Row) {
        self.pieces(&row.pieces);
        self.line_ends(row);
    }

    /// A row that runs to the end of its statement, and so may have taken in the next one.
    pub fn last_row(&mut self, row: &Row) {
        if !self.takes_in_next_statement(row) {
            self.row(row);
        }
    }

    pub fn pieces(&mut self, pieces: &[Piece]) {
        self.nested_quotes(pieces);
        self.foreign_operators(pieces);
        self.rounded_factors(pieces);
        self.member_lookalikes(pieces);
        self.unmarked_calls(pieces);
        pieces.iter().for_each(|piece| self.piece(piece, true));
    }

    pub fn piece(&mut self, piece: &Piece, is_result_used: bool) {
        match &piece.kind {
            PieceKind::Variable(name) => self.variable(name),
            PieceKind::Property(path) => self.property(path),
            PieceKind::Function(call) => {
                self.function_call(call);
                let mut effects = Effects::default();
                effects.add_call(piece);
                self.scope.variables.apply(&effects);
            }
            PieceKind::Method(call) => self.method_call(call, piece.span, is_result_used),
            PieceKind::NewObject(object) => self.new_object(object, piece.span),
            _ => {}
        }
    }

    pub fn alias(&mut self, alias: &Alias) {
        for part in &alias.parts {
            match part {
                AliasPart::Variable(name) => self.variable(name),
                AliasPart::Computed(row) => self.row(row),
                AliasPart::Result(call) => self.piece(call, true),
                AliasPart::Literal(_) => {}
            }
        }
    }

    /// Whether something other than the statements in order may have made or changed the variable.
    fn is_changed_elsewhere(&self, name: &str, counts: impl Fn(&Effects, &str) -> bool) -> bool {
        let (world, scope) = (self.world, &self.scope);
        let is_global = matches!(scope.home, Home::Script | Home::Trigger);
        let has_run_fragments = scope.variables.has_run_fragments
            || (is_global && world.triggers.runs_fragments)
            || (scope.home == Home::Trigger && world.top_level().runs_fragments);
        scope.variables.is_open
            || (has_run_fragments && counts(&world.fragments, name))
            || (is_global && counts(&world.triggers, name))
            || (scope.home == Home::Trigger && counts(world.top_level(), name))
    }

    pub fn variable(&mut self, name: &Name) {
        if self.scope.variables.possible(&name.text).is_some()
            || self.is_changed_elsewhere(&name.text, Effects::may_create)
        {
            return;
        }
        let globals = (self.scope.home == Home::Trigger)
            .then(|| self.world.top_level().changes.keys())
            .into_iter()
            .flatten();
        let similar = self
            .findings
            .closest(&name.text, self.scope.variables.names().chain(globals.map(|it| it.as_str())));
        let is_global = self.scope.home == Home::Routine
            && self.world.top_level().changes.contains_key(&name.text);
        // A trigger only waits for a variable that is not there.
        let severity =
            if self.scope.home == Home::Trigger { Severity::Warning } else { Severity::Error };
        self.report(
            severity,
            name.span,
            &Fault::UnknownVariable { name: excerpt(&name.text), similar, is_global },
        );
    }

    /// What the variable may be, if the statements in order tell all of it.
    pub fn known(&self, name: &str) -> Option<Possible> {
        let is_touched = |effects: &Effects, name: &str| {
            effects.is_unbounded || effects.changes.contains_key(name)
        };
        self.scope.variables.possible(name).filter(|_| !self.is_changed_elsewhere(name, is_touched))
    }

    pub fn is_num(&self, name: &str) -> bool {
        self.known(name).is_some_and(|possible| !possible.is_other)
    }

    pub fn target(&mut self, target: &Target) {
        match target {
            Target::Variable(name) => self.variable(name),
            Target::Property(path) => self.property(path),
        }
    }

    pub fn assignment(&mut self, target: &Target, declared: Option<Type>, value: &Row) {
        let is_whole = !self.takes_in_next_statement(value);
        let held = match target {
            Target::Variable(name) if self.scope.variables.is_certain(&name.text) => {
                self.known(&name.text)
            }
            _ => None,
        };
        let may_turn_text =
            |it: Possible| it.is_from_data && (value.only_piece().is_some() || value.is_joining());
        let into_num = held.is_some_and(|it| !it.is_other && !may_turn_text(it));
        match (declared, value.compound()) {
            _ if !is_whole => {}
            (Some(Type::Num), _) if !value.pieces.is_empty() => {
                self.arithmetic(value, Purpose::Other)
            }
            (None, Some((_, amount))) if into_num => {
                self.numeric_pieces(amount, value, Purpose::NumVariable)
            }
            (None, None) if into_num => self.arithmetic(value, Purpose::NumVariable),
            (None, _) => {
                self.row(value);
                self.value_lookalikes(value);
                let variables = &self.scope.variables;
                let may_have_type =
                    |name: &Name| variables.is_open || variables.is_certain(&name.text);
                if !matches!(target, Target::Variable(name) if may_have_type(name)) {
                    self.lost_places(value);
                }
            }
            _ => self.row(value),
        }
        let Target::Variable(name) = target else { return self.target(target) };
        self.note_rounding(name, declared, value);
        if is_whole && declared.is_none() && held.is_some_and(|it| !it.is_num) {
            self.text_assignment(name, value);
        }
        let is_number = |piece: &Piece| self.is_number(piece);
        let mut to = if is_whole {
            Possible::of(value, declared, &self.source, is_number)
        } else {
            Possible::ANYTHING
        };
        if let Some(PieceKind::Variable(copied)) = value.only_piece().map(|it| &it.kind) {
            to.is_from_data &=
                self.known(&copied.text).is_none_or(|it| it.is_other || it.is_from_data);
        }
        self.scope.variables.assign(&name.text, to, declared.is_some());
    }

    pub fn arithmetic(&mut self, row: &Row, purpose: Purpose) {
        self.numeric_pieces(&row.pieces, row, purpose);
    }

    fn numeric_pieces(&mut self, pieces: &[Piece], row: &Row, purpose: Purpose) {
        let lacks_marker = self.unmarked_calls(pieces);
        self.pieces(pieces);
        for piece in pieces {
            let found = excerpt(self.source.slice(piece.span));
            match &piece.kind {
                PieceKind::Word if lacks_marker => return,
                PieceKind::Word => {
                    return self.error(piece.span, &Fault::NotANumber { found, purpose });
                }
                PieceKind::Constant => {
                    return self.error(piece.span, &Fault::QuotedNumber { found, purpose });
                }
                PieceKind::Variable(name)
                    if self.known(&name.text).is_some_and(|it| !it.holds_number) =>
                {
                    return self.error(
                        piece.span,
                        &Lint::HoldsText(excerpt(&name.text), purpose == Purpose::Condition),
                    );
                }
                _ => {}
            }
        }
        if let Err(error) = Formula::of(pieces, row.span) {
            self.error(error.span, &error.mistake);
        }
    }
}
