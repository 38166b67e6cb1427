//! Finding mistakes without running anything.

mod analysis;
mod game;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

pub use analysis::{Analysis, Completions, Cursor, Edit};

pub use crate::check::symbols::{Description, Outline, Refusal, SymbolKind};

use super::Engine;
use super::Error;
use crate::check::{self, Declared, Host, Unsaved};
use crate::report::Diagnostic;
use crate::runtime::Fault;
use crate::runtime::access::Sandbox;
use crate::runtime::parameters::lower_case;
use crate::runtime::signature::Signature;
use crate::source::Source;
use crate::source::paths::Folders;

/// Finds mistakes in scripts and headers without running them, as `eli check` does.
///
/// ```
/// let mut checker = eli::Checker::new();
/// checker.declare_function("_play(sym song)")?;
/// let findings = checker.check_text("tune.es", "#begin;\n$song = waltz;\n_play($snog);\n#end;");
///
/// assert_eq!(findings.len(), 1);
/// assert_eq!(findings[0].to_string(), "tune.es:3:7: error[unknown-variable]: there is no variable `$snog`");
/// assert_eq!(findings[0].help(), Some("did you mean `$song`?"));
/// # Ok::<(), eli::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Checker {
    functions: FxHashMap<CompactString, Declared>,
    allowed: Vec<String>,
    base_dir: Option<PathBuf>,
    sandbox: Option<Sandbox>,
    unsaved: Unsaved,
    is_portable: bool,
}

impl Default for Checker {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// A checker that knows this engine's functions and base directory, and reads no include that
    /// its sandbox would deny.
    pub fn checker(&self) -> Checker {
        Checker {
            functions: self
                .machine
                .stacks
                .functions
                .values()
                .map(|it| (lower_case(&it.name), Declared::from(&**it)))
                .collect(),
            allowed: Vec::new(),
            base_dir: Some(self.machine.host.folders.base.clone()),
            sandbox: self.machine.host.sandbox.clone(),
            unsaved: Unsaved::default(),
            is_portable: false,
        }
    }
}

impl Checker {
    /// A checker that knows the built-in functions, and takes `.\` for each checked file's own folder.
    pub fn new() -> Self {
        Self { base_dir: None, ..Engine::bare().checker() }
    }

    /// Every code that a finding can have.
    pub fn codes() -> impl Iterator<Item = &'static str> {
        check::CODES.iter().copied()
    }

    /// Declares one of the host's functions, in the form `_name(num a,sym b)`.
    pub fn declare_function(&mut self, declaration: &str) -> Result<(), Error> {
        let signature =
            Signature::declared(declaration).map_err(|it| Error::of(&Fault::Signature(it)))?;
        self.functions.insert(lower_case(&signature.name), signature.into());
        Ok(())
    }

    /// Leaves out the findings with this code.
    pub fn allow(&mut self, code: &str) {
        self.allowed.push(code.to_owned());
    }

    /// Sets the folder that `.\name` is relative to.
    pub fn set_base_dir(&mut self, folder: impl Into<PathBuf>) {
        self.base_dir = Some(folder.into());
    }

    /// Also reports each use of something that the original interpreter lacks.
    pub fn set_portable(&mut self, is_portable: bool) {
        self.is_portable = is_portable;
    }

    /// Has `text` count in place of the file at `path`, as an editor's unsaved changes do.
    pub fn set_unsaved(&mut self, path: impl AsRef<Path>, text: impl Into<Arc<str>>) {
        self.unsaved.set(path.as_ref(), text.into());
    }

    /// Checks a file and what it includes.
    pub fn check_file(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Error> {
        let path = path.as_ref();
        let text = self
            .unsaved
            .read(path)
            .map_err(|cause| Error::Read { path: path.to_owned(), cause })?;
        Ok(self.check_text(&path.to_string_lossy(), &text))
    }

    /// Checks a text as if it were in the file `name`, as for an editor's unsaved changes. A name
    /// that ends in `.eh` makes it a header, and one in `.e1p` or `.a` an E1P game.
    pub fn check_text(&self, name: &str, text: &str) -> Vec<Diagnostic> {
        self.analyse(name, text).findings().to_vec()
    }

    /// Reads a text as [`check_text`](Self::check_text) does, for all of an editor's questions.
    pub fn analyse(&self, name: &str, text: &str) -> Analysis {
        Analysis::new(
            self.clone(),
            Source::new(if name.is_empty() { "<script>" } else { name }, text),
        )
    }

    fn host(&self, source: &Source) -> Host<'_> {
        let path = Path::new(source.name());
        let base = self.base_dir.as_deref().or(path.parent()).unwrap_or(path).to_owned();
        Host {
            functions: &self.functions,
            folders: Folders { base, work: None },
            sandbox: self.sandbox.as_ref(),
            unsaved: &self.unsaved,
            is_portable: self.is_portable,
        }
    }
}
