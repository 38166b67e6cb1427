//! Functions, built in or the host's, and what one sees of the call that is made to it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::Purpose;
use super::parameters::lower_case;
use super::signature::Signature;
use super::variables::Scope;
use super::{Fault, Machine, Outcome, Unwind, Warning};
use crate::report::excerpt;
use crate::source::{Site, Span};
use crate::value::{Text, Value};

/// How an argument is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Num,
    Sym,
    /// The variable itself; the function is given its name.
    Variable,
    /// As text, with the reserved words of `_WriteOut` replaced.
    Output,
}

pub type Parameter = (Cow<'static, str>, Reading);

pub struct Function {
    pub name: Cow<'static, str>,
    pub parameters: Vec<Parameter>,
    pub body: Body,
    /// The handle of the library that it goes with.
    pub library: Option<u32>,
    /// What a C host gets from `GetFunctionResult`.
    pub last_result: RefCell<Option<Value>>,
}

impl Function {
    pub fn new(name: Cow<'static, str>, parameters: Vec<Parameter>, body: Body) -> Self {
        Self { name, parameters, body, library: None, last_result: RefCell::default() }
    }
}

pub type HostBody = dyn Fn(&mut Invocation<'_>, &Rc<Function>) -> Outcome<Value>;

pub enum Body {
    Builtin(fn(&mut Invocation<'_>) -> Outcome<Value>),
    Host(Box<HostBody>),
}

impl fmt::Display for Function {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&signature_text(&self.name, &self.parameters))
    }
}

pub fn signature_text(name: &str, parameters: &[Parameter]) -> String {
    let declared = parameters.iter().map(|(name, reading)| match reading {
        Reading::Num => format!("num {name}"),
        _ => format!("sym {name}"),
    });
    format!("{name}({})", declared.collect::<Vec<_>>().join(", "))
}

/// Where a function is called from.
pub struct CallSite {
    pub site: Site,
    pub arguments: Vec<Span>,
    /// The names of the caller's variables.
    pub scope: Rc<Scope>,
}

/// A call under way. Its arguments have been counted and read as the function asks.
pub struct Invocation<'a> {
    pub machine: &'a mut Machine,
    pub from: &'a Rc<CallSite>,
    /// Where the arguments start in the engine's operands.
    pub first: usize,
}

impl Invocation<'_> {
    #[inline]
    pub fn value(&self, index: usize) -> &Value {
        &self.machine.operands[self.first + index]
    }

    #[inline]
    pub fn number(&self, index: usize) -> f64 {
        self.value(index).clean_or_nan()
    }

    #[inline]
    pub fn text(&self, index: usize) -> Text {
        self.value(index).clone().into_text()
    }

    pub fn site(&self) -> &Site {
        &self.from.site
    }

    pub fn fail(&mut self, fault: Fault) -> Unwind {
        self.machine.fail(&self.from.site, fault)
    }

    /// Fails, pointing at an argument.
    pub fn reject(&mut self, index: usize, fault: Fault) -> Unwind {
        let span = self.from.arguments.get(index).copied().unwrap_or(self.from.site.span);
        self.machine.fail(&self.from.site.at(span), fault)
    }

    /// Logs why the function did nothing, and gives the 0 that it then returns.
    pub fn decline(&mut self, warning: Warning) -> Value {
        self.machine.warn(&self.from.site, &warning);
        Value::FAILED
    }

    pub fn reserve(&mut self, bytes: usize) -> Outcome {
        self.machine.reserve(bytes, &self.from.site)
    }

    /// The number in an argument that must not be negative.
    pub fn size(&mut self, index: usize, what: &'static str) -> Outcome<f64> {
        if self.number(index) >= 0.0 {
            return Ok(self.number(index));
        }
        let found = self.value(index).as_text().into_owned();
        Err(self.reject(index, Fault::OutOfRange { what, expected: "0 or more", found }))
    }

    /// The value of the variable that an argument names.
    pub fn variable(&mut self, index: usize) -> Outcome<Value> {
        let name = self.text(index);
        let slot = self.machine.find_variable(&self.from.scope, &name);
        match slot.and_then(|slot| self.machine.slot(slot).value()) {
            Some(value) => Ok(value),
            None => Err(self.reject(index, self.machine.unknown_variable(&self.from.scope, &name))),
        }
    }

    /// Puts text into the variable that an argument names, making it if need be.
    pub fn fill_variable(&mut self, index: usize, text: String) -> Outcome {
        self.reserve(text.len())?;
        let slot = self.from.scope.slot(&self.text(index));
        self.machine.fit_frame(&self.from.scope);
        self.machine.declare(slot, super::variables::Slot::Sym(text.into()));
        Ok(())
    }
}

impl Machine {
    /// Where the script stands while the host has control, or nowhere.
    pub(crate) fn host_site(&self) -> Rc<CallSite> {
        let nowhere = || CallSite {
            site: Site::nowhere(),
            arguments: Vec::new(),
            scope: Rc::clone(&self.run.scope),
        };
        self.host.call.clone().unwrap_or_else(|| Rc::new(nowhere()))
    }
    pub(crate) fn read_as(
        &mut self,
        value: Value,
        reading: Reading,
        site: &Site,
    ) -> Outcome<Value> {
        Ok(match (reading, value.as_number()) {
            (Reading::Num, Some(number)) => Value::fixed_number(self.settled(number, site)?),
            (Reading::Num, None) => {
                let fault =
                    Fault::NotANumber { found: excerpt(&value.as_text()), purpose: Purpose::Other };
                return Err(self.fail(site, fault));
            }
            (Reading::Variable, _) => Value::text(value.as_text().trim_start_matches('$')),
            (Reading::Output, _) if self.host.console.adds_line_ends => {
                Value::text(&format!("{}\n", value.as_text()))
            }
            _ => value.into_sym(),
        })
    }
    pub(crate) fn add_function(
        &mut self,
        signature: Signature,
        library: Option<u32>,
        body: Box<HostBody>,
    ) {
        let key = lower_case(&signature.name);
        let function = Function::new(signature.name.into(), signature.parameters, Body::Host(body));
        self.stacks.functions.insert(&key, Rc::new(Function { library, ..function }));
        self.review_inlining();
    }
    /// Tells whether there was such a function.
    pub(crate) fn remove_function(&mut self, name: &str) -> bool {
        let was_there = self.stacks.functions.remove(&lower_case(name)).is_some();
        self.review_inlining();
        was_there
    }
}
