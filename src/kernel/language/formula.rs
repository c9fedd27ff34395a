//! Statements about all the phrases of a language.

use super::{Condition, Variable};
use crate::kernel::term::{Term, Terms};

/// A formula, with the variables that it numbers. Those that are free in it are universal.
#[derive(Clone, Debug)]
pub struct Statement {
    pub formula: Formula,
    pub variables: Vec<Variable>,
}

/// Its judgements are plain patterns, as a rule's are. What one computes is an existential variable with a
/// condition, so a judgement with a part that has no value is false.
#[derive(Clone, Debug)]
pub enum Formula {
    /// It has a derivation or, if it is a property, the property's formula is true.
    Judgement(Term),
    Condition(Condition),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<[Formula; 2]>),
    Iff(Box<[Formula; 2]>),
    Forall(Vec<usize>, Box<Formula>),
    Exists(Vec<usize>, Box<Formula>),
}

impl Formula {
    /// The formulas that it is made of.
    pub fn parts(&self) -> &[Formula] {
        match self {
            Formula::Judgement(_) | Formula::Condition(_) => &[],
            Formula::Not(body) | Formula::Forall(_, body) | Formula::Exists(_, body) => std::slice::from_ref(body),
            Formula::And(parts) | Formula::Or(parts) => parts,
            Formula::Implies(sides) | Formula::Iff(sides) => &sides[..],
        }
    }

    /// Its judgements, and the phrases in its conditions.
    pub fn phrases(&self) -> Vec<Term> {
        match self {
            Formula::Judgement(judgement) => vec![*judgement],
            Formula::Condition(condition) => condition.test.phrases(),
            _ => self.parts().iter().flat_map(Formula::phrases).collect(),
        }
    }

    /// In the order in which they first appear.
    pub fn free_variables(&self, terms: &Terms) -> Vec<usize> {
        let all: indexmap::IndexSet<usize> = match self {
            Formula::Judgement(_) | Formula::Condition(_) => {
                self.phrases().into_iter().flat_map(|phrase| terms.variables(phrase)).collect()
            }
            Formula::Forall(bound, body) | Formula::Exists(bound, body) => {
                body.free_variables(terms).into_iter().filter(|variable| !bound.contains(variable)).collect()
            }
            _ => self.parts().iter().flat_map(|part| part.free_variables(terms)).collect(),
        };
        all.into_iter().collect()
    }
}
