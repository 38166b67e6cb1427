//! The 27 methods of `ELI_INTERFACE`.

use std::fs::File;
use std::io::{LineWriter, Write};
use std::ptr::null;
use std::rc::Rc;

use super::interface::{Entry, This};
use super::strings::{Passed, Unit, ascii};
use super::wrapper::{WrapperPointer, add_wrapper};
use crate::Engine;
use crate::report::{excerpt, shown_path};
use crate::runtime::functions::Function;
use crate::runtime::parameters::lower_case;
use crate::runtime::signature::Signature;
use crate::runtime::{DebugSink, Warning};
use crate::value::Value;
use crate::{Error, Script, Stack};

/// A C++ `bool`, taken as a byte because a Rust `bool` may only ever be 0 or 1.
pub type Bool = u8;

pub static EMPTY: [Unit; 1] = [0];
static FAILED: [Unit; 6] = ascii(b"-err-\0");
static VERSION: [Unit; 8] = ascii(b"1.0.3.8\0");

impl Entry<'_> {
    fn function(&mut self, name: Passed) -> Option<Rc<Function>> {
        let name = self.text("name", name)?;
        let found = self.engine.machine.stacks.functions.get(&lower_case(&name)).cloned();
        found.or_else(|| self.decline(self.engine.machine.unknown_function(&name)))
    }

    #[inline(always)]
    fn parameter(&mut self, name: Passed) -> Option<Value> {
        if let Some(call) = self.interface.calls.borrow().last()
            && let Some(handle) = call.wrapper.parameter(name.units().unwrap_or_default())
        {
            return Some(self.engine.machine.stacks.parameters.slot(handle).clone());
        }
        self.other_parameter(name)
    }

    #[inline(never)]
    fn other_parameter(&mut self, name: Passed) -> Option<Value> {
        let name = self.text("name", name)?;
        let found = self
            .engine
            .machine
            .parameter_at(&name, self.engine.machine.host.call.as_ref().map(|call| &call.site));
        found.or_else(|| self.decline(Warning::NoParameter(excerpt(&name))))
    }

    /// Evaluates, and then puts back the arguments of the wrapper that asked for it.
    pub fn evaluate<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T, Error>) -> Option<T> {
        let asker = self.interface.calls.borrow().last().map(|call| Rc::clone(&call.wrapper));
        let saved = asker.map(|wrapper| (wrapper.save_arguments(self.engine), wrapper));
        let result = work(self.engine);
        if let Some((arguments, wrapper)) = saved {
            wrapper.restore_arguments(self.engine, arguments);
        }
        self.evaluated(result)
    }

    pub fn run(&mut self, script: &Script, arguments: &[&str]) -> Option<*const Unit> {
        if !self.engine.machine.run.is_active {
            self.interface.recent.borrow_mut().run_starts();
        }
        let result = self.evaluate(|engine| engine.run(script, arguments))?;
        Some(result.map_or(EMPTY.as_ptr(), |result| self.hand_out(&result)))
    }

    pub fn script_in_file(&mut self, path: Passed) -> Option<Script> {
        let path = self.text("path", path)?;
        let script = self.engine.compile_file(self.engine.machine.host.folders.for_reading(&path));
        if script.is_err() && !self.engine.machine.run.is_active {
            self.engine.machine.host.journal.messages.clear();
        }
        self.checked(script)
    }

    fn run_with_log(
        &mut self,
        script: &Script,
        parameters: Passed,
        log: Bool,
    ) -> Option<*const Unit> {
        let parameters = self.text("parameters", parameters)?;
        let arguments: Vec<_> = parameters.split('|').filter(|_| !parameters.is_empty()).collect();
        if log == 0 || self.engine.machine.host.journal.translation.is_some() {
            return self.run(script, &arguments);
        }
        let opened = self.open_log("translate.log");
        let (log, failure) =
            opened.map_or_else(|cause| (None, Some(cause)), |log| (Some(log), None));
        self.engine.set_translation_log(log);
        let result = self.run(script, &arguments);
        self.engine.set_translation_log(None);
        // Only now, because a run clears the messages.
        if let Some(failure) = failure {
            self.engine.machine.log_problem(crate::Severity::Warning, &failure);
        }
        result
    }

    fn open_log(&self, name: &str) -> Result<Box<dyn Write>, Warning> {
        let path = self.engine.machine.host.folders.work().join(name);
        match File::options().create(true).append(true).open(&path) {
            Ok(file) => Ok(Box::new(LineWriter::new(file))),
            Err(cause) => Err(Warning::File { action: "write", path: shown_path(&path), cause }),
        }
    }
}

