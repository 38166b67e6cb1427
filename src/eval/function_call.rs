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
use crate::runtime::{Engine, Fault, Outcome, Purpose, Unwind, Value};
use crate::source::Span;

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
    pub fn value(&self, engine: &mut Engine) -> Outcome<Value> {
        let Some(function) = engine.functions.get_cached(&self.name, &self.bookmark).map(Rc::clone)
        else {
            let site = self.from.site.at(self.name_span);
            return Err(engine.fail(&site, engine.unknown_function(site.text())));
        };
        if self.arguments.len() != function.parameters.len() {
            return Err(engine.fail(&self.from.site, function.wrong_count(self.arguments.len())));
        }
        let first = engine.operands.len();
        for (row, (_, reading)) in self.arguments.iter().zip(&function.parameters) {
            let value = match reading {
                Reading::Num => Value::fixed_number(row.number(engine, Purpose::Other)?),
                Reading::Sym => row.sym(engine)?,
                Reading::Output => self.output(row, engine)?,
                Reading::Variable => variable_name(row, &function, engine)?,
            };
            engine.operands.push(value);
        }
        engine.call_function_on_operands(&function, first, &self.from)
    }

    fn output(&self, row: &Row, engine: &mut Engine) -> Outcome<Value> {
        let text = row.output(engine, &self.from)?;
        if engine.console.adds_line_ends && !row.is_reserved() {
            return Ok(Value::Text(format!("{}\n", text.as_text()).into()));
        }
        Ok(text)
    }
}

fn variable_name(row: &Row, function: &Function, engine: &mut Engine) -> Outcome<Value> {
    match row.single() {
        Some(OperandKind::Variable(variable)) => {
            Ok(Value::text(&variable.scope.name(variable.slot)))
        }
        _ => Err(engine.fail(&row.site, Fault::ExpectedVariable(function.name.to_string()))),
    }
}

impl Node for FunctionCall {
    fn run(&self, engine: &mut Engine) -> Outcome {
        self.value(engine).map(drop)
    }
}

impl Function {
    #[cold]
    pub fn wrong_count(&self, found: usize) -> Fault {
        let (callee, expected) = (excerpt(&self.name), self.parameters.len());
        Fault::ArgumentCount { callee, expected, found, signature: self.to_string() }
    }
}

impl Engine {
    /// Calls `function` with the operands from `first` on, and takes them off the stack.
    #[inline(always)]
    pub(crate) fn call_function_on_operands(
        &mut self,
        function: &Rc<Function>,
        first: usize,
        from: &Rc<CallSite>,
    ) -> Outcome<Value> {
        let result = match &function.body {
            Body::Builtin(body) => body(&mut Invocation { engine: self, from, first }),
            Body::Host(body) => self.call_host(body, function, first, from),
        }?;
        if self.journal.is_tracing() {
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
        let outer_call = self.host_call.replace(Rc::clone(from));
        let call = || body(&mut Invocation { engine: self, from, first }, function);
        let result = catch_unwind(AssertUnwindSafe(call));
        self.host_call = outer_call;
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
        let similar = closest(name, self.functions.values().map(|function| &*function.name));
        Fault::UnknownFunction { name: excerpt(name), similar }
    }
}
