//! Finds out why a step does not follow, by trying it in other ways. Nothing that is proved here is kept.

use indexmap::IndexSet;

use super::variables::add_fixed;
use super::{Argument, read_formula};
use crate::base::diagnostic::Fault;
use crate::base::source::Span;
use crate::check::properties;
use crate::check::verdict::Verdict;
use crate::explain::logic::{self, Findings};
use crate::kernel::logic::{Node, Order, Symbol, View};
use crate::prove::reason::{Inversion, Means, Outcome, conjuncts};
use crate::prove::refute::Conjecture;
use crate::syntax::proof::theorem::{Kind, Step};

/// How many faults of one proof are looked into.
const EXPLAINED: usize = 6;

impl Argument<'_> {
    /// Records the fault of a step whose goal has not been proved.
    pub(super) fn blame(&mut self, step: &Step, goal: Node, means: &Means, outcome: Outcome, is_goal: bool) {
        let is_goal = is_goal && (step.kind != Kind::Formula || !step.block.is_empty());
        let limit = if let Outcome::Undecided(limit) = outcome { Some(limit) } else { None };
        let is_certain = limit.is_none() && !means.is_auto;
        if self.is_blamed(step.text) || self.results[self.current].faults.len() >= EXPLAINED {
            return self.fault(if is_certain {
                logic::does_not_follow(step.text, Findings::default())
            } else {
                logic::undecided(step.text, limit)
            });
        }
        let parts = conjuncts(self.reasoner.nodes(), goal);
        let part = parts.iter().copied().find(|&own| parts.len() > 1 && !self.would_follow(own, means)).unwrap_or(goal);
        let values = self.falsify(part).unwrap_or_default();
        let renaming = self.renaming_for(goal, means).map(|lemma| logic::renaming(&lemma));
        if !is_certain && values.is_empty() {
            let help = if is_goal { self.hole(step.text, goal).help.clone() } else { Vec::new() };
            let wanted = is_goal.then(|| format!("wanted: {}", self.writer().formula(goal)));
            return self.fault(logic::undecided(step.text, limit).hints(renaming).hints(wanted).hints(help));
        }
        let reasons = step
            .reasons
            .iter()
            .filter(|_| step.analysis(self.source).is_none())
            .map(|own| self.source.slice(own.word).to_owned());
        let is_whole = part == goal && !is_goal;
        let mut findings = Findings {
            part: (!is_whole).then(|| self.writer().formula(part)),
            is_goal,
            reasons: reasons.collect(),
            values,
            ..Findings::default()
        };
        findings.not_smaller = self.not_smaller(part, means).filter(|_| !means.is_auto);
        if findings.not_smaller.is_none() && !means.is_auto {
            let n = self.reasoner.nodes();
            let leg =
                (n.symbol(part) == Symbol::Holds).then(|| self.reasoner.logic.laws().leg(n.arg(part, 0))).flatten();
            findings.needs_run = leg.is_some_and(|own| own.is_run) && !means.rules.is_empty();
            findings.unmet = self.unmet(part, means);
            findings.instead = if findings.values.is_empty() {
                self.other_reason(part, findings.unmet.is_none() && !findings.needs_run)
            } else {
                None
            };
        }
        if findings.not_smaller.is_none() && findings.unmet.is_none() && findings.instead.is_none() && !means.is_auto {
            findings.cited = self.cited(means);
        }
        if findings.not_smaller.is_some() && findings.values.is_empty() {
            let inverting = Means { inversion: Inversion::Any, ..means.clone() };
            findings.instead =
                self.would_follow(part, &inverting).then(|| format!("{}, inversion", findings.reasons.join(", ")));
        }
        self.fault(logic::does_not_follow(step.text, findings).hints(renaming));
    }

    pub(super) fn would_follow(&mut self, goal: Node, means: &Means) -> bool {
        self.reasoner.suppose(Node::TRUE);
        let follows = self.reasoner.prove(goal, means, self.small_budget() / 4) == Outcome::Proved;
        self.reasoner.abandon();
        follows
    }

    /// A hypothesis without the condition that its subject is smaller.
    fn unguarded(&self, hypothesis: Node) -> Node {
        let n = self.reasoner.nodes();
        match n.view(hypothesis) {
            View::Every(variables, body) => n.forall(&variables, n.arg(body, 1)),
            _ => n.arg(hypothesis, 1),
        }
    }

    fn not_smaller(&mut self, goal: Node, means: &Means) -> Option<(String, Vec<String>)> {
        let hypothesis = self.setting.hypotheses.iter().rfind(|own| means.hypotheses.contains(&own.formula))?;
        let (order, subject) = *hypothesis.measure.first()?;
        let hypotheses: Vec<Node> = means.hypotheses.iter().map(|&own| self.unguarded(own)).collect();
        self.reasoner.suppose(self.reasoner.nodes().and(hypotheses.clone()));
        let follows = self.would_follow(goal, &Means { hypotheses, ..means.clone() });
        self.reasoner.abandon();
        let (n, classes) = (self.reasoner.nodes(), self.reasoner.classes());
        let is_alike = |own: &Node| match order {
            Order::Derivations => classes.form(*own).map(|own| n.symbol(own)) == Some(n.symbol(subject)),
            _ => order == Order::Phrases && classes.kinds(*own).has(n.kinds(subject)),
        };
        let smaller: Vec<Node> = classes.before(n, order, subject).into_iter().filter(is_alike).collect();
        let writer = self.writer();
        follows.then(|| (writer.term(subject), smaller.into_iter().map(|own| writer.term(own)).collect()))
    }

    fn unmet(&mut self, goal: Node, means: &Means) -> Option<String> {
        let n = self.reasoner.nodes();
        let body = if let View::Some(_, body) = n.view(goal) { body } else { goal };
        let judgement = conjuncts(n, body)
            .into_iter()
            .find(|&own| n.symbol(own) == Symbol::Holds && !own.is_negated())
            .map(|own| n.arg(own, 0))?;
        let unmet = self.reasoner.unmet(judgement, means, self.small_budget())?;
        Some(self.writer().formula(unmet))
    }

    /// What the cited hypotheses and theorems say.
    fn cited(&mut self, means: &Means) -> Vec<String> {
        let hypotheses =
            means.hypotheses.iter().map(|&own| ("for what is smaller, the hypothesis", self.unguarded(own)));
        let lemmas = means.lemmas.iter().filter_map(|own| {
            Some(("the theorem", self.reasoner.logic.state(self.reasoner.cx.terms, own.statement())?.formula()))
        });
        let all: Vec<(&str, Node)> = hypotheses.chain(lemmas).take(3).collect();
        let writer = self.writer();
        all.into_iter()
            .map(|(what, own)| format!("{what} says `{}`, and no instance of that gives this", writer.formula(own)))
            .collect()
    }

    /// One reason by which the goal would follow. `auto` teaches least, so it is last, and only where there is no better hint.
    fn other_reason(&mut self, goal: Node, is_auto_offered: bool) -> Option<String> {
        let (language, once) = (self.reasoner.cx.language, Means { depth: 1, ..Means::default() });
        let hypotheses = self.setting.hypotheses.iter().map(|own| own.formula).collect();
        let mut ways = vec![("IH".to_owned(), Means { hypotheses, ..once.clone() })];
        if self.would_follow(goal, &Means { rules: self.all_rules().collect(), ..once.clone() }) {
            let names: IndexSet<&String> =
                language.figures.iter().filter(|own| !own.implied).map(|own| &own.name).collect();
            ways.extend(
                names
                    .into_iter()
                    .map(|name| (name.clone(), Means { rules: language.rules_named(name).to_vec(), ..once.clone() })),
            );
        }
        ways.push(("inversion".to_owned(), Means { inversion: Inversion::Any, ..once.clone() }));
        let theorems = self
            .facts
            .earlier()
            .iter()
            .rev()
            .filter(|own| own.1.verdict == Verdict::Valid && own.1.assumes.is_empty() && !own.1.lemmas.is_empty());
        ways.extend(
            theorems.take(20).map(|(name, own)| (name.clone(), Means { lemmas: own.lemmas.clone(), ..once.clone() })),
        );
        if is_auto_offered && !self.policy.limits_auto() {
            ways.push(("auto".to_owned(), self.auto()));
        }
        ways.into_iter().find(|(_, means)| self.would_follow(goal, means)).map(|own| own.0)
    }

    fn known(&mut self) -> Vec<String> {
        let known = self.setting.known.clone();
        self.writer().facts(&known)
    }

    pub(super) fn hole(&mut self, span: Span, goal: Node) -> Fault {
        let (known, goal) = (self.known(), self.writer().formula(goal));
        let hypotheses: Vec<(Node, Option<Node>)> = self
            .setting
            .hypotheses
            .iter()
            .map(|own| (self.unguarded(own.formula), own.measure.first().map(|own| own.1)))
            .collect();
        let writer = self.writer();
        let hypotheses = hypotheses.into_iter().filter_map(|(own, subject)| {
            Some(format!("IH, below `{}`: {}", writer.term(subject?), writer.formula(own)))
        });
        logic::hole(span, &known, &goal).hints(hypotheses)
    }

    /// Values that meet all that is known and falsify the goal. The facts are written out and read back as a claim.
    fn falsify(&mut self, goal: Node) -> Option<Vec<(String, String)>> {
        let (n, mut fixed) = (self.reasoner.nodes(), IndexSet::new());
        let is_hidden = |own: &Node| {
            n.symbol(*own) == Symbol::Holds
                && self.reasoner.form_of(n.arg(*own, 0)).is_some_and(|form| form.hidden.is_some())
        };
        if self.setting.known.iter().any(is_hidden) {
            return None;
        }
        for &fact in self.setting.known.iter().chain([&goal]) {
            add_fixed(n, fact, &mut fixed);
        }
        let (text, names) = self.scoped(|this| {
            this.label(&fixed.into_iter().collect::<Vec<_>>());
            let (known, goal) = (this.known(), this.writer().formula(goal));
            (
                if known.is_empty() { goal } else { format!("{} ==> ({goal})", known.join(" and ")) },
                this.setting.names.clone(),
            )
        });
        // Two terms with one word would be taken for one.
        if names.iter().enumerate().any(|(at, own)| {
            names[..at].iter().any(|other| {
                other.word == own.word
                    && self.reasoner.classes().root(other.node) != self.reasoner.classes().root(own.node)
            })
        }) {
            return None;
        }
        let parameters: indexmap::IndexMap<&str, _> = names.iter().map(|own| (own.word.as_str(), own.sort)).collect();
        let sorts: Vec<_> = parameters.iter().map(|(&word, &sort)| (word, sort)).collect();
        let statement =
            read_formula(&mut self.reasoner.cx, &text, Span::new(0, text.len()), &sorts, &Vec::new()).ok()?;
        let values: Vec<Node> =
            parameters.keys().filter_map(|word| Some(names.iter().rfind(|own| own.word == *word)?.node)).collect();
        let (_, read) = self
            .reasoner
            .logic
            .translate(self.reasoner.cx.terms, &statement, &values)
            .filter(|own| own.0.is_empty())?;
        // The text could be read as something else, and values for that would say nothing.
        let n = self.reasoner.nodes();
        let is_implication = !read.is_negated() && n.symbol(read) == Symbol::Implies;
        let (hypotheses, conclusion) = if is_implication && n.symbol(goal) != Symbol::Implies {
            (n.arg(read, 0), n.arg(read, 1))
        } else {
            (Node::TRUE, read)
        };
        if !self.would_follow(n.and([hypotheses, n.implies(goal, conclusion)]), &Means::default()) {
            return None;
        }
        let cx = &mut self.reasoner.cx.briefly();
        let properties = properties::needed(cx.language, cx.reader(), &statement).ok()?;
        let found = cx.refute(&Conjecture { statement, properties, names_matter: true }, &mut |_| {}).ok()?;
        Some(found.values.iter().map(|(variable, value)| (variable.name.clone(), cx.printer().brief(*value))).collect())
    }

    pub(super) fn with_layout_hint(&self, step: &Step, fault: Fault) -> Fault {
        let text = self.source.slice(step.formula);
        let is_case = text.starts_with("case ") || text == "otherwise";
        fault.hints(
            is_case
                .then(|| "a case belongs directly under a step that is `by induction on …` or `by cases`".to_owned()),
        )
    }
}
