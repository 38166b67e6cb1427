//! Puts an engine together. It stands above all folders, because plug-ins need the C interface.

use crate::api::Engine;

impl Engine {
    /// An engine with the built-in functions, on the process's standard input and output.
    pub fn new() -> Self {
        #[cfg_attr(not(any(unix, windows)), expect(unused_mut))]
        let mut engine = Self::bare();
        #[cfg(any(unix, windows))]
        {
            engine.machine.host.libraries.bind =
                Some(|machine, import| crate::ffi::add_import(Self::of(machine), import));
        }
        engine
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}
