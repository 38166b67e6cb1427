//! Rows.

use std::cell::Cell;

use super::Compiler;
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::quick::Way;
use crate::eval::row::{Form, Row, TextPart};
use crate::os::stack::with_room;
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
        with_room(|| rows.iter().map(|row| self.row(row)).collect())
    }

    pub(super) fn declared_row(self, row: &ast::Row, declared: Option<Type>) -> Row {
        self.pieces(&row.pieces, row.span, declared == Some(Type::Sym))
    }

    pub(super) fn pieces(self, pieces: &[Piece], span: Span, keeps_plus: bool) -> Row {
        let operands: Box<[_]> = pieces.iter().filter_map(|piece| self.operand(piece)).collect();
        let mut row = Row {
            way: Way::None,
            form: Form::Open,
            site: self.site(span),
            evaluated_first: operands.len(),
            formula: Formula::of(pieces, span).map_err(Box::new),
            text: self.text_parts(pieces, keeps_plus),
            may_be_trap: Cell::new(!keeps_plus && self.looks_like_arithmetic(pieces, span)),
            has_warned_of_operand: Cell::new(false),
            operands,
        };
        row.form = form(&row, pieces);
        if self.unit.is_quick {
            self.quicken(&mut row);
        }
        row
    }

    /// A date, a range or a path, such as `$y-$m-$d`, does not.
    fn looks_like_arithmetic(self, mut pieces: &[Piece], span: Span) -> bool {
        while let [rest @ .., last] = pieces
            && self.source.slice(last.span) == "#endl"
        {
            pieces = rest;
        }
        let is_text = |piece: &Piece| match piece.kind {
            PieceKind::Number(_) => !is_clean_literal(self.source.slice(piece.span)),
            _ => matches!(piece.kind, PieceKind::Word | PieceKind::Constant),
        };
        let is_subtle = |three: &[Piece]| {
            let is_tight = three[0].span.end == three[1].span.start
                && three[1].span.end == three[2].span.start;
            let is_separator =
                matches!(three[1].kind, PieceKind::Operator(Operator::Subtract | Operator::Divide));
            is_tight
                && is_separator
                && !(pieces.len() == 3 && matches!(three[2].kind, PieceKind::Number(_)))
        };
        let is_telling =
            |three: &[Piece]| matches!(three[1].kind, PieceKind::Operator(_)) && !is_subtle(three);
        pieces.iter().filter(|it| it.is_operand()).count() > 1
            && !pieces.iter().any(is_text)
            && pieces.windows(3).any(is_telling)
            && Formula::of(pieces, span).is_ok()
    }

    fn text_parts(self, pieces: &[Piece], keeps_plus: bool) -> Box<[TextPart]> {
        let (mut parts, mut operands, mut pending) = (Vec::new(), 0, None::<String>);
        let whole = |text: Option<String>| text.map(|text| TextPart::Literal(text.into()));
        for piece in pieces {
            let literal = piece.literal(self.source);
            let reserved =
                literal.filter(|_| matches!(piece.kind, PieceKind::Word)).and_then(reserved_word);
            match (reserved, literal) {
                _ if matches!(piece.kind, PieceKind::Operator(Operator::Add)) && !keeps_plus => {}
                (None, Some(text)) => pending.get_or_insert_default().push_str(text),
                (word, _) => {
                    parts.extend(whole(pending.take()));
                    parts.push(word.unwrap_or(TextPart::Operand(operands)));
                }
            }
            operands += usize::from(piece.is_operand());
        }
        parts.extend(whole(pending));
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
        OperandKind::Literal(text, Literal::Number(_)) => !is_clean_literal(&text.as_text()),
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
            Form::Constant { open: sym.clone().into_sym(), sym }
        }
        (Some(text), Some(number)) => {
            Form::Constant { open: Value::plain(settle(number)), sym: Value::spelled(&text) }
        }
        _ if is_text => Form::Text,
        _ if pieces.len() == 1 => Form::Single,
        _ => Form::Open,
    }
}
