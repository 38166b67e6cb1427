//! Functions in the original's manner: arguments come on the parameter stack, and the result is set by name.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use ref_cast::{RefCastCustom, ref_cast_custom};

use super::{Engine, Plugin, Signature};
use crate::runtime::functions::{Function, Invocation};
use crate::runtime::parameters::{Handle, lower_case};
use crate::runtime::{Fault, Machine};
use crate::value::Value;

/// A value as the machine holds it. Unlike the public one, it is passed on without copying its text.
#[derive(Clone, RefCastCustom)]
#[repr(transparent)]
pub(crate) struct Datum(Value);

impl Datum {
    #[ref_cast_custom]
    fn of(value: &Value) -> &Self;

    #[inline]
    pub fn whole(number: i64) -> Self {
        Self(Value::plain(number as f64))
    }

    pub fn text(text: &str) -> Self {
        Self(Value::text(text))
    }

    /// The number, if it is held as one. This takes no arithmetic, and so cannot trap.
    #[inline]
    pub fn held_number(&self) -> Option<f64> {
        self.0.is_number().then(|| self.0.clean_or_nan())
    }

    pub fn as_number(&self) -> Option<f64> {
        self.0.as_number()
    }

    /// The number that a script takes this for where it could be either. `007` is none.
    pub fn open_number(&self) -> Option<f64> {
        Some(self.0.clean_or_nan()).filter(|number| !number.is_nan())
    }

    pub fn as_text(&self) -> Cow<'_, str> {
        self.0.as_text()
    }
}

/// A function of an engine, built in or not.
#[derive(RefCastCustom)]
#[repr(transparent)]
pub(crate) struct Callee(Rc<Function>);

impl Callee {
    #[ref_cast_custom]
    fn of(function: &Rc<Function>) -> &Self;

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn is_called(&self, name: &str) -> bool {
        lower_case(name) == lower_case(self.name())
    }

    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.0.parameters.iter().map(|(name, _)| name.as_ref())
    }

    pub fn last_result(&self) -> Option<Datum> {
        self.0.last_result.borrow().clone().map(Datum)
    }

    #[inline]
    pub fn set_last_result(&self, result: Option<Datum>) {
        self.0.last_result.replace(result.map(|it| it.0));
    }
}

/// Where a wrapper's arguments stand on the parameter stack.
pub(crate) struct Arguments(Box<[Handle]>);

impl Arguments {
    pub fn of(signature: &Signature) -> Self {
        Self(signature.parameters.iter().map(|(name, _)| Handle::new(name)).collect())
    }

    #[inline(always)]
    pub fn get<'a>(&self, engine: &'a Engine, index: usize) -> Option<&'a Datum> {
        engine.machine.stacks.parameters.get_by(self.0.get(index)?).map(Datum::of)
    }

    /// Does `work`, which may call other wrappers, and then puts the arguments back.
    pub fn kept_over<T>(&self, engine: &mut Engine, work: impl FnOnce(&mut Engine) -> T) -> T {
        let parameters = &mut engine.machine.stacks.parameters;
        let saved: Vec<_> = self.0.iter().map(|it| parameters.slot(it).clone()).collect();
        let result = work(engine);
        for (handle, value) in self.0.iter().zip(saved) {
            *engine.machine.stacks.parameters.slot(handle) = value;
        }
        result
    }
}

/// Why a wrapper's call is an error in the script.
pub(crate) enum Failure {
    NoResult,
    Message(String),
}

/// The binding's side of a wrapper.
pub(crate) trait WrapperBody: 'static {
    fn arguments(&self) -> &Arguments;

    /// The arguments are in their places.
    fn call(&self, engine: &mut Engine, callee: &Callee) -> Result<Datum, Box<Failure>>;
}

impl Engine {
    /// Adds a function, which goes when `plugin` is freed.
    pub(crate) fn add_wrapper(
        &mut self,
        signature: Signature,
        plugin: Option<&Plugin>,
        body: impl WrapperBody,
    ) {
        let run = move |call: &mut Invocation<'_>, function: &Rc<Function>| {
            let Machine { operands, stacks, .. } = call.machine;
            for (handle, value) in body.arguments().0.iter().zip(&operands[call.first..]) {
                *stacks.parameters.slot(handle) = value.clone();
            }
            let result = body.call(Self::of(call.machine), Callee::of(function));
            // A wrapper may be slow, so an interrupt does not wait for the next checkpoint.
            if call.machine.budget.interrupt.load(Ordering::Relaxed) {
                call.machine.check_time(&call.from.site)?;
            }
            match result {
                Ok(Datum(result)) => Ok(result),
                Err(failure) => Err(call.fail(match *failure {
                    Failure::NoResult => Fault::HostGaveNoResult(function.name.to_string()),
                    Failure::Message(message) => Fault::HostFailed(message),
                })),
            }
        };
        self.machine.add_function(signature, plugin.map(|it| it.handle), Box::new(run));
    }

    /// Fails with a message that names the closest function.
    pub(crate) fn callee(&self, name: &str) -> Result<Callee, String> {
        let found = self.machine.stacks.functions.get(&lower_case(name)).cloned();
        found.map(Callee).ok_or_else(|| self.machine.unknown_function(name).to_string())
    }

    /// Like [`Self::parameter`].
    pub(crate) fn parameter_datum(&self, name: &str) -> Option<Datum> {
        let site = self.machine.host.call.as_ref().map(|call| &call.site);
        self.machine.parameter_at(name, site).map(Datum)
    }
}
