//! How an engine meets the world around it.

use std::io::{BufRead, Write};
use std::path::PathBuf;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::report::Diagnostic;
use crate::runtime::Engine;

impl Engine {
    /// Sends what scripts write to `output` instead of the standard output.
    pub fn set_output(&mut self, output: impl Write + 'static) {
        // What is still held back belongs to the old output, which is past caring if this fails.
        let _ = self.console.flush();
        self.console.output = Box::new(output);
    }

    /// Makes `_ReadIn` read from `input` instead of the standard input.
    pub fn set_input(&mut self, input: impl BufRead + 'static) {
        self.console.input = Some(Box::new(input));
    }

    /// Makes `_WriteOut` end each text with a line end, as ELI 1.0.3.8 does. It is off at first.
    pub fn set_auto_endl(&mut self, is_on: bool) {
        self.console.adds_line_ends = is_on;
    }

    /// Sets the folder that `.\name` is relative to. At first it is the process's directory.
    pub fn set_base_dir(&mut self, folder: impl Into<PathBuf>) {
        self.folders.base = folder.into();
    }

    /// Makes `_random` give the same numbers each time.
    pub fn set_seed(&mut self, seed: u64) {
        self.random = Some(Xoshiro256PlusPlus::seed_from_u64(seed));
    }

    /// Calls `handler` with each warning, and each error that the script survives, as it happens.
    /// The error that ends a run is the run's result instead.
    pub fn on_message(&mut self, handler: impl FnMut(&Diagnostic) + 'static) {
        self.journal.handler = Some(Box::new(handler));
    }

    pub(crate) fn random(&mut self) -> &mut Xoshiro256PlusPlus {
        self.random.get_or_insert_with(|| {
            // The standard library's hash keys are a source of entropy that cannot fail us here.
            let seed = std::hash::BuildHasher::hash_one(
                &std::hash::RandomState::new(),
                std::time::SystemTime::now(),
            );
            Xoshiro256PlusPlus::seed_from_u64(seed)
        })
    }
}
