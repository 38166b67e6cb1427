//! The libraries that a script has connected.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;

use libloading::Library;

use crate::source::paths::{Folders, library_spellings};

#[derive(Default)]
pub struct Libraries {
    connected: BTreeMap<u32, Library>,
    last_handle: u32,
}

impl Libraries {
    /// Gives the library's handle, or the system's reason.
    pub fn connect(&mut self, written: &str, folders: &Folders) -> Result<u32, String> {
        let mut reason = "its name is empty".to_owned();
        for path in candidates(written, folders) {
            // SAFETY: loading runs the library's initialisers. That is what the script asks for.
            match unsafe { Library::new(&path) } {
                Ok(library) => {
                    self.last_handle += 1;
                    self.connected.insert(self.last_handle, library);
                    return Ok(self.last_handle);
                }
                Err(error) => reason = system_reason(&error),
            }
        }
        Err(reason)
    }

    pub fn has(&self, handle: u32) -> bool {
        self.connected.contains_key(&handle)
    }

    pub fn free(&mut self, handle: u32) -> bool {
        self.connected.remove(&handle).is_some()
    }
}

/// The file, if it is found. A bare name that is not is left to the system's own search.
fn candidates(written: &str, folders: &Folders) -> Vec<PathBuf> {
    match folders.for_library(written) {
        Some(path) => vec![path],
        None if written.is_empty() => Vec::new(),
        None if written.contains(['/', '\\']) => vec![folders.for_reading(written)],
        None => library_spellings(written).into_iter().map(PathBuf::from).collect(),
    }
}

fn system_reason(error: &libloading::Error) -> String {
    error.source().map_or_else(|| error.to_string(), ToString::to_string)
}
