//! The typed tree of a script. Every node that an error can point at has a span.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use compact_str::CompactString;

use super::{Quotes, SyntaxError};
use crate::source::{Source, Span};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: CompactString,
    pub span: Span,
}

/// Identifies one parse of one block or text; compiled code is cached under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FragmentId(u64);

impl FragmentId {
    pub(super) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The statements between a pair of braces, or those of a whole text.
#[derive(Debug)]
pub struct Fragment {
    pub id: FragmentId,
    pub source: Arc<Source>,
    /// Without the braces.
    pub span: Span,
    pub statements: Vec<Statement>,
}

pub type Block = Rc<Fragment>;

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    /// The quotes in force where it was parsed.
    pub quotes: Quotes,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    Command(Part<Command>),
    Decoration {
        name: Name,
        text: Template,
    },
    If {
        branches: Vec<(Part<Condition>, Block)>,
        otherwise: Option<Block>,
    },
    Select {
        subject: Part<Subject>,
        body: Block,
    },
    When {
        label: Part<Label>,
        body: Block,
    },
    While {
        condition: Part<Condition>,
        body: Block,
    },
    For {
        header: Part<ForHeader>,
        body: Block,
    },
    ForEach {
        header: Part<EachHeader>,
        body: Block,
    },
    Count {
        times: Part<Subject>,
        body: Block,
    },
    Procedure(Routine),
    Method {
        is_public: bool,
        routine: Routine,
    },
    Class {
        name: Name,
        parent: Option<Name>,
        body: Block,
    },
    ModifyClass {
        name: Name,
        body: Block,
    },
    Make {
        variable: Name,
        body: Block,
    },
    Protect(Block),
    Trigger {
        condition: Part<Watched>,
        body: Block,
    },
    Set {
        body: Block,
        is_top_level: bool,
    },
    /// With its block, if it has one, so that mistakes in there can be found too.
    Invalid(SyntaxError, Option<Block>),
}

/// A statement without a block, or the head of one with a block.
#[derive(Debug)]
pub enum Part<T> {
    Parsed(T),
    /// Can be parsed only when its decorations are known.
    Decorated(Template),
    Invalid(SyntaxError),
}

/// Source text with decorations in it.
#[derive(Clone, Debug)]
pub struct Template {
    pub span: Span,
    pub quotes: Quotes,
    /// In order; each span includes the `?`.
    pub decorations: Vec<Name>,
}

impl Template {
    /// The text with each decoration replaced, if `text_of` knows them all.
    pub fn expanded<'a>(
        &self,
        source: &Source,
        text_of: impl Fn(&str) -> Option<&'a str>,
    ) -> Option<String> {
        let mut expanded = String::new();
        let mut start = self.span.start;
        for name in &self.decorations {
            expanded.push_str(source.slice(Span { start, end: name.span.start }));
            expanded.push_str(text_of(&name.text)?);
            start = name.span.end;
        }
        Some(expanded + source.slice(Span { start, end: self.span.end }))
    }
}

#[derive(Debug)]
pub struct Routine {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Block,
}

#[derive(Debug)]
pub enum Command {
    Assign {
        target: Target,
        declared: Option<Type>,
        value: Row,
    },
    /// `++` or `--` after the target.
    Step {
        target: Target,
        operator: Operator,
    },
    /// A function or method call whose result is not used.
    Evaluate(Piece),
    CallProcedure(Call),
    Include(Row),
    /// `#include <collections>`.
    IncludeCollections,
    Run(Row),
    Return(Option<Row>),
    Exit,
    Break,
    Continue,
    Property {
        is_public: bool,
        name: Name,
        declared: Option<Type>,
        value: Row,
    },
    Drop {
        kind: Definition,
        name: Name,
    },
    DropTrigger(Watched),
    Flag {
        flag: Flag,
        is_on: bool,
    },
}

#[derive(Debug)]
pub enum Target {
    Variable(Name),
    Property(Path),
}

