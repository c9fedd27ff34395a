//! `hence lsp`, as an editor sees it. In a text, `‸` is the cursor.

#[cfg(unix)]
mod abandoned;
mod actions;
mod client;
mod diagnostics;
mod navigation;
mod neovim;
mod uris;
mod used_files;
mod wire;

use std::path::Path;

use client::Client;
use serde_json::{Value, json};

const PROOF: &str = "file:///nowhere/test.proof";

fn start() -> Client {
    Client::start(&[], json!({}))
}

fn uri(path: &Path) -> String {
    let text = path.to_str().unwrap().replace(std::path::MAIN_SEPARATOR, "/");
    let escaped =
        percent_encoding::utf8_percent_encode(text.trim_start_matches('/'), percent_encoding::NON_ALPHANUMERIC)
            .to_string();
    format!("file:///{}", escaped.replace("%2F", "/").replace("%3A", ":"))
}

/// Opens a text, and makes a request at its cursor.
fn ask_in(client: &mut Client, uri: &str, method: &str, text: &str) -> Value {
    let before = text.split('‸').next().unwrap();
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let at = json!({ "line": before.matches('\n').count(), "character": character });
    client.open(uri, &text.replace('‸', ""));
    let params = json!({
        "textDocument": { "uri": uri },
        "position": at,
        "range": { "start": at, "end": at },
        "context": { "diagnostics": [], "triggerKind": 1 },
        "options": { "tabSize": 2, "insertSpaces": true },
    });
    client.request(&format!("textDocument/{method}"), params).unwrap()
}

fn ask(method: &str, text: &str) -> Value {
    ask_in(&mut start(), PROOF, method, text)
}

/// Where a range of the protocol lies in a text, in bytes.
fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let start: usize =
            text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
        let units: Vec<u16> =
            text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
        start + String::from_utf16(&units).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}

fn covered<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[bytes(text, range)]
}

fn edited(text: &str, edit: &Value) -> String {
    let mut text = text.replace('‸', "");
    text.replace_range(bytes(&text, &edit["range"]), edit["newText"].as_str().unwrap());
    text
}

/// One field of each element of a list.
fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|element| element[field].as_str().unwrap()).collect()
}

#[test]
fn bad_requests_get_errors_and_the_session_goes_on_to_an_orderly_end() {
    let mut client = start();
    assert_eq!(client.request("textDocument/rename", json!({})).unwrap_err().code, -32601);
    assert_eq!(client.request("textDocument/hover", json!({ "position": 3 })).unwrap_err().code, -32602);
    client.notify("textDocument/didOpen", json!([1, 2]));
    let far = json!({ "textDocument": { "uri": PROOF }, "position": { "line": 900, "character": 900 } });
    assert_eq!(client.request("textDocument/hover", far.clone()).unwrap(), Value::Null);
    client.open(PROOF, "language exp\n");
    assert_eq!(client.request("textDocument/hover", far).unwrap(), Value::Null);
    client.request("shutdown", Value::Null).unwrap();
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));
}

#[test]
fn an_exit_with_no_shutdown_is_a_failure() {
    let mut client = start();
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(1));
}

#[test]
fn every_request_is_answered_at_every_place_of_a_text_that_is_being_typed() {
    let whole = "\u{FEFF}language exp\r\ndef E = 𝟏 + 2 // é\r\nproof a\r\n  E ⇓ 3 by (B-Add) {\r\n 1 ⇓ 1 ?; 2 ⇓ 2 by ? {} }\r\n\
                 proof b\r\n  1 ⇓ 1\r\n  ─── B-Add\r\n  E ⇓ 3\r\ntrace c\r\n E → 3 by a";
    let mut client = start();
    for (at, _) in whole.char_indices() {
        let (before, after) = whole.split_at(at);
        for text in [format!("{before}‸"), format!("{before}‸{after}")] {
            for method in ["hover", "completion", "codeAction"] {
                let answer = ask_in(&mut client, PROOF, method, &text);
                assert!(method == "hover" || answer.is_array(), "{method} in {text:?}");
            }
        }
    }
}
