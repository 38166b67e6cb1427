//! Running a script, with what it writes shown as `eli run` shows it.

use std::collections::HashSet;
use std::io::{self, BufReader, Cursor, Read, Write};

use eli::{Diagnostic, Engine, Error, Severity, Stack};
use serde::{Deserialize, Serialize};

use crate::editing::Text;
use crate::page;

const STACKS: [(&str, Stack); 7] = [
    ("Variables", Stack::Variables),
    ("Objects", Stack::Objects),
    ("Classes", Stack::Classes),
    ("Procedures", Stack::Procedures),
    ("Parameters", Stack::Parameters),
    ("Fragments", Stack::Fragments),
    ("Functions", Stack::Functions),
];
const MAX_ROWS: usize = 1_000;
const MAX_ROW_LENGTH: usize = 300;
/// A dump ends at the memory limit, so this spares the making of rows that are not shown.
const MAX_DUMP_BYTES: usize = 4 << 20;

#[derive(Deserialize)]
pub struct Run {
    file: Text,
    arguments: Vec<String>,
    seed: u32,
    max_depth: usize,
}

#[derive(Serialize)]
pub struct Outcome {
    failed: bool,
    stacks: Vec<Dump>,
}

#[derive(Serialize)]
struct Dump {
    title: &'static str,
    rows: Vec<String>,
    has_more: bool,
}

struct Output;

impl Write for Output {
    /// The engine writes whole texts, so no character is split between two calls.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        page::print("output", &String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What is left of the last line that was typed.
#[derive(Default)]
struct Input(Cursor<Vec<u8>>);

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.position() == self.0.get_ref().len() as u64 {
            self.0 = Cursor::new(page::next_line());
        }
        self.0.read(buffer)
    }
}

pub fn report(error: &Error) -> String {
    error.diagnostic().map_or_else(|| error.to_string(), |diagnostic| diagnostic.render(true))
}

pub fn run(Run { file, arguments, seed, max_depth }: &Run) -> Outcome {
    let mut engine = crate::limited_engine();
    let mut seen = HashSet::new();
    engine.set_seed((*seed).into());
    engine.set_max_depth(*max_depth);
    engine.set_output(Output);
    engine.set_input(BufReader::new(Input::default()));
    engine.on_message(move |message: &Diagnostic| {
        let text = match message.severity() {
            Severity::Info => message.message().to_owned(),
            _ if seen.insert(message.location()) => message.render(true),
            _ => message.to_string(),
        };
        page::print("report", &text);
    });

    let script = engine.compile(&file.name, &file.text);
    let result = engine.run(&script, &arguments.iter().map(String::as_str).collect::<Vec<_>>());
    match &result {
        Ok(Some(value)) if !value.is_empty() => page::print("result", value),
        Ok(_) => {}
        Err(error) => page::print("report", &report(error)),
    }
    engine.set_max_memory(MAX_DUMP_BYTES);
    let stacks = STACKS.iter().map(|&(title, stack)| dump(&engine, title, stack)).collect();
    // The instance is dropped whole, which is quicker than freeing each object.
    std::mem::forget(engine);
    Outcome { failed: result.is_err(), stacks }
}

fn dump(engine: &Engine, title: &'static str, stack: Stack) -> Dump {
    let text = engine.dump(stack);
    let shortened = |row: &str| match row.char_indices().nth(MAX_ROW_LENGTH) {
        Some((end, _)) => format!("{}…", &row[..end]),
        None => row.to_owned(),
    };
    let numbered = text.lines().filter_map(|line| Some(line.split_once("] ")?.1));
    let rows: Vec<_> = numbered.take(MAX_ROWS).map(shortened).collect();
    Dump { title, has_more: !rows.is_empty() && text.lines().nth(rows.len()).is_some(), rows }
}
