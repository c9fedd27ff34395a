//! Theorems of the pure lambda calculus, evaluation contexts and CCS.

use super::claims::{assert_hold, assert_hold_within, assert_refuted};
use super::programs::{Semantics, random};

#[test]
fn beta_is_confluent_and_each_strategy_takes_one_of_its_steps() {
    assert_hold(
        "beta",
        &[
            "M → M1 and M → M2 ==> exists N. M1 →* N and M2 →* N",
            "M →* F ==> M →_no* F",
            "(exists F. M = F) <==> not (exists N. M → N)",
        ],
    );
    for arrow in ["→_no", "→_n", "→_v"] {
        assert_hold("beta", &[&format!("M {arrow} N ==> M → N and (forall N'. M {arrow} N' ==> N = N')")]);
    }
    assert_refuted("beta", "M → M1 and M → M2 ==> M1 = M2");
}

#[test]
fn a_program_has_one_redex_and_a_continuation_discards_its_context() {
    assert_hold_within(
        150_000,
        "contexts",
        &[
            "e → e1 and e → e2 ==> e1 = e2 and not (exists v. e = v)",
            "fv(e) = {} and e →* n ==> callcc (λk. 1 + k e) →* n",
        ],
    );
}

#[test]
fn ccs_obeys_the_laws_of_sum_composition_and_restriction() {
    assert_hold(
        "ccs",
        &[
            "P + Q --α--> P' <==> P --α--> P' or Q --α--> P'",
            "P --α--> P' ==> P | Q --α--> P' | Q and Q | P --α--> Q | P'",
            "P --a--> P' ==> P | 'a.Q --τ--> P' | Q and 'a.Q | P --τ--> Q | P'",
            "P | Q --l--> P1 ==> (exists P'. P --l--> P') or (exists Q'. Q --l--> Q')",
            "(exists P'. l1.P | l2.Q --τ--> P') <==> l2 = complement(l1)",
            "P --α--> P' ==> (P \\ a --α--> P' \\ a <==> α ≠ a and α ≠ `'a`)",
        ],
    );
}

/// In a claim, `P[b/a]` is a substitution.
#[test]
fn relabelling_swaps_the_actions_of_a_process() {
    let (mut ccs, mut steps) = (Semantics::of("ccs"), 0);
    let shapes = [('P', "0 | a.0 | 'a.0 | b.0", "a.#P | 'a.#P | 'b.#P | τ.#P | #P + #P | #P|#P | rec X. a.X + #P")];
    for process in random(&shapes, "#P", 2, 24) {
        for (action, swapped) in [("a", "b"), ("'a", "'b"), ("b", "a"), ("'b", "'a"), ("τ", "τ")] {
            let can = ccs.holds(&format!("{process} --{action}--> ?"));
            assert_eq!(ccs.holds(&format!("{process}[b/a, a/b] --{swapped}--> ?")), can, "{process}: {action}");
            steps += usize::from(can);
        }
    }
    assert!(steps >= 12, "{steps}");
}
