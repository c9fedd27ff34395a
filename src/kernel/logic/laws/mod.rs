//! The laws: formulas that are true in every language that loads, by the meaning of its definition.

mod binders;
mod collections;
mod functions;
mod rules;
mod runs;
mod sorts;

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::kinds::Kinds;
use super::node::{List, Node, Nodes, Order, Symbol};
use super::stability;
use super::translate::Translator;
use crate::kernel::language::{Language, Op, RuleId, Statement, Variable};
use crate::kernel::term::{Ctor, Sort, Terms};
use rules::Template;
pub use runs::Split;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// What the operation or the relation at the root of this node means, for arguments of the form that it has.
    About(Node),
    /// A phrase of this sort has one of its forms.
    Forms(Node, Sort),
    /// The rule, for all values of its metavariables.
    Rule(RuleId),
    /// A judgement's smallest derivation ends in one of the rules, which binds this name if it is free to.
    Inversion(Node, Option<Node>),
    /// A run is empty, or can be split.
    Run(Node, Split),
    /// Two steps or runs make a run.
    Joined(Node, Node),
    /// If these two binders are the same phrase, substituting this value into their bodies gives the same.
    Bodies([Node; 3]),
    /// Some name of this sort is free in none of these.
    Fresh(Sort, List),
    /// The claims all hold, if each does wherever all hold of what is smaller.
    Induction(Vec<Claim>),
}

/// That a formula holds for all values of its loose variables, to be proved by induction on a measure of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub variables: List,
    pub measure: Vec<(Order, Node)>,
    pub body: Node,
}

pub struct Laws<'l> {
    pub language: &'l Language,
    pub nodes: Nodes<'l>,
    stable: Vec<bool>,
    /// The parameters and the formula of each property.
    properties: FxHashMap<Ctor, (List, Node)>,
    templates: Vec<OnceCell<Option<Template>>>,
    is_equivariant: OnceCell<bool>,
    made: RefCell<FxHashMap<Law, Option<Node>>>,
}

