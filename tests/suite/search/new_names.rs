//! Rules that ask for a new name.

use super::expect_in;
use super::relations::{run_beside, run_in};

const CELLS: &str = "language cells
syntax
  n : Num = natural
  l : Loc = name
  s : Store = map Loc to Num
  e : Exp ::= l | new n | free l | done | drop e (prefix 2) | e & e (left 1)
judgement step  ⟨e, s⟩ → ⟨e', s'⟩   transition
rules
  --- New  where l ∉ dom(s)
  ⟨new n, s⟩ → ⟨l, s[l ↦ n]⟩

  --- Drop  where s' = remove(s, l)
  ⟨drop l, s⟩ → ⟨free l, s'⟩

  ⟨e, s⟩ → ⟨e', s'⟩
  --- Inside
  ⟨drop e, s⟩ → ⟨drop e', s'⟩

  ⟨e1, s⟩ → ⟨e1', s'⟩
  --- Left
  ⟨e1 & e2, s⟩ → ⟨e1' & e2, s'⟩

  ⟨e2, s⟩ → ⟨e2', s'⟩
  --- Right
  ⟨e1 & e2, s⟩ → ⟨e1 & e2', s'⟩
";

#[test]
fn runs_that_differ_only_in_new_names_are_one_result() {
    let goal = "⟨new 1 & new 2 & new 3 & new 4, []⟩";
    let (found, code) = run_in(CELLS, "", &["derive", "-l", "own.lang", "--all", "--trace", goal]);
    assert_eq!((found.matches("trace").count(), code), (1, 0), "{found}");
    assert_eq!(run_in(CELLS, &found, &["check", "own.proof"]).1, 0);
}

#[test]
fn the_goal_may_choose_the_names() {
    expect_in(
        CELLS,
        "proof in-any-order
  ⟨new 1 & new 2 & new 3, []⟩ →* ⟨c & a & b, [a ↦ 2, b ↦ 3, c ↦ 1]⟩   by auto
proof one-that-dangles
  ⟨new 1 & k, []⟩ →* ⟨k & k, [k ↦ 1]⟩   by auto
proof wrong-value
  ⟨new 1 & new 2, []⟩ →* ⟨a & b, [a ↦ 1, b ↦ 3]⟩   by auto   //! wrong-transition | never reaches
proof not-new
  ⟨new 1 & new 1, []⟩ →* ⟨a & a, [a ↦ 1]⟩   by auto   //! wrong-transition | never reaches
",
    );
}

#[test]
fn a_name_that_could_be_used_again_leaves_the_list_open() {
    let (said, code) = run_in(CELLS, "", &["derive", "-l", "own.lang", "--all", "⟨drop new 1 & new 2, []⟩ →* ?"]);
    assert!(code == 3 && said.contains("whether there are more results is undecided"), "{said}");
}

#[test]
fn a_name_may_be_new_to_a_phrase_or_a_list() {
    let definition = "language tags
syntax
  x : Var = name
  xs : Vars = list of Var separated by \",\"
  e : Exp ::= x | tag | e & e (left 1)
judgement step  ⟨e, [xs]⟩ → ⟨e', [xs']⟩   transition
rules
  --- Tag  where x ∉ xs, x ∉ fv(e)
  ⟨e & tag, [xs]⟩ → ⟨e & x, [xs, x]⟩

  ⟨e, [xs]⟩ → ⟨e', [xs']⟩
  --- Left
  ⟨e & tag, [xs]⟩ → ⟨e' & tag, [xs']⟩
";
    let (found, code) =
        run_in(definition, "", &["derive", "-l", "own.lang", "--all", "--trace", "⟨a & tag & tag, [b]⟩"]);
    assert!(code == 0 && found.contains("⟨a & x1 & x2, [b, x1, x2]⟩\n  normal"), "{found}");
}

#[test]
fn half_a_run_earns_half_whatever_names_it_chose() {
    for arrow in ["->*", "->^2"] {
        let assignment = format!(
            "title = 'Cells'\nlanguage = 'own.lang'\n[[problem]]\nname = 'q'\npoints = 2\npartial = true
goal = '<new 1 & new 2, []> {arrow} ?'"
        );
        let answer = "language \"own.lang\"\ntrace q\n  ⟨new 1 & new 2, []⟩ → ⟨p & new 2, [p ↦ 1]⟩\n";
        let files = [("own.lang", CELLS), ("own.toml", assignment.as_str())];
        let (said, _) = run_beside(&files, answer, &["grade", "own.toml", "own.proof"]);
        assert!(said.contains("1/2"), "{said}");
    }
}
