//! What a check has found, and what would mend it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CODES, Finding};
use crate::report::suggest::closest;
use crate::report::{Diagnostic, Severity};
use crate::source::{Site, Source};
use crate::syntax::{self, Framing, Quotes, Unit};

/// Looking for a similar name is slow, and nobody reads further findings than these.
const MAX_SUGGESTIONS: usize = 200;

/// Puts the findings in `source` first, and each file's in the order of its lines.
pub fn sort(findings: &mut [Diagnostic], source: &Arc<Source>) {
    findings.sort_by_cached_key(|finding| {
        let site = finding.site().map(Site::as_written);
        site.map(|it| {
            (!Arc::ptr_eq(&it.source, source), it.source.name().to_owned(), it.span.start)
        })
    });
}

/// Where a finding starts, and its code.
type Place = (*const Source, u32, &'static str);

#[derive(Clone, Default)]
pub struct Findings {
    pub list: Vec<Diagnostic>,
    /// The text to put at the place of a finding.
    corrections: FxHashMap<Place, String>,
    /// A header is walked once for each place that includes it.
    seen: FxHashSet<Place>,
}

impl From<Vec<Diagnostic>> for Findings {
    fn from(list: Vec<Diagnostic>) -> Self {
        Self { list, ..Self::default() }
    }
}

/// The name that a finding's help proposes, fitted to the place of the one that it points at.
fn proposal(finding: &Diagnostic, site: &Site) -> Option<String> {
    let name = finding.help()?.strip_prefix("did you mean `")?.strip_suffix("`?")?;
    let name = name.strip_suffix("(…)").unwrap_or(name);
    let has_mark_before = site.source.text()[..site.span.start as usize].ends_with('&');
    let name = name.strip_prefix('&').filter(|_| has_mark_before).unwrap_or(name);
    // A method cannot take the place of a property that is assigned to.
    let is_assigned = site.source.text()[site.span.end as usize..].trim_start().starts_with('=');
    (!(name.contains('…') || name.ends_with("()") && is_assigned)).then(|| name.to_owned())
}

impl Findings {
    /// The place and the text that would mend a finding.
    pub fn fix(&self, finding: &Diagnostic) -> Option<(Site, String)> {
        // In a decoration's expansion, the text at fault is not where the finding is shown.
        let site = finding.site().filter(|site| site.source.origin().is_none())?;
        let code = CODES.iter().find(|it| **it == finding.code())?;
        let correction = self.corrections.get(&(Arc::as_ptr(&site.source), site.span.start, code));
        let text = correction.cloned().or_else(|| proposal(finding, site))?;
        Some((site.clone(), text))
    }

    pub(super) fn add(&mut self, severity: Severity, site: &Site, problem: &dyn Finding) {
        let written = site.as_written();
        let place = (Arc::as_ptr(&written.source), written.span.start, problem.code());
        if self.seen.insert(place) {
            self.list.push(Diagnostic::new(severity, problem, Some(site)));
            let correction =
                problem.correction(site.text()).filter(|_| site.source.origin().is_none());
            self.corrections.extend(correction.map(|text| (place, text)));
        }
    }

    pub(super) fn parse(&mut self, source: &Arc<Source>, framing: Framing, quotes: Quotes) -> Unit {
        let unit = syntax::parse(source, 0, framing, quotes);
        let errors = unit.fatal.iter().map(|error| (Severity::Error, error));
        let warnings = unit.warnings.iter().chain(&unit.remarks).map(|it| (Severity::Warning, it));
        for (severity, found) in errors.chain(warnings) {
            self.add(severity, &Site::new(source, found.span), &found.mistake);
        }
        unit
    }

    pub(super) fn closest<'a>(
        &self,
        unknown: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Option<String> {
        if self.list.len() < MAX_SUGGESTIONS { closest(unknown, known) } else { None }
    }
}
