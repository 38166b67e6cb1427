//! E1P, the language of quests and dialogue. `grammar-notes/e1p.md` gives its grammar.
//!
//! Text goes through [`syntax`] to a tree, [`resolve`] binds each name in that tree and checks the
//! types, [`program`] lays it out as a row of ops, and [`play`] runs those. A game in progress is plain
//! data, which [`save`] stores and [`explore`] copies at every choice. Decoding, diagnostics, limits, the
//! sandbox, chance, parameters and the host's functions are the engine's, shared with ELI.

pub mod ast;
pub mod explore;
mod flow;
pub mod game;
#[cfg_attr(not(feature = "debugger"), allow(dead_code, unused_imports))]
pub mod inspect;
mod lints;
mod mentions;
pub mod play;
pub mod problem;
pub mod program;
mod resolve;
pub mod save;
#[allow(dead_code, reason = "it is for an editor")]
pub mod symbols;
mod syntax;
pub mod value;
mod visit;

use std::io;
use std::path::Path;
use std::sync::Arc;

use program::Program;

use crate::report::{Diagnostic, Problem, Severity};
use crate::runtime::access::Sandbox;
use crate::source::files::read_text;
use crate::source::{Site, Source};

pub fn is_quest(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("e1p") || it.eq_ignore_ascii_case("a"))
}

/// How included files are read.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    pub sandbox: Option<&'a Sandbox>,
    pub read: &'a dyn Fn(&Path) -> io::Result<String>,
}

impl<'a> Files<'a> {
    pub fn on_disk(sandbox: Option<&'a Sandbox>) -> Self {
        Self { sandbox, read: &read_text }
    }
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

/// Gives `None` after a syntax error: with a definition lost, each use of it would be reported as well.
fn read(source: &Arc<Source>, files: Files<'_>, remarks: &mut Remarks) -> Option<game::Game> {
    let (definitions, includes) = syntax::parse(source, files, false, remarks);
    (!remarks.has_errors())
        .then(|| game::Game { includes, ..resolve::resolve(definitions, source, remarks) })
}

/// Gives a game unless `remarks` gets an error. Then they are in the order of the text.
pub fn load(source: &Arc<Source>, files: Files<'_>, remarks: &mut Remarks) -> Option<Program> {
    crate::os::stack::with_room(|| {
        let game = read(source, files, remarks).filter(|_| !remarks.has_errors());
        if game.is_none() {
            crate::check::sort(&mut remarks.0, source);
        }
        game.map(Program::new)
    })
}

pub fn check_with(source: &Arc<Source>, files: Files<'_>) -> Vec<Diagnostic> {
    crate::os::stack::with_room(|| {
        let mut remarks = Remarks::default();
        if let Some(game) = read(source, files, &mut remarks) {
            lints::lint(&game, &mut remarks);
        }
        remarks.0.retain(|remark| remark.severity() != Severity::Info);
        crate::check::sort(&mut remarks.0, source);
        remarks.0
    })
}
