//! Findings as diagnostics, and their quick fixes.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::io;

use eli::Severity;
use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{self as lsp, Diagnostic, DiagnosticSeverity, Position, Range};

use super::convert::Ranges;
use super::workspace::FileId;
use super::{Answer, Server, contained, transport};

/// More than these in one file help nobody, and slow the editor down.
const MAX_FINDINGS: usize = 1_000;

/// By the URI of the file that they are in.
type ByFile = BTreeMap<String, Vec<Diagnostic>>;

/// What the check of each open document has found. A header shows what all of its includers found in it.
#[derive(Default)]
pub struct Published(HashMap<FileId, ByFile>);

fn diagnostic(finding: &eli::Diagnostic, range: Range) -> Diagnostic {
    let severity = match finding.severity() {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        _ => DiagnosticSeverity::INFORMATION,
    };
    let message = [Some(finding.message()), finding.help()].into_iter().flatten();
    Diagnostic {
        range,
        severity: Some(severity),
        code: Some(lsp::NumberOrString::String(finding.code().to_owned())),
        source: Some("eli".to_owned()),
        message: message.collect::<Vec<_>>().join("; "),
        tags: (finding.code() == "unreachable-code").then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}

impl Server {
    pub(super) fn check_all(&mut self) -> io::Result<()> {
        while self.workspace.has_unchecked() {
            self.check_next()?;
        }
        Ok(())
    }

    pub(super) fn check_next(&mut self) -> io::Result<()> {
        let Some(file) = self.workspace.next_unchecked() else { return Ok(()) };
        let found = contained(|| Ok(self.findings(&file))).ok().flatten().unwrap_or_default();
        if !found.is_empty() {
            self.unindexed.get_or_insert_with(|| file.clone());
        }
        let mut affected: BTreeSet<_> = found.keys().cloned().collect();
        affected
            .extend(self.published.0.insert(file, found).into_iter().flat_map(BTreeMap::into_keys));
        // What a document that waits for its check found before may be out of place by now.
        let current = |(file, _): &(&FileId, &ByFile)| !self.workspace.is_unchecked(file);
        for uri in affected {
            let mut seen = HashSet::new();
            let all = self
                .published
                .0
                .iter()
                .filter(current)
                .filter_map(|(_, it)| it.get(&uri))
                .flatten();
            let mut diagnostics: Vec<_> =
                all.filter(|it| seen.insert((it.range, &it.code))).cloned().collect();
            diagnostics.sort_by_key(|it| it.range.start);
            let Ok(uri) = uri.parse() else { continue };
            let version = self
                .workspace
                .find(&uri)
                .and_then(|it| Some(self.workspace.document(&it)?.version));
            let parameters = lsp::PublishDiagnosticsParams { uri, diagnostics, version };
            transport::send(Notification::new(PublishDiagnostics::METHOD.into(), parameters))?;
        }
        self.workspace.drop_outdated();
        Ok(())
    }

    /// `None` unless the file is open.
    fn findings(&mut self, file: &FileId) -> Option<ByFile> {
        let mut found =
            ByFile::from([(self.workspace.document(file)?.uri.to_string(), Vec::new())]);
        let root = self.workspace.home(file)?;
        let (ranges, mut by_name) =
            (Ranges::new(&root.analysis, self.encoding), HashMap::<_, Vec<_>>::new());
        for (finding, location) in
            root.analysis.findings().iter().filter_map(|it| Some((it, it.location()?)))
        {
            let list = by_name.entry(location.file.clone()).or_default();
            list.extend(
                (list.len() < MAX_FINDINGS).then(|| diagnostic(finding, ranges.of(&location))),
            );
        }
        for (name, list) in by_name {
            found.extend(self.workspace.uri(name).map(|uri| (uri.to_string(), list)));
        }
        if let Some(error) = &root.project_error {
            let line = error.line as u32 - 1;
            let range = Range::new(Position::new(line, 0), Position::new(line + 1, 0));
            let (severity, source) = (Some(DiagnosticSeverity::ERROR), Some("eli".to_owned()));
            let diagnostic = Diagnostic {
                severity,
                source,
                ..Diagnostic::new_simple(range, error.reason.clone())
            };
            found.extend(
                self.workspace.uri(&error.file).map(|uri| (uri.to_string(), vec![diagnostic])),
            );
        }
        Some(found)
    }

    pub(super) fn quick_fixes(
        &mut self,
        asked: lsp::CodeActionParams,
    ) -> Answer<Option<lsp::CodeActionResponse>> {
        let uri = asked.text_document.uri;
        let is_wanted = |kind: &lsp::CodeActionKind| ["", "quickfix"].contains(&kind.as_str());
        let Some(file) = self.workspace.find(&uri) else { return Ok(None) };
        if asked.context.only.is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
            return Ok(None);
        }
        let (mut actions, mut seen) = (Vec::new(), HashSet::new());
        let lines = asked.range.start.line as usize + 1..=asked.range.end.line as usize + 1;
        let roots =
            self.workspace.home(&file).into_iter().chain(self.workspace.open_includers(&file));
        for root in roots {
            let ranges = Ranges::new(&root.analysis, self.encoding);
            for finding in root.analysis.findings() {
                let is_here = |it: &eli::Location| {
                    it.line <= *lines.end()
                        && it.end_line >= *lines.start()
                        && FileId::of(&it.file) == file
                };
                let Some(range) = finding.location().filter(is_here).map(|it| ranges.of(&it))
                else {
                    continue;
                };
                for fix in root
                    .analysis
                    .fixes(finding)
                    .into_iter()
                    .filter(|it| seen.insert((range, it.text.clone())))
                {
                    let title = format!("Write `{}`", fix.text.trim().replace('\n', " "));
                    let edit = lsp::TextEdit::new(ranges.of(&fix.location), fix.text);
                    let is_at_cursor =
                        range.start <= asked.range.end && asked.range.start <= range.end;
                    actions.push((
                        !is_at_cursor,
                        lsp::CodeAction {
                            title,
                            kind: Some(lsp::CodeActionKind::QUICKFIX),
                            diagnostics: Some(vec![diagnostic(finding, range)]),
                            edit: Some(lsp::WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
                            is_preferred: Some(is_at_cursor),
                            ..lsp::CodeAction::default()
                        },
                    ));
                }
            }
        }
        actions.sort_by_key(|&(is_elsewhere, _)| is_elsewhere);
        Ok(Some(actions.into_iter().map(|(_, action)| action.into()).collect()))
    }
}
