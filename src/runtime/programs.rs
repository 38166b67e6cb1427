//! Running whole texts in the frame of whoever asks: a script, an include, `_Run` text.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::code::{Flow, Program, code_bytes};
use super::scope::Scope;
use super::{Fault, Machine, Outcome};
use crate::report::shown_path;
use crate::source::Site;
use crate::source::files::read_text;
use crate::source::paths::Folders;
use crate::syntax::Framing;
use crate::value::{Exit, Text};

impl Machine {
    /// Triggers are checked between the statements of the script itself, and of nothing else.
    #[inline]
    pub(crate) fn run_program(&mut self, program: &Program, is_script: bool) -> Flow {
        if !program.warnings.is_empty() {
            program.warnings.iter().for_each(|warning| self.report_warning(warning.clone()));
            self.raise_denied()?;
        }
        let mut rest = self.run_statements(program, is_script)?;
        while let Some(program) = rest {
            rest = self.run_statements(&program, is_script)?;
        }
        Ok(())
    }

    /// Stops early if an include has changed the quotes, and gives the rest, parsed anew.
    #[inline(always)]
    fn run_statements(
        &mut self,
        program: &Program,
        is_script: bool,
    ) -> Result<Option<Box<Program>>, Exit> {
        if let Some(fatal) = &program.fatal {
            return Err(fatal.fail(self).into());
        }
        self.fit_frame(&program.scope);
        for (step, quotes) in &program.statements {
            if *quotes != self.run.quotes {
                return Ok(Some(self.parse_anew(&step.site, &program.scope)));
            }
            step.run(self)?;
            if is_script && !self.run.triggers.is_empty() {
                self.check_triggers()?;
            }
        }
        Ok(None)
    }

    #[cold]
    fn parse_anew(&mut self, from: &Site, scope: &Rc<Scope>) -> Box<Program> {
        let offset = from.span.start as usize;
        let rest = self.code.compiler.program(
            &from.source,
            offset,
            Framing::Loose,
            self.run.quotes,
            scope,
        );
        self.code.statements_parsed += rest.statements_parsed;
        Box::new(rest)
    }

    /// A header's, a prompt's or `_Run`'s text, compiled for the running frame.
    #[inline]
    pub(crate) fn loose_program(
        &mut self,
        name: &Text,
        text: &Text,
        scope: &Rc<Scope>,
        site: &Site,
    ) -> Outcome<Rc<Program>> {
        if let Some(program) = self.code.find(name, text, self.run.quotes, Rc::as_ptr(scope)) {
            return Ok(program);
        }
        // A script can write far more code than its host could hold once compiled.
        self.reserve(code_bytes(text, self.run.quotes) + text.len(), site)?;
        Ok(self.code.loose(name, text, self.run.quotes, scope))
    }

    /// `_Run`: an error is contained, and a `#return` does not pass.
    pub(crate) fn run_text(
        &mut self,
        text: &Text,
        scope: &Rc<Scope>,
        site: &Site,
    ) -> Outcome<bool> {
        let outer = self.run.barrier.replace(self.variables.frame().base());
        let outcome = self.contain(|machine| {
            let name = machine.run_name.clone();
            let program = machine.loose_program(&name, text, scope, site)?;
            let flow = machine.deeper(site, |machine| Ok(machine.run_program(&program, false)))?;
            flow.inspect_err(|_| machine.note_caller(site, || "run here".to_owned()))
        });
        self.run.barrier = outer;
        outcome.map_err(|_| super::Unwind)
    }

    /// Whether a `#return` in code that was compiled without knowing has a call to leave.
    pub(crate) fn may_return(&self) -> bool {
        !self.is_in_script() && self.run.barrier != Some(self.variables.frame().base())
    }

    /// `named` is where the file's name stands in the statement at `site`.
    pub(crate) fn include(
        &mut self,
        written: &str,
        named: &Site,
        scope: &Rc<Scope>,
        site: &Site,
    ) -> Flow {
        let path = self.find_include(written, named)?;
        if let Some(listener) = &mut self.reloading.on_include {
            listener(&path);
        }
        let text = read_text(&path)
            .map_err(|cause| self.fail(named, Fault::Include { path: shown_path(&path), cause }))?;
        let flow =
            self.run_included(&Text::new(&path.to_string_lossy()), &text.into(), scope, site);
        flow.inspect_err(|_| self.note_caller(site, || "included here".to_owned()))
    }

    fn run_included(&mut self, name: &Text, text: &Text, scope: &Rc<Scope>, site: &Site) -> Flow {
        let program = self.loose_program(name, text, scope, site)?;
        self.admit_edit(&program)?;
        self.deeper(site, |machine| Ok(machine.run_program(&program, false)))?
    }

    /// What is not found in the usual places is looked for beside the file that includes it.
    fn find_include(&mut self, written: &str, site: &Site) -> Outcome<PathBuf> {
        let usual = self.host.folders.for_reading(written);
        let is_visible = |path: &Path| {
            path.exists() && self.host.sandbox.as_ref().is_none_or(|it| it.admit(path).is_some())
        };
        let includer = Path::new(site.as_written().source.name());
        if !is_visible(&usual)
            && !written.starts_with(['/', '\\'])
            && let Some(folder) = includer.parent().filter(|_| includer.is_file())
            && let beside =
                (Folders { base: folder.into(), work: None }).for_reading(&format!("./{written}"))
            && is_visible(&beside)
            && (self.host.sandbox.is_none()
                || !is_visible(&self.host.folders.for_reading(&format!("./{written}"))))
        {
            return self.path_to_read(
                &std::path::absolute(&beside).unwrap_or(beside).to_string_lossy(),
                site,
            );
        }
        self.path_to_read(written, site)
    }
}
