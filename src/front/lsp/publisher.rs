//! Sends each document's diagnostics: the quick ones at once, and the rest when they are known.

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{PublishDiagnosticsParams, Uri};

use super::document::Document;
use super::{diagnostics, wire};
use crate::base::diagnostic::Diagnostic;
use crate::base::halt::Halt;
use crate::check::Report;
use crate::front::background::in_background;

/// How long typing must pause before Z3 is asked about half-written formulas.
const PAUSE: Duration = Duration::from_millis(150);

pub struct Publisher {
    board: Arc<Mutex<Board>>,
    jobs: Sender<(Arc<Document>, Halt, Instant)>,
}

/// What both threads use. Holding its lock keeps an old result from being sent after a newer one.
struct Board {
    /// By the text of the URI: what was last sent, and the switch of the pass that may follow.
    documents: HashMap<String, (Vec<Diagnostic>, Halt)>,
}

impl Publisher {
    pub fn start() -> io::Result<Publisher> {
        let board = Arc::new(Mutex::new(Board { documents: HashMap::new() }));
        let ((jobs, queue), shared) = (mpsc::channel::<(Arc<Document>, Halt, Instant)>(), Arc::downgrade(&board));
        in_background(move || {
            for (document, halt, due) in queue {
                std::thread::sleep(due.saturating_duration_since(Instant::now()));
                let pass = || document.draft.check_thoroughly(&halt, |_, _| {});
                if !halt.is_pulled()
                    && let Ok(Some(findings)) = catch_unwind(AssertUnwindSafe(pass))
                    && let Some(board) = shared.upgrade()
                {
                    lock(&board).publish(&document, all(findings.report), &halt);
                }
            }
        })?;
        Ok(Publisher { board, jobs })
    }

    pub fn check(&self, document: &Arc<Document>) {
        self.withdraw(&document.uri);
        let (draft, halt) = (&document.draft, Halt::default());
        if draft.is_definition {
            return lock(&self.board).publish(document, draft.definition_diagnostics(), &halt);
        }
        let findings = draft.check_quickly(|_, _| {});
        lock(&self.board).publish(document, all(findings.report), &halt);
        if !findings.is_settled && !document.halt.is_pulled() {
            _ = self.jobs.send((document.clone(), halt, Instant::now() + PAUSE));
        }
    }

    /// The diagnostics that were last sent, unless the document has changed since.
    pub fn current(&self, uri: &Uri) -> Vec<Diagnostic> {
        lock(&self.board).documents.get(uri.as_str()).map(|(sent, _)| sent.clone()).unwrap_or_default()
    }

    /// Stops work on a text that is no longer the editor's.
    pub fn withdraw(&self, uri: &Uri) {
        if let Some((_, halt)) = lock(&self.board).documents.remove(uri.as_str()) {
            halt.pull();
        }
    }

    pub fn clear(&self, uri: Uri) {
        self.withdraw(&uri);
        send(PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }
}

impl Board {
    fn publish(&mut self, document: &Document, found: Vec<Diagnostic>, halt: &Halt) {
        if !halt.is_pulled() && !document.halt.is_pulled() {
            let converted = diagnostics::convert(document, &found);
            send(PublishDiagnosticsParams::new(document.uri.clone(), converted, Some(document.version)));
            self.documents.insert(document.uri.as_str().to_owned(), (found, halt.clone()));
        }
    }
}

fn send(params: PublishDiagnosticsParams) {
    wire::send(Notification::new(PublishDiagnostics::METHOD.to_owned(), params));
}

fn lock(board: &Mutex<Board>) -> MutexGuard<'_, Board> {
    board.lock().unwrap_or_else(PoisonError::into_inner)
}

fn all(report: Report) -> Vec<Diagnostic> {
    let own = report.proofs.into_iter().flat_map(|proof| proof.diagnostics);
    report.diagnostics.into_iter().chain(own).take(diagnostics::MOST).collect()
}
