//! The lines of one file that a breakpoint can stand on.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::e1p::ast::Definition;
use crate::e1p::visit::{Node, Visitor};
use crate::e1p::{Files, Remarks, syntax};
use crate::source::Source;

/// Gives `None` for a file that does not parse by itself: an `#include` may stand anywhere.
pub fn statement_lines(source: &Arc<Source>) -> Option<BTreeSet<usize>> {
    let (files, mut remarks) =
        (Files { sandbox: None, read: &|_| Ok(String::new()) }, Remarks::default());
    let (definitions, _) = syntax::parse(source, files, false, &mut remarks);
    let (mut lines, mut unseen) = (BTreeSet::new(), Vec::from_iter(&definitions));
    let mut visitor = Visitor(|node| {
        if let Node::Statement(statement) = node {
            lines.insert(statement.site.line());
        }
    });
    while let Some(definition) = unseen.pop() {
        match definition {
            Definition::Routine(routine) => visitor.statements(&routine.body),
            Definition::Object { members: inside, .. }
            | Definition::Section { inside, .. }
            | Definition::Room { inside, .. } => unseen.extend(inside),
            _ => {}
        }
    }
    (!remarks.has_errors()).then_some(lines)
}
