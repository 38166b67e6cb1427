//! `_name(…)`.

use std::rc::Rc;

use compact_str::CompactString;

use super::operand::OperandKind;
use super::quick::functions::Shortcut;
use super::row::Row;
use crate::runtime::code::{Flow, Node};
use crate::runtime::functions::{CallSite, Function, Reading};
use crate::runtime::registry::Bookmark;
use crate::runtime::{Fault, Machine, Outcome, Purpose};
use crate::source::Span;
use crate::value::Value;

pub struct FunctionCall {
    pub shortcut: Option<(u64, Shortcut)>,
    /// In lower case.
    pub name: CompactString,
    pub name_span: Span,
    pub bookmark: Bookmark,
    pub arguments: Box<[Row]>,
    pub from: Rc<CallSite>,
}

impl FunctionCall {
    #[inline(always)]
    pub fn value(&self, machine: &mut Machine) -> Outcome<Value> {
        match self.shortcut {
            Some((bit, shortcut)) if machine.inlining.allows(bit) => shortcut(self, machine),
            _ => self.call(machine),
        }
    }

    #[inline(never)]
    pub(super) fn call(&self, machine: &mut Machine) -> Outcome<Value> {
        let found = machine.stacks.functions.get_cached(&self.name, &self.bookmark);
        let Some(function) =
            found.filter(|it| it.parameters.len() == self.arguments.len()).map(Rc::clone)
        else {
            return self.call_misfit(machine);
        };
        let first = machine.operands.len();
        for (row, (_, reading)) in self.arguments.iter().zip(&function.parameters) {
            let value = match reading {
                Reading::Num => Value::fixed_number(row.number(machine, Purpose::Other)?),
                Reading::Sym | Reading::Optional => row.sym(machine)?,
                Reading::Exact => exact(row, machine)?,
                Reading::Output => self.output(row, machine)?,
                Reading::Variable => variable_name(row, &function, machine)?,
            };
            machine.operands.push(value);
        }
        machine.call_function_on_operands(&function, first, &self.from)
    }

    #[cold]
    fn call_misfit(&self, machine: &mut Machine) -> Outcome<Value> {
        let Some(function) = machine.stacks.functions.get(&self.name).cloned() else {
            let site = self.from.site.at(self.name_span);
            return Err(machine.fail(&site, machine.unknown_function(site.text())));
        };
        if !(self.arguments.is_empty() && matches!(*function.parameters, [(_, Reading::Optional)]))
        {
            return Err(machine.fail(&self.from.site, function.wrong_count(self.arguments.len())));
        }
        machine.operands.push(Value::text(""));
        machine.call_function_on_operands(&function, machine.operands.len() - 1, &self.from)
    }

    #[inline(never)]
    fn output(&self, row: &Row, machine: &mut Machine) -> Outcome<Value> {
        let text = row.output(machine, &self.from)?;
        if machine.host.console.adds_line_ends && !row.is_reserved() {
            return Ok(Value::text(&format!("{}\n", text.as_text())));
        }
        Ok(text)
    }
}

#[inline(never)]
pub(super) fn exact(row: &Row, machine: &mut Machine) -> Outcome<Value> {
    match row.exact_number(machine, Purpose::Other)? {
        number if number.is_finite() => Ok(Value::fixed_number(number)),
        _ => Err(machine.fail(&row.site, Fault::NotFinite)),
    }
}

fn variable_name(row: &Row, function: &Function, machine: &mut Machine) -> Outcome<Value> {
    match row.single() {
        Some(OperandKind::Variable(variable)) => Ok(variable.name().into()),
        _ => Err(machine.fail(&row.site, Fault::ExpectedVariable(function.name.to_string()))),
    }
}

impl Node for FunctionCall {
    fn run(&self, machine: &mut Machine) -> Flow {
        self.value(machine)?;
        Ok(())
    }
}
