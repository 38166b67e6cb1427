//! Answering an editor while the engine stands still, in either language.

use std::sync::atomic::Ordering;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::session::Session;
use super::stepping::{Position, Stride};
use super::wire::{Answer, Request, THREAD};
use crate::report::{Diagnostic, excerpt, shortened};
use crate::runtime::Machine;
use crate::source::Site;

/// What an expression or a condition may take, so that a slip does not hang the host.
const PATIENCE: Duration = Duration::from_secs(5);
/// For an editor that does not ask for a page.
const MAX_ROWS: usize = 1_000;
const MAX_CHARACTERS_IN_A_ROW: usize = 1_000;
const MAX_CHARACTERS: usize = 1 << 20;

/// A value as the editor shows it.
pub struct Row<Node> {
    pub name: String,
    pub value: String,
    pub kind: String,
    /// What it opens into, and how many items that has.
    pub inside: Option<(Node, usize)>,
}

impl<Node> Row<Node> {
    pub fn plain(name: String, value: String) -> Self {
        Self { name, value, kind: String::new(), inside: None }
    }

    pub fn group(name: &str, node: Node, items: usize) -> Self {
        Self { inside: Some((node, items)), ..Self::plain(name.into(), String::new()) }
    }
}

/// A script or a game that has stopped. Its calls are numbered from the innermost.
pub trait Subject {
    /// Something that has rows.
    type Node: Clone;

    fn machine(&mut self) -> &mut Machine;
    fn position(&self) -> Position;
    fn calls(&self) -> Vec<(String, Site)>;
    fn scopes(&self, call: usize) -> Vec<Row<Self::Node>>;
    /// The rows that have names, at most `most` of them.
    fn members(&self, node: &Self::Node, most: usize) -> Vec<Row<Self::Node>>;
    /// The rows that an editor asks for in pages.
    fn items(&self, node: &Self::Node, start: usize, count: usize) -> Vec<Row<Self::Node>>;
    fn evaluate(&mut self, call: usize, text: &str) -> Result<Row<Self::Node>, String>;
    fn set(&mut self, node: &Self::Node, name: &str, text: &str)
    -> Result<Row<Self::Node>, String>;
    fn holds(&mut self, condition: &str) -> Result<bool, String>;
}

/// Does `work` so that the script finds its limits, its messages and its error as it left them.
fn aside<S: Subject, T>(subject: &mut S, work: impl FnOnce(&mut S) -> T) -> T {
    let machine = subject.machine();
    let (budget, stops) =
        (machine.budget.set_aside(), (machine.stop.take(), machine.deferred_stop.take()));
    let journal = std::mem::take(&mut machine.host.journal);
    let last_error = machine.run.last_error.clone();
    let result = work(subject);
    let machine = subject.machine();
    machine.budget.take_up(budget);
    (machine.stop, machine.deferred_stop) = stops;
    (machine.host.journal, machine.run.last_error) = (journal, last_error);
    result
}

pub fn test(subject: &mut impl Subject, condition: &str) -> Result<bool, String> {
    aside(subject, |subject| {
        subject.machine().budget.allow_time(PATIENCE);
        subject.holds(condition)
    })
}

/// Stays until the editor resumes or leaves, or the host interrupts. Gives the step to take, if any.
/// `error` is what has led here, and whether it will be caught.
pub fn hold(
    session: &Session,
    subject: &mut impl Subject,
    reason: &str,
    error: Option<(Diagnostic, bool)>,
) -> Option<Stride> {
    // A broken output is found again by the script's next write.
    let _ = subject.machine().host.console.flush();
    let mut event = json!({ "reason": reason, "threadId": THREAD, "allThreadsStopped": true });
    if let Some((error, _)) = &error {
        event["text"] = json!(shortened(error.message(), MAX_CHARACTERS_IN_A_ROW));
    }
    session.begin_stop();
    session.outbox.event("stopped", event);
    aside(subject, |subject| {
        let mut calls = subject.calls();
        // A statement may have many lines, and the error knows which one.
        if let (Some((_, top)), Some(site)) =
            (calls.first_mut(), error.as_ref().and_then(|(it, _)| it.site()))
            && std::sync::Arc::ptr_eq(&top.source, &site.source)
            && top.span.range().contains(&site.span.range().start)
        {
            *top = site.clone();
        }
        Stopped { session, subject, calls, error, nodes: Vec::new() }.serve()
    })
}

struct Stopped<'a, S: Subject> {
    session: &'a Session,
    subject: &'a mut S,
    calls: Vec<(String, Site)>,
    error: Option<(Diagnostic, bool)>,
    /// A `variablesReference` counts them from 1, as a `frameId` does the calls.
    nodes: Vec<S::Node>,
}

/// The arguments of all the requests that are answered here.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Arguments {
    frame_id: Option<usize>,
    variables_reference: usize,
    #[serde(alias = "startFrame")]
    start: Option<usize>,
    #[serde(alias = "levels")]
    count: Option<usize>,
    filter: Option<String>,
    context: Option<String>,
    name: String,
    #[serde(alias = "value")]
    expression: String,
}

