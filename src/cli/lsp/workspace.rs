//! The open documents, the scripts around them, and the analysis of each.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use eli::{Analysis, Checker};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};
use walkdir::WalkDir;

use super::convert::{Encoding, path_of, uri_of};
use crate::check::{is_source, project};

/// The search for the scripts that include a file looks at no more entries than this in a folder tree.
const MAX_ENTRIES: usize = 50_000;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

/// One spelling for all the paths of a file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(PathBuf);

impl FileId {
    pub fn of(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        Self(path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    fn has_extension(&self, extension: &str) -> bool {
        self.0.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
    }

    pub fn is_game(&self) -> bool {
        self.has_extension("e1p") || self.has_extension("a")
    }

    pub fn is_header(&self) -> bool {
        self.has_extension("eh")
    }
}

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
    /// What it is analysed as. The extension tells the language.
    name: PathBuf,
}

impl Document {
    /// The library drops one byte-order mark, but the editor's columns count it. It also takes CR CR LF
    /// for one line end, where the editor has two.
    pub fn source(&self) -> Arc<str> {
        let mark = if self.text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        match self.text.contains("\r\r") {
            true => format!("{mark}{}", self.text.replace("\r\n", "\n").replace('\r', "\n")).into(),
            false => format!("{mark}{}", self.text).into(),
        }
    }
}

/// A file's analysis.
pub struct Root {
    pub file: FileId,
    pub analysis: Analysis,
    pub files: BTreeSet<FileId>,
    pub project_error: Option<project::Unusable>,
}

#[derive(Default)]
pub struct Workspace {
    folders: BTreeSet<PathBuf>,
    documents: BTreeMap<FileId, Document>,
    /// Those of open documents and of the games that include them.
    roots: HashMap<FileId, Rc<Root>>,
    /// For each folder tree that has been searched, the files with includes, and all that each reads.
    includers: HashMap<PathBuf, Vec<(FileId, BTreeSet<FileId>)>>,
    /// The last analysis of the document being typed in, until its next check.
    outdated: Option<Rc<Root>>,
    /// The documents whose findings are out of date, the most urgent last.
    unchecked: Vec<FileId>,
}

impl Workspace {
    pub fn set_folder(&mut self, uri: &str, is_open: bool) {
        if let Some(FileId(folder)) = path_of(uri).map(FileId::of) {
            _ = if is_open { self.folders.insert(folder) } else { self.folders.remove(&folder) };
        }
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        let name = path_of(uri.as_str()).unwrap_or_else(|| {
            let extension = if language_id == "e1p" { "e1p" } else { "es" };
            format!("{}.{extension}", uri.as_str().replace(['/', '\\', ':'], "_")).into()
        });
        let file = FileId::of(&name);
        self.documents.insert(file.clone(), Document { uri, version, text, name });
        self.forget_analyses();
        self.changed(&file);
    }

    pub fn change(&mut self, changes: DidChangeTextDocumentParams, encoding: Encoding) {
        let Some(file) = self.find(&changes.text_document.uri) else { return };
        let Some(Document { text, version, .. }) = self.documents.get_mut(&file) else { return };
        *version = changes.text_document.version;
        for change in changes.content_changes {
            let offsets =
                change.range.map(|it| [it.start, it.end].map(|it| encoding.offset(text, it)));
            let [start, end] = offsets.unwrap_or([0, text.len()]);
            text.replace_range(start.min(end)..end.max(start), &change.text);
        }
        self.changed(&file);
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some(file) = self.find(uri) {
            self.documents.remove(&file);
            self.forget_disk();
            self.mark(file);
        }
    }

    /// Any file may have changed.
    pub fn forget_disk(&mut self) {
        self.includers.clear();
        self.forget_analyses();
    }

    fn forget_analyses(&mut self) {
        self.roots.clear();
        self.outdated = None;
        self.documents.keys().cloned().collect::<Vec<_>>().into_iter().for_each(|it| self.mark(it));
    }

    fn changed(&mut self, file: &FileId) {
        let stale: Vec<_> = self.roots.extract_if(|_, root| root.files.contains(file)).collect();
        self.outdated.take_if(|it| it.file != *file);
        if !stale.is_empty() {
            let own = stale
                .iter()
                .find(|(owner, _)| owner == file && (stale.len() == 1 || !file.is_game()));
            self.outdated = own.map(|(_, root)| Rc::clone(root));
        }
        for (owner, root) in stale {
            let parts =
                root.files.iter().filter(|it| it.is_game() && self.documents.contains_key(it));
            parts
                .cloned()
                .chain([owner])
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|it| self.mark(it));
        }
        self.mark(file.clone());
    }

    fn mark(&mut self, file: FileId) {
        self.unchecked.retain(|it| *it != file);
        self.unchecked.push(file);
    }

    pub fn has_unchecked(&self) -> bool {
        !self.unchecked.is_empty()
    }

    pub fn outdated(&self, file: &FileId) -> Option<&Root> {
        self.outdated.as_deref().filter(|it| it.file == *file)
    }

    /// Freeing an analysis takes a while, so it is left until the findings are out.
    pub fn drop_outdated(&mut self) {
        self.outdated = None;
    }

    pub fn is_unchecked(&self, file: &FileId) -> bool {
        self.unchecked.contains(file)
    }

    pub fn next_unchecked(&mut self) -> Option<FileId> {
        self.unchecked.pop()
    }

