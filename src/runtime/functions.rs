//! Functions, built in or the host's, and what one sees of the call that is made to it.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;

use super::Purpose;
use super::parameters::lower_case;
use super::scope::Scope;
use super::signature::Signature;
use super::{Fault, Machine, Outcome, Unwind, Warning};
use crate::report::excerpt;
use crate::source::{Site, Span};
use crate::value::number::{settle, settle_quickly};
use crate::value::{Slot, Text, Value};

/// How an argument is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Num,
    /// Like `Num`, but not rounded to three places.
    Exact,
    Sym,
    /// Like `Sym`, and empty if the call leaves out this, its only argument.
    Optional,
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
    /// A built-in that the original lacks, whose name scripts and plug-ins may have taken.
    pub is_addition: bool,
    /// Its bit in [`Inlining`], or 0.
    pub inlined_as: u64,
    /// What a C host gets from `GetFunctionResult`.
    pub last_result: RefCell<Option<Value>>,
}

impl Function {
    pub fn new(name: Cow<'static, str>, parameters: Vec<Parameter>, body: Body) -> Self {
        Self {
            name,
            parameters,
            body,
            library: None,
            is_addition: false,
            inlined_as: 0,
            last_result: RefCell::default(),
        }
    }
}

impl Function {
    #[cold]
    pub fn wrong_count(&self, found: usize) -> Fault {
        let (callee, expected) = (excerpt(&self.name), self.parameters.len());
        Fault::ArgumentCount { callee, expected, found, signature: self.to_string() }
    }
}

/// The built-ins that compiled code may compute itself: those that no host has replaced, unless
/// calls are being logged.
#[derive(Default)]
pub struct Inlining {
    intact: u64,
    is_logged: bool,
    allowed: u64,
}

impl Inlining {
    #[inline(always)]
    pub fn allows(&self, bit: u64) -> bool {
        self.allowed & bit != 0
    }

    pub fn set_logged(&mut self, is_logged: bool) {
        (self.is_logged, self.allowed) = (is_logged, if is_logged { 0 } else { self.intact });
    }

    pub fn note_change(&mut self, old: Option<&Function>, new: Option<&Function>) {
        let bit = |function: Option<&Function>| function.map_or(0, |it| it.inlined_as);
        self.intact = self.intact & !bit(old) | bit(new);
        self.set_logged(self.is_logged);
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
        Reading::Num | Reading::Exact => format!("num {name}"),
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
    pub has_warned: Cell<bool>,
}

impl CallSite {
    pub fn argument(&self, index: usize) -> Site {
        self.site.at(self.arguments.get(index).copied().unwrap_or(self.site.span))
    }

    /// Tells whether this place has yet to warn of a trap. It warns once, unless that is an error.
    pub fn may_warn(&self, machine: &Machine) -> bool {
        !self.has_warned.replace(true) || machine.host.journal.denies_warnings
    }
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
        self.machine.fail(&self.from.argument(index), fault)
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
        match slot.and_then(|slot| self.machine.variables.slot(slot).value()) {
            Some(value) => Ok(value),
            None => Err(self.reject(index, self.machine.unknown_variable(&self.from.scope, &name))),
        }
    }

    /// Puts text into the variable that an argument names, making it if need be.
    pub fn fill_variable(&mut self, index: usize, text: String) -> Outcome {
        self.reserve(text.len())?;
        let slot = self.from.scope.slot(&self.text(index));
        self.machine.fit_frame(&self.from.scope);
        self.machine.declare(slot, Slot::declared(Value::text(&text)));
        Ok(())
    }
}

impl Machine {
    #[inline(always)]
    pub(crate) fn settled(&mut self, number: f64, site: &Site) -> Outcome<f64> {
        settle_quickly(number).map_or_else(|| self.settled_large(number, site), |it| Ok(it + 0.0))
    }

    #[cold]
    fn settled_large(&mut self, number: f64, site: &Site) -> Outcome<f64> {
        Some(settle(number))
            .filter(|it| !it.is_nan())
            .ok_or_else(|| self.fail(site, Fault::NotFinite))
    }

    /// Where the script stands while the host has control, or nowhere.
    pub(crate) fn host_site(&self) -> Rc<CallSite> {
        let nowhere = || CallSite {
            site: self.nowhere.clone(),
            arguments: Vec::new(),
            scope: Rc::clone(&self.run.scope),
            has_warned: Cell::default(),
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
            (Reading::Exact, Some(number)) if number.is_finite() => Value::fixed_number(number),
            (Reading::Num | Reading::Exact, _) => {
                let fault =
                    Fault::NotANumber { found: excerpt(&value.as_text()), purpose: Purpose::Other };
                return Err(self.fail(site, fault));
            }
            (Reading::Variable, _) => Value::text(value.as_text().trim_start_matches('$')),
            (Reading::Output, _) if self.host.console.adds_line_ends => {
                Value::text(&format!("{}\n", value.as_text()))
            }
            _ => value,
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
        let old = self.stacks.functions.insert(&key, Rc::new(Function { library, ..function }));
        self.inlining.note_change(old.as_deref(), None);
    }
    /// Tells whether there was such a function.
    pub(crate) fn remove_function(&mut self, name: &str) -> bool {
        let old = self.stacks.functions.remove(&lower_case(name));
        self.inlining.note_change(old.as_deref(), None);
        old.is_some()
    }
}