impl<S: Subject> Stopped<'_, S> {
    fn serve(&mut self) -> Option<Stride> {
        let Session { outbox, .. } = self.session;
        loop {
            let machine = self.subject.machine();
            machine.host.poll();
            if machine.budget.interrupt.load(Ordering::Relaxed) || self.session.state().is_over {
                self.session.end_stop();
                outbox.event("continued", json!({ "threadId": THREAD }));
                return None;
            }
            let Some(request) = self.session.next_request() else { continue };
            let stride = match request.command.as_str() {
                "continue" => None,
                "next" => Some(Stride::Over),
                "stepIn" => Some(Stride::In),
                "stepOut" => Some(Stride::Out),
                _ => {
                    self.subject.machine().budget.allow_time(PATIENCE);
                    outbox.respond(&request, self.answer(&request));
                    continue;
                }
            };
            outbox.respond(&request, Ok(json!({ "allThreadsContinued": true })));
            self.session.end_stop();
            return stride;
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let arguments: Arguments = request.parsed()?;
        let (start, count) = (arguments.start.unwrap_or(0), arguments.count.filter(|&it| it > 0));
        match request.command.as_str() {
            "stackTrace" => {
                let sources = &mut self.session.state().sources;
                let calls =
                    self.calls.iter().zip(1..).skip(start).take(count.unwrap_or(usize::MAX));
                let frames = calls.map(|((name, site), id)| sources.frame(id, name, site));
                Ok(
                    json!({ "stackFrames": Vec::from_iter(frames), "totalFrames": self.calls.len() }),
                )
            }
            "scopes" => {
                let scopes = self.subject.scopes(self.call(&arguments)?).into_iter().map(|row| {
                    let mut scope = json!({ "name": row.name, "expensive": false });
                    self.refer(&mut scope, row.inside);
                    scope
                });
                Ok(json!({ "scopes": Vec::from_iter(scopes) }))
            }
            "variables" => self.variables(&arguments, start, count.unwrap_or(MAX_ROWS)),
            "setVariable" => {
                let node = self.node(&arguments)?;
                let row = self.subject.set(&node, &arguments.name, arguments.expression.trim())?;
                Ok(self.show(row, "value", MAX_CHARACTERS_IN_A_ROW))
            }
            "evaluate" => self.evaluate(&arguments),
            "exceptionInfo" => self.exception(),
            _ => Ok(json!({})),
        }
    }

    fn call(&self, arguments: &Arguments) -> Result<usize, String> {
        match arguments.frame_id {
            None => Ok(0),
            Some(id) if (1..=self.calls.len()).contains(&id) => Ok(id - 1),
            Some(id) => Err(format!("there is no frame {id}")),
        }
    }

    fn node(
        &self,
        Arguments { variables_reference: id, .. }: &Arguments,
    ) -> Result<S::Node, String> {
        let node = self.nodes.get(id.wrapping_sub(1)).cloned();
        node.ok_or_else(|| format!("there are no variables under {id}"))
    }

    fn refer(&mut self, shown: &mut Value, inside: Option<(S::Node, usize)>) {
        shown["variablesReference"] = json!(0);
        if let Some((node, items)) = inside {
            // Once it is told of items, VS Code asks for the members only if it is told of those too.
            if items > 0 {
                shown["indexedVariables"] = json!(items);
                shown["namedVariables"] = json!(self.subject.members(&node, MAX_ROWS).len());
            }
            self.nodes.push(node);
            shown["variablesReference"] = json!(self.nodes.len());
        }
    }

    fn show(&mut self, row: Row<S::Node>, key: &str, characters: usize) -> Value {
        let mut shown = json!({ "name": row.name, key: shortened(&row.value, characters) });
        if !row.kind.is_empty() {
            shown["type"] = json!(row.kind);
        }
        self.refer(&mut shown, row.inside);
        shown
    }

    fn variables(&mut self, arguments: &Arguments, start: usize, count: usize) -> Answer {
        let (node, filter) = (self.node(arguments)?, arguments.filter.as_deref());
        let mut rows = Vec::new();
        if filter != Some("indexed") {
            rows = self.subject.members(&node, MAX_ROWS + 1);
            if let Some(last) = rows.get_mut(MAX_ROWS) {
                *last = Row::plain("…".into(), format!("only the first {MAX_ROWS} are shown"));
            }
        }
        if filter != Some("named") {
            rows.extend(self.subject.items(&node, start, count));
        }
        let shown = rows.into_iter().map(|row| self.show(row, "value", MAX_CHARACTERS_IN_A_ROW));
        Ok(json!({ "variables": Vec::from_iter(shown) }))
    }

    fn evaluate(&mut self, arguments: &Arguments) -> Answer {
        let text = arguments.expression.trim();
        // Moving the mouse must change nothing.
        let is_part_of_name = |it: char| it.is_alphanumeric() || "$&._[]".contains(it);
        if arguments.context.as_deref() == Some("hover") && !text.chars().all(is_part_of_name) {
            return Err(format!("`{}` is not a name", excerpt(text)));
        }
        self.subject.machine().host.journal.messages.clear();
        let row = self.subject.evaluate(self.call(arguments)?, text)?;
        if arguments.context.as_deref() == Some("repl") {
            for message in self.subject.machine().host.journal.messages.iter() {
                self.session.outbox.output("stderr", &format!("{message}\n"));
            }
        }
        Ok(self.show(row, "result", MAX_CHARACTERS))
    }

    fn exception(&self) -> Answer {
        let (error, is_caught) = self.error.as_ref().ok_or("the script has not failed")?;
        let help = error.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        Ok(json!({
            "exceptionId": error.code(),
            "description": shortened(error.message(), MAX_CHARACTERS) + &help,
            "breakMode": if *is_caught { "always" } else { "unhandled" },
        }))
    }
}
