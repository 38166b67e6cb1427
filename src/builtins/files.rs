//! Text files and config files. A function that fails gives 0, logs why and changes nothing.

use std::io;
use std::path::{Path, PathBuf};

use super::{Builtin, builtin};
use crate::report::{Problem, excerpt, shown_path};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Sym, Variable};
use crate::runtime::{Outcome, Warning};
use crate::source::decode::encode;
use crate::source::files::{read_text, write_atomically};
use crate::syntax::lexical::is_space;
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_LoadFileToVar",
        &[("pFile", Sym), ("pTarget", Variable)],
        "Puts a file's text into a variable.",
        load_file,
    ),
    builtin(
        "_SaveVarToFile",
        &[("pTarget", Variable), ("pFile", Sym)],
        "Replaces a file with a variable's text.",
        save_variable,
    ),
    builtin(
        "_SaveFragmentToFile",
        &[("pTarget", Variable), ("pFile", Sym)],
        "Replaces a file with the source of a block from `#make`.",
        save_fragment,
    ),
    builtin(
        "_GetConfig",
        &[("pFile", Sym), ("pLine", Sym)],
        "The value of a key in a file of `key = value` lines.",
        get_config,
    ),
];

impl Invocation<'_> {
    pub(super) fn file_failed(
        &mut self,
        action: &'static str,
        path: &Path,
        cause: io::Error,
    ) -> Value {
        self.decline(Warning::File { action, path: shown_path(path), cause })
    }

    /// The path in an argument and the file's text, or `None` after a warning.
    pub(super) fn read_file(&mut self, index: usize) -> Outcome<Option<(PathBuf, String)>> {
        let path = self.machine.path_to_read(&self.text(index), &self.from.site)?;
        Ok(match read_text(&path) {
            Ok(text) => Some((path, text)),
            Err(cause) => {
                self.file_failed("read", &path, cause);
                None
            }
        })
    }

    pub(super) fn path_to_write(&mut self, index: usize) -> Outcome<PathBuf> {
        self.machine.path_to_write(&self.text(index), &self.from.site)
    }

    pub(super) fn write_file(&mut self, path: &Path, text: &str) -> Outcome<Value> {
        // The file may be the standard output.
        self.machine.flush_output()?;
        let written = write_atomically(path, &encode(text));
        Ok(written.map_or_else(|cause| self.file_failed("write", path, cause), |()| Value::DONE))
    }
}

fn load_file(call: &mut Invocation<'_>) -> Outcome<Value> {
    let Some((_, text)) = call.read_file(0)? else { return Ok(Value::FAILED) };
    call.fill_variable(1, text).map(|()| Value::DONE)
}

fn save_variable(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (value, path) = (call.variable(0)?, call.path_to_write(1)?);
    call.write_file(&path, &value.as_text())
}

fn save_fragment(call: &mut Invocation<'_>) -> Outcome<Value> {
    let (identifier, path) = (call.variable(0)?.into_text(), call.path_to_write(1)?);
    match call.machine.stacks.fragments.get(&identifier) {
        Some(fragment) => call.write_file(&path, fragment.text()),
        None => Ok(call.decline(Warning::NoFragment(excerpt(&identifier)))),
    }
}

fn get_config(call: &mut Invocation<'_>) -> Outcome<Value> {
    let Some((path, text)) = call.read_file(0)? else { return Ok(Value::FAILED) };
    let key = call.text(1);
    let Some(value) = config_value(&text, key.trim_matches(is_space)) else {
        let (path, key) = (shown_path(&path), excerpt(&key));
        return Ok(call.decline(Warning::NoConfigKey { path, key }));
    };
    if let Some(part) = doubtful_part(value) {
        let (path, key, value) = (shown_path(&path), excerpt(&key), excerpt(value));
        call.machine.warn(&call.from.site, &DoubtfulValue { path, key, value, part });
    }
    call.reserve(value.len()).map(|()| Value::text(value))
}

/// The value on the first line with this key, or else with this key in another letter case.
/// Section headers have no `=` and so are no key.
fn config_value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let lines = text.split(['\n', '\r']).map(|line| line.trim_matches(is_space));
    let settings = lines.filter(|line| !COMMENT_MARKS.iter().any(|mark| line.starts_with(mark)));
    let pairs = settings.filter_map(|line| line.split_once('='));
    let mut pairs = pairs.map(|(name, value)| (name.trim_matches(is_space), value));
    let lower = key.to_lowercase();
    let exact = pairs.clone().find(|(name, _)| *name == key);
    let found = exact.or_else(|| pairs.find(|(name, _)| name.to_lowercase() == lower));
    found.map(|(_, value)| value.trim_matches(is_space))
}

const COMMENT_MARKS: [&str; 3] = [";", "#", "//"];

/// What other programs would leave out of a value. Scripts may rely on getting it, so it stays.
fn doubtful_part(value: &str) -> Option<&'static str> {
    let is_comment = |word: &str| match word.strip_prefix('#') {
        // `order #5` and `1px solid #fff` are no comments.
        Some(after) => after.is_empty() || !after.bytes().all(|byte| byte.is_ascii_hexdigit()),
        None => COMMENT_MARKS.iter().any(|mark| word.starts_with(mark)),
    };
    let follows_number = value
        .split_once([';', '#'])
        .is_some_and(|(start, rest)| start.parse::<f64>().is_ok() && rest.starts_with(is_space));
    let is_quoted = |quote| {
        let inside = value.strip_prefix(quote).and_then(|it| it.strip_suffix(quote));
        inside.is_some_and(|it| !it.contains(quote))
    };
    if is_quoted('"') || is_quoted('\'') {
        Some("quotes")
    } else if follows_number || value.split(is_space).skip(1).any(is_comment) {
        Some("comment")
    } else {
        None
    }
}

#[derive(Debug, thiserror::Error)]
#[error("in `{path}`, the value of `{key}` is `{value}`, with the {part}")]
struct DoubtfulValue {
    path: String,
    key: String,
    value: String,
    part: &'static str,
}

impl Problem for DoubtfulValue {
    fn code(&self) -> &'static str {
        "config-value"
    }

    fn help(&self) -> Option<String> {
        Some("a value is all the rest of its line: it needs no quotes, and a comment needs a line of its own".into())
    }
}
