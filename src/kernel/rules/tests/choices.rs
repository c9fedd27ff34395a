//! Patterns that can match in several ways.

use fastrand::Rng;
use indexmap::IndexSet;

use super::Bench;
use crate::kernel::term::{Head, Term, Terms};
use crate::kernel::{Bindings, Failure};

#[test]
fn a_run_is_split_in_every_way() {
    Bench::new("e1 & 0 & e2", "").expect(
        "Ok         1 & 0 & 2
         Ok         1 & 0 & 2 & 3
         Ok         1 & (2 & 0) & 3
         Ok         E & 0 & F
         Mismatch   0 & 1 & 2 & 0
         Mismatch   1 & 0
         Arbitrary  1 & E
         Arbitrary  1 & 2 & N & 3",
    );
    Bench::new("e & e", "").expect("Ok 1 & 2 & 1 & 2\nMismatch 1 & 2 & 2 & 1\nMismatch 1 & 1 & 1");
    Bench::new("0 & e", "").expect("Ok 0 & E\nMismatch 1 & E\nArbitrary E & 1");
    Bench::new("n & e & n", "").expect("Ok 1 & E & F & 1\nMismatch 1 & E & 2\nMismatch 1 & 1");
}

#[test]
fn a_condition_may_hold_of_any_way() {
    Bench::new("e1 & e2", "e1 = `1 & 2`").expect("Ok 1 & 2 & 3 & 4\nMismatch 2 & 1 & 3 & 4");
    Bench::new("e", "`e1 & n & e2` = e, n > 5").expect("Ok 1 & 7 & 2 & 3\nFalse 7 & 1 & 2 & 7");
    Bench::new("(λx. e1) # (λy. e2)", "x = y").expect("Ok (λp. q) # (λq. p)");
    Bench::new("(λx. e1) # y", "x = y").expect("Ok (λp. p) # q\nMismatch (λp. q) # q");
}

#[test]
fn an_equation_is_passed_over_only_if_no_way_matches() {
    let items = "function has(Exp) : Truth\n  has(`e1 & 0 & e2`) = true\n  has(e) = false
function last(Exp) : Exp\n  last(`e1 & e2`) = e2
function alike(Exp) : Truth\n  alike(`(λx. e1) # (λx. e2)`) = true\n  alike(e) = false";
    Bench::with(items, "e", "has(e)").expect("Ok 1 & 0 & 2 & 3\nOk E & 0 & F\nFalse 1 & 2 & 0\nArbitrary 1 & E");
    Bench::with(items, "e1 # e2", "e2 = last(e1)")
        .expect("Ok 1 & 2 & 3 # 3\nMismatch 1 & 2 & 3 # 2 & 3\nArbitrary 1 & E # E");
    Bench::with(items, "e", "alike(e)").expect("Ok (λp. p) # (λq. p)\nFalse (λp. p) # 1");
}

#[test]
fn a_restriction_holds_of_every_shorter_run_and_every_split() {
    Bench::with("restrict 0 & e where false", "e", "").expect(
        "Ok         1 & 2 & 0
         Ok         1 & E
         Forbidden  1 & 0 & 2
         Forbidden  1 & (0 & 2)
         Arbitrary  E & 1",
    );
    Bench::with("restrict e1 & e2 where e1 ≠ e2", "e", "").expect("Ok 1 & 2 & 1\nForbidden 3 & 1 & 2 & 1 & 2 & 4");
    Bench::with("restrict λx. λy. e where x ≠ y", "e", "").expect("Ok λp. λq. q\nForbidden λp. λp. p");
}

#[test]
fn lists_of_bound_names_are_renamed_together() {
    Bench::new("(∀xs. e1) # (∀xs. e2)", "").expect("Ok (∀p, q. p + r) # (∀q, r. q + p)\nMismatch (∀p, q. p) # (∀p. p)");
    Bench::new("⟨e⟩ # [0 for x]; ∀x, y. e", "")
        .expect("Ok ⟨q + p⟩ # [0 for z]; ∀p, q. p + q\nMismatch ⟨q + q⟩ # [0 for z]; ∀p, q. p + q");
}

#[test]
fn too_many_ways_are_undecided() {
    let run = ["1"; 60].join(" & ");
    Bench::new("e1 & e2 & e3 & e4", "false").expect(&format!("TooLarge {run}\nFalse 1 & 1 & 1 & 1 & 1"));
}

