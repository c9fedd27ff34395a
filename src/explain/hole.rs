//! What could fill a hole.

use indexmap::IndexSet;

use super::{Claim, Explainer};
use crate::base::diagnostic::{Code, Fault, listed};
use crate::kernel::term::{Head, Sort};
use crate::prove::search::{Opening, is_optional};

/// The most rules that are offered.
const OFFERED: usize = 8;
/// The longest list of what a rule needs that stays on one line.
const INLINE: usize = 50;

impl Explainer<'_> {
    /// The warning for a step that is left open, with the rules that could conclude it.
    pub fn hole(&mut self, claim: Claim) -> Fault {
        let openings = self.searching(|search| search.openings(claim.judgement));
        let fault = Fault::warning(Code::Hole, claim.span, "this step is left open");
        let rest = match openings.len() {
            0 => Some("no rule concludes this judgement".to_owned()),
            all => (all > OFFERED).then(|| format!("{} more rules could apply", all - OFFERED)),
        };
        fault.hints(openings.iter().take(OFFERED).map(|opening| self.offer(opening))).hints(rest)
    }

    /// The warning for a step whose judgement has a `?` in it. One that has no rule yet is offered some.
    pub fn unfilled(&mut self, goal: Claim, lacks_rule: bool) -> Fault {
        let sort = |part| match self.terms.head(part) {
            Head::Var(_, sort) if sort != Sort::JUDGEMENT => Some(self.language.grammar.sort(sort).name.clone()),
            _ => None,
        };
        let sorts: IndexSet<String> = self.terms.parts(goal.judgement).filter_map(sort).collect();
        let sorts = listed(&Vec::from_iter(sorts), "or");
        let which = if self.source.slice(goal.span).matches('?').count() > 1 { "each" } else { "the" };
        let offers = if lacks_rule { self.hole(goal).help.clone() } else { Vec::new() };
        Fault::warning(Code::Hole, goal.span, "this judgement has a `?` to fill in")
            .hints((!sorts.is_empty()).then(|| format!("replace {which} `?` with the {sorts} that belongs there")))
            .hints(offers)
    }

    fn offer(&self, opening: &Opening) -> String {
        let rule = self.language.rule(opening.rule);
        let is_written = |&&premise: &&_| !is_optional(self.language, self.terms, premise);
        let all_optional = !opening.premises.iter().any(|premise| is_written(&premise));
        let premises = opening.premises.iter().filter(|premise| all_optional || is_written(premise));
        let premises: Vec<String> = premises.map(|&premise| self.quote_in(opening.rule, premise)).collect();
        let written = &self.language.figure(opening.rule).conditions;
        let conditions = opening.conditions.iter().map(|&at| &rule.conditions[at].text);
        let conditions = conditions.filter(|&text| written.iter().any(|own| own.starts_with(text)));
        let conditions: Vec<String> = conditions.map(|text| format!("`{text}`")).collect();
        let conditions = (!conditions.is_empty()).then(|| listed(&conditions, "and"));
        let needs: Vec<String> = premises.into_iter().chain(conditions).collect();
        match listed(&needs, "and") {
            none if none.is_empty() => format!("{} concludes it, with no premises", rule.name),
            short if short.chars().count() <= INLINE => format!("{} would need {short}", rule.name),
            _ => format!("{} would need\n  {}", rule.name, needs.join("\n  ")),
        }
    }
}
