//! The engine's side of a session: whether to stop at a statement or an error.

use std::sync::{Arc, Mutex};

use super::listener::Listener;
use super::script::Script;
use super::session::Session;
use super::stepping::{Position, Step, Visits};
use super::stop::{self, Subject};
use super::wire::locked;
use crate::runtime::observing::{Calls, Moment, Observer};
use crate::runtime::{Machine, Stop};
use crate::source::Site;

/// Where an engine finds the session of the editor that is attached.
#[derive(Default)]
pub struct Seat(Mutex<Option<Arc<Session>>>);

impl Seat {
    /// Gives `false` if another editor is there.
    pub fn take(&self, session: &Arc<Session>) -> bool {
        let mut seat = locked(&self.0);
        seat.take_if(|it| it.state().is_over);
        Arc::ptr_eq(seat.get_or_insert_with(|| Arc::clone(session)), session)
    }

    /// The session, once its breakpoints are set.
    pub fn session(&self) -> Option<Arc<Session>> {
        locked(&self.0).clone().filter(|session| {
            let state = session.state();
            state.is_configured && !state.is_over
        })
    }
}

pub struct Debugger {
    pub seat: Arc<Seat>,
    /// The session that `step` and `visits` belong to.
    session: Option<Arc<Session>>,
    step: Option<Step>,
    visits: Visits,
    /// An error leaves many statements, but is stopped at only in the first.
    has_seen_error: bool,
    _listener: Option<Listener>,
}

impl Debugger {
    pub fn new(seat: Arc<Seat>, _listener: Option<Listener>) -> Self {
        let visits = Visits::default();
        Self { seat, session: None, step: None, visits, has_seen_error: false, _listener }
    }

    /// Notices an editor that has come or gone.
    fn session(&mut self, machine: &mut Machine) -> Option<Arc<Session>> {
        let now = self.seat.session();
        if now.as_ref().map(Arc::as_ptr) != self.session.as_ref().map(Arc::as_ptr) {
            (self.step, self.visits) = (None, Visits::default());
            self.session.clone_from(&now);
            machine.budget.single_step(now.is_some());
        }
        now
    }

    pub fn consider(&mut self, subject: &mut impl Subject, moment: Moment) {
        let Some(session) = self.session(subject.machine()) else { return };
        let at = subject.position();
        if at.site.source.name().is_empty() {
            return;
        }
        let mut error = None;
        let reason = match moment {
            Moment::Before => self.reason_before(&session, subject, &at),
            Moment::Waiting => session.state().pause,
            Moment::Leaving { will_catch_errors } => {
                let (found, is_caught) = match subject.machine().stop.as_deref() {
                    Some(Stop::Error(error)) => (error, will_catch_errors),
                    Some(Stop::Limit(limit)) if limit.code() != "interrupted" => (limit, false),
                    _ => return,
                };
                let state = session.state();
                let is_wanted =
                    if is_caught { state.stops_at_caught } else { state.stops_at_uncaught };
                error = Some((found.clone(), is_caught));
                (is_wanted && !std::mem::replace(&mut self.has_seen_error, true))
                    .then_some("exception")
            }
        };
        if let Some(reason) = reason {
            self.visits.begin(&at);
            let stride = stop::hold(&session, subject, reason, error);
            self.step = stride.map(|stride| Step { stride, from: at });
        }
    }

    fn reason_before(
        &mut self,
        session: &Session,
        subject: &mut impl Subject,
        at: &Position,
    ) -> Option<&'static str> {
        self.has_seen_error = false;
        let is_same_visit = self.visits.goes_on(at);
        let mut guard = session.state();
        let state = &mut *guard;
        if state.pause.is_some() || is_same_visit {
            return state.pause;
        }
        let line = at.site.line();
        let here = state
            .breakpoints
            .iter()
            .filter(|it| it.line == line && state.sources.is_of(&it.document, &at.site.source));
        let conditions: Vec<_> = here.map(|it| it.condition.clone()).collect();
        drop(guard);
        let mut holds = |condition: &str| {
            stop::test(subject, condition).unwrap_or_else(|cause| {
                let note = format!("The breakpoint's condition `{condition}` failed: {cause}\n");
                session.outbox.output("console", &note);
                true
            })
        };
        if conditions.iter().any(|it| it.as_deref().is_none_or(&mut holds)) {
            return Some("breakpoint");
        }
        self.step.as_ref().filter(|step| step.ends_at(at)).map(|_| "step")
    }
}

impl Observer for Debugger {
    fn notice(&mut self, machine: &mut Machine, calls: &Calls, site: &Site, moment: Moment) {
        self.consider(&mut Script { machine, calls, site }, moment);
    }
}
