//! What the server offers, and the answers that take one analysis.

use std::rc::Rc;

use eli::{Cursor, Description, Outline, SymbolKind};
use lsp_server::ErrorCode;
use lsp_types::request::{self, Request};
use lsp_types::{self as lsp, CompletionItemKind as Item, OneOf, SymbolKind as Symbol};
use serde_json::Value;

use super::convert::{Encoding, Ranges};
use super::workspace::{Document, FileId, Root};
use super::{Answer, Failure, Server, parsed};

pub fn capabilities(encoding: Encoding) -> lsp::ServerCapabilities {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    let synchronisation = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let folders = lsp::WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    lsp::ServerCapabilities {
        position_encoding: Some(encoding.kind()),
        text_document_sync: Some(synchronisation.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: characters("$&:#?."),
            ..Default::default()
        }),
        signature_help_provider: Some(lsp::SignatureHelpOptions {
            trigger_characters: characters("(,"),
            ..Default::default()
        }),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        rename_provider: Some(OneOf::Right(lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        workspace: Some(lsp::WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}

fn kinds(kind: SymbolKind) -> (Item, Symbol) {
    match kind {
        SymbolKind::Constant | SymbolKind::Decoration => (Item::CONSTANT, Symbol::CONSTANT),
        SymbolKind::Function | SymbolKind::Procedure => (Item::FUNCTION, Symbol::FUNCTION),
        SymbolKind::Class => (Item::CLASS, Symbol::CLASS),
        SymbolKind::Object => (Item::VARIABLE, Symbol::OBJECT),
        SymbolKind::Property => (Item::PROPERTY, Symbol::PROPERTY),
        SymbolKind::Method => (Item::METHOD, Symbol::METHOD),
        SymbolKind::Trigger | SymbolKind::Event => (Item::EVENT, Symbol::EVENT),
        SymbolKind::Room => (Item::MODULE, Symbol::NAMESPACE),
        SymbolKind::Keyword => (Item::KEYWORD, Symbol::KEY),
        SymbolKind::File => (Item::FILE, Symbol::FILE),
        _ => (Item::VARIABLE, Symbol::VARIABLE),
    }
}

fn documentation(help: String) -> Option<lsp::Documentation> {
    (!help.is_empty()).then_some(lsp::Documentation::String(help))
}

/// A place in an open document.
pub struct Place {
    pub file: FileId,
    pub line: usize,
    pub column: usize,
}

impl Server {
    pub(super) fn answer(&mut self, method: &str, parameters: Value) -> Answer<Value> {
        match method {
            request::Completion::METHOD => {
                self.by::<request::Completion>(parameters, Self::completion)
            }
            request::HoverRequest::METHOD => {
                self.by::<request::HoverRequest>(parameters, Self::hover)
            }
            request::SignatureHelpRequest::METHOD => {
                self.by::<request::SignatureHelpRequest>(parameters, Self::signature)
            }
            request::DocumentSymbolRequest::METHOD => {
                self.by::<request::DocumentSymbolRequest>(parameters, Self::outline)
            }
            request::DocumentHighlightRequest::METHOD => {
                self.by::<request::DocumentHighlightRequest>(parameters, Self::highlights)
            }
            request::CodeActionRequest::METHOD => {
                self.by::<request::CodeActionRequest>(parameters, Self::quick_fixes)
            }
            request::GotoDefinition::METHOD => {
                self.by::<request::GotoDefinition>(parameters, Self::definition)
            }
            request::References::METHOD => {
                self.by::<request::References>(parameters, Self::references)
            }
            request::PrepareRenameRequest::METHOD => {
                self.by::<request::PrepareRenameRequest>(parameters, Self::prepare_rename)
            }
            request::Rename::METHOD => self.by::<request::Rename>(parameters, Self::rename),
            _ => Err(Failure(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn by<R: Request>(
        &mut self,
        parameters: Value,
        handle: fn(&mut Self, R::Params) -> Answer<R::Result>,
    ) -> Answer<Value> {
        let result = handle(self, parsed(parameters)?)?;
        serde_json::to_value(result).map_err(|it| Failure(ErrorCode::InternalError, it.to_string()))
    }

    pub(super) fn place(&self, at: &lsp::TextDocumentPositionParams) -> Option<Place> {
        let file = self.workspace.find(&at.text_document.uri)?;
        let (line, column) =
            self.encoding.place(&self.workspace.document(&file)?.text, at.position);
        Some(Place { file, line, column })
    }

    /// Asks the document's own analysis and then, as a header may not know, its includers'.
    pub(super) fn ask<T>(
        &mut self,
        at: &lsp::TextDocumentPositionParams,
        question: impl Fn(&Cursor<'_>, &Ranges<'_>) -> Option<T>,
    ) -> Option<T> {
        let (Place { file, line, column }, encoding) = (self.place(at)?, self.encoding);
        let ask = |root: Rc<Root>| {
            let cursor = root.analysis.in_file(file.path(), line, column)?;
            question(&cursor, &Ranges::new(&root.analysis, encoding))
        };
        let own = self.workspace.home(&file).and_then(ask);
        own.or_else(|| {
            file.is_header().then(|| self.workspace.includers(&file))?.into_iter().find_map(ask)
        })
    }

    fn completion(
        &mut self,
        asked: lsp::CompletionParams,
    ) -> Answer<Option<lsp::CompletionResponse>> {
        let at = asked.text_document_position;
        let Some(Place { file, line, column }) = self.place(&at) else { return Ok(None) };
        let text = self.workspace.document(&file).map(Document::source).unwrap_or_default();
        let outdated = self.workspace.outdated(&file);
        let quick =
            outdated.and_then(|it| it.analysis.completions_after_typing(&text, line, column));
        Ok(quick.or_else(|| self.ask(&at, |cursor, _| Some(cursor.completions()))).map(
            |completions| {
                let own = self.workspace.document(&file).map_or("", |it| &it.text);
                let range =
                    self.encoding.range_before(own, at.position, completions.replaces.column);
                let items = completions.items.into_iter().enumerate().map(|(rank, it)| {
                    lsp::CompletionItem {
                        kind: Some(kinds(it.kind).0),
                        detail: (it.signature != it.name).then_some(it.signature),
                        documentation: documentation(it.help),
                        sort_text: Some(format!("{rank:05}")),
                        text_edit: Some(lsp::TextEdit::new(range, it.name.clone()).into()),
                        label: it.name,
                        ..Default::default()
                    }
                });
                items.collect::<Vec<_>>().into()
            },
        ))
    }

    fn hover(&mut self, asked: lsp::HoverParams) -> Answer<Option<lsp::Hover>> {
        let at = asked.text_document_position_params;
        let formats = self
            .client
            .text_document
            .as_ref()
            .and_then(|it| it.hover.as_ref()?.content_format.as_ref());
        let has_markdown = formats.is_some_and(|it| it.contains(&lsp::MarkupKind::Markdown));
        let language =
            if self.place(&at).is_some_and(|it| it.file.is_game()) { "e1p" } else { "eli" };
        Ok(self.ask(&at, |cursor, ranges| {
            let (location, Description { signature, help, .. }) = cursor.description()?;
            let (kind, value) = match has_markdown {
                true => {
                    (lsp::MarkupKind::Markdown, format!("```{language}\n{signature}\n```\n{help}"))
                }
                false => (lsp::MarkupKind::PlainText, format!("{signature}\n\n{help}")),
            };
            let contents = lsp::HoverContents::Markup(lsp::MarkupContent {
                kind,
                value: value.trim_end().to_owned(),
            });
            Some(lsp::Hover { contents, range: Some(ranges.of(&location)) })
        }))
    }

    fn signature(&mut self, asked: lsp::SignatureHelpParams) -> Answer<Option<lsp::SignatureHelp>> {
        let call = self.ask(&asked.text_document_position_params, |cursor, _| cursor.call());
        Ok(call.map(|(callee, argument)| {
            let parameter = |it| lsp::ParameterInformation {
                label: lsp::ParameterLabel::Simple(it),
                documentation: None,
            };
            let signature = lsp::SignatureInformation {
                label: callee.signature,
                documentation: documentation(callee.help),
                parameters: Some(callee.parameters.into_iter().map(parameter).collect()),
                active_parameter: None,
            };
            lsp::SignatureHelp {
                signatures: vec![signature],
                active_signature: Some(0),
                active_parameter: Some(argument as u32),
            }
        }))
    }

    fn highlights(
        &mut self,
        asked: lsp::DocumentHighlightParams,
    ) -> Answer<Option<Vec<lsp::DocumentHighlight>>> {
        Ok(self.ask(&asked.text_document_position_params, |cursor, ranges| {
            let own = cursor.location().file;
            let here = cursor.references().into_iter().filter(|it| it.file == own);
            Some(
                here.map(|it| lsp::DocumentHighlight { range: ranges.of(&it), kind: None })
                    .collect(),
            )
        }))
    }

    fn outline(
        &mut self,
        asked: lsp::DocumentSymbolParams,
    ) -> Answer<Option<lsp::DocumentSymbolResponse>> {
        let root =
            self.workspace.find(&asked.text_document.uri).and_then(|it| self.workspace.root(&it));
        Ok(root.map(|root| {
            symbols(root.analysis.outline(), &Ranges::new(&root.analysis, self.encoding)).into()
        }))
    }
}

#[expect(deprecated, reason = "the field cannot be left out")]
fn symbols(outline: Vec<Outline>, ranges: &Ranges<'_>) -> Vec<lsp::DocumentSymbol> {
    let symbol = |it: Outline| lsp::DocumentSymbol {
        kind: kinds(it.description.kind).1,
        detail: (!it.description.parameters.is_empty())
            .then(|| format!("({})", it.description.parameters.join(", "))),
        name: it.description.name,
        tags: None,
        deprecated: None,
        range: ranges.of(&it.extent),
        selection_range: ranges.of(&it.name),
        children: (!it.children.is_empty()).then(|| symbols(it.children, ranges)),
    };
    outline.into_iter().map(symbol).collect()
}
