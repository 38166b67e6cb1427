//! `eli export`: puts a game into the playground's player page, which holds the engine.

use std::borrow::Cow;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use eli::{Engine, Quest};

use crate::MISUSED;
use crate::terminal::{Reporter, complain};

/// Empty unless the playground was built before the command.
const PLAYER: &str = include_str!(concat!(env!("OUT_DIR"), "/player.html"));
/// Where a player page takes its game, as JSON.
const SLOT: &str = ">{{game}}<";

const NO_PLAYER: &str = "\
this command was built without the WebAssembly module, which plays a game in a browser.
The command in the release archives has it. To build it, run in a checkout of eli's source:

    (cd playground && npm ci && npm run build)

Then install the command again from there, or add `--player playground/embedded/player.html`.
The playground's Export button also writes the page. docs/playground.md says what the build needs.";

#[derive(clap::Args)]
pub struct Arguments {
    /// The E1P game. The files that it includes go into the page too
    #[arg(value_hint = clap::ValueHint::FilePath)]
    game: PathBuf,

    /// The page to write [default: the game's file, ending in .html]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The page's heading [default: the game's name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// Set an external flag; may be given several times
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<String>,

    /// Use this player page in place of the built-in one
    #[arg(long, value_name = "FILE")]
    player: Option<PathBuf>,
}

fn assignment(text: &str) -> Result<String, &'static str> {
    text.find('=').filter(|&at| at > 0).map(|_| text.to_owned()).ok_or("expected NAME=VALUE")
}

pub fn run(arguments: &Arguments) -> u8 {
    export(arguments).err().unwrap_or(0)
}

fn misuse(reason: impl std::fmt::Display) -> u8 {
    complain(&format!("eli: {reason}\n"));
    MISUSED
}

/// Fails with the exit status, after saying why.
fn export(arguments: &Arguments) -> Result<(), u8> {
    let game = &arguments.game;
    let output = arguments.output.clone().unwrap_or_else(|| game.with_extension("html"));
    if !Quest::is_file(game) {
        return Err(misuse(format!("`{}` is not an E1P game (.e1p, .a)", game.display())));
    }
    if Quest::is_file(&output) {
        return Err(misuse(format!("`{}` is a game's name, not a page's", output.display())));
    }
    let player = player(arguments.player.as_deref()).map_err(misuse)?;
    let (head, tail) =
        player.split_once(SLOT).ok_or_else(|| misuse("that is not a player page"))?;

    let source = serde_json::json!({
        "name": game.file_name().map(|it| it.to_string_lossy()),
        "title": arguments.title.as_deref().map(Cow::from).or(game.file_stem().map(|it| it.to_string_lossy())),
        "text": whole_text(game, &arguments.set)?,
        "flags": arguments.set,
    });
    // Without a `<`, no text of the game can end the element that holds it.
    let page = format!("{head}>{}<{tail}", source.to_string().replace('<', "\\u003c"));
    replace(&output, &page)
        .map_err(|cause| misuse(format!("cannot write `{}`: {cause}", output.display())))
}

fn player(path: Option<&Path>) -> Result<Cow<'static, str>, String> {
    match path {
        Some(path) => fs::read_to_string(path)
            .map(Cow::from)
            .map_err(|cause| format!("cannot read `{}`: {cause}", path.display())),
        None => {
            Some(PLAYER.into()).filter(|it: &Cow<_>| !it.is_empty()).ok_or(NO_PLAYER.to_owned())
        }
    }
}

/// The game with its includes, if it has no errors and has all of `flags`.
fn whole_text(game: &Path, flags: &[String]) -> Result<String, u8> {
    let mut engine = Engine::new();
    let compiled =
        engine.compile_quest_file(game).map_err(|error| crate::run::conclude(Err(error)));
    let mut reporter = Reporter::default();
    engine.messages().for_each(|message| reporter.show(message));
    let quest = compiled?;
    let mut names = flags.iter().filter_map(|it| Some(it.split_once('=')?.0));
    if let Some(name) = names.find(|it| !quest.has_external_flag(it)) {
        return Err(misuse(format!("the game has no external flag `{name}`")));
    }
    for name in quest.user_functions() {
        complain(&format!(
            "eli: warning: a page has no host, so the game will fail if it calls the UserFunc `{name}`\n"
        ));
    }
    Ok(quest.bundled_text())
}

/// Leaves an earlier page whole if the new one cannot be written.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    if path.metadata().is_ok_and(|it| !it.is_file()) {
        return fs::write(path, text);
    }
    let mut file = tempfile::Builder::new()
        .make_in(path.parent().unwrap_or(path), |it| fs::File::create_new(it))?;
    file.write_all(text.as_bytes())?;
    file.persist(path).map(drop).map_err(|failed| failed.error)
}
