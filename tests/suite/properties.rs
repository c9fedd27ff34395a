//! `property` items of definitions, and the words that start theorems and extensions in proof files.

use hence::Checker;

use crate::support::{expect, expect_in, hence};

/// The output of `hence rules` for a definition, or else the line and message of its first mistake.
fn rules(definition: &str) -> Result<String, (usize, String)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.lang");
    std::fs::write(&path, definition).unwrap();
    if let Err(error) = Checker::new().language(path.to_str().unwrap()) {
        return Err((error.diagnostics[0].line, error.diagnostics[0].message.clone()));
    }
    Ok(String::from_utf8(hence().arg("rules").arg(path).output().unwrap().stdout).unwrap())
}

fn properties(items: &str) -> Vec<String> {
    let shown = rules(&format!("language own\nextends while\n{items}")).unwrap();
    shown.lines().filter_map(|line| Some(line.strip_prefix("property ")?.split(" means").next()?.to_owned())).collect()
}

#[test]
fn properties_keep_their_order_and_are_replaced_in_place() {
    assert_eq!(properties(""), ["C1 ≈ C2"]);
    let own = "property C halts means\n  forall s. exists s'. ⟨C, s⟩ ⇓ s'\nproperty C ≈ C' means C = C'\n";
    assert_eq!(properties(own), ["C ≈ C'", "C halts"]);
    assert_eq!(properties("property E1 ≈ E2 means E1 = E2\n"), ["C1 ≈ C2", "E1 ≈ E2"]);
}

#[test]
fn faulty_properties_are_refused() {
    for (items, line, words) in [
        ("property C halts", 3, "expected `property FORM means FORMULA`"),
        ("property C halts means", 3, "expected `property FORM means FORMULA`"),
        ("property C s means false", 3, "a word or a symbol"),
        ("property C ≡ C means false", 3, "declared twice"),
        ("property ⟨C, s⟩ ⇓ s' means false", 3, "`big` has this form already"),
        ("syntax\n  operator op ::= + | ×\nproperty E1 op E2 fits means false", 5, "operator metavariable"),
        ("rules\n  ----- Refl\n  C ≈ C", 4, "mentions the property `C1 ≈ C2`"),
        ("rules\n  C ≈ skip\n  ----- Idle\n  ⟨C, s⟩ ⇓ s", 5, "mentions the property"),
        ("judgement tiny  C ⇝ C'   transition, final C where C ≈ skip", 3, "mentions the property"),
        ("judgement idle  C idle   declared, requires C ≈ skip", 3, "mentions the property"),
    ] {
        let (found, message) = rules(&format!("language own\nextends while\n{items}\n")).unwrap_err();
        assert!(found == line && message.contains(words), "{items}: {found}: {message}");
    }
}

#[test]
fn a_built_in_property_gives_way_to_an_extension() {
    for items in [
        "judgement same  C1 ≈ C2\n",
        "judgement same  E1 ~~ E2\n",
        "syntax\n  Bool += E ≈ E\n",
        "token = also ~~\n",
        "remove judgement big\n",
        "remove judgement big\njudgement large  ⟨C, s⟩ ⇓ ⟨C', s'⟩\n",
    ] {
        assert!(properties(items).is_empty(), "{items}");
    }
    for items in ["judgement big  ⟨C, s⟩ ⇓ s'\n", "remove judgement small\n", "judgement like  C1 ~ C2\n"] {
        assert_eq!(properties(items), ["C1 ≈ C2"], "{items}");
    }
    let own = "language own\nextends while\njudgement same  C1 ≈ C2\nrules\n  ----- Refl\n  C ≈ C\n";
    expect_in(own, "proof a\n  skip ≈ skip by Refl\nproof b\n  skip ~~ skip by Refl  //! syntax\n");
}

#[test]
fn a_property_does_not_change_the_layout_of_derivations() {
    let own = "language own\nextends while\nsyntax\n  Com += { C }\n";
    expect_in(
        own,
        "proof a\n  ⟨1 + 2, []⟩ ⇓ 3 by B-Add\n  {\n    ⟨1, []⟩ ⇓ 1 by B-Num {};\n    ⟨2, []⟩ ⇓ 2 by B-Num {}\n  }\n",
    );
}

#[test]
fn a_property_has_no_derivation() {
    let languages = ["while", "while-abort", "while-block", "while-par", "nielson", "nielson-machine", "winskel"];
    for language in
        languages.into_iter().chain(["imp", "imp-choice", "imp-cont", "imp-denot", "imp-exit", "imp-repeat"])
    {
        expect(&format!(
            "language {language}
assume a : skip ~~ skip  //! syntax | state it as a `theorem`
proof b  //= invalid
  skip ≈ skip by auto  //! syntax | state it as a `theorem`
"
        ));
    }
    for goal in ["skip ≈ skip", "skip ≈ ?"] {
        let output = hence().args(["derive", "--language", "while", goal]).output().unwrap();
        assert!(String::from_utf8(output.stderr).unwrap().contains("state it as a `theorem`"), "{goal}");
    }
}

#[test]
fn the_words_of_theorems_and_extensions_are_names_elsewhere() {
    for word in ["theorem", "proposition", "corollary", "extend", "property"] {
        expect(&format!("language imp\nproof a\n{word} := 1 ∈ Com by auto\nproof b\n{word} ∈ Iexp by auto\n"));
    }
}

#[test]
fn theorems_are_named_items() {
    let text = "language exp\ntheorem a\n  1 ⇓ 1\nproposition b: 1 ⇓ 1\ncorollary c\n  1 ⇓ 1\nlemma d : 1 ⇓ 1\n";
    let report = crate::support::check(text);
    assert_eq!(report.proofs.iter().map(|proof| proof.name.as_str()).collect::<Vec<_>>(), ["a", "b", "c", "d"]);
    assert_eq!(crate::support::errors(&report), []);
}
