//! One finding: its kind, its words, its place and how the run got there.

use std::fmt;

use super::one_line;
use crate::source::Site;

/// Calls beyond these are only counted, or runaway recursion would fill the report.
const MAX_CALLERS: usize = 16;

/// An error enum that can become a [`Diagnostic`]. `Display` gives the message.
pub trait Problem: fmt::Display {
    /// A stable name for the kind of problem.
    fn code(&self) -> &'static str;

    fn help(&self) -> Option<String> {
        None
    }

    /// A few words to stand under the source.
    fn label(&self) -> Option<String> {
        None
    }
}

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// A statement could not run.
    Error,
    /// Something is probably not as meant, but the script goes on.
    Warning,
    /// A note.
    Info,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
        })
    }
}

/// A place in a script. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location {
    /// The file's path, or the name that the text was compiled under.
    pub file: String,
    /// The first line, counted from 1.
    pub line: usize,
    /// The first character in `line`, counted from 1.
    pub column: usize,
    /// The last line.
    pub end_line: usize,
    /// The character after the last one in `end_line`.
    pub end_column: usize,
}

impl Location {
    pub(crate) fn of(site: &Site) -> Self {
        let site = site.as_written();
        let mut end = site.clone();
        end.span.start = end.span.end;
        Self {
            file: site.source.name().to_owned(),
            line: site.line(),
            column: site.column(),
            end_line: end.line(),
            end_column: end.column(),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", one_line(&self.file), self.line, self.column)
    }
}

/// An error or a warning about a script.
///
/// It displays as one line; [`render`](Self::render) gives a report that shows the source.
#[derive(Clone)]
pub struct Diagnostic(pub(super) Box<Details>);

#[derive(Clone)]
pub(super) struct Details {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub help: Option<String>,
    pub label: Option<String>,
    pub site: Option<Site>,
    pub callers: Vec<Caller>,
    pub omitted_callers: usize,
}

/// A call, `#include`, `#run` or `_Run` that led to the problem.
#[derive(Clone)]
pub(super) struct Caller {
    pub site: Site,
    pub description: String,
    pub times: usize,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, problem: &dyn Problem, site: Option<&Site>) -> Self {
        Self(Box::new(Details {
            severity,
            code: problem.code(),
            message: problem.to_string(),
            help: problem.help(),
            label: problem.label(),
            site: site.filter(|site| !site.source.name().is_empty()).cloned(),
            callers: Vec::new(),
            omitted_callers: 0,
        }))
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// A stable name for this kind of problem, such as `unknown-variable`.
    pub fn code(&self) -> &str {
        self.0.code
    }

    /// What is wrong. For `_throw`, the thrown text.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it, if that is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where it is. A problem with a host's own call has no place in a script.
    pub fn location(&self) -> Option<Location> {
        self.0.site.as_ref().map(Location::of)
    }

    /// The calls and includes that led here, innermost first.
    pub fn callers(&self) -> Vec<Location> {
        self.0.callers.iter().map(|caller| Location::of(&caller.site)).collect()
    }

    /// A report of several lines with the source, in ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        super::render::render(self, colour)
    }

    /// One line of JSON: `file`, `line`, `column`, `end_line`, `end_column`, `severity`, `code`,
    /// `message` and `help`. What it lacks is `null`.
    pub fn to_json(&self) -> String {
        super::json::object(self)
    }

    pub(crate) fn site(&self) -> Option<&Site> {
        self.0.site.as_ref()
    }

    pub(crate) fn add_caller(&mut self, site: &Site, describe: impl FnOnce() -> String) {
        let details = &mut *self.0;
        if site.source.name().is_empty() {
            return;
        }
        let is_full = details.callers.len() == MAX_CALLERS;
        match details.callers.last_mut() {
            Some(last) if details.omitted_callers == 0 && is_same_place(&last.site, site) => {
                last.times += 1;
            }
            _ if is_full => details.omitted_callers += 1,
            _ => {
                let caller = Caller { site: site.clone(), description: describe(), times: 1 };
                details.callers.push(caller);
            }
        }
    }

    /// Turns an error that the script survives into a warning, with `context` before its message.
    pub(crate) fn into_warning(mut self, context: &dyn Problem) -> Self {
        self.0.severity = Severity::Warning;
        self.0.code = context.code();
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// For a host that denies warnings.
    pub(crate) fn into_error(mut self) -> Self {
        self.0.severity = Severity::Error;
        self
    }

    /// Roughly what it holds, beside the sources.
    pub(crate) fn bytes(&self) -> usize {
        let texts = [Some(&self.0.message), self.0.help.as_ref(), self.0.label.as_ref()];
        size_of::<Details>()
            + texts.into_iter().flatten().map(|it| it.capacity() + 16).sum::<usize>()
            + self.0.callers.len() * 128
    }

    /// Bounds what a log keeps of a message, which `_throw` can make as long as it likes.
    pub(crate) fn shorten_message(&mut self, characters: usize) {
        if self.0.message.len() > characters {
            self.0.message = super::shortened(&self.0.message, characters);
        }
    }
}

fn is_same_place(one: &Site, other: &Site) -> bool {
    one.span == other.span && one.source.name() == other.source.name()
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(formatter, "{location}: ")?;
        }
        write!(formatter, "{}[{}]: {}", self.severity(), self.code(), one_line(self.message()))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Diagnostic {}
