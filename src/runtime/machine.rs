//! The state of one interpreter, in its parts, and how its evaluation stops.

use std::io;
use std::rc::Rc;

use super::budget::Budget;
use super::cache::Code;
use super::code::{Compile, Flow};
use super::functions::Inlining;
use super::host::Host;
use super::observing::Observation;
use super::reloading::Reloading;
use super::scratch::Scratch;
use super::stack::Variables;
use super::stacks::Stacks;
use super::unknown::{Audience, Suggestions};
use super::{Fault, Run};
use crate::report::{Diagnostic, Severity};
use crate::source::Site;
use crate::syntax::Mistake;
use crate::value::{Characters, Exit, HeapVec, Meter, Metering, Text, Value};

/// The variables come first, where the shortest instructions reach them.
#[repr(C)]
pub struct Machine {
    pub(crate) variables: Variables,
    /// Operands and function arguments that are evaluated but not yet used.
    pub(crate) operands: HeapVec<Value>,
    pub(crate) stacks: Stacks,
    pub(crate) budget: Budget,
    pub(crate) host: Host,
    pub(crate) run: Run,
    pub(crate) code: Code,
    pub(crate) inlining: Inlining,
    pub(crate) reloading: Reloading,
    pub(crate) suggestions: Suggestions,
    pub(crate) scratch: Scratch,
    pub(crate) characters: Characters,
    /// What `_Run` text is called in messages.
    pub(super) run_name: Text,
    pub(super) nowhere: Site,
    /// Tells this machine's compiled scripts from another's.
    pub(crate) identity: Rc<()>,
    /// Why evaluation is unwinding.
    pub(crate) stop: Option<Box<Stop>>,
    /// A limit or an ending met inside a host function's call back in. Whatever that function does
    /// about it, the script that called it stops too.
    pub(crate) deferred_stop: Option<Box<Stop>>,
    pub(crate) observation: Option<Box<Observation>>,
}

/// The result of evaluating. It fits in registers because the reason for a stop is in the machine.
pub type Outcome<T = ()> = Result<T, Unwind>;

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
    /// What `equip` adds does not count against the memory limit.
    pub(crate) fn new(compiler: &'static dyn Compile, equip: impl FnOnce(&mut Self)) -> Self {
        let meter = Rc::new(Meter::default());
        let _metering = Metering::to(&meter);
        let mut machine = Self {
            run: Run::idle(),
            variables: Variables::default(),
            operands: HeapVec::with_capacity(16),
            stacks: Stacks::new(compiler.is_quick()),
            budget: Budget::new(meter),
            host: Host::default(),
            code: Code::new(compiler),
            inlining: Inlining::default(),
            reloading: Reloading::default(),
            suggestions: Suggestions::default(),
            scratch: Scratch::default(),
            characters: Characters::default(),
            run_name: Text::new("<_Run>"),
            nowhere: Site::nowhere(),
            identity: Rc::new(()),
            stop: None,
            deferred_stop: None,
            observation: None,
        };
        equip(&mut machine);
        machine.budget.forgive_what_is_held();
        machine
    }

    #[cold]
    pub(crate) fn halt(&mut self, stop: Stop) -> Unwind {
        self.stop = Some(Box::new(stop));
        Unwind
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn fail(&mut self, site: &Site, fault: Fault) -> Unwind {
        let diagnostic = Diagnostic::new(Severity::Error, &fault, Some(&self.relocated(site)));
        self.halt(match fault {
            Fault::Limit(_) | Fault::Syntax(Mistake::TooDeep | Mistake::TooLarge) => {
                Stop::Limit(diagnostic)
            }
            _ => Stop::Error(diagnostic),
        })
    }

    /// Adds a call or an include to the error that is passing through it, if one is.
    #[cold]
    pub(crate) fn note_caller(&mut self, site: &Site, describe: impl FnOnce() -> String) {
        let site = self.relocated(site);
        if let Some(Stop::Error(diagnostic) | Stop::Limit(diagnostic)) = self.stop.as_deref_mut() {
            diagnostic.add_caller(&site, describe);
        }
    }

    /// Runs `work` and catches its error. Every other way of stopping passes.
    #[inline(always)]
    pub(crate) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Result<T, Diagnostic>> {
        self.attempt_for(Audience::Possible, work)
    }

    #[inline(always)]
    pub(super) fn attempt_for<T>(
        &mut self,
        audience: Audience,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Result<T, Diagnostic>> {
        let (operands, arguments) = (self.operands.len(), self.variables.pending());
        let outer_audience = std::mem::replace(&mut self.suggestions.audience, audience);
        let outcome = work(self);
        self.suggestions.audience = outer_audience;
        match outcome {
            Ok(result) => Ok(Ok(result)),
            Err(Unwind) => self.catch(operands, arguments).map(Err),
        }
    }

    #[cold]
    fn catch(&mut self, operands: usize, arguments: usize) -> Outcome<Diagnostic> {
        self.operands.truncate(operands);
        self.variables.drop_pending_beyond(arguments);
        match self.stop.take_if(|stop| matches!(**stop, Stop::Error(_))).map(|it| *it) {
            Some(Stop::Error(diagnostic)) => Ok(diagnostic),
            _ => Err(Unwind),
        }
    }

    /// Runs `work`, logs its error if it has one, and tells whether it had none.
    #[inline(always)]
    pub(crate) fn contain(&mut self, work: impl FnOnce(&mut Self) -> Flow) -> Result<bool, Exit> {
        match self.attempt(|machine| passing(work(machine)))? {
            Ok(flow) => flow.map(|()| true),
            Err(error) => {
                self.run.last_error = Some(Text::new(error.message()));
                self.report(error);
                Ok(false)
            }
        }
    }
}

/// Tells a stop from the other ways of leaving statements.
#[inline(always)]
pub fn passing(flow: Flow) -> Outcome<Flow> {
    if flow.as_ref().is_err_and(Exit::is_stop) { Err(Unwind) } else { Ok(flow) }
}
