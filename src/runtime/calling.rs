//! Calling procedures, methods and functions.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::code::{Flow, Routine};
use super::functions::{Body, CallSite, Function, HostBody, Invocation};
use super::objects::ObjectId;
use super::{Fault, Machine, Outcome, Unwind};
use crate::report::excerpt;
use crate::source::Site;
use crate::value::Value;

impl Machine {
    /// Runs a routine on the `pushed` slots at the top of the stack. Gives its result, or
    /// [`Value::NOTHING`].
    #[inline(always)]
    pub(crate) fn invoke(
        &mut self,
        routine: &Routine,
        pushed: usize,
        this: ObjectId,
        site: &Site,
    ) -> Outcome<Value> {
        if !self.variables.has_room(routine.frame_size) || !self.budget.try_deepen() {
            return self.invoke_with_care(routine, pushed, this, site);
        }
        let caller = self.variables.enter(pushed, routine.frame_size, this);
        let flow = routine.body.run(self);
        self.variables.leave(caller);
        self.budget.come_up();
        self.result_of(flow, routine, site)
    }

    /// When a stack has to grow, the depth is at its limit, or a debugger follows the calls.
    #[cold]
    #[inline(never)]
    fn invoke_with_care(
        &mut self,
        routine: &Routine,
        pushed: usize,
        this: ObjectId,
        site: &Site,
    ) -> Outcome<Value> {
        self.note_call(routine);
        let caller = self.variables.enter(pushed, routine.frame_size, this);
        let flow = self
            .check_memory(site)
            .and_then(|()| self.deeper(site, |machine| Ok(routine.body.run(machine))));
        self.variables.leave(caller);
        self.result_of(flow.unwrap_or_else(|unwind| Err(unwind.into())), routine, site)
    }

    #[inline(always)]
    fn result_of(&mut self, flow: Flow, routine: &Routine, site: &Site) -> Outcome<Value> {
        match flow {
            Ok(()) => Ok(Value::NOTHING),
            Err(exit) if exit.is_stop() => {
                std::mem::forget(exit);
                Err(self.leave_failed_call(routine, site))
            }
            Err(exit) => Ok(exit.into_result()),
        }
    }

    #[cold]
    #[inline(never)]
    fn leave_failed_call(&mut self, routine: &Routine, site: &Site) -> Unwind {
        self.note_caller(site, || format!("in this call of `{}`", excerpt(&routine.name)));
        Unwind
    }

    /// Calls `function` with the operands from `first` on, and takes them off the stack.
    #[inline(always)]
    pub(crate) fn call_function_on_operands(
        &mut self,
        function: &Rc<Function>,
        first: usize,
        from: &Rc<CallSite>,
    ) -> Outcome<Value> {
        let result = match &function.body {
            Body::Builtin(body) => body(&mut Invocation { machine: self, from, first }),
            Body::Host(body) => self.call_host(body, function, first, from),
        }?;
        if self.host.journal.is_tracing() {
            self.trace_call(function, first, &result)?;
        }
        self.finish_call(first, &from.site)?;
        Ok(result)
    }

    /// Drops a built-in's arguments, and stops the script for what it has done, if need be.
    #[inline(always)]
    pub(crate) fn finish_call(&mut self, first: usize, site: &Site) -> Outcome {
        self.operands.truncate(first);
        self.raise_denied()?;
        self.check_memory(site)
    }

    #[inline(always)]
    fn call_host(
        &mut self,
        body: &HostBody,
        function: &Rc<Function>,
        first: usize,
        from: &Rc<CallSite>,
    ) -> Outcome<Value> {
        self.flush_output()?;
        let outer_call = self.host.call.replace(Rc::clone(from));
        let call = || body(&mut Invocation { machine: self, from, first }, function);
        let result = catch_unwind(AssertUnwindSafe(call));
        self.host.call = outer_call;
        if self.budget.is_timed() {
            self.budget.end_grant();
        }
        if self.deferred_stop.is_some() {
            self.stop = self.deferred_stop.take();
            return Err(Unwind);
        }
        result.unwrap_or_else(|panic| Err(self.fail(&from.site, Fault::from_panic(&*panic))))
    }

    #[cold]
    fn trace_call(&mut self, function: &Function, first: usize, result: &Value) -> Outcome {
        let shown = |value: &Value| excerpt(&value.as_text());
        let arguments: Vec<_> = self.operands[first..].iter().map(shown).collect();
        self.debug(&format!("  {}({}) = {}", function.name, arguments.join(", "), shown(result)))
    }
}
