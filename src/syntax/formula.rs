//! The arithmetic reading of a row: precedence, signs and parentheses.

use super::ast::{Formula, Link, Operator, Piece, PieceKind};
use super::{Mistake, SyntaxError, habits};
use crate::source::Span;

impl Formula {
    /// Fails if `pieces`, which stand at `span`, are not well-formed arithmetic.
    pub fn of(pieces: &[Piece], span: Span) -> Result<Self, SyntaxError> {
        let mut reader = Reader { pieces, next: 0, operands: 0, span };
        let formula = reader.sum()?;
        match pieces.get(reader.next) {
            None => Ok(formula),
            Some(Piece { kind: PieceKind::Close, span }) => Err(Mistake::Unopened(')').at(*span)),
            Some(piece) => Err(Mistake::Expected("an operator before this").at(piece.span)),
        }
    }
}

struct Reader<'a> {
    pieces: &'a [Piece],
    next: usize,
    operands: usize,
    span: Span,
}

type Read = Result<Formula, SyntaxError>;

impl Reader<'_> {
    fn sum(&mut self) -> Read {
        self.chain(&[Operator::Add, Operator::Subtract], Self::product)
    }

    fn product(&mut self) -> Read {
        self.chain(&[Operator::Multiply, Operator::Divide, Operator::Remainder], Self::factor)
    }

    fn chain(&mut self, operators: &[Operator], element: fn(&mut Self) -> Read) -> Read {
        let first = element(self)?;
        let mut links = Vec::new();
        while let Some(operator) = self.take_operator(operators) {
            let start = self.next;
            let right = element(self)?;
            let right_span = self.pieces[start].span.to(self.pieces[self.next - 1].span);
            links.push(Link { operator, right, right_span });
        }
        Ok(if links.is_empty() { first } else { Formula::Chain(Box::new(first), links) })
    }

    fn factor(&mut self) -> Read {
        let mut is_negative = false;
        while let Some(sign) = self.take_operator(&[Operator::Add, Operator::Subtract]) {
            is_negative ^= sign == Operator::Subtract;
        }
        let Some(piece) = self.pieces.get(self.next) else {
            let end = Span { start: self.span.end, end: self.span.end };
            return Err(Mistake::Expected("a number").at(end));
        };
        self.next += 1;
        let formula = match piece.kind {
            PieceKind::Open => crate::os::stack::with_room(|| self.group(piece.span))?,
            _ if piece.is_operand() => {
                self.operands += 1;
                Formula::Operand(self.operands - 1)
            }
            _ => {
                let before = self.pieces[..self.next - 1].last();
                let habit = before.and_then(|before| habits::in_arithmetic(before, piece));
                return Err(habit.unwrap_or(Mistake::Expected("a number").at(piece.span)));
            }
        };
        Ok(if is_negative { Formula::Negate(Box::new(formula)) } else { formula })
    }

    fn group(&mut self, opening: Span) -> Read {
        let inside = self.sum()?;
        self.next += 1;
        match self.pieces.get(self.next - 1) {
            Some(Piece { kind: PieceKind::Close, .. }) => Ok(inside),
            Some(piece) => Err(Mistake::Expected("an operator before this").at(piece.span)),
            None => Err(Mistake::UnclosedParenthesis.at(opening)),
        }
    }

    fn take_operator(&mut self, wanted: &[Operator]) -> Option<Operator> {
        match self.pieces.get(self.next)?.kind {
            PieceKind::Operator(operator) if wanted.contains(&operator) => {
                self.next += 1;
                Some(operator)
            }
            _ => None,
        }
    }
}
