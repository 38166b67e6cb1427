//! The one place where a script's paths become the system's, and so where the sandbox stands.

use std::path::{Component, Path, PathBuf};

use super::{Fault, Machine, Outcome};
use crate::report::excerpt;
use crate::source::Site;

#[derive(Clone, Debug, Default)]
pub struct Sandbox {
    /// Canonical paths.
    pub allowed: Vec<PathBuf>,
}

impl Sandbox {
    /// The path without links and `..`, if that lies in an allowed folder.
    pub fn admit(&self, path: &Path) -> Option<PathBuf> {
        let path = std::path::absolute(path).ok()?;
        // A link that leads nowhere counts as existing, and then fails to resolve.
        let existing = path.ancestors().find(|it| it.symlink_metadata().is_ok())?;
        let missing = path.strip_prefix(existing).ok()?;
        let mut real = existing.canonicalize().ok()?;
        for part in missing.components() {
            let Component::Normal(name) = part else { return None };
            real.push(name);
        }
        self.allowed.iter().any(|folder| real.starts_with(folder)).then_some(real)
    }
}

impl Machine {
    pub(crate) fn path_to_read(&mut self, written: &str, site: &Site) -> Outcome<PathBuf> {
        let mut path = self.host.folders.for_reading(written);
        // What the sandbox hides must not shadow a file in the base directory.
        if let Some(sandbox) = &self.host.sandbox
            && sandbox.admit(&path).is_none()
            && !written.starts_with(['/', '\\'])
            && let below_base = self.host.folders.for_reading(&format!("./{written}"))
            && below_base.exists()
        {
            path = below_base;
        }
        self.admitted(path, written, site)
    }

    pub(crate) fn path_to_write(&mut self, written: &str, site: &Site) -> Outcome<PathBuf> {
        self.admitted(self.host.folders.for_writing(written), written, site)
    }

    pub(crate) fn path_of_log(&mut self, name: &str, site: &Site) -> Outcome<PathBuf> {
        self.admitted(self.host.folders.work().join(name), name, site)
    }

    fn admitted(&mut self, path: PathBuf, written: &str, site: &Site) -> Outcome<PathBuf> {
        // Files are slow, so the clock is looked at after each.
        self.budget.end_grant();
        let Some(sandbox) = &self.host.sandbox else { return Ok(path) };
        sandbox.admit(&path).ok_or_else(|| self.fail(site, Fault::DeniedPath(excerpt(written))))
    }

    pub(crate) fn outside_sandbox(&mut self, function: &'static str, site: &Site) -> Outcome {
        if self.host.sandbox.is_some() {
            Err(self.fail(site, Fault::DeniedFunction(function)))
        } else {
            Ok(())
        }
    }
}
