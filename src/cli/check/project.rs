//! `eli.toml`, which tells `eli check` and `eli lsp` about the host.

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};

use eli::Checker;
use serde::Deserialize;
use toml::Spanned;

use super::message;

pub const FILE_NAME: &str = "eli.toml";

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Project {
    #[serde(default)]
    functions: Vec<Spanned<String>>,
    #[serde(alias = "base_dir")]
    base_dir: Option<PathBuf>,
    #[serde(default)]
    allow: Vec<Spanned<String>>,
    #[serde(default)]
    portable: bool,
}

pub struct Unusable {
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
    pub reason: String,
}

impl fmt::Display for Unusable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.file.display(), self.line, self.reason)
    }
}

/// The nearest one in the script's folder or above it.
pub fn find(script: &Path) -> Option<PathBuf> {
    let script = std::path::absolute(script).ok()?;
    let folder = script.parent()?;
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    folder.ancestors().map(|it| it.join(FILE_NAME)).find(|it| it.is_file())
}

/// Tells `checker` what the `eli.toml` of `script` says, if it has one.
pub fn configure(checker: &mut Checker, script: &Path) -> Result<(), Unusable> {
    let Some(file) = find(script) else { return Ok(()) };
    let text = File::open(&file)
        .map_err(|cause| cause.to_string())
        .and_then(|it| eli::read_script(FILE_NAME, it).map_err(message))
        .map_err(|reason| Unusable { file: file.clone(), line: 1, reason })?;
    let unusable = |offset: usize, reason: String| {
        let line = text.bytes().take(offset).filter(|&it| it == b'\n').count() + 1;
        Unusable { file: file.clone(), line, reason }
    };
    let project: Project = toml::from_str(&text)
        .map_err(|it| unusable(it.span().map_or(0, |span| span.start), it.message().to_owned()))?;
    for declaration in &project.functions {
        checker
            .declare_function(declaration.get_ref())
            .map_err(|error| unusable(declaration.span().start, message(error)))?;
    }
    for code in &project.allow {
        if !Checker::codes().any(|known| known == code.get_ref()) {
            return Err(unusable(code.span().start, format!("no finding has the code `{code}`")));
        }
        checker.allow(code.get_ref());
    }
    if let Some(folder) = project.base_dir {
        checker.set_base_dir(file.with_file_name("").join(folder));
    }
    checker.set_portable(project.portable);
    Ok(())
}
