//! Following `#include`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::files::identity;
use super::lint::Lint;
use super::survey::{Place, Survey};
use super::visit::literal_text;
use crate::report::{Severity, shown_path};
use crate::runtime::Fault;
use crate::source::paths::Folders;
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{Block, Row};
use crate::syntax::{Framing, Quotes};

#[derive(Default)]
pub struct Includes {
    by_file: FxHashMap<PathBuf, Block>,
    /// What the `#include` whose path stands at this place brings in.
    by_place: FxHashMap<(*const Source, Span), Block>,
    /// The files being surveyed, outermost first, each with whether it is included only sometimes.
    open: Vec<(PathBuf, bool)>,
}

impl Includes {
    pub fn start_at(&mut self, source: &Source) {
        self.open.push((identity(source.name().as_ref()), false));
    }

    pub fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.by_file.values().map(|body| &body.source)
    }

    pub fn at(&self, path: &Row, source: &Arc<Source>) -> Option<&Block> {
        self.by_place.get(&(Arc::as_ptr(source), path.span))
    }
}

impl Survey<'_> {
    pub fn include(&mut self, row: &Row, source: &Arc<Source>, quotes: Quotes, place: Place<'_>) {
        let site = Site::new(source, row.span);
        let found = literal_text(row, source).map(|written| self.find(&written, &site));
        let admitted =
            found.filter(|path| self.host.sandbox.is_none_or(|it| it.admit(path).is_some()));
        match admitted.and_then(|path| self.load(&path, &site, quotes, place)) {
            Some(body) => {
                drop(self.world.includes.by_place.insert((Arc::as_ptr(source), row.span), body))
            }
            None => self.world.has_unseen_code = true,
        }
    }

    fn find(&mut self, written: &str, site: &Site) -> PathBuf {
        let is_there = |path: &PathBuf| {
            self.host.unsaved.exists(path)
                && self.host.sandbox.is_none_or(|it| it.admit(path).is_some())
        };
        let path = self.host.folders.for_reading(written);
        if is_there(&path) || Path::new(&written.replace('\\', "/")).has_root() {
            return path;
        }
        let below = |base: &Path| {
            Folders { base: base.into(), work: None }.for_reading(&format!("./{written}"))
        };
        // A header's `.\` is its includer's folder, which may well be above its own.
        let base = identity(&Path::new(".").join(&self.host.folders.base));
        let above = base.ancestors().take(if self.world.is_header { 4 } else { 1 });
        if let Some(path) = above.map(below).find(is_there) {
            return path;
        }
        let includer = Path::new(site.as_written().source.name());
        let Some(beside) = includer.parent().map(below).filter(is_there) else { return path };
        if self.host.is_portable {
            let lint = Lint::NotPortable("the search for an include beside its includer".into());
            self.findings.add(Severity::Warning, site, &lint);
        }
        beside
    }

    fn load(
        &mut self,
        path: &Path,
        site: &Site,
        quotes: Quotes,
        place: Place<'_>,
    ) -> Option<Block> {
        let (file, includes) = (identity(path), &mut self.world.includes);
        if let Some(start) = includes.open.iter().position(|(open, _)| *open == file) {
            // Behind a condition, it may be a guard that works.
            let is_guarded =
                place.is_conditional || includes.open[start + 1..].iter().any(|(_, it)| *it);
            let severity = if is_guarded { Severity::Warning } else { Severity::Error };
            self.findings.add(severity, site, &Lint::CircularInclude(shown_path(path)));
            return None;
        }
        if let Some(body) = includes.by_file.get(&file) {
            return Some(body.clone());
        }
        let text = self.host.unsaved.read_include(path).map_err(|cause| {
            let severity = if self.world.is_header { Severity::Warning } else { Severity::Error };
            self.findings.add(severity, site, &Fault::Include { path: shown_path(path), cause });
        });
        let source = Source::new(&path.to_string_lossy(), &text.ok()?);
        let body = self.findings.parse(&source, Framing::Loose, quotes).body;
        includes.by_file.insert(file.clone(), body.clone());
        includes.open.push((file, place.is_conditional));
        self.host_comments(&source);
        self.block(&body, place.at_top());
        self.world.includes.open.pop();
        Some(body)
    }
}
