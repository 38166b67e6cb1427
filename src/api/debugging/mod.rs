//! The debugger, which speaks the Debug Adapter Protocol. `docs/debugging.md` is its manual.
//!
//! It lives in the process of the engine: in a host that listens, or in the adapter, which runs a
//! launched program itself and only relays for an attached one. A [`session`] is shared by two
//! threads. The connection's takes requests; the engine's asks the [`debugger`] at each statement
//! whether to [`stop`], and then answers for a [`script`] or a [`game`].

mod adapter;
mod breakpoints;
mod debugger;
mod game;
mod launch;
mod listener;
mod relay;
mod script;
mod session;
mod sources;
mod stepping;
mod stop;
mod terminal;
mod tree;
mod wire;

use std::any::Any;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

pub use adapter::serve_debug_adapter;
use debugger::{Debugger, Seat};
pub(super) use game::run_game;
use listener::Listener;

use super::Engine;
use crate::runtime::budget::NAP;

impl Engine {
    /// Lets an editor that knows `token` attach a debugger on this port of 127.0.0.1, and gives the
    /// port; for 0, the system picks one. It needs the cargo feature `debugger`.
    ///
    /// Whoever has the token can run any code that a script could. It fails if the token is empty,
    /// the port is taken or a script is running. An earlier port is closed first.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// let port = engine.listen_for_debugger(0, "a long and random text")?;
    /// assert_ne!(port, 0);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn listen_for_debugger(&mut self, port: u16, token: &str) -> io::Result<u16> {
        if token.is_empty() {
            return Err(io::Error::new(ErrorKind::InvalidInput, "the token is empty"));
        }
        if self.machine.run.is_active {
            return Err(io::Error::new(ErrorKind::ResourceBusy, "a script is running"));
        }
        self.stop_listening_for_debugger();
        let seat = Arc::new(Seat::default());
        let listener = Listener::open(port, token, Arc::clone(&seat))?;
        let (port, echoed) = (listener.port, Arc::clone(&seat));
        self.machine.host.console.echo = Some(Box::new(move |bytes| {
            if let Some(session) = echoed.session() {
                session.outbox.output("stdout", &String::from_utf8_lossy(bytes));
            }
        }));
        self.machine.observe(Box::new(Debugger::new(seat, Some(listener))));
        Ok(port)
    }

    /// Waits until an editor has attached and set its breakpoints, and tells whether one has. It
    /// gives up after `timeout`, at an [interrupt](Self::interrupter), and if nothing listens.
    pub fn wait_for_debugger(&mut self, timeout: Duration) -> bool {
        let observer = self.machine.observation.as_ref().map(|it| &*it.observer as &dyn Any);
        let Some(debugger) = observer.and_then(|it| it.downcast_ref::<Debugger>()) else {
            return false;
        };
        let (seat, start) = (Arc::clone(&debugger.seat), Instant::now());
        let interrupt = Arc::clone(&self.machine.budget.interrupt);
        if !self.machine.run.is_active {
            interrupt.store(false, Ordering::Relaxed);
        }
        self.machine.budget.end_grant();
        while seat.session().is_none() {
            if start.elapsed() >= timeout || interrupt.load(Ordering::Relaxed) {
                return false;
            }
            std::thread::sleep(NAP);
            self.machine.host.poll();
        }
        true
    }

    /// Closes the debugger's port and drops its editor, as dropping the engine does.
    pub fn stop_listening_for_debugger(&mut self) {
        if self.machine.observation.take().is_some() {
            self.machine.host.console.echo = None;
            self.machine.budget.be_observed(false);
        }
    }
}
