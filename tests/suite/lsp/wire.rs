//! Input that is no message, or comes out of turn.

use super::*;

const INITIALIZE: &str = r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#;
const SHUTDOWN: &str = r#"{"jsonrpc":"2.0","id":2,"method":"shutdown"}"#;
const EXIT: &str = r#"{"jsonrpc":"2.0","method":"exit"}"#;
const HOVER: &str = r#"{"jsonrpc":"2.0","id":"h","method":"textDocument/hover"}"#;

fn framed(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

/// The messages that the server writes for this input, its log and its exit code.
fn session(input: &[Vec<u8>]) -> (Vec<Value>, String, i32) {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_hence"));
    let output = command.args(["lsp", "--stdio"]).write_stdin(input.concat()).output().unwrap();
    let (mut rest, mut messages) = (str::from_utf8(&output.stdout).unwrap(), Vec::new());
    while let Some((header, after)) = rest.split_once("\r\n\r\n") {
        let body;
        (body, rest) = after.split_at(header.strip_prefix("Content-Length: ").unwrap().parse().unwrap());
        messages.push(serde_json::from_str(body).unwrap());
    }
    (messages, String::from_utf8(output.stderr).unwrap(), output.status.code().unwrap())
}

/// The id of each response, with the code of its error.
fn outcomes(messages: &[Value]) -> Value {
    messages.iter().map(|own| json!([own.get("id").unwrap(), own["error"]["code"]])).collect()
}

#[test]
fn what_is_no_message_gets_an_error_and_the_session_goes_on() {
    let with_length = |length: &str| format!("Content-Length: {length}\r\n\r\n{HOVER}").into_bytes();
    let long = format!("Content-Length: x\r\n\r\n{}", "content-length: 1".repeat(10_000));
    for (input, id, code, why) in [
        (framed("{\"id\":"), json!(null), -32700, "not JSON"),
        (framed(""), json!(null), -32700, "not JSON"),
        (framed(b"\xFF\\"), json!(null), -32700, "not JSON"),
        (framed("\"\\ud83d"), json!(null), -32700, "not JSON"),
        (framed("[".repeat(100_000)), json!(null), -32700, "recursion limit"),
        (framed("[\"exit\"]"), json!(null), -32600, "not an object"),
        (framed("{}"), json!(null), -32600, "method"),
        (framed(r#"{"id":7,"method":3}"#), json!(7), -32600, "neither a request"),
        (framed(r#"{"id":[],"method":"shutdown"}"#), json!(null), -32600, "neither a request"),
        (with_length("5"), json!(null), -32700, "not JSON"),
        (with_length("268435457"), json!(null), -32700, "up to 268435456, not \"268435457\""),
        (with_length("9223372036854775807"), json!(null), -32700, "Content-Length must be"),
        (with_length("99999999999999999999999"), json!(null), -32700, "Content-Length must be"),
        (with_length("-1"), json!(null), -32700, "not \"-1\""),
        (with_length(""), json!(null), -32700, "not \"\""),
        (long.into_bytes(), json!(null), -32700, "not \"x\""),
        (format!("Length: 3\r\n\r\n{HOVER}").into_bytes(), json!(null), -32700, "no Content-Length"),
    ] {
        let (messages, log, exit) =
            session(&[input.clone(), framed(INITIALIZE), input, framed(SHUTDOWN), framed(EXIT)]);
        assert_eq!(outcomes(&messages), json!([[id, code], [1, null], [id, code], [2, null]]), "{why}");
        let message = messages[0]["error"]["message"].as_str().unwrap();
        assert!(message.contains(why) && log.contains(message), "{message}\n{log}");
        assert_eq!(exit, 0);
    }
}

#[test]
fn other_headers_blank_lines_and_responses_are_passed_over() {
    let loose = format!("\r\nContent-Type: a\ncontent-length:{}\nOther: b\n\n{INITIALIZE}\n", INITIALIZE.len());
    let response = framed(r#"{"id":null,"error":{"code":-32700,"message":""}}"#);
    let (messages, log, exit) = session(&[loose.into_bytes(), response, framed(SHUTDOWN)]);
    assert_eq!((outcomes(&messages), log.as_str(), exit), (json!([[1, null], [2, null]]), "", 0));
}

#[test]
fn input_that_ends_within_a_message_is_a_failure() {
    let (_, log, exit) = session(&[framed(INITIALIZE), b"Content-Length: 268435456\r\n\r\n{}".to_vec()]);
    assert_eq!((log.as_str(), exit), ("error: the input ended after 2 of a message's 268435456 bytes\n", 1));
}

#[test]
fn messages_out_of_turn_are_refused_and_the_exit_code_tells_of_a_shutdown() {
    let document = json!({ "uri": PROOF, "languageId": "hence", "version": 0, "text": "wrong" });
    let open = &json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }).to_string();
    for (input, expected, code) in [
        (&[][..], json!([]), 1),
        (&[EXIT, INITIALIZE], json!([]), 1),
        (&[HOVER, SHUTDOWN, open, EXIT], json!([["h", -32002], [2, -32002]]), 1),
        (&[open, INITIALIZE, INITIALIZE], json!([[1, null], [1, -32600]]), 1),
        (
            &[INITIALIZE, SHUTDOWN, HOVER, open, SHUTDOWN, INITIALIZE, EXIT, HOVER],
            json!([[1, null], [2, null], ["h", -32600], [2, -32600], [1, -32600]]),
            0,
        ),
    ] {
        let (messages, _, exit) = session(&input.iter().map(framed).collect::<Vec<_>>());
        assert_eq!((outcomes(&messages), exit), (expected, code), "{input:?}");
    }
}

#[test]
fn half_of_a_surrogate_pair_is_one_column() {
    for (comment, columns) in [
        (&br"\ud83d"[..], 1),
        (br"\uDE00\uD83D", 2),
        (br"\ud83d\ud83d\ude00", 3),
        (br"\\ud83d\ude00", 7),
        (b"\xED\xA0\xBD", 1),
        (b"\xFF", 1),
    ] {
        let text = "language exp\nproof a\n  (* @ *) 1 + 2 ⇓ 3 by B-Ad\n";
        let document = json!({ "uri": PROOF, "languageId": "hence", "version": 0, "text": text });
        let open = json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }).to_string();
        let (before, after) = open.split_once('@').unwrap();
        let mut client = start();
        client.write(&framed([before.as_bytes(), comment, after.as_bytes()].concat()));
        let start = 9 + columns;
        assert_eq!(client.published()["diagnostics"][0]["range"]["start"], json!({ "line": 2, "character": start }));
        client.edit(PROOF, 1, 2, [start + 13, start + 17], "auto");
        assert_eq!(client.published()["diagnostics"], json!([]));
    }
}

#[test]
fn an_edit_within_a_surrogate_pair_keeps_the_columns() {
    for (columns, text, start) in [([6, 7], "", 10), ([5, 6], "", 10), ([6, 6], "x", 12), ([5, 7], "", 9)] {
        let mut client = super::start();
        client.open(PROOF, "language exp\nproof a\n  (* 😀 *) 1 + 2 ⇓ 3 by B-Ad\n");
        client.published();
        client.edit(PROOF, 1, 2, columns, text);
        assert_eq!(client.published()["diagnostics"][0]["range"]["start"]["character"], start, "{columns:?}");
    }
}
