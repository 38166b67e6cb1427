//! Diagnostics drawn by `ariadne`.
//!
//! Each place becomes a source of its own that holds only the lines shown. So a report costs the
//! same in a file of any size, and the chain of calls appears in call order, not in line order.

use std::fmt::{self, Write};

use ariadne::{Color, Config, Label, Report, ReportKind};

use super::diagnostic::Details;
use super::{Diagnostic, Location, Severity, breaks_layout, one_line};
use crate::source::{Site, Span};

const MAX_CALLERS_DRAWN: usize = 5;
/// Further along a line than this, a caret helps nobody.
const MAX_COLUMN: usize = 400;
const MAX_SHOWN_AFTER: usize = 160;

pub fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let details = &*diagnostic.0;
    let (snippets, notes) = places(details);
    draw(details, &snippets, &notes, colour).unwrap_or_else(|| {
        let mut text = format!("{diagnostic}\n");
        for line in diagnostic.help().into_iter().chain(notes.iter().map(String::as_str)) {
            let _ = writeln!(text, "  {line}");
        }
        text
    })
}

/// The places to draw, and the callers that get only a line of text.
fn places(details: &Details) -> (Vec<Snippet>, Vec<String>) {
    let mut snippets = Vec::new();
    let mut notes = Vec::new();
    if let Some(site) = &details.site {
        let label = details.label.as_deref().unwrap_or("here");
        if let Some(origin) = site.source.origin() {
            snippets.extend(Snippet::new(origin, "this expands to the text below"));
        }
        snippets.extend(Snippet::new(site, label));
    }
    let drawable = if snippets.is_empty() { 0 } else { MAX_CALLERS_DRAWN };
    for (index, caller) in details.callers.iter().enumerate() {
        let mut description = caller.description.clone();
        if caller.times > 1 {
            let _ = write!(description, " ({} times)", caller.times);
        }
        match Snippet::new(caller.site.as_written(), &description).filter(|_| index < drawable) {
            Some(snippet) => snippets.push(Snippet { is_caller: true, ..snippet }),
            None => notes.push(format!("{}: {description}", Location::of(&caller.site))),
        }
    }
    if details.omitted_callers > 0 {
        notes.push(format!("and {} more calls", details.omitted_callers));
    }
    (snippets, notes)
}

fn draw(details: &Details, snippets: &[Snippet], notes: &[String], colour: bool) -> Option<String> {
    let (kind, accent) = match details.severity {
        Severity::Error => (ReportKind::Error, Color::Red),
        Severity::Warning => (ReportKind::Warning, Color::Yellow),
        Severity::Info => (ReportKind::Advice, Color::Cyan),
    };
    let id = |index: usize| SnippetId { index, file: &snippets[index].file };
    let first = snippets.first()?;
    let mut report = Report::build(kind, (id(0), first.marked.clone()))
        .with_config(Config::default().with_color(colour))
        .with_code(details.code)
        .with_message(one_line(&details.message));
    for (index, snippet) in snippets.iter().enumerate() {
        report.add_label(
            Label::new((id(index), snippet.marked.clone()))
                .with_message(&snippet.label)
                .with_color(if snippet.is_caller { Color::Blue } else { accent })
                .with_order(index as i32),
        );
    }
    report.with_helps(&details.help);
    if !notes.is_empty() {
        report.add_note(notes.join("\n"));
    }
    let mut bytes = Vec::new();
    report.finish().write(Snippets(snippets), &mut bytes).ok()?;
    let drawn = String::from_utf8(bytes).ok()?;
    Some(with_line_numbers(&drawn, snippets))
}

/// `ariadne` 0.6 applies a snippet's line offset in its heading, but numbers its line 1 in the margin.
fn with_line_numbers(drawn: &str, snippets: &[Snippet]) -> String {
    let mut numbers = snippets.iter().map(|snippet| snippet.line.display_line_offset() + 1);
    let width = numbers.clone().max().unwrap_or(1).to_string().len();
    let mut report = String::with_capacity(drawn.len());
    for (index, line) in drawn.lines().map(str::trim_end).enumerate() {
        let numbered = line
            .split_once('│')
            .and_then(|(margin, rest)| Some((margin.strip_suffix("1 ")?, rest)));
        let _ = match numbered {
            _ if index == 0 => writeln!(report, "{line}"),
            Some((margin, rest)) => {
                writeln!(report, "{margin}{:width$} │{rest}", numbers.next().unwrap_or(1))
            }
            None if line.contains('╯') && !line.contains('│') => {
                writeln!(report, "{}", line.replacen('─', &"─".repeat(width), 1))
            }
            None => writeln!(report, "{}{line}", " ".repeat(width - 1)),
        };
    }
    report
}

/// The first line of a site.
struct Snippet {
    file: String,
    line: ariadne::Source<String>,
    /// In characters.
    marked: std::ops::Range<usize>,
    label: String,
    is_caller: bool,
}

impl Snippet {
    fn new(site: &Site, label: &str) -> Option<Self> {
        let start = site.column() - 1;
        if start > MAX_COLUMN {
            return None;
        }
        let (number, line) = site.source.line_at(site.span.start);
        let on_line = Span { start: site.span.start, end: site.span.end.min(line.end) };
        let length = site.source.slice(on_line).trim_end().chars().take(MAX_SHOWN_AFTER).count();
        let shown = site.source.slice(line).chars().take(start + MAX_SHOWN_AFTER);
        let visible = shown.map(|it| if breaks_layout(it) { '\u{fffd}' } else { it });
        // The added space gives a mark at the end of the line something to stand under.
        let text: String = visible.chain([' ']).collect();
        Some(Self {
            file: one_line(site.source.name()).into_owned(),
            line: ariadne::Source::from(text).with_display_line_offset(number - 1),
            marked: start..start + length.max(1),
            label: label.to_owned(),
            is_caller: false,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct SnippetId<'a> {
    index: usize,
    file: &'a str,
}

struct Snippets<'a>(&'a [Snippet]);

impl<'a> ariadne::Cache<SnippetId<'a>> for Snippets<'a> {
    type Storage = String;

    fn fetch(&mut self, id: &SnippetId<'a>) -> Result<&ariadne::Source, impl fmt::Debug> {
        self.0.get(id.index).map(|snippet| &snippet.line).ok_or(id.index)
    }

    fn display<'b>(&self, id: &'b SnippetId<'a>) -> Option<impl fmt::Display + 'b> {
        Some(id.file)
    }
}
