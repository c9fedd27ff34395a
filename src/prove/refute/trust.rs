//! Which searches may count as exhaustive for a counterexample.
//!
//! Search takes some things for granted about a definition, which the book lists under "What a negative claim
//! trusts". Here a judgement is trusted only if no rule that it can lead to has need of them. Assumptions are not used
//! at all.

use crate::prove::search::bound_in;
use rustc_hash::FxHashSet;

use crate::kernel::language::{Language, Rule, Test};
use crate::kernel::term::{Head, Term, Terms};

pub struct Trust {
    doubted: FxHashSet<Head>,
    /// Whether the definition is known to tell phrases apart by their bound names.
    names_matter: bool,
}

impl Trust {
    pub fn new(language: &Language, names_matter: bool) -> Trust {
        let (terms, mut doubted) = (&language.terms, FxHashSet::default());
        let mut is_doubtful: Vec<bool> =
            language.rules.iter().map(|rule| uses_schemes(rule) || brings_in_binder(language, rule)).collect();
        loop {
            let before = doubted.len();
            for (rule, is_doubtful) in language.rules.iter().zip(&mut is_doubtful) {
                *is_doubtful |= rule.premises.iter().any(|&premise| doubted.contains(&terms.head(premise)));
                doubted.extend(is_doubtful.then(|| terms.head(rule.conclusion)));
            }
            if doubted.len() == before {
                return Trust { doubted, names_matter };
            }
        }
    }

    /// Whether a search that ends has found every solution of this goal.
    pub fn covers(&self, terms: &Terms, goal: Term) -> bool {
        !self.doubted.contains(&terms.head(goal)) && self.covers_phrase(terms, goal)
    }

    /// Whether what is worked out from a phrase holds of all its spellings.
    pub fn covers_phrase(&self, terms: &Terms, phrase: Term) -> bool {
        !self.names_matter || !terms.has_variants(phrase)
    }
}

fn uses_schemes(rule: &Rule) -> bool {
    rule.conditions.iter().any(|condition| matches!(condition.test, Test::Instance(..) | Test::Generalises(..)))
}

/// Whether the rule binds a name that is not bound in what it is given.
fn brings_in_binder(language: &Language, rule: &Rule) -> bool {
    let terms = &language.terms;
    let (mut given, mut made) = (Vec::new(), Vec::new());
    for (judgement, is_premise) in rule.premises.iter().map(|&own| (own, true)).chain([(rule.conclusion, false)]) {
        let Some(form) = language.form(terms, judgement) else { continue };
        for (&argument, &(_, is_computed)) in terms.args(judgement).iter().zip(&form.arguments) {
            let is_given = is_computed == is_premise || form.hidden.is_some();
            if is_given { &mut given } else { &mut made }.extend(bound_in(terms, argument));
        }
    }
    for condition in &rule.conditions {
        let phrases = condition.test.phrases();
        let (matched, built) = phrases.split_at(usize::from(matches!(condition.test, Test::Matches(..))));
        given.extend(matched.iter().flat_map(|&pattern| bound_in(terms, pattern)));
        made.extend(built.iter().flat_map(|&phrase| bound_in(terms, phrase)));
    }
    made.iter().any(|name| !given.contains(name))
}
