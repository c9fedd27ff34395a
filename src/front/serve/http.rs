//! As much HTTP as the playground needs: one request a connection, bounded in size and time.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

/// The most bytes in a request's head, and in its body.
const MAX_HEAD: usize = 16 << 10;
pub const MAX_BODY: usize = 1 << 20;

/// The page loads nothing from elsewhere, runs no script that is written into it, and is not framed. CodeMirror writes styles.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; \
    img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// The book's pages have scripts written into them, and fonts.
const BOOK_POLICY: &str = "default-src 'self' 'unsafe-inline' data:; base-uri 'none'; form-action 'none'";

pub struct Head {
    pub method: String,
    /// The path that is asked for, without its query string.
    pub path: String,
    headers: Vec<(String, String)>,
}

pub struct Response {
    status: Status,
    media_type: &'static str,
    policy: &'static str,
    body: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Status(u16, &'static str);

impl Status {
    pub const BAD_REQUEST: Status = Status(400, "Bad Request");
    pub const FORBIDDEN: Status = Status(403, "Forbidden");
    pub const NOT_FOUND: Status = Status(404, "Not Found");
    pub const WRONG_TYPE: Status = Status(415, "Unsupported Media Type");
    pub const FAILED: Status = Status(500, "Internal Server Error");
    pub const UNAVAILABLE: Status = Status(503, "Service Unavailable");
}

impl Response {
    pub fn new(media_type: &'static str, body: impl Into<Vec<u8>>) -> Response {
        Response { status: Status(200, "OK"), media_type, policy: POLICY, body: body.into() }
    }

    pub fn refusal(status: Status, why: impl Into<String>) -> Response {
        Response { status, ..Response::new("text/plain", why.into()) }
    }

    pub fn in_book(self) -> Response {
        Response { policy: BOOK_POLICY, ..self }
    }
}

impl Head {
    /// Every value of a header.
    pub fn values(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str()).collect()
    }
}

pub struct Connection {
    stream: TcpStream,
    /// What has been read and not yet used.
    received: Vec<u8>,
    /// When the whole request must have arrived.
    deadline: Instant,
}

impl Connection {
    pub fn new(stream: TcpStream, patience: Duration) -> Connection {
        _ = stream.set_nodelay(true);
        _ = stream.set_write_timeout(Some(patience));
        Connection { stream, received: Vec::new(), deadline: Instant::now() + patience }
    }

    /// Reads the head of the request. There is none if nothing at all is sent: browsers open connections that they never use.
    pub fn head(&mut self) -> Option<Result<Head, Response>> {
        self.receive().ok()?;
        Some(self.rest_of_head())
    }

    fn rest_of_head(&mut self) -> Result<Head, Response> {
        loop {
            let mut headers = [httparse::EMPTY_HEADER; 64];
            let mut request = httparse::Request::new(&mut headers);
            match request.parse(&self.received[..self.received.len().min(MAX_HEAD)]) {
                Ok(httparse::Status::Complete(length)) => {
                    let own =
                        |header: &httparse::Header| (header.name.into(), String::from_utf8_lossy(header.value).into());
                    let path = request.path.and_then(|target| target.split('?').next()).unwrap_or_default().into();
                    let method = request.method.unwrap_or_default().into();
                    let head = Head { method, path, headers: request.headers.iter().map(own).collect() };
                    self.received.drain(..length);
                    return Ok(head);
                }
                Ok(httparse::Status::Partial) if self.received.len() < MAX_HEAD => self.receive()?,
                Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => {
                    let status = Status(431, "Request Header Fields Too Large");
                    return Err(Response::refusal(status, "the request's headers are too large"));
                }
                Err(error) => return Err(Response::refusal(Status::BAD_REQUEST, format!("this is not HTTP: {error}"))),
            }
        }
    }

    pub fn body(&mut self, head: &Head) -> Result<Vec<u8>, Response> {
        let length = match head.values("Content-Length")[..] {
            [length] if head.values("Transfer-Encoding").is_empty() => length.parse::<u64>().ok(),
            _ => None,
        };
        match length {
            None => Err(Response::refusal(Status(411, "Length Required"), "the request must give its length")),
            Some(length) if length > MAX_BODY as u64 => {
                let why = format!("the playground takes at most {} MiB: use `hence check`", MAX_BODY >> 20);
                Err(Response::refusal(Status(413, "Content Too Large"), why))
            }
            Some(length) => {
                while self.received.len() < length as usize {
                    self.receive()?;
                }
                Ok(self.received.drain(..length as usize).collect())
            }
        }
    }

    fn receive(&mut self) -> Result<(), Response> {
        let (mut buffer, left) = ([0; 8 << 10], self.deadline.saturating_duration_since(Instant::now()));
        // A timeout of zero is an error.
        match self.stream.set_read_timeout(Some(left)).and_then(|()| self.stream.read(&mut buffer)) {
            Ok(0) => Err(Response::refusal(Status::BAD_REQUEST, "the request was cut short")),
            Ok(length) => {
                self.received.extend(&buffer[..length]);
                Ok(())
            }
            Err(_) => Err(Response::refusal(Status(408, "Request Timeout"), "the request took too long to arrive")),
        }
    }

    /// Whether the other end has gone away, as a page does that no longer wants the answer.
    pub fn is_abandoned(&self) -> bool {
        let peeked = self.stream.set_nonblocking(true).and_then(|()| self.stream.peek(&mut [0]));
        _ = self.stream.set_nonblocking(false);
        peeked.map_or_else(|error| error.kind() != io::ErrorKind::WouldBlock, |length| length == 0)
    }

    pub fn respond(mut self, Response { status: Status(code, reason), media_type, policy, body }: Response) {
        let message = format!(
            "HTTP/1.1 {code} {reason}\r\nContent-Type: {media_type}; charset=utf-8\r\nContent-Length: {}\r\n\
             Content-Security-Policy: {policy}\r\nCross-Origin-Resource-Policy: same-origin\r\n\
             X-Content-Type-Options: nosniff\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n",
            body.len()
        );
        _ = self.stream.write_all(&[message.into_bytes(), body].concat());
        _ = self.stream.shutdown(Shutdown::Write);
        // Closing with some of a refused request unread could lose the refusal.
        self.deadline = Instant::now() + Duration::from_secs(1);
        while self.receive().is_ok() {
            self.received.clear();
        }
    }
}
