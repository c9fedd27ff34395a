//! The open documents, and the notifications that change them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use lsp_server::Notification;
use lsp_types::notification::{
    self, DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument,
    Notification as _,
};
use lsp_types::{DidChangeTextDocumentParams, Uri};
use serde_json::Value;

use super::document::Document;
use super::files::Files;
use super::publisher::Publisher;
use super::{positions, uris};
use crate::base::halt::Halt;
use crate::base::source::Source;
use crate::check::Checker;

pub struct Server {
    pub checker: Checker,
    /// What the editor says that it can do.
    pub capabilities: Value,
    /// By the text of their URIs.
    pub documents: BTreeMap<String, Arc<Document>>,
    /// Those whose diagnostics are out of date.
    changed: BTreeSet<String>,
    pub files: Files,
    pub publisher: Publisher,
}

impl Server {
    pub fn new(checker: Checker, publisher: Publisher) -> Server {
        Server {
            checker,
            capabilities: Value::Null,
            documents: BTreeMap::new(),
            changed: BTreeSet::new(),
            files: Files::default(),
            publisher,
        }
    }

    /// A notification has no reply, so one that cannot be read is ignored.
    pub fn notice(&mut self, Notification { method, params }: Notification, halt: &Halt) -> serde_json::Result<()> {
        fn read<N: notification::Notification>(params: Value) -> serde_json::Result<N::Params> {
            serde_json::from_value(params)
        }
        match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let opened = read::<DidOpenTextDocument>(params)?.text_document;
                self.update(Document::open(&self.checker, opened, halt));
            }
            DidChangeTextDocument::METHOD => self.change(read::<DidChangeTextDocument>(params)?, halt),
            DidCloseTextDocument::METHOD => {
                let uri = read::<DidCloseTextDocument>(params)?.text_document.uri;
                self.documents.remove(uri.as_str());
                self.publisher.clear(uri);
            }
            // Any open file may rest on a definition or a proof that was just written.
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                self.changed.extend(self.documents.keys().cloned());
            }
            _ => {}
        }
        Ok(())
    }

    fn change(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
        halt: &Halt,
    ) {
        let Some(document) = self.documents.get(text_document.uri.as_str()) else { return };
        let text = content_changes.into_iter().fold(document.draft.source.written().to_owned(), positions::apply);
        self.update(document.with_text(&self.checker, text_document.version, text, halt));
    }

    fn update(&mut self, document: Document) {
        let key = document.uri.as_str().to_owned();
        self.publisher.withdraw(&document.uri);
        self.changed.insert(key.clone());
        self.documents.insert(key, Arc::new(document));
    }

    /// The URI of another file, spelt as the editor spells it if that has it open.
    pub fn uri(&mut self, source: &Source) -> io::Result<Uri> {
        let path = uris::plain(Path::new(source.name()))?;
        match self.documents.values().find(|open| open.draft.path == path) {
            Some(open) => Ok(open.uri.clone()),
            None => self.files.uri(source),
        }
    }

    pub fn check_changed(&mut self) {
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