/// A phrase whose leaves are `leaves`, and whose binders have `names`.
fn random(rng: &mut Rng, depth: u32, leaves: &[&str], names: &[&str]) -> String {
    let mut part = || random(rng, depth - 1, leaves, names);
    match depth {
        0 => rng.choice(leaves).unwrap().to_string(),
        _ => {
            let (left, right) = (part(), part());
            match rng.u8(..8) {
                0 => rng.choice(leaves).unwrap().to_string(),
                1 => format!("({left} + {right})"),
                2 | 3 => format!("(λ{}. {left})", rng.choice(names).unwrap()),
                _ => format!("({left} & {right})"),
            }
        }
    }
}

/// The term with each of `from` changed to the same one of `to`, bound or not.
fn replace(terms: &mut Terms, term: Term, from: &[Term], to: &[Term]) -> Term {
    if let Some(at) = from.iter().position(|&own| own == term) {
        return to[at];
    }
    let parts: Vec<Term> = terms.args_of(term).into_iter().map(|part| replace(terms, part, from, to)).collect();
    terms.rebuild(term, &parts)
}

/// Every part of the phrase however it is grouped, with its first two names changed in every way.
fn candidates(terms: &mut Terms, found: Term, names: &[Term]) -> Vec<Term> {
    let mut parts: IndexSet<Term> = terms.parts(found).collect();
    for part in parts.clone() {
        if let (Head::App(ctor), Some(true)) = (terms.head(part), terms.info(part).map(|info| info.associative)) {
            let run = terms.operands(part, ctor).unwrap();
            for (start, end) in (0..run.len()).flat_map(|start| (start + 1..=run.len()).map(move |end| (start, end))) {
                parts.insert(terms.chain(ctor, &run[start..end]));
            }
        }
    }
    let mut all = IndexSet::new();
    for (part, to) in parts.iter().flat_map(|&part| pairs(names).map(move |to| (part, to))) {
        all.insert(replace(terms, part, &names[..2], &to));
    }
    all.into_iter().collect()
}

fn pairs(all: &[Term]) -> impl Iterator<Item = [Term; 2]> {
    all.iter().flat_map(move |&first| all.iter().map(move |&second| [first, second]))
}

#[test]
fn the_matcher_agrees_with_trying_every_value() {
    let (mut bench, mut rng) = (Bench::new("e", ""), Rng::with_seed(12));
    let (words, names) =
        (["e", "f", "x", "y"].map(|word| bench.phrase(word)), ["p", "q", "r"].map(|name| bench.phrase(name)));
    let sorts = ["Exp", "Exp", "Var", "Var"].map(|name| bench.0.language.grammar.find_sort(name).unwrap());
    let variables = [0, 1, 2, 3].map(|at| bench.0.terms.var(at, sorts[at as usize]));
    let (mut hits, mut misses) = (0, 0);
    for _ in 0..400 {
        let text = random(&mut rng, 2, &["e", "e", "f", "f", "x", "0"], &["x", "x", "y"]);
        // Filling in each place on its own gives near misses as well as instances.
        let fill = |c: char| match c {
            'e' | 'f' => {
                let depth = rng.u32(..2);
                random(&mut rng, depth, &["p", "q", "0"], &["p", "q"])
            }
            'x' | 'y' => rng.choice(["p", "q"]).unwrap().to_owned(),
            _ => c.to_string(),
        };
        let instance: String = text.chars().map(fill).collect();
        let (pattern, found) = (bench.phrase(&text), bench.phrase(&instance));
        let terms = &mut bench.0.terms;
        let pattern = replace(terms, pattern, &words, &variables);
        let mut bindings = Bindings::new(4);
        match bindings.bind(terms, pattern, found).and_then(|()| bindings.finish(terms)) {
            Ok(()) => {
                let built = bindings.build(terms, pattern).unwrap();
                assert_eq!(terms.same(built, found), Ok(true), "{text} and {instance}");
                hits += 1;
            }
            Err(failure) => {
                assert!(matches!(failure, Failure::Mismatch { .. }), "{text} and {instance}: {failure:?}");
                let values = candidates(terms, found, &names);
                let range = |at: usize| match at {
                    _ if !terms.variables(pattern).any(|own| own == at) => &names[..1],
                    0 | 1 => &values[..],
                    _ => &names[..],
                };
                let mut ways = vec![Vec::new()];
                for choices in [0, 1, 2, 3].map(range) {
                    ways = ways
                        .iter()
                        .flat_map(|way| choices.iter().map(move |&value| [way, &[value][..]].concat()))
                        .collect();
                }
                for way in ways {
                    let built = replace(terms, pattern, &variables, &way);
                    assert_eq!(terms.same(built, found), Ok(false), "{text} matches {instance}");
                }
                misses += 1;
            }
        }
    }
    assert!(hits > 100 && misses > 50, "{hits} hits and {misses} misses");
}
