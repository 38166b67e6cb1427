//! Conditions, `if`, `select` and the loops.

use super::{Compiler, Within};
use crate::eval::condition::{AnyTest, Joined, Relation};
use crate::eval::control::{Count, Else, For, ForHeader, If, While};
use crate::eval::directive::Nothing;
use crate::eval::each::{EachHeader, ForEach};
use crate::eval::row::Form;
use crate::eval::select::{Label, Select};
use crate::eval::target::Target;
use crate::os::stack::with_room;
use crate::runtime::code::{Block, Node, Step};
use crate::source::Span;
use crate::syntax::ast::{
    self, Comparison, ConditionKind, Fragment, Junction, Part, PieceKind, StatementKind,
};
use crate::value::Value;
use crate::value::number::{parse, settle};

/// The condition of an `if` or a `while`. Specialising takes a large stack frame, so it is kept out
/// of the recursion through the blocks.
enum Head {
    Relation(Box<Relation>),
    Joined(Joined),
    Late(AnyTest),
}

impl Compiler<'_> {
    fn parsed_head(self, condition: &ast::Condition) -> Head {
        let is_negated = condition.is_negated;
        match &condition.kind {
            ConditionKind::Relation(ast::Relation { left, against }) => {
                Head::Relation(Box::new(Relation {
                    is_negated,
                    left: self.row(left),
                    comparison: against
                        .as_ref()
                        .map_or(Comparison::Greater, |(comparison, _)| *comparison),
                    right: against.as_ref().map(|(_, right)| self.row(right)),
                }))
            }
            ConditionKind::Joined(junction, parts) => {
                let parts = with_room(|| parts.iter().map(|part| self.test(part)).collect());
                Head::Joined(Joined { parts, decisive: *junction == Junction::Or, is_negated })
            }
        }
    }

    fn head(self, condition: &Part<ast::Condition>) -> Head {
        match condition {
            Part::Parsed(condition) => self.parsed_head(condition),
            _ => Head::Late(Box::new(self.clause(condition, |compiler, it| compiler.test(it)))),
        }
    }

    fn boxed(self, head: Head) -> AnyTest {
        match head {
            Head::Relation(relation) => self.quick_test(relation),
            Head::Joined(joined) => Box::new(joined),
            Head::Late(test) => test,
        }
    }

    pub fn test(self, condition: &ast::Condition) -> AnyTest {
        self.boxed(self.parsed_head(condition))
    }

    pub fn any_test(self, condition: &Part<ast::Condition>) -> AnyTest {
        self.boxed(self.head(condition))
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
        match first {
            Head::Relation(relation) => self.quick_if(relation, then, rest),
            Head::Joined(test) => Box::new(If { test, then, rest }),
            Head::Late(test) => Box::new(If { test, then, rest }),
        }
    }

    pub(super) fn while_loop(
        self,
        condition: &Part<ast::Condition>,
        body: &Fragment,
    ) -> Box<dyn Node> {
        match (self.head(condition), self.loop_body(body)) {
            (Head::Relation(relation), body) => self.quick_while(relation, body),
            (Head::Joined(test), body) => Box::new(While { test, body }),
            (Head::Late(test), body) => Box::new(While { test, body }),
        }
    }

    pub(super) fn count_loop(self, times: &Part<ast::Subject>, body: &Fragment) -> Box<dyn Node> {
        let times = self.clause(times, |compiler, times| compiler.row(&times.0));
        Box::new(Count { times, body: self.loop_body(body) })
    }

    pub(super) fn for_loop(self, header: &Part<ast::ForHeader>, body: &Fragment) -> Box<dyn Node> {
        let mut node = Box::new(For {
            header: self.clause(header, |compiler, it| compiler.for_header(it)),
            body: Block::default(),
        });
        node.body = self.loop_body(body);
        node
    }

    #[inline(never)]
    fn for_header(self, header: &ast::ForHeader) -> ForHeader {
        let counter = header.start.only_piece().and_then(|piece| self.counter(piece));
        let quick_counter = match (&counter, &header.tested) {
            (Some(Target::Variable(variable, _)), None) => self.if_quick(|| variable.near_target()),
            _ => None,
        };
        ForHeader {
            start: self.row(&header.start),
            counter,
            quick_counter,
            tested: header.tested.as_ref().map(|row| self.row(row)),
            comparison: header.comparison,
            bound: self.row(&header.bound),
            step: self.row(&header.step),
        }
    }

    pub(super) fn each_loop(
        self,
        header: &Part<ast::EachHeader>,
        body: &Fragment,
    ) -> Box<dyn Node> {
        let header = self.clause(header, |compiler, header| {
            let key = header.key.as_ref().map(|name| compiler.variable(name));
            let (value, subject) =
                (compiler.variable(&header.value), compiler.row(&header.subject));
            let finder = compiler.if_quick(|| compiler.subject_finder(&subject));
            EachHeader { key, value, subject, finder }
        });
        Box::new(ForEach { header, body: self.loop_body(body) })
    }

    fn loop_body(self, body: &Fragment) -> Block {
        if !body.statements.is_empty() {
            return Self { within: Within { a_loop: true, ..self.within }, ..self }.block(body);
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
                _ => rest.push(with_room(|| self.step(statement))),
            }
        }
        self.quick_select(Select { subject, cases: cases.into(), rest: Block(rest.into()) })
    }

    fn label(self, written: &ast::Row) -> Label {
        let row = self.row(written);
        let is_quoted =
            written.pieces.iter().any(|piece| matches!(piece.kind, PieceKind::Constant));
        let source_text = self.source.slice(written.span);
        match (&row.form, parse(source_text).filter(|_| !is_quoted)) {
            (_, Some(number)) => Label::Constant(Value::text(source_text), Some(settle(number))),
            (Form::Constant { open, .. }, _) if !open.is_number() => {
                Label::Constant(open.clone(), None)
            }
            _ => Label::Computed(Box::new(row)),
        }
    }
}
