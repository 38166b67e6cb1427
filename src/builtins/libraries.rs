//! Plug-ins, and the message box.

use super::{Builtin, builtin};
use crate::report::{excerpt, one_line};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Sym};
use crate::runtime::{Outcome, Value, Warning};

pub const FUNCTIONS: &[Builtin] = &[
    builtin("_ConnectLib", &[("pPath", Sym)], connect),
    builtin("_FreeLib", &[("pHandle", Num)], free),
    builtin(
        "_ImportFunc",
        &[("pHandle", Num), ("pExtName", Sym), ("pInName", Sym), ("pArgList", Sym)],
        import,
    ),
    builtin("_ShowMessage", &[("pText", Sym)], show_message),
];

fn connect(call: &mut Invocation<'_>) -> Outcome<Value> {
    let written = call.text(0);
    call.engine.flush_output()?;
    match call.engine.libraries.connect(&written, &call.engine.folders) {
        Ok(handle) => Ok(Value::Plain(handle.into())),
        Err(cause) => {
            call.decline(Warning::Library {
                path: excerpt(&written),
                cause: one_line(&cause).into_owned(),
            });
            Ok(Value::Plain(-1.0))
        }
    }
}

fn no_library(call: &mut Invocation<'_>) -> Value {
    call.decline(Warning::NoLibrary(Value::Plain(call.number(0)).as_text().into_owned()))
}

fn free(call: &mut Invocation<'_>) -> Outcome<Value> {
    let was_connected = call.engine.libraries.free(call.number(0) as u32);
    Ok(if was_connected { Value::DONE } else { no_library(call) })
}

fn import(call: &mut Invocation<'_>) -> Outcome<Value> {
    if !call.engine.libraries.has(call.number(0) as u32) {
        return Ok(no_library(call));
    }
    let cause = "this build cannot call into a library".to_owned();
    Ok(call.decline(Warning::Import { symbol: excerpt(&call.text(1)), cause }))
}

fn show_message(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.engine.flush_output()?;
    crate::ffi::show_message(&call.text(0));
    Ok(Value::DONE)
}
