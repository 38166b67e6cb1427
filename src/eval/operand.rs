//! The operands of a row.

use std::rc::Rc;

use super::function_call::FunctionCall;
use super::method_call::MethodCall;
use super::path::Path;
use super::quick::TextProbe;
use super::recipe::NewObject;
use crate::runtime::variables::Variable;
use crate::runtime::{Fault, Machine, Outcome, Unwind};
use crate::source::Site;
use crate::syntax::Mistake;
use crate::value::{Text, Value};

pub struct Operand {
    pub site: Site,
    pub kind: OperandKind,
}

#[repr(u8)]
pub enum OperandKind {
    Literal(Text, Literal),
    Variable(Variable),
    Property(Rc<Path>),
    /// With a way to see a `_substr` without making a text of it.
    Function(Box<FunctionCall>, Option<Box<TextProbe>>),
    Method(Rc<MethodCall>),
    NewObject(Box<NewObject>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Literal {
    Number(f64),
    Word,
    Quoted,
}

impl Operand {
    /// A literal gives the characters it was written with.
    #[inline(always)]
    pub fn value(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.kind {
            OperandKind::Method(call) => call.value(machine),
            OperandKind::Variable(variable) => machine.read_variable(variable, &self.site),
            _ => self.other_value(machine),
        }
    }

    #[inline(never)]
    fn other_value(&self, machine: &mut Machine) -> Outcome<Value> {
        self.any_value(machine)
    }

    #[inline(always)]
    pub fn any_value(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.kind {
            OperandKind::Literal(text, _) => Ok(Value::Text(text.clone())),
            OperandKind::Variable(variable) => machine.read_variable(variable, &self.site),
            OperandKind::Property(path) => path.read(machine),
            OperandKind::Function(call, _) => call.value(machine),
            OperandKind::Method(call) => call.value(machine),
            OperandKind::NewObject(_) => Err(self.misplaced(machine)),
        }
    }

    #[cold]
    fn misplaced(&self, machine: &mut Machine) -> Unwind {
        let place = "as a property's default, the value of `Add` or the source of `Import`";
        machine.fail(&self.site, Fault::Syntax(Mistake::Misplaced { what: "`#class Name`", place }))
    }

    /// Its text, if that can be seen without running or copying anything.
    #[inline(always)]
    pub fn peek_text<'a>(&'a self, machine: &'a Machine) -> Option<&'a str> {
        match &self.kind {
            OperandKind::Literal(text, _) => Some(text),
            OperandKind::Variable(variable) => machine.slot(variable.slot).text().map(Text::as_str),
            OperandKind::Function(_, Some(probe)) => probe.get(machine),
            _ => None,
        }
    }
}

impl Machine {
    #[inline(always)]
    pub(crate) fn read_variable(&mut self, variable: &Variable, site: &Site) -> Outcome<Value> {
        match self.slot(variable.slot).value() {
            Some(value) => Ok(value),
            None => Err(self.fail_unset(variable, site)),
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn fail_unset(&mut self, variable: &Variable, site: &Site) -> Unwind {
        let fault = self.unknown_variable(&variable.scope, &variable.scope.name(variable.slot));
        self.fail(site, fault)
    }
}
