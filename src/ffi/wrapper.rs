//! Calling a host's or a plug-in's wrapper function.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::rc::Rc;

use super::interface::{Interface, This};
use super::strings::{KeptStrings, Name, Passed, Unit, encode};
use crate::Engine;
use crate::api::hosting::{
    Arguments, Callee, Datum, Failure, Import, Plugin, Signature, WrapperBody,
};
use crate::os::exceptions::{self, Callback, Thrown};

/// Names are kept as the host spells them too, so that the usual call decodes none.
pub struct Wrapper {
    pointer: Callback,
    interface: Rc<Interface>,
    pub plugin: Option<Rc<Plugin>>,
    pub name: Name,
    parameters: Box<[Name]>,
    pub arguments: Arguments,
}

impl Wrapper {
    /// The argument whose name is spelled just as it was declared.
    #[inline(always)]
    pub fn argument<'a>(&self, engine: &'a Engine, name: Passed) -> Option<&'a Datum> {
        self.arguments.get(engine, self.parameters.iter().position(|it| name.is(it))?)
    }
}

/// A call under way. It lives on the native stack, and points to the one that it was made from.
pub struct WrapperCall<'a> {
    pub wrapper: &'a Wrapper,
    pub callee: &'a Callee,
    pub outer: Option<&'a WrapperCall<'a>>,
    result: Cell<Option<Datum>>,
    /// Boxed, so that the usual call, which has neither, stays small.
    rest: RefCell<Option<Box<Rest>>>,
}

#[derive(Default)]
struct Rest {
    error: Option<String>,
    strings: KeptStrings,
}

impl WrapperCall<'_> {
    #[inline(always)]
    pub fn set_result(&self, result: Datum) {
        self.callee.set_last_result(Some(result.clone()));
        self.result.set(Some(result));
    }

    /// Makes the call an error in the script, once the wrapper returns.
    pub fn set_error(&self, message: String) {
        self.rest.borrow_mut().get_or_insert_default().error = Some(message);
    }

    /// Gives a string that lives until the wrapper returns.
    pub fn keep(&self, text: &str) -> *const Unit {
        self.rest.borrow_mut().get_or_insert_default().strings.keep(encode(text))
    }

    #[cold]
    fn note_exception(&self, thrown: &Thrown) {
        self.set_error(format!("the host's function `{}` {thrown}", self.callee.name()));
    }
}

pub fn add_import(engine: &mut Engine, Import { signature, address, plugin }: Import) {
    // SAFETY: the script vouches that the export is a wrapper. It is kept only with its plug-in.
    let pointer = unsafe { std::mem::transmute::<*mut c_void, Callback>(address.as_ptr()) };
    add_wrapper(engine, signature, pointer, Some(plugin));
}

pub fn add_wrapper(
    engine: &mut Engine,
    signature: Signature,
    pointer: Callback,
    plugin: Option<Rc<Plugin>>,
) {
    let wrapper = Wrapper {
        pointer,
        interface: Interface::of(engine),
        plugin: plugin.clone(),
        name: Name::new(&signature.name),
        parameters: signature.parameters.iter().map(|(name, _)| Name::new(name)).collect(),
        arguments: Arguments::of(&signature),
    };
    engine.add_wrapper(signature, plugin.as_deref(), wrapper);
}

impl WrapperBody for Wrapper {
    #[inline(always)]
    fn arguments(&self) -> &Arguments {
        &self.arguments
    }

    #[inline(always)]
    fn call(&self, engine: &mut Engine, callee: &Callee) -> Result<Datum, Box<Failure>> {
        let interface = &self.interface;
        let call = WrapperCall {
            wrapper: self,
            callee,
            outer: interface.call(),
            result: Cell::new(None),
            rest: RefCell::new(None),
        };
        let ended = interface.during(&call, engine, || {
            // SAFETY: the host or the script vouched for the pointer, and we keep its library loaded.
            unsafe { exceptions::call(self.pointer, This::new(interface).as_ptr()) }
        });
        if let Err(thrown) = ended {
            call.note_exception(&thrown);
        }
        if let Some(message) = call.rest.into_inner().and_then(|rest| rest.error) {
            return Err(Box::new(Failure::Message(message)));
        }
        call.result.into_inner().ok_or_else(|| Box::new(Failure::NoResult))
    }
}
