//! The 27 methods of `ELI_INTERFACE`.

use std::ptr::null;

use super::interface::{Entry, This};
use super::strings::{Passed, Unit, ascii, encode};
use super::wrapper::add_wrapper;
use crate::api::hosting::{Callee, Datum, Refusal, Signature};
use crate::os::exceptions::Callback;
use crate::{Engine, Error, Script, Stack};

/// A C++ `bool`, taken as a byte because a Rust `bool` may only ever be 0 or 1.
pub type Bool = u8;

pub static EMPTY: [Unit; 1] = [0];
static FAILED: [Unit; 6] = ascii(b"-err-\0");
static VERSION: [Unit; 8] = ascii(b"1.0.3.8\0");

impl Entry<'_> {
    fn function(&mut self, name: Passed) -> Option<Callee> {
        let name = self.text("name", name)?;
        self.engine.callee(&name).map_or_else(|cause| self.decline(cause), Some)
    }

    fn parameter(&mut self, name: Passed) -> Option<Datum> {
        if let Some(call) = self.interface.call()
            && let Some(argument) = call.wrapper.argument(self.engine, name)
        {
            return Some(argument.clone());
        }
        let name = self.text("name", name)?;
        self.engine.parameter_datum(&name).or_else(|| self.no_parameter(&name))
    }

    fn no_parameter<T>(&mut self, name: &str) -> Option<T> {
        self.refuse(&Refusal::no_parameter(self.method, name));
        None
    }

    /// Evaluates, and then puts back the arguments of the wrapper that asked for it.
    pub fn evaluate<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T, Error>) -> Option<T> {
        let result = match self.interface.call() {
            Some(call) => call.wrapper.arguments.kept_over(self.engine, work),
            None => work(self.engine),
        };
        self.evaluated(result)
    }

    pub fn run(&mut self, script: &Script, arguments: &[&str], log: bool) -> Option<*const Unit> {
        if !self.engine.is_running() {
            self.interface.recent.borrow_mut().run_starts();
        }
        let run = |engine: &mut Engine| engine.run(script, arguments);
        let result = self
            .evaluate(|engine| if log { engine.with_translation_file(run) } else { run(engine) })?;
        Some(result.map_or(EMPTY.as_ptr(), |result| self.hand_out(&result)))
    }

    pub fn script_in_file(&mut self, path: Passed) -> Option<Script> {
        let path = self.text("path", path)?;
        let script = self.engine.compile_file(self.engine.path_for_reading(&path));
        if script.is_err() && !self.engine.is_running() {
            self.engine.clear_messages();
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
        self.run(script, &arguments, log != 0)
    }
}

pub extern "system" fn add_function(
    this: This,
    name: Passed,
    parameters: Passed,
    pointer: Option<Callback>,
) {
    this.enter("AddFunction", |entry| {
        entry.interface.last_error.take();
        let signature =
            Signature::new(&entry.text("name", name)?, &entry.text("params", parameters)?);
        let signature = signature.map_or_else(|mistake| entry.decline(mistake), Some)?;
        let pointer = pointer.or_else(|| entry.decline("the function pointer is null"))?;
        // What a plug-in adds points into it, and so must go when it is freed.
        let plugin = entry.interface.call().and_then(|call| call.wrapper.plugin.clone());
        add_wrapper(entry.engine, signature, pointer, plugin);
        Some(())
    });
}

pub extern "system" fn delete_function(this: This, name: Passed) {
    this.enter("DeleteFunction", |entry| {
        let function = entry.function(name)?;
        Some(entry.engine.unregister(function.name()))
    });
}

pub extern "system" fn call_function(this: This, name: Passed) {
    this.enter("CallFunction", |entry| {
        let function = entry.function(name)?;
        function.set_last_result(None);
        let mut arguments = Vec::new();
        for name in function.parameters() {
            arguments.push(entry.engine.parameter(name).or_else(|| entry.no_parameter(name))?);
        }
        let result = entry.evaluate(|engine| engine.call_function(function.name(), &arguments));
        function.set_last_result(result.map(|result| Datum::text(&result.to_string())));
        // A wrapper calls `_throw` in order to fail.
        let error = entry.interface.last_error.borrow();
        let thrown = error.as_ref().filter(|_| function.name() == "_throw")?;
        entry.interface.call()?.set_error(thrown.message().to_owned());
        Some(())
    });
}