pub extern "system" fn add_function(
    this: This,
    name: Passed,
    parameters: Passed,
    pointer: Option<WrapperPointer>,
) {
    this.enter("AddFunction", |entry| {
        entry.interface.last_error.take();
        let signature =
            Signature::new(&entry.text("name", name)?, &entry.text("params", parameters)?);
        let signature = signature.map_or_else(|mistake| entry.decline(mistake), Some)?;
        let pointer = pointer.or_else(|| entry.decline("the function pointer is null"))?;
        // What a plug-in adds points into it, and so must go when it is freed.
        let plugin =
            entry.interface.calls.borrow().last().and_then(|call| call.wrapper.plugin.clone());
        add_wrapper(entry.engine, signature, pointer, plugin);
        Some(())
    });
}

pub extern "system" fn delete_function(this: This, name: Passed) {
    this.enter("DeleteFunction", |entry| {
        let function = entry.function(name)?;
        Some(entry.engine.unregister(&function.name))
    });
}

pub extern "system" fn call_function(this: This, name: Passed) {
    this.enter("CallFunction", |entry| {
        let function = entry.function(name)?;
        function.last_result.take();
        let mut arguments = Vec::new();
        for (name, _) in &function.parameters {
            arguments.push(
                entry
                    .engine
                    .parameter(name)
                    .or_else(|| entry.decline(Warning::NoParameter(excerpt(name))))?,
            );
        }
        let result = entry.evaluate(|engine| engine.call_function(&function.name, &arguments));
        function.last_result.replace(result.map(|result| Value::text(&result.to_string())));
        // A wrapper calls `_throw` in order to fail.
        let error = entry.interface.last_error.borrow();
        let thrown = error.as_ref().filter(|_| function.name == "_throw")?;
        entry.interface.calls.borrow_mut().last_mut()?.error =
            Some(crate::value::Text::new(thrown.message()));
        Some(())
    });
}

pub extern "system" fn get_function_result(this: This, name: Passed) -> *const Unit {
    let result = this.enter("GetFunctionResult", |entry| {
        let result = entry.function(name)?.last_result.borrow().clone();
        Some(entry.hand_out(&result?.as_text()))
    });
    result.unwrap_or(null())
}

pub extern "system" fn set_function_result(this: This, name: Passed, result: Passed) {
    this.enter("SetFunctionResult", |entry| {
        let result = match result.whole_number() {
            Some(number) => Value::plain(number),
            None => Value::text(&entry.text("result", result)?),
        };
        let interface = entry.interface;
        let is_own = interface.calls.borrow().last().is_some_and(|call| {
            name.units().is_some_and(|name| {
                call.wrapper.name.split_last().is_some_and(|(_, own)| own == name)
            })
        });
        let wanted = if is_own { None } else { Some(lower_case(&entry.text("name", name)?)) };
        let mut calls = interface.calls.borrow_mut();
        let is_wanted = |function: &Function| {
            wanted.as_ref().is_none_or(|it| *it == lower_case(&function.name))
        };
        if let Some(call) = calls.iter_mut().rfind(|call| is_wanted(&call.function)) {
            call.function.last_result.replace(Some(result.clone()));
            call.result = Some(result);
            return Some(());
        }
        drop(calls);
        entry.function(name)?.last_result.replace(Some(result));
        Some(())
    });
}

pub extern "system" fn set_param(this: This, name: Passed, value: Passed) {
    this.enter("SetParam", |entry| {
        entry.interface.last_error.take();
        let (name, value) = (entry.text("name", name)?, entry.text("value", value)?);
        entry.engine.set_parameter(&name, value.as_str()).ok()
    });
}

/// Reads text as C's `atof` would: up to the first character that does not fit.
#[inline]
fn leading_number(value: &Value) -> f64 {
    value.as_number().unwrap_or_else(|| {
        let text = value.as_text();
        let text = text.trim_start();
        let most = text
            .bytes()
            .take(64)
            .take_while(|it| it.is_ascii_digit() || b"+-.eE".contains(it))
            .count();
        (1..=most).rev().find_map(|length| text[..length].parse().ok()).unwrap_or(0.0)
    })
}

pub extern "system" fn get_param_to_int(this: This, name: Passed) -> i32 {
    this.enter("GetParamToInt", |entry| entry.parameter(name))
        .map_or(0, |it| leading_number(&it) as i32)
}

pub extern "system" fn get_param_to_float(this: This, name: Passed) -> f32 {
    this.enter("GetParamToFloat", |entry| entry.parameter(name))
        .map_or(0.0, |it| (leading_number(&it) + 0.0) as f32)
}

pub extern "system" fn get_param_to_str(this: This, name: Passed) -> *const Unit {
    let text = this.enter("GetParamToStr", |entry| {
        entry.parameter(name).map(|it| entry.hand_out(&it.as_text()))
    });
    text.unwrap_or(null())
}

