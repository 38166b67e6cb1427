//! Files as an editor has them, which may differ from what is on the disk.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Host;
use super::symbols::{Description, SymbolKind};
use crate::source::Source;
use crate::source::files::read_text;
use crate::source::paths::Folders;

/// Texts that count in place of files.
#[derive(Clone, Debug, Default)]
pub struct Unsaved(FxHashMap<PathBuf, Arc<str>>);

/// One spelling for all the paths of a file, which need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.components().collect())
}

impl Unsaved {
    pub fn set(&mut self, path: &Path, text: Arc<str>) {
        self.0.insert(identity(path), text);
    }

    fn get(&self, path: &Path) -> Option<&str> {
        (!self.0.is_empty()).then(|| self.0.get(&identity(path))).flatten().map(|text| &**text)
    }

    pub fn exists(&self, path: &Path) -> bool {
        path.exists() || self.get(path).is_some()
    }

    pub fn read(&self, path: &Path) -> io::Result<String> {
        match self.get(path) {
            Some(text) => Ok(text.to_owned()),
            None => read_text(path),
        }
    }

    /// Like [`Self::read`], but not from a pipe or a device, which could keep a check waiting.
    pub fn read_include(&self, path: &Path) -> io::Result<String> {
        match path.metadata() {
            Ok(found) if !found.is_file() => Err(io::Error::other("it is not an ordinary file")),
            _ => self.read(path),
        }
    }
}

impl Host<'_> {
    /// What could follow the start of an include's path, and the last part of that start.
    pub fn include_paths<'t>(
        &self,
        typed: &'t str,
        includer: &Source,
        extensions: &[&str],
    ) -> (&'t str, Vec<Description>) {
        let (folder, last) = typed.split_at(typed.rfind(['/', '\\']).map_or(0, |at| at + 1));
        let separator = folder.chars().next_back().unwrap_or('/');
        let own = Path::new(includer.name());
        let relative = if folder.starts_with(['/', '\\']) || folder.contains(':') {
            folder.to_owned()
        } else {
            format!("./{folder}")
        };
        let bases = [self.folders.base.as_path()].into_iter().chain(own.parent());
        let folders = bases.map(|base| {
            Folders { base: Path::new(".").join(base), work: None }.for_reading(&relative)
        });
        let admitted =
            folders.filter(|it| self.sandbox.is_none_or(|sandbox| sandbox.admit(it).is_some()));
        let entries = admitted.filter_map(|it| it.read_dir().ok()).flatten().flatten();
        let names = entries.filter_map(|entry| {
            let (path, name) = (entry.path(), entry.file_name().into_string().ok()?);
            let fits = path
                .extension()
                .is_some_and(|it| extensions.iter().any(|known| it.eq_ignore_ascii_case(known)));
            match path.is_dir() {
                _ if name.starts_with('.') => None,
                true => Some(format!("{name}{separator}")),
                false => (fits && identity(&path) != identity(own)).then_some(name),
            }
        });
        let names: std::collections::BTreeSet<_> = names.collect();
        (last, names.into_iter().map(|name| Description::new(name, SymbolKind::File)).collect())
    }
}
