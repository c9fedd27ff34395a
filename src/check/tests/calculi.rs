//! Theorems of the pure lambda calculus, evaluation contexts and CCS, tried on random programs.

use super::programs::{Semantics, Shapes, random};

const PROGRAMS: usize = 24;

/// No bound name is applied to itself, and the terms are small, so every reduction ends.
const TERMS: &Shapes = &[('M', "x | y | λx. x | λx y. x", "#M #M | λy. #M | (λx. #M) #M")];

#[test]
fn beta_is_confluent_and_each_strategy_takes_one_of_its_steps() {
    let (mut beta, mut choices) = (Semantics::of("beta"), 0);
    for term in random(TERMS, "#M #M", 2, PROGRAMS) {
        let (anywhere, in_order) = (beta.run(&format!("{term} → ?")), beta.run(&format!("{term} →_no ?")));
        assert!(anywhere.stuck.is_empty() && in_order.stuck.is_empty() && !in_order.branches, "{term}");
        let normal = in_order.finals.first().unwrap();
        for other in &anywhere.finals {
            assert!(beta.holds(&format!("{other} →^0 {normal}")), "{term} reaches {other} and {normal}");
        }
        for arrow in ["→_no", "→_n", "→_v"] {
            let run = beta.run(&format!("{term} {arrow} ?"));
            assert!(!run.branches, "{term} {arrow}");
            for (from, to) in run.reached.iter().zip(&run.reached[1..]) {
                assert!(beta.holds(&format!("{from} → {to}")), "{from} {arrow} {to}");
            }
        }
        choices += usize::from(anywhere.branches);
    }
    assert!(choices >= 3, "{choices}");
}

#[test]
fn a_program_has_one_redex_and_a_continuation_discards_its_context() {
    let mut contexts = Semantics::of("contexts");
    let shapes = [
        ('N', "1 | 2 | x", "#N + #N | #N × #N | if #B then #N else #N | (λx. #N) #N | callcc (λk. #N - k #N)"),
        ('B', "true | false", "#N < #N | #N = #N"),
    ];
    for program in random(&shapes, "let x = 3 in #N", 2, PROGRAMS) {
        let run = contexts.run(&format!("{program} → ?"));
        assert!(!run.branches && run.finals.len() == 1, "{program}");
        let escaped = contexts.run(&format!("callcc (λk. 1 + k ({program})) → ?"));
        assert_eq!(escaped.finals, run.finals, "{program}");
    }
}

#[test]
fn ccs_obeys_the_laws_of_sum_composition_restriction_and_relabelling() {
    let (mut ccs, mut meetings) = (Semantics::of("ccs"), 0);
    let shapes = [('P', "0 | a.0 | 'a.0 | b.0", "a.#P | 'a.#P | 'b.#P | τ.#P | #P + #P | #P|#P | rec X. a.X + #P")];
    for pair in random(&shapes, "#P and #P", 2, PROGRAMS) {
        let (p, q) = pair.split_once(" and ").unwrap();
        let mut can = |process: &str, action: &str| ccs.holds(&format!("{process} --{action}--> ?"));
        let meet = [("a", "'a"), ("'a", "a"), ("b", "'b"), ("'b", "b")].iter().any(|(l, co)| can(p, l) && can(q, co));
        for (action, swapped) in [("a", "b"), ("'a", "'b"), ("b", "a"), ("'b", "'a"), ("τ", "τ")] {
            let (left, right) = (can(p, action), can(q, action));
            assert_eq!(can(&format!("{p} + {q}"), action), left || right, "{pair}: {action}");
            assert_eq!(
                can(&format!("{p} | {q}"), action),
                left || right || (meet && action == "τ"),
                "{pair}: {action}"
            );
            assert_eq!(can(&format!("{p} \\ a"), action), left && !action.ends_with('a'), "{p}: {action}");
            assert_eq!(can(&format!("{p}[b/a, a/b]"), swapped), left, "{p}: {action}");
        }
        meetings += usize::from(meet);
    }
    assert!((3..=PROGRAMS - 3).contains(&meetings), "{meetings}");
}
