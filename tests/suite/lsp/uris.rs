//! URIs as editors write them, whatever the standard says.

use std::fs;

use super::*;

const WRONG: &str = "language exp\nproof a\n  1 + 2 ⇓ 3 by B-Ad\n";
const OWN: &str = "language own\nextends exp\n";

#[test]
fn every_answer_spells_a_uri_as_the_editor_did() {
    for uri in [
        "file:///nowhere/[1]^|{`}\\\"<>.proof",
        "file:///nowhere/höme work/😀 100%.proof",
        "file:///nowhere/%5b%5D%ff.proof",
        "file:///c%3A/nowhere/a.proof",
        "file://localhost/nowhere/a.proof",
        "untitled:Untitled-1",
        "git:/nowhere/a.proof?{\"ref\":\"~\"}",
        "wrapped:%41",
        "",
    ] {
        let mut client = start();
        client.open(uri, WRONG);
        let published = client.published();
        assert_eq!(published["uri"], uri);
        assert_eq!(each(&published["diagnostics"], "code"), ["unknown-rule"], "{uri}");

        // An editor sends diagnostics back when it asks for actions, and they may hold its URI.
        let mut found = published["diagnostics"][0].clone();
        let range = found["range"].clone();
        found["relatedInformation"] = json!([{ "location": { "uri": uri, "range": range }, "message": "here" }]);
        let params = json!({ "textDocument": { "uri": uri }, "range": range, "context": { "diagnostics": [found] } });
        let actions = client.request("textDocument/codeAction", params).unwrap();
        assert_eq!(actions[0]["edit"]["changes"][uri][0]["newText"], "B-Add", "{actions}");

        client.edit(uri, 1, 2, [15, 19], "auto");
        assert_eq!(client.published(), json!({ "uri": uri, "version": 1, "diagnostics": [] }));
        client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
        assert_eq!(client.published(), json!({ "uri": uri, "diagnostics": [] }));

        let places = ask_in(&mut client, uri, "definition", "language exp\ndef E = 1\nproof a\n  ‸E ⇓ 1 by B-Num\n");
        assert_eq!(each(&places, "uri"), [uri]);
    }
}

#[test]
fn a_file_beside_a_raw_uri_is_found_and_keeps_the_editors_spelling() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("[é] ^1")).unwrap();
    fs::write(folder.path().join("[é] ^1/own.lang"), OWN).unwrap();
    let [proof, definition] = ["a.proof", "own.lang"].map(|name| format!("{}/[é] ^1/{name}", uri(folder.path())));
    let (mut client, text) = (start(), "language \"o‸wn.lang\"\n");
    let closed = ask_in(&mut client, &proof, "definition", text);
    assert!(each(&closed, "uri")[0].ends_with("/%5B%C3%A9%5D%20%5E1/own.lang"), "{closed}");
    client.open(&definition, OWN);
    assert_eq!(each(&ask_in(&mut client, &proof, "definition", text), "uri")[0], definition);
}

/// On Windows another host is a share, which would be looked for on the network.
#[cfg(unix)]
#[test]
fn only_a_uri_of_this_host_has_local_files_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.lang"), OWN).unwrap();
    for (start_of_uri, is_local) in
        [("file://localhost", true), ("file:", true), ("file://other", false), ("sftp://other", false)]
    {
        let mut client = start();
        client.open(&uri(&folder.path().join("a.proof")).replace("file://", start_of_uri), "language \"own.lang\"\n");
        let found = &client.published()["diagnostics"];
        let expected = if is_local { "nothing-to-check" } else { "unknown-language" };
        assert_eq!(each(found, "code"), [expected], "{start_of_uri}: {found}");
    }
}

#[test]
fn a_text_with_no_name_is_a_definition_if_the_editor_says_so() {
    let (mut client, uri) = (start(), "untitled:Untitled-1");
    let document = json!({ "uri": uri, "languageId": "hence-lang", "version": 0, "text": OWN });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(client.published()["diagnostics"], json!([]));
    client.edit(uri, 1, 1, [8, 11], "while");
    assert_eq!(client.published()["diagnostics"], json!([]));
    client.open(uri, OWN);
    assert_eq!(each(&client.published()["diagnostics"], "code")[0], "unknown-language");
}
