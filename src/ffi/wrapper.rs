//! Calling a host's or a plug-in's wrapper function.

use std::ptr::NonNull;
use std::rc::Rc;

use super::interface::{Interface, This};
use super::libraries::Plugin;
use super::strings::{Unit, WrapperStrings, encode};
use crate::Engine;
use crate::runtime::functions::{Function, Invocation};
use crate::runtime::parameters::Handle;
use crate::runtime::signature::Signature;
use crate::runtime::{Fault, Outcome};
use crate::value::{Text, Value};

pub type WrapperPointer = unsafe extern "system" fn(This);

/// Names are kept as the host spells them too, so that the usual call decodes none.
pub struct Wrapper {
    pointer: WrapperPointer,
    pub plugin: Option<Rc<Plugin>>,
    pub name: Vec<Unit>,
    parameters: Vec<(Vec<Unit>, Handle)>,
}

impl Wrapper {
    #[inline]
    pub fn parameter(&self, name: &[Unit]) -> Option<&Handle> {
        let is_it = |declared: &[Unit]| {
            declared.len() == name.len() + 1 && declared.iter().zip(name).all(|(a, b)| a == b)
        };
        self.parameters.iter().find(|(declared, _)| is_it(declared)).map(|(_, handle)| handle)
    }

    /// Its arguments as they now stand on the parameter stack.
    pub fn save_arguments(&self, engine: &mut Engine) -> Vec<Value> {
        self.parameters
            .iter()
            .map(|(_, handle)| engine.machine.stacks.parameters.slot(handle).clone())
            .collect()
    }

    pub fn restore_arguments(&self, engine: &mut Engine, saved: Vec<Value>) {
        for ((_, handle), value) in self.parameters.iter().zip(saved) {
            *engine.machine.stacks.parameters.slot(handle) = value;
        }
    }
}

pub struct WrapperCall {
    pub wrapper: Rc<Wrapper>,
    pub function: Rc<Function>,
    pub result: Option<Value>,
    /// Set by `eli_set_error`, or by calling `_throw`.
    pub error: Option<Text>,
    /// Boxed, so that a call which is handed none stays small.
    pub strings: Option<Box<WrapperStrings>>,
}

pub fn add_wrapper(
    engine: &mut Engine,
    signature: Signature,
    pointer: WrapperPointer,
    plugin: Option<Rc<Plugin>>,
) {
    let library = plugin.as_ref().map(|plugin| plugin.handle);
    let parameters =
        signature.parameters.iter().map(|(name, _)| (encode(name), Handle::new(name))).collect();
    let wrapper = Rc::new(Wrapper { pointer, plugin, name: encode(&signature.name), parameters });
    let interface = Interface::of(engine);
    engine.machine.add_function(
        signature,
        library,
        Box::new(move |call, function| invoke(&interface, &wrapper, call, function)),
    );
}

fn invoke(
    interface: &Rc<Interface>,
    wrapper: &Rc<Wrapper>,
    call: &mut Invocation<'_>,
    function: &Rc<Function>,
) -> Outcome<Value> {
    for (index, (_, handle)) in wrapper.parameters.iter().enumerate() {
        *call.machine.stacks.parameters.slot(handle) = call.value(index).clone();
    }
    interface.calls.borrow_mut().push(WrapperCall {
        wrapper: Rc::clone(wrapper),
        function: Rc::clone(function),
        result: None,
        error: None,
        strings: None,
    });
    let outer = interface.engine.replace(Some(NonNull::from(Engine::of(call.machine))));
    // SAFETY: the host or the script vouched for the pointer, and `wrapper` keeps its library
    // loaded. The engine is not touched from here until the loan is taken back.
    unsafe { (wrapper.pointer)(This::new(interface)) };
    interface.engine.set(outer);
    let mut calls = interface.calls.borrow_mut();
    let (error, result) =
        calls.last_mut().map_or((None, None), |it| (it.error.take(), it.result.take()));
    let outer_calls = calls.len().saturating_sub(1);
    calls.truncate(outer_calls);
    drop(calls);
    match (error, result) {
        (Some(message), _) => Err(call.fail(Fault::HostFailed(message.to_string()))),
        (_, Some(result)) => call.reserve(result.text_bytes()).map(|()| result),
        _ => Err(call.fail(Fault::HostGaveNoResult(function.name.to_string()))),
    }
}
