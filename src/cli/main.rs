//! The `eli` command. It uses only the library's public API.

mod run;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// The script failed.
const FAILED: u8 = 1;
/// The command line or the file could not be used.
const MISUSED: u8 = 2;

/// Runs scripts in ELI, the Extern Logic Interpreter's language.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script
    Run(run::Arguments),
}

fn main() -> ExitCode {
    ExitCode::from(match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments),
    })
}
