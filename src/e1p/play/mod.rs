//! Playing a game: running its ops until it has something to tell its host, or to ask.

mod call;
mod condition;
mod dialogue;
mod events;
mod flags;
mod lists;
mod objects;
mod snapshot;
mod state;
mod turn;

use std::rc::Rc;

pub use events::{Due, Events, Waiter, draw};
pub use flags::externals;
pub use lists::List;
pub use objects::{Method, Object};
pub use snapshot::Snapshot;
pub use state::{Choice, Externals, Frame, Phase, Slots, State, World};

use super::ast::Type;
use super::problem::{QuestProblem, describe};
use super::program::{Address, Op, Program};
use super::value::Value;
use crate::report::{Diagnostic, Problem, Severity};
use crate::runtime::{Machine, Outcome, Stop, Unwind};
use crate::source::Site;
use crate::value::Text;

/// A game at work on an engine.
pub struct Player<'a> {
    pub program: &'a Program,
    pub state: &'a mut State,
    pub machine: &'a mut Machine,
    pub mode: &'a mut Mode,
}

/// What is called before each statement, with the statement's place.
pub type Watcher = Rc<dyn Fn(&mut Player<'_>, &Site) -> Outcome>;

/// How a game is played. The default is as for a player.
#[derive(Clone, Default)]
pub struct Mode {
    /// External flags are the world's copies, and the host's events are left where they are.
    pub is_sealed: bool,
    /// Pause instead of drawing a number, or of calling the host.
    pub asks_chance: bool,
    pub asks_results: bool,
    /// Pause as each conversation begins.
    pub tells_conversations: bool,
    /// Pause where `next conversation` would arrive in the main code.
    pub tells_landings: bool,
    /// Pause after this many more rounds of loops and conversations; 0 is never.
    pub laps: usize,
    /// How many more conversations are to keep their opening.
    pub openings: usize,
    /// Unless it is empty, notes for each op that starts a routine, enters a room or stops the game whether it has run.
    pub reached: Vec<bool>,
    pub watcher: Option<Watcher>,
    /// The sections whose checks have failed in this turn.
    shut: Vec<usize>,
}

impl Mode {
    /// Nothing outside the game's state is changed, and nothing is left to chance.
    pub fn sealed() -> Self {
        Self { is_sealed: true, asks_chance: true, asks_results: true, ..Self::default() }
    }
}

/// Why a game has stopped running, for now.
pub enum Pause {
    /// The world's pages are to be shown.
    Text,
    Room(usize),
    Object(Text),
    Wait,
    /// It stays here until it is given an [`answer`](Player::answer).
    Choice,
    End,
    /// A conversation is over, and the next has not been chosen.
    Turn,
    Conversation(usize),
    Landing,
    Lap,
    /// The running totals of the weights. These two stay until they are [supplied](Player::supply).
    Chance(Vec<u128>),
    Result {
        function: usize,
        wants_string: bool,
    },
}

/// What an op does next, unless the game has halted.
enum Flow {
    Next,
    /// It has set the frame's op itself.
    Stay,
    Pause(Pause),
}

impl<'a> Player<'a> {
    /// The place of the op under way.
    #[inline]
    pub fn site(&self) -> &'a Site {
        &self.program.sites[self.state.frame.at]
    }

    #[cold]
    fn fail(&mut self, problem: &dyn Problem) -> Unwind {
        self.fail_at(self.site(), problem)
    }

    #[cold]
    fn fail_at(&mut self, site: &Site, problem: &dyn Problem) -> Unwind {
        self.machine.halt(Stop::Error(Diagnostic::new(Severity::Error, problem, Some(site))))
    }

    #[cold]
    fn mismatch(&mut self, found: Type, wanted: Type) -> Unwind {
        self.fail(&QuestProblem::Mismatch { expected: describe(wanted), found })
    }

    #[inline]
    fn require(&mut self, found: Type, wanted: Type) -> Outcome {
        if found == wanted { Ok(()) } else { Err(self.mismatch(found, wanted)) }
    }

    #[inline]
    fn reserve(&mut self, bytes: usize) -> Outcome {
        self.machine.budget.audit(bytes, || self.state.unmetered_bytes());
        self.machine.reserve(bytes, self.site())
    }

    #[inline]
    fn push(&mut self, value: Value) {
        self.state.stack.push(value);
    }

    #[inline]
    fn pop(&mut self) -> Value {
        self.state.stack.pop().unwrap_or(Value::Integer(0))
    }

    #[inline]
    fn top(&self) -> &Value {
        self.state.stack.last().unwrap_or(&Value::Integer(0))
    }

    #[inline]
    fn pop_integer(&mut self) -> Outcome<i64> {
        let value = self.pop();
        value.integer().ok_or_else(|| self.mismatch(value.kind(), Type::Integer))
    }

    #[inline]
    fn pop_string(&mut self) -> Outcome<Text> {
        match self.pop() {
            Value::String(text) => Ok(text),
            other => Err(self.mismatch(other.kind(), Type::String)),
        }
    }

    #[inline]
    fn jump(&mut self, to: Address) -> Flow {
        self.state.frame.at = to;
        Flow::Stay
    }

    #[inline]
    fn note_reached(&mut self, at: Address) {
        if let Some(is_reached) = self.mode.reached.get_mut(at) {
            *is_reached = true;
        }
    }

    /// Plays on to the next pause. A halt ends the game; what it has not yet shown comes next.
    pub fn run(&mut self) -> Outcome<Pause> {
        if self.state.is_over {
            return Ok(self.last_words());
        }
        // The next op is found sooner from a register than from the frame.
        let (ops, mut at) = (&self.program.ops[..], self.state.frame.at);
        loop {
            match self.perform(&ops[at]) {
                Ok(Flow::Next) => {
                    debug_assert_eq!(at, self.state.frame.at, "an op that moves must `Stay`");
                    at += 1;
                    self.state.frame.at = at;
                }
                Ok(Flow::Stay) => at = self.state.frame.at,
                Ok(Flow::Pause(pause)) => return Ok(pause),
                Err(unwind) => {
                    self.note_callers();
                    (self.state.is_over, self.state.stop) = (true, None);
                    self.machine.budget.end_audit();
                    return Err(unwind);
                }
            }
        }
    }

    /// Gives the outcome of chance, or the result of a `UserFunc`, that the game has paused for.
    pub fn supply(&mut self, value: Value) {
        if let Op::Solve(weights) = self.program.ops[self.state.frame.at] {
            self.state.stack.truncate(self.state.stack.len().saturating_sub(weights));
        }
        self.push(value);
        self.state.frame.at += 1;
    }

    #[inline(always)]
    fn perform(&mut self, op: &'a Op) -> Outcome<Flow> {
        match *op {
            Op::Step => {
                self.machine.step(self.site())?;
                if let Some(watcher) = &self.mode.watcher {
                    Rc::clone(watcher)(self, self.site())?;
                }
            }
            Op::Push(ref value) => self.push(value.clone()),
            Op::Pop => _ = self.pop(),
            Op::Duplicate => self.push(self.top().clone()),
            Op::Expect(kind) => self.require(self.top().kind(), kind)?,
            Op::This => {
                let this = self.this().ok_or_else(|| self.fail(&QuestProblem::NoThis))?;
                self.push(Value::Object(this));
            }
            Op::Timer => self.push(Value::Integer(self.state.world.timer)),
            Op::CurrentRoom => {
                let room = self.state.world.room.map(|it| self.program.game.rooms[it].name.clone());
                self.push(Value::String(room.unwrap_or_else(|| Text::new("none"))));
            }
            Op::Load { slot, .. } => self.push(self.state.world.slots.get(slot).clone()),
            Op::Element(variable) => self.element(variable)?,
            Op::Read => self.read()?,
            Op::Refer => self.refer()?,
            Op::Attribute(key) => self.push_attribute(key)?,
            Op::OwnAttribute(key, otherwise) => return Ok(self.own_attribute(key, otherwise)),
            Op::Arithmetic(operator) => {
                let (right, left) = (self.pop(), self.pop());
                let result = self.apply(left, operator, &right)?;
                self.push(result);
            }
            Op::Str => {
                let number = self.pop_integer()?;
                self.push(Value::String(Text::new(itoa::Buffer::new().format(number))));
            }
            Op::Assign(target, operator) => self.assign(target, operator)?,
            Op::Adjust(slot, operator, by) => self.adjust(slot, operator, by)?,

            Op::Jump(to) => return Ok(self.jump(to)),
            Op::Loop(to) => return Ok(self.lap(to)),
            Op::Branch { test, when, to } => {
                if self.holds(test)? == when {
                    return Ok(self.jump(to));
                }
            }
            Op::Call(ref call) => return self.call(call),
            Op::SetInternals(routine, ref positions) => self.set_internals(routine, positions)?,
            Op::Return => return Ok(self.leave()),
            Op::AwaitResult(function) => return Ok(self.await_result(function)),

            Op::Write(page) => self.write(page)?,
            Op::Clear(page) => self.state.world.pages[page as usize].clear(),
            Op::Offer(offer) => self.offer(offer)?,
            Op::Ask { .. } => return self.ask(),
            Op::Wait { keeps } => return Ok(self.wait(keeps)),
            Op::Enter(room) => return Ok(self.enter(room)),
            Op::Display => return self.display(),
            Op::Gather => self.gather(),
            Op::Visit => return self.visit(),
            Op::NextObject(done) => return self.next_object(done),
            Op::Matched => {
                let object = self.state.frame.candidate.take();
                self.push(object.map_or(Value::Integer(0), Value::Object));
            }

            Op::AddAttribute(key) => self.add_attribute(key)?,
            Op::AddMethod(key, routine) => self.add_method(key, routine)?,
            Op::DeleteAttribute(key) => self.delete_attribute(key)?,
            Op::DeleteMethod(key) => self.delete_method(key)?,
            Op::List(op) => self.on_list(op)?,

            Op::Armed(reaction, to) if self.state.world.events.armed.contains(&reaction) => {
                return Ok(self.jump(to));
            }
            Op::Armed(..) => {}
            Op::SetReaction(reaction, until) => self.set_reaction(reaction, until)?,
            Op::Throw(event) => self.throw(event),
            Op::React { signals } => return self.react(signals),
            Op::Kept(keeper, to) => return Ok(self.kept(keeper, to)),
            Op::Weight => self.weight()?,
            Op::Solve(weights) => return Ok(self.solve(weights)),
            Op::Keep(keeper, until) => self.keep(keeper, until)?,

            Op::Allocate => self.allocate()?,
            Op::Landing if self.mode.tells_landings => return Ok(Flow::Pause(Pause::Landing)),
            Op::Landing => {}
            Op::Turn => return self.turn(),
            Op::Try(gate) => return Ok(self.try_gates(gate)),
            Op::InRoom(room, to) if self.state.world.room != Some(room) => return Ok(self.jump(to)),
            Op::InRoom(..) => {}
            Op::Shut(section) => self.mode.shut.push(section),
            Op::Begin(routine, object) => return Ok(self.begin(routine, object)),
            Op::DeadEnd => return Err(self.dead_end()),
            Op::Enable(routine, is_on) => self.state.world.set_disabled(routine, !is_on),
            Op::NextConversation => return Ok(self.next_conversation()),
            Op::Stop { at_once } => return Ok(self.stop(at_once)),
            Op::EndIfStopped if self.state.stop.is_some() => return Ok(self.end()),
            Op::EndIfStopped => {}
        }
        Ok(Flow::Next)
    }
}
