//! Work stops when nobody wants it any more.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};

use super::*;
use crate::endless::{self, NEEDS_Z3, StuckZ3};

const CONTENT_MODIFIED: i32 = -32801;

fn close(client: &mut Client) {
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": PROOF } }));
}

fn at_the_end_of(text: &str) -> Value {
    let at = json!({ "line": text.lines().count() - 1, "character": text.lines().last().unwrap().len() - 1 });
    json!({
        "textDocument": { "uri": PROOF },
        "position": at,
        "range": { "start": at, "end": at },
        "context": { "diagnostics": [], "triggerKind": 1 },
        "options": { "tabSize": 2, "insertSpaces": true },
    })
}

#[test]
fn an_edit_or_closing_stops_z3_and_the_question_can_be_asked_again() {
    for abandon in [|client: &mut Client| client.edit(PROOF, 1, 1, [0, 0], "proof "), close] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
        let z3 = StuckZ3::of(command.arg("lsp"));
        let mut client = Client::spawn(&mut command, json!({}));
        client.open(PROOF, NEEDS_Z3);
        z3.assert_stopped_by(|| abandon(&mut client));
        client.open("file:///nowhere/again.proof", NEEDS_Z3);
        let mut again = std::iter::repeat_with(|| client.published()).filter(|published| published["uri"] != PROOF);
        assert_eq!(again.nth(1).unwrap()["diagnostics"][0]["severity"], 1);
    }
}

#[test]
fn an_edit_stops_the_first_pass_and_every_request() {
    let (mut client, text) = (start(), endless::searches() + "proof last\n  <skip, []> => [] by ?\n");
    let methods = ["hover", "completion", "codeAction", "formatting", "definition"];
    client.open(PROOF, &text);
    for method in methods {
        client.send(&format!("textDocument/{method}"), at_the_end_of(&text));
    }
    let (document, change) = (json!({ "uri": PROOF, "version": 1 }), json!({ "text": "language exp\n" }));
    client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    for method in methods {
        assert_eq!(client.response().unwrap_err().code, CONTENT_MODIFIED, "{method}");
    }
    assert_eq!(client.published()["version"], 1);
}

#[test]
fn a_request_that_is_cancelled_stops_alone() {
    let (mut client, text) = (start(), endless::searches());
    client.open("file:///nowhere/busy.proof", &text);
    client.open(PROOF, "language exp\n");
    let [first, _] = [(); 2].map(|()| client.send("textDocument/codeAction", at_the_end_of("language exp")));
    client.notify("$/cancelRequest", json!({ "id": first }));
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": "file:///nowhere/busy.proof" } }));
    assert_eq!(client.response().unwrap_err().code, CONTENT_MODIFIED);
    assert_eq!(client.response().unwrap(), json!([]));
}

#[test]
fn a_busy_server_still_shuts_down() {
    let (mut client, text) = (start(), endless::searches());
    client.open(PROOF, &text);
    client.send("textDocument/formatting", at_the_end_of(&text));
    assert_eq!(client.request("shutdown", Value::Null).unwrap_err().code, CONTENT_MODIFIED);
    assert_eq!(client.response().unwrap(), Value::Null);
    assert_eq!(client.request("textDocument/hover", at_the_end_of(&text)).unwrap_err().code, -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));
}

#[test]
fn a_server_that_is_terminated_removes_its_copies_of_definitions() {
    let (folder, mut command) = (tempfile::tempdir().unwrap(), Command::new(env!("CARGO_BIN_EXE_hence")));
    let mut client = Client::spawn(command.arg("lsp").env("TMPDIR", folder.path()), json!({}));
    ask_in(&mut client, PROOF, "definition", "language e‸xp\n");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    kill_process(Pid::from_child(&client.process), Signal::TERM).unwrap();
    assert_eq!(client.process.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
