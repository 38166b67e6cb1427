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

use super::strings::{KeptStrings, Passed, RecentStrings, Unit, encode};
use super::table::{TABLE, Table};
use super::wrapper::WrapperCall;
use crate::api::hosting::Refusal;
use crate::os::exceptions::{Thrown, catching};
use crate::os::floats::QuietFloats;
use crate::{Diagnostic, Engine, Error, Interrupter};

#[repr(C)]
pub struct Interface {
    /// First, where C++ expects its table of virtual functions.
    table: &'static Table,
    /// The only field that another thread may touch during a run.
    pub interrupter: Interrupter,
    pub engine: Cell<Option<NonNull<Engine>>>,
    /// Whether `GetELIInterface` made the engine, and so `FreeELIInterface` may drop it.
    pub is_owner: Cell<bool>,
    /// The innermost wrapper that is running.
    call: Cell<Option<NonNull<WrapperCall<'static>>>>,
    pub recent: RefCell<RecentStrings>,
    /// What `GetInitDir` has given. Hosts keep it for good.
    pub folders: RefCell<KeptStrings>,
    /// Borrowed for as long as a step is under way.
    pub quest: RefCell<Option<crate::Quest>>,
    pub last_error: RefCell<Option<Diagnostic>>,
}

impl Interface {
    pub fn of(engine: &mut Engine) -> Rc<Self> {
        engine.binding(|engine| Self {
            table: &TABLE,
            interrupter: engine.interrupter(),
            engine: Cell::new(None),
            is_owner: Cell::new(false),
            call: Cell::new(None),
            recent: RefCell::default(),
            folders: RefCell::default(),
            quest: RefCell::default(),
            last_error: RefCell::default(),
        })
    }

    /// The innermost wrapper that is running.
    #[inline(always)]
    pub fn call(&self) -> Option<&WrapperCall<'_>> {
        // SAFETY: `during` keeps a call here only while it lives, and whoever asks was called from
        // that wrapper, and so returns before it does.
        self.call.get().map(|call| unsafe { call.cast().as_ref() })
    }

    /// Lends the engine for the time of a wrapper, whose `work` must not unwind.
    #[inline(always)]
    pub fn during<T>(
        &self,
        call: &WrapperCall<'_>,
        engine: &mut Engine,
        work: impl FnOnce() -> T,
    ) -> T {
        self.call.set(Some(NonNull::from(call).cast()));
        let outer_loan = self.engine.replace(Some(NonNull::from(engine)));
        let result = work();
        self.engine.set(outer_loan);
        self.call.set(call.outer.map(|outer| NonNull::from(outer).cast()));
        result
    }

    /// Lends the engine for the time of any other `callback`, which is [guarded](catching).
    pub fn lend<T>(&self, engine: &mut Engine, callback: impl FnOnce() -> T) -> Result<T, Thrown> {
        let outer_loan = self.engine.replace(Some(NonNull::from(engine)));
        let result = catching(callback);
        self.engine.set(outer_loan);
        result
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

    pub fn as_ptr(self) -> *mut std::ffi::c_void {
        self.0.cast_mut().cast()
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&Interface> {
        // SAFETY: see the type.
        unsafe { self.0.as_ref() }
    }

    pub fn interrupter(&self) -> Option<&Interrupter> {
        // SAFETY: see the type. No reference to the rest, which another thread may be using, is made.
        (!self.0.is_null()).then(|| unsafe { &(*self.0).interrupter })
    }

    /// Lets the running wrapper be served without the guards of [`Self::enter`]. So `work` must not
    /// panic, call out or do floating-point arithmetic.
    #[inline(always)]
    pub fn peek<T>(self, work: impl FnOnce(&WrapperCall<'_>, &Engine) -> Option<T>) -> Option<T> {
        let interface = self.get()?;
        // SAFETY: the pointer is valid while it is in the cell, and nobody can take it during `work`.
        work(interface.call()?, unsafe { interface.engine.get()?.as_ref() })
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
        let _quiet = QuietFloats::new();
        let mut entry = Entry { engine, interface, method };
        let result = catch_unwind(AssertUnwindSafe(|| work(&mut entry))).unwrap_or_else(|panic| {
            let _ = catch_unwind(AssertUnwindSafe(|| entry.engine.log_panic(&*panic)));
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
    pub method: &'static str,
}

impl Entry<'_> {
    /// Decodes a string, or logs why it is refused.
    #[inline]
    pub fn text(&mut self, argument: &'static str, passed: Passed) -> Option<CompactString> {
        let method = self.method;
        passed
            .decode()
            .map_err(|reason| self.refuse(&Refusal::of_string(method, argument, reason)))
            .ok()
    }

    /// Logs why the method does nothing.
    #[cold]
    pub fn decline<T>(&mut self, cause: impl ToString) -> Option<T> {
        self.refuse(&Refusal::new(self.method, cause.to_string()));
        None
    }

    #[cold]
    pub fn refuse(&mut self, refusal: &Refusal) {
        self.interface.last_error.replace(Some(self.engine.log_refusal(refusal)));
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
        match self.interface.call() {
            Some(call) => call.keep(text),
            None => self.interface.recent.borrow_mut().keep(encode(text)),
        }
    }
}
