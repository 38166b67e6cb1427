//! Definitions, references and renaming, across all the scripts that share a header.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use eli::{Cursor, Refusal};
use lsp_server::ErrorCode;
use lsp_types::{self as lsp, Range};

use super::convert::Ranges;
use super::requests::Place;
use super::workspace::FileId;
use super::{Answer, Failure, Server};

/// A place where the name stands.
struct Occurrence {
    path: String,
    range: Range,
    is_definition: bool,
}

fn refused(reason: Refusal) -> Failure {
    Failure(ErrorCode::RequestFailed, format!("cannot rename: {reason}"))
}

impl Server {
    pub(super) fn definition(
        &mut self,
        asked: lsp::GotoDefinitionParams,
    ) -> Answer<Option<lsp::GotoDefinitionResponse>> {
        let found = self.ask(&asked.text_document_position_params, |cursor, ranges| {
            let all: Vec<_> =
                cursor.definitions().into_iter().map(|it| (ranges.of(&it), it.file)).collect();
            (!all.is_empty()).then_some(all)
        });
        let location = |(range, path)| Some(lsp::Location::new(self.workspace.uri(path)?, range));
        Ok(found.map(|all| all.into_iter().filter_map(location).collect::<Vec<_>>().into()))
    }

    pub(super) fn references(
        &mut self,
        asked: lsp::ReferenceParams,
    ) -> Answer<Option<Vec<lsp::Location>>> {
        let mut found = self.occurrences(&asked.text_document_position, |_| Ok(()))?;
        found.retain(|it| asked.context.include_declaration || !it.is_definition);
        let by_file = self.by_file(found).into_iter();
        let in_file = |(uri, ranges): (lsp::Uri, Vec<_>)| {
            ranges.into_iter().map(move |it| lsp::Location::new(uri.clone(), it))
        };
        Ok(Some(by_file.flat_map(in_file).collect()))
    }

    pub(super) fn prepare_rename(
        &mut self,
        at: lsp::TextDocumentPositionParams,
    ) -> Answer<Option<lsp::PrepareRenameResponse>> {
        let found = self.occurrences(&at, |cursor| cursor.may_rename())?;
        let own = self.by_file(found).into_iter().filter(|(uri, _)| {
            self.workspace.find(uri) == self.workspace.find(&at.text_document.uri)
        });
        let mut ranges = own.flat_map(|(_, ranges)| ranges);
        let range =
            ranges.find(|it| it.end >= at.position).ok_or_else(|| refused(Refusal::NoName))?;
        Ok(Some(lsp::PrepareRenameResponse::Range(range)))
    }

    pub(super) fn rename(
        &mut self,
        asked: lsp::RenameParams,
    ) -> Answer<Option<lsp::WorkspaceEdit>> {
        let mut text = String::new();
        let found = self.occurrences(&asked.text_document_position, |cursor| {
            cursor.rename(&asked.new_name)?.into_iter().take(1).for_each(|edit| text = edit.text);
            Ok(())
        })?;
        let edits = |ranges: Vec<_>| {
            ranges.into_iter().map(|it| lsp::TextEdit::new(it, text.clone())).collect()
        };
        let changes = self.by_file(found).into_iter().map(|(uri, ranges)| (uri, edits(ranges)));
        Ok(Some(lsp::WorkspaceEdit::new(changes.collect())))
    }

    fn by_file(&self, found: Vec<Occurrence>) -> Vec<(lsp::Uri, Vec<Range>)> {
        let files = found.chunk_by(|one, other| one.path == other.path);
        let file = |all: &[Occurrence]| {
            Some((self.workspace.uri(&all[0].path)?, all.iter().map(|it| it.range).collect()))
        };
        files.filter_map(file).collect()
    }

    /// Asks each script that holds the place, and then each that holds a place found so. All must `agree`.
    fn occurrences(
        &mut self,
        at: &lsp::TextDocumentPositionParams,
        mut agree: impl FnMut(&Cursor<'_>) -> Result<(), Refusal>,
    ) -> Answer<Vec<Occurrence>> {
        let mut found = BTreeMap::<FileId, (String, BTreeMap<_, Occurrence>)>::new();
        let mut waiting: Vec<_> = self.place(at).into_iter().collect();
        let (mut roots, mut asked) = (HashMap::new(), BTreeSet::new());
        while let Some(Place { file, line, column }) = waiting.pop() {
            let roots =
                roots.entry(file.clone()).or_insert_with(|| self.workspace.outermost(&file));
            for root in roots.iter() {
                if asked.contains(&(root.file.clone(), file.clone(), line, column)) {
                    continue;
                }
                let Some(cursor) = root.analysis.in_file(file.path(), line, column) else {
                    continue;
                };
                agree(&cursor).map_err(refused)?;
                let (ranges, definitions) =
                    (Ranges::new(&root.analysis, self.encoding), cursor.definitions());
                for all in cursor.references().chunk_by(|one, other| one.file == other.file) {
                    let file = FileId::of(&all[0].file);
                    let (path, known) = found
                        .entry(file.clone())
                        .or_insert_with(|| (all[0].file.clone(), BTreeMap::new()));
                    for location in all {
                        let (line, column) = (location.line, location.column);
                        asked.insert((root.file.clone(), file.clone(), line, column));
                        known.entry((line, column)).or_insert_with(|| {
                            waiting.push(Place { file: file.clone(), line, column });
                            Occurrence {
                                path: path.clone(),
                                range: ranges.of(location),
                                is_definition: definitions.contains(location),
                            }
                        });
                    }
                }
            }
        }
        Ok(found.into_values().flat_map(|(_, all)| all.into_values()).collect())
    }
}
