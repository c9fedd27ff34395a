//! The rules that could conclude a judgement. This is for hints: no verdict rests on it.

use super::Search;
use super::attempt::Attempt;
use super::unify::Unifier;
use crate::kernel::language::{Hidden, Language, RuleId};
use crate::kernel::term::{Head, Term};
use crate::kernel::{Kernel, clash};

/// The most hidden rules that are tried for one rule's openings.
const UNFOLDINGS: usize = 2000;

/// A rule that could conclude a judgement, and what it would need.
pub struct Opening {
    pub rule: RuleId,
    /// What is not yet known in them is a metavariable of the rule.
    pub premises: Vec<Term>,
    /// The side conditions that must wait for the premises, as indexes into the rule's.
    pub conditions: Vec<usize>,
}

impl Search<'_, '_> {
    /// The rules whose conclusion fits the judgement, unless a side condition already fails. A rule
    /// with a context or a split list is there once for each way in which it fits. The judgement may have unknowns.
    pub fn openings(&mut self, judgement: Term) -> Vec<Opening> {
        let (language, mut openings) = (self.kernel.language, Vec::new());
        let unknowns = self.kernel.terms.variables(judgement).max().map_or(0, |last| last + 1);
        for &id in
            language.rules_for(self.kernel.terms, judgement).iter().filter(|&&id| is_worth_offering(language, id))
        {
            let rule = language.rule(id);
            let own = rule.variables.len();
            let mut attempt = Attempt::new(id, rule, own + unknowns);
            let goal = self.kernel.terms.fill(judgement, &mut |terms, index, sort| terms.var(own as u32 + index, sort));
            if attempt.unifier.unify(self.kernel.terms, rule.conclusion, goal).is_err()
                || attempt.test_conditions(self.kernel).is_err()
            {
                continue;
            }
            let has_context =
                rule.premises.iter().any(|&own| language.hidden(self.kernel.terms, own) == Some(Hidden::Plug));
            for (unifier, premises) in unfold(self.kernel, attempt.unifier.clone(), rule.premises.clone()) {
                let mut attempt = Attempt { unifier, ..attempt.clone() };
                if attempt.test_conditions(self.kernel).is_err() {
                    continue;
                }
                let terms = &mut *self.kernel.terms;
                let premises: Vec<Term> = premises.into_iter().map(|own| attempt.unifier.resolve(terms, own)).collect();
                // Of the many places where a context could have its hole, few have a redex.
                let has_rule = |&premise: &Term| {
                    language
                        .rules_for(terms, premise)
                        .iter()
                        .any(|&own| clash(terms, language.rule(own).conclusion, premise).is_none())
                };
                if !has_context || premises.iter().all(has_rule) {
                    openings.push(Opening {
                        rule: id,
                        premises,
                        conditions: attempt.conditions.iter().map(|&at| at as usize).collect(),
                    });
                }
            }
        }
        // C-Trans has a rule for each kind of premise. One step and then the rest stands for all.
        let terms = &*self.kernel.terms;
        let is_step = |premise: Term| language.leg(terms, premise).is_some_and(|leg| leg.is_step());
        openings.retain(|opening| match opening.premises[..] {
            [first, rest] if language.figure(opening.rule).implied => {
                is_step(first) && terms.head(rest) == terms.head(judgement)
            }
            _ => true,
        });
        openings
    }
}

/// Each way to replace the hidden premises by those that they stand for. One with no known input is left out.
fn unfold(kernel: &mut Kernel, unifier: Unifier, premises: Vec<Term>) -> Vec<(Unifier, Vec<Term>)> {
    let (language, terms) = (kernel.language, &mut *kernel.terms);
    let (mut pending, mut done, mut tries) = (vec![(unifier, premises)], Vec::new(), 0);
    while let Some((unifier, mut premises)) = pending.pop().filter(|_| tries < UNFOLDINGS) {
        let ready = premises.iter().position(|&premise| {
            let Some(form) = language.form(terms, premise).filter(|form| form.hidden.is_some()) else { return false };
            let known = unifier.resolve(terms, premise);
            terms
                .args(known)
                .iter()
                .zip(&form.arguments)
                .any(|(&part, &(_, computed))| !computed && !terms.is_opaque(part))
        });
        let Some(at) = ready else {
            premises.retain(|&premise| language.hidden(terms, premise).is_none());
            done.push((unifier, premises));
            continue;
        };
        for &id in language.rules_for(terms, premises[at]).iter().rev() {
            let (rule, mut unifier) = (language.rule(id), unifier.clone());
            let own: Vec<Term> = rule.variables.iter().map(|variable| unifier.fresh(terms, variable.sort)).collect();
            let mut renamed = |pattern: Term| terms.fill(pattern, &mut |_, index, _| own[index as usize]);
            let (conclusion, inner): (Term, Vec<Term>) =
                (renamed(rule.conclusion), rule.premises.iter().copied().map(renamed).collect());
            tries += 1;
            if unifier.unify(terms, conclusion, premises[at]).is_ok() {
                pending.push((unifier, [&premises[..at], &inner, &premises[at + 1..]].concat()));
            }
        }
    }
    done
}

/// Whether a hint should name the rule. One of an optional part that concludes anything of its form would be named every time.
fn is_worth_offering(language: &Language, id: RuleId) -> bool {
    let is_optional = language.figure(id).origin.is_some_and(|(file, _)| language.optional[file]);
    let mut parts = language.terms.args(language.rule(id).conclusion).iter();
    !is_optional || !parts.all(|&part| matches!(language.terms.head(part), Head::Var(..)))
}
