//! The language server, for `.proof` and `.lang` files.
//!
//! One thread answers requests and makes the quick pass over each change. Another makes the
//! thorough pass, where the quick one left something unsettled.

mod diagnostics;
mod files;
mod positions;
mod publisher;
mod requests;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lsp_server::{Connection, Message, Notification};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument,
    Notification as ItemKind,
};
use lsp_types::{DidChangeTextDocumentParams, InitializeResult, ServerInfo, Uri};
use serde_json::Value;

use self::files::Files;
use self::publisher::Publisher;
use crate::check::Checker;
use crate::tools::assist::Draft;

/// A file that the editor has open.
struct Document {
    uri: Uri,
    version: i32,
    draft: Draft,
}

struct Server {
    checker: Checker,
    /// What the editor says that it can do.
    capabilities: Value,
    /// By the text of their URIs.
    documents: BTreeMap<String, Arc<Document>>,
    /// Those whose diagnostics are out of date.
    changed: BTreeSet<String>,
    files: Files,
    publisher: Publisher,
}

/// Serves an editor on standard input and output, and says whether it shut the server down in order.
pub fn run(checker: Checker) -> io::Result<bool> {
    let (connection, threads) = Connection::stdio();
    let outcome = serve(checker, &connection);
    // With its input still open, the thread that reads it would never end.
    if outcome.is_ok() {
        drop(connection);
        threads.join()?;
    }
    outcome
}

fn serve(checker: Checker, connection: &Connection) -> io::Result<bool> {
    let (id, mut client) = connection.initialize_start().map_err(io::Error::other)?;
    let server_info = Some(ServerInfo { name: "hence".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
    let result = serde_json::to_value(InitializeResult { capabilities: requests::capabilities(), server_info })?;
    connection.initialize_finish(id, result).map_err(io::Error::other)?;
    let sender = connection.sender.clone();
    let mut server = Server {
        checker,
        capabilities: client.get_mut("capabilities").map(Value::take).unwrap_or_default(),
        documents: BTreeMap::new(),
        changed: BTreeSet::new(),
        files: Files::default(),
        publisher: Publisher::start(move |message| _ = sender.send(message))?,
    };
    // Changes that arrive together are checked once.
    while let Ok(message) = connection.receiver.try_recv().or_else(|_| {
        server.check_changed();
        connection.receiver.recv()
    }) {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request).map_err(io::Error::other)? => {
                return Ok(true);
            }
            Message::Request(request) => _ = connection.sender.send(server.answer(request).into()),
            Message::Notification(notification) => _ = server.notice(notification),
            Message::Response(_) => {}
        }
    }
    Ok(false)
}

impl Server {
    /// A notification has no reply, so one that cannot be read is ignored.
    fn notice(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        fn read<N: ItemKind>(params: Value) -> serde_json::Result<N::Params> {
            serde_json::from_value(params)
        }
        match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let opened = read::<DidOpenTextDocument>(params)?.text_document;
                self.update(opened.uri, opened.version, opened.text);
            }
            DidChangeTextDocument::METHOD => self.change(read::<DidChangeTextDocument>(params)?),
            DidCloseTextDocument::METHOD => {
                let uri = read::<DidCloseTextDocument>(params)?.text_document.uri;
                self.documents.remove(uri.as_str());
                self.publisher.clear(uri);
            }
            // Any open file may rest on a definition that was just written.
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                self.changed.extend(self.documents.keys().cloned());
            }
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get(text_document.uri.as_str()) else { return };
        let text = content_changes.into_iter().fold(document.draft.source.written().to_owned(), positions::apply);
        self.update(text_document.uri, text_document.version, text);
    }

    fn update(&mut self, uri: Uri, version: i32, text: String) {
        let (key, draft) = (uri.as_str().to_owned(), Draft::new(&self.checker, files::path(&uri), text));
        self.publisher.withdraw(&uri);
        self.changed.insert(key.clone());
        self.documents.insert(key, Arc::new(Document { uri, version, draft }));
    }

    fn check_changed(&mut self) {
        if !self.changed.is_empty() {
            self.checker.languages.forget_changed();
        }
        for document in std::mem::take(&mut self.changed).iter().filter_map(|key| self.documents.get(key)) {
            if !self.files.is_built_in(&document.draft.path) {
                // A bug that one text brings out must not end the session. The panic goes to the editor's log.
                _ = catch_unwind(AssertUnwindSafe(|| self.publisher.check(document)));
            }
        }
    }
}
