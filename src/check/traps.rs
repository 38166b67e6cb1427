//! Lints on rows that run without an error, but give what their author hardly meant.

use super::lint::Lint;
use super::walk::Walk;
use crate::report::{Severity, excerpt};
use crate::source::Span;
use crate::syntax::ast::{Formula, Name, Operator, Piece, PieceKind, Row, Type};
use crate::value::number::{is_clean_literal, settle};

/// What is put into a property. Of two, the later one here covers both.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contents {
    Numbers,
    Unknown,
    Text,
}

impl Contents {
    pub fn of(row: &Row) -> Self {
        let has = |is_it: fn(&PieceKind) -> bool| row.pieces.iter().any(|it| is_it(&it.kind));
        if has(|it| matches!(it, PieceKind::Constant | PieceKind::Word | PieceKind::NewObject(_))) {
            Self::Text
        } else if has(|it| matches!(it, PieceKind::Number(_))) || row.compound().is_some() {
            Self::Numbers
        } else {
            Self::Unknown
        }
    }
}

/// The operators that stand between two operands, each with whether space stands beside it.
fn binary_operators(pieces: &[Piece]) -> impl Iterator<Item = (Operator, bool)> {
    pieces.windows(3).filter_map(|three| {
        let [before, Piece { kind: PieceKind::Operator(operator), span }, after] = three else {
            return None;
        };
        let is_spaced = before.span.end != span.start || span.end != after.span.start;
        (before.is_operand() || matches!(before.kind, PieceKind::Close))
            .then_some((*operator, is_spaced))
    })
}

fn is_literal_number(piece: &Piece) -> bool {
    matches!(piece.kind, PieceKind::Number(_))
}

/// A literal number, or a percentage that is divided out: `2.43 / 100`. Nobody takes `1 / 3` for exact.
fn literal_rate(pieces: &[Piece]) -> Option<f64> {
    let (Piece { kind: PieceKind::Number(first), .. }, rest) = pieces.split_first()? else {
        return None;
    };
    let is_hundred = |piece: &Piece| matches!(piece.kind, PieceKind::Number(100.0));
    (rest.is_empty() || rest.iter().any(is_hundred)).then_some(())?;
    rest.chunks(2).try_fold(*first, |quotient, link| match (&link[0].kind, &link.get(1)?.kind) {
        (PieceKind::Operator(Operator::Divide), PieceKind::Number(by)) => Some(quotient / by),
        _ => None,
    })
}

