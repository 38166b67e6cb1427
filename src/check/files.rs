//! Files as an editor has them, which may differ from what is on the disk.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::source::files::read_text;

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
