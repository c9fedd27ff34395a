//! Uses universal formulas: forwards from hypotheses that are known, and backwards from judgements that are wanted.

use std::rc::Rc;

use super::matching::{Query, Role, Solution};
use super::{Age, Done, Rank, Reasoner, conjuncts};
use crate::kernel::language::{Op, RuleId};
use crate::kernel::logic::{Kinds, Law, List, Node, Nodes, Symbol, View};
use crate::kernel::term::Ctor;

const INSTANCE: Age = 150;
const RULE: Age = 50;
/// How deep the rules of a hidden judgement are chained.
const HIDDEN_DEPTH: u8 = 6;

/// One conclusion of a universal formula, with the hypotheses that it needs.
pub(super) struct Clause {
    pub hypotheses: Vec<Node>,
    pub conclusion: Node,
}

/// A formula that may give a judgement.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub formula: Node,
    pub rule: Option<RuleId>,
    may_guess: bool,
}

fn add_clauses(n: &Nodes, formula: Node, mut hypotheses: Vec<Node>, clauses: &mut Vec<Clause>) {
    match (n.view(formula), n.symbol(formula)) {
        (View::All(parts), _) => parts.into_iter().for_each(|part| add_clauses(n, part, hypotheses.clone(), clauses)),
        (View::Any(parts), Symbol::Implies) => {
            hypotheses.extend(conjuncts(n, !parts[0]));
            add_clauses(n, parts[1], hypotheses, clauses);
        }
        (View::Any(_), Symbol::And) | (View::Atom, _) if formula.is_negated() => {
            hypotheses.extend(conjuncts(n, !formula));
            clauses.push(Clause { hypotheses, conclusion: Node::FALSE });
        }
        _ => clauses.push(Clause { hypotheses, conclusion: formula }),
    }
}

/// The judgements that a conclusion may give.
pub(super) fn offered(n: &Nodes, conclusion: Node) -> Vec<Node> {
    match n.view(conclusion) {
        View::All(parts) | View::Any(parts) => parts.into_iter().flat_map(|part| offered(n, part)).collect(),
        View::Some(_, body) | View::Every(_, body) => offered(n, body),
        View::Atom => Vec::from_iter(
            (n.symbol(conclusion) == Symbol::Holds && !conclusion.is_negated()).then(|| n.arg(conclusion, 0)),
        ),
    }
}

