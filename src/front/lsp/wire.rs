//! Messages as bytes. Input that is no message is answered with an error, and reading goes on at the next header.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use super::uris;
use crate::base::source::MAX_BYTES;

/// How much of the end of a header's line is looked at.
const MAX_LINE: usize = 1024;
const LENGTH: &str = "content-length:";

/// Why some input is no message.
pub struct Unreadable {
    /// Null, unless it could be made out.
    id: Value,
    code: ErrorCode,
    message: String,
}

impl Unreadable {
    fn syntax(message: impl Into<String>) -> Unreadable {
        Unreadable { id: Value::Null, code: ErrorCode::ParseError, message: message.into() }
    }

    /// Few editors show an error that has no id, so it goes to their log too.
    pub fn answer(self) {
        _ = writeln!(io::stderr(), "error: {}", self.message);
        write(json!({ "id": self.id, "error": { "code": self.code as i32, "message": self.message } }));
    }
}

pub fn send(message: impl Into<Message>) {
    let mut message = json!(message.into());
    uris::unwrap_all(&mut message);
    write(message);
}

/// An editor that has gone away is noticed where its input ends.
fn write(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
}

/// The next request or notification, until the input ends. The server asks nothing, so responses are passed over.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Unreadable>> {
    loop {
        let message = header(input)?.and_then(|length| parse(body(input, length)?));
        if let Some(message) = message.transpose() {
            return Some(message);
        }
    }
}

/// The length of the body. After a wrong length, what is left of that body comes before the next header, on its line.
fn header(input: &mut impl BufRead) -> Option<Result<u64, Unreadable>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let line = end_of_line(input)?.to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH) {
            length = Some(value.trim().to_owned());
        }
        if !line.trim().is_empty() {
            has_begun = true;
        } else if has_begun {
            break;
        }
    }
    let Some(length) = length else { return Some(Err(Unreadable::syntax("a message has no Content-Length"))) };
    let refusal = || format!("Content-Length must be a number of bytes up to {MAX_BYTES}, not {length:?}");
    Some(length.parse().ok().filter(|&length| length <= MAX_BYTES).ok_or_else(|| Unreadable::syntax(refusal())))
}

fn end_of_line(input: &mut impl BufRead) -> Option<String> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(MAX_LINE));
        input.take(MAX_LINE as u64).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
    }
    Some(String::from_utf8_lossy(&line).into_owned())
}

/// Memory is taken as the bytes come, and not on the header's word.
fn body(input: &mut impl BufRead, length: u64) -> Result<Vec<u8>, Unreadable> {
    let mut body = Vec::new();
    _ = input.take(length).read_to_end(&mut body);
    if (body.len() as u64) < length {
        return Err(Unreadable::syntax(format!("the input ended after {} of a message's {length} bytes", body.len())));
    }
    Ok(body)
}

fn parse(mut body: Vec<u8>) -> Result<Option<Message>, Unreadable> {
    replace_lone_surrogates(&mut body);
    let mut value: Value = serde_json::from_str(&String::from_utf8_lossy(&body))
        .map_err(|error| Unreadable::syntax(format!("a message is not JSON: {error}")))?;
    if value.get("result").or(value.get("error")).is_some() && value.get("method").is_none() {
        return Ok(None);
    }
    uris::wrap_all(&mut value);
    let id = value["id"].clone();
    let message = match id {
        _ if !value.is_object() => Err(serde::de::Error::custom("it is not an object")),
        Value::Null => serde_json::from_value(value).map(Message::Notification),
        _ => serde_json::from_value(value).map(Message::Request),
    };
    message.map(Some).map_err(|error| Unreadable {
        id: if id.is_number() || id.is_string() { id } else { Value::Null },
        code: ErrorCode::InvalidRequest,
        message: format!("a message is neither a request nor a notification: {error}"),
    })
}

/// An editor's text may hold half of a UTF-16 pair, which a `String` cannot. U+FFFD is one code unit too, so columns
/// stay as they are. The half may be escaped, or encoded as if it were a character.
fn replace_lone_surrogates(json: &mut [u8]) {
    let escaped_unit = |bytes: &[u8]| {
        let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        let rest = &mut json[at..];
        at += match (escaped_unit(rest), &*rest) {
            (Some(0xD800..=0xDBFF), _) if matches!(escaped_unit(&rest[6..]), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => overwrite(rest, "\\uFFFD"),
            (_, [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..]) => overwrite(rest, "\u{FFFD}"),
            (_, [b'\\', ..]) => 2,
            _ => 1,
        };
    }
}

fn overwrite(bytes: &mut [u8], start: &str) -> usize {
    bytes[..start.len()].copy_from_slice(start.as_bytes());
    start.len()
}
