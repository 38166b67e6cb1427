//! The tree of an E1P text. Resolving fills in the cells, so the run looks no name up.

use std::cell::Cell;
use std::rc::Rc;

use compact_str::CompactString;

use crate::source::Site;
pub use crate::syntax::ast::{Comparison, Operator};
use crate::value::Text;

#[derive(Clone)]
pub struct Name {
    pub text: CompactString,
    pub site: Site,
}

/// A name, and the index of the phrase, conversation or room that it stands for.
pub struct Link {
    pub name: Name,
    /// Beyond every table until it is resolved.
    pub target: Cell<usize>,
}

/// An attribute's or a method's name, which ignores case.
#[derive(Clone)]
pub struct Member {
    pub name: Name,
    pub key: CompactString,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Type {
    Integer,
    String,
    Condition,
    Object,
    List,
    /// An attribute, an element or a result: known only when it is used.
    Any,
}

pub enum Definition {
    Constant {
        name: Name,
        kind: Type,
        value: Option<Expression>,
    },
    Flag(Flag),
    List(Name),
    Object {
        name: Name,
        extent: Site,
        members: Vec<Definition>,
    },
    /// In an object's block.
    Attribute(Member, NewValue),
    Routine(Routine),
    Section {
        check: Expression,
        inside: Vec<Definition>,
    },
    Room {
        name: Name,
        extent: Site,
        inside: Vec<Definition>,
    },
}

pub struct Flag {
    pub name: Name,
    pub kind: Type,
    pub is_external: bool,
    pub bounds: Option<(Expression, Expression)>,
    pub value: Option<Expression>,
}

pub struct Routine {
    pub name: Name,
    pub extent: Site,
    pub role: Role,
    /// Those of `body`, wherever they stand in it.
    pub internals: Vec<(Name, Type)>,
    pub body: Vec<Statement>,
}

pub enum Role {
    Conversation(Expression),
    Phrase,
    /// With its parameters' types, if it declares them.
    UserFunc(Option<Vec<Type>>),
    Initial,
    Error,
}

pub struct Statement {
    pub site: Site,
    pub kind: StatementKind,
}

pub enum StatementKind {
    /// The routine's internal variable of this number. Its value is set when the game starts.
    Internal(usize, Option<Rc<Expression>>),
    Assign {
        target: Expression,
        operator: Option<Operator>,
        value: Expression,
    },
    Evaluate(Expression),
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Switch {
        subject: Expression,
        branches: Vec<(Vec<Range>, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    For {
        start: Box<Statement>,
        condition: Expression,
        step: Vec<Statement>,
        body: Vec<Statement>,
    },
    Return(Option<Expression>),
    Repeat,
    ChangeInternals(Link, Vec<Argument>),
    Write(Page, Expression),
    Clear(Page),
    UserChoice {
        text: Expression,
        number: Expression,
    },
    Wait {
        keeps: bool,
    },
    NextConversation,
    StopChat {
        at_once: bool,
    },
    Enable(Link, bool),
    Enter(Link),
    RoomCheck {
        conditions: Vec<Expression>,
        method: Member,
        arguments: Vec<Argument>,
    },
    Object(Expression, ObjectChange),
    List(Expression, ListChange),
    OnEvent(Box<Reaction>),
    /// Without a name, a tick of the timer.
    Throw(Option<Name>),
}

/// The two texts that build up until they are shown.
#[derive(Clone, Copy)]
pub enum Page {
    Phrase,
    ChoiceInfo,
}

pub enum ObjectChange {
    AddAttribute(Member, NewValue),
    AddMethod(Member, Link),
    DeleteAttribute(Member),
    DeleteMethod(Member),
}

pub enum NewValue {
    Typed(Type, Option<Expression>),
    Reference(Expression),
}

pub enum ListChange {
    AddHead(Element),
    AddLast(Element),
    AddAfter(Expression, Element),
    DeleteHead,
    DeleteLast,
    DeleteAt(Expression),
    Delete { all: bool, element: Element },
    Replace { all: bool, old: Element, new: Element },
    Set(Element, Expression),
    Rewind,
}

pub struct Element {
    pub is_reference: bool,
    pub value: Expression,
}

/// `None` is `leave`.
pub type Argument = Option<Expression>;

pub struct Range {
    pub low: Expression,
    pub high: Option<Expression>,
}

pub enum Event {
    Named(Name),
    /// After so many ticks; one, if it does not say.
    Timer(Option<Expression>),
}

pub struct Reaction {
    pub event: Event,
    pub call: Call,
    pub site: Site,
    pub is_lazy: bool,
    pub is_once: bool,
}

pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
    /// A host gives every result as text; this says that digits in it are to stay a string.
    pub wants_string: Cell<bool>,
}

pub enum Callee {
    Phrase(Link),
    Method(Expression, Member),
}

pub struct Expression {
    pub site: Site,
    pub kind: Box<ExpressionKind>,
}

pub enum ExpressionKind {
    Integer(i64),
    String(Text),
    Truth(bool),
    This,
    Timer,
    Name(Name, Cell<Binding>),
    /// `name of Phrase`.
    Of(Name, Link, Cell<Binding>),
    Index(Name, Cell<Binding>, Expression),
    Attribute(Expression, Member),
    Call(Call),
    Negate(Expression),
    Str(Expression),
    /// Flat, so that a long sum is not a deep tree.
    Chain(Expression, Vec<(Operator, Expression)>),
    Compare(Expression, Comparison, Expression),
    In {
        value: Expression,
        ranges: Vec<Range>,
        is_negated: bool,
    },
    Not(Expression),
    /// `and` if it is true, else `or`.
    Logic(bool, Vec<Expression>),
    Has(Expression, Member),
    Is(Expression, Type),
    AtEnd(Expression),
    Get(Expression, Expression),
    GetIndex(Expression, Element),
    Length(Expression),
    /// `get next` moves on; `check next` does not.
    Next {
        list: Expression,
        moves: bool,
    },
    AskChoice {
        keeps: bool,
    },
    Solve(Solve),
}

pub struct Solve {
    pub weights: Vec<(Expression, Option<Expression>)>,
    pub keep_till: Option<Event>,
}

/// What a name in an expression stands for, by its index in the game's table of such things.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Binding {
    #[default]
    Unknown,
    Constant(usize),
    Variable(usize),
    Object(usize),
    List(usize),
    CurrentRoom,
    /// In a `room check`, an attribute of `this`.
    OwnAttribute,
}
