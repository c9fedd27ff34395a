//! The subjects of analyses, and inductions on them.

use indexmap::IndexSet;

use super::variables::{add_fixed, replaced};
use super::{Argument, Hypothesis, Name, Setting};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::kernel::logic::{Claim, Kinds, Law, List, Node, Nodes, Order, Symbol, View};
use crate::prove::reason::{Means, Outcome, conjuncts};
use crate::syntax::proof::theorem::{Reason, Step};
use crate::syntax::split_at_commas;

/// A step's formula, generalised for an induction. Its setting and its goal have the claim's variables loose.
pub(super) struct Plan<'s> {
    step: &'s Step,
    member: usize,
    formula: Node,
    claim: Claim,
    /// The fixed variable that each of the claim's stands for.
    originals: List,
    setting: Setting,
}

impl Argument<'_> {
    /// Makes a formula known by `cases` or `induction`. If the subject is known only in parts of the goal, those are
    /// analysed, and the others must be evident.
    pub(super) fn analyse(&mut self, step: &Step, reason: Reason, formula: Node) {
        if let Some(other) = step.reasons.iter().find(|own| own.word != reason.word) {
            self.fault(
                Fault::error(Code::Layout, other.word, "an analysis is a step's only reason")
                    .help("give this reason to its cases"),
            );
        } else if let Err(fault) = self.analyse_parts(step, reason, formula, 0) {
            self.fault(fault);
        } else {
            return;
        }
        self.reasoner.logic.admit(formula);
    }

    fn analyse_parts(&mut self, step: &Step, reason: Reason, formula: Node, depth: u8) -> Result<(), Fault> {
        let direct = match reason.is(self.source, "induction") {
            true => self.plan(step, reason, formula).map(|plan| self.induct(vec![plan])),
            false => self.scoped(|this| {
                let (_, goal) = this.open(formula);
                this.block(step);
                let subjects = reason
                    .subject
                    .map_or(Ok(Vec::new()), |span| this.subjects(span))
                    .inspect_err(|_| this.reasoner.abandon())?;
                this.cases(step, subjects.first().copied(), goal);
                this.close(formula);
                Ok(())
            }),
        };
        let Err(fault) = direct else { return Ok(()) };
        self.scoped(|this| {
            let (_, goal) = this.open(formula);
            let parts = if depth < 4 && fault.code == Code::Induction { this.parts(goal) } else { Vec::new() };
            if parts.into_iter().filter(|&part| this.analyse_parts(step, reason, part, depth + 1).is_ok()).count() == 0
            {
                this.reasoner.abandon();
                return Err(fault);
            }
            let outcome = if depth == 0 { this.prove(goal, &Means::default()) } else { Outcome::Proved };
            if outcome != Outcome::Proved {
                this.blame(step, goal, &Means::default(), outcome, true);
                this.reasoner.logic.admit(goal);
            } else if depth > 0 {
                this.follows(goal, &Means::default());
            }
            this.reasoner.close();
            Ok(())
        })
    }

    /// The conjuncts of a goal, or the formula of a property.
    pub(super) fn parts(&self, goal: Node) -> Vec<Node> {
        let n = self.reasoner.nodes();
        match n.view(goal) {
            View::All(parts) => parts.to_vec(),
            View::Atom
                if n.symbol(goal) == Symbol::Holds
                    && self.reasoner.form_of(n.arg(goal, 0)).is_some_and(|form| form.property.is_some()) =>
            {
                let law = self.reasoner.logic.laws().formula(&Law::About(goal));
                law.map(|law| n.arg(n.arg(law, 0), 1)).into_iter().collect()
            }
            _ => Vec::new(),
        }
    }

    /// Reads what follows `on`: one subject, or several in brackets.
    fn subjects(&mut self, span: Span) -> Result<Vec<(Order, Node)>, Fault> {
        let fault = match self.subject(span) {
            Ok(only) => return Ok(vec![only]),
            Err(fault) => fault,
        };
        let text = self.source.slice(span);
        let pieces =
            text.strip_prefix('(').and_then(|own| own.strip_suffix(')')).map(split_at_commas).unwrap_or_default();
        let (mut subjects, mut start, mut last) = (Vec::new(), None, Some(fault));
        // A judgement may have commas of its own, so a subject is the longest run of pieces that reads as one.
        let spans: Vec<Span> = pieces.into_iter().take(12).map(|own| self.source.span(own.trim())).collect();
        while let Some(first) = spans.get(start.unwrap_or(0)) {
            let ends = (start.unwrap_or(0)..spans.len()).rev();
            let read = ends
                .map(|end| (end, self.subject(Span { start: first.start, end: spans[end].end })))
                .reduce(|best, own| if best.1.is_ok() { best } else { own });
            let Some((end, subject)) = read else { break };
            subjects.push(subject?);
            (start, last) = (Some(end + 1), None);
        }
        last.map_or(Ok(subjects), Err)
    }

    fn subject(&mut self, span: Span) -> Result<(Order, Node), Fault> {
        let text = self.source.with_long_arrows(span);
        let by_kind = |n: &Nodes, term: Node, is_number: bool| {
            (if is_number || n.kinds(term).has(Kinds::INTEGER) { Order::Naturals } else { Order::Phrases }, term)
        };
        if let Some(&Name { node, sort, .. }) = self.name(&text) {
            let n = self.reasoner.nodes();
            return Ok(by_kind(n, node, n.table.sort(sort).has(Kinds::INTEGER)));
        }
        let fault = match self.known_judgement(span) {
            Ok(judgement) => return Ok((Order::Derivations, judgement)),
            Err(fault) if fault.code == Code::Induction => return Err(fault),
            Err(fault) => fault,
        };
        let Ok(readings) = self.read_text(&format!("{text} = {text}"), span) else { return Err(fault) };
        let (n, reading) = (self.reasoner.nodes(), &readings[0]);
        if let Some(new) = reading.new.first().and_then(|&own| n.variable(own)) {
            return Err(Fault::error(
                Code::Induction,
                span,
                format!("{} is not a variable of the statement", quoted(&new.name)),
            ));
        }
        let equation =
            conjuncts(n, reading.formula).into_iter().find(|&own| n.symbol(own) == Symbol::Same).ok_or(fault)?;
        let term = n.arg(equation, 0);
        let gives_number = matches!(n.symbol(term), Symbol::Call(function) if self.reasoner.cx.language.functions[function].result.is_none_or(|sort| n.table.sort(sort).has(Kinds::INTEGER)));
        Ok(by_kind(n, term, gives_number))
    }

    /// Reads a judgement that must be known. New variables in it name the parts of one that is.
    pub(super) fn known_judgement(&mut self, span: Span) -> Result<Node, Fault> {
        let readings = self.read(span)?;
        let judgement_in = |this: &Self, formula: Node| {
            let n = this.reasoner.nodes();
            let mut parts = conjuncts(n, formula).into_iter().filter(|&own| !matches!(n.symbol(own), Symbol::Is(_)));
            let only = parts
                .next()
                .filter(|&own| n.symbol(own) == Symbol::Holds && !own.is_negated() && parts.next().is_none());
            only.map(|own| n.arg(own, 0))
                .filter(|&own| this.reasoner.form_of(own).is_some_and(|form| form.property.is_none()))
        };
        if judgement_in(self, readings[0].formula).is_none() {
            return Err(Fault::error(
                Code::Syntax,
                span,
                "this is not a judgement, so it has no derivation to take apart",
            ));
        }
        let (n, first) = (self.reasoner.nodes(), &readings[0]);
        let is_plain = first.new.is_empty() && readings.len() == 1 && {
            let formula = n.and([first.formula]);
            self.reasoner.logic.meet(formula);
            self.reasoner.logic.knows(formula)
        };
        let read = match is_plain || self.establish(&readings, &Means::default()) == Outcome::Proved {
            true if is_plain => Some(first.formula),
            true => Some(self.read(span)?[0].formula),
            false => None,
        };
        read.and_then(|formula| judgement_in(self, formula)).ok_or_else(|| {
            let n = self.reasoner.nodes();
            let known: Vec<Node> = self
                .setting
                .known
                .iter()
                .copied()
                .filter(|&own| n.symbol(own) == Symbol::Holds && !own.is_negated())
                .collect();
            let writer = self.writer();
            Fault::error(
                Code::Induction,
                span,
                "this judgement is not known here, so it has no derivation to take apart",
            )
            .hints(known.into_iter().rev().take(6).rev().map(|own| format!("known: {}", writer.formula(own))))
        })
    }

    pub(super) fn plan_or_admit<'s>(&mut self, step: &'s Step, formula: Node) -> Option<Plan<'s>> {
        let Some(reason) = step.analysis(self.source).filter(|own| own.is(self.source, "induction")) else {
            self.argue(step, formula);
            return None;
        };
        let plan = self.plan(step, reason, formula).map_err(|fault| self.fault(fault)).ok();
        if plan.is_none() {
            self.reasoner.logic.admit(formula);
        }
        plan
    }

    /// Generalises the step's own variables, and those of its subject and its goal. Each known fact that mentions one of
    /// them becomes a hypothesis.
    fn plan<'s>(&mut self, step: &'s Step, reason: Reason, formula: Node) -> Result<Plan<'s>, Fault> {
        let span = reason.subject.ok_or_else(|| {
            Fault::error(Code::Syntax, reason.word, "an induction needs a subject")
                .help("write `induction on` a judgement, a variable or a number")
        })?;
        let (outer, old) = (self.setting.clone(), self.setting.known.len());
        let (opening, goal) = self.open(formula);
        let measure = self.subjects(span);
        self.reasoner.abandon();
        let (mut setting, measure, n) = (std::mem::replace(&mut self.setting, outer), measure?, self.reasoner.nodes());
        let mut originals: IndexSet<Node> = opening.variables.into_iter().collect();
        for part in measure.iter().map(|own| own.1).chain([goal]) {
            add_fixed(n, part, &mut originals);
        }
        setting.known.extend(measure.iter().filter(|own| own.0 == Order::Derivations).map(|own| n.holds(own.1)));
        setting.known = setting.known.into_iter().collect::<IndexSet<Node>>().into_iter().collect();
        let variables: List = originals.iter().map(|&own| n.bound_like(own)).collect();
        let renaming: Vec<(Node, Node)> = originals.iter().copied().zip(variables.clone()).collect();
        let general = |node: Node| replaced(n, node, &renaming);
        let facts =
            setting.known.iter().enumerate().filter(|&(at, &own)| at >= old || general(own) != own).map(|own| *own.1);
        let outer_hypotheses = setting.hypotheses.iter().map(|own| own.formula).filter(|&own| general(own) != own);
        let body = n.implies(n.and(facts.chain(outer_hypotheses).map(general)), general(goal));
        let claim = Claim {
            measure: measure.iter().map(|&(order, own)| (order, general(own))).collect(),
            variables: variables.clone(),
            body,
        };
        setting.rename(general);
        Ok(Plan { step, member: self.current, formula, claim, originals: originals.into_iter().collect(), setting })
    }

    /// Proves the plans' formulas together.
    pub(super) fn induct(&mut self, plans: Vec<Plan>) {
        let n = self.reasoner.nodes();
        // The law and the general claims are forgotten afterwards. A disjunction is not taken apart when it is opened.
        let all = n.make(Symbol::Or, &[n.and(plans.iter().map(|own| own.formula)), Node::FALSE]);
        self.reasoner.open(all);
        let mut rest = self.reasoner.logic.apply(&Law::Induction(plans.iter().map(|own| own.claim.clone()).collect()));
        self.reasoner.shelve();
        for plan in &plans {
            let Some(law) = rest else { break };
            let step = self.reasoner.nodes().arg(law, 0);
            self.current = plan.member;
            self.scoped(|this| this.inductive_step(plan, &plans, step));
            rest = Some(self.reasoner.nodes().arg(law, 1));
        }
        for plan in &plans {
            let (_, goal) = self.reasoner.open(plan.formula);
            let general = self.reasoner.nodes().forall(&plan.claim.variables, plan.claim.body);
            let View::Every(variables, _) = self.reasoner.nodes().view(general) else {
                self.close(plan.formula);
                continue;
            };
            self.reasoner.logic.instantiate(general, &plan.originals[..variables.len().min(plan.originals.len())]);
            if !self.reasoner.logic.knows(goal) {
                self.follows(goal, &Means::default());
            }
            self.close(plan.formula);
        }
        self.close(all);
    }

    fn inductive_step(&mut self, plan: &Plan, plans: &[Plan], step: Node) {
        let (opening, goal) = self.reasoner.open(step);
        let n = self.reasoner.nodes();
        let values: Vec<(Node, Node)> = plan.claim.variables.iter().copied().zip(opening.variables).collect();
        let measure: Vec<(Order, Node)> =
            plan.claim.measure.iter().map(|&(order, own)| (order, n.substitute(own, &values))).collect();
        self.setting = plan.setting.clone();
        self.setting.rename(|own| n.substitute(own, &values));
        let hypotheses =
            opening.hypotheses.first().map(|&all| if plans.len() == 1 { vec![all] } else { n.args(all).to_vec() });
        for (formula, other) in hypotheses.unwrap_or_default().into_iter().zip(plans) {
            let member =
                self.members.get(other.member).filter(|own| std::ptr::eq(own.root, other.step)).map(|_| other.member);
            self.setting.hypotheses.push(Hypothesis { member, formula, measure: measure.clone() });
        }
        for hypothesis in &self.setting.hypotheses {
            self.reasoner.hide(hypothesis.formula);
        }
        for fact in self.setting.known.clone() {
            self.reasoner.meet(fact);
        }
        self.block(plan.step);
        self.cases(plan.step, measure.first().copied(), goal);
        self.close(step);
    }
}

impl Setting {
    fn rename(&mut self, renamed: impl Fn(Node) -> Node) {
        let measures = self
            .hypotheses
            .iter_mut()
            .flat_map(|own| own.measure.iter_mut().map(|own| &mut own.1).chain([&mut own.formula]));
        for node in self.names.iter_mut().map(|own| &mut own.node).chain(&mut self.known).chain(measures) {
            *node = renamed(*node);
        }
    }
}
