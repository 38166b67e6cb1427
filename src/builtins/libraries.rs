//! Plug-ins, and the message box.

use super::{Builtin, builtin};
use crate::report::{excerpt, one_line};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Sym};
use crate::runtime::parameters::lower_case;
use crate::runtime::signature::Signature;
use crate::runtime::{Outcome, Warning};
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_ConnectLib",
        &[("pPath", Sym)],
        "Loads a plug-in and gives its handle, or -1.",
        connect,
    ),
    builtin("_FreeLib", &[("pHandle", Num)], "Unloads a plug-in and removes its functions.", free),
    builtin(
        "_ImportFunc",
        &[("pHandle", Num), ("pExtName", Sym), ("pInName", Sym), ("pArgList", Sym)],
        "Makes a plug-in's export a function of the script.",
        import,
    ),
    builtin(
        "_ShowMessage",
        &[("pText", Sym)],
        "Shows a message box on Windows, and writes to the standard error elsewhere.",
        show_message,
    ),
];

fn connect(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.outside_sandbox("`_ConnectLib`", &call.from.site)?;
    let written = call.text(0);
    call.machine.flush_output()?;
    match call.machine.host.libraries.connect(&written, &call.machine.host.folders) {
        Ok(handle) => Ok(Value::plain(handle.into())),
        Err(cause) => {
            call.decline(Warning::Library {
                path: excerpt(&written),
                cause: one_line(&cause).into_owned(),
            });
            Ok(Value::plain(-1.0))
        }
    }
}

fn no_library(call: &mut Invocation<'_>) -> Value {
    call.decline(Warning::NoLibrary(Value::plain(call.number(0)).as_text().into_owned()))
}

fn free(call: &mut Invocation<'_>) -> Outcome<Value> {
    let handle = call.number(0) as u32;
    if !call.machine.host.libraries.free(handle) {
        return Ok(no_library(call));
    }
    let imported =
        call.machine.stacks.functions.values().filter(|function| function.library == Some(handle));
    for name in imported.map(|function| function.name.to_string()).collect::<Vec<_>>() {
        call.machine.remove_function(&name);
    }
    Ok(Value::DONE)
}

fn import(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.outside_sandbox("`_ImportFunc`", &call.from.site)?;
    let Some(plugin) = call.machine.host.libraries.get(call.number(0) as u32) else {
        return Ok(no_library(call));
    };
    let (symbol, name) = (call.text(1), call.text(2));
    let (result, cause) = match (plugin.wrapper(&symbol), Signature::new(&name, &call.text(3))) {
        (Err(cause), _) => (-1.0, one_line(&cause).into_owned()),
        (_, Err(mistake)) => (0.0, mistake.to_string()),
        (_, Ok(_)) if call.machine.stacks.functions.get(&lower_case(&name)).is_some() => {
            (0.0, format!("there is a function `{}` already", excerpt(&name)))
        }
        (Ok(wrapper), Ok(signature)) => {
            crate::ffi::add_wrapper(
                crate::Engine::of(call.machine),
                signature,
                wrapper,
                Some(plugin),
            );
            return Ok(Value::DONE);
        }
    };
    call.decline(Warning::Import { symbol: excerpt(&symbol), cause });
    Ok(Value::plain(result))
}

fn show_message(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.flush_output()?;
    crate::os::system::show_message(&call.text(0));
    Ok(Value::DONE)
}
