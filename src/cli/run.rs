//! `eli run`.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use eli::{Engine, Error, Quest};

use crate::settings::Settings;
use crate::terminal::{self, Output};
use crate::{FAILED, MISUSED, STANDARD_INPUT};

#[derive(clap::Args)]
pub struct Arguments {
    /// Run again after each edit of the script or its includes; objects keep their values
    #[arg(long)]
    watch: bool,

    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    quest: crate::quest::Options,

    /// The script, or - for standard input; then its arguments, which become INPRM0, INPRM1, …
    #[arg(required = true, trailing_var_arg = true, value_names = ["FILE", "ARG"], num_args = 1..)]
    script: Vec<OsString>,
}

pub fn run(arguments: &Arguments) -> u8 {
    let output = Output::default();
    let Some(mut engine) = arguments.settings.engine(&output) else { return MISUSED };
    let path = Path::new(&arguments.script[0]);
    let run =
        |engine: &mut Engine| run_script(engine, path, &arguments.script[1..], output.clone());
    let status = if arguments.watch {
        crate::watch::run(&mut engine, path, output.clone(), run)
    } else if Quest::is_file(path) {
        crate::quest::play(&arguments.quest, &mut engine, path)
    } else {
        conclude(run(&mut engine))
    };
    // The process is about to end; freeing a million objects one by one would only delay that.
    std::mem::forget(engine);
    status
}

/// Shows the error, if there is one, and gives the exit status.
pub fn conclude(outcome: Result<(), Error>) -> u8 {
    match outcome {
        Ok(()) => 0,
        Err(Error::Output(cause)) if cause.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => {
            terminal::show_error(&error);
            if matches!(error, Error::Read { .. }) { MISUSED } else { FAILED }
        }
    }
}

fn run_script(
    engine: &mut Engine,
    path: &Path,
    words: &[OsString],
    mut output: Output,
) -> Result<(), Error> {
    let script = if path == Path::new("-") {
        engine.compile(STANDARD_INPUT, &eli::read_script(STANDARD_INPUT, io::stdin())?)
    } else {
        engine.set_base_dir(path.parent().unwrap_or(path));
        engine.compile_file(path)?
    };
    let texts: Vec<_> = words.iter().map(|text| text.to_string_lossy()).collect();
    match engine.run(&script, &texts.iter().map(AsRef::as_ref).collect::<Vec<_>>())? {
        Some(result) if !result.is_empty() => {
            output.end_line().and_then(|()| writeln!(output, "{result}")).map_err(Error::Output)
        }
        _ => Ok(()),
    }
}
