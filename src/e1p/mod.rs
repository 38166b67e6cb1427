//! E1P, the language of quests and dialogue. `grammar-notes/e1p.md` gives its grammar.
//!
//! Text goes through [`syntax`] to a tree, [`resolve`] binds each name in that tree and checks the
//! types, and [`play`] walks it. Decoding, diagnostics, limits, the sandbox, chance, parameters and
//! the host's functions are the engine's, shared with ELI.

mod ast;
mod lints;
pub mod play;
mod problem;
mod resolve;
mod syntax;

use std::path::Path;
use std::sync::Arc;

pub use resolve::Game;

use crate::report::{Diagnostic, Problem, Severity};
use crate::runtime::access::Sandbox;
use crate::source::{Site, Source};

pub fn is_quest(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("e1p") || it.eq_ignore_ascii_case("a"))
}

/// What loading a text has to say: errors, and the notes of `!!`.
#[derive(Default)]
pub struct Remarks(pub Vec<Diagnostic>);

impl Remarks {
    fn add(&mut self, severity: Severity, site: &Site, problem: &dyn Problem) {
        self.0.push(Diagnostic::new(severity, problem, Some(site)));
    }

    fn error(&mut self, site: &Site, problem: &dyn Problem) {
        self.add(Severity::Error, site, problem);
    }

    fn has_errors(&self) -> bool {
        self.0.iter().any(|remark| remark.severity() == Severity::Error)
    }
}

/// Gives a game unless `remarks` gets an error.
pub fn load(
    source: &Arc<Source>,
    sandbox: Option<&Sandbox>,
    remarks: &mut Remarks,
) -> Option<Game> {
    crate::os::stack::with_room(|| {
        let definitions = syntax::parse(source, sandbox, remarks);
        // With a definition lost to a syntax error, each use of it would be reported as well.
        let game = (!remarks.has_errors()).then(|| resolve::resolve(definitions, source, remarks));
        game.filter(|_| !remarks.has_errors())
    })
}

pub fn check(source: &Arc<Source>, sandbox: Option<&Sandbox>) -> Vec<Diagnostic> {
    crate::os::stack::with_room(|| {
        let mut remarks = Remarks::default();
        let definitions = syntax::parse(source, sandbox, &mut remarks);
        if !remarks.has_errors() {
            lints::lint(&resolve::resolve(definitions, source, &mut remarks), &mut remarks);
        }
        remarks.0.retain(|remark| remark.severity() != Severity::Info);
        crate::check::sort(&mut remarks.0, source);
        remarks.0
    })
}
