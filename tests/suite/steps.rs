//! What makes a step right, and what is said of a wrong one.

use hence::Verdict;

use crate::support::{check, diagnostics, expect};

#[test]
fn each_wrong_step_gets_one_error_and_no_other_is_blamed() {
    expect(
        "language exp
proof a  //= invalid
  (5 + 5) × 2 ⇓ 22   by B-Mult
    5 + 5 ⇓ 11       by B-Add   //! side-condition | gives 10 here, not 11 | 5 + 5 = 10
      5 ⇓ 5          by B-Num
      5 ⇓ 5          by B-Num
    2 ⇓ 2            by B-Num
proof b  //= invalid
  4 ⇓ 9   by B-Num   //! wrong-result | gives 4 here, not 9
proof c  //= valid
  9 ⇓ 9   by B-Num",
    );
}

#[test]
fn premises_come_in_any_order_but_each_once() {
    expect(
        "language exp
proof swapped  //= valid
  6 + 7 ⇓ 13 by B-Add { 7 ⇓ 7 by B-Num; 6 ⇓ 6 by B-Num }
proof shared
  6 + 6 ⇓ 12 by B-Add { 6 ⇓ 6 by B-Num }   //! missing-premise | `6 ⇓ n2` | it takes 2 premises
proof first-left-out
  6 + 7 ⇓ 13 by B-Add { 7 ⇓ 7 by B-Num }   //! missing-premise | `6 ⇓ n1`
proof spare
  6 + 7 ⇓ 13 by B-Add { 6 ⇓ 6 by B-Num; 7 ⇓ 7 by B-Num; 8 ⇓ 8 by B-Num }   //! extra-premise | `8 ⇓ 8`
proof other
  6 + 7 ⇓ 14 by B-Add { 6 ⇓ 6 by B-Num; 8 ⇓ 8 by B-Num }   //! wrong-premise | `7 ⇓ n2` | `8 ⇓ 8`",
    );
}

#[test]
fn a_metavariable_has_one_value_and_one_sort() {
    expect(
        "language exp
proof twice
  (1 + 1) + 5 → 2 + 6 by S-Left { 1 + 1 → 2 by S-Add }   //! wrong-result | `2 + 5`
proof operator
  (1 + 1) + 5 → 2 × 5 by S-Left { 1 + 1 → 2 by S-Add }   //! wrong-result | `2 + 5`
proof sort
  (1 + 1) + 5 → 2 + 5 by S-Add   //! wrong-rule | a Num | S-Left",
    );
}

#[test]
fn rule_names_ignore_case_and_punctuation() {
    expect(
        "language exp
proof a  //= valid
  1 + (2 + 3) → 1 + 5 BY s_n_right { 2 + 3 → 5 By (SADD) }
proof b
  8 ⇓ 8 by B-Numb   //! unknown-rule | did you mean `B-Num`
proof c
  8 ⇓ 9 by Axiom   //! unknown-rule | hence rules exp",
    );
}

#[test]
fn an_unnamed_rule_is_whichever_fits() {
    expect(
        "language exp
proof a  //= valid
  2 × 3 ⇓ 6 by _ { 2 ⇓ 2 by _ {} 3 ⇓ 3 by _ {} }
proof b
  2 × 3 ⇓ 5 by _ { 2 ⇓ 2 by _ {} 3 ⇓ 3 by _ {} }   //! side-condition | no rule fits | B-Mult gives 6
proof c
  7 → 7 by _   //! wrong-rule | no rule concludes",
    );
}

#[test]
fn the_likely_cause_is_named() {
    expect(
        "language while
proof rule
  ⟨1 < 2, []⟩ ⇓ true by B-Lt.F { ⟨1, []⟩ ⇓ 1 by B-Num; ⟨2, []⟩ ⇓ 2 by B-Num }   //! side-condition | B-Lt.T fits
proof grouping
  ⟨while false do skip; x := 1, []⟩ ⇓ [] by B-While.F   //! wrong-rule | groups as `(while false do skip); x := 1`
    ⟨false, []⟩ ⇓ false by B-False
proof entry
  ⟨x := 1, [x ↦ 0, y ↦ 5]⟩ ⇓ [x ↦ 1, y ↦ 4, z ↦ 0] by B-Assign   //! wrong-result | `y` should be `5`, not `4` | no entry for `z`
    ⟨1, [x ↦ 0, y ↦ 5]⟩ ⇓ 1 by B-Num
proof unset
  ⟨y, [x ↦ 0]⟩ ⇓ 0 by B-Loc   //! side-condition | no entry for `y`
proof keyword
  ⟨whlie true do skip, []⟩ ⇓ [] by ?   //! syntax | did you mean `while`
proof state
  ⟨true and true, t⟩ ⇓ true by ?   //! syntax | is written like `[x = 1, y = 2]`
language lambda
proof arrow
  (λx. x) 1 -> 1 by S-CBV   //! syntax | needs a subscript | `->_E` or `->_L`
language exp
proof association
  1 + 2 + 3 ⇓ 6 by B-Add   //! wrong-premise | groups as `(1 + 2) + 3`
    1 ⇓ 1 by B-Num
    2 + 3 ⇓ 5 by auto
proof foreign
  1 ≤ 2 ⇓ 1 by B-Num   //! syntax | this language has no `≤`",
    );
}

