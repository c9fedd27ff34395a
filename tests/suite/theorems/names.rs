//! New names, and the words of a proof that could be taken for something else.

use crate::support::expect_briefly;

const TYPED: &str = "language beta
extend
  syntax
    G : Scope = map Var to Var
  judgement loose   G loose M
  judgement strict  G strict M
  rules
    G[x ↦ x] loose M
    ---------------- Loose
    G loose λx. M

    G[x ↦ x] strict M
    ----------------- Strict   where x ∉ fv(G)
    G strict λx. M
";

#[test]
fn a_case_may_bind_a_new_name_only_if_the_rule_keeps_its_own_apart() {
    expect_briefly(&format!(
        "{TYPED}
theorem strict
  G strict M ==> M = M or M = N   by cases on G strict M
    case Strict : M = λy. M1 and y ∉ fv(N) and G[y ↦ y] strict M1
theorem loose   //= invalid
  G loose M ==> M = M or M = N   by cases on G loose M
    case Loose : M = λy. M1 and y ∉ fv(N) and G[y ↦ y] loose M1   //! does-not-follow | renaming lemma | loose
"
    ));
}

#[test]
fn a_phrase_has_no_free_name_exactly_if_its_set_is_empty() {
    expect_briefly(
        "language let
theorem numerals
  fv(n) = {}   by auto
theorem parts
  (forall y. y ∉ fv(P + Q)) ==> fv(P) = {}
    fv(P) = {}
",
    );
}

#[test]
fn the_middle_of_a_run_is_the_configuration_that_its_case_names() {
    expect_briefly(
        "language while
theorem lifted
  ⟨C, s⟩ →* ⟨C', s'⟩ ==> ⟨C; skip, s⟩ →* ⟨C'; skip, s'⟩   by induction on ⟨C, s⟩ →* ⟨C', s'⟩
    case C = C' and s = s'
    case ⟨C, s⟩ → ⟨C1, s1⟩ and ⟨C1, s1⟩ →* ⟨C', s'⟩   by IH, S-Seq.Left
",
    );
}

#[test]
fn a_theorems_name_may_hold_a_word_of_the_logic_or_look_like_a_rule() {
    for name in ["one-by-one", "this-and", "b-num"] {
        expect_briefly(&format!(
            "language exp
theorem {name}
  n + n ⇓ n' ==> n' = n + n   by inversion
theorem twice
  n + n ⇓ n' ==> n' = n + n
    n' = n + n   by {name}
    n' = n + n
"
        ));
    }
}

#[test]
fn arrows_with_one_subscript_vary_together() {
    expect_briefly(
        "language lambda
theorem together
  (λx. 1) (1 1) →_α 1 ==> (λx. 1) (1 1) ⇓_α 1   by auto
theorem both   //= invalid
  (λx. 1) (1 1) ⇓_α 1   //! counterexample
",
    );
}
