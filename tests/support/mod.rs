//! Running the `eli` command, for the tests that use it as its users do.

#![allow(dead_code, reason = "each test program uses its own part of this")]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The built command, or the words in `ELI_COMMAND`, such as `wine eli.exe`.
pub fn eli() -> Command {
    let words = std::env::var("ELI_COMMAND").ok();
    let words: Vec<_> =
        words.as_deref().map_or(vec![env!("CARGO_BIN_EXE_eli")], |it| it.split(' ').collect());
    let mut command = Command::new(words[0]);
    command.args(&words[1..]);
    command
}

pub struct Finished {
    pub stdout: String,
    pub stderr: String,
    pub status: Option<i32>,
}

impl Finished {
    /// The standard output, and a last line `[exit N]` for a status other than 0.
    pub fn transcript(&self) -> String {
        match self.status {
            Some(0) => self.stdout.clone(),
            Some(status) => format!("{}[exit {status}]\n", self.stdout),
            None => format!("{}[killed]\n", self.stdout),
        }
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Finished {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A script need not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    Finished {
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
        status: output.status.code(),
    }
}

/// Runs `script` as `test.es` in a folder of its own, with `words` before its name.
pub fn on_script(words: &[&str], script: &str) -> Finished {
    on_file(words, "test.es", script, b"")
}

pub fn on_file(words: &[&str], name: &str, text: &str, input: &[u8]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    finish(eli().current_dir(&folder).args(words).arg(name), input)
}

/// Every file below `folder`, sorted, but for those in `*.files` folders.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            files.push(path);
        } else if !has_extension(&path, "files") {
            files.extend(files_below(&path));
        }
    }
    files.sort();
    files
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it == extension)
}

pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}
