//! `eli manual`: one page for the command and all its subcommands, from their definitions.

use std::io::{self, Write};

use clap::{Command, CommandFactory};
use clap_mangen::Man;

const EXIT_STATUS: &str = "\
.SH \"EXIT STATUS\"
.TP
0
All went well.
.TP
1
The script or the game failed, or mistakes were found in it.
.TP
2
The command line or a file could not be used.
";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  eli manual | man -l -")]
pub struct Arguments {}

pub fn run(_: &Arguments) -> u8 {
    match page(crate::Arguments::command().disable_help_subcommand(true)) {
        Ok(page) => print(page.as_bytes()),
        Err(cause) => crate::run::conclude(Err(eli::Error::Output(cause))),
    }
}

/// Writes to the standard output, and gives the exit status.
pub fn print(bytes: &[u8]) -> u8 {
    crate::run::conclude(io::stdout().write_all(bytes).map_err(eli::Error::Output))
}

fn page(mut command: Command) -> io::Result<String> {
    command.build();
    let top = Man::new(command.clone()).title("ELI").date(" ").manual("User Commands");
    let mut page = section(&top, Man::render_title)?
        + &section(&top, Man::render_name_section)?
        + &section(&top, Man::render_synopsis_section)?
        + &section(&top, Man::render_options_section)?
        + ".SH COMMANDS\n";
    for subcommand in command.get_subcommands().filter(|it| !it.is_hide_set()) {
        let man = Man::new(subcommand.clone());
        page += &format!(".SS \"eli {}\"\n", subcommand.get_name());
        for part in [
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ] {
            page += &without_headings(&section(&man, part)?);
        }
        page += &examples(subcommand, ".PP\n");
    }
    Ok(page + EXIT_STATUS + &examples(&command, ".SH EXAMPLES\n"))
}

fn section(man: &Man, render: fn(&Man, &mut dyn Write) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    render(man, &mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// A subcommand's sections become paragraphs under its own heading.
fn without_headings(roff: &str) -> String {
    roff.lines()
        .flat_map(|line| [if line.starts_with(".SH") { ".PP" } else { line }, "\n"])
        .collect()
}

/// The text after a command's help, with its lines kept as they are.
fn examples(command: &Command, heading: &str) -> String {
    let Some(text) = command.get_after_help().map(ToString::to_string) else {
        return String::new();
    };
    let lines = text.lines().filter(|line| !line.starts_with("Example"));
    let escaped =
        lines.map(|line| format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-")));
    format!("{heading}.nf\n{}.fi\n", escaped.collect::<String>())
}
