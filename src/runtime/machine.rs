//! The state of one interpreter, and how its evaluation stops.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use super::budget::Budget;
use super::host::Host;
use super::stack::SlotStack;
use super::stacks::Stacks;
use super::variables::{Frame, Scope};
use super::{Fault, Run};
use crate::compile::ProgramCache;
use crate::report::{Diagnostic, Severity};
use crate::source::Site;
use crate::syntax::Mistake;
use crate::value::{Characters, Text, Value};

/// The state of one interpreter.
pub struct Machine {
    /// The frames of all calls under way, and above them the arguments of the next.
    pub(crate) stack: SlotStack,
    pub(crate) frame: Frame,
    /// Operands and function arguments that are evaluated but not yet used.
    pub(crate) operands: Vec<Value>,
    /// What the last `#return` gave.
    pub(crate) returned: Option<Value>,
    /// Why evaluation is unwinding, if it is not for a `#return`.
    pub(crate) stop: Option<Box<Stop>>,
    /// A limit or an ending met inside a host function's call back in. Whatever that function does
    /// about it, the script that called it stops too.
    pub(crate) deferred_stop: Option<Box<Stop>>,
    pub(crate) budget: Budget,
    /// A buffer for building texts, kept for its capacity.
    pub(crate) scratch: Cell<String>,
    pub(crate) characters: Characters,
    pub(crate) run: Run,
    /// The runs that wait for a host function which started another.
    pub(crate) suspended_runs: Vec<Run>,
    pub(crate) stacks: Stacks,
    /// Whether compiled code may compute a pure built-in itself instead of calling it.
    pub(crate) may_inline_builtins: bool,
    pub(crate) programs: ProgramCache,
    /// Scopes to be trimmed before the next run.
    pub(crate) overgrown: Vec<Rc<Scope>>,

    pub(crate) host: Host,
    /// Tells this engine's compiled scripts from another's.
    pub(crate) identity: Rc<()>,
}

/// The result of evaluating. It fits a register because the reason for a stop is in the engine.
pub type Outcome<T = ()> = Result<T, Unwind>;

/// With a [`Stop`] in the engine, that is the reason. Without, it is a `#return` on its way to its call.
#[must_use]
pub struct Unwind;

pub enum Stop {
    /// The only kind that `#protect` and its like can contain.
    Error(Diagnostic),
    Limit(Diagnostic),
    /// `_return` or `#exit`.
    Finished(Option<Text>),
    OutputFailed(io::Error),
}

impl Machine {
    pub(crate) fn without_functions() -> Self {
        Self {
            stack: SlotStack::default(),
            frame: Frame::global(0),
            operands: Vec::new(),
            returned: None,
            stop: None,
            deferred_stop: None,
            budget: Budget::default(),
            scratch: Cell::default(),
            characters: Characters::default(),
            run: Run::idle(),
            suspended_runs: Vec::new(),
            stacks: Stacks::new(),
            may_inline_builtins: true,
            programs: ProgramCache::default(),
            overgrown: Vec::new(),
            host: Host::default(),
            identity: Rc::new(()),
        }
    }

    #[cold]
    pub(crate) fn halt(&mut self, stop: Stop) -> Unwind {
        self.stop = Some(Box::new(stop));
        Unwind
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn fail(&mut self, site: &Site, fault: Fault) -> Unwind {
        let diagnostic = Diagnostic::new(Severity::Error, &fault, Some(site));
        self.halt(match fault {
            Fault::Limit(_) | Fault::Syntax(Mistake::TooDeep | Mistake::TooLarge) => {
                Stop::Limit(diagnostic)
            }
            _ => Stop::Error(diagnostic),
        })
    }

    /// Adds a call or an include to the error that is passing through it.
    #[cold]
    pub(crate) fn note_caller(&mut self, site: &Site, describe: impl FnOnce() -> String) {
        if let Some(Stop::Error(diagnostic) | Stop::Limit(diagnostic)) = self.stop.as_deref_mut() {
            diagnostic.add_caller(site, describe);
        }
    }

    /// Runs `work` and catches its error. Every other way of stopping passes.
    pub(crate) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Result<T, Diagnostic>> {
        let (operands, arguments) = (self.operands.len(), self.stack.len() - self.frame.end());
        match work(self) {
            Ok(result) => Ok(Ok(result)),
            Err(Unwind) if self.stop.is_none() => Err(Unwind),
            Err(Unwind) => {
                self.operands.truncate(operands);
                self.stack.truncate(self.frame.end() + arguments);
                match self.stop.take_if(|stop| matches!(**stop, Stop::Error(_))).map(|it| *it) {
                    Some(Stop::Error(diagnostic)) => Ok(Err(diagnostic)),
                    _ => Err(Unwind),
                }
            }
        }
    }

    /// Runs `work`, logs its error if it has one, and tells whether it had none.
    pub(crate) fn contain(&mut self, work: impl FnOnce(&mut Self) -> Outcome) -> Outcome<bool> {
        match self.attempt(work)? {
            Ok(()) => Ok(true),
            Err(error) => {
                self.run.last_error = Some(Text::new(error.message()));
                self.report(error);
                Ok(false)
            }
        }
    }
}