#[test]
fn a_citation_is_no_better_than_what_it_cites() {
    expect(
        "language exp
proof right  //= valid
  1 ⇓ 1 by B-Num
proof open  //= incomplete
  2 ⇓ 2 ?   //! hole
proof wrong  //= invalid
  3 ⇓ 4 by B-Num   //! wrong-result
proof a  //= valid
  1 + 1 ⇓ 2 by B-Add { 1 ⇓ 1 by right; (1) ⇓ 1 by right }
proof b  //= incomplete
  2 ⇓ 2 by open   //! citation | incomplete
proof c  //= invalid
  3 ⇓ 4 by wrong   //! citation | invalid
proof d  //= invalid
  1 ⇓ 2 by right   //! citation | proves `1 ⇓ 1`
proof e  //= invalid
  1 ⇓ 1 by later   //! unknown-rule
proof later  //= invalid
  1 ⇓ 1 by right { 1 ⇓ 1 by B-Num }   //! extra-premise
proof B-Num  //= incomplete
  5 ⇓ 6 by ?   //! hole
proof the-rule-is-meant  //= invalid
  5 ⇓ 6 by B-Num   //! wrong-result",
    );
}

#[test]
fn a_language_line_ends_definitions_and_assumptions() {
    expect(
        "language exp
def A = 1
proof kept
  A ⇓ 1 by B-Num
language exp
proof again  //= valid
  1 ⇓ 1 by kept
proof gone
  A ⇓ 1 by B-Num   //! syntax | no `def`
assume H : 1 ⇓ 2
proof resting  //= valid
  1 ⇓ 2 by H
language exp
proof after
  1 ⇓ 2 by resting   //! unknown-rule
assume H : 1 ⇓ 3
assume H : 1 ⇓ 4   //! duplicate",
    );
}

#[test]
fn an_abbreviation_is_a_tree_and_is_used_in_messages() {
    expect(
        "language exp
def Sum = 2 + 3
def Both = Sum × Sum;
proof a  //= valid
  Both ⇓ 25 by B-Mult { 2 + 3 ⇓ 5 by auto; Sum ⇓ 5 by auto }
proof b
  Both ⇓ 25 by B-Mult { Sum ⇓ 5 by auto }   //! missing-premise | `Sum ⇓ n2`
def Bad = 1 +   //! syntax | not finished
proof c
  Bad ⇓ 1 by B-Num   //! syntax | until its definition is mended
def 1 = 2   //! syntax | def NAME = PHRASE
language while
def skip = skip   //! syntax | keyword",
    );
}

#[test]
fn a_variable_hides_an_abbreviation_or_is_refused() {
    expect(
        "language lambda
def Open = f 3
def f = \\x. x + 1
proof hidden  //= valid
  (\\f. f 3) (\\y. y * 10) =>_E 30 by auto
proof not-the-abbreviation
  (\\f. f 3) (\\y. y * 10) =>_E 4 by auto  //! no-derivation | 30
proof only-in-the-scope  //= valid
  (\\f. f (f 3)) f =>_E 5 by auto
proof not-in-what-let-binds-it-to  //= valid
  let f = f 1 in f + f =>_E 4 by auto
proof as-if-in-brackets  //= valid
  (\\f. Open) f =>_E 4 by auto
proof printed-in-full-where-hidden
  (\\g. \\f. g f) f ->_E 0 by auto  //! wrong-transition | `\\f. (\\x. x + 1) f`
proof in-a-context  //= valid
  f : int |- f + 1 : int by auto
def y = x
proof a-variable-is-not-hidden  //= valid
  \\y. x =>_E \\z. z by auto
language hoare
def N = 5
def C = skip
given n : Num
proof quantified
  |= forall x, N. N = 5 by Logic  //! false-implication
proof assigned
  { n = 1 } n := 2 { n = 1 } by Assign  //! wrong-result | `2 = 1`
def D = N := 3  //! ambiguous | `N` stands for a phrase
function g(N) = N + 1  //! ambiguous | `N` stands for a phrase
program annotated
  { true }
  N := 3  //! ambiguous | rename
  { N = 5 }
def N = 6
proof of-another-sort  //= valid
  { N = N } C := N { C = N } by Assign",
    );
}

#[test]
fn integers_are_unbounded() {
    let (a, b) = ("9".repeat(40), format!("1{}", "0".repeat(40)));
    expect(&format!("language exp\nproof a\n  {a} + 1 → {b} by S-Add"));
    expect(&format!("language exp\nproof a\n  {a} + 2 → {b} by S-Add   //! side-condition"));
}

#[test]
fn a_proof_shows_twenty_errors_and_counts_the_rest() {
    let steps: String = (1..=30).map(|depth| format!("{}1 ⇓ 2 by B-Num\n", " ".repeat(depth))).collect();
    let report = check(&format!("language exp\nproof a\n{steps}"));
    assert_eq!((report.proofs[0].verdict, report.proofs[0].omitted), (Verdict::Invalid, 10));
    assert_eq!(diagnostics(&report).map(|error| error.line).collect::<Vec<_>>(), (3..23).collect::<Vec<_>>());
}

#[test]
fn indentation_that_misleads_gets_a_warning() {
    expect(
        "language while
def Honest =
  while x < 1 do
    x := 1;
  y := 2
def Misleading =
  while x < 1 do
    x := 1;
    y := 2   //! misleading-indentation | while x < 1 do
proof a  //= valid
  ⟨skip, []⟩ ⇓ [] by B-Skip",
    );
}

#[test]
fn an_assumption_does_not_help_a_declaration() {
    expect(
        "language fpl
assume cheat : f(x) ⇐ y ✓
function f(x) ⇐ y   //! declaration | not a parameter
function g(x) ⇐ x
proof refused  //= invalid
  f(1) →_E y by S-Eager.App   //! side-condition
proof accepted  //= valid
  g(1) →_E 1 by S-Eager.App",
    );
}
