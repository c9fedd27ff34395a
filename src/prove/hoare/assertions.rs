//! Builds assertions and takes them apart, in whatever grammar has them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::kernel::language::Class;
use crate::kernel::term::{Args, NameKind, Sort, Term, deeper};
use crate::prove::Context;
use crate::solver::Operator;

/// Each variable that has been assigned, with its value in terms of the earlier ones.
pub type Store = IndexMap<Term, Term, FxBuildHasher>;

/// What a piece of an item is read as.
#[derive(Clone, Copy, PartialEq)]
pub enum PhraseKind {
    Assertion,
    Expression,
    Command,
}

impl Context<'_> {
    pub fn sort(&self, kind: PhraseKind) -> Sort {
        let (operator, hole) = match kind {
            PhraseKind::Assertion => (Operator::And, 0),
            PhraseKind::Expression => (Operator::Add, 0),
            PhraseKind::Command => (Operator::Sequence, 0),
        };
        self.prover.operators().hole(operator, hole).unwrap_or(Sort::JUDGEMENT)
    }

    /// The kind of name that variables have.
    pub fn name_kind(&self) -> Option<NameKind> {
        self.kind_of_names(self.sort(PhraseKind::Expression))
    }

    pub(super) fn kind_of_names(&self, sort: Sort) -> Option<NameKind> {
        let classes = &self.language.grammar.sort(sort).classes;
        classes.iter().find_map(|class| if let Class::Name(kind) = class { Some(*kind) } else { None })
    }

    /// The name of a function, if the language has calls.
    pub(super) fn function_name(&mut self, spelling: &str) -> Option<Term> {
        let kind = self.kind_of_names(self.prover.operators().hole(Operator::Call, 0)?)?;
        Some(Term::name(kind, self.terms.symbol(spelling)))
    }

    /// A variable with this spelling.
    pub(super) fn variable(&mut self, spelling: &str) -> Term {
        Term::name(self.name_kind().expect("a required class"), self.terms.symbol(spelling))
    }

    /// A variable that is named after another, and differs from any that a user can write.
    pub(super) fn unwritable(&mut self, like: Term, suffix: &str) -> Term {
        let spelling = format!("{}#{suffix}", self.printer().text(like));
        self.variable(&spelling)
    }

    pub fn is_of(&self, kind: PhraseKind, phrase: Term) -> bool {
        self.terms.sorts(phrase).contains(self.sort(kind))
    }

    /// The caller has made sure that the language has the operator.
    pub fn make(&mut self, operator: Operator, operands: &[Term]) -> Term {
        self.prover.operators().build(self.terms, operator, operands).expect("a required operator")
    }

    /// The conjunction of the parts, which is `true` if there are none.
    pub fn all(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        parts.into_iter().reduce(|a, b| self.make(Operator::And, &[a, b])).unwrap_or(Term::TRUE)
    }

    /// `conditions ⇒ claim`, or the claim alone if there are none.
    pub fn given(&mut self, conditions: &[Term], claim: Term) -> Term {
        if conditions.is_empty() {
            return claim;
        }
        let known = self.all(conditions.iter().copied());
        self.make(Operator::Implies, &[known, claim])
    }

    pub fn split(&self, phrase: Term) -> Option<(Operator, Args)> {
        self.prover.operators().read(self.terms, phrase)
    }

    pub fn conjuncts(&self, assertion: Term) -> Vec<Term> {
        self.prover.operators().conjuncts(self.terms, assertion)
    }

    /// The variables that are free in a phrase. The names of functions are not among them.
    pub fn variables(&mut self, phrase: Term) -> Vec<Term> {
        let mut names = self.terms.free_names(phrase).unwrap_or_default();
        names.retain(|&name| self.is_of(PhraseKind::Expression, name));
        names
    }

    /// The phrase with every variable of the store replaced by its value, all at once.
    pub fn substitute(&mut self, phrase: Term, store: &Store) -> Term {
        if store.is_empty() { phrase } else { self.replace(phrase, store, &mut FxHashMap::default()) }
    }

    fn replace(&mut self, phrase: Term, store: &Store, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&result) = store.get(&phrase).or_else(|| done.get(&phrase)) {
            return result;
        }
        let mut safe = phrase;
        for bound in self.terms.bound_names(phrase).unwrap_or_default() {
            if store.contains_key(&bound) || store.values().any(|&value| self.terms.is_free(bound, value) != Ok(false))
            {
                let taken: Vec<Term> = store.iter().flat_map(|(&name, &value)| [name, value]).chain([safe]).collect();
                let fresh = self.terms.fresh(bound, &taken);
                safe = self.terms.rebind(safe, bound, fresh).ok().flatten().unwrap_or(safe);
            }
        }
        let mut arguments = self.terms.args_of(safe);
        for argument in &mut arguments {
            *argument = deeper(|| self.replace(*argument, store, done));
        }
        let result = self.terms.rebuild(safe, &arguments);
        done.insert(phrase, result);
        result
    }
}