impl Walk<'_> {
    /// Whether the operand is a number on every run.
    pub fn is_number(&self, piece: &Piece) -> bool {
        match &piece.kind {
            PieceKind::Number(_) => is_clean_literal(self.source.slice(piece.span)),
            PieceKind::Variable(name) => self.is_num(&name.text),
            PieceKind::Function(call) => {
                let function = self.world.function(&call.name.text, self.host).flatten();
                function.is_some_and(|it| it.gives_number())
            }
            _ => false,
        }
    }

    pub fn contents(&self, piece: &Piece) -> Contents {
        match &piece.kind {
            _ if self.is_number(piece) => Contents::Numbers,
            PieceKind::Variable(name) => match self.known(&name.text) {
                Some(_) if self.scope.variables.was_given_number(&name.text) => Contents::Numbers,
                Some(possible) if !possible.is_num => Contents::Text,
                _ => Contents::Unknown,
            },
            PieceKind::Property(path) => {
                let known = path.member.as_literal().and_then(|it| self.world.contents.get(it));
                known.copied().unwrap_or(Contents::Unknown)
            }
            PieceKind::Function(_) | PieceKind::Method(_) => Contents::Unknown,
            _ => Contents::Text,
        }
    }

    /// Whether a row that is read as text was plainly meant to be computed.
    fn is_meant_as_arithmetic(&self, row: &Row) -> bool {
        let operators = || binary_operators(&row.pieces);
        // Without spaces, `-` and `/` are the punctuation of dates, ranges and paths.
        let is_punctuation = |(operator, is_spaced): (Operator, bool)| {
            matches!(operator, Operator::Subtract | Operator::Divide) && !is_spaced
        };
        if operators().all(is_punctuation) {
            return false;
        }
        let operands = row.pieces.iter().filter(|piece| piece.is_operand());
        let has_literal = row.pieces.iter().any(is_literal_number);
        let only_computes = |(operator, is_spaced): (Operator, bool)| match operator {
            Operator::Multiply | Operator::Remainder => is_spaced || has_literal,
            Operator::Subtract | Operator::Divide => is_spaced && has_literal,
            Operator::Add => false,
        };
        let is_meant = match operands.map(|piece| self.contents(piece)).max() {
            Some(Contents::Numbers) => true,
            Some(Contents::Unknown) => operators().any(only_computes),
            _ => false,
        };
        is_meant && Formula::of(&row.pieces, row.span).is_ok()
    }

    pub fn text_argument(&mut self, row: &Row) {
        if self.is_meant_as_arithmetic(row) {
            let lint = Lint::JoinedArgument(excerpt(self.source.slice(row.span)));
            self.report(Severity::Warning, row.span, &lint);
        }
    }

    /// An assignment to a variable that is a `sym`.
    pub fn text_assignment(&mut self, target: &Name, row: &Row) {
        let is_target = |piece: &Piece| matches!(&piece.kind, PieceKind::Variable(it) if it.text == target.text);
        let builds_text = row.pieces.iter().any(is_target)
            && !row.pieces.iter().any(is_literal_number)
            && binary_operators(&row.pieces).all(|(operator, _)| operator == Operator::Add);
        if !builds_text && self.is_meant_as_arithmetic(row) {
            let (name, written) = (excerpt(&target.text), excerpt(self.source.slice(row.span)));
            self.report(
                Severity::Warning,
                row.span,
                &Lint::JoinedInVariable { name, row: written },
            );
        }
    }

    pub fn builtin_arguments(&mut self, method: &str, arguments: &[Row]) {
        arguments.iter().for_each(|row| self.text_argument(row));
        if let ("Add", [name, _]) = (method, arguments)
            && name.only_piece().is_some_and(|piece| self.is_spelled_fixed(piece))
        {
            let lint = Lint::FixedName(excerpt(self.source.slice(name.span)));
            self.report(Severity::Warning, name.span, &lint);
        }
    }

    fn is_spelled_fixed(&self, piece: &Piece) -> bool {
        match &piece.kind {
            PieceKind::Variable(name) => self.known(&name.text).is_some_and(|it| !it.is_plain),
            PieceKind::Property(_) => self.contents(piece) == Contents::Numbers,
            PieceKind::Function(call) => {
                let function = self.world.function(&call.name.text, self.host).flatten();
                function.is_some_and(|it| it.gives_fixed_number())
            }
            _ => false,
        }
    }

    /// A row that is read as open, where a lone text that looks like a number becomes one.
    pub fn lost_places(&mut self, row: &Row) {
        if let Some(PieceKind::Function(call)) = row.only_piece().map(|it| &it.kind)
            && let [_, places] = &call.arguments[..]
            && !["0", "3"].contains(&self.source.slice(places.span))
            && let Some(Some(function)) = self.world.function(&call.name.text, self.host)
            && function.builtin().is_some_and(|it| it.name == "_fixed")
        {
            self.report(Severity::Warning, row.span, &Lint::LostPlaces);
        }
    }

    pub fn note_rounding(&mut self, name: &Name, declared: Option<Type>, value: &Row) {
        let holds_text = declared.is_none() && self.known(&name.text).is_some_and(|it| !it.is_num);
        match literal_rate(&value.pieces) {
            Some(number)
                if (settle(number) - number).abs() > number * 4.0 * f64::EPSILON
                    && declared != Some(Type::Sym)
                    && !holds_text =>
            {
                self.scope.rounded.insert(name.text.to_string(), settle(number));
            }
            _ => _ = self.scope.rounded.remove(name.text.as_str()),
        }
    }

    /// Rounding a rate does little harm until something is multiplied by it.
    pub fn rounded_factors(&mut self, pieces: &[Piece]) {
        let is_product = |at: usize| {
            matches!(
                pieces.get(at).map(|it| &it.kind),
                Some(PieceKind::Operator(Operator::Multiply | Operator::Divide))
            )
        };
        for (at, piece) in pieces.iter().enumerate() {
            if let PieceKind::Variable(name) = &piece.kind
                && (is_product(at.wrapping_sub(1)) || is_product(at + 1))
                && let Some(held) = self.scope.rounded.remove(name.text.as_str())
            {
                self.report(Severity::Warning, piece.span, &Lint::RoundedFactor(held));
            }
        }
    }

    /// An argument of a procedure or of a class's method, or what `#return` gives.
    pub fn passed_value(&mut self, row: &Row) {
        self.value_lookalikes(row);
        self.lost_places(row);
    }

    /// `$a ^ 2` and its like, where no number is demanded and so the row turns into text.
    pub fn foreign_operators(&mut self, pieces: &[Piece]) {
        let (left, sign, right) = match pieces {
            [left, sign, right] => (left, sign.span, right),
            [left, first, second, right] => (left, first.span.to(second.span), right),
            _ => return,
        };
        let signs =
            [("^", "_pow(x, y)"), ("**", "_pow(x, y)"), ("mod", "%"), ("div", "_int(a / b)")];
        if let Some((what, instead)) = signs.into_iter().find(|it| it.0 == self.source.slice(sign))
            && [left, right].into_iter().all(|it| self.contents(it) == Contents::Numbers)
        {
            self.report(Severity::Warning, sign, &Lint::NoOperator(what, instead));
        }
    }

    /// In a row that is not an argument of `_WriteOut`.
    pub fn line_ends(&mut self, row: &Row) {
        for piece in row.pieces.iter().filter(|piece| matches!(piece.kind, PieceKind::Word)) {
            if self.source.slice(piece.span) == "#endl" {
                self.report(Severity::Warning, piece.span, &Lint::LiteralEndl);
            }
        }
    }

    /// In an argument of `_WriteOut`. Elsewhere than at a constant's end, `\n` may be part of a path.
    pub fn escapes(&mut self, row: &Row) {
        if row.pieces.last().is_some_and(|last| self.source.slice(last.span) == "#endl") {
            return;
        }
        for piece in row.pieces.iter().filter(|piece| matches!(piece.kind, PieceKind::Constant)) {
            let text = piece.literal(&self.source).and_then(|it| it.strip_suffix("\\n"));
            if text.is_some_and(|it| !it.replace("\\n", "").contains('\\') && !it.ends_with(':')) {
                self.report(Severity::Warning, piece.span, &Lint::LiteralEscape);
            }
        }
    }

    /// `"say "hi" now"`: words that touch a constant on either side.
    pub fn nested_quotes(&mut self, mut pieces: &[Piece]) {
        while let Some((first, rest)) = pieces.split_first() {
            pieces = rest;
            let mut last = first;
            while let Some(length) = self.quoted_words(last, pieces) {
                (last, pieces) = (&pieces[length], &pieces[length + 1..]);
            }
            if last.span != first.span {
                let span = first.span.to(last.span);
                let inside = self.source.slice(Span { start: span.start + 1, end: span.end - 1 });
                let is_double = self.source.slice(span).starts_with('"');
                let (quote, inside) = match is_double {
                    true => ('\'', inside.replace("\\\"", "\"")),
                    false => ('"', inside.replace("\\'", "'")),
                };
                self.report(Severity::Warning, span, &Lint::NestedQuotes { quote, inside });
            }
        }
    }

    /// How many of `after` are words between the constant `before` and another in the same quotes.
    fn quoted_words(&self, before: &Piece, after: &[Piece]) -> Option<usize> {
        let is_word = |piece: &Piece| {
            matches!(piece.kind, PieceKind::Word | PieceKind::Number(_))
                && !self.source.slice(piece.span).starts_with('#')
        };
        let first = after.first().filter(|_| matches!(before.kind, PieceKind::Constant))?;
        let length = after.iter().position(|it| it.is_operand() && !is_word(it))?;
        let (last, next) = (after[..length].last()?, &after[length]);
        let quote = |piece: &Piece| self.source.slice(piece.span).chars().next();
        let touches = before.span.end == first.span.start && last.span.end == next.span.start;
        (touches && is_word(first) && is_word(last) && quote(before) == quote(next))
            .then_some(length)
    }
}
