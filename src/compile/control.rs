//! Conditions, `if`, `select` and the loops.

use super::{Compiler, quick};
use crate::eval::condition::{AnyTest, Condition, QuickTest};
use crate::eval::control::{Count, Else, For, ForHeader, If, While};
use crate::eval::directive::Nothing;
use crate::eval::late::Clause;
use crate::eval::operand::OperandKind;
use crate::eval::quick::{Constant, Leaf, with_leaf};
use crate::eval::row::{Form, Row};
use crate::eval::select::{Label, QuickCase, QuickSelect, Select};
use crate::eval::{Block, Node, Step};
use crate::source::Span;
use crate::syntax::ast::{self, Comparison, Fragment, Part, PieceKind, StatementKind};
use crate::value::Text;
use crate::value::number::{parse, settle};

/// Evaluates `$body` with `$test` as the most specialised test for a compiled condition.
macro_rules! with_test {
    ($condition:expr, |$test:ident| $body:expr) => {{
        let general = Box::new($condition);
        match quick_sides(&general) {
            Some(Sides { left, right, is_equality, is_negated }) => with_leaf!(left, |left| {
                with_leaf!(right, |right| if is_equality {
                    let $test = QuickTest::<_, _, true> { left, right, is_negated, general };
                    $body
                } else {
                    let $test = QuickTest::<_, _, false> { left, right, is_negated, general };
                    $body
                })
            }),
            None => {
                let $test = *general;
                $body
            }
        }
    }};
}

struct Sides {
    left: Leaf,
    right: Leaf,
    is_equality: bool,
    is_negated: bool,
}

fn quick_sides(condition: &Condition) -> Option<Sides> {
    let left = quick::pure(&condition.left)?.into_leaf();
    let right = match &condition.right {
        Some(row) => quick::pure(row)?.into_leaf(),
        None => Leaf::Constant(Constant::new(0.0)),
    };
    let (left, right, is_equality, is_turned) = match condition.comparison {
        Comparison::Equal => (left, right, true, false),
        Comparison::NotEqual => (left, right, true, true),
        Comparison::Less => (left, right, false, false),
        Comparison::GreaterOrEqual => (left, right, false, true),
        Comparison::Greater => (right, left, false, false),
        Comparison::LessOrEqual => (right, left, false, true),
    };
    Some(Sides { left, right, is_equality, is_negated: is_turned != condition.is_negated })
}

