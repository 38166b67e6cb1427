//! What the player of an E1P game sees. Piped, it writes the plain transcript; on a terminal it
//! adds wrapping, colour, prompts and pauses.

use std::io::{self, IsTerminal, Write};

use eli::{Engine, Error, QuestEvent};

use crate::terminal::wants_colour;

/// Longer lines are hard to read, however wide the window.
const MAX_WIDTH: usize = 100;

const PLAIN: &str = "";
const BOLD: &str = "\x1b[1m";
const DIM: &str = "\x1b[2m";
const GREEN: &str = "\x1b[32m";
const YELLOW: &str = "\x1b[33m";
const CYAN: &str = "\x1b[36m";

pub struct Screen {
    has_colour: bool,
    is_interactive: bool,
    /// Whether anything was written since the player last pressed Enter.
    has_news: bool,
    has_named_help: bool,
}

impl Screen {
    pub fn new() -> Self {
        let is_interactive = io::stdout().is_terminal() && io::stdin().is_terminal();
        Self {
            has_colour: wants_colour(&io::stdout()),
            is_interactive,
            has_news: false,
            has_named_help: false,
        }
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

    /// Reads the answer to a choice. On a terminal, the first prompt tells of `help`.
    pub fn choice(&mut self, engine: &mut Engine) -> Result<Option<String>, Error> {
        let is_first = !std::mem::replace(&mut self.has_named_help, true);
        self.answer(engine, if is_first { "(a number, or help) > " } else { "> " })
    }

    /// Shows an event. At a `wait`, a terminal waits for Enter.
    pub fn show(&mut self, engine: &mut Engine, event: &QuestEvent) -> Result<(), Error> {
        match event {
            QuestEvent::Text { phrase, choice_info } => {
                let mut pages = [(PLAIN, phrase), (YELLOW, choice_info)]
                    .into_iter()
                    .filter(|(_, text)| !text.is_empty());
                pages.try_for_each(|(colour, text)| self.paragraph(colour, "", text))
            }
            QuestEvent::Room { name } => self.paragraph(BOLD, "", &format!("== {name} ==")),
            QuestEvent::Object { name } => self.paragraph(GREEN, "* ", name),
            QuestEvent::Wait if self.is_interactive && self.has_news => {
                self.answer(engine, "[Enter] ").map(drop)
            }
            QuestEvent::Choice { choices } => choices
                .iter()
                .zip(1..)
                .try_for_each(|(text, number)| self.paragraph(CYAN, &format!("{number}) "), text)),
            _ => Ok(()),
        }
    }
}
