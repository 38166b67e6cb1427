//! Ending, failing, waiting, and running other code.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use super::{Builtin, Inline, builtin};
use crate::runtime::budget::NAP;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Sym, Variable};
use crate::runtime::{Fault, Outcome, Stop, Warning};
use crate::value::{Text, Value};

pub const FUNCTIONS: &[Builtin] = &[
    builtin("_return", &[("pReturnVal", Sym)], "Ends the whole script with this result.", finish),
    builtin("_throw", &[("pException", Sym)], "Fails with this message.", throw),
    builtin("_LastError", &[], "The message of the last error that was caught.", last_error),
    builtin(
        "_free",
        &[("pVarName", Variable)],
        "Removes a variable; gives 0 if there was none.",
        free,
    ),
    builtin(
        "_Run",
        &[("pVarName", Variable)],
        "Runs a variable's text as code; gives 0 after an error in it, else 1.",
        run,
    )
    .inlined(Inline::Run),
    builtin(
        "_System",
        &[("pCmd", Sym)],
        "Runs a command in the system's shell, and gives its exit status.",
        system,
    ),
    builtin("_sleep", &[("pMsec", Num)], "Waits for so many milliseconds.", sleep),
];

fn finish(call: &mut Invocation<'_>) -> Outcome<Value> {
    Err(call.machine.halt(Stop::Finished(Some(call.text(0)))))
}

fn throw(call: &mut Invocation<'_>) -> Outcome<Value> {
    Err(call.fail(Fault::Thrown(call.text(0).to_string())))
}

fn last_error(call: &mut Invocation<'_>) -> Outcome<Value> {
    Ok(call.machine.run.last_error.clone().unwrap_or_else(|| Text::new("")).into())
}

fn free(call: &mut Invocation<'_>) -> Outcome<Value> {
    let slot = call.machine.find_variable(&call.from.scope, &call.text(0));
    if let Some(slot) = slot {
        call.machine.free_variable(slot);
    }
    Ok(Value::truth(slot.is_some()))
}

fn run(call: &mut Invocation<'_>) -> Outcome<Value> {
    let code = call.variable(0)?.into_text();
    call.machine.run_text(&code, &call.from.scope, &call.from.site).map(Value::truth)
}

fn system(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.outside_sandbox("`_System`", &call.from.site)?;
    call.machine.flush_output()?;
    let status =
        match crate::os::require_system("commands").and_then(|()| shell(&call.text(0)).spawn()) {
            Ok(child) => wait(call, child)?,
            Err(cause) => Err(cause),
        };
    let code =
        status.map_err(|cause| call.decline(Warning::Command(cause))).ok().and_then(|it| it.code());
    Ok(Value::plain(code.unwrap_or(-1).into()))
}

/// Kills the shell if the script runs out of time or is interrupted first.
fn wait(call: &mut Invocation<'_>, mut child: Child) -> Outcome<io::Result<ExitStatus>> {
    let mut pause = Duration::from_micros(100);
    loop {
        if let Some(status) = child.try_wait().transpose() {
            return Ok(status);
        }
        if let Err(unwind) = call.machine.sleep(pause, &call.from.site) {
            let _ = child.kill().and_then(|()| child.wait());
            return Err(unwind);
        }
        pause = (pause * 2).min(NAP);
    }
}

#[cfg(windows)]
fn shell(line: &str) -> Command {
    use std::os::windows::process::CommandExt;
    let mut command = Command::new(std::env::var_os("COMSPEC").unwrap_or_else(|| "cmd.exe".into()));
    // `cmd` has quoting rules of its own, so the line must reach it as it is.
    command.arg("/C").raw_arg(line);
    command
}

#[cfg(not(windows))]
fn shell(line: &str) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(line);
    command
}

fn sleep(call: &mut Invocation<'_>) -> Outcome<Value> {
    let milliseconds = call.size(0, "the time")?;
    let time = Duration::try_from_secs_f64(milliseconds / 1000.0).unwrap_or(Duration::MAX);
    call.machine.sleep(time, &call.from.site).map(|()| Value::DONE)
}