impl<'l> Laws<'l> {
    pub(super) fn new(language: &'l Language) -> Laws<'l> {
        let (properties, is_equivariant, made) = Default::default();
        let (nodes, templates) = (Nodes::new(language), vec![OnceCell::new(); language.rules.len()]);
        let mut laws = Laws { language, nodes, stable: Vec::new(), properties, templates, is_equivariant, made };
        laws.nodes.results = laws.results();
        let blind = stability::blind(language, &laws.nodes.table);
        laws.stable = stability::greatest(language, |equation, stable| {
            let mut translator = Translator { stable, ..laws.translator(&language.terms, &equation.variables) };
            translator.bind(0..equation.variables.len(), Kinds::NONE);
            stability::is_independent(&language.terms, equation, &blind)
                && equation.result.iter().all(|result| translator.expression(result).is_some())
        });
        laws
    }

    /// What holds of all that each function gives. The greatest fixed point is right by induction on evaluation.
    fn results(&self) -> Vec<Kinds> {
        let mut results = vec![self.nodes.table.everything.without(Kinds::VALUE); self.language.functions.len()];
        loop {
            let before = results.clone();
            for (at, function) in self.language.functions.iter().enumerate() {
                for equation in &function.equations {
                    let mut translator = self.translator(&self.language.terms, &equation.variables);
                    translator.bind(0..equation.variables.len(), Kinds::NONE);
                    results[at] =
                        equation.result.iter().fold(results[at], |all, own| all & translator.kinds(own, &results));
                }
            }
            if results == before {
                return results;
            }
        }
    }

    pub(super) fn translator<'a>(&'a self, terms: &'a Terms, variables: &'a [Variable]) -> Translator<'a> {
        let (values, done) = (vec![None; variables.len()], RefCell::default());
        Translator { nodes: &self.nodes, terms, stable: &self.stable, variables, values, done }
    }

    pub(super) fn define(&mut self, terms: &Terms, property: Ctor, statement: &Statement) {
        let Some(form) = self.language.forms.iter().find(|own| own.ctor == property && own.property.is_some()) else {
            return;
        };
        let mut translator = self.translator(terms, &statement.variables);
        let parameters = translator.bind(0..form.arguments.len(), Kinds::NONE);
        if let Some(formula) = translator.formula(&statement.formula) {
            self.properties.entry(property).or_insert((parameters, formula));
        }
    }

    pub fn formula(&self, law: &Law) -> Option<Node> {
        self.nodes.spend(1);
        if let Some(&made) = self.made.borrow().get(law) {
            return made;
        }
        let formula = match *law {
            Law::About(node) => self.about(node),
            Law::Forms(term, sort) => Some(self.forms(term, sort)),
            Law::Rule(rule) => self.rule(rule),
            Law::Inversion(judgement, name) => self.inversion(judgement, name),
            Law::Run(run, split) => self.split(run, split),
            Law::Joined(first, second) => self.joined(first, second),
            Law::Bodies([a, b, value]) => self.bodies(a, b, value),
            Law::Fresh(sort, ref terms) => self.fresh(sort, terms),
            Law::Induction(ref claims) => self.induction(claims),
        };
        let formula = formula.filter(|&own| self.nodes.is_short(own));
        self.made.borrow_mut().insert(law.clone(), formula);
        formula
    }

    fn about(&self, node: Node) -> Option<Node> {
        let n = &self.nodes;
        if node.is_negated() || !n.is_closed(node) {
            return None;
        }
        match (n.symbol(node), &n.args(node)[..]) {
            (Symbol::App(ctor), parts) => self.regrouped(ctor, parts),
            (Symbol::Call(function), arguments) => self.call(function, arguments),
            (Symbol::Op(Op::IsFree), &[name, phrase]) => Some(self.free(name, phrase)),
            (Symbol::Op(Op::Substitute), &[body, value, name]) => Some(self.substitution(body, value, name)),
            (Symbol::Op(op), operands) => self.calculation(op, operands).or_else(|| self.collection(op, operands)),
            (Symbol::Same, &[a, b]) => self.renaming(a, b).or_else(|| Some(self.extensionality(a, b))),
            (Symbol::Is(kinds), &[term]) => Some(self.kinds(term, kinds)),
            (Symbol::Below(Order::Phrases), &[part, whole]) => Some(self.renamed_part(part, whole)),
            (Symbol::Holds, &[judgement]) => self.property(judgement).or_else(|| self.empty_run(judgement)),
            _ => None,
        }
    }

    fn property(&self, judgement: Node) -> Option<Node> {
        let n = &self.nodes;
        let Symbol::App(ctor) = n.symbol(judgement) else { return None };
        let (parameters, formula) = self.properties.get(&ctor)?;
        let values: Vec<(Node, Node)> = parameters.iter().copied().zip(n.args(judgement)).collect();
        let in_range = values.iter().map(|&(parameter, value)| n.is(value, n.kinds(parameter)));
        Some(n.iff(n.holds(judgement), n.and(in_range.chain([n.substitute(*formula, &values)]))))
    }

    /// Measures are compared lexicographically, as far as all the claims have the same orders.
    fn induction(&self, claims: &[Claim]) -> Option<Node> {
        let n = &self.nodes;
        let agree = |&at: &usize| {
            claims.iter().all(|own| own.measure.get(at).is_some_and(|own| own.0 == claims[0].measure[at].0))
        };
        let length = (0..claims.first()?.measure.len()).take_while(agree).count();
        let hypothesis = |claim: &Claim, other: &Claim| {
            let variables: List = other.variables.iter().map(|&own| n.bound_like(own)).collect();
            let renaming: Vec<(Node, Node)> = other.variables.iter().copied().zip(variables.clone()).collect();
            let is_smaller = (0..length).rfold(Node::FALSE, |rest, at| {
                let ((order, upper), lower) = (claim.measure[at], n.substitute(other.measure[at].1, &renaming));
                let is_natural = if order == Order::Naturals { n.is(lower, Kinds::NATURAL) } else { Node::TRUE };
                n.or([n.and([n.below(order, lower, upper), is_natural]), n.and([n.same(lower, upper), rest])])
            });
            n.forall(&variables, n.implies(is_smaller, n.substitute(other.body, &renaming)))
        };
        let step = |claim: &Claim| {
            let hypotheses = n.and(claims.iter().map(|other| hypothesis(claim, other)));
            n.forall(&claim.variables, n.implies(hypotheses, claim.body))
        };
        let is_whole = |claim: &Claim| {
            let parts = claim.measure.iter().map(|own| own.1).chain([claim.body]);
            parts.flat_map(|part| n.loose(part)).all(|own| claim.variables.contains(&own))
        };
        let all = n.and(claims.iter().map(|claim| n.forall(&claim.variables, claim.body)));
        claims.iter().all(is_whole).then(|| claims.iter().rfold(all, |rest, claim| n.implies(step(claim), rest)))
    }
}
