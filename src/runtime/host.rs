//! A machine's connections to the world around it.

use std::collections::VecDeque;
use std::rc::Rc;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::access::Sandbox;
use super::console::Console;
use super::functions::CallSite;
use super::journal::Journal;
use crate::ffi::Libraries;
use crate::source::paths::Folders;

#[derive(Default)]
pub struct Host {
    pub console: Console,
    pub journal: Journal,
    pub folders: Folders,
    pub sandbox: Option<Sandbox>,
    pub libraries: Libraries,
    /// Where the script stands while a host function runs.
    pub call: Option<Rc<CallSite>>,
    /// For an E1P game to take up: the events that the host has thrown, and `None` for a tick.
    pub signals: VecDeque<Option<String>>,
    /// Seeded on first use. The algorithm is named, so that a seed replays on every system.
    pub random: Option<Xoshiro256PlusPlus>,
}

impl Host {
    pub fn random(&mut self) -> &mut Xoshiro256PlusPlus {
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
