//! `_name(…)`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use compact_str::CompactString;

use super::Node;
use super::operand::OperandKind;
use super::row::Row;
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::runtime::functions::{Body, CallSite, Function, HostBody, Invocation, Reading};
use crate::runtime::registry::Bookmark;
use crate::runtime::{Fault, Machine, Outcome, Purpose, Unwind};
use crate::source::Span;
use crate::value::Value;

pub struct FunctionCall {
    /// In lower case.
    pub name: CompactString,
    pub name_span: Span,
    pub bookmark: Bookmark,
    pub arguments: Box<[Row]>,
    pub from: Rc<CallSite>,
}

impl FunctionCall {
    #[inline(never)]
    pub fn value(&self, machine: &mut Machine) -> Outcome<Value> {
        let Some(function) =
            machine.stacks.functions.get_cached(&self.name, &self.bookmark).map(Rc::clone)
        else {
            let site = self.from.site.at(self.name_span);
            return Err(machine.fail(&site, machine.unknown_function(site.text())));
        };
        if self.arguments.len() != function.parameters.len() {
            return Err(machine.fail(&self.from.site, function.wrong_count(self.arguments.len())));
        }
        let first = machine.operands.len();
        for (row, (_, reading)) in self.arguments.iter().zip(&function.parameters) {
            let value = match reading {
                Reading::Num => Value::fixed_number(row.number(machine, Purpose::Other)?),
                Reading::Sym => row.sym(machine)?,
                Reading::Output => self.output(row, machine)?,
                Reading::Variable => variable_name(row, &function, machine)?,
            };
            machine.operands.push(value);
        }
        machine.call_function_on_operands(&function, first, &self.from)
    }

    fn output(&self, row: &Row, machine: &mut Machine) -> Outcome<Value> {
        let text = row.output(machine, &self.from)?;
        if machine.host.console.adds_line_ends && !row.is_reserved() {
            return Ok(Value::Text(format!("{}\n", text.as_text()).into()));
        }
        Ok(text)
    }
}

fn variable_name(row: &Row, function: &Function, machine: &mut Machine) -> Outcome<Value> {
    match row.single() {
        Some(OperandKind::Variable(variable)) => {
            Ok(Value::text(&variable.scope.name(variable.slot)))
        }
        _ => Err(machine.fail(&row.site, Fault::ExpectedVariable(function.name.to_string()))),
    }
}

impl Node for FunctionCall {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.value(machine).map(drop)
    }
}

impl Function {
    #[cold]
    pub fn wrong_count(&self, found: usize) -> Fault {
        let (callee, expected) = (excerpt(&self.name), self.parameters.len());
        Fault::ArgumentCount { callee, expected, found, signature: self.to_string() }
    }
}

impl Machine {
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
        self.operands.truncate(first);
        Ok(result)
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

    pub(crate) fn unknown_function(&self, name: &str) -> Fault {
        let similar = closest(name, self.stacks.functions.values().map(|function| &*function.name));
        Fault::UnknownFunction { name: excerpt(name), similar }
    }
}
