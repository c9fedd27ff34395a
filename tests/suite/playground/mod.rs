//! `hence serve`. Each test starts a server of its own, on a free port of loopback.

#[cfg(unix)]
mod abandoned;
mod answers;
mod course;
mod guards;
mod released;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

const RIGHT: &str = "language exp\nproof a\n  1 ⇓ 1 by B-Num\n";

/// A process that ends with the test, and the port that it listens on.
struct Server {
    process: Child,
    port: u16,
}

struct Reply {
    status: u16,
    head: String,
    body: String,
}

impl Server {
    /// Runs a command that prints its port after this text.
    fn spawn(command: &mut Command, announcement: &str) -> Server {
        let mut server = Server { process: command.stdout(Stdio::piped()).spawn().unwrap(), port: 0 };
        let mut lines = BufReader::new(server.process.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        server.port =
            lines.find_map(|line| line.split_once(announcement)?.1.trim_end_matches(['/', '.']).parse().ok()).unwrap();
        server
    }

    fn start(folder: &Path, arguments: &[&str]) -> Server {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
        Server::spawn(command.current_dir(folder).args(["serve", "--port", "0"]).args(arguments), "http://127.0.0.1:")
    }

    fn plain() -> Server {
        Server::start(Path::new("."), &[])
    }

    fn connect(&self, sent: &str) -> TcpStream {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(180))).unwrap();
        stream.write_all(sent.replace("PORT", &self.port.to_string()).as_bytes()).unwrap();
        stream
    }

    /// Sends a request just as it is written, with the server's port for `PORT`.
    fn send(&self, request: &str) -> Reply {
        Reply::read(self.connect(request))
    }

    fn call(&self, method: &str, path: &str, body: &str) -> Reply {
        self.send(&request(method, path, body))
    }

    fn ask(&self, question: Value) -> Value {
        self.call("POST", "/ask", &question.to_string()).json()
    }

    fn check(&self, text: &str) -> Value {
        self.ask(thorough(text))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Reply {
    fn read(stream: TcpStream) -> Reply {
        let (mut reader, mut head, mut body) = (BufReader::new(stream), String::new(), String::new());
        while reader.read_line(&mut head).unwrap() > 2 {}
        let length =
            head.lines().find_map(|line| line.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok());
        reader.take(length.unwrap()).read_to_string(&mut body).unwrap();
        Reply { status: head[9..12].parse().unwrap(), head, body }
    }

    #[track_caller]
    fn json(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

#[track_caller]
fn assert_refused(reply: Reply, status: u16, why: &str) {
    assert!(reply.status == status && reply.body.contains(why), "{}: {}", reply.status, reply.body);
}

fn request(method: &str, path: &str, body: &str) -> String {
    let headers = format!("Host: 127.0.0.1:PORT\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
    format!("{method} {path} HTTP/1.1\r\n{headers}\r\n\r\n{body}")
}

fn thorough(text: &str) -> Value {
    json!({ "question": "check", "thorough": true, "text": text })
}
