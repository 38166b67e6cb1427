//! Limits and the sandbox. `docs/safety.md` says what they do and do not promise.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::Engine;

/// Stops an engine's run from another thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Ends the run that is under way with [`Error::Limit`](crate::Error::Limit). Between runs it does nothing.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Engine {
    /// Limits each run to this many statements; a round of an empty loop counts. At first there is no limit.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.set_max_steps(Some(1_000));
    /// let endless = engine.run_text("#begin; while (1) { #protect { } } #end;");
    /// assert!(matches!(endless, Err(eli::Error::Limit(_))));
    /// assert!(engine.run_text("#begin; count(100) { } #end;").is_ok());
    /// ```
    pub fn set_max_steps(&mut self, steps: Option<u64>) {
        self.machine.budget.limits.steps = steps;
        self.machine.budget.end_grant();
    }

    /// Limits the wall time of each run from the next on. At first there is no limit.
    pub fn set_timeout(&mut self, time: Option<Duration>) {
        self.machine.budget.limits.time = time;
    }

    /// Limits the bytes held in texts, objects, definitions and messages. At first it is 1 GiB, or
    /// 256 MiB in a 32-bit process.
    pub fn set_max_memory(&mut self, bytes: usize) {
        self.machine.budget.set_memory_limit(bytes);
    }

    /// The bytes that count against the memory limit now.
    pub fn memory_used(&self) -> usize {
        self.machine.budget.memory_used()
    }

    /// Limits the depth of calls, includes, `_Run` and nested objects, from the next run on. At first it is 10,000.
    pub fn set_max_depth(&mut self, depth: usize) {
        self.machine.budget.limits.depth = depth;
    }

    /// A handle with which any thread can stop this engine's runs.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(Arc::clone(&self.machine.budget.interrupt))
    }

    /// Denies scripts `_System`, libraries, and all files but those below an [allowed](Self::allow_dir)
    /// folder. Turning it off forgets the allowed folders.
    pub fn set_sandbox(&mut self, is_on: bool) {
        self.machine.host.sandbox =
            is_on.then(|| self.machine.host.sandbox.take().unwrap_or_default());
    }

    /// Turns the sandbox on, and lets scripts read and write below `folder`, which must exist.
    pub fn allow_dir(&mut self, folder: impl AsRef<Path>) -> io::Result<()> {
        let sandbox = self.machine.host.sandbox.get_or_insert_default();
        let folder = folder.as_ref().canonicalize()?;
        if !folder.is_dir() {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        sandbox.allowed.push(folder);
        Ok(())
    }
}
