//! The one place where a script's paths become the system's.

use std::path::PathBuf;

use super::{Engine, Outcome};
use crate::source::Site;

impl Engine {
    pub(crate) fn path_to_read(&mut self, written: &str, _: &Site) -> Outcome<PathBuf> {
        Ok(self.folders.for_reading(written))
    }

    pub(crate) fn path_to_write(&mut self, written: &str, _: &Site) -> Outcome<PathBuf> {
        Ok(self.folders.for_writing(written))
    }

    pub(crate) fn path_of_log(&mut self, name: &str, _: &Site) -> Outcome<PathBuf> {
        Ok(self.folders.work().join(name))
    }
}
