//! The parameter stack.

use super::{Builtin, Inline, builtin};
use crate::report::excerpt;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::Sym;
use crate::runtime::{Outcome, Warning};
use crate::value::Value;
use crate::value::number::settle;

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_GetParamAsNum",
        &[("pParam", Sym)],
        "A parameter's value as a number.",
        get_as_number,
    )
    .inlined(Inline::ParameterAsNumber),
    builtin("_GetParamAsStr", &[("pParam", Sym)], "A parameter's value as text.", get_as_text)
        .inlined(Inline::ParameterAsText),
    builtin(
        "_SetParam",
        &[("pParam", Sym), ("pVal", Sym)],
        "Sets a parameter, which the host can read too.",
        set,
    )
    .inlined(Inline::SetParameter),
];

fn get_as_text(call: &mut Invocation<'_>) -> Outcome<Value> {
    let name = call.text(0);
    Ok(match call.machine.parameter_at(&name, Some(call.site())) {
        Some(value) => value,
        None => call.decline(Warning::NoParameter(excerpt(&name))),
    })
}

fn get_as_number(call: &mut Invocation<'_>) -> Outcome<Value> {
    let name = call.text(0);
    let warning = match call.machine.parameter_at(&name, Some(call.site())) {
        Some(value) => match value.as_number().map(settle).filter(|number| !number.is_nan()) {
            Some(number) => return Ok(Value::fixed_number(number)),
            None => {
                Warning::ParameterIsText { name: excerpt(&name), found: excerpt(&value.as_text()) }
            }
        },
        None => Warning::NoParameter(excerpt(&name)),
    };
    Ok(call.decline(warning).fixed())
}

fn set(call: &mut Invocation<'_>) -> Outcome<Value> {
    let name = call.text(0);
    call.reserve(2 * name.len())?;
    call.machine.stacks.parameters.set(&name, call.value(1).clone());
    Ok(Value::DONE)
}
