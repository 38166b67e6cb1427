//! The operands of a row.

use std::rc::Rc;

use super::function_call::FunctionCall;
use super::method_call::MethodCall;
use super::path::Path;
use super::quick::TextProbe;
use super::recipe::NewObject;
use crate::runtime::variables::Variable;
use crate::runtime::{Engine, Fault, Outcome, Text, Unwind, Value};
use crate::source::Site;
use crate::syntax::Mistake;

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
    pub fn value(&self, engine: &mut Engine) -> Outcome<Value> {
        match &self.kind {
            OperandKind::Method(call) => call.value(engine),
            OperandKind::Variable(variable) => engine.read_variable(variable, &self.site),
            _ => self.other_value(engine),
        }
    }

    #[inline(never)]
    fn other_value(&self, engine: &mut Engine) -> Outcome<Value> {
        self.any_value(engine)
    }

    #[inline(always)]
    pub fn any_value(&self, engine: &mut Engine) -> Outcome<Value> {
        match &self.kind {
            OperandKind::Literal(text, _) => Ok(Value::Text(text.clone())),
            OperandKind::Variable(variable) => engine.read_variable(variable, &self.site),
            OperandKind::Property(path) => path.read(engine),
            OperandKind::Function(call, _) => call.value(engine),
            OperandKind::Method(call) => call.value(engine),
            OperandKind::NewObject(_) => Err(self.misplaced(engine)),
        }
    }

    #[cold]
    fn misplaced(&self, engine: &mut Engine) -> Unwind {
        let place = "as a property's default, the value of `Add` or the source of `Import`";
        engine.fail(&self.site, Fault::Syntax(Mistake::Misplaced { what: "`#class Name`", place }))
    }

    /// Its text, if that can be seen without running or copying anything.
    #[inline(always)]
    pub fn peek_text<'a>(&'a self, engine: &'a Engine) -> Option<&'a str> {
        match &self.kind {
            OperandKind::Literal(text, _) => Some(text),
            OperandKind::Variable(variable) => engine.slot(variable.slot).text().map(Text::as_str),
            OperandKind::Function(_, Some(probe)) => probe.get(engine),
            _ => None,
        }
    }
}

impl Engine {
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
