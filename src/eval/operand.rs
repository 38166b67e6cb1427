//! The operands of a row.

use std::rc::Rc;

use super::function_call::FunctionCall;
use super::method_call::MethodCall;
use super::path::Path;
use super::quick::AnyGlance;
use super::recipe::NewObject;
use crate::runtime::scope::Variable;
use crate::runtime::{Fault, Machine, Outcome, Unwind};
use crate::source::Site;
use crate::syntax::Mistake;
use crate::value::{Lent, Value};

pub struct Operand {
    pub site: Site,
    pub kind: OperandKind,
    pub glance: Option<AnyGlance>,
}

#[repr(u8)]
pub enum OperandKind {
    /// With the characters that it was written with.
    Literal(Value, Literal),
    Variable(Variable),
    Property(Rc<Path>),
    Function(Rc<FunctionCall>),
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
    #[inline(always)]
    pub fn value(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.kind {
            OperandKind::Method(call) if self.glance.is_none() => call.value(machine),
            OperandKind::Literal(value, _) => Ok(value.clone()),
            _ => match self.peek(machine) {
                Some(value) => Ok(value.clone()),
                None => self.plain_value(machine),
            },
        }
    }

    /// Its value, if that can be seen without running anything.
    #[inline(always)]
    pub fn peek<'a>(&'a self, machine: &'a Machine) -> Option<Lent<'a>> {
        match &self.kind {
            OperandKind::Variable(variable) => machine.variables.slot(variable.slot).peek(),
            _ => self.glance.as_ref()?.glance(machine),
        }
    }

    #[inline(never)]
    pub fn plain_value(&self, machine: &mut Machine) -> Outcome<Value> {
        match &self.kind {
            OperandKind::Literal(value, _) => Ok(value.clone()),
            OperandKind::Variable(variable) => machine.read_variable(variable, &self.site),
            OperandKind::Property(path) => path.read(machine),
            OperandKind::Function(call) => call.value(machine),
            OperandKind::Method(call) => call.value(machine),
            OperandKind::NewObject(_) => Err(self.misplaced(machine)),
        }
    }

    #[cold]
    fn misplaced(&self, machine: &mut Machine) -> Unwind {
        let place = "as a property's default, the value of `Add`, an item of a collection or the source of `Import`";
        machine.fail(&self.site, Fault::Syntax(Mistake::Misplaced { what: "`#class Name`", place }))
    }
}
