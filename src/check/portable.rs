//! `--portable`: each use of something that the original interpreter lacks.

use std::sync::Arc;

use super::lint::Lint;
use super::visit::{Item, visit_head};
use super::walk::Walk;
use crate::builtins::methods;
use crate::report::Severity;
use crate::runtime::functions::Reading;
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{
    AliasPart, Command, Condition, ConditionKind, Formula, Junction, Operator,
};
use crate::syntax::ast::{
    Part, Path, Piece, PieceKind, Row, Statement, StatementKind, Target, Type,
};

impl Walk<'_> {
    pub fn additions(&mut self, statement: &Statement) {
        let source = Arc::clone(&self.source);
        if let StatementKind::For { header: Part::Parsed(header), .. } = &statement.kind {
            [&header.start, &header.bound, &header.step]
                .into_iter()
                .for_each(|row| self.remainders(row));
        }
        if let StatementKind::Count { times: Part::Parsed(row), .. }
        | StatementKind::Select { subject: Part::Parsed(row), .. } = &statement.kind
        {
            self.remainders(&row.0);
        }
        let whole = Site::new(&source, statement.span);
        visit_head(statement, &source, &mut |item, source: &Arc<Source>| {
            self.within(source, |walk| walk.addition(item, &whole));
        });
    }

    fn lacks(&mut self, span: Span, what: &str) {
        self.report(Severity::Warning, span, &Lint::NotPortable(what.to_owned()));
    }

    fn addition(&mut self, item: Item<'_>, statement: &Site) {
        let span = statement.span;
        match item {
            Item::Command(Command::Break) => self.lacks(span, "`#break`"),
            Item::Command(Command::Continue) => self.lacks(span, "`#continue`"),
            Item::Command(Command::IncludeCollections) => self.lacks(span, "`List` and `Map`"),
            Item::Command(Command::Assign { target, declared, value }) => {
                if let Target::Property(path) = target {
                    self.new_paths(path);
                }
                let is_sym = matches!(target, Target::Variable(name) if self.known(&name.text).is_some_and(|it| !it.is_num));
                if declared.map_or(!is_sym, |it| it == Type::Num) {
                    self.remainders(value);
                }
            }
            Item::Command(Command::Step { target: Target::Property(path), .. }) => {
                self.new_paths(path)
            }
            Item::Command(Command::Property { value: row, .. } | Command::Return(Some(row))) => {
                self.remainders(row)
            }
            Item::Command(Command::CallProcedure(call)) => {
                call.arguments.iter().for_each(|row| self.remainders(row))
            }
            Item::Condition(condition) => self.junctions(condition),
            Item::Loop(header) => {
                let first = header.key.as_ref().unwrap_or(&header.value);
                self.lacks(first.span.to(header.subject.span), "`for … in`")
            }
            Item::Piece(piece) => self.new_operand(piece),
            Item::Command(_) | Item::Counting(_) | Item::Broken(_) => {}
        }
    }

    fn junctions(&mut self, condition: &Condition) {
        match &condition.kind {
            ConditionKind::Relation(relation) => {
                self.remainders(&relation.left);
                relation.against.iter().for_each(|(_, right)| self.remainders(right));
            }
            ConditionKind::Joined(junction, parts) => {
                let sign = if *junction == Junction::And { "&&" } else { "||" };
                for pair in parts.windows(2) {
                    let gap = Span { start: pair[0].span.end, end: pair[1].span.start };
                    let start = gap.start as usize + self.source.slice(gap).find(sign).unwrap_or(0);
                    self.lacks(Span::new(start, start + sign.len()), &format!("`{sign}`"));
                }
                parts.iter().for_each(|part| self.junctions(part));
            }
        }
    }

    fn new_operand(&mut self, piece: &Piece) {
        match &piece.kind {
            PieceKind::Property(path) => self.new_paths(path),
            PieceKind::Method(call) => {
                self.new_paths(&call.path);
                let name = call.path.member.as_literal();
                match name.and_then(methods::find) {
                    None => call.arguments.iter().for_each(|row| self.remainders(row)),
                    Some(it) if it.is_addition && !self.world.classes.has_method(it.name) => {
                        self.lacks(call.path.member.span, &format!("the method `{}`", it.name))
                    }
                    Some(_) => {}
                }
            }
            PieceKind::Function(call) => {
                let function = self.world.function(&call.name.text, self.host).flatten();
                let Some(function) = function else { return };
                if function.is_addition() {
                    self.lacks(call.name.span, &format!("the function `{}`", function.name));
                }
                let numbers = call.arguments.iter().zip(&function.parameters);
                for (row, _) in numbers
                    .filter(|(_, (_, reading))| matches!(reading, Reading::Num | Reading::Exact))
                {
                    self.remainders(row);
                }
            }
            _ => {}
        }
    }

    fn new_paths(&mut self, path: &Path) {
        for alias in path.aliases() {
            match alias.parts.first() {
                Some(AliasPart::Computed(_)) => self.lacks(alias.span, "computed members"),
                Some(AliasPart::Result(call)) if self.may_give_object(call) => {
                    let dot = Span { start: call.span.end, end: call.span.end + 1 };
                    self.lacks(dot, "the dot after a call");
                }
                _ => {}
            }
        }
    }

    /// After any other call, a dot is text in both interpreters.
    fn may_give_object(&self, call: &Piece) -> bool {
        match &call.kind {
            PieceKind::Method(call) => {
                call.path.member.as_literal().and_then(methods::find).is_none()
            }
            _ => !self.is_number(call),
        }
    }

    /// In a row that is read as arithmetic if it can be.
    fn remainders(&mut self, row: &Row) {
        let pieces = row.compound().map_or(&row.pieces[..], |(_, amount)| amount);
        let is_text = |piece: &Piece| matches!(piece.kind, PieceKind::Constant | PieceKind::Word);
        if !pieces.iter().any(is_text) && Formula::of(pieces, row.span).is_ok() {
            for piece in pieces {
                if matches!(piece.kind, PieceKind::Operator(Operator::Remainder)) {
                    self.lacks(piece.span, "the operator `%`");
                }
            }
        }
    }
}
