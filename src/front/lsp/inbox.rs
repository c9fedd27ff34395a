//! Reads the editor's messages as they come, while the server may still be busy with earlier ones.
//!
//! Each message is passed on with a [`Halt`] for the work that it causes. That is pulled when its
//! document changes or closes, when it is cancelled, and when the editor goes away.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use lsp_server::{Message, RequestId};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _,
};
use lsp_types::request::{Request as _, Shutdown};
use serde::Deserialize;
use serde_json::Value;

use super::wire::{self, Unreadable};
use crate::base::halt::Halt;

/// Abandoned work may go on this long, since a completion that is one keystroke old is still of use.
const GRACE: Duration = Duration::from_millis(250);

/// The work that one message causes.
struct Job {
    uri: String,
    request: Option<RequestId>,
    halt: Halt,
}

/// The messages on standard input, as far as `exit` or its end.
pub fn open() -> io::Result<Receiver<(Result<Message, Unreadable>, Halt)>> {
    let (sender, inbox) = mpsc::channel();
    let (abandon, abandoned) = mpsc::channel::<(Halt, Instant)>();
    std::thread::Builder::new().spawn(move || {
        for (halt, due) in abandoned {
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            halt.pull();
        }
    })?;
    std::thread::Builder::new().spawn(move || {
        let abandon = |job: Job| _ = abandon.send((job.halt, Instant::now() + GRACE));
        let mut jobs: Vec<Job> = Vec::new();
        while let Some(message) = wire::read(&mut io::stdin().lock()) {
            let halt = Halt::default();
            match &message {
                Ok(Message::Notification(notification)) if notification.method == Exit::METHOD => break,
                Ok(message) => {
                    jobs.extract_if(.., |job| job.is_ended_by(message)).for_each(abandon);
                    jobs.extend(Job::of(message, &halt));
                }
                Err(_) => {}
            }
            _ = sender.send((message, halt));
        }
        jobs.into_iter().for_each(abandon);
    })?;
    Ok(inbox)
}

impl Job {
    /// There is none for a message that is about no document.
    fn of(message: &Message, halt: &Halt) -> Option<Job> {
        let (params, request) = match message {
            Message::Request(request) => (&request.params, Some(request.id.clone())),
            Message::Notification(notification) => (&notification.params, None),
            Message::Response(_) => return None,
        };
        Some(Job { uri: uri(params)?.to_owned(), request, halt: halt.clone() })
    }

    fn is_ended_by(&self, message: &Message) -> bool {
        match message {
            Message::Request(request) => request.method == Shutdown::METHOD,
            Message::Notification(notification) => match notification.method.as_str() {
                DidOpenTextDocument::METHOD | DidChangeTextDocument::METHOD | DidCloseTextDocument::METHOD => {
                    uri(&notification.params) == Some(&self.uri)
                }
                Cancel::METHOD => {
                    RequestId::deserialize(&notification.params["id"]).is_ok_and(|id| self.request == Some(id))
                }
                _ => false,
            },
            Message::Response(_) => false,
        }
    }
}

fn uri(params: &Value) -> Option<&str> {
    params["textDocument"]["uri"].as_str()
}
