//! The messages of a run, and the rows that the logs are made of.

use std::collections::VecDeque;

use crate::report::{Diagnostic, excerpt, one_line, shortened};
use crate::source::Site;
use crate::value::Charge;

/// A script that warns in a loop must not fill the host's memory; the newest messages stay.
const MAX_MESSAGES: usize = 10_000;
const MAX_MESSAGE_CHARACTERS: usize = 4_096;
const MAX_SOURCE_CHARACTERS: usize = 200;

#[derive(Default)]
pub struct Messages {
    /// Each with the name of the script that was running.
    entries: VecDeque<(String, Diagnostic, Charge)>,
}

impl Messages {
    pub fn push(&mut self, script: &str, mut diagnostic: Diagnostic) {
        if self.entries.len() == MAX_MESSAGES {
            self.entries.pop_front();
        }
        diagnostic.shorten_message(MAX_MESSAGE_CHARACTERS);
        let charge = Charge::new(diagnostic.bytes() + 128);
        self.entries.push_back((excerpt(script), diagnostic, charge));
    }

    pub fn rows(&self) -> impl Iterator<Item = String> {
        self.entries.iter().map(|(script, diagnostic, _)| message_row(script, diagnostic))
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.entries.iter().map(|(_, diagnostic, _)| diagnostic)
    }
}

/// `[Script] ERROR : text, line [N]: source`, as hosts of the original expect it.
pub fn message_row(script: &str, diagnostic: &Diagnostic) -> String {
    let severity = diagnostic.severity().to_string().to_uppercase();
    let row = format!("[{}] {severity} : {}", one_line(script), one_line(diagnostic.message()));
    match diagnostic.site().map(Site::as_written) {
        Some(site) => {
            let source = shortened(site.line_text().trim(), MAX_SOURCE_CHARACTERS);
            format!("{row}, line [{}]: {source}", site.line())
        }
        None => row,
    }
}

/// `[Script] line [N]: statement`, with the first line of a statement that has several.
pub fn statement_row(script: &str, site: &Site) -> String {
    let first_line = site.text().lines().next().unwrap_or_default().trim_end();
    let statement = shortened(first_line, MAX_SOURCE_CHARACTERS);
    format!("[{}] line [{}]: {statement}", one_line(script), site.as_written().line())
}
