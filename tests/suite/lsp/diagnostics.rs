//! What is published, where, and when.

use std::fs;

use super::*;

const WRONG: &str = "language exp\nproof a\n  1 ⇓ 2 by B-Num\n";

fn codes(published: &Value) -> Vec<&str> {
    each(&published["diagnostics"], "code")
}

#[test]
fn diagnostics_follow_each_edit_and_go_when_the_file_is_closed() {
    let mut client = start();
    client.open(PROOF, WRONG);
    let first = client.published();
    assert_eq!(each(&first["diagnostics"], "message"), ["B-Num gives 1 here, not 2"]);
    assert_eq!(covered(WRONG, &first["diagnostics"][0]["range"]), "1 ⇓ 2");
    client.edit(PROOF, 1, 2, [6, 7], "1");
    assert_eq!(client.published(), json!({ "uri": PROOF, "version": 1, "diagnostics": [] }));
    client.edit(PROOF, 2, 2, [11, 99], "?");
    assert_eq!(codes(&client.published()), ["hole"]);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": PROOF } }));
    assert_eq!(client.published()["diagnostics"], json!([]));
}

#[test]
fn places_are_in_utf16_units_of_the_text_as_written() {
    let text = "language while\r\nproof 名\r\n  (* 😀 e\u{301} *) ⟨𝑥 + 1, [𝑥 ↦ 1]⟩ ⇓ 3 by B-Add {\r\n    \
                (* 😀 *) ⟨𝑥, [𝑥 ↦ 1]⟩ ⇓ 1 by B-Loc\r\n    ⟨1, [𝑥 ↦ 1]⟩ ⇓ 1 by B-Num }\r\n";
    let mut client = start();
    client.open(PROOF, text);
    let found = &client.published()["diagnostics"][0];
    assert_eq!(covered(text, &found["range"]), "⟨𝑥 + 1, [𝑥 ↦ 1]⟩ ⇓ 3");
    let label = &found["relatedInformation"][0]["location"]["range"];
    assert_eq!(covered(text, label), "3");
    let columns = ["start", "end"].map(|end| label[end]["character"].as_u64().unwrap() as usize);
    client.edit(PROOF, 1, 2, columns, "2");
    assert_eq!(client.published()["diagnostics"], json!([]));
}

/// Z3 cannot settle this, and with a huge budget it would try for longer than any test waits.
const HARD: &str = "language hoare\nprogram hard\n  {x > 0 and y > 0 and z > 0} skip {x*x*x + y*y*y != z*z*z}\n";

#[test]
fn a_slow_z3_holds_up_neither_diagnostics_nor_requests() {
    let mut client = Client::start(&["--solver-budget", "4000000000"], json!({}));
    client.open(PROOF, &format!("{WRONG}{HARD}"));
    assert_eq!(codes(&client.published()), ["wrong-result"]);
    for version in 1..=3 {
        // The pause lets Z3 start on the hard question.
        std::thread::sleep(std::time::Duration::from_millis(300));
        client.edit(PROOF, version, 2, [2, 3], &version.to_string());
        let published = client.published();
        assert_eq!((published["version"].as_i64(), codes(&published).is_empty()), (Some(version.into()), version == 2));
    }
    let hover = ask_in(&mut client, "file:///other.proof", "hover", &format!("{HARD}{}", WRONG.replace("Num", "‸Num")));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("B-Num"));
}

#[test]
fn what_z3_finds_comes_second_and_is_then_remembered() {
    let mut client = start();
    client.open(PROOF, "language hoare\nprogram far\n  {x > y} skip {x != 3 * y + 123457}\n");
    assert_eq!(codes(&client.published()), [""; 0]);
    let second = client.published();
    assert_eq!(second["diagnostics"][0]["severity"], 1);
    client.edit(PROOF, 1, 3, [0, 0], "// more");
    assert_eq!(client.published()["diagnostics"], second["diagnostics"]);
}

#[test]
fn a_function_that_z3_has_yet_to_vet_is_not_called_broken() {
    let text = "language hoare\nfunction f(a, b) = if a >= b then 0 else f(a + 2, b + 1) decreases b - a\n\
                function g(a) = f(a, a)\nprogram p\n  {true} x := g(1) {x = 0}\n";
    let mut client = start();
    client.open(PROOF, text);
    assert_eq!(
        [client.published()["diagnostics"].take(), client.published()["diagnostics"].take()],
        [json!([]), json!([])]
    );
    client.open(PROOF, &text.replace("a + 2", "a + 1"));
    let first_error = std::iter::repeat_with(|| client.published()).find(|published| !codes(published).is_empty());
    assert_eq!(codes(&first_error.unwrap())[0], "termination");
}

