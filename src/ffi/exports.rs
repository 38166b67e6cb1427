//! What the library exports: the two factory functions, and our additions, which `include/eli.h`
//! documents. An addition never goes into the table.
//!
//! Exporting under a fixed name is sound because these names are ours alone.

use std::path::PathBuf;
use std::ptr::{NonNull, null};
use std::time::Duration;

use compact_str::CompactString;

use super::interface::{Entry, Interface, This};
use super::methods::EMPTY;
use super::strings::{Passed, Unit};
use crate::os::floats::QuietFloats;
use crate::os::output::HostOutput;
use crate::os::system::own_module;
use crate::{Diagnostic, Engine, Error, Value};

#[unsafe(no_mangle)]
extern "system" fn GetELIInterface(place: Option<&mut std::mem::MaybeUninit<This>>) -> i32 {
    let Some(place) = place else { return 0 };
    let _quiet = QuietFloats::new();
    let made = std::panic::catch_unwind(|| {
        let mut engine = Box::new(Engine::new());
        engine.set_output(HostOutput);
        engine.read_foreign_input();
        engine.set_base_dir(own_module().path.parent().unwrap_or("".as_ref()));
        let interface = Interface::of(&mut engine);
        interface.is_owner.set(true);
        interface.engine.set(Some(NonNull::from(Box::leak(engine))));
        This::new(&interface)
    });
    place.write(made.as_ref().copied().unwrap_or(This::NULL));
    made.is_ok().into()
}

#[unsafe(no_mangle)]
extern "system" fn FreeELIInterface(place: Option<&mut This>) -> i32 {
    let Some(place) = place else { return 0 };
    let _quiet = QuietFloats::new();
    let is_idle = |it: &Interface| it.call().is_none() && it.quest.try_borrow_mut().is_ok();
    let idle = place.get().filter(|it| it.is_owner.get() && is_idle(it));
    let Some(engine) = idle.and_then(|interface| interface.engine.take()) else { return 0 };
    *place = This::NULL;
    // SAFETY: with no wrapper or game running, the pointer is the box that `GetELIInterface` leaked.
    let engine = unsafe { Box::from_raw(engine.as_ptr()) };
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| drop(engine))).is_ok().into()
}

/// An export that changes a setting, and gives 1 or 0.
macro_rules! setting {
    ($name:ident($($argument:ident: $type:ty),*) |$entry:ident| $body:expr) => {
        #[unsafe(no_mangle)]
        extern "system" fn $name(this: This, $($argument: $type),*) -> i32 {
            let change = |$entry: &mut Entry<'_>| {
                $body;
                Some(())
            };
            this.enter(stringify!($name), change).is_some().into()
        }
    };
}
pub(super) use setting;

/// A folder stays the same when the process changes its directory. The empty one follows it.
fn pinned(folder: &str) -> PathBuf {
    std::path::absolute(folder).unwrap_or_else(|_| folder.into())
}

setting!(eli_set_base_dir(folder: Passed) |entry| {
    let folder = entry.text("folder", folder)?;
    entry.engine.set_base_dir(pinned(&folder));
});
setting!(eli_set_work_dir(folder: Passed) |entry| {
    let folder = entry.text("folder", folder)?;
    entry.engine.set_work_dir(pinned(&folder));
});
setting!(eli_set_auto_endl(is_on: i32) |entry| entry.engine.set_auto_endl(is_on != 0));
setting!(eli_set_reload(is_on: i32) |entry| entry.engine.set_reload(is_on != 0));
setting!(eli_set_deny_warnings(is_on: i32) |entry| entry.engine.set_deny_warnings(is_on != 0));
setting!(eli_set_seed(seed: u64) |entry| entry.engine.set_seed(seed));
setting!(eli_set_max_steps(steps: u64) |entry| entry.engine.set_max_steps((steps > 0).then_some(steps)));
setting!(eli_set_timeout(seconds: f64) |entry| {
    let time = Duration::try_from_secs_f64(seconds).map_or_else(|cause| entry.decline(cause), Some)?;
    entry.engine.set_timeout((!time.is_zero()).then_some(time));
});
setting!(eli_set_max_memory(bytes: usize) |entry| entry.engine.set_max_memory(bytes));
setting!(eli_set_max_depth(depth: usize) |entry| entry.engine.set_max_depth(depth));
setting!(eli_set_sandbox(is_on: i32) |entry| entry.engine.set_sandbox(is_on != 0));
setting!(eli_allow_dir(folder: Passed) |entry| {
    entry.engine.set_sandbox(true);
    let folder = entry.text("folder", folder)?;
    entry.engine.allow_dir(folder.as_str()).map_or_else(|cause| entry.decline(cause), Some)?;
});
setting!(eli_set_error(message: Passed) |entry| {
    let message = entry.text("message", message)?;
    entry.interface.call()?.set_error(message.into());
});