pub extern "system" fn get_function_result(this: This, name: Passed) -> *const Unit {
    let result = this.enter("GetFunctionResult", |entry| {
        let result = entry.function(name)?.last_result()?;
        Some(entry.hand_out(&result.as_text()))
    });
    result.unwrap_or(null())
}

pub extern "system" fn set_function_result(this: This, name: Passed, result: Passed) {
    let usual = this.peek(|call, _| {
        let own = &call.wrapper.name;
        let is_own = name.address() == own.as_ptr().addr() || name.is(own);
        result.whole_number().filter(|_| is_own).map(|it| call.set_result(Datum::whole(it)))
    });
    if usual.is_none() {
        set_any_result(this, name, result);
    }
}

#[inline(never)]
fn set_any_result(this: This, name: Passed, result: Passed) {
    this.enter("SetFunctionResult", |entry| {
        let result = Datum::text(&entry.text("result", result)?);
        let interface = entry.interface;
        let call = match interface.call() {
            Some(call) if name.is(&call.wrapper.name) => Some(call),
            innermost => {
                let name = entry.text("name", name)?;
                std::iter::successors(innermost, |it| it.outer)
                    .find(|it| it.callee.is_called(&name))
            }
        };
        match call {
            Some(call) => call.set_result(result),
            None => entry.function(name)?.set_last_result(Some(result)),
        }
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
fn leading_number(value: &Datum) -> f64 {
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

/// What `as i32` gives for a number in its range, but with no instruction that could trap.
#[inline(always)]
fn truncated(number: f64) -> Option<i32> {
    let bits = number.to_bits();
    // With its leading 1 put in at the top, the mantissa is this many bits too far left.
    let shift = 1086_u64.wrapping_sub(bits << 1 >> 53);
    let size = match shift {
        33..64 => (bits << 11 | 1 << 63) >> shift,
        64..=1086 => 0,
        _ => return None,
    } as i32;
    Some(if (bits as i64) < 0 { -size } else { size })
}

pub extern "system" fn get_param_to_int(this: This, name: Passed) -> i32 {
    this.peek(|call, engine| truncated(call.wrapper.argument(engine, name)?.held_number()?))
        .unwrap_or_else(|| any_param_to_int(this, name))
}

#[inline(never)]
fn any_param_to_int(this: This, name: Passed) -> i32 {
    this.enter("GetParamToInt", |entry| Some(leading_number(&entry.parameter(name)?) as i32))
        .unwrap_or(0)
}

pub extern "system" fn get_param_to_float(this: This, name: Passed) -> f32 {
    // `black_box` keeps the conversion, which may overflow, from being moved past the guard.
    let convert = |number: f64| std::hint::black_box((number + 0.0) as f32);
    this.enter("GetParamToFloat", |entry| Some(convert(leading_number(&entry.parameter(name)?))))
        .unwrap_or(0.0)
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
    this.get().and_then(|it| it.call()).map_or(EMPTY.as_ptr(), |call| call.wrapper.name.as_ptr())
}

pub extern "system" fn set_debug(this: This, enable: Bool, to_file: Bool) {
    this.enter("SetDebug", |entry| {
        if enable == 0 {
            entry.engine.set_debug_log(None);
            return Some(());
        }
        entry.engine.start_debug_log(to_file != 0).map_or_else(|it| entry.decline(it), Some)
    });
}

pub extern "system" fn debug_enabled(this: This) -> bool {
    this.enter("DebugEnabled", |entry| Some(entry.engine.has_debug_log())).unwrap_or(false)
}

pub extern "system" fn get_init_dir(this: This) -> *const Unit {
    let folder = this.enter("GetInitDir", |entry| {
        let folder = encode(&entry.engine.absolute_base_dir().to_string_lossy());
        Some(entry.interface.folders.borrow_mut().keep(folder))
    });
    folder.unwrap_or(EMPTY.as_ptr())
}

pub extern "system" fn add_to_log(this: This, message: Passed) {
    this.enter("AddToLog", |entry| {
        entry.text("message", message).map(|message| entry.engine.log(&message))
    });
}
