//! Ways through the AST that the survey and the walk share.

use std::sync::Arc;

use crate::source::{Site, Source};
use crate::syntax::ast::{AliasPart, EachHeader, Path, Target};
use crate::syntax::ast::{
    Block, Call, Command, Condition, ForHeader, Label, Part, Piece, PieceKind,
};
use crate::syntax::ast::{Row, Statement, StatementKind, Subject, Watched};
use crate::syntax::lexical::is_name_character;
use crate::syntax::{Clause, parse_clause};

pub enum Item<'a> {
    Command(&'a Command),
    /// Each piece of each row, those in arguments too.
    Piece(&'a Piece),
    Condition(&'a Condition),
    Loop(&'a EachHeader),
    Counting(&'a ForHeader),
    /// The text of something that does not parse.
    Broken(&'a str),
}

pub type Visit<'v> = dyn FnMut(Item<'_>, &Arc<Source>) + 'v;

pub trait Visited: Clause {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>);
}

/// Visits a statement but for its blocks. A decoration passes for a bare word that starts with `?`.
pub fn visit_head(statement: &Statement, source: &Arc<Source>, visit: &mut Visit<'_>) {
    let text = source.slice(statement.span);
    match &statement.kind {
        StatementKind::Command(Part::Invalid(_)) => visit(Item::Broken(text), source),
        StatementKind::Invalid(..) => {
            visit(Item::Broken(text.split('{').next().unwrap_or(text)), source)
        }
        StatementKind::Command(command) => part(command, source, visit),
        StatementKind::If { branches, .. } => {
            branches.iter().for_each(|(test, _)| part(test, source, visit))
        }
        StatementKind::While { condition, .. } => part(condition, source, visit),
        StatementKind::For { header, .. } => part(header, source, visit),
        StatementKind::ForEach { header, .. } => part(header, source, visit),
        StatementKind::Select { subject, .. } | StatementKind::Count { times: subject, .. } => {
            part(subject, source, visit);
        }
        StatementKind::When { label, .. } => part(label, source, visit),
        StatementKind::Trigger { condition, .. } => part(condition, source, visit),
        _ => {}
    }
}

pub fn part<T: Visited>(part: &Part<T>, source: &Arc<Source>, visit: &mut Visit<'_>) {
    match part {
        Part::Parsed(parsed) => parsed.visit(source, visit),
        Part::Decorated(template) => {
            let site = Site::new(source, template.span);
            let unexpanded = Source::expansion(site.text().to_owned(), site);
            match parse_clause::<T>(&unexpanded, template.quotes) {
                Ok(parsed) => parsed.visit(&unexpanded, visit),
                Err(_) => visit(Item::Broken(unexpanded.text()), source),
            }
        }
        Part::Invalid(_) => {}
    }
}

fn rows<'a>(all: impl IntoIterator<Item = &'a Row>, source: &Arc<Source>, visit: &mut Visit<'_>) {
    all.into_iter().flat_map(|row| &row.pieces).for_each(|it| piece(it, source, visit));
}

pub fn piece(piece: &Piece, source: &Arc<Source>, visit: &mut Visit<'_>) {
    visit(Item::Piece(piece), source);
    let arguments = match &piece.kind {
        PieceKind::Function(call) => &call.arguments,
        PieceKind::Method(call) => {
            path(&call.path, source, visit);
            &call.arguments
        }
        PieceKind::NewObject(object) => object.arguments.as_deref().unwrap_or_default(),
        PieceKind::Property(property) => return path(property, source, visit),
        _ => return,
    };
    rows(arguments, source, visit);
}

fn path(path: &Path, source: &Arc<Source>, visit: &mut Visit<'_>) {
    for part in path.aliases().flat_map(|alias| &alias.parts) {
        match part {
            AliasPart::Computed(row) => rows([row], source, visit),
            AliasPart::Result(call) => piece(call, source, visit),
            AliasPart::Literal(_) | AliasPart::Variable(_) => {}
        }
    }
}

impl Visited for Command {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>) {
        if let Self::Assign { target: Target::Property(target), .. }
        | Self::Step { target: Target::Property(target), .. } = self
        {
            path(target, source, visit);
        }
        match self {
            Self::Assign { value: row, .. } | Self::Property { value: row, .. } => {
                rows([row], source, visit)
            }
            Self::Include(row) | Self::Run(row) | Self::Return(Some(row)) => {
                rows([row], source, visit)
            }
            Self::DropTrigger(watched) => watched.visit(source, visit),
            Self::Evaluate(call) => piece(call, source, visit),
            Self::CallProcedure(call) => rows(&call.arguments, source, visit),
            _ => {}
        }
        visit(Item::Command(self), source);
    }
}

impl Visited for Condition {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>) {
        visit(Item::Condition(self), source);
        rows(
            self.relations().into_iter().flat_map(|it| {
                [&it.left].into_iter().chain(it.against.as_ref().map(|(_, right)| right))
            }),
            source,
            visit,
        );
    }
}

impl Visited for Watched {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>) {
        self.condition.visit(source, visit);
    }
}

impl Visited for ForHeader {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>) {
        rows([&self.start, &self.bound, &self.step].into_iter().chain(&self.tested), source, visit);
        visit(Item::Counting(self), source);
    }
}

impl Visited for EachHeader {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>) {
        rows([&self.subject], source, visit);
        visit(Item::Loop(self), source);
    }
}

impl Visited for Subject {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>) {
        rows([&self.0], source, visit);
    }
}

impl Visited for Label {
    fn visit(&self, source: &Arc<Source>, visit: &mut Visit<'_>) {
        rows([&self.0], source, visit);
    }
}

/// The blocks that run as a part of the statement, with its variables.
pub fn inline_blocks(statement: &Statement) -> Vec<&Block> {
    use StatementKind::{
        Class, Count, For, ForEach, If, Invalid, ModifyClass, Protect, Select, Set, When, While,
    };
    match &statement.kind {
        If { branches, otherwise } => {
            branches.iter().map(|(_, body)| body).chain(otherwise).collect()
        }
        Select { body, .. } | When { body, .. } | While { body, .. } | For { body, .. } => {
            vec![body]
        }
        Count { body, .. } | Class { body, .. } | ModifyClass { body, .. } | Set { body, .. } => {
            vec![body]
        }
        ForEach { body, .. } | Protect(body) | Invalid(_, Some(body)) => vec![body],
        _ => Vec::new(),
    }
}

/// The text reading of a row that is nothing but literals.
pub fn literal_text(row: &Row, source: &Source) -> Option<String> {
    let text = |piece: &Piece| match piece.kind {
        PieceKind::Operator(crate::syntax::ast::Operator::Add) => Some(""),
        _ if is_decoration(piece, source) => None,
        _ => piece.literal(source),
    };
    row.pieces.iter().map(text).collect()
}

pub fn is_decoration(piece: &Piece, source: &Source) -> bool {
    matches!(piece.kind, PieceKind::Word)
        && source.origin().is_some()
        && source.slice(piece.span).contains('?')
}

pub fn is_call_of(call: &Call, names: &[&str]) -> bool {
    names.iter().any(|name| call.name.text.eq_ignore_ascii_case(name))
}

/// The names that follow `marker` in a text that does not parse, each with what follows it.
pub fn names_after<'a>(text: &'a str, marker: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    text.split(marker).skip(1).map(|after| {
        let after = after.trim_start();
        after.split_at(after.find(|it| !is_name_character(it)).unwrap_or(after.len()))
    })
}