#[unsafe(no_mangle)]
extern "system" fn eli_interrupt(this: This) -> i32 {
    this.interrupter().map(crate::Interrupter::interrupt).is_some().into()
}

/// An array of strings that a host has passed; like [`Passed`], Rust never makes one.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct PassedList(*const Passed);

impl Entry<'_> {
    fn texts(&mut self, list: PassedList, count: usize) -> Option<Vec<CompactString>> {
        if list.0.is_null() && count > 0 {
            return self.decline("`arguments` is a null pointer");
        }
        // SAFETY: by the contract, the array has `count` elements.
        (0..count).map(|index| self.text("arguments", unsafe { *list.0.add(index) })).collect()
    }

    fn run_with_list(
        &mut self,
        script: &crate::Script,
        list: PassedList,
        count: usize,
    ) -> Option<*const Unit> {
        let arguments = self.texts(list, count)?;
        self.run(script, &arguments.iter().map(CompactString::as_str).collect::<Vec<_>>(), false)
    }

    fn call_with_list(
        &mut self,
        list: PassedList,
        count: usize,
        call: impl FnOnce(&mut Engine, &[Value]) -> Result<Option<Value>, Error>,
    ) -> Option<*const Unit> {
        let arguments: Vec<_> =
            self.texts(list, count)?.iter().map(|text| text.as_str().into()).collect();
        let result = self.evaluate(|engine| call(engine, &arguments))?;
        Some(result.map_or(EMPTY.as_ptr(), |result| self.hand_out(&result.to_string())))
    }
}

#[unsafe(no_mangle)]
extern "system" fn eli_run(
    this: This,
    name: Passed,
    text: Passed,
    list: PassedList,
    count: usize,
) -> *const Unit {
    let result = this.enter("eli_run", |entry| {
        let (name, text) = (entry.text("name", name)?, entry.text("text", text)?);
        let script = entry.engine.compile(&name, &text);
        entry.run_with_list(&script, list, count)
    });
    result.unwrap_or(null())
}

#[unsafe(no_mangle)]
extern "system" fn eli_run_file(
    this: This,
    path: Passed,
    list: PassedList,
    count: usize,
) -> *const Unit {
    let result = this.enter("eli_run_file", |entry| {
        let script = entry.script_in_file(path)?;
        entry.run_with_list(&script, list, count)
    });
    result.unwrap_or(null())
}

#[unsafe(no_mangle)]
extern "system" fn eli_call_procedure(
    this: This,
    name: Passed,
    list: PassedList,
    count: usize,
) -> *const Unit {
    let result = this.enter("eli_call_procedure", |entry| {
        let name = entry.text("name", name)?;
        entry.call_with_list(list, count, |engine, arguments| {
            engine.call_procedure(&name, arguments)
        })
    });
    result.unwrap_or(null())
}

#[unsafe(no_mangle)]
extern "system" fn eli_call_method(
    this: This,
    object: Passed,
    method: Passed,
    list: PassedList,
    count: usize,
) -> *const Unit {
    let result = this.enter("eli_call_method", |entry| {
        let (object, method) = (entry.text("object", object)?, entry.text("method", method)?);
        entry.call_with_list(list, count, |engine, arguments| {
            engine.call_method(&object, &method, arguments)
        })
    });
    result.unwrap_or(null())
}

fn as_json_lines(findings: &[Diagnostic]) -> String {
    findings.iter().map(|finding| finding.to_json() + "\n").collect()
}

#[unsafe(no_mangle)]
extern "system" fn eli_check(this: This, name: Passed, text: Passed) -> *const Unit {
    let findings = this.enter("eli_check", |entry| {
        let (name, text) = (entry.text("name", name)?, entry.text("text", text)?);
        Some(entry.hand_out(&as_json_lines(&entry.engine.checker().check_text(&name, &text))))
    });
    findings.unwrap_or(null())
}

#[unsafe(no_mangle)]
extern "system" fn eli_check_file(this: This, path: Passed) -> *const Unit {
    let findings = this.enter("eli_check_file", |entry| {
        let path = entry.text("path", path)?;
        let findings = entry.engine.checker().check_file(entry.engine.path_for_reading(&path));
        entry.checked(findings).map(|findings| entry.hand_out(&as_json_lines(&findings)))
    });
    findings.unwrap_or(null())
}

fn last_error(this: This, show: fn(&Diagnostic) -> String) -> *const Unit {
    let shown = this.enter("eli_last_error", |entry| {
        Some(entry.hand_out(&show(entry.interface.last_error.borrow().as_ref()?)))
    });
    shown.unwrap_or(null())
}

#[unsafe(no_mangle)]
extern "system" fn eli_last_error(this: This) -> *const Unit {
    last_error(this, Diagnostic::to_json)
}

#[unsafe(no_mangle)]
extern "system" fn eli_last_report(this: This) -> *const Unit {
    last_error(this, |diagnostic| diagnostic.render(false))
}
