//! Puts an engine together. It stands above all folders, because plug-ins need the C interface.

use crate::api::Engine;

impl Engine {
    /// An engine with the built-in functions, on the process's standard input and output.
    pub fn new() -> Self {
        Self::bare()
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}
