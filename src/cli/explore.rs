//! `eli explore`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use eli::{Engine, Exploration, ExploreOptions, ExploreProgress, Quest, Severity, StoryMap};

use crate::terminal::{complain, wants_colour};
use crate::{FAILED, MISUSED};

/// A variant of an ending is shown by so many characters from each end of its text.
const VARIANT_CHARACTERS: usize = 40;
const CLEAR_LINE: &str = "\r\x1b[K";

#[derive(clap::Args)]
pub struct Arguments {
    /// The game
    game: PathBuf,

    /// Give an external flag its first value; may be given several times
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,

    /// The results to try for a UserFunc, as Roll=1,2,3 or Roll=1..6; may be given several times
    #[arg(long, value_name = "NAME=RESULTS", value_parser = results)]
    results: Vec<(String, Vec<String>)>,

    /// Draw the story: as Graphviz (.dot, .gv) or Mermaid (.mmd, .mermaid, .md)
    #[arg(long, value_name = "FILE", value_parser = map)]
    map: Option<(PathBuf, Drawing)>,

    /// How to show what is found
    #[arg(long, value_enum, default_value_t = Format::Full)]
    format: Format,

    /// Stop after this many states [default: 5000000]
    #[arg(long, value_name = "N", help_heading = "Bounds")]
    max_states: Option<usize>,

    /// Stop after this long; random plays and seeds may add a third [default: 18]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Bounds")]
    timeout: Option<Duration>,

    /// Stop when the states take this much [default: 768]
    #[arg(long, value_name = "MIB", help_heading = "Bounds")]
    max_memory: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// The findings with their source, on standard error, and the endings on standard output
    Full,
    /// One line for each, on standard output
    Short,
    /// One JSON object, on standard output
    Json,
}

type Drawing = fn(&StoryMap) -> String;

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("expected NAME=VALUE")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0, such as 2.5")
}

fn results(text: &str) -> Result<(String, Vec<String>), &'static str> {
    let (name, list) =
        assignment(text).map_err(|_| "expected a name and results, such as Roll=1,2,3")?;
    let mut all = Vec::new();
    for item in list.split(',') {
        match item
            .split_once("..")
            .and_then(|(low, high)| low.parse::<i64>().ok().zip(high.parse::<i64>().ok()))
        {
            Some((low, high)) if low > high || high.abs_diff(low) >= 100_000 => {
                return Err("a range must rise, and hold at most 100000 results");
            }
            Some((low, high)) => all.extend((low..=high).map(|it| it.to_string())),
            None => all.push(item.to_owned()),
        }
    }
    Ok((name, all))
}

fn map(text: &str) -> Result<(PathBuf, Drawing), &'static str> {
    let path = PathBuf::from(text);
    let drawing: Drawing = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str()
    {
        Some("dot" | "gv") => StoryMap::to_graphviz,
        Some("mmd" | "mermaid") => StoryMap::to_mermaid,
        Some("md") => |map| format!("```mermaid\n{}```\n", map.to_mermaid()),
        _ => return Err("expected a name that ends in .dot, .gv, .mmd, .mermaid or .md"),
    };
    Ok((path, drawing))
}

fn misuse(reason: &str) -> u8 {
    complain(&format!("eli: {reason}\n"));
    MISUSED
}

pub fn run(arguments: &Arguments) -> u8 {
    explore(arguments).unwrap_or_else(|status| status)
}

fn explore(arguments: &Arguments) -> Result<u8, u8> {
    if !Quest::is_file(&arguments.game) {
        return Err(misuse(&format!(
            "`{}` is not an E1P game (.e1p, .a)",
            arguments.game.display()
        )));
    }
    let mut engine = Engine::new();
    for (name, value) in &arguments.set {
        engine.set_parameter(name, value.as_str()).map_err(|error| misuse(&error.to_string()))?;
    }
    let quest = crate::quest::compile(&mut engine, &arguments.game)?;
    // A misspelt one would be 0, and the findings those of another game.
    if let Some((name, _)) = arguments.set.iter().find(|(it, _)| !quest.has_external_flag(it)) {
        return Err(misuse(&format!("the game has no external flag `{name}`")));
    }
    let options = options(arguments, &quest)?;
    let shows_progress = io::stderr().is_terminal();
    let found = quest.explore(
        &mut engine,
        &options,
        |ExploreProgress { states, plays, elapsed, .. }| {
            if shows_progress {
                let plays =
                    if *plays > 0 { format!(", {plays} random plays") } else { String::new() };
                complain(&format!("{CLEAR_LINE}{states} states{plays}, {} s", elapsed.as_secs()));
            }
            true
        },
    );
    if shows_progress {
        complain(CLEAR_LINE);
    }
    // With the pipe closed, the status is still worth working out.
    let _ = print(&found, arguments.format);
    if let Some((path, draw)) = &arguments.map {
        std::fs::write(path, draw(&found.map))
            .map_err(|cause| misuse(&format!("cannot write `{}`: {cause}", path.display())))?;
    }
    Ok(if found.findings.iter().any(|it| it.diagnostic.severity() == Severity::Error) {
        FAILED
    } else {
        0
    })
}