impl Compiler<'_> {
    fn condition(self, written: &ast::Condition) -> Condition {
        let condition = written.relations()[0];
        Condition {
            is_negated: written.is_negated,
            left: self.row(&condition.left),
            comparison: condition
                .against
                .as_ref()
                .map_or(Comparison::Greater, |(comparison, _)| *comparison),
            right: condition.against.as_ref().map(|(_, right)| self.row(right)),
        }
    }

    pub fn test(self, condition: &ast::Condition) -> AnyTest {
        with_test!(self.condition(condition), |test| Box::new(test))
    }

    pub fn any_test(self, condition: &Part<ast::Condition>) -> AnyTest {
        match condition {
            Part::Parsed(condition) => self.test(condition),
            _ => Box::new(self.clause(condition, |compiler, condition| compiler.test(condition))),
        }
    }

    pub(super) fn if_statement(
        self,
        branches: &[(Part<ast::Condition>, ast::Block)],
        otherwise: Option<&Fragment>,
    ) -> Box<dyn Node> {
        let Some(((first, then), others)) = branches.split_first() else {
            return Box::new(Nothing);
        };
        let first = self.head(first);
        let then = self.block(then);
        let rest = Else {
            branches: others
                .iter()
                .map(|(test, block)| (self.any_test(test), self.block(block)))
                .collect(),
            otherwise: otherwise.map(|block| self.block(block)).unwrap_or_default(),
        };
        first.into_if(then, rest)
    }

    pub(super) fn while_loop(
        self,
        condition: &Part<ast::Condition>,
        body: &Fragment,
    ) -> Box<dyn Node> {
        self.head(condition).into_while(self.loop_body(body))
    }

    fn head(self, condition: &Part<ast::Condition>) -> Head {
        match condition {
            Part::Parsed(condition) => Head::Ready(Box::new(self.condition(condition))),
            _ => Head::Late(self.any_test(condition)),
        }
    }

    pub(super) fn count_loop(self, times: &Part<ast::Subject>, body: &Fragment) -> Box<dyn Node> {
        let times = self.clause(times, |compiler, times| compiler.row(&times.0));
        Box::new(Count { times, body: self.loop_body(body) })
    }

    pub(super) fn for_loop(self, header: &Part<ast::ForHeader>, body: &Fragment) -> Box<dyn Node> {
        let header = self.clause(header, |compiler, header| ForHeader {
            start: compiler.row(&header.start),
            counter: header.start.only_piece().and_then(|piece| compiler.counter(piece)),
            tested: header.tested.as_ref().map(|row| compiler.row(row)),
            comparison: header.comparison,
            bound: compiler.row(&header.bound),
            step: compiler.row(&header.step),
        });
        Box::new(For { header, body: self.loop_body(body) })
    }

    fn loop_body(self, body: &Fragment) -> Block {
        if !body.statements.is_empty() {
            return self.block(body);
        }
        let site = self.site(Span { end: body.span.start, ..body.span });
        Block(Box::new([Step { node: Box::new(Nothing), site }]))
    }

    pub(super) fn select(self, subject: &Part<ast::Subject>, body: &Fragment) -> Box<dyn Node> {
        let subject = self.clause(subject, |compiler, subject| compiler.row(&subject.0));
        let (mut cases, mut rest) = (Vec::new(), Vec::new());
        for statement in &body.statements {
            match &statement.kind {
                StatementKind::When { label, body } => {
                    cases.push((
                        self.clause(label, |compiler, label| compiler.label(&label.0)),
                        self.block(body),
                    ));
                }
                _ => rest.push(crate::os::stack::with_room(|| self.step(statement))),
            }
        }
        let rest = Block(rest.into());
        let is_place = |row: &Row| {
            matches!(row.single(), Some(OperandKind::Variable(_) | OperandKind::Property(_)))
        };
        let constant = |label: &Clause<Label>| match label {
            Clause::Ready(Label::Constant(text, Some(number))) => Some((*number, text.clone())),
            Clause::Ready(Label::Constant(text, None)) if parse(text).is_none() => {
                Some((f64::NAN, text.clone()))
            }
            _ => None,
        };
        match (subject, cases.iter().map(|(label, _)| constant(label)).collect::<Option<Vec<_>>>())
        {
            (Clause::Ready(subject), Some(labels)) if is_place(&subject) => {
                let cases = labels
                    .into_iter()
                    .zip(cases)
                    .map(|((number, text), (_, body))| QuickCase { number, text, body });
                Box::new(QuickSelect { subject, cases: cases.collect(), rest })
            }
            (subject, _) => Box::new(Select { subject, cases: cases.into(), rest }),
        }
    }

    fn label(self, written: &ast::Row) -> Label {
        let row = self.row(written);
        let is_quoted =
            written.pieces.iter().any(|piece| matches!(piece.kind, PieceKind::Constant));
        let source_text = self.source.slice(written.span);
        match (&row.form, parse(source_text).filter(|_| !is_quoted)) {
            (_, Some(number)) => Label::Constant(Text::new(source_text), Some(settle(number))),
            (Form::Constant { open: crate::value::Value::Text(text), .. }, _) => {
                Label::Constant(text.clone(), None)
            }
            _ => Label::Computed(Box::new(row)),
        }
    }
}

/// The condition of an `if` or a `while`. Specialising takes a large stack frame, so it is kept out
/// of the recursion through the blocks.
enum Head {
    Ready(Box<Condition>),
    Late(AnyTest),
}

impl Head {
    #[inline(never)]
    fn into_if(self, then: Block, rest: Else) -> Box<dyn Node> {
        match self {
            Self::Ready(condition) => {
                with_test!(*condition, |test| Box::new(If { test, then, rest }))
            }
            Self::Late(test) => Box::new(If { test, then, rest }),
        }
    }

    #[inline(never)]
    fn into_while(self, body: Block) -> Box<dyn Node> {
        match self {
            Self::Ready(condition) => with_test!(*condition, |test| Box::new(While { test, body })),
            Self::Late(test) => Box::new(While { test, body }),
        }
    }
}
