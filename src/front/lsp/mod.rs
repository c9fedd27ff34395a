//! The language server, for `.proof` and `.lang` files.
//!
//! One thread answers requests and makes the quick pass over each change. Another makes the
//! thorough pass, where the quick one left something unsettled. A third reads ahead of the first,
//! and halts work that later messages have made useless.

mod diagnostics;
mod document;
mod files;
mod inbox;
mod positions;
mod publisher;
mod requests;
mod server;

use std::io;

use lsp_server::{Connection, ErrorCode, Message, Response};
use lsp_types::request::{Request as _, Shutdown};
use lsp_types::{InitializeResult, ServerInfo};
use serde_json::Value;

use self::publisher::Publisher;
use self::server::Server;
use crate::check::Checker;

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
    let capabilities = client.get_mut("capabilities").map(Value::take).unwrap_or_default();
    let mut server = Server::new(checker, capabilities, Publisher::start(move |message| _ = sender.send(message))?);
    let (inbox, mut is_shut_down) = (inbox::open(connection)?, false);
    // Changes that arrive together are checked once.
    while let Ok((message, halt)) = inbox.try_recv().or_else(|_| {
        server.check_changed();
        inbox.recv()
    }) {
        let response = match message {
            Message::Request(request) if is_shut_down => {
                Response::new_err(request.id, ErrorCode::InvalidRequest as i32, "the server has been shut down".into())
            }
            Message::Request(request) if request.method == Shutdown::METHOD => {
                is_shut_down = true;
                Response::new_ok(request.id, ())
            }
            Message::Request(request) => server.answer(request, &halt),
            Message::Notification(notification) => {
                _ = server.notice(notification, &halt);
                continue;
            }
            Message::Response(_) => continue,
        };
        _ = connection.sender.send(response.into());
    }
    Ok(is_shut_down)
}
