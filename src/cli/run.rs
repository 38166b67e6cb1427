//! `eli run`.

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::path::Path;

use eli::{Engine, Error};

use crate::terminal::{self, Output, Reporter};
use crate::{FAILED, MISUSED};

#[derive(clap::Args)]
pub struct Arguments {
    /// The script, then its arguments, which it reads as the parameters INPRM0, INPRM1, …
    #[arg(required = true, trailing_var_arg = true, value_names = ["FILE", "ARG"], num_args = 1..)]
    script: Vec<OsString>,
}

pub fn run(arguments: &Arguments) -> u8 {
    let Err(error) = run_script(arguments) else { return 0 };
    match &error {
        Error::Output(cause) if cause.kind() == ErrorKind::BrokenPipe => return 0,
        _ => terminal::show_error(&error),
    }
    if matches!(error, Error::Read { .. }) { MISUSED } else { FAILED }
}

fn run_script(arguments: &Arguments) -> Result<(), Error> {
    let path = Path::new(&arguments.script[0]);
    let mut output = Output::default();
    let mut reporter = Reporter::default();
    let mut engine = Engine::new();
    engine.set_output(output.clone());
    engine.on_message(move |message| reporter.show(message));
    engine.set_base_dir(path.parent().unwrap_or(path));

    let script = engine.compile_file(path)?;
    let texts: Vec<_> = arguments.script[1..].iter().map(|text| text.to_string_lossy()).collect();
    let result = engine.run(&script, &texts.iter().map(AsRef::as_ref).collect::<Vec<_>>());
    // The process is about to end; freeing a million objects one by one would only delay that.
    std::mem::forget(engine);
    match result? {
        Some(result) if !result.is_empty() => {
            output.end_line().and_then(|()| writeln!(output, "{result}")).map_err(Error::Output)
        }
        _ => Ok(()),
    }
}
