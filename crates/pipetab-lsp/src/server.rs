//! The state of a connection, and the dispatch of its messages.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use pipetab::Result;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::document::Document;
use crate::protocol::{About, Capabilities, Changes, Cursor, Item, Nothing};
use crate::text::Encoding;
use crate::transport::{Outbox, Refusal};
use crate::{completion, diagnostics, edits, hover, outline};

const PUBLISH: &str = "textDocument/publishDiagnostics";
const COMPLETION: &str = "textDocument/completion";
/// `TextDocumentSyncKind.Full`. The editor sends the whole text each time, so one unreadable change
/// cannot leave the server's copy out of step for good.
const FULL_SYNC: u8 = 1;
/// `MessageType.Error`
const ERROR: u8 = 1;

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
enum Stage {
    #[default]
    Uninitialized,
    Running,
    ShutDown,
}

pub(crate) struct Server {
    pub(crate) outbox: Outbox,
    stage: Stage,
    threads: NonZeroUsize,
    encoding: Encoding,
    client: Capabilities,
    documents: HashMap<String, Document>,
    /// The documents whose published diagnostics are out of date.
    changed: BTreeSet<String>,
    /// The errors in `pipetab.toml` that have already been shown to the user.
    told: HashSet<String>,
}

impl Server {
    pub(crate) fn new(outbox: Outbox, threads: NonZeroUsize) -> Self {
        Self {
            outbox,
            stage: Stage::default(),
            threads,
            encoding: Encoding::default(),
            client: Capabilities::default(),
            documents: HashMap::new(),
            changed: BTreeSet::new(),
            told: HashSet::new(),
        }
    }

