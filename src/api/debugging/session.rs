//! One editor's session: what it has asked for, shared between its connection's thread and the engine's.
//!
//! An engine may be idle or busy for hours, so all that needs no engine is answered here at once.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use serde::Deserialize;
use serde_json::json;

use super::breakpoints::{self, Breakpoint};
use super::sources::Sources;
use super::wire::{Answer, Outbox, Request, THREAD, locked};
use crate::runtime::budget::NAP;

/// What only a stopped engine can answer.
const NEED_A_STOP: [&str; 10] = [
    "continue",
    "evaluate",
    "exceptionInfo",
    "next",
    "scopes",
    "setVariable",
    "stackTrace",
    "stepIn",
    "stepOut",
    "variables",
];
const NOT_STOPPED: &str = "the script is not stopped";
const MAX_WAITING_REQUESTS: usize = 1_000;

#[derive(Default)]
pub struct State {
    pub is_configured: bool,
    pub is_over: bool,
    /// The reason to give for stopping at the next statement.
    pub pause: Option<&'static str>,
    pub stops_at_uncaught: bool,
    pub stops_at_caught: bool,
    pub breakpoints: Vec<Breakpoint>,
    pub sources: Sources,
    /// If the editor is the program's input: the lines that it has yet to read.
    pub typed: Option<VecDeque<String>>,
    /// While the engine is stopped: the requests that it has yet to answer.
    waiting: Option<VecDeque<Request>>,
}

pub struct Session {
    pub outbox: Arc<Outbox>,
    state: Mutex<State>,
    has_changed: Condvar,
}

#[derive(Deserialize)]
struct Filters {
    filters: Vec<String>,
}

impl Session {
    pub fn new(outbox: Arc<Outbox>) -> Arc<Self> {
        let state = Mutex::new(State { stops_at_uncaught: true, ..State::default() });
        Arc::new(Self { outbox, state, has_changed: Condvar::new() })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }

    /// Gives what `take` finds, now or after a short wait for a change.
    pub fn poll<T>(&self, take: impl Fn(&mut State) -> Option<T>) -> Option<T> {
        let mut state = self.state();
        take(&mut state).or_else(|| {
            let waited = self.has_changed.wait_timeout(state, NAP * 4);
            take(&mut waited.unwrap_or_else(PoisonError::into_inner).0)
        })
    }

    pub fn end(&self) {
        self.state().is_over = true;
        self.has_changed.notify_all();
    }

    pub fn begin_stop(&self) {
        let mut state = self.state();
        (state.waiting, state.pause) = (Some(VecDeque::new()), None);
    }

    pub fn next_request(&self) -> Option<Request> {
        self.poll(|state| state.waiting.as_mut()?.pop_front())
    }

    pub fn end_stop(&self) {
        let unanswered = self.state().waiting.take();
        unanswered.into_iter().flatten().for_each(|request| self.answer(&request));
    }

    pub fn handle(&self, request: Request) {
        let mut state = self.state();
        // A pause that follows a `continue` must be taken after it.
        let is_for_engine =
            NEED_A_STOP.contains(&request.command.as_str()) || request.command == "pause";
        match state.waiting.as_mut().filter(|_| is_for_engine) {
            Some(waiting) if waiting.len() < MAX_WAITING_REQUESTS => waiting.push_back(request),
            Some(_) => {
                drop(state);
                self.outbox.respond(&request, Err("too many requests are waiting".into()));
            }
            None => {
                drop(state);
                self.answer(&request);
            }
        }
        self.has_changed.notify_all();
    }

    fn answer(&self, request: &Request) {
        let answer = match request.command.as_str() {
            "initialize" => Ok(self.initialize(request)),
            "threads" => Ok(json!({ "threads": [{ "id": THREAD, "name": "ELI" }] })),
            "setBreakpoints" => breakpoints::set(self, request),
            "setExceptionBreakpoints" => self.set_filters(request),
            "source" => self.state().sources.content(request),
            "evaluate" => return self.take_line(request),
            "configurationDone" | "pause" => {
                // The engine acts as soon as the lock is free, and its events must follow the response.
                let mut state = self.state();
                match request.command.as_str() {
                    "pause" => state.pause = Some("pause"),
                    _ => state.is_configured = true,
                }
                return self.outbox.respond(request, Ok(json!({})));
            }
            command if NEED_A_STOP.contains(&command) => Err(NOT_STOPPED.into()),
            "launch" | "attach" => Err("this session has already begun".into()),
            command => Err(format!("there is no request `{}`", crate::report::excerpt(command))),
        };
        self.outbox.respond(request, answer);
    }

    fn initialize(&self, request: &Request) -> serde_json::Value {
        let sources = &mut self.state().sources;
        sources.lines_start_at_0 = request.arguments["linesStartAt1"] == false;
        sources.columns_start_at_0 = request.arguments["columnsStartAt1"] == false;
        json!({
            "supportsConfigurationDoneRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsDelayedStackTraceLoading": true,
            "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true,
            "supportsSetVariable": true,
            "exceptionBreakpointFilters": [
                { "filter": "uncaught", "label": "Uncaught errors", "default": true },
                { "filter": "caught", "label": "Caught errors", "default": false },
            ],
        })
    }

    fn set_filters(&self, request: &Request) -> Answer {
        let Filters { filters } = request.parsed()?;
        let mut state = self.state();
        state.stops_at_uncaught = filters.iter().any(|it| it == "uncaught");
        state.stops_at_caught = filters.iter().any(|it| it == "caught");
        Ok(json!({}))
    }

    /// What is typed into the console while the program runs is its input.
    fn take_line(&self, request: &Request) {
        let mut state = self.state();
        let line = request.arguments["expression"].as_str();
        let answer = match state.typed.as_mut().zip(line) {
            Some((typed, line)) if request.arguments["context"] == "repl" => {
                typed.extend(line.split('\n').map(str::to_owned));
                Ok(json!({ "result": "", "variablesReference": 0 }))
            }
            _ => Err(NOT_STOPPED.into()),
        };
        self.outbox.respond(request, answer);
    }
}
