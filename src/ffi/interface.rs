//! The object that hosts and wrappers hold a pointer to.
//!
//! The engine owns it, so that a plug-in gets one under a Rust host too. It reaches the engine
//! through a pointer that is *lent*: a method takes it out while it works, and a wrapper's call puts
//! a reborrow in. So there is never more than one live `&mut Engine`, however calls nest.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
use std::rc::Rc;

use compact_str::CompactString;

use super::strings::{Passed, RecentStrings, Unit, encode};
use super::table::{TABLE, Table};
use super::wrapper::WrapperCall;
use crate::Engine;
use crate::os::floats::QuietFloats;
use crate::report::{Diagnostic, Severity};
use crate::runtime::{Fault, Warning};
use crate::{Error, Interrupter};

#[repr(C)]
pub struct Interface {
    /// First, where C++ expects its table of virtual functions.
    table: &'static Table,
    /// The only field that another thread may touch during a run.
    pub interrupter: Interrupter,
    pub engine: Cell<Option<NonNull<Engine>>>,
    /// Whether `GetELIInterface` made the engine, and so `FreeELIInterface` may drop it.
    pub is_owner: Cell<bool>,
    /// The wrappers that are running, innermost last.
    pub calls: RefCell<Vec<WrapperCall>>,
    pub recent: RefCell<RecentStrings>,
    /// Borrowed for as long as a step is under way.
    pub quest: RefCell<Option<crate::Quest>>,
    pub last_error: RefCell<Option<Diagnostic>>,
}

impl Interface {
    pub fn of(engine: &mut Engine) -> Rc<Self> {
        let interrupter = engine.interrupter();
        Rc::clone(engine.machine.host.libraries.interface.get_or_insert_with(|| {
            Rc::new(Self {
                table: &TABLE,
                interrupter,
                engine: Cell::new(None),
                is_owner: Cell::new(false),
                calls: RefCell::default(),
                recent: RefCell::default(),
                quest: RefCell::default(),
                last_error: RefCell::default(),
            })
        }))
    }
}

/// An interface pointer as a host passes it. By the contract, it is null or one that we handed out
/// and that is not freed; Rust makes one only from a live [`Interface`].
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct This(*const Interface);

impl This {
    pub const NULL: Self = Self(std::ptr::null());

    pub fn new(interface: &Rc<Interface>) -> Self {
        Self(Rc::as_ptr(interface))
    }

    pub fn get(&self) -> Option<&Interface> {
        // SAFETY: see the type.
        unsafe { self.0.as_ref() }
    }

    pub fn interrupter(&self) -> Option<&Interrupter> {
        // SAFETY: see the type. No reference to the rest, which another thread may be using, is made.
        (!self.0.is_null()).then(|| unsafe { &(*self.0).interrupter })
    }

    /// Does one method's `work`. Gives `None` if that refuses or panics, or the engine is busy.
    #[inline]
    pub fn enter<T>(
        self,
        method: &'static str,
        work: impl FnOnce(&mut Entry<'_>) -> Option<T>,
    ) -> Option<T> {
        let interface = self.get()?;
        let mut lent = interface.engine.take()?;
        // SAFETY: the pointer is valid while it is in the cell, and having taken it out, we alone hold it.
        let engine = unsafe { lent.as_mut() };
        let _quiet =
            interface.calls.try_borrow().is_ok_and(|it| it.is_empty()).then(QuietFloats::new);
        let mut entry = Entry { engine, interface, method };
        let result = catch_unwind(AssertUnwindSafe(|| work(&mut entry))).unwrap_or_else(|panic| {
            let log =
                || entry.engine.machine.log_problem(Severity::Error, &Fault::from_panic(&*panic));
            let _ = catch_unwind(AssertUnwindSafe(log));
            None
        });
        interface.engine.set(Some(lent));
        result
    }
}

/// A host's call of one method or export.
pub struct Entry<'a> {
    pub engine: &'a mut Engine,
    pub interface: &'a Interface,
    method: &'static str,
}

impl Entry<'_> {
    /// Decodes a string, or logs why it is refused.
    #[inline]
    pub fn text(&mut self, argument: &'static str, passed: Passed) -> Option<CompactString> {
        let method = self.method;
        passed
            .decode()
            .map_err(|reason| self.refuse(&Warning::BadString { method, argument, reason }))
            .ok()
    }

    /// Logs why the method does nothing.
    #[cold]
    pub fn decline<T>(&mut self, cause: impl ToString) -> Option<T> {
        self.refuse(&Warning::HostCall { method: self.method, cause: cause.to_string() });
        None
    }

    #[cold]
    fn refuse(&mut self, problem: &Warning) {
        self.interface.last_error.replace(Some(Diagnostic::new(Severity::Error, problem, None)));
        self.engine.machine.log_problem(Severity::Error, problem);
    }

    /// For the result of something that does not log its own errors.
    pub fn checked<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        let error = match result {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        self.decline::<()>(
            error.diagnostic().map_or_else(|| error.to_string(), |it| it.message().to_owned()),
        );
        if let Some(diagnostic) = error.diagnostic() {
            self.interface.last_error.replace(Some(diagnostic.clone()));
        }
        None
    }

    /// For the result of evaluating, whose errors are in the log already.
    pub fn evaluated<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        self.interface
            .last_error
            .replace(result.as_ref().err().and_then(Error::diagnostic).cloned());
        match result {
            Err(Error::Script(_) | Error::Limit(_)) => None,
            other => self.checked(other),
        }
    }

    /// Gives the host a string that lives as long as `docs/c-interface.md` promises.
    pub fn hand_out(&self, text: &str) -> *const Unit {
        match self.interface.calls.borrow_mut().last_mut() {
            Some(call) => call.strings.get_or_insert_default().keep(encode(text)),
            None => self.interface.recent.borrow_mut().keep(encode(text)),
        }
    }
}