    pub(crate) fn has_changes(&self) -> bool {
        !self.changed.is_empty()
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    pub(crate) fn handle(&mut self, message: Message) -> Result<ControlFlow<()>> {
        match message {
            Message::Request(Request { id, method, params }) => {
                // Completion is asked for between keystrokes, and must not wait for a check.
                if method != COMPLETION {
                    self.publish_changes()?;
                }
                let answer = self.answer(&method, params);
                self.outbox.send(match answer {
                    Ok(result) => Response {
                        id,
                        response_result: Ok(result),
                    },
                    Err(Refusal { code, reason }) => Response::new_err(id, code as i32, reason),
                })?;
            }
            Message::Notification(Notification { method, .. }) if method == "exit" => {
                return Ok(ControlFlow::Break(()));
            }
            Message::Notification(notification) if self.stage == Stage::Running => {
                self.notice(notification)?;
            }
            Message::Notification(_) | Message::Response(_) => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let refuse = |code, reason: &str| Err(Refusal::new(code, reason));
        match (self.stage, method) {
            (Stage::Uninitialized, "initialize") if params.is_object() => {
                Ok(self.initialize(&params["capabilities"]))
            }
            (Stage::Uninitialized, "initialize") => {
                refuse(ErrorCode::InvalidParams, "the parameters are not an object")
            }
            (Stage::Uninitialized, _) => {
                refuse(ErrorCode::ServerNotInitialized, "send `initialize` first")
            }
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "`initialize` is sent once"),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (_, "textDocument/codeAction") => self.ask(params, |document, selection| {
                edits::quick_fixes(document, selection, &self.client)
            }),
            (_, "textDocument/formatting") => {
                self.ask(params, |document, Nothing {}| edits::formatting(document))
            }
            (_, "textDocument/hover") => self.ask(params, |document, Cursor { position }| {
                hover::at(document, document.text.offset(position))
            }),
            (_, COMPLETION) => self.ask(params, |document, Cursor { position }| {
                let items = completion::at(document, document.text.offset(position), &self.client);
                Some(items.unwrap_or_default().into())
            }),
            (_, "textDocument/documentSymbol") => self.ask(params, |document, Nothing {}| {
                outline::symbols(document, &self.client)
            }),
            _ => refuse(ErrorCode::MethodNotFound, &format!("no method `{method}`")),
        }
    }

    fn initialize(&mut self, client: &Value) -> Value {
        let offered = client["general"]["positionEncodings"].as_array();
        let mut offered = offered.into_iter().flatten();
        let known = offered.find_map(|name| serde_json::from_value(name.clone()).ok());
        self.encoding = known.unwrap_or_default();
        self.client = Capabilities::new(client);
        let code_actions = match self.client.code_actions {
            true => json!({"codeActionKinds": [edits::QUICK_FIX]}),
            false => json!(false),
        };
        self.stage = Stage::Running;
        json!({
            "serverInfo": {"name": "pipetab", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.encoding,
                "textDocumentSync": {"openClose": true, "change": FULL_SYNC, "save": true},
                "codeActionProvider": code_actions,
                "completionProvider": {"triggerCharacters": ["|"]},
                "documentFormattingProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
            },
        })
    }

    /// Answers a request about one document by calling `question`. The answer is null if the
    /// document is not open.
    fn ask<P: DeserializeOwned>(
        &self,
        params: Value,
        question: impl FnOnce(&Document, P) -> Option<Value>,
    ) -> Result<Value, Refusal> {
        let about: About<P> = serde_json::from_value(params)
            .map_err(|error| Refusal::new(ErrorCode::InvalidParams, error.to_string()))?;
        let document = self.documents.get(&about.text_document.uri);
        let answer = document.and_then(|document| question(document, about.rest));
        Ok(answer.unwrap_or_default())
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> Result<()> {
        let outcome = match method.as_str() {
            "textDocument/didOpen" => serde_json::from_value(params).map(|it| self.open(it)),
            "textDocument/didChange" => serde_json::from_value(params).map(|it| self.change(it)),
            "textDocument/didClose" => serde_json::from_value(params).map(|it| self.close(it)),
            // References are checked against the saved text of the other file.
            "textDocument/didSave" => {
                let constrained = self
                    .documents
                    .values()
                    .filter(|open| open.has_constraints());
                self.changed
                    .extend(constrained.map(|open| open.uri.clone()));
                return Ok(());
            }
            _ => return Ok(()),
        };
        // A notification has no response to carry the error.
        outcome.unwrap_or_else(|error| {
            let message = format!("ignored a malformed `{method}`: {error}");
            let entry = json!({"type": ERROR, "message": message});
            self.outbox.notify("window/logMessage", entry)
        })
    }

    fn open(&mut self, about: About<Nothing, Item>) -> Result<()> {
        let document = Document::new(about.text_document, self.encoding);
        self.changed.insert(document.uri.clone());
        self.documents.insert(document.uri.clone(), document);
        self.publish_changes()
    }

    fn change(&mut self, about: About<Changes>) -> Result<()> {
        if let Some(document) = self.documents.get_mut(&about.text_document.uri) {
            document.version = about.text_document.version;
            for change in about.rest.content_changes {
                document.text.apply(change);
            }
            self.changed.insert(about.text_document.uri);
        }
        Ok(())
    }

    fn close(&mut self, about: About<Nothing>) -> Result<()> {
        let uri = about.text_document.uri;
        self.documents.remove(&uri);
        self.changed.remove(&uri);
        self.outbox
            .notify(PUBLISH, json!({"uri": uri, "diagnostics": []}))
    }

    /// Checks each changed document, once for all its changes.
    pub(crate) fn publish_changes(&mut self) -> Result<()> {
        while let Some(uri) = self.changed.pop_first() {
            let Some(document) = self.documents.get_mut(&uri) else {
                continue;
            };
            if let Err(error) = document.configure() {
                let message = diagnostics::with_help(error.message(), error.help());
                if self.told.insert(message.clone()) {
                    let alert = json!({"type": ERROR, "message": message});
                    self.outbox.notify("window/showMessage", alert)?;
                }
            }
            document.check(self.threads);
            self.outbox.notify(PUBLISH, diagnostics::report(document))?;
        }
        Ok(())
    }
}
