//! Rows.

use super::{Compiler, quick};
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::row::{Form, Row, Shortcut, TextPart};
use crate::runtime::dump::Stack;
use crate::source::Span;
use crate::syntax::ast::{self, Formula, Operator, Piece, PieceKind, Type};
use crate::value::Value;
use crate::value::number::{is_clean_literal, settle};

impl Compiler<'_> {
    pub fn row(self, row: &ast::Row) -> Row {
        self.declared_row(row, None)
    }

    pub(super) fn rows(self, rows: &[ast::Row]) -> Box<[Row]> {
        crate::os::stack::with_room(|| rows.iter().map(|row| self.row(row)).collect())
    }

    pub(super) fn declared_row(self, row: &ast::Row, declared: Option<Type>) -> Row {
        self.pieces(&row.pieces, row.span, declared == Some(Type::Sym))
    }

    pub(super) fn pieces(self, pieces: &[Piece], span: Span, keeps_plus: bool) -> Row {
        let operands: Box<[_]> = pieces.iter().filter_map(|piece| self.operand(piece)).collect();
        let mut row = Row {
            site: self.site(span),
            evaluated_first: operands
                .iter()
                .rposition(|it| !quick::is_pure(it))
                .map_or(0, |last| last + 1),
            formula: Formula::of(pieces, span).map_err(Box::new),
            probe: None,
            text: self.text_parts(pieces, keeps_plus),
            form: Form::Open,
            shortcut: Shortcut::None,
            operands,
        };
        let pair = match pieces {
            [_, Piece { kind: PieceKind::Operator(operator), .. }, _]
                if row.evaluated_first > 0 =>
            {
                Some(*operator)
            }
            _ => None,
        };
        // A literal as an operand gives its text, which holds its number only if that is clean.
        let is_clean = |it: &Operand| !matches!(&it.kind, OperandKind::Literal(text, _) if text.clean_or_nan().is_nan());
        let pair = pair.filter(|_| row.operands.len() == 2 && row.operands.iter().all(is_clean));
        if pair.is_some() {
            row.evaluated_first = 2;
        }
        row.probe = quick::of_row(&row).map(quick::Quick::into_probe);
        row.form = form(&row, pieces);
        row.shortcut = match (&row.form, row.single(), pair) {
            (_, Some(OperandKind::Variable(variable)), _) => Shortcut::Variable(variable.slot),
            (_, Some(OperandKind::Method(_)), _) => Shortcut::Method,
            (Form::Open, _, Some(operator)) => Shortcut::Pair(operator),
            (Form::Open, ..) if row.evaluated_first == 0 => Shortcut::Probe,
            _ => Shortcut::None,
        };
        row
    }

    fn text_parts(self, pieces: &[Piece], keeps_plus: bool) -> Box<[TextPart]> {
        let mut parts = Vec::new();
        let mut operands = 0;
        for piece in pieces {
            let literal = piece.literal(self.source);
            let reserved =
                literal.filter(|_| matches!(piece.kind, PieceKind::Word)).and_then(reserved_word);
            match (reserved, literal, parts.last_mut()) {
                _ if matches!(piece.kind, PieceKind::Operator(Operator::Add)) && !keeps_plus => {}
                (Some(word), ..) => parts.push(word),
                (_, Some(more), Some(TextPart::Literal(text))) => text.push_str(more),
                (_, Some(text), _) => parts.push(TextPart::Literal(text.into())),
                (_, None, _) => parts.push(TextPart::Operand(operands)),
            }
            operands += usize::from(piece.is_operand());
        }
        parts.into()
    }
}

fn reserved_word(word: &str) -> Option<TextPart> {
    let stacks = Stack::WORDS.into_iter().map(|(word, stack)| (word, Some(stack)));
    let (word, stack) = stacks.chain([("#endl", None)]).find(|&(reserved, _)| reserved == word)?;
    Some(TextPart::Reserved(word, stack))
}

fn form(row: &Row, pieces: &[Piece]) -> Form {
    let forces_text = |operand: &Operand| match &operand.kind {
        OperandKind::Literal(text, Literal::Number(_)) => !is_clean_literal(text),
        OperandKind::Literal(..) => true,
        _ => false,
    };
    let is_text = row.formula.is_err() || row.operands.iter().any(forces_text);
    let literal_texts = row.text.iter().map(|part| match part {
        TextPart::Literal(text) => Some(text.as_str()),
        TextPart::Reserved(word, _) => Some(*word),
        TextPart::Operand(_) => None,
    });
    let number = match pieces.iter().map(|piece| &piece.kind).take(3).collect::<Vec<_>>()[..] {
        [PieceKind::Number(number)] => Some(*number),
        [PieceKind::Operator(Operator::Subtract), PieceKind::Number(number)] => Some(-number),
        _ => None,
    };
    let is_quoted = pieces.iter().any(|piece| matches!(piece.kind, PieceKind::Constant));
    match (literal_texts.collect::<Option<String>>(), number) {
        (Some(text), _) if is_text => {
            let sym = if is_quoted { Value::text(&text) } else { Value::spelled(&text) };
            Form::Constant { open: Value::Text(sym.clone().into_text()), sym }
        }
        (Some(text), Some(number)) => {
            Form::Constant { open: Value::plain(settle(number)), sym: Value::spelled(&text) }
        }
        _ if is_text => Form::Text,
        _ if pieces.len() == 1 => Form::Single,
        _ => Form::Open,
    }
}
