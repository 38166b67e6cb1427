//! A game laid out as one row of [`Op`]s.
//!
//! A tree is walked on the native stack, which cannot be copied or stored. In a row, where a game
//! stands is a number for each call under way, so all of a game in progress is plain data.

mod agenda;
mod expression;
mod op;
mod statement;

use std::rc::Rc;

pub use agenda::{Gate, is_met};
use compact_str::CompactString;
use indexmap::IndexSet;
pub use op::{Address, Call, Callee, Key, ListOp, Op, Target, Test, Until};
use rustc_hash::FxBuildHasher;

use super::ast::{Expression, Reaction, Role};
use super::game::Game;
use super::value::Value;
use crate::source::Site;

pub const DISPLAY_NAME: Key = 0;
pub const DISPLAY: Key = 1;

#[derive(Clone)]
pub struct Program {
    pub game: Rc<Game>,
    pub ops: Vec<Op>,
    /// For each op, what its errors point at.
    pub sites: Vec<Site>,
    /// In the order of their addresses.
    segments: Vec<(Address, Owner)>,
    /// For each routine, its first op.
    pub entries: Vec<Address>,
    /// The built-in method's.
    pub display: Address,
    /// Where the choice of a conversation starts. All before it is the start of the game.
    pub turn: Address,
    /// Where each of the game's `setup`, and then each of its `initials`, starts.
    pub starts: Vec<Address>,
    pub gates: Vec<Gate>,
    /// In lower case.
    pub members: IndexSet<CompactString, FxBuildHasher>,
    pub events: IndexSet<CompactString, FxBuildHasher>,
    /// In the order of their addresses.
    pub clauses: Vec<Clause>,
    pub reactions: Vec<Thunk>,
    pub offers: Vec<Offer>,
    /// Each `solve` that keeps its answer, with how many weights it has.
    pub keepers: Vec<(Address, usize)>,
}

/// Whose code a stretch of ops is.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    /// The start of the game, and the choice of conversations.
    Main,
    Display,
    Routine(usize),
    Reaction(usize),
}

/// A statement without the blocks in it, a check or a first value: its ops start here.
#[derive(Clone)]
pub struct Clause {
    pub start: Address,
    pub site: Site,
    /// What it checks or sets up, if it is no statement.
    pub subject: CompactString,
}

/// The code that an `on event` leaves to be run. It finds on its stack what was evaluated then.
#[derive(Clone)]
pub struct Thunk {
    /// The statement's op.
    pub set_at: Address,
    pub entry: Address,
    pub call: Call,
    pub is_lazy: bool,
    pub is_once: bool,
}

impl Thunk {
    pub fn operands(&self) -> usize {
        self.call.operands() - if self.is_lazy { self.call.positions.len() } else { 0 }
    }
}

/// A `userchoice`, with its text and number where they are constants.
#[derive(Clone)]
pub struct Offer {
    pub at: Address,
    pub text: Option<Value>,
    pub number: Option<Value>,
}

/// Ops that jump to a place which is still to come.
type Jumps = Vec<Address>;

struct Lowerer<'a> {
    game: &'a Game,
    program: Program,
    /// The reactions, whose code follows all the rest.
    reactions: Vec<&'a Reaction>,
    /// The start of the routine under way, and of the round of the `room check`.
    entry: Address,
    next_object: Address,
}

impl Program {
    pub fn new(game: Game) -> Self {
        let game = Rc::new(game);
        let program = Self {
            game: Rc::clone(&game),
            ops: Vec::new(),
            sites: Vec::new(),
            segments: Vec::new(),
            entries: Vec::new(),
            display: 0,
            turn: 0,
            starts: Vec::new(),
            gates: Vec::new(),
            members: ["displayname".into(), "display".into()].into_iter().collect(),
            events: IndexSet::default(),
            clauses: Vec::new(),
            reactions: Vec::new(),
            offers: Vec::new(),
            keepers: Vec::new(),
        };
        let mut lowerer = Lowerer::new(&game, program);
        lowerer.main();
        lowerer.program.display = lowerer.segment(Owner::Display);
        lowerer.emit(Op::Display, &game.site);
        lowerer.return_zero(&game.site);
        (0..game.routines.len()).for_each(|routine| lowerer.routine(routine));
        for (index, reaction) in std::mem::take(&mut lowerer.reactions).into_iter().enumerate() {
            lowerer.thunk(index, reaction);
        }
        lowerer.program
    }

