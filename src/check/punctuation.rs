//! Lints on what still parses, as text, when a `;`, a `_`, a `:` or a bracket is lost.

use super::lint::Lint;
use super::variables::Effects;
use super::visit::is_call_of;
use super::walk::Walk;
use crate::report::{Severity, excerpt};
use crate::source::Span;
use crate::syntax::ast::{Operator, Piece, PieceKind, Row};
use crate::syntax::lexical::is_name_character;
use crate::syntax::{Mistake, SyntaxError};

/// Functions that nobody calls for their result.
const ONLY_ACT: &[&str] =
    &["_WriteOut", "_return", "_throw", "_SetParam", "_sleep", "_ShowMessage", "_ReadIn"];
const DIRECTIVES: &[&str] = &[
    "#return",
    "#exit",
    "#break",
    "#continue",
    "#include",
    "#run",
    "#drop",
    "#public",
    "#property",
    "#end",
];

impl Walk<'_> {
    /// Reports a row that has taken in the statement after it, or whose parentheses do not pair up.
    pub fn takes_in_next_statement(&mut self, row: &Row) -> bool {
        let Some(index) = (1..row.pieces.len()).find(|&index| self.starts_statement(row, index))
        else {
            self.unpaired_parentheses(row);
            return false;
        };
        let end = row.pieces[index - 1].span.end;
        let last = self
            .source
            .slice(row.pieces[index - 1].span)
            .chars()
            .next_back()
            .map_or(0, char::len_utf8);
        self.error(Span { start: end - last as u32, end }, &Mistake::MissingSemicolon);
        let mut effects = Effects::default();
        effects.add_broken(self.source.slice(row.span));
        row.pieces.iter().for_each(|piece| effects.add_call(piece));
        self.scope.variables.apply(&effects);
        true
    }

    fn starts_statement(&self, row: &Row, index: usize) -> bool {
        let (before, piece, after) =
            (&row.pieces[index - 1], &row.pieces[index], &row.pieces[index + 1..]);
        let text = |piece: &Piece| self.source.slice(piece.span);
        let gap = self.source.slice(Span { start: before.span.end, end: piece.span.start });
        if gap.is_empty() || !(before.is_operand() || matches!(before.kind, PieceKind::Close)) {
            return false;
        }
        let starts_line = gap.contains('\n');
        let follows_number = matches!(before.kind, PieceKind::Number(_));
        let rest = self.source.slice(Span { start: piece.span.end, end: row.span.end });
        match &piece.kind {
            PieceKind::Variable(_) | PieceKind::Property(_) => {
                let assigns = after.first().is_some_and(|next| text(next).starts_with('='));
                matches!(rest, "++" | "--") || (assigns && (starts_line || follows_number))
            }
            PieceKind::Function(call) => {
                is_call_of(call, ONLY_ACT) || (starts_line && follows_number)
            }
            PieceKind::Method(call) => {
                let acts = ["Create", "Destroy", "Add", "Show"]
                    .map(Some)
                    .contains(&call.path.member.as_literal());
                starts_line && (acts || follows_number || self.returns_nothing(call))
            }
            PieceKind::Word => {
                let is_procedure = text(piece)
                    .strip_prefix(':')
                    .is_some_and(|it| self.world.procedures.contains_key(it));
                is_procedure || DIRECTIVES.contains(&text(piece))
            }
            PieceKind::Operator(Operator::Divide) => {
                rest.starts_with('/') && (rest.contains('\n') || rest.starts_with("/ "))
            }
            _ => false,
        }
    }

    /// In a row of numbers, that is; a text may well hold one.
    fn unpaired_parentheses(&mut self, row: &Row) {
        if row
            .pieces
            .iter()
            .any(|piece| matches!(piece.kind, PieceKind::Word | PieceKind::Constant))
        {
            return;
        }
        let mut open = Vec::new();
        let mut unopened = row.pieces.iter().filter(|piece| match piece.kind {
            PieceKind::Open => {
                open.push(piece.span);
                false
            }
            PieceKind::Close => open.pop().is_none(),
            _ => false,
        });
        let unpaired = unopened.next().map(|piece| Mistake::Unopened(')').at(piece.span));
        let unpaired = unpaired.or(open.last().map(|&span| Mistake::UnclosedParenthesis.at(span)));
        if let Some(error) = unpaired.filter(|_| row.pieces.iter().any(Piece::is_operand)) {
            self.error(error.span, &error.mistake);
        }
    }

    /// The mark that would make `word` a call of something known.
    fn missing_marker(&self, word: &str) -> Option<char> {
        if self.world.procedures.contains_key(word) {
            Some(':')
        } else if self.world.function(&format!("_{word}"), self.host).is_some() {
            Some('_')
        } else {
            word.split_once('.')
                .filter(|(object, _)| self.world.classes.has_object(object))
                .map(|_| '&')
        }
    }

    /// Tells whether there are any.
    pub fn unmarked_calls(&mut self, pieces: &[Piece]) -> bool {
        let mut has_any = false;
        for pair in pieces.windows(2) {
            let [
                Piece { kind: PieceKind::Word, span },
                Piece { kind: PieceKind::Open, span: next },
            ] = pair
            else {
                continue;
            };
            let word = self.source.slice(*span);
            let lint = match self.missing_marker(word).filter(|_| span.end == next.start) {
                Some(marker) => Lint::MissingMarker { written: excerpt(word), marker },
                None if word
                    .strip_prefix(':')
                    .is_some_and(|it| self.world.procedures.contains_key(it)) =>
                {
                    Lint::ProcedureAsValue
                }
                None => continue,
            };
            self.report(Severity::Warning, *span, &lint);
            has_any = true;
        }
        has_any
    }

    /// Reports a statement that does not parse, by its cause if that is a lost mark.
    pub fn syntax_error(&mut self, error: &SyntaxError, statement: Span) {
        let text = self.source.slice(statement);
        // A last `#end` is inside a block only because that block is not closed, which is reported.
        if text == "#end" && !self.source.text()[statement.end as usize..].contains('}') {
            return;
        }
        let (word, rest) = text
            .split_at(text.find(|it| !is_name_character(it) && it != '.').unwrap_or(text.len()));
        let is_call =
            matches!(error.mistake, Mistake::NotAStatement { .. } | Mistake::Foreign { .. })
                && rest.trim_start().starts_with('(');
        match self.missing_marker(word).filter(|_| is_call) {
            Some(marker) => {
                let span = Span { end: statement.start + word.len() as u32, ..statement };
                self.error(span, &Lint::MissingMarker { written: excerpt(word), marker });
            }
            None => self.error(error.span, &error.mistake),
        }
    }
}
