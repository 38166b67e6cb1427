//! The prompt, through a pseudo-terminal.

#![cfg(unix)]

mod support;

use std::path::Path;

use rexpect::session::{PtySession, spawn_command};

struct Terminal(PtySession);

impl Terminal {
    fn open(history: &Path, no_colour: &str) -> Self {
        let mut command = support::eli();
        command
            .env("TERM", "xterm")
            .env("ELI_HISTORY", history.join("history"))
            .env("NO_COLOR", no_colour);
        let mut terminal = Self(spawn_command(command, Some(30_000)).unwrap());
        terminal.sees("eli> ");
        terminal
    }

    /// Gives what came before it.
    fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn types(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types a line, and gives all that comes before the next prompt, but for the echo.
    fn enters(&mut self, keys: &str, prompt: &str) -> String {
        self.types(&format!("{keys}\r"));
        self.sees("\n");
        self.sees(prompt)
    }

    fn answers(&mut self, keys: &str, answer: &str) {
        let got = self.enters(keys, "eli> ");
        assert!(got.contains(answer), "{keys:?} gave {got:?}");
    }
}

#[test]
fn state_lasts_and_expressions_are_printed() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), "1");
    terminal.enters("$side = 7;", "eli> ");
    terminal.answers("$side * 6", "42\r\n");
    terminal.answers("$side > 9", "0\r\n");
    terminal.answers("$sdie", "did you mean `$side`?");
    terminal.enters("#procedure Twice($n) {", "...> ");
    terminal.enters("_WriteOut($n $n);", "...> ");
    terminal.enters("}", "eli> ");
    terminal.answers(":Twice($side)", "77\r\n");
    terminal.answers(".vars", "[0] num $side = 7.000");
    terminal.answers(".procedures", "[0] Twice($n)");
    terminal.types("\x04");
    terminal.0.exp_eof().unwrap();
}

#[test]
fn a_block_and_an_else_may_begin_on_the_next_line() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), "1");
    terminal.enters("#class Door", "...> ");
    terminal.enters("{ #public property Width = 90; }", "eli> ");
    terminal.answers(".classes", "Width");
    for (width, expected) in [(1, "=first="), (2, "=second="), (3, "=last=")] {
        terminal.enters(&format!("$w = {width}; $ran = '=';"), "eli> ");
        terminal.enters("if ($w < 2)", "...> ");
        terminal.enters("{ $ran = $ran first; }", "eli> ");
        terminal.enters("else if ($w < 3) { $ran = $ran second; }", "eli> ");
        terminal.enters("else", "...> ");
        terminal.enters("{ $ran = $ran last; }", "eli> ");
        terminal.answers("$ran '='", expected);
    }
    terminal.answers("else { }", "after the block of an `if`");
    terminal.enters("#protect", "...> ");
    terminal.answers("", "expected a block");
}

#[test]
fn lines_are_edited_completed_and_remembered() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), "1");
    terminal.enters("&hero.Create(T, ''); &hero.Add(Health, 31); $amount = 11;", "eli> ");
    terminal.answers("&he\t.Hea\t + $am\t", "42\r\n");
    terminal.answers("2 + 1\x011", "13\r\n");
    terminal.types(".quit\r");
    terminal.0.exp_eof().unwrap();
    Terminal::open(folder.path(), "1").answers("\x1b[A", "13\r\n");
}

#[test]
fn ctrl_c_stops_the_code_and_not_the_prompt() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), "1");
    terminal.enters("$kept = 5; _WriteOut(run ning #endl); while (1) { #protect { } }", "running");
    terminal.types("\x03");
    terminal.sees("interrupted");
    terminal.sees("eli> ");
    terminal.answers("$kept + 1", "6\r\n");
}

#[test]
fn ctrl_c_ends_a_wait_for_input_and_takes_no_later_line() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), "1");
    terminal.enters("_WriteOut(ask ing #endl); _ReadIn($name);", "asking");
    terminal.types("\x03");
    terminal.sees("interrupted");
    terminal.sees("eli> ");
    terminal.answers("6 * 7", "42\r\n");
}

#[test]
fn colour_obeys_no_color() {
    let folder = tempfile::tempdir().unwrap();
    let is_red = |no_colour| {
        Terminal::open(folder.path(), no_colour).enters("$absent", "eli> ").contains("\x1b[31m")
    };
    assert!(is_red("") && !is_red("1"));
}
