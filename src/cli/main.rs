//! The `eli` command. It uses only the library's public API.

mod check;
mod completions;
mod dap;
mod explore;
mod export;
mod lsp;
mod manual;
mod quest;
mod repl;
mod run;
mod settings;
mod terminal;
mod watch;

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
  eli run --watch rules.es               run it again after each edit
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
    /// Print the manual page
    Manual(manual::Arguments),
    /// Print completions for a shell
    Completions(completions::Arguments),
    /// Serve an editor as its language server, over standard input and output
    Lsp(lsp::Arguments),
    /// Serve an editor as its debug adapter, over standard input and output
    Dap,
    /// Write an E1P game as one web page that plays offline
    Export(export::Arguments),
    /// Play an E1P game every possible way, and report its endings and dead ends
    Explore(explore::Arguments),
}

fn main() -> ExitCode {
    ExitCode::from(match Arguments::parse().command {
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Repl(settings)) => repl::run(&settings),
        Some(Command::Explore(arguments)) => explore::run(&arguments),
        Some(Command::Export(arguments)) => export::run(&arguments),
        Some(Command::Lsp(arguments)) => lsp::run(&arguments),
        Some(Command::Dap) => dap::run(),
        Some(Command::Completions(arguments)) => completions::run(&arguments),
        Some(Command::Manual(arguments)) => manual::run(&arguments),
        None if std::io::stdin().is_terminal() => repl::run(&settings::Settings::default()),
        None => {
            terminal::complain(&Arguments::command().render_help().to_string());
            MISUSED
        }
    })
}
