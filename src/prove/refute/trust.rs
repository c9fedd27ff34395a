//! Which searches may count as exhaustive for a counterexample.
//!
//! Search takes some things for granted about a definition, which the book lists under "What a negative claim
//! trusts". Here a judgement is trusted only if no rule that it can lead to has need of them. Assumptions are not used
//! at all.

use crate::prove::search::bound_in;
use rustc_hash::FxHashSet;

use crate::kernel::language::{Expr, Language, Op, Rule, Test};
use crate::kernel::term::{Head, Term, Terms};

pub struct Trust {
    doubted: FxHashSet<Head>,
    /// Whether the definition is known to tell phrases apart by their bound names.
    names_matter: bool,
    /// Whether each function may write a binder of its own.
    makers: Vec<bool>,
}

impl Trust {
    pub fn new(language: &Language, names_matter: bool) -> Trust {
        let (terms, mut doubted) = (&language.terms, FxHashSet::default());
        let makers = makers(language);
        let spells = |rule: &Rule| {
            names_matter && rule.conditions.iter().filter_map(|own| expr_of(&own.test)).any(|own| calls(own, &makers))
        };
        let mut is_doubtful: Vec<bool> = language
            .rules
            .iter()
            .map(|rule| uses_schemes(rule) || brings_in_binder(language, rule) || spells(rule))
            .collect();
        loop {
            let before = doubted.len();
            for (rule, is_doubtful) in language.rules.iter().zip(&mut is_doubtful) {
                *is_doubtful |= rule.premises.iter().any(|&premise| doubted.contains(&terms.head(premise)));
                doubted.extend(is_doubtful.then(|| terms.head(rule.conclusion)));
            }
            if doubted.len() == before {
                return Trust { doubted, names_matter, makers };
            }
        }
    }

    /// Whether a search that ends has found every solution of this goal.
    pub fn covers(&self, terms: &Terms, goal: Term) -> bool {
        !self.doubted.contains(&terms.head(goal)) && self.covers_phrase(terms, goal)
    }

    /// Whether a condition's result holds for all spellings of the binders that it, or a function that it calls, writes.
    pub fn covers_test(&self, terms: &Terms, test: &Test) -> bool {
        test.phrases().into_iter().all(|phrase| self.covers_phrase(terms, phrase))
            && !(self.names_matter && expr_of(test).is_some_and(|expr| writes_binder(terms, expr, &self.makers)))
    }

    /// Whether what is worked out from a phrase holds of all its spellings.
    pub fn covers_phrase(&self, terms: &Terms, phrase: Term) -> bool {
        !self.names_matter || !terms.has_variants(phrase)
    }
}

fn expr_of(test: &Test) -> Option<&Expr> {
    if let Test::Holds(expr) | Test::Matches(_, expr) = test { Some(expr) } else { None }
}

/// Whether each function may write a binder, itself or through those that it calls.
fn makers(language: &Language) -> Vec<bool> {
    let mut makers = vec![false; language.functions.len()];
    loop {
        let writes = |expr: &Expr| writes_binder(&language.terms, expr, &makers);
        let all = language.functions.iter().map(|own| own.equations.iter().flat_map(|own| &own.result).any(writes));
        let next: Vec<bool> = all.collect();
        if next == makers {
            return makers;
        }
        makers = next;
    }
}

fn writes_binder(terms: &Terms, expr: &Expr, makers: &[bool]) -> bool {
    match expr {
        Expr::Phrase(phrase) => terms.has_variants(*phrase),
        Expr::Op(Op::Node(ctor), _) if terms.signature().ctor(*ctor).binder.is_some() => true,
        Expr::Call(function, _) if makers[*function] => true,
        Expr::Op(_, operands) | Expr::Call(_, operands) => operands.iter().any(|own| writes_binder(terms, own, makers)),
    }
}

/// Whether it calls one of the functions that are marked.
fn calls(expr: &Expr, marked: &[bool]) -> bool {
    match expr {
        Expr::Phrase(_) => false,
        Expr::Call(function, _) if marked[*function] => true,
        Expr::Op(_, operands) | Expr::Call(_, operands) => operands.iter().any(|own| calls(own, marked)),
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
