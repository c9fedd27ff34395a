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

fn updates(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

/// Copying the map for each of these updates would pass the limit on reading ten times over.
#[test]
fn a_long_run_of_updates_is_read_and_the_last_entry_counts() {
    let run = updates(15_000, |n| if n % 2 == 0 { format!("[x{n} = {n}]") } else { format!("[{n}/x{n}]") });
    expect(&format!(
        "language while
def s = []{run}[x40 = 1, y = 2][x40 = 3]
proof overwritten  //= valid
  <x40, s> => 3 by B-Loc
proof kept  //= valid
  <x14999, s> => 14999 by B-Loc
proof in-order  //= valid
  <skip, s[y = 5][7/y][z = 1]> => s[y = 7, z = 1] by B-Skip
proof twice
  <y, s[z = 1, z = 2][y = 1]> => 1 by B-Loc  //! duplicate | `z`
proof misspelt
  <y, []{run}[y = ]> => 1 by B-Loc  //! syntax | found `]`"
    ));
}

#[test]
fn a_large_map_before_a_bracket_that_is_no_update_is_whole() {
    let definition = "language cells
syntax
  n : Num = natural
  s : Store = map Num to Num
judgement at  s[n] is n'
rules
  --- At  where n' = s(n)
  s[n] is n'
";
    let run = updates(40, |n| format!("[{n} = {n}]"));
    expect_in(definition, &format!("proof p\n  []{run}[39] is 39 by At"));
}

#[test]
fn a_quantifier_binds_any_number_of_names() {
    expect(
        "language hoare
proof five  //= valid
  {forall i, j, k, l, m. i + j < k + l + m} skip {∀a. ∀b, c. ∀d, e. a + b < c + d + e} by Skip
proof some  //= valid
  {exists i, j, k, l. i - j < k - l} skip {∃i. ∃j. ∃k. ∃l. i - j < k - l} by Skip
proof order  //= invalid
  {forall i, j, k, l. i - j < k - l} skip {∀j. ∀i. ∀k. ∀l. i - j < k - l} by Skip  //! wrong-rule
proof no-name
  {forall i, j, . i < j} skip {true} by Skip  //! syntax | found `.`",
    );
}

#[test]
fn several_names_need_no_separator() {
    let definition = "language pure
syntax
  x : Var = name
  e : Exp ::= x | e e  (left 1) | λx. e  (binds x in e, several)
judgement same  e ~ e'
rules
  --- Same
  e ~ e
";
    expect_in(definition, "proof p\n  λf g x. f (g x) ~ λa. λb. λc. a (b c) by Same");
}
