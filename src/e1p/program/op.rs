//! The steps that a game is played in. Each takes its operands from a stack and leaves its result there.

use crate::e1p::ast::{Comparison, Operator, Page, Type};
use crate::e1p::value::Value;

/// The index of an op.
pub type Address = usize;
/// An attribute's or a method's name, by its index among the program's.
pub type Key = usize;

#[derive(Clone)]
pub enum Op {
    /// A statement starts.
    Step,
    Push(Value),
    Pop,
    Duplicate,
    /// The top value must have this type.
    Expect(Type),
    This,
    Timer,
    CurrentRoom,
    /// A variable that is neither an array nor external, and its slot.
    Load {
        variable: usize,
        slot: usize,
    },
    /// A `ref` to an array's element, from its index.
    Element(usize),
    /// Follows a `ref` to a flag, and leaves any other value as it is.
    Read,
    /// The top value must be something that `ref` can stand before.
    Refer,
    /// From an object, the attribute as it is stored.
    Attribute(Key),
    /// The same of `this` in a `room check`; if it has none, the check goes on at the address.
    OwnAttribute(Key, Address),
    Arithmetic(Operator),
    Str,
    /// With an operator, the old value is below the new.
    Assign(Target, Option<Operator>),
    /// The whole of `n += 1` and its like, for the integer in this slot.
    Adjust(usize, Operator, i64),

    Jump(Address),
    /// Goes back for another round.
    Loop(Address),
    Branch {
        test: Test,
        when: bool,
        to: Address,
    },
    Call(Box<Call>),
    /// Gives the routine's internal variables the values at these positions.
    SetInternals(usize, Box<[usize]>),
    Return,
    /// Starts a `UserFunc`'s code: while the host is left out, waits to be told its result.
    AwaitResult(usize),

    Write(Page),
    Clear(Page),
    /// `userchoice`, by its index among the program's.
    Offer(usize),
    Ask {
        keeps: bool,
    },
    Wait {
        keeps: bool,
    },
    Enter(usize),
    /// The built-in method.
    Display,
    /// Notes the objects in the room, for `Visit` or `NextObject` to go through.
    Gather,
    /// Calls each one's `Display`.
    Visit,
    /// Makes the next one `this`, or jumps if there is none.
    NextObject(Address),
    /// Gives that object, and `this` is as before.
    Matched,

    AddAttribute(Key),
    AddMethod(Key, usize),
    DeleteAttribute(Key),
    DeleteMethod(Key),
    List(ListOp),

    /// `on event … once`: jumps if this reaction is waiting already.
    Armed(usize, Address),
    SetReaction(usize, Until),
    /// Takes up the reactions to an event, or to a tick.
    Throw(Option<usize>),
    /// Runs the reactions taken up, and with `signals` those to the host's events too.
    React {
        signals: bool,
    },
    /// If this `solve` is keeping an answer, gives it and jumps.
    Kept(usize, Address),
    /// The top value must be fit for a weight.
    Weight,
    Solve(usize),
    Keep(usize, Until),

    /// Gives the variables their room.
    Allocate,
    /// Where `next conversation` arrives.
    Landing,
    /// Between two conversations.
    Turn,
    /// Jumps to the check of the first conversation, from this gate on, that is worth trying.
    Try(usize),
    /// Jumps unless this room is the current one.
    InRoom(usize, Address),
    /// A section's check has failed: by its index in the agenda.
    Shut(usize),
    /// Runs a conversation, `Error` or an `initial` block, with its object.
    Begin(usize, Option<usize>),
    DeadEnd,
    Enable(usize, bool),
    NextConversation,
    Stop {
        at_once: bool,
    },
    EndIfStopped,
}

/// What is assigned to, and so what the stack has below the values.
#[derive(Clone, Copy)]
pub enum Target {
    /// Nothing.
    Variable(usize),
    /// A `ref` to a flag, an object or a list.
    Held,
    /// An object, and its attribute as it was stored.
    Attribute(Key),
}

#[derive(Clone, Copy)]
pub enum Test {
    Compare(Comparison),
    /// The whole of `n < 3` and its like, for an integer variable and its slot.
    Bound {
        variable: u32,
        slot: u32,
        comparison: Comparison,
        bound: i32,
    },
    /// These two leave the value that they test on the stack.
    Equals,
    Between,
    Has(Key),
    Is(Type),
    AtEnd,
}

/// On the stack: a method's object, and then the arguments that are not `leave`.
#[derive(Clone)]
pub struct Call {
    pub callee: Callee,
    pub positions: Box<[usize]>,
    /// With those that are `leave`.
    pub count: usize,
    pub wants_string: bool,
}

impl Call {
    pub fn operands(&self) -> usize {
        self.positions.len() + usize::from(matches!(self.callee, Callee::Method(_)))
    }
}

#[derive(Clone, Copy)]
pub enum Callee {
    Routine(usize),
    Method(Key),
}

/// What is waited for. The timer's delay is on the stack.
#[derive(Clone, Copy)]
pub enum Until {
    Event(usize),
    Timer,
}

/// On the stack: the list, and then the operands in the order that they are written in.
#[derive(Clone, Copy)]
pub enum ListOp {
    Get,
    Next { moves: bool },
    IndexOf,
    Length,
    AddHead,
    AddLast,
    AddAfter,
    DeleteHead,
    DeleteLast,
    DeleteAt,
    Delete { all: bool },
    Replace { all: bool },
    Set,
    Rewind,
}

impl ListOp {
    pub fn operands(self) -> usize {
        match self {
            Self::Next { .. }
            | Self::Length
            | Self::DeleteHead
            | Self::DeleteLast
            | Self::Rewind => 0,
            Self::Get
            | Self::IndexOf
            | Self::AddHead
            | Self::AddLast
            | Self::DeleteAt
            | Self::Delete { .. } => 1,
            Self::AddAfter | Self::Replace { .. } | Self::Set => 2,
        }
    }
}

impl Op {
    /// Where it may jump to.
    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Self::Jump(to)
            | Self::Branch { to, .. }
            | Self::NextObject(to)
            | Self::OwnAttribute(_, to) => Some(to),
            Self::Armed(_, to) | Self::Kept(_, to) | Self::InRoom(_, to) => Some(to),
            _ => None,
        }
    }
}
