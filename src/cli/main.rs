//! The `eli` command. It uses only the library's public API.

mod check;
mod quest;
mod repl;
mod run;
mod settings;
mod terminal;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// The script failed, or the check found errors.
const FAILED: u8 = 1;
/// The command line or the file could not be used.
const MISUSED: u8 = 2;
/// What `-` is called in messages.
const STANDARD_INPUT: &str = "<stdin>";

const EXAMPLES: &str = "\
Examples:
  eli run game.es easy 3                 run a script with two arguments
  eli run --sandbox --timeout 2 mod.es   run one that you do not trust
  eli run quest.e1p                      play a quest
  eli check scripts/                     find mistakes without running anything
  eli check --function \"_play(sym song)\" rules.es
  eli                                    try statements at a prompt";

/// Runs and checks scripts in ELI, the Extern Logic Interpreter's language.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run an ELI script, or play an E1P game (.e1p, .a)
    Run(run::Arguments),
    /// Find mistakes in scripts and headers without running them
    Check(check::Arguments),
    /// Try statements at a prompt; plain `eli` on a terminal does the same
    Repl(settings::Settings),
}

fn main() -> ExitCode {
    ExitCode::from(match Arguments::parse().command {
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Repl(settings)) => repl::run(&settings),
        None if std::io::stdin().is_terminal() => repl::run(&settings::Settings::default()),
        None => {
            terminal::complain(&Arguments::command().render_help().to_string());
            MISUSED
        }
    })
}
