//! Total maps, and a language's own notations for maps.

use crate::support::expect_in;

const TOTAL: &str = "\
language total
syntax
  n : Num   = integer
  x : Var   = name
  s : State = map Var to Num default 0
  p : Part  = map Var to Num
  C : Com   ::= x := n | clear x | C; C  (right 1)
judgement read   ⟨x, s⟩ is n   computes n
judgement peek   p has x
judgement runs   ⟨C, s⟩ → s'   computes s'
judgement apart  s ≠ s'
judgement some   some
rules
  ----------- Read   where n = s(x)
  ⟨x, s⟩ is n

  ------- Peek   where x ∈ dom(p)
  p has x

  ---------------------- Set
  ⟨x := n, s⟩ → s[x ↦ n]

  ----------------------- Clear
  ⟨clear x, s⟩ → s[x ↦ 0]

  ⟨C1, s⟩ → s1    ⟨C2, s1⟩ → s2
  ----------------------------- Seq
  ⟨C1; C2, s⟩ → s2

  ------ Apart   where s ≠ s'
  s ≠ s'

  ⟨x, s⟩ is 0
  ----------- Some
  some
";

#[test]
fn an_entry_at_the_default_is_no_entry() {
    expect_in(
        TOTAL,
        "\
⟨y, []⟩ is 0                          by Read
⟨y, [x ↦ 1]⟩ is 1                     by Read   //! side-condition | gives 0 here
⟨x := 0, [x ↦ 4]⟩ → []                by Set
⟨clear x, [x ↦ 4, y ↦ 1]⟩ → [y ↦ 1]   by Clear
⟨x := 1; x := 0, []⟩ → [z ↦ 0]        by auto
⟨x := 1, []⟩ → []                     by Set    //! wrong-result | `x` should be `1`, not `0`
⟨x := 0, []⟩ → [y ↦ 2]                by Set    //! wrong-result | `y` should be `0`, not `2`
[x ↦ 1] ≠ []                          by Apart
[x ↦ 1][x ↦ 0] ≠ []                   by Apart  //! side-condition
some                                  by auto
",
    );
}

#[test]
fn a_partial_map_beside_a_total_one_keeps_its_entries() {
    expect_in(
        TOTAL,
        "def m = [x ↦ 0]\nm has x by Peek\nm ≠ [] by Apart //! side-condition\nm has y by Peek //! side-condition",
    );
}

#[test]
fn an_entry_is_dropped_only_where_that_is_certain() {
    expect_in(
        TOTAL,
        "\
given s : State
given k : Num
given v : Var
⟨x, s[x ↦ 0]⟩ is 0          by Read
⟨v, []⟩ is 0                by Read
⟨clear v, []⟩ → []          by Clear
⟨x, s⟩ is 0                 by Read    //! arbitrary
⟨clear x, s⟩ → s            by Clear   //! arbitrary
⟨clear v, [x ↦ 1]⟩ → [x ↦ 1]   by Clear   //! arbitrary
⟨x, [x ↦ 1][v ↦ 0]⟩ is 1    by Read    //! arbitrary
[x ↦ k] ≠ []                by Apart   //! arbitrary
[x ↦ k, y ↦ 1] ≠ []         by Apart
",
    );
}

/// What `hence derive` prints for a goal.
fn derived(definition: &str, goal: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.lang"), definition).unwrap();
    let output =
        crate::support::hence().current_dir(&folder).args(["derive", "--language", "own.lang", goal]).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn search_gives_an_unknown_entry_the_default() {
    let found = derived(TOTAL, "⟨x := 0, [y ↦ 2]⟩ → [x ↦ ?, y ↦ ?]");
    assert!(found.contains("⟨x := 0, [y ↦ 2]⟩ → [y ↦ 2]   by Set"), "{found}");
    let found = derived(TOTAL, "⟨x := 1, []⟩ → [y ↦ ?]");
    assert!(found.contains("no-derivation"), "{found}");
}

const OWN: &str = "\
language own
syntax
  n    : Num   = integer
  l, k : Loc   = name
  s    : Store = map Loc to Num
  Store += {} means []  (printed)
         | s + {l ↦ n} means s[l ↦ n]  (left 1, printed)
         | {l ↦ n} means [l ↦ n]  (printed, several separated by \",\")
  e    : Exp   ::= skip | l := n | reset l
judgement step  ⟨e, s⟩ → ⟨e', s'⟩   transition
rules
  --------------------------------- Assign   where l ∈ dom(s)
  ⟨l := n, s⟩ → ⟨skip, s + {l ↦ n}⟩

  -------------------------- Reset   where s' = `{} + {l ↦ 0}`
  ⟨reset l, s⟩ → ⟨skip, s'⟩
";

#[test]
fn a_language_has_its_own_maps() {
    expect_in(
        OWN,
        "\
given s : Store where s(l) = 1
⟨l := 3, {l ↦ 1, k ↦ 2}⟩ → ⟨skip, {k ↦ 2, l ↦ 3}⟩      by Assign
⟨l := 3, [l ↦ 1]⟩ → ⟨skip, {} + {l ↦ 1} + {l ↦ 3}⟩     by Assign
⟨reset l, {}⟩ → ⟨skip, {l ↦ 0}⟩                        by Reset
⟨l := 3, s⟩ → ⟨skip, s + {l ↦ 3}⟩                      by Assign
⟨l := 3, {l ↦ 1, k ↦ 2}⟩ → ⟨skip, {}⟩                  by Assign   //! wrong-result | {k ↦ 2, l ↦ 3}
⟨l := 3, s⟩ → ⟨skip, s⟩                                by Assign   //! wrong-result | s + {l ↦ 3}
⟨l := 3, {l ↦ 1, l ↦ 2}⟩ → ⟨skip, {}⟩                  by Assign   //! duplicate | `l` is listed twice
",
    );
}

#[test]
fn a_map_is_printed_with_the_notations_that_there_are() {
    let goal = "⟨a := 3, [a ↦ 1, b ↦ 2, c ↦ 0]⟩ → ?";
    assert!(derived(OWN, goal).contains("→ ⟨skip, {a ↦ 3, b ↦ 2, c ↦ 0}⟩"));
    let found = derived(&OWN.replace("(printed, several", "(several"), goal);
    assert!(found.contains("→ ⟨skip, {} + {a ↦ 3} + {b ↦ 2} + {c ↦ 0}⟩"), "{found}");
}
