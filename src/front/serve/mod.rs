//! The playground: a page, served on loopback, that checks and draws proofs as they are typed.
//!
//! The server keeps no text and writes no file. The page sends its whole text with each question.

mod assets;
mod guard;
mod http;
mod start;

use std::io;
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use self::http::{Connection, Response, Status};
pub use self::start::Start;
use crate::base::halt::Halt;
use crate::front::background::in_background;
use crate::front::page::{Question, Request};

/// The most connections and checks that may be under way at once.
const MAX_TASKS: usize = 64;
/// The longest that a request may take to arrive.
const PATIENCE: Duration = Duration::from_secs(5);

/// Each task holds a reference to it, so the references count the tasks.
struct Playground {
    start: Start,
    port: u16,
    time_limit: Duration,
    /// Thorough passes take turns, so that typing cannot start one Z3 after another.
    turn: Mutex<()>,
}

/// Serves until the process ends.
pub fn run(listener: &TcpListener, start: Start, time_limit: Duration) -> io::Result<()> {
    let port = listener.local_addr()?.port();
    let playground = Arc::new(Playground { start, port, time_limit, turn: Mutex::new(()) });
    loop {
        while Arc::strong_count(&playground) > MAX_TASKS {
            std::thread::sleep(Duration::from_millis(10));
        }
        if let Ok((stream, _)) = listener.accept() {
            let playground = playground.clone();
            _ = in_background(move || playground.attend(stream));
        }
    }
}

impl Playground {
    fn attend(self: Arc<Self>, stream: TcpStream) {
        let mut connection = Connection::new(stream, PATIENCE.min(self.time_limit));
        let Some(head) = connection.head() else { return };
        let response = head.and_then(|head| {
            guard::admit(&head, self.port)?;
            match (head.method.as_str(), head.path.as_str()) {
                ("GET", "/start" | "/start.json") => Ok(json(&self.start.describe())),
                ("POST", "/ask") => self.ask(&connection.body(&head)?, &connection),
                ("GET", path) => self.start.assets.get(path).ok_or_else(not_found),
                _ => Err(not_found()),
            }
        });
        connection.respond(response.unwrap_or_else(|refusal| refusal));
    }

    /// Answers on another thread, which is halted when its time is up or the page stops waiting.
    fn ask(self: &Arc<Self>, body: &[u8], connection: &Connection) -> Result<Response, Response> {
        let request: Request =
            serde_json::from_slice(body).map_err(|error| Response::refusal(Status::BAD_REQUEST, error.to_string()))?;
        let (halt, (sender, answer)) = (Halt::default(), mpsc::channel());
        let (playground, heeded, deadline) = (self.clone(), halt.clone(), Instant::now() + self.time_limit);
        let failed = || Response::refusal(Status::FAILED, "the checker failed on this text, which is a bug in hence");
        in_background(move || {
            let is_thorough = matches!(
                request.question,
                Question::Check { thorough: true, .. } | Question::Starter { .. } | Question::Grade
            );
            let _turn = if is_thorough { playground.wait_for_turn(&heeded) } else { None };
            if heeded.is_pulled() {
                return;
            }
            _ = sender.send(playground.start.page.answer(request, &heeded));
        })
        .map_err(|_| failed())?;
        while Instant::now() < deadline && !connection.is_abandoned() {
            match answer.recv_timeout(Duration::from_millis(50)) {
                Ok(answer) => return Ok(json(&answer)),
                Err(RecvTimeoutError::Disconnected) => return Err(failed()),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        halt.pull();
        let why = format!("checking was stopped after {} s: `--time-limit` allows more", self.time_limit.as_secs());
        Err(Response::refusal(Status::UNAVAILABLE, why))
    }

    /// A check that is halted leaves the queue, so that it does not count among the tasks.
    fn wait_for_turn(&self, halt: &Halt) -> Option<MutexGuard<'_, ()>> {
        while !halt.is_pulled() {
            match self.turn.try_lock() {
                Ok(turn) => return Some(turn),
                Err(TryLockError::Poisoned(turn)) => return Some(turn.into_inner()),
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
            }
        }
        None
    }
}

fn json(value: &serde_json::Value) -> Response {
    Response::new("application/json", value.to_string())
}

fn not_found() -> Response {
    Response::refusal(Status::NOT_FOUND, "the playground has no such page")
}
