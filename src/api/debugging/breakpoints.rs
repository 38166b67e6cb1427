//! Setting breakpoints, each on a line where a statement begins.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use super::session::Session;
use super::sources::{Document, Named};
use super::wire::{Answer, Request};
use crate::e1p;
use crate::source::Source;
use crate::source::files::read_text;
use crate::syntax::ast::{Block, Routine, StatementKind as Is};
use crate::syntax::{self, Framing, Quotes};

pub struct Breakpoint {
    pub document: Document,
    pub line: usize,
    pub condition: Option<String>,
}

#[derive(Deserialize)]
struct Arguments {
    source: Named,
    breakpoints: Option<Vec<Wanted>>,
}

#[derive(Deserialize)]
struct Wanted {
    line: u32,
    condition: Option<String>,
}

pub fn set(session: &Session, request: &Request) -> Answer {
    let Arguments { source, breakpoints } = request.parsed()?;
    let document = session.state().sources.document(source)?;
    let lines = statement_lines(&document);
    let mut state = session.state();
    state.breakpoints.retain(|it| it.document != document);
    let shift = usize::from(state.sources.lines_start_at_0);
    let placed = breakpoints.into_iter().flatten().map(|Wanted { line, condition }| {
        let wanted = (line as usize).saturating_add(shift);
        // A host may run a text under a name that no file has, so then the editor is believed.
        let found = lines.as_ref().map_or(Some(&wanted), |lines| lines.range(wanted..).next());
        let Some(&line) = found else {
            return json!({ "verified": false, "message": "No statement begins on or after this line." });
        };
        let condition = condition.map(|it| it.trim().to_owned()).filter(|it| !it.is_empty());
        state.breakpoints.push(Breakpoint { document: document.clone(), line, condition });
        json!({ "verified": true, "line": line - shift })
    });
    Ok(json!({ "breakpoints": placed.collect::<Vec<_>>() }))
}

/// Gives `None` if they cannot be told from the document alone.
fn statement_lines(document: &Document) -> Option<BTreeSet<usize>> {
    let source = match document {
        Document::Text(source) => Arc::clone(source),
        // Reading a pipe or a device might never end.
        Document::File(path) if !path.is_file() => return None,
        Document::File(path) => Source::new(&path.to_string_lossy(), &read_text(path).ok()?),
    };
    crate::os::stack::with_room(|| match e1p::is_quest(source.name().as_ref()) {
        true => e1p::inspect::statement_lines(&source),
        false => script_lines(&source),
    })
}

fn script_lines(source: &Arc<Source>) -> Option<BTreeSet<usize>> {
    let unit = syntax::parse(source, 0, Framing::Loose, Quotes::default());
    let (mut lines, mut blocks) = (BTreeSet::new(), vec![&unit.body]);
    while let Some(block) = blocks.pop() {
        for statement in &block.statements {
            blocks.extend(blocks_of(&statement.kind));
            if !matches!(statement.kind, Is::When { .. }) {
                lines.insert(source.line_at(statement.span.start).0);
            }
        }
    }
    unit.fatal.is_empty().then_some(lines)
}

fn blocks_of(statement: &Is) -> Vec<&Block> {
    match statement {
        Is::Command(_) | Is::Decoration { .. } | Is::Invalid(..) => Vec::new(),
        Is::If { branches, otherwise } => {
            branches.iter().map(|(_, body)| body).chain(otherwise).collect()
        }
        Is::Select { body, .. }
        | Is::When { body, .. }
        | Is::While { body, .. }
        | Is::For { body, .. }
        | Is::ForEach { body, .. }
        | Is::Count { body, .. }
        | Is::Procedure(Routine { body, .. })
        | Is::Method { routine: Routine { body, .. }, .. }
        | Is::Class { body, .. }
        | Is::ModifyClass { body, .. }
        | Is::Make { body, .. }
        | Is::Protect(body)
        | Is::Trigger { body, .. }
        | Is::Set { body, .. } => vec![body],
    }
}
