//! A judgement holds exactly if some rule concludes it.

use indexmap::IndexSet;

use super::Laws;
use crate::kernel::language::RuleId;
use crate::kernel::logic::table::has_literal_names;
use crate::kernel::logic::{Kinds, List, Node, Order, Symbol};

/// A rule as nodes.
#[derive(Clone)]
pub(super) struct Template {
    variables: List,
    conclusion: Node,
    premises: List,
    conditions: List,
    /// False if a condition has no translation, and is left out.
    is_exact: bool,
}

impl Laws<'_> {
    fn template(&self, id: RuleId) -> Option<&Template> {
        let (n, terms, rule) = (&self.nodes, &self.language.terms, self.language.rule(id));
        let make = || {
            let mut translator = self.translator(terms, &rule.variables);
            let judgements = || [&rule.conclusion].into_iter().chain(&rule.premises).copied();
            let phrases = judgements().chain(rule.conditions.iter().flat_map(|own| own.test.phrases()));
            let variables =
                translator.bind(phrases.flat_map(|own| terms.variables(own)).collect::<IndexSet<_>>(), Kinds::NONE);
            let mut parts: Vec<Node> =
                judgements().map(|own| Some(n.holds(translator.phrase(own)?))).collect::<Option<_>>()?;
            parts.extend(rule.conditions.iter().filter_map(|own| translator.test(&own.test)));
            let variables = translator.without_computed(variables, &mut parts);
            let (judgements, conditions) = parts.split_at(1 + rule.premises.len());
            let (premises, is_exact) =
                (judgements[1..].iter().map(|&own| n.arg(own, 0)).collect(), conditions.len() == rule.conditions.len());
            Some(Template {
                variables,
                conclusion: n.arg(judgements[0], 0),
                premises,
                conditions: conditions.into(),
                is_exact,
            })
        };
        self.templates[id.0 as usize].get_or_init(make).as_ref()
    }

    pub(super) fn rule(&self, id: RuleId) -> Option<Node> {
        let (n, rule) = (&self.nodes, self.template(id).filter(|rule| rule.is_exact)?);
        let premises = rule.premises.iter().map(|&premise| n.holds(premise));
        let hypotheses = premises.chain(rule.conditions.iter().copied()).chain([n.is(rule.conclusion, Kinds::LEGAL)]);
        Some(n.forall(&rule.variables, n.implies(n.and(hypotheses), n.holds(rule.conclusion))))
    }

    /// The conclusion is a disjunction with a part for each of the form's rules, in their order, and then `false`.
    pub(super) fn inversion(&self, judgement: Node, name: Option<Node>) -> Option<Node> {
        let n = &self.nodes;
        let form = self.language.forms.iter().find(|form| Symbol::App(form.ctor) == n.symbol(judgement))?;
        // A later declaration would add derivations, and a run that is a list of steps is measured as one.
        if form.property.is_some()
            || form.declared.is_some()
            || self.leg(judgement).is_some_and(|leg| leg.is_run)
            || !n.is_closed(judgement)
        {
            return None;
        }
        let case = |&id: &RuleId| {
            let rule = self.template(id)?;
            let equations = n.args(judgement).into_iter().zip(n.args(rule.conclusion)).map(|(a, b)| n.same(a, b));
            let premises =
                rule.premises.iter().flat_map(|&own| [n.holds(own), n.below(Order::Derivations, own, judgement)]);
            let chosen = name.and_then(|name| self.chosen_name(rule, judgement, name));
            let parts = equations.chain(premises).chain(rule.conditions.iter().copied()).chain(chosen);
            Some(n.exists(&rule.variables, n.and(parts.chain([n.is(judgement, Kinds::LEGAL)]))))
        };
        Some(self.cases(judgement, form.rules.iter().map(case).collect::<Option<List>>()?))
    }

    /// That one of the cases holds if the judgement does. Each keeps its place, however simple it is.
    pub(super) fn cases(&self, judgement: Node, cases: impl IntoIterator<Item = Node>) -> Node {
        let n = &self.nodes;
        n.implies(n.holds(judgement), n.make(Symbol::Or, &cases.into_iter().chain([Node::FALSE]).collect::<List>()))
    }

    /// Swapping two names all through a derivation gives one of the same size. If neither is free in its judgement, that
    /// stays the same. So the name that the rule binds may be taken to be `name`, unless one of them is free.
    fn chosen_name(&self, rule: &Template, judgement: Node, name: Node) -> Option<Node> {
        let n = &self.nodes;
        let mut pending = vec![rule.conclusion];
        let own = loop {
            let part = pending.pop()?;
            match self.binder(part) {
                Some(binder) if rule.variables.contains(&n.arg(part, binder.names)) => break n.arg(part, binder.names),
                _ => pending.extend(n.args(part).into_iter().rev()),
            }
        };
        let kind = n.kinds(own).name_kind().filter(|_| self.is_equivariant() && n.is_closed(name))?;
        Some(n.or([
            n.same(own, name),
            self.is_free(own, judgement),
            self.is_free(name, judgement),
            !n.is(name, Kinds::name(kind)),
        ]))
    }

    /// Whether the definition treats all names alike.
    fn is_equivariant(&self) -> bool {
        let language = self.language;
        // An oracle may know names apart.
        let is_test = |&own: &Node| matches!(self.nodes.symbol(own), Symbol::Test(_));
        let is_fair = |id: u32| {
            self.template(RuleId(id)).is_some_and(|rule| rule.is_exact && !rule.conditions.iter().any(is_test))
        };
        *self.is_equivariant.get_or_init(|| {
            let is_plain =
                !has_literal_names(language) && !language.has_declarations() && language.restrictions.is_empty();
            is_plain && (0..language.rules.len() as u32).all(is_fair)
        })
    }
}
