//! `eli repl`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use eli::{Engine, Error, Stack};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use crate::settings::Settings;
use crate::terminal::{Output, complain, show_error};
use crate::{FAILED, MISUSED};

const STACKS: [(&str, &str, Stack); 7] = [
    (".vars", "#varstack", Stack::Variables),
    (".params", "#prmstack", Stack::Parameters),
    (".objects", "#objstack", Stack::Objects),
    (".classes", "#clstack", Stack::Classes),
    (".procedures", "#procstack", Stack::Procedures),
    (".functions", "#funcstack", Stack::Functions),
    (".fragments", "#frgstack", Stack::Fragments),
];

const HELP: &str = "\
Type statements, or an expression without `;` to see its value. Input goes on while a block is open.
Tab completes names. Ctrl-C stops running code or drops the line; Ctrl-D or .quit leaves.
These show a stack: .vars .params .objects .classes .procedures .functions .fragments
";

/// The editor asks its helper for completions, so that is where the engine lives.
struct Session(Engine);

impl Completer for Session {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before =
            line[..end].trim_end_matches(|it: char| it.is_alphanumeric() || "_.".contains(it));
        let start = before.strip_suffix(['$', '&', ':', '#', '?']).unwrap_or(before).len();
        let word = &line[start..end];
        if start == 0 && word.starts_with('.') {
            let commands =
                STACKS.map(|(command, ..)| command).into_iter().chain([".help", ".quit"]);
            return Ok((
                0,
                commands.filter(|it| it.starts_with(word)).map(str::to_owned).collect(),
            ));
        }
        Ok((start, self.0.completions(word)))
    }
}

impl rustyline::hint::Hinter for Session {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Session {}
impl rustyline::validate::Validator for Session {}
impl rustyline::Helper for Session {}

type Prompt = Editor<Session, DefaultHistory>;

pub fn run(settings: &Settings) -> u8 {
    let output = Output::default();
    let Some(engine) = settings.engine(&output) else { return MISUSED };
    let interrupter = engine.interrupter();
    if let Err(cause) = ctrlc::set_handler(move || interrupter.interrupt()) {
        complain(&format!("eli: Ctrl-C will end the prompt too: {cause}\n"));
    }
    match converse(engine, output) {
        Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(cause) => {
            complain(&format!("eli: {cause}\n"));
            FAILED
        }
        Ok(()) => 0,
    }
}

fn history_file() -> Option<PathBuf> {
    let usual = || std::env::home_dir().map(|home| home.join(".eli_history"));
    std::env::var_os("ELI_HISTORY")
        .map(PathBuf::from)
        .or_else(usual)
        .filter(|_| io::stdin().is_terminal())
}

fn converse(engine: Engine, mut output: Output) -> rustyline::Result<()> {
    let mut prompt =
        Prompt::with_config(Config::builder().completion_type(CompletionType::List).build())?;
    prompt.set_helper(Some(Session(engine)));
    // History is a convenience: the prompt works without a file for it.
    let history = history_file().inspect(|file| drop(prompt.load_history(file)));
    if io::stdin().is_terminal() {
        writeln!(output, "eli {}. Type .help for help.", env!("CARGO_PKG_VERSION"))?;
    }
    while let Some(text) = read(&mut prompt)?
        .filter(|text| ![".quit", ".exit", "#exit", "#exit;"].contains(&text.trim()))
    {
        prompt.add_history_entry(&text)?;
        history.iter().for_each(|file| drop(prompt.append_history(file)));
        if let Some(Session(engine)) = prompt.helper_mut() {
            answer(engine, text.trim(), &mut output)?;
        }
    }
    Ok(())
}

/// Reads lines until no block or constant is open. Gives `None` at the end of the input.
fn read(prompt: &mut Prompt) -> rustyline::Result<Option<String>> {
    let mut text = String::new();
    loop {
        match prompt.readline(if text.is_empty() { "eli> " } else { "...> " }) {
            Ok(line) => text += &line,
            Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
            Err(ReadlineError::Eof) => return Ok((!text.is_empty()).then_some(text)),
            Err(other) => return Err(other),
        }
        if !prompt.helper().is_some_and(|Session(engine)| engine.is_unfinished(&text)) {
            return Ok(Some(text));
        }
        text.push('\n');
    }
}

fn answer(engine: &mut Engine, text: &str, output: &mut Output) -> io::Result<()> {
    if let Some(&(.., stack)) =
        STACKS.iter().find(|(command, word, _)| [command, word].contains(&&text))
    {
        return write!(output, "{}", engine.dump(stack));
    }
    if text.starts_with('.') || text == "help" {
        return write!(output, "{HELP}");
    }
    let outcome = engine.evaluate(text);
    output.end_line()?;
    match outcome {
        Ok(value) => value.map_or(Ok(()), |value| writeln!(output, "{value}")),
        Err(Error::Output(cause)) => Err(cause),
        Err(error) => {
            show_error(&error);
            Ok(())
        }
    }
}
