//! Finding mistakes without running anything.
//!
//! A [`survey`] first gathers what the script and its includes could ever define. A [`walk`] then
//! goes through the statements in order. It reports only what is wrong on every possible run: where
//! the survey cannot know, as with `_Run`, aliases or a header's includer, the walk stays silent.

mod calls;
mod classes;
mod files;
mod includes;
mod library;
mod lint;
mod loops;
mod members;
mod portable;
mod punctuation;
mod rows;
mod survey;
mod traps;
mod variables;
mod visit;
mod walk;

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

pub use files::Unsaved;
pub use library::Declared;
pub use lint::{CODES, Finding, Lint};

use crate::report::suggest::closest;
use crate::report::{Diagnostic, Severity};
use crate::runtime::access::Sandbox;
use crate::source::paths::Folders;
use crate::source::{Site, Source};
use crate::syntax::{self, Framing, Quotes, Unit};

/// Looking for a similar name is slow, and nobody reads further findings than these.
const MAX_SUGGESTIONS: usize = 200;

/// What is known of the host that a script will run in.
pub struct Host<'a> {
    /// Under their names in lower case.
    pub functions: &'a FxHashMap<CompactString, Declared>,
    pub folders: Folders,
    pub sandbox: Option<&'a Sandbox>,
    pub unsaved: &'a Unsaved,
    /// Whether it may be the original interpreter, which lacks our additions.
    pub is_portable: bool,
}

/// A text that has been parsed and surveyed, with its includes.
pub struct Surveyed {
    unit: Unit,
    world: survey::World,
    findings: Findings,
}

impl Surveyed {
    pub fn new(source: &Arc<Source>, framing: Framing, host: &Host<'_>) -> Self {
        crate::os::stack::with_room(|| {
            let mut findings = Findings::default();
            let unit = findings.parse(source, framing, Quotes::default());
            let world = survey::survey(&unit, framing, host, &mut findings);
            Self { unit, world, findings }
        })
    }

    pub fn check(&self, host: &Host<'_>) -> Findings {
        let mut findings = self.findings.clone();
        walk::walk(&self.unit, &self.world, host, &mut findings);
        sort(&mut findings.list, &self.unit.body.source);
        findings
    }
}

/// Puts the findings in `source` first, and each file's in the order of its lines.
pub fn sort(findings: &mut [Diagnostic], source: &Arc<Source>) {
    findings.sort_by_cached_key(|finding| {
        let site = finding.site().map(Site::as_written);
        site.map(|it| {
            (!Arc::ptr_eq(&it.source, source), it.source.name().to_owned(), it.span.start)
        })
    });
}

#[derive(Clone, Default)]
pub struct Findings {
    pub list: Vec<Diagnostic>,
    /// The text to put at the place of a finding with this code.
    pub corrections: Vec<(Site, &'static str, String)>,
    /// A header is walked once for each place that includes it.
    seen: FxHashSet<(*const Source, u32, &'static str)>,
}

impl Findings {
    fn add(&mut self, severity: Severity, site: &Site, problem: &dyn Finding) {
        let written = site.as_written();
        if self.seen.insert((Arc::as_ptr(&written.source), written.span.start, problem.code())) {
            self.list.push(Diagnostic::new(severity, problem, Some(site)));
            let correction =
                problem.correction(site.text()).filter(|_| site.source.origin().is_none());
            self.corrections.extend(correction.map(|text| (site.clone(), problem.code(), text)));
        }
    }

    fn parse(&mut self, source: &Arc<Source>, framing: Framing, quotes: Quotes) -> Unit {
        let unit = syntax::parse(source, 0, framing, quotes);
        let errors = unit.fatal.iter().map(|error| (Severity::Error, error));
        let warnings = unit.warnings.iter().chain(&unit.remarks).map(|it| (Severity::Warning, it));
        for (severity, found) in errors.chain(warnings) {
            self.add(severity, &Site::new(source, found.span), &found.mistake);
        }
        unit
    }

    fn closest<'a>(
        &self,
        unknown: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Option<String> {
        if self.list.len() < MAX_SUGGESTIONS { closest(unknown, known) } else { None }
    }
}
