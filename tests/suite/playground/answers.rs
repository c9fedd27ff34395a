//! What the server tells the page.

use super::*;

#[test]
fn each_example_shows_what_its_title_says() {
    let server = Server::plain();
    let start = server.call("GET", "/start", "").json();
    let outcome = |example: &Value| {
        let found = server.check(example["text"].as_str().unwrap());
        let codes = found["diagnostics"].as_array().unwrap().iter().map(|own| own["code"].as_str().unwrap());
        let words: Vec<&str> = found["verdict"].as_str().into_iter().chain(codes).collect();
        format!("{}: {}", example["name"].as_str().unwrap(), words.join(" "))
    };
    let expected = [
        "A first derivation: valid",
        "Build a proof from its holes: incomplete hole",
        "Find the mistakes: invalid side-condition wrong-rule",
        "Small steps: valid",
        "A typing derivation: valid",
        "A Hoare tree: valid",
        "A verified program: valid",
        "An invariant that is too weak: invalid postcondition",
    ];
    assert_eq!(start["examples"].as_array().unwrap().iter().map(outcome).collect::<Vec<_>>(), expected);
}

#[test]
fn every_language_has_a_blank_page_with_its_rules() {
    let server = Server::plain();
    for blank in server.call("GET", "/start", "").json()["languages"].as_array().unwrap() {
        let answer = server.ask(json!({ "question": "cursor", "at": 1000, "text": blank["text"] }));
        assert!(answer["language"]["judgements"][0]["rules"][0]["html"].is_string(), "{blank}");
    }
}

#[test]
fn a_definition_starts_an_empty_proof_in_its_language() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.lang"), "language mine\nextends exp\n").unwrap();
    let server = Server::start(Path::new("."), &[folder.path().join("mine.lang").to_str().unwrap()]);
    let file = &server.call("GET", "/start", "").json()["file"];
    assert_eq!(file["name"], "mine.proof");
    assert_eq!(server.check(&format!("{}1 ⇓ 1 by B-Num", file["text"].as_str().unwrap()))["verdict"], "valid");
}

#[test]
fn places_are_in_utf16_units() {
    let found = Server::plain().check("language exp // 😀\nproof a\n  1 ⇓ 1 by B-Nun");
    assert_eq!(found["diagnostics"][0]["place"], json!([29, 34]));
    assert_eq!(found["diagnostics"][0]["fix"]["place"], json!([38, 43]));
}

#[test]
fn a_theorem_that_is_not_refuted_at_once_waits_for_the_thorough_pass() {
    let (server, text) = (Server::plain(), "language exp\ntheorem total\n  exists n. E ⇓ n\n");
    let quick = server.ask(json!({ "question": "check", "thorough": false, "columns": 100, "text": text }));
    assert_eq!(
        (&quick["settled"], &quick["verdict"], &quick["diagnostics"]),
        (&json!(false), &json!("undecided"), &json!([]))
    );
    let full = server.check(text);
    assert_eq!((&full["settled"], &full["verdict"]), (&json!(true), &json!("incomplete")));
}

#[test]
fn a_false_theorem_comes_with_its_counterexample() {
    let found = Server::plain().check("language exp\ntheorem t\n  E ⇓ n ==> E = n\n");
    let diagnostic = &found["diagnostics"][0];
    assert_eq!((&found["verdict"], &diagnostic["code"]), (&json!("invalid"), &json!("counterexample")));
    assert_eq!(diagnostic["place"], json!([25, 40]));
    assert_eq!(diagnostic["counterexample"], json!({ "E": "0 + 0", "n": "0" }));
}

#[test]
fn the_quick_pass_blames_no_theorem_that_waits_for_z3() {
    let server = Server::plain();
    // Only Z3 shows that these cases are all.
    let text = "language exp\nlemma t\n  n × n ≥ n ==> n ⇓ n   by cases\n    case 2 × n < 7 by B-Num\n    case 3 × n > 11 by B-Num\n\
                theorem u\n  n1 × n1 ≥ n1 ==> n1 ⇓ n1   by t\n";
    let quick = server.ask(json!({ "question": "check", "thorough": false, "columns": 100, "text": text }));
    assert_eq!(
        (&quick["settled"], &quick["verdict"], &quick["diagnostics"]),
        (&json!(false), &json!("undecided"), &json!([]))
    );
    assert_eq!(server.check(text)["verdict"], "valid");
}

#[test]
fn the_quick_pass_settles_written_out_theorems_and_finds_a_misspelt_rule() {
    let (server, text) = (Server::plain(), include_str!("../../../benches/theorems.proof"));
    let quick =
        |text: &str| server.ask(json!({ "question": "check", "thorough": false, "columns": 100, "text": text }));
    let found = quick(text);
    assert_eq!((&found["settled"], &found["verdict"]), (&json!(true), &json!("valid")));
    let found = quick(&text.replace("E-IfTrue", "E-If7True"));
    assert_eq!((&found["verdict"], &found["diagnostics"][0]["code"]), (&json!("invalid"), &json!("unknown-rule")));
}

#[test]
fn the_cases_of_an_induction_are_offered_at_the_cursor_and_as_a_fix() {
    let (server, text) = (Server::plain(), "language exp\ntheorem t\n  E => n ==> E ->* n   by induction on E => n");
    let answer = server.ask(json!({ "question": "cursor", "at": text.len(), "text": text }));
    assert_eq!(answer["actions"][0]["title"], "Write the 3 missing cases as holes");
    assert_eq!(answer["actions"][0], server.check(text)["diagnostics"][0]["fix"]);
}
