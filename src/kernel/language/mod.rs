//! A validated language definition: grammar, judgements, functions and rules.

mod denotation;
mod formula;
mod grammar;
mod rule;
mod transition;

use std::sync::Arc;

use indexmap::IndexMap;

use crate::base::source::{Source, Span};
use crate::kernel::term::{Ctor, Head, Sort, Term, Terms};
pub use denotation::Denotation;
pub use formula::{Formula, Statement};
pub use grammar::{
    Alternative, Class, Edges, Grammar, Grouping, Meaning, Numerals, Part, Production, SortInfo, Token, TokenId, stem,
};
pub use rule::{Condition, Equation, Expr, Figure, Function, Op, Restriction, Rule, RuleId, Test, Variable};

pub use transition::{Configuration, Final, Leg, Length, Transition};

/// A form of judgement.
#[derive(Clone, Debug)]
pub struct Form {
    pub name: String,
    pub ctor: Ctor,
    /// The sort of each argument, and whether the judgement computes it from the others.
    pub arguments: Vec<(Sort, bool)>,
    /// Whether the checker derives a premise of this form when it is left out.
    pub auxiliary: bool,
    /// Set if proof files declare judgements of this form.
    pub declared: Option<Declared>,
    pub hidden: Option<Hidden>,
    /// Set if it has no rules, and names a formula.
    pub property: Option<Property>,
    /// The rules that conclude it.
    pub rules: Vec<RuleId>,
    /// Its declaration as written, empty for the closures of a transition relation.
    pub text: String,
}

/// What a property means. The formula is read when a statement first needs it.
#[derive(Clone, Debug)]
pub struct Property {
    /// The metavariable of each argument.
    pub parameters: Vec<String>,
    /// The file that the formula is in, as an index into the language's sources, and where.
    pub formula: (usize, Span),
}

/// An auxiliary form that the loader adds, for what a rule's notation leaves implicit. Users never see its
/// judgements. Any one of the arguments that it does not compute is enough to solve it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hidden {
    /// `[whole, context, filling]`, for `E[e]`.
    Plug,
    /// `[whole, first, rest]`, for a list in the middle of another.
    Append,
    /// The lists that are written with `…`, and then the metavariables that all their elements share.
    Row,
}

#[derive(Clone, Copy, Debug)]
pub struct Declared {
    /// A judgement that must follow for each declaration. Its variables are the arguments.
    pub requires: Option<Term>,
}

/// A language, ready for checking proofs in.
pub struct Language {
    pub name: String,
    /// One line on what it is.
    pub summary: String,
    pub grammar: Grammar,
    /// The arena that the patterns are in. Each check works in a copy.
    pub terms: Terms,
    pub forms: Vec<Form>,
    pub transitions: Vec<Transition>,
    pub functions: Vec<Function>,
    pub restrictions: Vec<Restriction>,
    pub rules: Vec<Rule>,
    pub figures: Vec<Figure>,
    /// Each operator metavariable that the figures may use, with what it stands for.
    pub operators: Vec<(String, Vec<String>)>,
    /// The rules under each name, by [`rule_key`].
    pub named: IndexMap<String, Vec<RuleId>>,
    /// The files that define it, each before those that extend it.
    pub sources: Vec<Arc<Source>>,
    /// Whether each of them is an optional part.
    pub optional: Vec<bool>,
}

impl Language {
    /// Adds a rule, whose figure is there already.
    pub fn add_rule(&mut self, rule: Rule) {
        let (id, figure) = (RuleId(self.rules.len() as u32), &self.figures[rule.figure]);
        if self.hidden(&self.terms, rule.conclusion).is_none() {
            for name in std::iter::once(&figure.name).chain(&figure.aliases) {
                self.named.entry(rule_key(name)).or_default().push(id);
            }
        }
        let head = self.terms.head(rule.conclusion);
        if let Some(form) = self.forms.iter_mut().find(|form| head == Head::App(form.ctor)) {
            form.rules.push(id);
        }
        self.rules.push(rule);
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0 as usize]
    }

    pub fn figure(&self, id: RuleId) -> &Figure {
        &self.figures[self.rule(id).figure]
    }

    pub fn rules_named(&self, name: &str) -> &[RuleId] {
        self.named.get(&rule_key(name)).map_or(&[], Vec::as_slice)
    }

    /// The forms that `judgement` items declare.
    pub fn judgements(&self) -> impl Iterator<Item = &Form> {
        self.forms.iter().filter(|form| !form.text.is_empty() && form.property.is_none())
    }

    /// The form of a judgement or a judgement's pattern.
    pub fn form(&self, terms: &Terms, judgement: Term) -> Option<&Form> {
        let head = terms.head(judgement);
        self.forms.iter().find(|form| head == Head::App(form.ctor))
    }

    /// The rules that conclude judgements of this one's form.
    pub fn rules_for(&self, terms: &Terms, judgement: Term) -> &[RuleId] {
        self.form(terms, judgement).map_or(&[], |form| &form.rules)
    }

    /// Every phrase in its rules, equations and restrictions.
    pub fn phrases(&self) -> Vec<Term> {
        let rules = self.rules.iter().map(|own| ([&own.premises[..], &[own.conclusion]].concat(), &own.conditions));
        let restrictions = self.restrictions.iter().map(|own| (vec![own.pattern], &own.conditions));
        let mut all = Vec::new();
        for (patterns, conditions) in rules.chain(restrictions) {
            all.extend(patterns.into_iter().chain(conditions.iter().flat_map(|own| own.test.phrases())));
        }
        for equation in self.functions.iter().flat_map(|function| &function.equations) {
            all.extend(equation.patterns.iter().copied().chain(equation.result.iter().flat_map(Expr::phrases)));
        }
        all
    }

    /// Whether proof files may declare judgements.
    pub fn has_declarations(&self) -> bool {
        self.forms.iter().any(|form| form.declared.is_some())
    }

    pub fn hidden(&self, terms: &Terms, judgement: Term) -> Option<Hidden> {
        self.form(terms, judgement)?.hidden
    }

    pub fn is_property(&self, terms: &Terms, judgement: Term) -> bool {
        self.form(terms, judgement).is_some_and(|form| form.property.is_some())
    }

    pub fn is_auxiliary(&self, terms: &Terms, judgement: Term) -> bool {
        self.form(terms, judgement).is_some_and(|form| form.auxiliary)
    }

    /// The relation that a judgement is a step, or a run of steps, of.
    pub fn transition(&self, terms: &Terms, judgement: Term) -> Option<&Transition> {
        let head = terms.head(judgement);
        self.transitions.iter().find(|t| [t.step, t.star, t.power].map(Head::App).contains(&head))
    }

    /// The parts of a step, or of a run of steps.
    pub fn leg(&self, terms: &Terms, judgement: Term) -> Option<Leg<'_>> {
        Some(self.transition(terms, judgement)?.leg(terms, judgement))
    }
}

/// A rule's name without what does not matter in it: letter case, `-`, `.`, `·` and `_`.
pub fn rule_key(name: &str) -> String {
    name.split('·')
        .flat_map(|part| part.trim().chars())
        .filter(|c| !matches!(c, '-' | '.' | '_'))
        .flat_map(char::to_lowercase)
        .collect()
}
