//! Hover, completion and going to a definition.

use std::fs;

use super::*;

fn hover(text: &str) -> String {
    ask("hover", text)["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[track_caller]
fn completes(text: &str, expected: &[&str]) {
    assert_eq!(each(&ask("completion", text), "label"), expected);
}

/// The text of the place that the cursor leads to, and the name of its file.
fn destination(client: &mut Client, uri: &str, text: &str) -> (String, String) {
    let location = &ask_in(client, uri, "definition", text)[0];
    let path = percent_encoding::percent_decode_str(&location["uri"].as_str().unwrap()["file://".len()..])
        .decode_utf8()
        .unwrap();
    let path = if cfg!(windows) { path.trim_start_matches('/') } else { &path };
    let target = if location["uri"] == uri { text.replace('‸', "") } else { fs::read_to_string(path).unwrap() };
    let line = target.lines().nth(location["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap();
    let own = covered(&target, &location["range"]);
    (line.trim().replacen(own, &format!("«{own}»"), 1), path.rsplit('/').next().unwrap().to_owned())
}

#[test]
fn hovering_on_a_rule_draws_the_one_that_the_step_uses() {
    let drawn = "E1 →_ch E1'\n─────────────────────── S-Left\nE1 op E2 →_ch E1' op E2";
    assert_eq!(hover("language exp\nproof a\n  1 + 2 + 3 →_ch 3 + 3 by s_le‸ft\n    1 + 2 →_ch 3 by S-Add"), drawn);
    assert_eq!(hover("language exp\nproof a\n  1 + 2 + 3 →_ch 9 by S-Le‸ft"), drawn);
    assert_eq!(hover("language exp\nproof a\n  ----- (B-‸Num)\n  1 ⇓ 1"), "───── B-Num\nn ⇓ n");
    assert_eq!(hover("language exp\nproof a\n  1 ⇓ 1 by ‸B-Num }"), "───── B-Num\nn ⇓ n");
    assert!(hover("language exp\nproof a\n  1 × 1 ⇓ 1 by ‸?").contains("B-Mult"));
    assert_eq!(hover("language exp\nproof a\n  1 ‸⇓ 1 by B-Num"), "");
    assert_eq!(hover("language exp\nproof a\n  1 ⇓ 1 by B-No‸ne"), "");
}

#[test]
fn hovering_explains_names_that_the_file_defines() {
    assert_eq!(hover("language exp\nproof a\n  1 ⇓ 1 by B-Num\nproof b\n  1 ⇓ 1 by ‸a"), "a:\n1 ⇓ 1");
    assert_eq!(hover("language exp\ndef E = 1 + 2\nproof a\n  ‸E ⇓ 3 by auto"), "def E = 1 + 2");
    assert_eq!(hover("language exp\ndef E = 1 + 2\nlanguage while\nproof a\n  ⟨‸E, []⟩ ⇓ 3 by ?"), "");
    assert!(hover("language e‸xp").contains("E : Exp ::= n"));
}

#[test]
fn markdown_keeps_users_text_inside_its_fence() {
    let mut client = Client::start(&[], json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } }));
    let text = "language exp\ndef E = 1 (*\n```\n<script> *) + 2\nproof a\n  ‸E ⇓ 3 by auto";
    let value = "````text\ndef E = 1 (*\n```\n<script> *) + 2\n````";
    assert_eq!(ask_in(&mut client, PROOF, "hover", text)["contents"], json!({ "kind": "markdown", "value": value }));
}

#[test]
fn completion_offers_the_rules_that_fit_the_judgement() {
    completes("language exp\nproof a\n  1 + 2 ⇓ 3 by ‸\n    1 ⇓ 1 by B-Num", &["B-Add", "?", "auto"]);
    completes("language exp\nproof a\n  1 + 2 → 3 by S-‸", &["S-Add", "?", "auto"]);
    completes("language exp\nproof a\n  ───── ‸\n  1 ⇓ 1", &["B-Num", "?", "auto"]);
    completes("language exp\nproof a\n  1 ⇓ 1 by ‸\n  }", &["B-Num", "?", "auto"]);
    completes("language exp\nproof a\n  1 ⇓ 2 by ‸", &["?", "auto"]);
    completes(
        "language exp\nproof a\n  1 ⇓ 1 by _\nproof b\n  2 ⇓ 2 by _\nproof c\n  1 ⇓ 1 by ‸",
        &["B-Num", "a", "?", "auto"],
    );
    completes("language exp\nproof a\n  1 + ‸", &[]);
    completes("language exp\nproof a\n  1 ⇓ 1 by B-Num // shown by ‸", &[]);
}

#[test]
fn the_rule_that_suits_the_premises_comes_first_and_replaces_the_whole_name() {
    let text = "language while\nproof a\n  ⟨while false do skip, []⟩ ⇓ [] by ‸\n    ⟨false, []⟩ ⇓ false by ?";
    completes(text, &["B-While.F", "B-While.T", "?", "auto"]);
    let text = "language while\nproof a\n  ⟨if false then skip else skip, []⟩ ⇓ [] by B-I‸f.X\n    \
                ⟨false, []⟩ ⇓ false by ?\n    ⟨skip, []⟩ ⇓ [] by ?";
    assert_eq!(edited(text, &ask("completion", text)[0]["textEdit"]), text.replace("‸f.X", "f.F"));
}

#[test]
fn extensions_and_theorems_are_known() {
    let start_of_file = "language exp\nextend\n  syntax\n    t : Tree ::= leaf\n  rules\n    ─── Guess\n    E ⇓ 7\n";
    let with = |rest: &str| format!("{start_of_file}{rest}");
    assert!(each(&ask("completion", &with("th‸")), "label").contains(&"theorem"));
    assert!(each(&ask("completion", &with("  ju‸")), "label").contains(&"judgement"));
    assert!(each(&ask("completion", &with("proof a\n  1 ⇓ 7 by ‸")), "label").contains(&"Guess"));
    assert!(hover(&with("theorem a\n  t‸1 = t2")).contains("t : Tree ::= leaf"));
    assert!(hover(&start_of_file.replace("Guess", "Gu‸ess")).contains("E ⇓ 7"));
    let place = destination(&mut start(), PROOF, &with("proof a\n  1 ⇓ 7 by Gu‸ess"));
    assert_eq!(place, ("─── «Guess»".to_owned(), "test.proof".to_owned()));
}

#[test]
fn completion_knows_languages_and_keywords() {
    assert!(each(&ask("completion", "language wh‸"), "label").contains(&"while"));
    assert!(each(&ask("completion", "language exp\npr‸"), "label").contains(&"proof"));
    let in_definition = |text| ask_in(&mut start(), "file:///nowhere/a.lang", "completion", text);
    assert!(each(&in_definition("language a\nju‸"), "label").contains(&"judgement"));
    assert!(each(&in_definition("language a\nextends ‸"), "label").contains(&"exp"));
}

#[test]
fn definitions_are_found_in_the_file_in_a_language_file_and_in_the_binary() {
    let folder = tempfile::TempDir::with_prefix("höme work").unwrap();
    let definition = "language mine\nextends exp\nrules\n  ─── Zero\n  E × 0 ⇓ 0\n";
    fs::write(folder.path().join("mine.lang"), definition).unwrap();
    let (mut client, proof) = (start(), uri(&folder.path().join("a.proof")));
    let mut leads = |uri: &str, text: &str, line: &str, file: &str| {
        assert_eq!(destination(&mut client, uri, text), (line.to_owned(), file.to_owned()));
    };
    let file =
        |step: &str| format!("language \"mine.lang\"\ndef E = 1 + 2\nproof first\n  1 ⇓ 1 by _\nproof b\n  {step}");
    leads(&proof, &file("1 × 0 ⇓ 0 by Ze‸ro"), "─── «Zero»", "mine.lang");
    leads(&proof, &file("1 ⇓ 1 by ‸B-Num"), "----- «B-Num»", "exp.lang");
    leads(&proof, &file("1 ⇓ 1 by first‸"), "proof «first»", "a.proof");
    leads(&proof, &file("‸E ⇓ 3 by auto"), "def «E» = 1 + 2", "a.proof");
    leads(&proof, "language \"mi‸ne.lang\"", "«»language mine", "mine.lang");
    let own = uri(&folder.path().join("other.lang"));
    leads(&own, &definition.replace("E ×", "‸E ×"), "E : «Exp» ::= n", "exp.lang");
    leads(&own, "language other\nextends \"‸mine.lang\"", "«»language mine", "mine.lang");
}

#[test]
fn a_theorems_reasons_are_offered_and_explained() {
    let with = |reason: &str| {
        format!(
            "language exp\ntheorem first\n  n ⇓ n by B-Num\ntheorem own\n  E ⇓ n ==> E = E by cases\n    otherwise by {reason}\n"
        )
    };
    for reason in ["‸", "in‸", "IH, ‸"] {
        let offered = ask("completion", &with(reason));
        let labels = each(&offered, "label");
        assert_eq!(labels[..8], ["IH", "inversion", "induction", "cases", "auto", "?", "first", "B-Num"], "{reason}");
    }
    assert_eq!(ask("completion", &with("inversion on E, ‸")), json!([]));
    assert!(hover(&with("fi‸rst")).contains("first:\nn ⇓ n"));
    assert!(hover(&with("B-A‸dd")).contains("E1 + E2 ⇓ n3"));
}