fn options(arguments: &Arguments, quest: &Quest) -> Result<ExploreOptions, u8> {
    let mut options = ExploreOptions::default();
    options.max_states = arguments.max_states.unwrap_or(options.max_states);
    options.max_time = arguments.timeout.unwrap_or(options.max_time);
    options.max_memory =
        arguments.max_memory.map_or(options.max_memory, |mib| mib.saturating_mul(1 << 20));
    for (name, results) in &arguments.results {
        let known = quest.user_functions().find(|it| it.to_lowercase() == name.to_lowercase());
        let name = known.ok_or_else(|| misuse(&format!("the game has no UserFunc `{name}`")))?;
        match options.results.iter_mut().find(|(it, _)| it == name) {
            Some((_, earlier)) => earlier.extend_from_slice(results),
            None => options.results.push((name.to_owned(), results.clone())),
        }
    }
    Ok(options)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A text on one line, without its middle if it is long.
fn gist(text: &str) -> String {
    let words: Vec<_> = text
        .split(|it: char| it.is_whitespace() || it.is_control())
        .filter(|it| !it.is_empty())
        .collect();
    let line: Vec<_> = words.join(" ").chars().collect();
    match line.len().checked_sub(VARIANT_CHARACTERS).filter(|&tail| tail > VARIANT_CHARACTERS + 3) {
        Some(tail) => {
            line[..VARIANT_CHARACTERS].iter().chain(&['…']).chain(&line[tail..]).collect()
        }
        None => line.into_iter().collect(),
    }
}

fn print(found: &Exploration, format: Format) -> io::Result<()> {
    let mut output = io::stdout().lock();
    if format == Format::Json {
        return writeln!(output, "{}", found.to_json());
    }
    for finding in &found.findings {
        match (format, &finding.route) {
            (Format::Full, _) => complain(&finding.diagnostic.render(wants_colour(&io::stderr()))),
            (_, Some(route)) => writeln!(output, "{}; {route}", finding.diagnostic)?,
            (_, None) => writeln!(output, "{}", finding.diagnostic)?,
        }
    }
    for ending in &found.endings {
        writeln!(
            output,
            "{}: ending `{}`; {}",
            ending.location, ending.conversation, ending.route
        )?;
        let gists: Vec<_> = ending.variants.iter().map(|it| gist(&it.text)).collect();
        for (variant, short) in ending.variants.iter().zip(&gists) {
            // Texts that differ only in their middles are given whole.
            let is_telling = gists.iter().filter(|it| *it == short).count() == 1;
            writeln!(
                output,
                "  {:?}; {}",
                if is_telling { short } else { &variant.text },
                variant.route
            )?;
        }
    }
    let counts = [
        counted(found.states, "state"),
        counted(found.endings.len(), "ending"),
        counted(found.findings.len(), "finding"),
    ]
    .join(", ");
    if found.complete {
        return writeln!(output, "The search is complete: {counts}.");
    }
    writeln!(output, "The search is incomplete: {counts}.")?;
    found.gaps.iter().try_for_each(|gap| writeln!(output, "  {gap}"))?;
    let has_unbound = found.gaps.iter().any(|gap| gap.contains("UserFunc"));
    writeln!(
        output,
        "  {}",
        if has_unbound {
            "list a UserFunc's with --results NAME=1,2,3"
        } else {
            "raise it with --max-states, --timeout or --max-memory"
        }
    )
}