#[test]
fn a_long_search_is_left_to_the_second_pass() {
    let text = "language while\nproof a\n  <while x < 5000 do x := x + 1, [x |-> 0]> => [x |-> 1] by auto\n";
    let mut client = start();
    client.open(PROOF, text);
    assert_eq!(codes(&client.published()), [""; 0]);
    assert_eq!(client.published()["diagnostics"][0]["severity"], 1);
}

#[test]
fn a_counterexample_is_shown_at_its_formula_and_an_open_theorem_holds_nothing_up() {
    let text = "language exp\ntheorem wrong\n  E ⇓ n ==> E = n\ntheorem open\n  exists n. E ⇓ n\n";
    let mut client = Client::start(&["--budget", "4000000000"], json!({}));
    client.open(PROOF, text);
    let published = client.published();
    assert_eq!(codes(&published), ["counterexample"]);
    assert_eq!(covered(text, &published["diagnostics"][0]["range"]), "E ⇓ n ==> E = n");
    assert!(each(&published["diagnostics"], "message")[0].contains("E = 0 + 0, n = 0"), "{published}");
}

#[test]
fn a_definition_is_checked_as_it_is_typed_and_its_proofs_when_it_is_saved() {
    let folder = tempfile::TempDir::with_prefix("höme work").unwrap();
    let (path, proof) = (folder.path().join("mine.lang"), uri(&folder.path().join("a.proof")));
    let (mut client, definition) = (start(), "language mine\nextends exp\nrules\n  --- Zero\n  E × 0 ⇓ 0\n");
    fs::write(&path, definition).unwrap();
    client.open(&proof, "language \"mine.lang\"\nproof a\n  1 × 0 ⇓ 0 by Zero\n");
    assert_eq!(codes(&client.published()), [""; 0]);

    let broken = definition.replace("exp", "epx");
    client.open(&uri(&path), &broken);
    assert_eq!(covered(&broken, &client.published()["diagnostics"][0]["range"]), "epx");
    let mut save = |text: &str| {
        fs::write(&path, text).unwrap();
        client.notify("textDocument/didSave", json!({ "textDocument": { "uri": uri(&path) } }));
        [client.published(), client.published()].into_iter().find(|published| published["uri"] == proof).unwrap()
    };
    let found = save(&broken);
    assert_eq!(codes(&found), ["unknown-language", "definition-extends"]);
    assert_eq!(found["diagnostics"][1]["range"]["start"], json!({ "line": 0, "character": 9 }));
    assert!(found["diagnostics"][1]["message"].as_str().unwrap().contains("mine.lang:2:9: "));
    assert_eq!(codes(&save(&definition.replace("Zero", "Nought"))), ["unknown-rule"]);
    assert_eq!(codes(&save(definition)), [""; 0]);
}

#[test]
fn a_part_of_a_definition_needs_no_judgement() {
    let mut client = start();
    for (heading, expected) in [("part", &[][..]), ("language", &["definition-grammar"])] {
        client.open("file:///nowhere/a.lang", &format!("{heading} a\nsyntax\n  n : Num = natural\n"));
        assert_eq!(codes(&client.published()), expected);
    }
}

#[test]
fn bare_derivations_take_the_language_from_the_command_line() {
    let mut client = Client::start(&["--language", "exp"], json!({}));
    client.open("untitled:Untitled-1", "1 => 2 by B-Num");
    assert_eq!(codes(&client.published()), ["wrong-result"]);
}

#[test]
fn a_document_gets_diagnostics_at_its_own_places_and_no_edits() {
    let (mut client, uri) = (start(), "file:///nowhere/test.tex");
    let text = "% language exp\n\\infer[B-Num]{1 \\Downarrow 2}{}\n\\infer{\\oops}{}";
    client.open(uri, text);
    let published = client.published();
    let found = &published["diagnostics"];
    assert_eq!([0, 1].map(|at| covered(text, &found[at]["range"])), ["1 \\Downarrow 2", "\\oops"], "{published}");
    client.open(uri, "% language exp\n\\infer[B-Num]{1 \\Downarrow 1}{}");
    let params = json!({ "textDocument": { "uri": uri }, "options": { "tabSize": 2, "insertSpaces": true } });
    assert_eq!(client.request("textDocument/formatting", params).unwrap(), Value::Null);
}