    /// The open document with this URI, however it is escaped.
    pub fn find(&self, uri: &Uri) -> Option<FileId> {
        let exact = self.documents.iter().find(|(_, it)| it.uri.as_str() == uri.as_str());
        let by_path =
            || path_of(uri.as_str()).map(FileId::of).filter(|it| self.documents.contains_key(it));
        exact.map(|(file, _)| file.clone()).or_else(by_path)
    }

    pub fn document(&self, file: &FileId) -> Option<&Document> {
        self.documents.get(file)
    }

    /// An open document's is the one that the editor gave.
    pub fn uri(&self, path: impl AsRef<Path>) -> Option<Uri> {
        let open = self.documents.get(&FileId::of(&path));
        open.map(|it| it.uri.clone()).or_else(|| uri_of(path.as_ref()))
    }

    /// The analysis of a file by itself.
    pub fn root(&mut self, file: &FileId) -> Option<Rc<Root>> {
        if let Some(root) = self.roots.get(file) {
            return Some(Rc::clone(root));
        }
        let root = Rc::new(self.analyse(file)?);
        if self.documents.contains_key(file) || file.is_game() {
            self.roots.insert(file.clone(), Rc::clone(&root));
        }
        Some(root)
    }

    /// The same, but a part of a game makes sense only in the game that includes it.
    pub fn home(&mut self, file: &FileId) -> Option<Rc<Root>> {
        let games = if file.is_game() { self.includers(file) } else { Vec::new() };
        games.into_iter().max_by_key(|it| it.files.len()).or_else(|| self.root(file))
    }

    fn analyse(&self, file: &FileId) -> Option<Root> {
        let (name, text) = match self.documents.get(file) {
            Some(document) => (document.name.as_path(), document.source()),
            None => (file.path(), read(file.path())?.into()),
        };
        let mut checker = Checker::new();
        let project_error = project::configure(&mut checker, name).err();
        for (_, other) in self.documents.iter().filter(|(other, _)| *other != file) {
            checker.set_unsaved(&other.name, other.source());
        }
        let analysis = checker.analyse(&name.to_string_lossy(), &text);
        let files = analysis.files().into_iter().map(|(name, _)| FileId::of(name)).collect();
        Some(Root { file: file.clone(), analysis, files, project_error })
    }

    /// The analyses of the other files that include this one, directly or not.
    pub fn includers(&mut self, file: &FileId) -> Vec<Rc<Root>> {
        let mut candidates: BTreeSet<_> = self.documents.keys().cloned().collect();
        for (folder, depth) in self.searched_for(file) {
            if !self.includers.contains_key(&folder) {
                self.includers.insert(folder.clone(), self.search(&folder, depth));
            }
            let found = self.includers[&folder].iter().filter(|(_, files)| files.contains(file));
            candidates.extend(found.map(|(includer, _)| includer.clone()));
        }
        candidates.retain(|it| it != file && it.is_game() == file.is_game());
        candidates
            .iter()
            .filter_map(|it| self.root(it))
            .filter(|it| it.files.contains(file))
            .collect()
    }

    /// Those of them that are open, and so show findings in it.
    pub fn open_includers(&mut self, file: &FileId) -> Vec<Rc<Root>> {
        let others: Vec<_> = self.documents.keys().filter(|it| *it != file).cloned().collect();
        others.iter().filter_map(|it| self.root(it)).filter(|it| it.files.contains(file)).collect()
    }

    /// The whole programs that the file is a part of, or else the file itself.
    pub fn outermost(&mut self, file: &FileId) -> Vec<Rc<Root>> {
        let mut all = self.includers(file);
        all.extend(self.root(file));
        let is_part = |part: &Root| {
            all.iter().any(|it| it.files.contains(&part.file) && !part.files.contains(&it.file))
        };
        all.iter().filter(|it| !is_part(it)).cloned().collect()
    }

    /// The editor's folders, and the project's or else the file's own. Each comes with how deep to look.
    fn searched_for(&self, file: &FileId) -> Vec<(PathBuf, usize)> {
        let mut folders: Vec<_> = self.folders.iter().map(|it| (it.clone(), usize::MAX)).collect();
        let around = project::find(file.path()).map_or((file.0.clone(), 1), |it| (it, usize::MAX));
        let around = around.0.parent().map(|folder| (folder.to_owned(), around.1));
        folders.extend(around.filter(|(it, _)| {
            it.is_absolute() && !self.folders.iter().any(|open| it.starts_with(open))
        }));
        folders
    }

    fn search(&self, folder: &Path, depth: usize) -> Vec<(FileId, BTreeSet<FileId>)> {
        let is_ours = |entry: &walkdir::DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0 || !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&&*name)
        };
        let entries = WalkDir::new(folder).max_depth(depth).into_iter().filter_entry(is_ours);
        let sources = entries.take(MAX_ENTRIES).flatten().filter(|it| is_source(it.path()));
        let has_includes = |file: &FileId| {
            read(file.path()).is_some_and(|it| it.to_ascii_lowercase().contains("#include"))
        };
        let files = sources.map(|it| FileId::of(it.path())).filter(has_includes);
        files.filter_map(|file| Some((file.clone(), self.analyse(&file)?.files))).collect()
    }
}

fn read(path: &Path) -> Option<String> {
    let file = path.is_file().then(|| std::fs::File::open(path))?.ok()?;
    eli::read_script(&path.to_string_lossy(), file).ok()
}
