//! Rules that ask for a new name.

use super::expect_in;
use super::relations::run_in;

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