impl Reasoner<'_> {
    pub(super) fn clauses(&mut self, formula: Node) -> (List, Rc<[Clause]>) {
        let n = self.logic.nodes();
        let (variables, body) = match n.view(formula) {
            View::Every(variables, body) => (variables, body),
            _ => (List::new(), formula),
        };
        let make = || {
            let mut clauses = Vec::new();
            add_clauses(n, body, Vec::new(), &mut clauses);
            clauses.into()
        };
        (variables, self.clauses.entry(formula).or_insert_with(make).clone())
    }

    /// The universal formulas that may be used now.
    pub(super) fn sources(&self) -> Vec<Source> {
        let (attempt, mut all) = (&self.attempt, Vec::new());
        for (place, &formula) in self.logic.knowledge().universals().iter().enumerate() {
            let is_cited = attempt.cited.contains(&place) || attempt.means.hypotheses.contains(&formula);
            if is_cited && attempt.nesting == 0 || !attempt.cited.contains(&place) && !self.latent.contains(&formula) {
                let may_guess =
                    formula.is_negated() && place >= attempt.universals || is_cited && !attempt.means.is_auto;
                all.push(Source { formula, rule: None, may_guess });
            }
        }
        all
    }

    /// Makes one round of instances, and says whether any was new.
    pub(super) fn use_universals(&mut self, is_lenient: bool) -> bool {
        let before = (self.notes.done.len(), self.logic.knowledge().atoms().len());
        self.pass = super::matching::Pass { is_lenient, ..Default::default() };
        let depth = self.attempt.means.depth + 1;
        for wanted in self.judgements(false).into_iter().rev() {
            if self.is_young(self.age(wanted)) {
                self.derive(wanted, depth);
            }
        }
        let mut sources = self.sources();
        sources.sort_by_key(|source| source.formula.is_negated());
        for source in sources.into_iter().rev() {
            let is_wanted = source.formula.is_negated() && self.is_young(self.youngest(source.formula));
            self.use_forwards(source, if is_wanted { depth } else { 0 });
        }
        self.is_absurd() || (self.notes.done.len(), self.logic.knowledge().atoms().len()) != before
    }

    fn use_forwards(&mut self, source: Source, depth: u8) {
        let (variables, clauses) = self.clauses(source.formula);
        for clause in clauses.iter() {
            let query = Query {
                variables: variables.clone(),
                conclusion: clause.conclusion,
                depth,
                may_guess: source.may_guess,
            };
            for solution in self.solve(&query, clause.hypotheses.iter().map(|&own| (own, Role::Condition)).collect()) {
                let atoms = self.logic.knowledge().atoms().len();
                self.instantiate(source, &variables, clause, &solution);
                // What one guess gives is followed up before the next is made.
                if solution.is_guess && clause.conclusion != Node::FALSE && self.logic.knowledge().atoms().len() > atoms
                {
                    return;
                }
            }
        }
    }

    /// Looks for a quick contradiction in a case that has just been supposed, where there were so many universal
    /// formulas and terms before.
    pub(super) fn try_quickly(&mut self, universals: usize, terms: usize) {
        let outer = (std::mem::take(&mut self.pass), std::mem::replace(&mut self.attempt.nesting, u8::MAX));
        for place in universals..self.logic.knowledge().universals().len() {
            let formula = self.logic.knowledge().universals()[place];
            self.use_forwards(Source { formula, rule: None, may_guess: false }, 0);
        }
        let is_lookup = |&own: &Node| self.nodes().symbol(own) == Symbol::Op(Op::Lookup);
        if self.classes().present()[terms..].iter().any(is_lookup) {
            self.apply_laws_from(terms, false);
        }
        (self.pass, self.attempt.nesting) = outer;
    }

    /// Adds instances that conclude judgements like this one, which may have variables.
    pub(super) fn derive(&mut self, wanted: Node, depth: u8) {
        let Some(form) = self.form_of(wanted) else { return };
        let is_hidden = form.hidden.is_some() && self.pass.in_use.len() < usize::from(HIDDEN_DEPTH);
        let is_run = self.logic.laws().leg(self.closed_like(wanted)).is_some_and(|leg| leg.is_run);
        if is_run && (depth > 0 || self.nodes().is_closed(wanted)) {
            self.connect(wanted, depth);
        } else if depth > 0 || is_hidden {
            self.conclude(wanted, depth.max(1));
        }
    }

    /// Adds the instances of rules and of known formulas whose conclusions fit.
    pub(super) fn conclude(&mut self, wanted: Node, depth: u8) {
        if depth == 0 || !self.pass.sought.insert((self.skeleton(wanted), depth)) {
            return;
        }
        for source in self.sources_of(wanted) {
            let is_free = self.attempt.means.is_auto
                || source.rule.is_some() && self.form_of(wanted).is_some_and(|form| form.hidden.is_some());
            if !is_free && self.pass.in_use.contains(&source.formula) {
                continue;
            }
            let (variables, clauses) = self.clauses(source.formula);
            for clause in clauses.iter() {
                for offer in offered(self.nodes(), clause.conclusion) {
                    let Some(mut goals) = self.aims(offer, wanted) else { continue };
                    goals.extend(clause.hypotheses.iter().map(|&own| (own, Role::Condition)));
                    let query = Query {
                        variables: variables.clone(),
                        conclusion: clause.conclusion,
                        depth: depth - 1,
                        may_guess: source.may_guess,
                    };
                    self.pass.in_use.push(source.formula);
                    let solutions = self.solve(&query, goals);
                    self.pass.in_use.pop();
                    for solution in solutions {
                        self.instantiate(source, &variables, clause, &solution);
                    }
                }
            }
            if self.logic.knows(self.nodes().holds(wanted)) {
                return;
            }
        }
    }

    pub(super) fn sources_of(&self, wanted: Node) -> Vec<Source> {
        let Some(form) = self.form_of(wanted) else { return Vec::new() };
        let is_plain_run = self.logic.laws().leg(self.closed_like(wanted)).is_some_and(|leg| leg.is_run);
        let rules = form
            .rules
            .iter()
            .filter(|own| !is_plain_run && (form.hidden.is_some() || self.attempt.means.rules.contains(own)));
        let rules = rules.filter_map(|&rule| {
            Some(Source { formula: self.logic.laws().formula(&Law::Rule(rule))?, rule: Some(rule), may_guess: true })
        });
        self.sources().into_iter().chain(rules).collect()
    }

    /// The pattern with one term for all that are equal, and `false` for each variable.
    fn skeleton(&self, pattern: Node) -> Node {
        let n = self.nodes();
        match n.symbol(pattern) {
            _ if n.is_closed(pattern) => self.classes().root(pattern),
            Symbol::Bound(_) => n.app(Ctor::PAIR, &[n.int(0), n.int(0)]),
            symbol => n.make(symbol, &n.args(pattern).into_iter().map(|own| self.skeleton(own)).collect::<List>()),
        }
    }

    /// A closed judgement of the same form.
    pub(super) fn closed_like(&self, pattern: Node) -> Node {
        if self.nodes().is_closed(pattern) { pattern } else { self.skeleton(pattern) }
    }

    /// The equations that make a conclusion agree with the known parts of what is wanted, unless it cannot.
    pub(super) fn aims(&self, offer: Node, wanted: Node) -> Option<Vec<(Node, Role)>> {
        let n = self.nodes();
        if n.symbol(offer) != n.symbol(wanted) {
            return None;
        }
        let mut goals = Vec::new();
        for (offer, wanted) in n.args(offer).into_iter().zip(n.args(wanted)) {
            if n.is_closed(wanted) {
                self.may_match(offer, wanted).then(|| goals.push((n.same(offer, wanted), Role::Aim)))?;
            } else if matches!((n.symbol(offer), n.symbol(wanted)), (Symbol::App(_), Symbol::App(_))) {
                goals.extend(self.aims(offer, wanted)?);
            }
        }
        Some(goals)
    }

    /// Makes an instance known, after trying to show those of its conditions that are open.
    fn instantiate(&mut self, source: Source, variables: &[Node], clause: &Clause, solution: &Solution) {
        let values: List = variables.iter().filter_map(|&own| solution.value(own)).collect();
        let pairs: Vec<(Node, Node)> = variables.iter().copied().zip(values.clone()).collect();
        let (n, classes) = (self.nodes(), self.classes());
        let roots = |all: &[Node]| all.iter().map(|&own| classes.root(own)).collect::<List>();
        let (key, conclusion) = (n.implies(source.formula, clause.conclusion), n.substitute(clause.conclusion, &pairs));
        n.spend(self.notes.done.len() / 8);
        let wanted = roots(&values);
        let is_done = self
            .notes
            .done
            .iter()
            .any(|own| matches!(own, Done::Instance(own, old) if *own == key && roots(old) == wanted));
        if is_done || self.is_absurd() || self.truth(conclusion) == Some(true) {
            return;
        }
        let in_range = pairs.iter().map(|&(variable, value)| n.is(value, n.kinds(variable)));
        let hypotheses: Vec<Node> =
            in_range.chain(clause.hypotheses.iter().map(|&own| n.substitute(own, &pairs))).collect();
        let oldest = values.iter().chain(&hypotheses).map(|&own| self.youngest(own)).max().unwrap_or_default();
        let is_denial = clause.conclusion == Node::FALSE;
        let age = oldest + if source.rule.is_some() || is_denial { RULE } else { INSTANCE };
        if source.rule.is_none() && !self.is_young(if is_denial { oldest } else { age }) {
            return;
        }
        for &hypothesis in &hypotheses {
            self.take_in(hypothesis);
        }
        let open: Vec<Node> = hypotheses.into_iter().filter(|&own| self.truth(own) != Some(true)).collect();
        if open.iter().any(|&own| self.truth(own) == Some(false)) {
            return;
        }
        self.notes.done.insert(Done::Instance(key, values.clone()));
        // With one condition and nothing to conclude, the instance says that the condition fails, which needs no split.
        let is_direct =
            open.len() == 1 && (is_denial || self.truth(conclusion) == Some(false)) && self.attempt.nesting < 2;
        // Whether a term has a value, or is of a smaller sort, is seldom settled but by a split.
        let is_undetermined = |own: Node| {
            let (n, is_wanted) = (self.nodes(), source.rule.is_some() || source.may_guess);
            matches!(n.symbol(own), Symbol::Is(_))
                && !is_wanted
                && !self.classes().kinds(n.arg(own, 0)).has(Kinds::INTEGER)
                && self.cx.language.restrictions.is_empty()
        };
        let is_left = is_direct && (solution.is_guess || is_denial) || open.iter().any(|&own| is_undetermined(own));
        let is_met = !is_left && open.iter().all(|&own| self.show(own, age)) || is_direct;
        if !is_met && solution.is_guess {
            return;
        }
        if let Some(rule) = source.rule {
            self.hide(source.formula);
            self.logic.apply(&Law::Rule(rule));
            self.set_inverted(self.nodes().arg(conclusion, 0));
        }
        self.logic.instantiate(source.formula, &values);
        self.stamp(age, if is_met { Rank::Conclusion } else { Rank::Instance });
    }
}
