//! Calling phrases, methods and the host's functions, and leaving them.

use std::rc::Rc;

use super::{Flow, Frame, Method, Pause, Player};
use crate::e1p::ast::{Role, Type};
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::{Address, Call, Callee, Op};
use crate::e1p::value::Value;
use crate::report::excerpt;
use crate::runtime::budget::Exceeded;
use crate::runtime::functions::CallSite;
use crate::runtime::parameters::lower_case;
use crate::runtime::{Fault, Outcome, Unwind};

impl Player<'_> {
    pub fn this(&self) -> Option<usize> {
        self.state.frame.candidate.or(self.state.frame.this)
    }

    pub(super) fn call(&mut self, call: &Call) -> Outcome<Flow> {
        match call.callee {
            Callee::Routine(routine) => self.invoke(Method::Routine(routine), self.this(), call),
            Callee::Method(key) => {
                let below = self.state.stack.len().saturating_sub(call.operands());
                self.state.stack[below..].rotate_left(1);
                let object = self.pop_object()?;
                let method = self.state.world.objects[object]
                    .method(key)
                    .ok_or_else(|| self.lacks(object, "method", key))?;
                self.invoke(method, Some(object), call)
            }
        }
    }

    /// The arguments are on the stack.
    pub(super) fn invoke(
        &mut self,
        method: Method,
        this: Option<usize>,
        call: &Call,
    ) -> Outcome<Flow> {
        let index = match method {
            Method::Routine(index) => index,
            Method::Display if call.count > 0 => return Err(self.too_many("Display", 0, call)),
            Method::Display => return Ok(self.descend(self.program.display, this, 0)),
        };
        let (routine, entry) = (&self.program.game.routines[index], self.program.entries[index]);
        if let Role::UserFunc(declared) = &routine.role {
            let arguments = self.host_arguments(routine.name(), declared.as_deref(), call)?;
            if self.mode.asks_results {
                return Ok(self.descend(entry, this, 0));
            }
            let result = self.call_host(routine.name(), arguments)?;
            self.descend(entry, this, 0);
            self.supply(Value::from_host(result, call.wants_string));
            return Ok(Flow::Stay);
        }
        if call.count > routine.internals.len() {
            return Err(self.too_many(routine.name(), routine.internals.len(), call));
        }
        self.set_internals(index, &call.positions)?;
        self.machine.step(self.site())?;
        let most = self.machine.budget.limits.depth;
        if self.state.frame.depth >= most {
            return Err(self.machine.fail(self.site(), Fault::Limit(Exceeded::Depth(most))));
        }
        self.reserve(2 * size_of::<Frame>())?;
        Ok(self.descend(entry, this, 1))
    }

    /// Starts a new frame, with nothing on its stack. The op under way waits for it.
    #[inline]
    pub(super) fn descend(&mut self, at: Address, this: Option<usize>, deeper: usize) -> Flow {
        self.note_reached(at);
        let (base, depth) = (self.state.stack.len(), self.state.frame.depth + deeper);
        let caller = std::mem::replace(
            &mut self.state.frame,
            Frame { at, base, depth, this, ..Frame::default() },
        );
        self.state.callers.push(caller);
        Flow::Stay
    }

    /// Drops the running frame. Tells whether there was one to go back to.
    #[inline]
    fn ascend(&mut self) -> bool {
        self.state.stack.truncate(self.state.frame.base);
        self.state.callers.pop().map(|caller| self.state.frame = caller).is_some()
    }

    #[inline]
    pub(super) fn leave(&mut self) -> Flow {
        let result = self.pop();
        self.ascend();
        match self.program.ops[self.state.frame.at] {
            Op::Call(_) => self.push(result),
            // These run again, for whatever they have left.
            Op::Visit | Op::React { .. } => return Flow::Stay,
            _ => {}
        }
        self.jump(self.state.frame.at + 1)
    }

    pub(super) fn next_conversation(&mut self) -> Flow {
        while self.ascend() {
            // The other reactions to an event are not lost to it.
            if let Op::React { .. } = self.program.ops[self.state.frame.at] {
                self.state.frame.leaves = true;
                return Flow::Stay;
            }
        }
        self.jump(self.program.landing_after(self.state.frame.at))
    }

    pub(super) fn set_internals(&mut self, routine: usize, positions: &[usize]) -> Outcome {
        let first = self.program.game.routines[routine].internals.start;
        positions.iter().rev().try_for_each(|position| {
            let value = self.pop();
            self.store(first + position, 0, value)
        })
    }

    fn too_many(&mut self, name: &str, most: usize, call: &Call) -> Unwind {
        self.fail(&QuestProblem::TooManyArguments { name: excerpt(name), most, found: call.count })
    }

    /// Adds the calls under way to the error.
    #[cold]
    pub(super) fn note_callers(&mut self) {
        let (program, state) = (self.program, &*self.state);
        for (caller, callee) in state.callers.iter().rev().zip(state.frames().rev()) {
            if let Some(routine) =
                program.routine_at(callee.at).filter(|_| callee.depth > caller.depth)
            {
                let name = program.game.routines[routine].name();
                self.machine.note_caller(&program.sites[caller.at], || {
                    format!("in this call of `{}`", excerpt(name))
                });
            }
        }
    }

    pub(super) fn await_result(&mut self, function: usize) -> Flow {
        let call = self.state.callers.last().map(|caller| &self.program.ops[caller.at]);
        let wants_string = matches!(call, Some(Op::Call(call)) if call.wants_string);
        Flow::Pause(Pause::Result { function, wants_string })
    }

    /// An argument that is left out is 0 or empty.
    fn host_arguments(
        &mut self,
        name: &str,
        declared: Option<&[Type]>,
        call: &Call,
    ) -> Outcome<Vec<Value>> {
        let mut arguments: Vec<_> = match declared {
            Some(types) if types.len() < call.count => {
                return Err(self.too_many(name, types.len(), call));
            }
            Some(types) => types.iter().map(|&kind| Value::zero(kind)).collect(),
            None => vec![Value::Integer(0); call.count],
        };
        for &position in call.positions.iter().rev() {
            let value = self.pop();
            let is_string = declared.map_or(value.kind(), |types| types[position]) == Type::String;
            self.require(value.kind(), if is_string { Type::String } else { Type::Integer })?;
            arguments[position] = value;
        }
        Ok(arguments)
    }

    /// A `UserFunc` is the host's function `_Name`.
    fn call_host(&mut self, name: &str, arguments: Vec<Value>) -> Outcome<crate::value::Value> {
        let site = self.site();
        let Some(function) =
            self.machine.stacks.functions.get(&lower_case(&format!("_{name}"))).cloned()
        else {
            return Err(self.fail(&QuestProblem::Unbound(excerpt(name))));
        };
        if arguments.len() != function.parameters.len() {
            return Err(self.fail(&function.wrong_count(arguments.len())));
        }
        let first = self.machine.operands.len();
        for (value, (_, reading)) in arguments.into_iter().zip(function.parameters.iter()) {
            let value = self.machine.read_as(value.for_host(), *reading, site)?;
            self.machine.operands.push(value);
        }
        let from = Rc::new(CallSite {
            has_warned: Default::default(),
            site: site.clone(),
            arguments: Vec::new(),
            scope: Rc::clone(&self.machine.run.scope),
        });
        self.machine.on_this_stack(|it| it.call_function_on_operands(&function, first, &from))
    }
}
