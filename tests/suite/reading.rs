//! Reading phrases and derivations in grammars that make it hard, and at sizes that make it costly.

use hence::Checker;

use crate::support::{expect, expect_of};

/// [`expect`], for proofs in the language that `definition` defines.
#[track_caller]
fn expect_in(definition: &str, proofs: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.lang");
    std::fs::write(&path, definition).unwrap();
    let text = format!("language \"{}\"\n{proofs}", path.display());
    expect_of(&Checker::new().check_text("test.proof", &text), &text);
}

/// A language in which a `Bag`, as this declares it, starts a judgement.
fn bags(declarations: &str) -> String {
    format!(
        "language bags
syntax
  n : Num = natural
{declarations}
judgement fine  b fine
judgement go    n → n'   transition
rules
  --- Leaf
  b fine

  b fine    b' fine
  --- Two
  n → n
"
    )
}

#[test]
fn a_premise_may_start_with_a_brace_in_every_layout() {
    for (declarations, bag) in [
        ("  b : Bag ::= {n}", "{1}"),
        ("  b : Bag = set of Num", "{1, 2}"),
        ("  b : Bag = set of Num", "{}"),
        ("  b : Bag ::= n | {n} means n", "{1}"),
        ("  b : Bag = list of Item separated by \";\"\n  i : Item = set of Num", "{}; {1}"),
        ("  b : Bag ::= ⟨n⟩\ntoken ⟨ also \"{|\"\ntoken ⟩ also \"|}\"", "{| 1 |}"),
        ("  b : Bag ::= n\nnotation {b} fine means b fine", "{1}"),
    ] {
        let proofs = "proof indented
  1 → 1 by Two
    BAG fine by Leaf
    BAG
      fine by Leaf
proof braced
  1 → 1 by Two {
    BAG fine by Leaf
    BAG fine by Leaf {};
  }
proof braces-on-their-own-lines
  1 → 1 by Two
  {
    BAG fine by Leaf
    {};
    BAG fine by Leaf
    {
    }
  }
proof brace-before-the-first-premise
  1 → 1 by Two
    { BAG fine by Leaf; BAG fine by Leaf }
trace under-a-transition
  1
  → 1 by Two
    BAG fine by Leaf
    BAG fine by Leaf
  → 1 by Two
    BAG fine by Leaf
    BAG fine by Leaf
";
        expect_in(&bags(declarations), &proofs.replace("BAG", bag));
    }
}

#[test]
fn a_brace_that_opens_premises_must_be_closed() {
    let proofs =
        "proof open\n  1 → 1 by Two\n  {  //! layout | never closed\n    {1} fine by Leaf\n    {2} fine by Leaf\n";
    expect_in(&bags("  b : Bag ::= {n}"), proofs);
}
