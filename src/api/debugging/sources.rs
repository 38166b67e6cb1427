//! Places in scripts, as an editor names and counts them.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};

use super::wire::{Answer, Request};
use crate::source::{Site, Source, Span};

/// Names may be made at run time.
const MAX_KNOWN_NAMES: usize = 4_096;

/// A source as the editor gives it.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Named {
    path: Option<PathBuf>,
    source_reference: Option<usize>,
}

#[derive(Clone)]
pub enum Document {
    /// Under its one true path, if it exists.
    File(PathBuf),
    /// A host's own text, or `_Run`'s.
    Text(Arc<Source>),
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(one), Self::File(other)) => one == other,
            (Self::Text(one), Self::Text(other)) => is_same_text(one, other),
            _ => false,
        }
    }
}

fn is_same_text(one: &Arc<Source>, other: &Arc<Source>) -> bool {
    Arc::ptr_eq(one, other) || one.name() == other.name() && one.text() == other.text()
}

#[derive(Default)]
pub struct Sources {
    pub lines_start_at_0: bool,
    pub columns_start_at_0: bool,
    /// The texts without a file that the editor was told of. A reference counts them from 1.
    texts: Vec<Arc<Source>>,
    true_paths: FxHashMap<String, PathBuf>,
    /// How the editor spells a true path, which it would otherwise open a second time.
    spellings: FxHashMap<PathBuf, PathBuf>,
}

fn true_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Absolute and without `..`, but with its links kept if that is the same file.
fn tidy_path(path: &Path) -> PathBuf {
    let (absolute, mut tidy) = (std::path::absolute(path).unwrap_or_default(), PathBuf::new());
    for part in absolute.components() {
        match part {
            Component::ParentDir => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    if true_path(&tidy) == true_path(path) { tidy } else { true_path(path) }
}

impl Sources {
    pub fn document(&mut self, named: Named) -> Result<Document, String> {
        match (named.source_reference.filter(|&it| it > 0), named.path) {
            (Some(reference), _) => self.text(reference).cloned().map(Document::Text),
            (None, Some(path)) => {
                self.true_paths.clear();
                self.spellings.insert(true_path(&path), path.clone());
                Ok(Document::File(true_path(&path)))
            }
            (None, None) => Err("the source has no path".into()),
        }
    }

    fn text(&self, reference: usize) -> Result<&Arc<Source>, String> {
        let text = self.texts.get(reference.wrapping_sub(1));
        text.ok_or_else(|| format!("there is no source {reference}"))
    }

    pub fn content(&self, request: &Request) -> Answer {
        let reference = request.parsed::<Named>()?.source_reference.unwrap_or_default();
        Ok(json!({ "content": self.text(reference)?.text() }))
    }

    fn true_path_of(&mut self, source: &Source) -> &PathBuf {
        if !self.true_paths.contains_key(source.name()) {
            if self.true_paths.len() == MAX_KNOWN_NAMES {
                self.true_paths.clear();
            }
            self.true_paths.insert(source.name().to_owned(), true_path(source.name().as_ref()));
        }
        &self.true_paths[source.name()]
    }

    pub fn is_of(&mut self, document: &Document, source: &Arc<Source>) -> bool {
        match document {
            Document::File(path) => self.true_path_of(source) == path,
            Document::Text(text) => is_same_text(text, source),
        }
    }

    fn describe(&mut self, source: &Arc<Source>) -> Value {
        let path = self.true_path_of(source).clone();
        if path.is_file() {
            let spelled = self.spellings.get(&path).cloned();
            let path = spelled.unwrap_or_else(|| tidy_path(source.name().as_ref()));
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            return json!({ "name": name, "path": path.to_string_lossy() });
        }
        let known = self.texts.iter().position(|it| is_same_text(it, source));
        let index = known.unwrap_or_else(|| {
            self.texts.push(Arc::clone(source));
            self.texts.len() - 1
        });
        json!({ "name": source.name(), "sourceReference": index + 1 })
    }

    /// A stack frame. Its column is in UTF-16 units.
    pub fn frame(&mut self, id: usize, name: &str, site: &Site) -> Value {
        let (line, whole) = site.source.line_at(site.span.start);
        let before = site.source.slice(Span { end: site.span.start, ..whole });
        json!({
            "id": id,
            "name": name,
            "source": self.describe(&site.source),
            "line": line - usize::from(self.lines_start_at_0),
            "column": before.encode_utf16().count() + usize::from(!self.columns_start_at_0),
        })
    }
}
