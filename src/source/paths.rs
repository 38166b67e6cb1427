//! Paths as scripts write them, which is as on Windows, turned into paths of this system.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Folders {
    /// What `.\name` is relative to. Empty for the process's directory.
    pub base: PathBuf,
    /// Where logs go, if not to `base`.
    pub work: Option<PathBuf>,
}

impl Folders {
    pub fn work(&self) -> &Path {
        self.work.as_deref().unwrap_or(&self.base)
    }

    pub fn for_writing(&self, written: &str) -> PathBuf {
        let native = with_native_separators(written);
        match below_base(&native) {
            Some(relative) => ignoring_case(self.base.join(relative)),
            None => ignoring_case(PathBuf::from(native)),
        }
    }

    /// Like [`Self::for_writing`], but a relative path that is not found is tried below the base.
    pub fn for_reading(&self, written: &str) -> PathBuf {
        let path = self.for_writing(written);
        let native = with_native_separators(written);
        if path.exists() || below_base(&native).is_some() {
            return path;
        }
        let fallback = ignoring_case(self.base.join(native));
        if fallback.exists() { fallback } else { path }
    }

    /// The file that a library's name stands for, if there is one.
    pub fn for_library(&self, written: &str) -> Option<PathBuf> {
        let found = library_spellings(written).into_iter().map(|name| self.for_reading(&name));
        found.filter(|path| path.is_file()).find_map(|path| std::path::absolute(path).ok())
    }
}

/// Off Windows, `x.dll` may also be `x.so` or `libx.so`, and these come first: a folder that serves
/// both systems holds the DLL too.
pub fn library_spellings(written: &str) -> Vec<String> {
    let native = with_native_separators(written);
    let is_dll = Path::new(&native).extension().is_some_and(|it| it.eq_ignore_ascii_case("dll"));
    if cfg!(windows) || !is_dll || !native.to_lowercase().ends_with(".dll") {
        return vec![native];
    }
    let without_extension = &native[..native.len() - ".dll".len()];
    let (folder, stem) = without_extension.split_at(native.rfind('/').map_or(0, |at| at + 1));
    let suffix = std::env::consts::DLL_SUFFIX;
    vec![format!("{folder}{stem}{suffix}"), format!("{folder}lib{stem}{suffix}"), native]
}

fn with_native_separators(written: &str) -> String {
    if cfg!(windows) { written.to_owned() } else { written.replace('\\', "/") }
}

fn below_base(path: &str) -> Option<&str> {
    let rest = path.strip_prefix('.')?.strip_prefix(['/', '\\'])?;
    Some(rest.trim_start_matches(['/', '\\']))
}

/// Respells each part of the path that exists only in another letter case.
fn ignoring_case(path: PathBuf) -> PathBuf {
    if cfg!(windows) || path.exists() {
        return path;
    }
    let mut respelled = PathBuf::new();
    for part in path.iter() {
        let exact = respelled.join(part);
        respelled =
            if exact.exists() { exact } else { entry_like(&respelled, part).unwrap_or(exact) };
    }
    respelled
}

fn entry_like(folder: &Path, name: &OsStr) -> Option<PathBuf> {
    let wanted = name.to_str()?.to_lowercase();
    let entries = Path::new(".").join(folder).read_dir().ok()?;
    let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    names.filter(|name| name.to_lowercase() == wanted).min().map(|name| folder.join(name))
}