    /// This program with code, at the address given, that evaluates `expression` and then lands.
    /// A condition gives the string `true` or `false`; with `wants_place`, a variable gives a `ref`.
    pub fn with_expression(&self, expression: &Expression, wants_place: bool) -> (Self, Address) {
        let mut lowerer = Lowerer::new(&self.game, self.clone());
        let start = lowerer.segment(Owner::Main);
        if wants_place {
            lowerer.stored(expression)
        } else {
            lowerer.value(expression)
        }
        lowerer.emit(Op::Landing, &expression.site);
        (lowerer.program, start)
    }

    pub fn owner(&self, at: Address) -> Owner {
        self.segments[self.segments.partition_point(|(start, _)| *start <= at) - 1].1
    }

    /// The routine whose own code this is.
    pub fn routine_at(&self, at: Address) -> Option<usize> {
        if let Owner::Routine(routine) = self.owner(at) { Some(routine) } else { None }
    }

    /// Where `next conversation` goes on from an op of the main code.
    pub fn landing_after(&self, at: Address) -> Address {
        (at..self.ops.len()).find(|&at| matches!(self.ops[at], Op::Landing)).unwrap_or(self.turn)
    }
}

impl<'a> Lowerer<'a> {
    fn new(game: &'a Game, program: Program) -> Self {
        Self { game, program, reactions: Vec::new(), entry: 0, next_object: 0 }
    }

    fn here(&self) -> Address {
        self.program.ops.len()
    }

    fn emit(&mut self, op: Op, site: &Site) -> Address {
        self.program.ops.push(op);
        self.program.sites.push(site.clone());
        self.here() - 1
    }

    /// Makes the jumps arrive at the next op.
    fn arrive(&mut self, jumps: impl IntoIterator<Item = Address>) {
        self.aim(jumps, self.here());
    }

    fn aim(&mut self, jumps: impl IntoIterator<Item = Address>, to: Address) {
        for jump in jumps {
            if let Some(target) = self.program.ops[jump].target() {
                *target = to;
            }
        }
    }

    fn segment(&mut self, owner: Owner) -> Address {
        self.program.segments.push((self.here(), owner));
        self.clause(&self.game.site, "");
        self.here()
    }

    fn clause(&mut self, site: &Site, subject: impl Into<CompactString>) {
        let start = self.here();
        self.program.clauses.pop_if(|last| last.start == start);
        self.program.clauses.push(Clause { start, site: site.clone(), subject: subject.into() });
    }

    fn key(&mut self, name: &CompactString) -> Key {
        self.program.members.insert_full(name.clone()).0
    }

    fn return_zero(&mut self, site: &Site) {
        self.emit(Op::Push(Value::Integer(0)), site);
        self.emit(Op::Return, site);
    }

    fn routine(&mut self, index: usize) {
        let routine = &self.game.routines[index];
        let site = &routine.label.name.site;
        self.entry = self.segment(Owner::Routine(index));
        self.program.entries.push(self.entry);
        if let Role::UserFunc(_) = routine.role {
            for op in [Op::AwaitResult(index), Op::React { signals: true }, Op::Return] {
                self.emit(op, site);
            }
        } else {
            self.statements(&routine.body);
            self.return_zero(site);
        }
    }

    fn thunk(&mut self, index: usize, reaction: &Reaction) {
        self.program.reactions[index].entry = self.segment(Owner::Reaction(index));
        self.clause(&reaction.site, "");
        if reaction.is_lazy {
            self.arguments(&reaction.call.arguments);
        }
        self.emit(Op::Call(Box::new(self.program.reactions[index].call.clone())), &reaction.site);
        self.emit(Op::Return, &reaction.site);
    }
}
