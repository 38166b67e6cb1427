//! `eli lsp`: the protocol around [`eli::Analysis`], which does the work.

mod convert;
mod findings;
mod navigation;
mod requests;
mod transport;
mod workspace;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{self as lsp, ClientCapabilities};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::convert::Encoding;
use self::transport::Incoming;
use self::workspace::{FileId, Workspace};
use crate::FAILED;

/// How long a check waits for the request that often follows a change at once, and is more urgent.
const PAUSE: Duration = Duration::from_millis(2);

/// How long the editor must be quiet before the names are indexed for its next question.
const LULL: Duration = Duration::from_millis(15);

#[derive(clap::Args)]
pub struct Arguments {
    /// Changes nothing; some editors add it
    #[arg(long)]
    stdio: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Starting,
    Running,
    ShutDown,
}

#[derive(Default)]
struct Server {
    stage: Stage,
    client: ClientCapabilities,
    encoding: Encoding,
    workspace: Workspace,
    published: findings::Published,
    /// The document that was changed last, until its names are indexed.
    unindexed: Option<FileId>,
}

/// Why a request has no result.
struct Failure(ErrorCode, String);

type Answer<T> = Result<T, Failure>;

pub fn run(_: &Arguments) -> u8 {
    let (incoming, mut server) = (transport::listen(), Server::default());
    loop {
        let next = match (server.workspace.has_unchecked(), &server.unindexed) {
            (true, _) => incoming.recv_timeout(PAUSE),
            (_, Some(_)) => incoming.recv_timeout(LULL),
            _ => incoming.recv().map_err(|_| RecvTimeoutError::Disconnected),
        };
        let outcome = match next {
            Err(RecvTimeoutError::Timeout) if server.workspace.has_unchecked() => {
                server.check_next()
            }
            Err(RecvTimeoutError::Timeout) => {
                server.index_ahead();
                Ok(())
            }
            Err(RecvTimeoutError::Disconnected) => break,
            Ok(Incoming::Message(Message::Notification(it))) if it.method == "exit" => break,
            Ok(Incoming::Message(Message::Notification(it))) => server.notification(it),
            Ok(Incoming::Message(Message::Request(it))) => server.request(it),
            Ok(Incoming::Message(Message::Response(_))) => Ok(()),
            Ok(Incoming::Malformed(id, code, reason)) => transport::reject(&id, code, &reason),
        };
        if outcome.is_err() {
            break;
        }
    }
    if server.stage == Stage::ShutDown { 0 } else { FAILED }
}

/// A mistake of ours must cost one answer, and not the editor's session.
fn contained<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    let failed = |_| Err(Failure(ErrorCode::InternalError, "the server failed on this".into()));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failed)
}

fn parsed<T: DeserializeOwned>(mut parameters: Value) -> Answer<T> {
    // Not every client escapes all that a URI should.
    if let Some(Value::String(uri)) = parameters.pointer_mut("/textDocument/uri") {
        *uri = convert::escaped(uri);
    }
    serde_json::from_value(parameters)
        .map_err(|it| Failure(ErrorCode::InvalidParams, it.to_string()))
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        if method == request::Shutdown::METHOD {
            self.check_all()?;
        }
        let refuse = |code, reason: &str| Err(Failure(code, reason.to_owned()));
        let answer = contained(|| match (self.stage, method.as_str()) {
            (Stage::Starting, request::Initialize::METHOD) => self.initialize(&params),
            (Stage::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, request::Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "`initialize` comes only once")
            }
            (_, request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ => self.answer(&method, params),
        });
        transport::send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Failure(code, reason)) => Response::new_err(id, code as i32, reason),
        })
    }

    /// Takes what it can read of the parameters: a capability that we do not know must not stop us.
    fn initialize(&mut self, parameters: &Value) -> Answer<Value> {
        let offered = &parameters["capabilities"];
        self.client = parsed(offered.clone()).unwrap_or_default();
        self.encoding = Encoding::agreed(offered.pointer("/general/positionEncodings"));
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|it| &it["uri"]).chain([&parameters["rootUri"]]);
        uris.filter_map(Value::as_str).for_each(|it| self.workspace.set_folder(it, true));
        self.stage = Stage::Running;
        Ok(json!({
            "serverInfo": { "name": "eli", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": requests::capabilities(self.encoding),
        }))
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if self.stage != Stage::Running {
            return Ok(());
        }
        if let Err(Failure(_, reason)) = contained(|| self.take_notice(&method, params)) {
            let message = format!("ignored `{method}`: {reason}");
            let parameters = lsp::LogMessageParams { typ: lsp::MessageType::WARNING, message };
            return transport::send(Notification::new(
                notification::LogMessage::METHOD.into(),
                parameters,
            ));
        }
        match method.as_str() {
            notification::Initialized::METHOD => self.watch_files(),
            notification::DidOpenTextDocument::METHOD
            | notification::DidCloseTextDocument::METHOD => self.check_next(),
            _ => Ok(()),
        }
    }

    fn take_notice(&mut self, method: &str, parameters: Value) -> Answer<()> {
        match method {
            notification::DidOpenTextDocument::METHOD => self
                .workspace
                .open(parsed::<lsp::DidOpenTextDocumentParams>(parameters)?.text_document),
            notification::DidChangeTextDocument::METHOD => {
                self.workspace.change(parsed(parameters)?, self.encoding)
            }
            notification::DidCloseTextDocument::METHOD => {
                let closed: lsp::DidCloseTextDocumentParams = parsed(parameters)?;
                self.workspace.close(&closed.text_document.uri);
            }
            notification::DidChangeWorkspaceFolders::METHOD => {
                let event = parsed::<lsp::DidChangeWorkspaceFoldersParams>(parameters)?.event;
                event
                    .removed
                    .iter()
                    .for_each(|it| self.workspace.set_folder(it.uri.as_str(), false));
                event.added.iter().for_each(|it| self.workspace.set_folder(it.uri.as_str(), true));
            }
            notification::DidSaveTextDocument::METHOD
            | notification::DidChangeWatchedFiles::METHOD => self.workspace.forget_disk(),
            _ => {}
        }
        Ok(())
    }

    /// Any question makes an analysis index its names.
    fn index_ahead(&mut self) {
        let file = self.unindexed.take();
        let _ = contained(|| {
            Ok(file.and_then(|it| Some(self.workspace.home(&it)?.analysis.at(1, 1).definitions())))
        });
    }

    fn watch_files(&self) -> io::Result<()> {
        let watching = self.client.workspace.as_ref().and_then(|it| it.did_change_watched_files);
        if watching.and_then(|it| it.dynamic_registration) != Some(true) {
            return Ok(());
        }
        let watchers = ["**/*.{es,eh,e1p}", "**/eli.toml"].map(|it| json!({ "globPattern": it }));
        let registrations = vec![lsp::Registration {
            id: "files".to_owned(),
            method: notification::DidChangeWatchedFiles::METHOD.to_owned(),
            register_options: Some(json!({ "watchers": watchers })),
        }];
        let (id, method) = ("watch".to_owned().into(), request::RegisterCapability::METHOD.into());
        transport::send(Request::new(id, method, lsp::RegistrationParams { registrations }))
    }
}
