//! What the reasons after `by` let a step use.

use super::Argument;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::check::verdict::Verdict;
use crate::kernel::language::RuleId;
use crate::kernel::logic::Node;
use crate::prove::reason::{Inversion, Means};
use crate::syntax::proof::theorem::{Reason, Step};

/// How many rules and theorems `auto` may chain.
const AUTO_DEPTH: u8 = 4;
const WORDS: [&str; 5] = ["IH", "auto", "inversion", "induction", "cases"];

impl Argument<'_> {
    /// The means for a goal. There are none after a fault.
    pub(super) fn means(&mut self, step: &Step, goal: Node) -> Option<Means> {
        let mut means = Means::default();
        for &reason in &step.reasons {
            if let Err(fault) = self.add_means(step, reason, goal, &mut means) {
                self.fault(fault);
                return None;
            }
            means.depth = means.depth.max(means.depth.saturating_add(1).min(AUTO_DEPTH));
        }
        Some(means)
    }

    fn add_means(&mut self, step: &Step, reason: Reason, goal: Node, means: &mut Means) -> Result<(), Fault> {
        let (source, language) = (self.source, self.reasoner.cx.language);
        let word = source.slice(reason.word);
        let member = self.members.iter().position(|own| own.name == word);
        if reason.is(source, "inversion") && (reason.subject.is_some() || language.rules_named(word).is_empty()) {
            means.inversion = match reason.subject {
                Some(subject) => Inversion::On(self.known_judgement(subject)?),
                None => Inversion::Any,
            };
        } else if let Some(subject) = reason.subject {
            let fault = Fault::error(Code::Layout, subject, format!("{} takes no subject", quoted(word)));
            return Err(fault
                .suggest(reason.word, word, WORDS)
                .help("only `inversion`, `induction` and `cases` are followed by `on`"));
        } else if word == "?" {
            return Err(self.hole(step.text, goal));
        } else if reason.is(source, "auto") {
            self.policy.allows_auto(self.routine == Some(step.text), reason.word)?;
            *means = Means { theorems: self.reasoner.search_ground(goal), ..self.auto() };
        } else if word == "_" {
            self.policy.allows_unnamed_rules(reason.word)?;
            means.rules.extend(self.all_rules());
        } else if self.is_rule(word) {
            means.rules.extend(language.rules_named(word));
        } else if member.is_some() || reason.is(source, "IH") && !self.facts.earlier().contains_key(word) {
            let is_meant = |own: Option<usize>| {
                if member.is_some() { own == member } else { own.is_none_or(|own| own == self.current) }
            };
            let hypotheses: Vec<Node> =
                self.setting.hypotheses.iter().filter(|own| is_meant(own.member)).map(|own| own.formula).collect();
            if hypotheses.is_empty() {
                return Err(self.no_hypothesis(reason, member));
            }
            means.hypotheses.extend(hypotheses);
        } else {
            self.cite(reason, means)?;
        }
        Ok(())
    }

    /// A rule's name may be spelt loosely, but not as the exact name of a theorem.
    fn is_rule(&self, word: &str) -> bool {
        let language = self.reasoner.cx.language;
        let is_item = self.facts.earlier().contains_key(word) || self.members.iter().any(|own| own.name == word);
        language.rules_named(word).iter().any(|&rule| !is_item || language.figure(rule).name == word)
    }

    pub(super) fn all_rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.reasoner.cx.language.rules.len() as u32).map(RuleId)
    }

    /// It uses only theorems that rest on nothing, so that no assumption is used without being named.
    pub(super) fn auto(&mut self) -> Means {
        let earlier =
            self.facts.earlier().values().filter(|own| own.verdict == Verdict::Valid && own.assumes.is_empty());
        let lemmas: Vec<_> = earlier.flat_map(|own| own.lemmas.iter().cloned()).collect();
        for lemma in &lemmas {
            self.define_properties(lemma.statement());
        }
        let hypotheses = self.setting.hypotheses.iter().map(|own| own.formula).collect();
        Means {
            rules: self.all_rules().collect(),
            lemmas,
            hypotheses,
            inversion: Inversion::Any,
            depth: AUTO_DEPTH,
            is_auto: true,
            ..Means::default()
        }
    }

    fn no_hypothesis(&self, reason: Reason, member: Option<usize>) -> Fault {
        let message = match member {
            None => "there is no induction hypothesis here, since this is not inside an induction",
            Some(own) if own == self.current => {
                "a theorem can cite itself only inside an induction, and on something smaller"
            }
            Some(_) => "these theorems cite each other, so each must be proved by induction",
        };
        Fault::error(Code::Induction, reason.word, message)
            .help("start the proof with `by induction on` a judgement or a variable")
    }

    fn cite(&mut self, reason: Reason, means: &mut Means) -> Result<(), Fault> {
        let (facts, word) = (self.facts, self.source.slice(reason.word));
        let Some(earlier) = facts.earlier().get(word) else {
            let (names, rules) =
                (facts.recent_names(), self.reasoner.cx.language.figures.iter().map(|own| own.name.as_str()));
            return Err(facts.lapsed(word, reason.word).unwrap_or_else(|| {
                Fault::error(
                    Code::UnknownRule,
                    reason.word,
                    format!("there is no rule or earlier theorem {}", quoted(word)),
                )
                .suggest(reason.word, word, rules.chain(names.iter().map(String::as_str)).chain(WORDS))
            }));
        };
        self.results[self.current].cites.insert(word.to_owned());
        if earlier.verdict != Verdict::Valid {
            self.lower(earlier.verdict);
            let warning = Fault::warning(
                Code::Citation,
                reason.word,
                format!("this step cites {}, which is {}", quoted(word), earlier.verdict),
            );
            if earlier.lemmas.is_empty() && earlier.theorems.is_empty() {
                return Err(warning);
            }
            self.fault(warning);
        }
        for lemma in &earlier.lemmas {
            self.define_properties(lemma.statement());
        }
        means.lemmas.extend(earlier.lemmas.iter().cloned());
        means.theorems.extend(&earlier.theorems);
        Ok(())
    }
}
