//! Text files and config files. A function that fails gives 0, logs why and changes nothing.

use std::io;
use std::path::{Path, PathBuf};

use super::{Builtin, builtin};
use crate::report::{excerpt, shown_path};
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Sym, Variable};
use crate::runtime::{Outcome, Warning};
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
        let written = write_atomically(path, text.as_bytes());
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
    match config_value(&text, key.trim_matches(is_space)) {
        Some(value) => call.reserve(value.len()).map(|()| Value::text(value)),
        None => {
            Ok(call.decline(Warning::NoConfigKey { path: shown_path(&path), key: excerpt(&key) }))
        }
    }
}

/// The value on the first line with this key. Section headers have no `=` and so are no key.
fn config_value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let lines = text.split(['\n', '\r']).map(|line| line.trim_matches(is_space));
    let settings = lines.filter(|line| !line.starts_with([';', '#']) && !line.starts_with("//"));
    let mut pairs = settings.filter_map(|line| line.split_once('='));
    pairs
        .find(|(name, _)| name.trim_matches(is_space) == key)
        .map(|(_, value)| value.trim_matches(is_space))
}
