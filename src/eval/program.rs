//! Code that runs in the frame of whoever asks for it: a script, an include, `_Run` text, a fragment.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::late::Invalid;
use super::row::Row;
use super::{Node, Routine, Step};
use crate::compile::{self};
use crate::report::{Diagnostic, excerpt};
use crate::runtime::fragments::Fragments;
use crate::runtime::memory::CODE_EXPANSION;
use crate::runtime::variables::Scope;
use crate::runtime::{Fault, Machine, Outcome};
use crate::source::files::read_text;
use crate::source::{Site, Source};
use crate::syntax::ast;
use crate::syntax::lexical::{OutsideConstants, is_name_character, is_space};
use crate::syntax::{Framing, Quotes};

/// A whole text, compiled for one scope.
pub struct Program {
    pub name: Rc<str>,
    pub source: Arc<Source>,
    pub scope: Rc<Scope>,
    /// Each with the quotes that it was parsed under.
    pub statements: Vec<(Step, Quotes)>,
    pub fatal: Option<Invalid>,
    pub warnings: Vec<Diagnostic>,
    pub statements_parsed: u64,
}

impl Machine {
    /// Triggers are checked between the statements of the script itself, and of nothing else.
    pub(crate) fn run_program(&mut self, program: &Rc<Program>, is_script: bool) -> Outcome {
        program.warnings.iter().for_each(|warning| self.report(warning.clone()));
        let mut program = Rc::clone(program);
        while let Some(rest) = self.run_statements(&program, is_script)? {
            self.programs.statements_parsed += rest.statements_parsed;
            program = Rc::new(rest);
        }
        Ok(())
    }

    /// Stops early if an include has changed the quotes, and gives the rest, parsed anew.
    fn run_statements(&mut self, program: &Program, is_script: bool) -> Outcome<Option<Program>> {
        if let Some(fatal) = &program.fatal {
            return Err(fatal.fail(self));
        }
        self.fit_frame(&program.scope);
        for (step, quotes) in &program.statements {
            if *quotes != self.run.quotes {
                let (source, offset) = (&step.site.source, step.site.span.start as usize);
                return Ok(Some(compile::program(
                    source,
                    offset,
                    Framing::Loose,
                    self.run.quotes,
                    &program.scope,
                )));
            }
            step.run(self)?;
            if is_script && !self.run.triggers.is_empty() {
                self.check_triggers()?;
            }
        }
        Ok(None)
    }

    /// Runs a header's or `_Run`'s text in the running frame.
    pub(crate) fn run_loose_text(
        &mut self,
        name: &str,
        text: &str,
        scope: &Rc<Scope>,
        site: &Site,
    ) -> Outcome {
        // A script can write far more code than its host could hold once compiled.
        self.reserve(code_bytes(text, self.run.quotes), site)?;
        let program = self.programs.loose(name, text, self.run.quotes, scope);
        self.deeper(site, |machine| machine.run_program(&program, false))
    }
}

/// Roughly what `text` takes once compiled. Constants are only copied.
pub fn code_bytes(text: &str, quotes: Quotes) -> usize {
    const BYTES_PER_TOKEN: usize = 150;
    if text.len() < 1 << 10 {
        return text.len() * CODE_EXPANSION;
    }
    let (mut pieces, mut is_in_name) = (0_usize, false);
    for (_, character) in OutsideConstants::new(text, quotes) {
        let was_in_name = std::mem::replace(&mut is_in_name, is_name_character(character));
        pieces += usize::from(!(is_space(character) || is_in_name && was_in_name));
    }
    text.len().saturating_mul(3).saturating_add(pieces.saturating_mul(BYTES_PER_TOKEN))
}

pub struct Include {
    pub path: Row,
    pub scope: Rc<Scope>,
    pub site: Site,
}

impl Node for Include {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let written = self.path.sym(machine)?.into_text();
        let path = machine.path_to_read(&written, &self.path.site)?;
        let text = read_text(&path).map_err(|cause| {
            machine.fail(
                &self.path.site,
                Fault::Include { path: crate::report::shown_path(&path), cause },
            )
        })?;
        let outcome =
            machine.run_loose_text(&path.to_string_lossy(), &text, &self.scope, &self.site);
        outcome.inspect_err(|_| machine.note_caller(&self.site, || "included here".to_owned()))
    }
}

/// A block that is compiled only when it is known whose variables it will use.
pub struct Deferred {
    pub fragment: ast::Block,
    as_method: OnceCell<Routine>,
}

impl Deferred {
    pub fn new(fragment: &ast::Block) -> Rc<Self> {
        Rc::new(Self { fragment: Rc::clone(fragment), as_method: OnceCell::new() })
    }

    pub fn text(&self) -> &str {
        self.fragment.source.slice(self.fragment.span)
    }

    /// What `Execute` calls.
    pub fn as_method(&self) -> &Routine {
        self.as_method.get_or_init(|| compile::routine("Execute", true, &[], &self.fragment))
    }
}

pub struct Make {
    pub slot: usize,
    pub fragment: Rc<Deferred>,
    pub site: Site,
}

impl Node for Make {
    fn run(&self, machine: &mut Machine) -> Outcome {
        machine.reserve(Fragments::ENTRY_BYTES, &self.site)?;
        let identifier = machine.stacks.fragments.register(Rc::clone(&self.fragment));
        machine.declare_text(self.slot, identifier.into());
        Ok(())
    }
}

pub struct RunFragment {
    pub identifier: Row,
    pub scope: Rc<Scope>,
    pub site: Site,
}

impl Node for RunFragment {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let identifier = self.identifier.sym(machine)?.into_text();
        let Some(fragment) = machine.stacks.fragments.take(&identifier) else {
            return Err(
                machine.fail(&self.identifier.site, Fault::UnknownFragment(excerpt(&identifier)))
            );
        };
        let code = machine.programs.fragment(&fragment.fragment, &self.scope);
        machine.fit_frame(&self.scope);
        let outcome = machine.deeper(&self.site, |machine| code.run(machine));
        outcome.inspect_err(|_| machine.note_caller(&self.site, || "run here".to_owned()))
    }
}
