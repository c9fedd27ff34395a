//! Steps that fit a rule only once their bound names are changed, as when it asks for a new name.
//!
//! Nothing here is trusted: a step is inferred in its other form, and then restated.

use rustc_hash::FxHashSet;

use super::{Kernel, Theorem};
use crate::kernel::language::RuleId;
use crate::kernel::term::{Ctor, Head, Term, Terms, deeper};

/// The most work that goes into setting the bound names of one phrase apart.
const EFFORT: u64 = 200_000;

impl Kernel<'_> {
    /// The theorem that `infer` gives for the judgement with a new name wherever the rule's conclusion binds
    /// one, or else with its bound names apart.
    pub fn with_new_names(
        &mut self,
        rule: RuleId,
        judgement: Term,
        mut infer: impl FnMut(&mut Self, Term) -> Option<Theorem>,
    ) -> Option<Theorem> {
        let conclusion = self.language.rule(rule).conclusion;
        let renamed = rename(self.terms, conclusion, judgement, judgement, &mut Vec::new());
        let variants = [renamed, self.apart(judgement)];
        let theorem = variants.into_iter().filter(|&other| other != judgement).find_map(|other| infer(self, other))?;
        self.restate(theorem, judgement).ok()
    }

    /// The same phrase, in which no bound name is bound twice or is also free, as far as [`EFFORT`] goes.
    pub fn apart(&mut self, phrase: Term) -> Term {
        if !self.terms.has_variants(phrase) || self.terms.parts(phrase).all(|part| self.terms.binder(part).is_none()) {
            return phrase;
        }
        let limit = self.terms.limit(EFFORT);
        Parting { terms: self.terms, whole: phrase, bound: FxHashSet::default(), avoid: phrase, limit }.part(phrase)
    }
}

/// `found` is a part of `whole`, and `chosen` has the new name for each of the rule's so far.
fn rename(terms: &mut Terms, pattern: Term, mut found: Term, whole: Term, chosen: &mut Vec<[Term; 2]>) -> Term {
    if !terms.has_variants(pattern) || !matches!(terms.head(pattern), head @ Head::App(_) if head == terms.head(found))
    {
        return found;
    }
    if let Some(binder) = terms.binder(pattern) {
        let (name, old) = (terms.args(pattern)[binder.names], terms.args(found)[binder.names]);
        let new = chosen.iter().find(|pair| pair[0] == name).map(|pair| pair[1]).unwrap_or_else(|| {
            let avoid: Vec<Term> = chosen.iter().map(|pair| pair[1]).chain([whole]).collect();
            terms.fresh(old, &avoid)
        });
        chosen.push([name, new]);
        found = terms.rebind(found, old, new).ok().flatten().unwrap_or(found);
    }
    let mut parts = terms.args_of(found);
    for (part, pattern) in parts.iter_mut().zip(terms.args_of(pattern)) {
        *part = rename(terms, pattern, *part, whole, chosen);
    }
    terms.rebuild(found, &parts)
}

struct Parting<'a> {
    terms: &'a mut Terms,
    whole: Term,
    /// The names of the binders so far.
    bound: FxHashSet<Term>,
    /// `whole`, paired with each new name so far.
    avoid: Term,
    limit: u64,
}

impl Parting<'_> {
    fn part(&mut self, mut phrase: Term) -> Term {
        self.terms.spend(1);
        if !self.terms.has_variants(phrase) || self.terms.effort() > self.limit {
            return phrase;
        }
        for old in self.terms.bound_names(phrase).unwrap_or_default() {
            if !self.bound.insert(old) || self.terms.is_free(old, self.whole) == Ok(true) {
                let new = self.terms.fresh(old, &[self.avoid]);
                self.avoid = self.terms.app(Ctor::PAIR, &[self.avoid, new]);
                phrase = self.terms.rebind(phrase, old, new).ok().flatten().unwrap_or(phrase);
            }
        }
        let mut parts = self.terms.args_of(phrase);
        parts.iter_mut().for_each(|part| *part = deeper(|| self.part(*part)));
        self.terms.rebuild(phrase, &parts)
    }
}
