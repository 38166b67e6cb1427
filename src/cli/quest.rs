//! The terminal's front end for E1P games. Piped, it writes the plain transcript; on a terminal it
//! adds wrapping, colour, prompts and pauses.

use std::io::{self, IsTerminal, Write};

use eli::{Engine, Error, FrontEnd};

use crate::terminal::{complain, wants_colour};

/// Longer lines are hard to read, however wide the window.
const MAX_WIDTH: usize = 100;

const PLAIN: &str = "";
const BOLD: &str = "\x1b[1m";
const DIM: &str = "\x1b[2m";
const GREEN: &str = "\x1b[32m";
const YELLOW: &str = "\x1b[33m";
const CYAN: &str = "\x1b[36m";

pub struct Terminal {
    has_colour: bool,
    is_interactive: bool,
    /// Whether anything was written since the player last pressed Enter.
    has_news: bool,
}

impl Terminal {
    pub fn new() -> Self {
        let is_interactive = io::stdout().is_terminal() && io::stdin().is_terminal();
        Self { has_colour: wants_colour(&io::stdout()), is_interactive, has_news: false }
    }

    fn write(&self, colour: &str, text: &str, end: &str) -> Result<(), Error> {
        let (start, reset) =
            if self.has_colour && !colour.is_empty() { (colour, "\x1b[0m") } else { ("", "") };
        let mut output = io::stdout().lock();
        write!(output, "{start}{text}{reset}{end}")
            .and_then(|()| output.flush())
            .map_err(Error::Output)
    }

    /// Writes `lead` and `text` as a paragraph, with the later lines under the text's start.
    fn paragraph(&mut self, colour: &str, lead: &str, text: &str) -> Result<(), Error> {
        self.has_news = true;
        if !io::stdout().is_terminal() {
            return self.write(colour, &format!("{lead}{text}"), "\n");
        }
        let indent = " ".repeat(lead.len());
        let width = textwrap::termwidth().clamp(20, MAX_WIDTH) - 1;
        let options = textwrap::Options::new(width).initial_indent(lead).subsequent_indent(&indent);
        self.write(colour, &textwrap::fill(text, options), "\n")
    }

    fn answer(&mut self, engine: &mut Engine, prompt: &str) -> Result<Option<String>, Error> {
        if self.is_interactive {
            self.write(DIM, prompt, "")?;
        }
        self.has_news = false;
        let line = engine.read_input_line()?;
        if self.is_interactive {
            self.write(PLAIN, "", "\n")?;
        }
        Ok(line)
    }
}

impl FrontEnd for Terminal {
    fn show(&mut self, _: &mut Engine, phrase: &str, choice_info: &str) -> Result<(), Error> {
        let mut pages = [(PLAIN, phrase), (YELLOW, choice_info)]
            .into_iter()
            .filter(|(_, text)| !text.is_empty());
        pages.try_for_each(|(colour, text)| self.paragraph(colour, "", text))
    }

    fn choose(&mut self, engine: &mut Engine, choices: &[&str]) -> Result<Option<usize>, Error> {
        choices
            .iter()
            .zip(1..)
            .try_for_each(|(text, number)| self.paragraph(CYAN, &format!("{number}) "), text))?;
        while let Some(line) = self.answer(engine, "> ")? {
            match line.trim().parse() {
                Ok(number) if (1..=choices.len()).contains(&number) => return Ok(Some(number - 1)),
                _ => complain(&format!("Type a number from 1 to {}.\n", choices.len())),
            }
        }
        Ok(None)
    }

    fn wait(&mut self, engine: &mut Engine) -> Result<(), Error> {
        if self.is_interactive && self.has_news {
            self.answer(engine, "[Enter] ").map(drop)
        } else {
            Ok(())
        }
    }

    fn display_room(&mut self, _: &mut Engine, name: &str) -> Result<(), Error> {
        self.paragraph(BOLD, "", &format!("== {name} =="))
    }

    fn display_object(&mut self, _: &mut Engine, name: &str) -> Result<(), Error> {
        self.paragraph(GREEN, "* ", name)
    }
}

#[derive(clap::Args)]
pub struct Options {}

pub fn play(_options: &Options, engine: &mut Engine, path: &std::path::Path) -> u8 {
    match compile(engine, path) {
        Ok(mut quest) => crate::run::conclude(quest.play(engine, &mut Terminal::new())),
        Err(status) => status,
    }
}

/// Gives the exit status after showing the game's errors.
pub fn compile(engine: &mut Engine, path: &std::path::Path) -> Result<eli::Quest, u8> {
    // The first of several errors is a message as well as the result.
    let has_shown_errors = std::rc::Rc::new(std::cell::Cell::new(false));
    let (noted, mut reporter) = (has_shown_errors.clone(), crate::terminal::Reporter::default());
    engine.on_message(move |message| {
        noted.set(noted.get() || message.severity() == eli::Severity::Error);
        reporter.show(message);
    });
    let compiled = engine.compile_quest_file(path);
    compiled.map_err(|error| {
        if has_shown_errors.get() { crate::FAILED } else { crate::run::conclude(Err(error)) }
    })
}
