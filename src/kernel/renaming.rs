//! Steps that fit a rule only once their bound names are changed, as when it asks for a new name.
//!
//! Nothing here is trusted: a step is inferred in its other form, and then restated.

use super::{Kernel, Theorem};
use crate::language::RuleId;
use crate::term::{Head, Term, Terms};

impl Kernel<'_> {
    /// The theorem that `infer` gives for the judgement with a new name wherever the rule's conclusion binds one.
    pub fn with_new_names(
        &mut self,
        rule: RuleId,
        judgement: Term,
        infer: impl FnOnce(&mut Self, Term) -> Option<Theorem>,
    ) -> Option<Theorem> {
        let conclusion = self.language.rule(rule).conclusion;
        let renamed = rename(self.terms, conclusion, judgement, judgement, &mut Vec::new());
        let theorem = (renamed != judgement).then(|| infer(self, renamed))??;
        self.restate(theorem, judgement).ok()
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