pub extern "system" fn get_object_property(
    this: This,
    object: Passed,
    property: Passed,
) -> *const Unit {
    let text = this.enter("GetObjectProperty", |entry| {
        entry.interface.last_error.take();
        let (object, property) = (entry.text("object", object)?, entry.text("property", property)?);
        let value = entry.checked(entry.engine.property(&object, &property))?;
        Some(entry.hand_out(&value.to_string()))
    });
    text.unwrap_or(EMPTY.as_ptr())
}

pub extern "system" fn set_object_property(
    this: This,
    object: Passed,
    property: Passed,
    value: Passed,
) -> bool {
    let done = this.enter("SetObjectProperty", |entry| {
        let (object, property) = (entry.text("object", object)?, entry.text("property", property)?);
        let value = entry.text("value", value)?;
        let result = entry.engine.set_property(&object, &property, value.as_str());
        entry.checked(result)
    });
    done.is_some()
}

pub extern "system" fn get_version(_: This) -> *const Unit {
    VERSION.as_ptr()
}

fn show(this: This, method: &'static str, text: impl FnOnce(&Engine) -> String) -> *const Unit {
    this.enter(method, |entry| Some(entry.hand_out(&text(entry.engine)))).unwrap_or(EMPTY.as_ptr())
}

macro_rules! show_stack {
    ($($name:ident $method:literal $stack:ident,)*) => {$(
        pub extern "system" fn $name(this: This) -> *const Unit {
            show(this, $method, |engine| with_windows_line_ends(&engine.dump(Stack::$stack)))
        }
    )*};
}

show_stack! {
    show_var_stack "ShowVarStack" Variables,
    show_obj_stack "ShowObjStack" Objects,
    show_class_stack "ShowClassStack" Classes,
    show_proc_stack "ShowProcStack" Procedures,
    show_func_stack "ShowFuncStack" Functions,
    show_param_stack "ShowParamStack" Parameters,
    show_fragment_stack "ShowFragmentStack" Fragments,
}

/// Hosts put dumps into edit boxes, which know only CRLF.
fn with_windows_line_ends(dump: &str) -> String {
    if dump.starts_with('[') { dump.replace('\n', "\r\n") } else { dump.trim_end().to_owned() }
}

pub extern "system" fn show_info_messages(this: This) -> *const Unit {
    show(this, "ShowInfoMessages", Engine::message_log)
}

pub extern "system" fn run_script(
    this: This,
    text: Passed,
    parameters: Passed,
    log: Bool,
) -> *const Unit {
    let result = this.enter("RunScript", |entry| {
        let text = entry.text("text", text)?;
        let script = entry.engine.compile("", &text);
        entry.run_with_log(&script, parameters, log)
    });
    result.unwrap_or(FAILED.as_ptr())
}

pub extern "system" fn run_script_from_file(
    this: This,
    path: Passed,
    parameters: Passed,
    log: Bool,
) -> *const Unit {
    let result = this.enter("RunScriptFromFile", |entry| {
        let script = entry.script_in_file(path)?;
        entry.run_with_log(&script, parameters, log)
    });
    result.unwrap_or(FAILED.as_ptr())
}

pub extern "system" fn get_current_func_name(this: This) -> *const Unit {
    let name = this.get().and_then(|interface| {
        Some(interface.calls.try_borrow().ok()?.last()?.wrapper.name.as_ptr())
    });
    name.unwrap_or(EMPTY.as_ptr())
}

pub extern "system" fn set_debug(this: This, enable: Bool, to_file: Bool) {
    this.enter("SetDebug", |entry| {
        let sink = match (enable, to_file) {
            (0, _) => None,
            (_, 0) => Some(DebugSink::Output),
            _ => Some(DebugSink::Writer(
                entry.open_log("debug.log").map_or_else(|it| entry.decline(it), Some)?,
            )),
        };
        entry.engine.machine.set_debug_sink(sink);
        Some(())
    });
}

pub extern "system" fn debug_enabled(this: This) -> bool {
    this.enter("DebugEnabled", |entry| Some(entry.engine.machine.host.journal.debug.is_some()))
        .unwrap_or(false)
}

pub extern "system" fn get_init_dir(this: This) -> *const Unit {
    show(this, "GetInitDir", |engine| {
        let folder = std::path::absolute(&engine.machine.host.folders.base)
            .or_else(|_| std::env::current_dir());
        folder.unwrap_or_default().to_string_lossy().into_owned()
    })
}

pub extern "system" fn add_to_log(this: This, message: Passed) {
    this.enter("AddToLog", |entry| {
        entry.text("message", message).map(|message| entry.engine.log(&message))
    });
}
