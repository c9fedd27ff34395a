//! Steps and their blocks.

use super::Argument;
use super::reading::Reading;
use crate::base::diagnostic::Fault;
use crate::kernel::Theorem;
use crate::kernel::logic::{Lemma, List, Node, Opening, Order, Symbol};
use crate::kernel::term::Term;
use crate::prove::reason::{Inversion, Limit, Means, Outcome, conjuncts};
use crate::prove::search::HINT_SHARE;
use crate::syntax::proof::theorem::{Kind, Step};

impl Argument<'_> {
    /// The work that the next search may take.
    pub(super) fn budget(&self) -> u64 {
        let whole = self.reasoner.cx.limits.budget;
        whole.saturating_sub(self.wasted).max(whole / HINT_SHARE)
    }

    /// For a search whose failure is no fault.
    pub(super) fn small_budget(&self) -> u64 {
        self.reasoner.cx.limits.budget / HINT_SHARE
    }

    pub(super) fn prove(&mut self, goal: Node, means: &Means) -> Outcome {
        let before = self.reasoner.nodes().work();
        let outcome = self.reasoner.prove(goal, means, self.budget());
        if outcome != Outcome::Proved {
            self.wasted += self.reasoner.nodes().work() - before;
        }
        outcome
    }

    pub(super) fn follows(&mut self, goal: Node, means: &Means) -> bool {
        self.reasoner.prove(goal, means, self.small_budget()) == Outcome::Proved
    }

    pub(super) fn remember(&mut self, formula: Node) {
        self.reasoner.meet(formula);
        for part in conjuncts(self.reasoner.nodes(), formula) {
            if !self.setting.known.contains(&part) {
                self.setting.known.push(part);
            }
        }
    }

    /// Starts to prove a formula, with its variables named and its hypotheses known. It gives the goal.
    pub(super) fn open(&mut self, formula: Node) -> (Opening, Node) {
        let (opening, goal) = self.reasoner.open(formula);
        self.bind(&opening.variables, &opening.variables);
        for &hypothesis in &opening.hypotheses {
            self.remember(hypothesis);
        }
        (opening, goal)
    }

    /// Ends the proof of the latest formula. Its goal is known, or has been admitted with a fault.
    pub(super) fn close(&mut self, formula: Node) {
        if !self.reasoner.close() {
            self.reasoner.logic.admit(formula);
        }
    }

    /// Makes a formula known by a step's block and reasons.
    pub(super) fn argue(&mut self, step: &Step, formula: Node) {
        if let Some(reason) = step.analysis(self.source) {
            return self.analyse(step, reason, formula);
        }
        self.scoped(|this| {
            let (_, goal) = this.open(formula);
            this.block(step);
            let means = this.means(step, goal);
            let outcome = means.as_ref().map(|means| (this.prove(goal, means), means));
            if !matches!(outcome, Some((Outcome::Proved, _))) {
                if let Some((outcome, means)) = outcome {
                    this.blame(step, goal, means, outcome, true);
                }
                this.reasoner.logic.admit(goal);
            }
            this.close(formula);
        });
    }

    /// Checks the steps of a block, up to its cases.
    pub(super) fn block(&mut self, owner: &Step) {
        for step in owner.block.iter().take_while(|own| own.kind == Kind::Formula) {
            match self.read(step.formula) {
                Ok(readings) => self.step(step, readings),
                Err(fault) => self.give_up(self.with_layout_hint(step, fault)),
            }
        }
    }

    /// Records a fault after which nothing more can be judged in this block.
    pub(super) fn give_up(&mut self, fault: Fault) {
        self.fault(fault);
        self.reasoner.logic.admit(Node::FALSE);
    }

    fn step(&mut self, step: &Step, readings: Vec<Reading>) {
        let first = readings[0].clone();
        let claim = self.reasoner.nodes().exists(&first.new, first.formula);
        if !step.block.is_empty() || step.analysis(self.source).is_some() {
            self.setting.operators = first.operators.clone();
            self.argue(step, claim);
            return self.name_witnesses(&first.new, claim);
        }
        let means = self.means(step, claim);
        match means.as_ref().map(|means| (self.establish(&readings, means), means)) {
            Some((Outcome::Proved, _)) => return,
            Some((outcome, means)) => self.blame(step, claim, means, outcome, false),
            None => {}
        }
        self.admit(&first);
    }

    pub(super) fn admit(&mut self, reading: &Reading) {
        let claim = self.reasoner.nodes().exists(&reading.new, reading.formula);
        self.reasoner.logic.admit(claim);
        self.setting.operators = reading.operators.clone();
        self.name_witnesses(&reading.new, claim);
    }

    /// Names the witnesses of a formula that is known, and remembers what it says of them.
    pub(super) fn name_witnesses(&mut self, new: &[Node], claim: Node) {
        let (witnesses, body) =
            if new.is_empty() { (List::new(), claim) } else { self.reasoner.nodes().witnesses(claim) };
        self.bind(new, &witnesses);
        self.label(&witnesses[new.len().min(witnesses.len())..]);
        self.remember(body);
    }

    /// Proves one of the readings for some values of its new variables, and names those.
    pub(super) fn establish(&mut self, readings: &[Reading], means: &Means) -> Outcome {
        if means.inversion != Inversion::None && !means.is_auto && !readings[0].new.is_empty() {
            self.reasoner.invert(means, self.small_budget());
        }
        if self.establish_directly(readings, means, false) {
            return Outcome::Proved;
        }
        let mut worst = Outcome::Failed;
        for reading in readings {
            let n = self.reasoner.nodes();
            let smaller = self.smaller(reading.formula, means);
            let (claim, stronger) = (
                n.exists(&reading.new, reading.formula),
                n.exists(&reading.new, n.and([reading.formula].into_iter().chain(smaller.clone()))),
            );
            let claim = if !smaller.is_empty() && self.follows(stronger, means) { stronger } else { claim };
            match self.prove(claim, means) {
                Outcome::Proved => {
                    self.setting.operators = reading.operators.clone();
                    self.name_witnesses(&reading.new, claim);
                    return Outcome::Proved;
                }
                Outcome::Failed => {}
                undecided => worst = undecided,
            }
        }
        worst
    }

    /// The same, where witnesses are in sight, or if `always` where a reading with no new variables plainly holds.
    pub(super) fn establish_directly(&mut self, readings: &[Reading], means: &Means, always: bool) -> bool {
        for Reading { operators, new, formula } in readings.iter().filter(|own| always || !own.new.is_empty()) {
            let Some(values) = self.reasoner.witnesses(new, *formula, means, self.small_budget()) else { continue };
            let n = self.reasoner.nodes();
            // A value whose own form does not show its sort, as `E` where `E = x` is known, gets a variable of that sort.
            let found = new.iter().zip(&values).filter_map(|(&variable, value)| Some((variable, (*value)?)));
            let (pinned, equal): (Vec<_>, Vec<_>) =
                found.partition(|&(variable, value)| n.kinds(value).has(n.kinds(variable)));
            let rest: List =
                new.iter().copied().filter(|&variable| pinned.iter().all(|own| own.0 != variable)).collect();
            let equations = equal.into_iter().map(|(variable, value)| n.same(variable, value));
            let claim = n.exists(&rest, n.and(equations.chain([n.substitute(*formula, &pinned)])));
            if self.follows(claim, means) {
                let (variables, values): (Vec<Node>, Vec<Node>) = pinned.into_iter().unzip();
                self.bind(&variables, &values);
                self.setting.operators = operators.clone();
                self.name_witnesses(&rest, claim);
                return true;
            }
        }
        false
    }

    /// That the judgements which an inversion gives are smaller than the subject of the innermost rule induction.
    fn smaller(&self, formula: Node, means: &Means) -> Vec<Node> {
        let n = self.reasoner.nodes();
        let subject =
            self.setting.hypotheses.iter().flat_map(|own| &own.measure).rfind(|own| own.0 == Order::Derivations);
        let Some(&(order, subject)) = subject.filter(|_| means.inversion != Inversion::None && !means.is_auto) else {
            return Vec::new();
        };
        let judgements =
            conjuncts(n, formula).into_iter().filter(|&own| n.symbol(own) == Symbol::Holds && !own.is_negated());
        judgements.map(|own| n.below(order, n.arg(own, 0), subject)).collect()
    }

    /// The kernel's theorem for an instance of these lemmas, or else a hypothesis of theirs that the premises lack.
    pub fn instance(
        mut self,
        lemmas: &[Lemma],
        judgement: Term,
        premises: &[Theorem],
    ) -> Result<Theorem, (Outcome, Option<String>)> {
        for &premise in premises {
            self.reasoner.logic.import(self.reasoner.cx.terms, premise);
        }
        for lemma in lemmas {
            self.define_properties(lemma.statement());
        }
        let node = self
            .reasoner
            .logic
            .phrase(self.reasoner.cx.terms, judgement)
            .ok_or((Outcome::Undecided(Limit::Budget), None))?;
        let means = Means { lemmas: lemmas.to_vec(), depth: 1, ..Means::default() };
        let outcome = self.prove(self.reasoner.nodes().holds(node), &means);
        self.reasoner.logic.theorem(self.reasoner.cx.terms, judgement).ok_or_else(|| {
            let unmet = self.reasoner.unmet(node, &means, self.small_budget());
            (outcome, unmet.map(|own| self.writer().formula(own)))
        })
    }
}
