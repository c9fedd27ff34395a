//! An editor's end of `hence lsp`, for the tests and the benchmark.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub process: Child,
    input: ChildStdin,
    messages: Receiver<Message>,
    /// Diagnostics that came while a response was awaited.
    unread: Vec<Value>,
    count: i32,
}

impl Client {
    pub fn start(arguments: &[&str], capabilities: Value) -> Client {
        Client::spawn(Command::new(env!("CARGO_BIN_EXE_hence")).arg("lsp").args(arguments), capabilities)
    }

    pub fn spawn(command: &mut Command, capabilities: Value) -> Client {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut output) = (process.stdin.take().unwrap(), BufReader::new(process.stdout.take().unwrap()));
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).ok()?).try_for_each(|own| sender.send(own).ok())
        });
        let mut client = Client { process, input, messages, unread: Vec::new(), count: 0 };
        client.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    #[allow(dead_code, reason = "the benchmark sends only messages")]
    pub fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.send(method, params);
        self.response()
    }

    /// Makes a request without waiting for its response, and gives its id.
    pub fn send(&mut self, method: &str, params: Value) -> i32 {
        self.count += 1;
        Message::from(Request::new(self.count.into(), method.into(), params)).write(&mut self.input).unwrap();
        self.count
    }

    pub fn response(&mut self) -> Result<Value, ResponseError> {
        loop {
            match self.messages.recv_timeout(PATIENCE).unwrap() {
                Message::Response(response) => return response.response_result,
                Message::Notification(notification) => self.unread.push(notification.params),
                Message::Request(request) => panic!("the server asked {}", request.method),
            }
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "hence", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Replaces what lies between two columns of a line.
    pub fn edit(&mut self, uri: &str, version: i32, line: usize, columns: [usize; 2], text: &str) {
        let [start, end] = columns.map(|character| json!({ "line": line, "character": character }));
        let change = json!({ "range": { "start": start, "end": end }, "text": text });
        let document = json!({ "uri": uri, "version": version });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }

    /// The parameters of the next `publishDiagnostics`.
    pub fn published(&mut self) -> Value {
        if !self.unread.is_empty() {
            return self.unread.remove(0);
        }
        match self.messages.recv_timeout(PATIENCE).unwrap() {
            Message::Notification(notification) => notification.params,
            other => panic!("expected diagnostics, not {other:?}"),
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
