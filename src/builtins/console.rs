//! Standard input and output.

use super::{Builtin, builtin};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Output, Variable};
use crate::runtime::{Fault, Outcome};
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_WriteOut",
        &[("pStr", Output)],
        "Writes text to the standard output, with no line end of its own.",
        write_out,
    ),
    builtin(
        "_ReadIn",
        &[("pVar", Variable)],
        "Reads one line of the standard input into a variable.",
        read_in,
    ),
];

fn write_out(call: &mut Invocation<'_>) -> Outcome<Value> {
    let value = call.value(0).clone();
    call.machine.print(&value.as_text())?;
    Ok(Value::DONE)
}

fn read_in(call: &mut Invocation<'_>) -> Outcome<Value> {
    match call.machine.read_line(&call.from.site)? {
        Ok(Some(line)) => call.fill_variable(0, line).map(|()| Value::DONE),
        Ok(None) => Err(call.fail(Fault::EndOfInput)),
        Err(cause) => Err(call.fail(Fault::Input(cause))),
    }
}
