//! `eli check`.

pub mod project;

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use eli::{Checker, Diagnostic, Error, Severity};
use walkdir::WalkDir;

use crate::terminal::{complain, wants_colour};
use crate::{FAILED, MISUSED, STANDARD_INPUT};

#[derive(clap::Args)]
pub struct Arguments {
    /// Scripts, headers (.eh), E1P games, folders, or - for a script on standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Declare a function of the host, as "_name(num a,sym b)"; may be given several times
    #[arg(long, value_name = "DECLARATION")]
    function: Vec<String>,

    /// Declare the functions in FILE, one a line
    #[arg(long, value_name = "FILE")]
    functions: Vec<PathBuf>,

    /// Leave out the findings with this code; may be given several times
    #[arg(long, value_name = "CODE", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(Checker::codes()))]
    allow: Vec<String>,

    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,

    /// Also report what the original interpreter lacks
    #[arg(long)]
    portable: bool,

    /// The folder that .\name is relative to [default: each script's own]
    #[arg(long, value_name = "DIR")]
    base_dir: Option<PathBuf>,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t = Format::Full)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// With the source, on standard error
    Full,
    /// One line each, on standard output
    Short,
    /// One JSON object a line, on standard output
    Json,
}

pub fn run(arguments: &Arguments) -> u8 {
    let declarations = match declarations(arguments) {
        Ok(declarations) => declarations,
        Err(reason) => return misuse(&reason),
    };
    let mut printer = Printer::new(arguments.format);
    let (mut status, mut reasons) = (0, HashSet::new());
    for file in arguments.paths.iter().flat_map(|path| files(path)) {
        let checked = file.and_then(|file| {
            check(&checker(arguments, &declarations, &file)?, &file).map_err(|it| it.to_string())
        });
        match checked {
            Ok(findings) => {
                let fails =
                    |it: &Diagnostic| arguments.deny_warnings || it.severity() == Severity::Error;
                status = status.max(if findings.iter().any(fails) { FAILED } else { 0 });
                // With the pipe closed, the status is still worth working out.
                let _ = printer.print(&findings);
            }
            // A bad `eli.toml` is the same reason for each of its scripts.
            Err(reason) if reasons.insert(reason.clone()) => status = misuse(&reason),
            Err(_) => {}
        }
    }
    status
}

fn misuse(reason: &str) -> u8 {
    complain(&format!("eli: {reason}\n"));
    MISUSED
}

fn message(error: Error) -> String {
    error.diagnostic().map_or_else(|| error.to_string(), |it| it.message().to_owned())
}

/// The host's functions from the command line, all found well formed.
fn declarations(arguments: &Arguments) -> Result<Vec<String>, String> {
    let (mut trial, mut declarations) = (Checker::new(), arguments.function.clone());
    for declaration in &declarations {
        trial.declare_function(declaration).map_err(message)?;
    }
    for path in &arguments.functions {
        let name = path.to_string_lossy();
        let file = File::open(path).map_err(|cause| format!("cannot read `{name}`: {cause}"))?;
        let text = eli::read_script(&name, file).map_err(message)?.replace("\r\n", "\n");
        for (line, number) in text.split(['\n', '\r']).map(str::trim).zip(1..) {
            if !line.is_empty() && !line.starts_with('#') && !line.starts_with("//") {
                trial
                    .declare_function(line)
                    .map_err(|error| format!("{name}:{number}: {}", message(error)))?;
                declarations.push(line.to_owned());
            }
        }
    }
    Ok(declarations)
}

/// The command line adds to what the script's `eli.toml` says, and wins over it.
fn checker(
    arguments: &Arguments,
    declarations: &[String],
    script: &Path,
) -> Result<Checker, String> {
    let mut checker = Checker::new();
    project::configure(&mut checker, script).map_err(|it| it.to_string())?;
    for declaration in declarations {
        checker.declare_function(declaration).map_err(message)?;
    }
    if arguments.portable {
        checker.set_portable(true);
    }
    arguments.allow.iter().for_each(|code| checker.allow(code));
    arguments.base_dir.iter().for_each(|folder| checker.set_base_dir(folder));
    Ok(checker)
}

pub fn is_source(path: &Path) -> bool {
    let is_known =
        |it: &OsStr| ["es", "eh", "e1p"].iter().any(|known| it.eq_ignore_ascii_case(known));
    path.extension().is_some_and(is_known) && path.is_file()
}

/// The path itself, or the scripts and headers below it.
fn files(path: &Path) -> Vec<Result<PathBuf, String>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let entries = WalkDir::new(path).sort_by_file_name().into_iter();
    let paths = entries
        .map(|entry| entry.map(walkdir::DirEntry::into_path).map_err(|cause| cause.to_string()));
    let found: Vec<_> = paths.filter(|path| path.as_deref().map_or(true, is_source)).collect();
    if found.is_empty() {
        complain(&format!("eli: there are no scripts or headers in `{}`\n", path.display()));
    }
    found
}

fn check(checker: &Checker, path: &Path) -> Result<Vec<Diagnostic>, Error> {
    if path == Path::new("-") {
        return Ok(
            checker.check_text(STANDARD_INPUT, &eli::read_script(STANDARD_INPUT, io::stdin())?)
        );
    }
    checker.check_file(path)
}

struct Printer {
    format: Format,
    /// A header is checked by itself and again with each script that includes it.
    seen: HashSet<(PathBuf, usize, usize, String)>,
}

impl Printer {
    fn new(format: Format) -> Self {
        Self { format, seen: HashSet::new() }
    }

    fn print(&mut self, findings: &[Diagnostic]) -> io::Result<()> {
        let colour = wants_colour(&io::stderr());
        let stream: Box<dyn Write> = if self.format == Format::Full {
            Box::new(io::stderr())
        } else {
            Box::new(io::stdout())
        };
        let mut stream = BufWriter::new(stream);
        for finding in findings {
            let place = finding.location().map(|it| {
                (Path::new(&it.file).canonicalize().unwrap_or(it.file.into()), it.line, it.column)
            });
            if place.is_some_and(|(file, line, column)| {
                !self.seen.insert((file, line, column, finding.code().to_owned()))
            }) {
                continue;
            }
            match (self.format, finding.help()) {
                (Format::Full, _) => write!(stream, "{}", finding.render(colour)),
                (Format::Short, Some(help)) => writeln!(stream, "{finding}; {help}"),
                (Format::Short, None) => writeln!(stream, "{finding}"),
                (Format::Json, _) => writeln!(stream, "{}", finding.to_json()),
            }?;
        }
        stream.flush()
    }
}
