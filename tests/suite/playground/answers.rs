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
        "Find the mistakes: invalid wrong-rule side-condition",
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
    let quick = server.ask(json!({ "question": "check", "thorough": false, "text": text }));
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
    let quick = server.ask(json!({ "question": "check", "thorough": false, "text": text }));
    assert_eq!(
        (&quick["settled"], &quick["verdict"], &quick["diagnostics"]),
        (&json!(false), &json!("undecided"), &json!([]))
    );
    assert_eq!(server.check(text)["verdict"], "valid");
}

#[test]
fn the_quick_pass_settles_written_out_theorems_and_finds_a_misspelt_rule() {
    let (server, text) = (Server::plain(), include_str!("../../../benches/theorems.proof"));
    let quick = |text: &str| server.ask(json!({ "question": "check", "thorough": false, "text": text }));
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

/// The text after each action that is offered at its end.
fn continued(server: &Server, text: &str) -> Vec<String> {
    let units: Vec<u16> = text.encode_utf16().collect();
    let answer = server.ask(json!({ "question": "cursor", "at": units.len(), "text": text }));
    let apply = |action: &Value| {
        let [start, end] = [0, 1].map(|at| action["place"][at].as_u64().unwrap() as usize);
        let [before, after] = [&units[..start], &units[end..]].map(String::from_utf16_lossy);
        format!("{before}{}{after}", action["text"].as_str().unwrap())
    };
    answer["actions"].as_array().unwrap().iter().map(apply).collect()
}

/// The verdict, and the code and line of each diagnostic.
fn outcome(server: &Server, text: &str) -> String {
    let found = server.check(text);
    let each = |own: &Value| format!(" {}:{}", own["code"].as_str().unwrap(), own["line"]);
    let diagnostics: String = found["diagnostics"].as_array().unwrap().iter().map(each).collect();
    format!("{}{diagnostics}", found["verdict"].as_str().unwrap())
}

#[test]
fn a_goal_with_an_unknown_result_is_started_from_in_every_layout() {
    let (server, sum) = (Server::plain(), "1 + 2 => 3 by B-Add\n    1 => 1 by ?\n    2 => 2 by ?");
    let steps = [
        ("exp", "1 + 2 => ? by ?", sum),
        ("exp", "1 + 2 => ?", sum),
        ("exp", "1 + 2 => ? by B-Add", sum),
        ("exp", "--- ?\n  1 => ?", "------ B-Num\n  1 => 1"),
        ("while", "⟨skip; skip, []⟩ → ? by ?", "⟨skip; skip, []⟩ → ⟨skip, []⟩ by "),
        ("exp", "1 + 2 + 3 ->* ? by ?", "1 + 2 + 3 ->* 6 by C-Trans"),
        ("hoare", "{ ? } x := y { x > 5 } by ?", "{y > 5} x := y {x > 5} by Assign"),
    ];
    for (language, before, after) in steps {
        let [before, after] = [before, after].map(|step| format!("language {language}\nproof a\n  {step}"));
        assert!(outcome(&server, &before).starts_with("incomplete hole:"), "{before}");
        let found = continued(&server, &before);
        assert!(found[0].starts_with(&after), "{found:?}");
    }
}

#[test]
fn a_result_that_search_cannot_find_stays_unknown() {
    let (server, text) = (Server::plain(), "language while\nproof a\n  ⟨skip; while true do skip, []⟩ ⇓ ? by ");
    let after = format!("{text}B-Seq\n    ⟨skip, []⟩ ⇓ [] by ?\n    ⟨while true do skip, []⟩ ⇓ ? by ?");
    assert_eq!(continued(&server, &format!("{text}?")), [after.as_str()]);
    assert_eq!(outcome(&server, &after), "incomplete hole:3 hole:4 hole:5");
}

#[test]
fn what_conseq_leaves_open_is_a_place_to_fill_in() {
    let (server, text) = (Server::plain(), "language hoare\nproof a\n  {x = 1} x := x + 1 {x > 0} by ");
    let after = format!("{text}Conseq\n    {{?}} x := x + 1 {{?}} by ?");
    assert_eq!(continued(&server, &format!("{text}?")), [after.as_str()]);
    assert_eq!(outcome(&server, &after), "incomplete hole:4");
    assert_eq!(server.check(&after)["diagnostics"][0]["message"], "this judgement has a `?` to fill in");
    // With both sides open, any assertion would do, and none is made up.
    assert!(continued(&server, &after).iter().all(|own| own.contains("{?} x := x + 1 {?} by")));
    let finished = continued(&server, &after.replace("{?} by", "{x > 0} by")).remove(0);
    assert_eq!(outcome(&server, &finished), "valid");
}

#[test]
fn a_place_to_fill_in_is_never_valid_and_hides_no_mistake() {
    let server = Server::plain();
    let proofs = [
        ("proof a\n  1 ⇓ ? by B-Num", "incomplete hole:3"),
        ("proof a\n  1 ⇓ ? by auto\nproof b\n  1 ⇓ 2 by a", "incomplete hole:3 citation:5"),
        ("assume h : 1 + 1 ⇓ 2\nproof a\n  1 + 1 ⇓ 2 by B-Add { 1 ⇓ ? by _; 1 ⇓ 1 by _ }", "incomplete hole:4"),
        ("proof a\n  1 + 1 ⇓ ? by B-Add\n    1 ⇓ 2 by B-Num", "invalid wrong-result:4 hole:3"),
        ("proof a\n  ? + ⇓ 1 by ?", "invalid syntax:3"),
        ("proof a\n  ? by ?", "invalid syntax:3"),
        ("assume h : 1 ⇓ ?", "invalid syntax:2"),
    ];
    let found = proofs.map(|(text, _)| outcome(&server, &format!("language exp\n{text}")));
    assert_eq!(found, proofs.map(|(_, expected)| expected));
    let text = "language exp\nproof a\n  1 ⇓ ?  by ?\nproof b\n  1 => 1 by B-Num\n";
    let answer = server.ask(json!({ "question": "format", "symbols": "unicode", "text": text }));
    let formatted = answer["text"].as_str().unwrap();
    assert!(formatted.contains("1 ⇓ ?  by ?") && formatted.contains("1 ⇓ 1"), "{formatted}");
}

#[test]
fn a_slip_comes_before_the_step_that_it_spoils_and_keeps_its_number() {
    let text = include_str!("../../../src/front/page/examples/sum.proof").replace("2 + 1 ⇓ 3", "2 + 1 ⇓ 4");
    let (server, text) = (Server::plain(), text.replace("4 ⇓ 4 ", "4 ⇓ 4 by B-Add //"));
    assert_eq!(outcome(&server, &text), "invalid side-condition:9 wrong-rule:12 side-condition:8");
    assert_eq!(server.check(&text)["diagnostics"][0]["number"], 2);
    let lines: Vec<usize> = crate::support::check(&text).proofs[0].diagnostics.iter().map(|own| own.line).collect();
    assert_eq!(lines, [8, 9, 12]);
}

#[test]
fn completion_offers_the_rules_that_fit_in_place_of_the_word() {
    let server = Server::plain();
    for result in ["3", "?"] {
        let text = format!("language exp // 😀\nproof a\n  1 + 2 ⇓ {result} by B-");
        let end = text.encode_utf16().count();
        let answer = server.ask(json!({ "question": "complete", "at": end, "text": text }));
        let names: Vec<&Value> = answer["completions"].as_array().unwrap().iter().map(|own| &own["text"]).collect();
        assert_eq!((&answer["place"], json!(names)), (&json!([end - 2, end]), json!(["B-Add", "?", "auto"])));
        let inside = server.ask(json!({ "question": "complete", "at": 16, "text": text }));
        assert_eq!(inside["completions"], json!([]));
    }
}

#[test]
fn a_word_is_explained_with_the_place_that_defines_it() {
    let (server, text) = (Server::plain(), "language exp // 😀\ndef One = 1\nproof a\n  One ⇓ 1 by B-Num");
    let explain = |at: usize| server.ask(json!({ "question": "explain", "at": at, "text": text }));
    assert_eq!(explain(42), json!({ "place": [41, 44], "figure": "def One = 1\n", "definition": [23, 26] }));
    assert!(explain(54)["figure"].as_str().unwrap().contains("─ B-Num") && explain(54)["definition"].is_null());
    assert_eq!(explain(46), json!({ "figure": null }));
}

#[test]
fn a_definition_is_checked_as_one_and_shows_its_rules() {
    let (server, text) = (Server::plain(), "language mine\nextends exp\nrules\n  ----- Twice\n  E + E ⇓ 0\n");
    let ask = |question: &str, text: &str| {
        let request = json!({ "question": question, "thorough": false, "at": 0, "name": "mine.lang", "text": text });
        server.ask(request)
    };
    let found = ask("check", text);
    assert_eq!((&found["verdict"], &found["definition"]), (&json!("valid"), &json!(true)));
    assert!(ask("cursor", text)["language"]["judgements"].to_string().contains("Twice"));
    assert_eq!(ask("format", text)["refusal"], "only proof files are laid out");
    let found = ask("check", &text.replace("exp", "epx"));
    let first = &found["diagnostics"][0];
    assert_eq!((&found["verdict"], &first["place"]), (&json!("invalid"), &json!([22, 25])));
    assert_eq!(first["fix"]["text"], "exp");
}

#[test]
fn the_quick_pass_settles_a_consequence_once_z3_has_answered() {
    let text = "language hoare\nproof p\n  {x > 1} y := 2 * x {y > 0} by Conseq\n    {2 * x > 2} y := 2 * x {y > 2} by Assign\n";
    let server = Server::plain();
    let quickly = || server.ask(json!({ "question": "check", "thorough": false, "text": text }));
    assert_eq!(quickly()["settled"], false);
    assert_eq!(server.check(text)["verdict"], "valid");
    assert_eq!([&quickly()["verdict"], &quickly()["settled"]], [&json!("valid"), &json!(true)]);
}
