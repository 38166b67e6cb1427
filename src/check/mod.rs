//! Finding mistakes without running anything.
//!
//! A [`survey`] first gathers what the script and its includes could ever define. A [`walk`] then
//! goes through the statements in order. It reports only what is wrong on every possible run: where
//! the survey cannot know, as with `_Run`, aliases or a header's includer, the walk stays silent.

mod calls;
mod classes;
mod commands;
mod constructors;
mod counters;
mod decorations;
mod files;
mod findings;
mod includes;
mod index;
mod library;
mod lint;
mod lookalikes;
mod loops;
mod members;
mod portable;
mod punctuation;
mod rows;
mod selects;
mod survey;
pub mod symbols;
mod traps;
mod variables;
mod visit;
mod walk;

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

pub use files::{Unsaved, identity};
pub use findings::{Findings, sort};
pub use index::Index;
pub use library::Declared;
pub use lint::{CODES, Finding, Lint};

use crate::runtime::access::Sandbox;
use crate::source::Source;
use crate::source::paths::Folders;
use crate::syntax::{Framing, Quotes, Unit};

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
    sources: Vec<Arc<Source>>,
}

impl Surveyed {
    pub fn new(source: &Arc<Source>, framing: Framing, host: &Host<'_>) -> Self {
        crate::os::stack::with_room(|| {
            let mut findings = Findings::default();
            let unit = findings.parse(source, framing, Quotes::default());
            let world = survey::survey(&unit, framing, host, &mut findings);
            let sources = [source].into_iter().chain(world.includes.sources()).cloned().collect();
            Self { unit, world, findings, sources }
        })
    }

    /// The text's own first.
    pub fn sources(&self) -> &[Arc<Source>] {
        &self.sources
    }

    pub fn check(&self, host: &Host<'_>) -> Findings {
        let mut findings = self.findings.clone();
        walk::walk(&self.unit, &self.world, host, &mut findings);
        sort(&mut findings.list, &self.unit.body.source);
        findings
    }
}
