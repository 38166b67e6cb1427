//! Dumps to files, and the interpreter log.

use std::fs::File;

use super::{Builtin, builtin};
use crate::runtime::dump::Stack;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Optional};
use crate::runtime::{DebugSink, Outcome};
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    builtin("_SaveState", &[], "Writes all stacks to `state.log`.", save_state),
    builtin(
        "_SaveVarStack",
        &[("pLevel", Num)],
        "Writes the script's variables to `varstack.log`; above 0, those of the running call.",
        save_variables,
    ),
    builtin(
        "_DebugIntoFile",
        &[("pFile", Optional)],
        "Starts the interpreter log in a file; `debug.log` if none is named.",
        debug_into_file,
    ),
    builtin(
        "_DebugIntoScreen",
        &[],
        "Starts the interpreter log among the script's output.",
        debug_into_screen,
    ),
    builtin("_StopDebug", &[], "Stops the interpreter log.", stop_debug),
];

fn save_state(call: &mut Invocation<'_>) -> Outcome<Value> {
    let path = call.machine.path_of_log("state.log", &call.from.site)?;
    let section = |(word, stack)| {
        format!("{word}\n{}", call.machine.dump_at(stack, &call.from.scope, Some(call.site())))
    };
    call.write_file(&path, &Stack::WORDS.map(section).join("\n"))
}

fn save_variables(call: &mut Invocation<'_>) -> Outcome<Value> {
    let path = call.machine.path_of_log("varstack.log", &call.from.site)?;
    let dump = if call.number(0) > 0.0 {
        call.machine.dump_at(Stack::Variables, &call.from.scope, None)
    } else {
        call.machine.dump_globals()
    };
    call.write_file(&path, &dump)
}

fn debug_into_file(call: &mut Invocation<'_>) -> Outcome<Value> {
    let path = if call.text(0).is_empty() {
        call.machine.path_of_log("debug.log", &call.from.site)?
    } else {
        call.path_to_write(0)?
    };
    // Unbuffered, because this log is read when the host has crashed.
    match File::options().create(true).append(true).open(&path) {
        Ok(file) => call.machine.set_debug_sink(Some(DebugSink::Writer(Box::new(file)))),
        Err(cause) => return Ok(call.file_failed("write", &path, cause)),
    }
    Ok(Value::DONE)
}

fn debug_into_screen(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.set_debug_sink(Some(DebugSink::Output));
    Ok(Value::DONE)
}

fn stop_debug(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.set_debug_sink(None);
    Ok(Value::DONE)
}
