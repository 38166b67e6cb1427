//! The libraries that a script has connected.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::rc::Rc;

use libloading::Library;

use super::interface::Interface;
use super::wrapper::WrapperPointer;
use crate::source::paths::{Folders, library_spellings};

#[derive(Default)]
pub struct Libraries {
    connected: BTreeMap<u32, Rc<Plugin>>,
    last_handle: u32,
    /// What wrappers are handed. Made when the first one is added.
    pub(super) interface: Option<Rc<Interface>>,
}

/// Each imported function shares it, so it is unloaded only when none of them is running.
pub struct Plugin {
    pub handle: u32,
    library: Library,
}

impl Plugin {
    /// Compilers differ on whether a `__stdcall` export ends in `@4`, so both names are tried.
    pub fn wrapper(&self, symbol: &str) -> Result<WrapperPointer, String> {
        let plain = symbol.strip_suffix("@4").unwrap_or(symbol);
        // SAFETY: the script vouches that the symbol is a wrapper. The pointer is kept only
        // together with this plug-in.
        let find =
            |name: &str| unsafe { self.library.get::<Option<WrapperPointer>>(name).map(|it| *it) };
        let others = [plain.to_owned(), format!("{plain}@4"), format!("_{plain}@4")];
        let found = find(symbol)
            .or_else(|error| others.iter().find_map(|name| find(name).ok()).ok_or(error));
        found.map_err(|error| system_reason(&error))?.ok_or_else(|| "it is null".to_owned())
    }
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
                    self.connected.insert(
                        self.last_handle,
                        Rc::new(Plugin { handle: self.last_handle, library }),
                    );
                    return Ok(self.last_handle);
                }
                Err(error) => reason = system_reason(&error),
            }
        }
        Err(reason)
    }

    pub fn get(&self, handle: u32) -> Option<Rc<Plugin>> {
        self.connected.get(&handle).cloned()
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
