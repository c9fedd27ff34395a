//! What the notes write in a proof besides phrases: substitutions, look-ups, conditions on a `given`, and numerals.

use crate::support::{check, diagnostics, expect, expect_in};

#[test]
fn a_substitution_stands_for_its_result() {
    expect(
        "\
language let
def E = z + (let z = 2 in z + y)
def F = E{1/z}{4/y}
1 + (let z = 2 in z + 4) ⇓ 7          by auto
F ⇓ 7                                 by auto
E[1/z][4/y] ⇓ 7                       by auto
[z ↦ 1][y |-> 4]E ⇓ 7                 by auto
[1/z] E[y := 4] ⇓ 7                   by auto
(E{1/z} + y){4/y} ⇓ 11                by auto
(x + x){(y + 1){2/y}/x} ⇓ 6           by auto
E{2/z}{4/y} ⇓ 7                       by auto   //! no-derivation | `8`
E{1/2} ⇓ 7                            by auto   //! syntax
proof step
  let z = 1 in z + z → (z + z){1/z}   by _
",
    );
}

#[test]
fn a_substitution_avoids_capture_and_respects_what_a_binder_hides() {
    expect(
        "\
language lambda
def K = λy. x
def f = λx. x
assume same : K{y/x} ⇓_E λz. y
λw. y ⇓_E λz. y                by same
λy. y ⇓_E λz. y                by same   //! citation
λf. x{f/x} ⇓_E λf. f           by auto   //! ambiguous | `f`
",
    );
}

#[test]
fn the_languages_own_reading_comes_first() {
    expect(
        "\
language while
def s = [x ↦ 1]
def C = y := x + z
⟨C[2/z], s[5/x]⟩ ⇓ [x ↦ 5, y ↦ 7]   by auto
⟨x, s[x := 2]⟩ ⇓ 1                  by auto   //! syntax
",
    );
}

#[test]
fn a_closed_phrase_is_left_alone() {
    expect(
        "\
language let
given P : Exp where fv(P) = {}
given Q : Exp
given x0 : Var where fv(x0) = ∅     //! unsatisfiable | no such phrase is closed
given R : Exp where fv(R) = {x}     //! syntax | there are none
given T : Exp where fv(U) = {}      //! syntax | `U` is not one of the names
let x = 1 in x + P → 1 + P          by _
let y = 1 in y + P → (x + P){1/x}   by _
let x = 1 in x + Q → 1 + Q          by _   //! arbitrary
let x = 1 in Q → Q{1/x}             by _   //! arbitrary | fv(P) = {}
assume runs : let x = 1 in x + P ⇓ 3
let y = 1 in y + P ⇓ 3              by runs
assume open : let x = 1 in x + Q ⇓ 3
let y = 1 in y + Q ⇓ 3              by open   //! citation
",
    );
}

#[test]
fn bounds_settle_only_the_comparisons_that_they_can() {
    expect(
        "\
language while
given s : State where s(L) > 0, s(L) ≤ 9, s(K) = 2
given n : Num where n >= 3
given t : State where t(L) < 0               //! unsatisfiable | no number
given u : State where u(L) > 1, u(L) < 2     //! unsatisfiable | no number
given v : State where v(L) = 1, v(L) > 0     //! duplicate
given w : State where w(L) > K               //! syntax | a bound is a numeral
given C : Com where C > 0                    //! syntax | only a number
⟨L, s⟩ ⇓ s(L)          by B-Loc
⟨K, s⟩ ⇓ s(K)          by B-Loc
⟨¬L = 0, s⟩ ⇓ true     by auto
⟨0 < L, s⟩ ⇓ true      by auto
⟨1 ≤ L, s⟩ ⇓ true      by auto
⟨L > 9, s⟩ ⇓ false     by auto
⟨K < n, s⟩ ⇓ true      by auto
⟨L = 0, s⟩ ⇓ true      by auto    //! no-derivation
⟨1 < L, s⟩ ⇓ true      by auto    //! arbitrary
⟨1 < L, s⟩ ⇓ false     by auto    //! arbitrary
⟨L = 9, s⟩ ⇓ false     by auto    //! arbitrary
⟨L < n, s⟩ ⇓ true      by auto    //! arbitrary
⟨L, s⟩ ⇓ 1             by B-Loc   //! arbitrary
",
    );
}

#[test]
fn a_judgement_may_say_which_rules_derive_it() {
    expect(
        "\
language exp
⊢_big 1 + 2 ⇓ 3       by auto
|-_{sm} 1 + 2 -> 3    by _
⊢_big 1 + 2 ⇓ 4       by auto   //! no-derivation
1 + ⊢_big 2 ⇓ 3       by auto   //! syntax
",
    );
}

#[test]
fn a_numeral_counts_successors() {
    expect(
        "\
language arith
pred 1 → 0                  by E-PredSucc
pred 12 ⇓ succ 10           by auto
size(2) = 3                 by auto
pred 2 → 0                  by E-PredSucc   //! wrong-result | succ 0
pred 99999999999 → 0        by E-PredSucc   //! limit
",
    );
}

#[test]
fn a_name_may_start_with_a_dollar() {
    let definition = "language shell\nsyntax\n  x : Var = name starting with \"$\"\n  e : Exp ::= x | go | fn x e  (binds x in e)\n\
        judgement runs  e ⇓ e'\nrules\n  --- Fn\n  fn x e ⇓ e[go/x]\n";
    expect_in(definition, "def $id = fn $a $a\n$id ⇓ go by Fn\nfn $a $b ⇓ $b by Fn\nfn a a ⇓ go by Fn //! syntax");
}

#[test]
fn a_run_of_letters_is_pointed_out() {
    expect(
        "\
language lambda
def W = λx. λy. xxy      //! ambiguous | `xxy` is read as one name | `x x y`
def K = λxy. x           //! ambiguous | `xy` is bound as one name
def A = λab. λa. λb. ab
def B = λf. foo
proof swap
  ⊢ λpq. qp : int → int   by auto   //! no-derivation | `q p`
",
    );
}

#[test]
fn a_hint_names_only_languages_like_the_one_in_use() {
    let help = |text: &str| diagnostics(&check(text)).next().unwrap().help.clone().unwrap();
    assert!(help("language exp\nlet x = 1 in x ⇓ 1 by auto").contains("it belongs to let"));
    assert_eq!(help("language exp\nwhile 1 ⇓ 1 by auto"), "this language has no `while`");
}