impl Target {
    pub fn span(&self) -> Span {
        match self {
            Self::Variable(name) => name.span,
            Self::Property(path) => path.span,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Num,
    Sym,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Procedure,
    Class,
    Property,
    Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    NumberConstants,
    TextConstants,
    OldQuotes,
    KeepObjects,
    KeepClasses,
}

/// Operands and operators as written. Where the row goes decides how it is read.
#[derive(Debug)]
pub struct Row {
    pub span: Span,
    pub pieces: Vec<Piece>,
}

#[derive(Debug)]
pub struct Piece {
    pub span: Span,
    pub kind: PieceKind,
}

#[derive(Debug)]
pub enum PieceKind {
    /// Its spelling, like a word's and a constant's text, is in the source at the span.
    Number(f64),
    Constant,
    Word,
    Variable(Name),
    Property(Box<Path>),
    Function(Box<Call>),
    Method(Box<MethodCall>),
    NewObject(Box<NewObject>),
    Operator(Operator),
    Open,
    Close,
    /// Only while a condition is being parsed, like `Not` and `Join`.
    Compare(Comparison),
    Not,
    Join(Junction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A row read as arithmetic. Chains are flat, so a long sum is not a deep tree.
#[derive(Clone, Debug)]
pub enum Formula {
    /// The row's operand of this number; operators and parentheses are not counted.
    Operand(usize),
    Negate(Box<Formula>),
    Chain(Box<Formula>, Vec<Link>),
}

#[derive(Clone, Debug)]
pub struct Link {
    pub operator: Operator,
    pub right: Formula,
    pub right_span: Span,
}

#[derive(Debug)]
pub struct Call {
    pub span: Span,
    pub name: Name,
    pub arguments: Vec<Row>,
}

/// The last member of `path` is the method.
#[derive(Debug)]
pub struct MethodCall {
    pub path: Path,
    pub arguments: Vec<Row>,
}

/// `#class Name(…)` as a value.
#[derive(Debug)]
pub struct NewObject {
    pub class: Alias,
    pub arguments: Option<Vec<Row>>,
}

/// `&object.via.via.member`.
#[derive(Debug)]
pub struct Path {
    pub span: Span,
    pub object: Alias,
    pub via: Vec<Alias>,
    pub member: Alias,
}

/// A name that may be put together from variables.
#[derive(Debug)]
pub struct Alias {
    pub span: Span,
    pub parts: Vec<AliasPart>,
}

#[derive(Debug)]
pub enum AliasPart {
    Literal(CompactString),
    Variable(Name),
    /// `(row)`, which is all of a member's name.
    Computed(Row),
    /// A call with a dot after it, which is all of an object's name.
    Result(Box<Piece>),
}

impl Path {
    /// The object's name and each member's, from left to right.
    pub fn aliases(&self) -> impl Iterator<Item = &Alias> {
        [&self.object].into_iter().chain(&self.via).chain([&self.member])
    }
}

impl Alias {
    pub fn as_literal(&self) -> Option<&str> {
        match self.parts.as_slice() {
            [AliasPart::Literal(text)] => Some(text),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct Condition {
    /// Without the `!` and the parentheses around it.
    pub span: Span,
    pub is_negated: bool,
    pub kind: ConditionKind,
}

#[derive(Debug)]
pub enum ConditionKind {
    Relation(Relation),
    /// Two or more.
    Joined(Junction, Vec<Condition>),
}

#[derive(Debug)]
pub struct Relation {
    pub left: Row,
    /// Without a comparison, it holds when `left` is greater than 0.
    pub against: Option<(Comparison, Row)>,
}

impl Condition {
    /// Its relations, from left to right.
    pub fn relations(&self) -> Vec<&Relation> {
        match &self.kind {
            ConditionKind::Relation(relation) => vec![relation],
            ConditionKind::Joined(_, parts) => parts.iter().flat_map(Self::relations).collect(),
        }
    }
}

/// A trigger's condition.
#[derive(Debug)]
pub struct Watched {
    /// The text without spacing and outer parentheses, which `#drop trigger` matches.
    pub key: String,
    /// Shared, because it is compiled only when the script that it will watch is known.
    pub condition: Rc<Condition>,
}

/// The row in parentheses after `select` or `count`.
#[derive(Debug)]
pub struct Subject(pub Row);

/// The row between `when` and `then`.
#[derive(Debug)]
pub struct Label(pub Row);

/// What a person types at a prompt in order to see its value.
#[derive(Debug)]
pub enum Expression {
    Row(Row),
    Comparison(Condition),
}

#[derive(Debug)]
pub struct ForHeader {
    pub start: Row,
    /// What is compared with the bound, if the header names something other than `start`.
    pub tested: Option<Row>,
    pub comparison: Comparison,
    pub bound: Row,
    pub step: Row,
}

/// `($key, $value in subject)`.
#[derive(Debug)]
pub struct EachHeader {
    pub key: Option<Name>,
    pub value: Name,
    /// Read as text, it names the object.
    pub subject: Row,
}

impl Piece {
    pub fn is_operand(&self) -> bool {
        use PieceKind::{Close, Compare, Join, Not, Open, Operator};
        !matches!(self.kind, Operator(_) | Open | Close | Compare(_) | Not | Join(_))
    }

    /// The text that a literal, an operator or a parenthesis stands for.
    pub fn literal<'a>(&self, source: &'a Source) -> Option<&'a str> {
        use PieceKind::{Constant, Function, Method, NewObject, Property, Variable};
        match self.kind {
            Constant => {
                Some(source.slice(Span { start: self.span.start + 1, end: self.span.end - 1 }))
            }
            Variable(_) | Property(_) | Function(_) | Method(_) | NewObject(_) => None,
            _ => Some(source.slice(self.span)),
        }
    }
}

impl Row {
    pub fn only_piece(&self) -> Option<&Piece> {
        match self.pieces.as_slice() {
            [piece] => Some(piece),
            _ => None,
        }
    }

    /// Whether it is only values and constants side by side, and so surely no mistyped sum.
    pub fn is_joining(&self) -> bool {
        let is_joined = |piece: &Piece| {
            piece.is_operand() && !matches!(piece.kind, PieceKind::Word | PieceKind::Number(_))
        };
        self.pieces.len() > 1 && self.pieces.iter().all(is_joined)
    }

    /// For a row that starts with `++`, `--`, `*` or `/`: that operator and the rest of the row.
    pub fn compound(&self) -> Option<(Operator, &[Piece])> {
        let (first, rest) = self.pieces.split_first()?;
        let PieceKind::Operator(operator) = first.kind else { return None };
        if matches!(operator, Operator::Multiply | Operator::Divide) {
            return Some((operator, rest));
        }
        let (second, rest) = rest.split_first().filter(|_| operator != Operator::Remainder)?;
        let is_doubled = matches!(second.kind, PieceKind::Operator(it) if it == operator);
        (is_doubled && first.span.end == second.span.start).then_some((operator, rest))
    }
}
