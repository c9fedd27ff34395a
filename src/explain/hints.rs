//! Guesses at the cause of a wrong step.

use super::finding::{Finding, Obstacle};
use super::{Explainer, WrittenStep};
use crate::base::diagnostic::{Fault, listed};
use crate::kernel::Theorem;
use crate::kernel::language::{RuleId, TokenId};
use crate::kernel::term::Term;
use crate::syntax::phrase::Piece;

/// The most tokens in a phrase whose grouping is looked into.
const COMPARED: usize = 300;

/// Offers these rules, if there are few.
pub(super) fn could_conclude(names: &[&str]) -> Option<String> {
    (1..=4).contains(&names.len()).then(|| format!("{} could conclude this judgement", listed(names, "or")))
}

impl Explainer<'_> {
    /// A rule that the step is an instance of.
    pub(super) fn fitting_rule(&mut self, step: &WrittenStep) -> Option<RuleId> {
        let premises: Vec<Theorem> = step.premises.iter().map(|premise| Theorem::assume(premise.judgement)).collect();
        self.fits(step.conclusion.judgement, &premises)
    }

    pub(super) fn fits(&mut self, judgement: Term, premises: &[Theorem]) -> Option<RuleId> {
        let rules = self.language.rules_for(self.terms, judgement);
        self.searching(|search| search.fit(rules, judgement, premises)).ok().map(|(rule, _)| rule)
    }

    /// Adds the rule that fits the step, or else those that fit its conclusion if its own does not.
    pub(super) fn other_rules(&mut self, fault: Fault, step: &WrittenStep, finding: &Finding) -> Fault {
        let (Some(span), language) = (step.name, self.language) else { return fault };
        if let Some(rule) = self.fitting_rule(step) {
            let name = &language.rule(rule).name;
            return fault.help(format!("{name} fits this step: did you mean that rule?")).fix(span, name);
        } else if !matches!(finding.obstacle, Obstacle::Form | Obstacle::Shape(_)) && finding.closeness.0 > 2
            || !fault.help.is_empty()
        {
            return fault;
        }
        let openings = self.searching(|search| search.openings(step.conclusion.judgement));
        let mut names: Vec<&str> = openings.iter().map(|opening| language.rule(opening.rule).name.as_str()).collect();
        names.retain(|&name| name != language.rule(finding.rule).name);
        names.dedup();
        fault.hints(could_conclude(&names))
    }

    /// Names the rule that leads from a mended judgement to the one that was wanted.
    pub(super) fn bridge(&mut self, wanted: Term, mended: Term) -> Option<String> {
        let rule = self.fits(wanted, &[Theorem::assume(mended)])?;
        Some(format!("prove {}, and {} gets from there to this", self.quote(mended), self.language.rule(rule).name))
    }

    /// Shows how `found` groups, if the operator that the rule wants is inside it.
    pub(super) fn misgrouping(&self, pattern: Term, found: Term) -> Option<String> {
        let is_wanted =
            |part: Term| !self.terms.args(part).is_empty() && self.terms.head(part) == self.terms.head(pattern);
        if self.terms.parts(found).take(COMPARED).any(is_wanted) { self.grouping(found) } else { None }
    }

    /// Shows how a part of the conclusion groups, if a premise takes its text apart in another way.
    pub(super) fn regrouping(&mut self, conclusion: Term, expected: Term, found: Term) -> Option<String> {
        let difference = self.difference(expected, found);
        let run = self.tokens(difference.found)?;
        if self.tokens(difference.expected).as_ref() == Some(&run) {
            let [expected, found] =
                [difference.expected, difference.found].map(|phrase| self.printer().grouped().quote(phrase));
            return (expected != found).then(|| format!("only the grouping differs: {expected} is not {found}"));
        }
        let holds_run =
            |&part: &Term| self.tokens(part).is_some_and(|all| all.windows(run.len()).any(|window| window == run));
        let parts: Vec<Term> = self.terms.parts(conclusion).take(COMPARED).collect();
        let smallest = parts.iter().copied().filter(holds_run).min_by_key(|&part| self.terms.depth(part))?;
        let is_torn =
            smallest != difference.found || self.terms.parts(smallest).any(|part| part == difference.expected);
        let around = parts
            .iter()
            .copied()
            .find(|&part| self.terms.args(part).contains(&difference.expected) && holds_run(&part));
        self.grouping(if is_torn { smallest } else { around? })
            .filter(|_| smallest != conclusion && around != Some(conclusion))
    }

    fn grouping(&self, phrase: Term) -> Option<String> {
        let (plain, grouped) = (self.quote(phrase), self.printer().grouped().quote(phrase));
        (plain != grouped).then(|| format!("{plain} groups as {grouped}"))
    }

    /// The phrase's tokens without its round brackets, unless it is long or empty.
    fn tokens(&self, phrase: Term) -> Option<Vec<Piece<'_>>> {
        if self.terms.depth(phrase) as usize > COMPARED {
            return None;
        }
        let mut pieces =
            crate::syntax::phrase::Printer::new(&self.language.grammar, self.terms).limit(COMPARED).pieces(phrase);
        pieces.retain(|piece| !matches!(piece, Piece::Space | Piece::Token(TokenId::OPEN | TokenId::CLOSE)));
        pieces.last().is_some_and(|last| *last != Piece::Ellipsis).then_some(pieces)
    }
}
