//! How many faults in a definition its safety and agreement claims catch.
//!
//! Each rule in turn is broken in one way, chosen at random. Some breaks do no harm, so not all can be caught.
//! `cargo test --lib broken_rules -- --nocapture` shows those that are not.

use std::sync::Arc;

use fastrand::Rng;

use super::claims::refute;
use crate::base::host::System;
use crate::base::source::Source;
use crate::check::{Checker, Scope};
use crate::explain;
use crate::kernel::language::stem;
use crate::syntax::definition::{Definition, library};

/// The work for one claim about one broken definition.
const BUDGET: u64 = 100_000;

fn load(text: &str) -> Option<Scope> {
    let definition = Definition::load(Source::new("broken.lang", text), None, &System, explain::misread).ok()?;
    Some(Scope::new(&Checker::new(), Arc::new(definition)))
}

fn is_bar(line: &str) -> bool {
    line.trim_start().starts_with("---")
}

/// The name and the text of each rule.
pub(super) fn rules(definition: &str) -> impl Iterator<Item = (&str, &str)> {
    definition.split("\n\n").filter_map(|paragraph| {
        let rule = paragraph.rsplit("rules\n").next()?;
        Some((rule.lines().find(|line| is_bar(line))?.split_whitespace().nth(1)?, rule))
    })
}

/// The line with one word changed for another of its kind.
pub(super) fn swaps(line: &str, around: &str) -> Vec<String> {
    let is_letter = |own: char| own.is_alphanumeric() || own == '\'';
    let (mut all, mut start) = (Vec::new(), 0);
    for piece in line.split_inclusive(|own| !is_letter(own)) {
        let word = piece.trim_end_matches(|own| !is_letter(own));
        let is_alike =
            |other: &&str| stem(other) == stem(word) || [*other, word].iter().all(|own| ["x", "y"].contains(own));
        let others = match word {
            "" => Vec::new(),
            "true" => vec!["false"],
            "false" => vec!["true"],
            "Nat" => vec!["Bool"],
            "Bool" | "Unit" => vec!["Nat"],
            _ => around.split(|own| !is_letter(own)).filter(|&other| other != word).filter(is_alike).collect(),
        };
        all.extend(others.iter().map(|other| [&line[..start], other, &line[start + word.len()..]].concat()));
        start += piece.len();
    }
    all
}

/// The rule left out, with one premise left out, or with one line changed.
pub(super) fn breaks(rule: &str, changes: fn(&str, &str) -> Vec<String>) -> Vec<String> {
    let mut all = vec![String::new()];
    let lines: Vec<&str> = rule.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let (bar, around) = (lines.iter().position(|line| is_bar(line)).unwrap(), lines.join("\n"));
    for (at, line) in lines.iter().enumerate() {
        let with = |new: &str| [&lines[..at], &[new], &lines[at + 1..]].concat().join("\n");
        let premises: Vec<&str> = line.trim().split("    ").filter(|_| at < bar).collect();
        for gone in 0..premises.len() {
            all.push(with(&format!("  {}", [&premises[..gone], &premises[gone + 1..]].concat().join("    "))));
        }
        // A rule under another name is the same rule.
        let is_named = |new: &&String| at != bar || new.split_whitespace().nth(1) == line.split_whitespace().nth(1);
        all.extend(changes(line, &around).iter().filter(is_named).map(|new| with(new)));
    }
    all.sort();
    all.dedup();
    all
}

/// Breaks each rule whose name is wanted, and gives how many of the breaks were caught, out of how many.
fn caught(language: &str, is_wanted: impl Fn(&str) -> bool, claims: &[&str]) -> (usize, usize) {
    let (source, mut rng) = (library::source(language).unwrap(), Rng::with_seed(1));
    let (text, mut caught, mut broken) = (source.text(), 0, 0);
    let is_refuted = |scope: &Scope| claims.iter().any(|claim| refute(scope, claim, BUDGET).is_ok());
    assert!(!is_refuted(&load(text).unwrap()), "a claim is false of {language} itself");
    let outside_bar = |line: &str, around: &str| if is_bar(line) { Vec::new() } else { swaps(line, around) };
    for (name, rule) in rules(text).filter(|own| is_wanted(own.0)) {
        let (span, mut breaks) = (source.span(rule).range(), breaks(rule, outside_bar));
        breaks.sort_by_cached_key(|_| rng.u32(..));
        let loaded = |new: String| Some((load(&[&text[..span.start], &new, &text[span.end..]].concat())?, new));
        let (scope, new) = breaks.into_iter().find_map(loaded).unwrap();
        broken += 1;
        if is_refuted(&scope) {
            caught += 1;
        } else {
            println!(
                "not caught in {language}: {name} {}",
                if new.is_empty() { "left out".into() } else { format!("as\n{new}") }
            );
        }
    }
    println!("{language}: {caught} of {broken} breaks are caught");
    (caught, broken)
}

#[test]
fn agreement_catches_most_breaks_of_arith() {
    let (caught, broken) =
        caught("arith", |name| name.starts_with(['E', 'B']), &["t ⇓ v <==> t →* v", "t ⇓ v ==> t →* v"]);
    assert!(broken >= 23 && caught >= 21, "{caught} of {broken}");
}

#[test]
fn agreement_catches_most_breaks_of_imp() {
    let claims = [
        "C, S ⇒_C S' <==> ⟨C, S⟩ →_C* ⟨skip, S'⟩",
        "ie, S ⇒_I n <==> ⟨ie, S⟩ →_I* ⟨n, S⟩",
        "be, S ⇒_B b <==> ⟨be, S⟩ →_B* ⟨b, S⟩",
        "C, S ⇒_C S' ==> ⟨C, S⟩ →_C* ⟨skip, S'⟩",
    ];
    // The rules of formation take no part in evaluation.
    let (caught, broken) = caught("imp", |name| !name.starts_with('R'), &claims);
    assert!(broken >= 27 && caught >= 17, "{caught} of {broken}");
}

#[test]
fn safety_catches_most_breaks_of_simple_types() {
    let claims = [
        "∅ ⊢ t : T ==> (exists v. t →* v) and (forall t'. t → t' ==> ∅ ⊢ t' : T)",
        "t → t' and Γ ⊢ t : T ==> Γ ⊢ t' : T",
    ];
    let (caught, broken) = caught("tapl/simple", |_| true, &claims);
    assert!(broken >= 30 && caught >= 15, "{caught} of {broken}");
}
