//! Proofs and counterexamples test each other: a claim that has a counterexample has no proof.
//!
//! Proved theorems are spoilt by a change to a rule or to the statement.
//! `MUTATIONS=200 cargo test --lib cross_check -- --nocapture` makes that many changes of each kind in each language.

use std::sync::Arc;

use fastrand::Rng;

use super::broken_rules::{breaks, rules, swaps};
use super::claims::refute;
use crate::base::host::System;
use crate::base::source::Source;
use crate::check::{Checker, Scope, Session, Verdict};
use crate::explain;
use crate::syntax::definition::{Definition, library};
use crate::syntax::proof::outline;

const REFUTING: u64 = 20_000;
const PROVING: u64 = 400_000;

/// A statement, the subject of its induction, and the cases that are written out.
type Theorem = (&'static str, &'static str, &'static str);

/// Neither `Ok-Abs` nor `Opens` asks for a new name.
const BINDERS: &str = "language binders
syntax
  x, y : Var = name
  X    : Names = set of Var
  e    : Exp ::= x | unit | e e  (left 2) | λx. e  (binds x in e)
judgement scoped  X ⊢ e
judgement step    e → e'   transition
judgement opens   e opens e'
judgement uses    e uses x
rules
  ----- Ok-Var   where x ∈ X
  X ⊢ x

  -------- Ok-Unit
  X ⊢ unit

  X ⊢ e1    X ⊢ e2
  ---------------- Ok-App
  X ⊢ e1 e2

  X1 ⊢ e
  --------- Ok-Abs   where X1 = X ∪ {x}
  X ⊢ λx. e

  ---------------------- Beta
  (λx. e1) e2 → e1[e2/x]

  e1 → e1'
  -------------- Left
  e1 e2 → e1' e2

  ------------- Opens
  λx. e opens e

  -------- Uses-Var
  x uses x

  e1 uses x
  ------------ Uses-App
  e1 e2 uses x

  e uses x
  ------------ Uses-Abs   where x ≠ y
  λy. e uses x
";

fn load(text: &str) -> Option<Scope> {
    let definition = Definition::load(Source::new("spoilt.lang", text), None, &System, explain::misread).ok()?;
    Some(Scope::new(&Checker::new().budget(PROVING), Arc::new(definition)))
}

/// The line without its condition or a conjunct, or with one word or operator changed.
fn changes(line: &str, around: &str) -> Vec<String> {
    let mut all: Vec<String> = line.split_once("   where ").map(|own| own.0.to_owned()).into_iter().collect();
    all.extend(line.split_once(" and ").map(|own| format!("  {}", own.1)));
    for (old, new) in [(" + ", " × "), (" ≠ ", " = "), (" < ", " ≤ "), (" ∉ ", " ∈ "), ("→*", "→")] {
        all.extend(line.contains(old).then(|| line.replacen(old, new, 1)));
    }
    all.extend(swaps(line, around));
    all.sort();
    all.dedup();
    all
}

/// The theorem's own proof, and the two that are left to `auto`.
fn proofs(statement: &str, (_, subject, cases): &Theorem) -> [String; 3] {
    let induction = |cases| format!("induction on {subject}\n{cases}    otherwise by auto");
    [induction(*cases), induction(""), "auto".to_owned()]
        .map(|proof| format!("theorem t\n  {statement}   by {proof}\n"))
}

fn is_accepted(scope: &Scope, text: &str) -> bool {
    let (checker, source) = (Checker::new().budget(PROVING), Source::new("spoilt.proof", text));
    let mut session = Session::new(&checker, &source, None);
    session.scope = Some(scope.clone());
    session.item(outline(&source)[0])[0].verdict() == Verdict::Valid
}

/// A claim is tried only if it can be read. It gives whether that has a counterexample, and then it has no proof.
fn try_claim(scope: &Scope, statement: &str, theorem: &Theorem, rule: &str) -> Option<bool> {
    let source = Source::new("claim", statement);
    scope.clone().conjecture(&source, source.span(source.text())).ok()?;
    let Ok(values) = refute(scope, statement, REFUTING) else { return Some(false) };
    let mut proofs = proofs(statement, theorem).to_vec();
    proofs.dedup();
    for proof in proofs {
        assert!(!is_accepted(scope, &proof), "this is accepted, but false for {values}:\n{proof}\n{rule}");
    }
    Some(true)
}

fn cross_check(name: &str, definition: &str, theorems: &[Theorem]) {
    let count = std::env::var("MUTATIONS").map_or(6, |own| own.parse().expect("MUTATIONS is a number"));
    let (scope, mut rng) = (load(definition).unwrap(), Rng::with_seed(1));
    let (mut statements, mut results) = (Vec::new(), Vec::new());
    let mut rules: Vec<_> =
        rules(definition).flat_map(|(_, rule)| breaks(rule, changes).into_iter().map(move |new| (rule, new))).collect();
    for theorem in theorems {
        assert!(is_accepted(&scope, &proofs(theorem.0, theorem)[0]), "{} is not proved", theorem.0);
        assert_eq!(try_claim(&scope, theorem.0, theorem, ""), Some(false));
        statements.extend(changes(theorem.0, theorem.0).into_iter().map(|own| (own, theorem)));
    }
    rng.shuffle(&mut statements);
    rng.shuffle(&mut rules);
    results
        .extend(statements.iter().filter_map(|(own, theorem)| try_claim(&scope, own.trim(), theorem, "")).take(count));
    let spoilt = rules.iter().filter_map(|(old, new)| Some((load(&definition.replacen(old, new, 1))?, new)));
    for (scope, rule) in spoilt.take(count) {
        results.extend(theorems.iter().filter_map(|theorem| try_claim(&scope, theorem.0, theorem, rule)));
    }
    let (tried, refuted) = (results.len(), results.iter().filter(|&&own| own).count());
    println!("{name}: {tried} changed claims, of which {refuted} have a counterexample, and none of those a proof");
    assert!(tried >= 18 && refuted >= 3, "{refuted} of {tried}");
}

fn in_library(name: &str, theorems: &[Theorem]) {
    cross_check(name, library::source(name).unwrap().text(), theorems);
}

#[test]
fn nothing_false_is_proved_of_expressions() {
    let sum = "    case B-Add : E = E1 + E2 and E1 ⇓ n1 and E2 ⇓ n2\n      E1 ⇓ n3 and E2 ⇓ n4   by inversion on E ⇓ n'\n      n = n'   by auto\n";
    in_library(
        "exp",
        &[
            ("E ⇓ n and E ⇓ n' ==> n = n'", "E ⇓ n", sum),
            ("E → E' ==> E →_ch E'", "E → E'", "    case S-Add by S-Add\n"),
            ("E → E' and E' ⇓ n ==> E ⇓ n", "E → E'", ""),
        ],
    );
}

#[test]
fn nothing_false_is_proved_of_commands() {
    in_library(
        "while",
        &[
            ("⟨E, s⟩ ⇓ n and ⟨E, s⟩ ⇓ n' ==> n = n'", "E", ""),
            ("⟨C, s⟩ ⇓ s' and L ∈ dom(s) ==> L ∈ dom(s')", "⟨C, s⟩ ⇓ s'", "    case B-Skip\n"),
            ("⟨C, s⟩ → ⟨C', s'⟩ and ⟨C', s'⟩ ⇓ s1 ==> ⟨C, s⟩ ⇓ s1", "⟨C, s⟩ → ⟨C', s'⟩", ""),
        ],
    );
}

#[test]
fn nothing_false_is_proved_where_rules_ask_for_no_new_name() {
    cross_check(
        "binders",
        BINDERS,
        &[
            ("X ⊢ e and x ∈ fv(e) ==> x ∈ X", "X ⊢ e", "    case Ok-Unit\n"),
            ("e uses x ==> x ∈ fv(e)", "e uses x", "    case Uses-Var\n"),
            ("e → e' and x ∈ fv(e') ==> x ∈ fv(e)", "e → e'", ""),
            ("e opens e' and x ∈ fv(e) ==> x ∈ fv(e')", "e opens e'", ""),
        ],
    );
}

#[test]
fn nothing_false_is_proved_of_local_declarations() {
    in_library(
        "let",
        &[
            ("P → P' and x ∈ fv(P') ==> x ∈ fv(P)", "P → P'", ""),
            ("P ⇓ n and P ⇓ m ==> n = m", "P ⇓ n", ""),
            ("P → P' and P' ⇓ n ==> P ⇓ n", "P → P'", ""),
        ],
    );
}
