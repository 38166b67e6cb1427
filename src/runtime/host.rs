//! A machine's connections to the world around it.

use std::any::Any;
use std::collections::{BTreeMap, VecDeque};
use std::ffi::c_void;
use std::ptr::NonNull;
use std::rc::Rc;
use std::time::Duration;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::Machine;
use super::access::Sandbox;
use super::console::Console;
use super::functions::{CallSite, Function};
use super::journal::Journal;
use super::signature::Signature;
use crate::os::clock::{Instant, SystemTime};
use crate::os::library::Library;
use crate::source::paths::Folders;

#[derive(Default)]
pub struct Host {
    pub console: Console,
    pub journal: Journal,
    pub folders: Folders,
    pub sandbox: Option<Sandbox>,
    pub libraries: Libraries,
    /// What a binding to another language keeps with the machine.
    pub binding: Option<Rc<dyn Any>>,
    pub poll: Option<Poll>,
    /// Where the script stands while a host function runs.
    pub call: Option<Rc<CallSite>>,
    /// For an E1P game to take up: the events that the host has thrown, and `None` for a tick.
    pub signals: VecDeque<Option<String>>,
    /// Seeded on first use. The algorithm is named, so that a seed replays on every system.
    pub random: Option<Xoshiro256PlusPlus>,
}

/// The libraries that scripts have connected.
#[derive(Default)]
pub struct Libraries {
    pub connected: BTreeMap<u32, Connection>,
    pub last_handle: u32,
    /// Makes a function of an export. That takes the C interface, which stands far above this layer.
    pub bind: Option<fn(&mut Machine, Import)>,
}

pub struct Connection {
    pub plugin: Rc<Plugin>,
    /// The built-in functions that its own stand in for, until it is freed.
    pub displaced: Vec<Rc<Function>>,
}

/// Each of its functions shares it, so it is unloaded only when none of them is running.
pub struct Plugin {
    pub handle: u32,
    pub library: Library,
}

/// An export that a script vouches to be a wrapper.
pub struct Import {
    pub signature: Signature,
    pub address: NonNull<c_void>,
    pub plugin: Rc<Plugin>,
}

/// A host's work that must go on during a long run, such as looking for Ctrl-C.
pub struct Poll {
    pub work: Box<dyn FnMut()>,
    pub interval: Duration,
    pub last: Instant,
}

impl Host {
    /// Gives the host its turn, if one is due.
    #[inline]
    pub fn poll(&mut self) {
        if let Some(poll) = self.poll.as_mut().filter(|it| it.last.elapsed() >= it.interval) {
            (poll.work)();
            poll.last = Instant::now();
        }
    }

    pub fn random(&mut self) -> &mut Xoshiro256PlusPlus {
        self.random.get_or_insert_with(|| {
            // The standard library's hash keys are a source of entropy that cannot fail us here.
            let seed =
                std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), SystemTime::now());
            Xoshiro256PlusPlus::seed_from_u64(seed)
        })
    }
}
