//! Finding mistakes without running anything.
//!
//! A [`survey`] first gathers what the script and its includes could ever define. A [`walk`] then
//! goes through the statements in order. It reports only what is wrong on every possible run: where
//! the survey cannot know, as with `_Run`, aliases or a header's includer, the walk stays silent.

mod calls;
mod classes;
mod includes;
mod lint;
mod members;
mod punctuation;
mod rows;
mod survey;
mod variables;
mod visit;
mod walk;

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

pub use lint::{CODES, Lint};

use crate::report::suggest::closest;
use crate::report::{Diagnostic, Problem, Severity};
use crate::runtime::access::Sandbox;
use crate::runtime::functions::Function;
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
}

/// A function's name and parameters.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub parameters: Vec<crate::runtime::functions::Parameter>,
}

impl From<&Function> for Declared {
    fn from(function: &Function) -> Self {
        Self { name: function.name.to_string(), parameters: function.parameters.clone() }
    }
}

pub fn check(source: &Arc<Source>, framing: Framing, host: &Host<'_>) -> Vec<Diagnostic> {
    crate::os::stack::with_room(|| {
        let mut findings = Findings::default();
        let unit = findings.parse(source, framing, Quotes::default());
        let world = survey::survey(&unit, framing, host, &mut findings);
        walk::walk(&unit, framing, &world, host, &mut findings);
        sort(&mut findings.list, source);
        findings.list
    })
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

#[derive(Default)]
struct Findings {
    list: Vec<Diagnostic>,
    /// A header is walked once for each place that includes it.
    seen: FxHashSet<(*const Source, u32, &'static str)>,
}

impl Findings {
    fn add(&mut self, severity: Severity, site: &Site, problem: &dyn Problem) {
        let written = site.as_written();
        if self.seen.insert((Arc::as_ptr(&written.source), written.span.start, problem.code())) {
            self.list.push(Diagnostic::new(severity, problem, Some(site)));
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
