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
mod uris;
mod wire;

use std::io;

use lsp_server::{ErrorCode, Message, Request, Response};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{InitializeResult, ServerInfo};

use self::publisher::Publisher;
use self::server::Server;
use crate::base::halt::Halt;
use crate::check::Checker;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Uninitialized,
    Running,
    ShutDown,
}

/// Serves an editor on standard input and output, and says whether it shut the server down in order.
pub fn run(checker: Checker) -> io::Result<bool> {
    let mut server = Server::new(checker, Publisher::start()?);
    let (inbox, mut stage) = (inbox::open()?, Stage::Uninitialized);
    // Changes that arrive together are checked once.
    while let Ok((message, halt)) = inbox.try_recv().or_else(|_| {
        if stage == Stage::Running {
            server.check_changed();
        }
        inbox.recv()
    }) {
        match message {
            Ok(Message::Request(request)) => wire::send(respond(&mut server, &mut stage, request, &halt)),
            Ok(Message::Notification(notification)) if stage == Stage::Running => {
                _ = server.notice(notification, &halt)
            }
            Ok(_) => {}
            Err(unreadable) => unreadable.answer(),
        }
    }
    Ok(stage == Stage::ShutDown)
}

fn respond(server: &mut Server, stage: &mut Stage, request: Request, halt: &Halt) -> Response {
    let refuse = |code: ErrorCode, why: &str| Response::new_err(request.id.clone(), code as i32, why.to_owned());
    match (*stage, request.method.as_str()) {
        (Stage::Uninitialized, Initialize::METHOD) => {
            *stage = Stage::Running;
            server.capabilities = request.params["capabilities"].clone();
            let server_info =
                Some(ServerInfo { name: "hence".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
            Response::new_ok(request.id, InitializeResult { capabilities: requests::capabilities(), server_info })
        }
        (Stage::Uninitialized, _) => refuse(ErrorCode::ServerNotInitialized, "the first request must be `initialize`"),
        (Stage::Running, Initialize::METHOD) => refuse(ErrorCode::InvalidRequest, "the server is already initialized"),
        (Stage::Running, Shutdown::METHOD) => {
            *stage = Stage::ShutDown;
            Response::new_ok(request.id, ())
        }
        (Stage::Running, _) => server.answer(request, halt),
        (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
    }
}
