//! Why a context, a split list or an ellipsis does not fit, in the rule's own terms.

use super::explainer::{Claim, Explainer};
use crate::base::diagnostic::{Code, Fault, counted, listed};
use crate::kernel::Reason;
use crate::kernel::language::{Hidden, RuleId};
use crate::kernel::term::Term;
use crate::prove::search::Outcome;

impl Explainer<'_> {
    /// Why this judgement has no derivation, if it is a hidden one.
    pub(super) fn why_hidden(&mut self, rule: RuleId, goal: Term) -> Option<String> {
        let (form, parts) = (self.language.form(self.terms, goal)?, self.terms.args_of(goal));
        let whole = self.quote(parts[0]);
        // How the rule writes each list of this judgement. A rule may have several of its form.
        let premises =
            self.language.rule(rule).premises.iter().filter(|&&own| self.terms.head(own) == self.terms.head(goal));
        let written = premises.map(|&own| self.terms.args_of(own)).next().unwrap_or_else(|| parts.clone());
        Some(match form.hidden? {
            Hidden::Plug if self.terms.is_opaque(parts[1]) => {
                format!("{whole} has no {} in a place where a context can have its hole", self.quote(parts[2]))
            }
            kind @ (Hidden::Plug | Hidden::Append) => {
                let [first, second] = [parts[1], parts[2]].map(|part| self.quote(part));
                match (kind, self.whole_of(goal)) {
                    (Hidden::Plug, Some(right)) => format!("{first} with {second} in its hole is {right}, not {whole}"),
                    (Hidden::Plug, None) => format!("{whole} is not {first} with {second} in its hole"),
                    (_, Some(right)) => format!("{first} and then {second} is {right}, not {whole}"),
                    _ if self.terms.has_var(parts[1]) => {
                        format!("{whole} is not of the form {}", self.quote_in(rule, written[0]))
                    }
                    _ if self.terms.is_opaque(parts[2]) => format!("{whole} does not start with {first}"),
                    _ => format!("{whole} is not {first} and then {second}"),
                }
            }
            Hidden::Row => {
                let lists = parts
                    .iter()
                    .zip(&form.arguments)
                    .filter(|&(&part, &(_, shared))| !shared && !self.terms.is_opaque(part));
                let (lengths, shown): (Vec<usize>, Vec<String>) =
                    lists.map(|(&list, _)| (self.terms.unlist(list).1.len(), self.quote(list))).unzip();
                if lengths.iter().any(|&length| length != lengths[0]) {
                    let sizes: Vec<String> = shown
                        .iter()
                        .zip(lengths)
                        .map(|(list, length)| format!("{list} has {}", counted(length, "element")))
                        .collect();
                    format!("its lists must have one length, but {}", listed(&sizes, "and"))
                } else {
                    let known = |at: &usize| !self.terms.has_var(parts[*at]);
                    let fits = (0..parts.len())
                        .filter(known)
                        .map(|at| format!("{} as {}", self.quote(parts[at]), self.quote_in(rule, written[at])));
                    format!("it cannot have {}", listed(&fits.collect::<Vec<_>>(), "and"))
                }
            }
        })
    }

    /// The fault of a step whose rule has hidden premises and applies to its inputs, but gives another result.
    pub(super) fn other_result(&mut self, id: RuleId, claim: Claim) -> Option<Fault> {
        let rule = self.language.rule(id);
        let mut results = self.results(claim.judgement);
        let is_by_rule = |at: &usize| {
            let derivation = &results.found[*at];
            matches!(derivation.steps[derivation.root() as usize].reason, Reason::Rule(own) if own == id)
        };
        let own: Vec<Term> = (0..results.found.len()).filter(is_by_rule).map(|at| results.general[at]).collect();
        if own.is_empty() || own.iter().any(|&result| self.terms.same(result, claim.judgement) != Ok(false)) {
            return None;
        }
        results.general = own;
        let message =
            format!("{} gives {} here, not {}", rule.name, self.any_of(&results), self.result(claim.judgement));
        Some(self.differences(Fault::error(Code::WrongResult, claim.span, message), &results, claim))
    }

    /// The phrase that the other two parts of a hidden judgement make, if they are known.
    fn whole_of(&mut self, goal: Term) -> Option<String> {
        let (form, mut parts) = (self.language.form(self.terms, goal)?, self.terms.args_of(goal));
        if parts[1..].iter().any(|&part| self.terms.has_var(part)) {
            return None;
        }
        parts[0] = self.terms.var(0, form.arguments[0].0);
        let open = self.terms.rebuild(goal, &parts);
        let Outcome::Found(derivation) = self.searching(|search| search.briefly().derive(open)) else { return None };
        Some(self.quote(self.terms.args(derivation.conclusion())[0]))
    }

    /// Where the next redex is, as help, if this is a step of a relation that is defined by contexts.
    pub(super) fn next_redex(&mut self, judgement: Term) -> Option<String> {
        let language = self.language;
        if language.forms.iter().all(|form| form.hidden != Some(Hidden::Plug)) {
            return None;
        }
        let from = language.leg(self.terms, judgement).filter(|leg| leg.is_step())?.source;
        let mut redexes: Vec<String> = Vec::new();
        for derivation in self.searching(|search| search.briefly().successors(from, 3)).found {
            let root = &derivation.steps[derivation.root() as usize];
            let plugs = root.premises.iter().map(|&at| derivation.steps[at as usize].judgement);
            let mut plugs = plugs
                .filter(|&own| language.hidden(self.terms, own) == Some(Hidden::Plug))
                .map(|own| self.terms.args(own));
            let parts = plugs.find(|parts| self.terms.parts(from.phrase).any(|part| part == parts[0]))?;
            redexes.push(format!("{} in the context {}", self.quote(parts[2]), self.quote(parts[1])));
        }
        (!redexes.is_empty()).then(|| format!("the next redex is {}", listed(&redexes, "or")))
    }
}
