//! Playing an E1P game, with the words that a player may type in place of an answer.

mod screen;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use eli::{Engine, Error, Quest, QuestEvent, Severity};
use screen::Screen;

use crate::run::conclude;
use crate::terminal::{Reporter, complain};

const HELP: &str = "\
Type the number of a choice, or one of these:
  save      write the game to its file
  load      go on from that file
  undo      take back the last answer
  restart   start again
  quit      leave, without saving
";

#[derive(clap::Args)]
pub struct Options {
    /// The file that `save` and `load` use in a game [default: that of --load, or GAME.save beside the game]
    #[arg(long, value_name = "FILE", help_heading = "Games")]
    save: Option<PathBuf>,

    /// Go on from this saved game
    #[arg(long, value_name = "FILE", help_heading = "Games")]
    load: Option<PathBuf>,
}

struct Game {
    quest: Quest,
    screen: Screen,
    file: PathBuf,
}

pub fn play(options: &Options, engine: &mut Engine, path: &Path) -> u8 {
    let quest = match compile(engine, path) {
        Ok(quest) => quest,
        Err(status) => return status,
    };
    let file = options
        .save
        .clone()
        .or(options.load.clone())
        .unwrap_or_else(|| path.with_extension("save"));
    let mut game = Game { quest, screen: Screen::new(), file };
    conclude(engine.as_one_run(|engine| {
        options.load.iter().try_for_each(|file| game.load(engine, file))?;
        game.play(engine)
    }))
}

impl Game {
    fn play(&mut self, engine: &mut Engine) -> Result<(), Error> {
        loop {
            let event = self.quest.advance(engine)?;
            self.screen.show(engine, &event)?;
            match event {
                QuestEvent::Choice { choices } if !self.ask(engine, choices.len())? => {
                    return Ok(());
                }
                QuestEvent::End { .. } => return Ok(()),
                _ => {}
            }
        }
    }

    /// Reads lines until one moves the game. Tells whether the player stays.
    fn ask(&mut self, engine: &mut Engine, count: usize) -> Result<bool, Error> {
        loop {
            let line = self.screen.choice(engine)?.ok_or_else(|| self.quest.unanswered())?;
            let remark = match line.trim().to_lowercase().as_str() {
                "quit" => return Ok(false),
                "help" | "?" => format!("{HELP}The file is `{}`.", self.file.display()),
                "save" => self
                    .quest
                    .save_file(engine, &self.file)
                    .map_or_else(reason, |()| format!("Saved to `{}`.", self.file.display())),
                "load" => match self.load(engine, &self.file.clone()) {
                    Ok(()) => return Ok(true),
                    Err(error) => reason(error),
                },
                "undo" if self.quest.undo(engine) => return Ok(true),
                "undo" => "There is nothing to undo.".to_owned(),
                "restart" => {
                    self.quest.restart(engine);
                    return Ok(true);
                }
                number => match number.parse() {
                    Ok(number) if (1..=count).contains(&number) => {
                        return self.quest.choose(engine, number - 1).map(|()| true);
                    }
                    _ => format!("Type a number from 1 to {count}, or `help`."),
                },
            };
            complain(&format!("{remark}\n"));
        }
    }

    fn load(&mut self, engine: &mut Engine, file: &Path) -> Result<(), Error> {
        self.quest
            .load_file(engine, file)?
            .iter()
            .for_each(|change| complain(&format!("{change}\n")));
        Ok(())
    }
}

/// Why a save or a load has failed. The game goes on.
fn reason(error: Error) -> String {
    format!(
        "eli: {}",
        error.diagnostic().map_or_else(|| error.to_string(), |it| it.message().to_owned())
    )
}

/// Gives the exit status after showing the game's errors.
pub fn compile(engine: &mut Engine, path: &Path) -> Result<Quest, u8> {
    // The first of several errors is a message as well as the result.
    let has_shown_errors = Rc::new(Cell::new(false));
    let (noted, mut reporter) = (has_shown_errors.clone(), Reporter::default());
    engine.on_message(move |message| {
        noted.set(noted.get() || message.severity() == Severity::Error);
        reporter.show(message);
    });
    let compiled = engine.compile_quest_file(path);
    compiled.map_err(
        |error| {
            if has_shown_errors.get() { crate::FAILED } else { conclude(Err(error)) }
        },
    )
}
