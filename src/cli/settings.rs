//! The options that set an engine up.

use std::fs::File;
use std::io::{self, LineWriter};
use std::path::PathBuf;
use std::time::Duration;

use eli::Engine;

use crate::terminal::{Output, Reporter, complain};

#[derive(clap::Args, Default)]
pub struct Settings {
    /// Set a parameter; may be given several times
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,

    /// Make _random give the same numbers each time
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Make each warning of a run an error
    #[arg(long)]
    deny_warnings: bool,

    /// End each _WriteOut with a line end, as ELI 1.0.3.8 does
    #[arg(long)]
    auto_endl: bool,

    /// Write the translation log, a row for each statement and message, to FILE
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,

    /// Write the interpreter log, which also has each function call, to standard error
    #[arg(long)]
    trace: bool,

    /// Stop after this many statements [default: no limit]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,

    /// Stop after this much wall time; may be a fraction [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// Limit the memory of texts, objects, fragments and messages [default: 1024]
    #[arg(long, value_name = "MIB", help_heading = "Limits")]
    max_memory: Option<usize>,

    /// Limit the depth of calls, includes, _Run and nested objects [default: 10000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_depth: Option<usize>,

    /// Deny _System, libraries and all files outside the allowed folders
    #[arg(long, help_heading = "Limits")]
    sandbox: bool,

    /// Allow files below DIR; implies --sandbox, and may be given several times
    #[arg(long, value_name = "DIR", help_heading = "Limits")]
    allow_dir: Vec<PathBuf>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("expected NAME=VALUE")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0, such as 2.5")
}

impl Settings {
    /// An engine that writes to the terminal, or `None` after saying why there is none.
    pub fn engine(&self, output: &Output) -> Option<Engine> {
        let mut engine = Engine::new();
        let mut reporter = Reporter::default();
        engine.set_output(output.clone());
        engine.on_message(move |message| reporter.show(message));
        self.apply(&mut engine).inspect_err(|reason| complain(&format!("eli: {reason}\n"))).ok()?;
        Some(engine)
    }

    fn apply(&self, engine: &mut Engine) -> Result<(), String> {
        for (name, value) in &self.set {
            engine.set_parameter(name, value.as_str()).map_err(|error| error.to_string())?;
        }
        self.seed.inspect(|&seed| engine.set_seed(seed));
        engine.set_deny_warnings(self.deny_warnings);
        engine.set_auto_endl(self.auto_endl);
        engine.set_max_steps(self.max_steps);
        engine.set_timeout(self.timeout);
        self.max_memory.inspect(|mib| engine.set_max_memory(mib.saturating_mul(1 << 20)));
        self.max_depth.inspect(|&depth| engine.set_max_depth(depth));
        engine.set_sandbox(self.sandbox);
        for folder in &self.allow_dir {
            engine
                .allow_dir(folder)
                .map_err(|cause| format!("cannot allow `{}`: {cause}", folder.display()))?;
        }
        if let Some(path) = &self.log {
            let file = File::create(path)
                .map_err(|cause| format!("cannot write `{}`: {cause}", path.display()))?;
            engine.set_translation_log(Some(Box::new(LineWriter::new(file))));
        }
        if self.trace {
            engine.set_debug_log(Some(Box::new(io::stderr())));
        }
        Ok(())
    }
}
