//! What the operators and the names of functions in an assertion mean.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::builtin::Builtin;
use super::formula::{Callee, FunctionId, Sort};
use super::misuse::{Misuse, unreadable};
use super::operator::Operators;
use super::theory::Theory;
use crate::kernel::term::{Ctor, Head, Term, Terms};

#[derive(Clone, Debug, Default)]
pub(super) struct Environment {
    pub operators: Arc<Operators>,
    pub theory: Theory,
    /// The user's functions. One whose definition was refused has no id.
    pub functions: IndexMap<String, Option<FunctionId>>,
    /// The sorts of their parameters as written. The theory's functions also take the lengths of arrays.
    pub parameters: FxHashMap<FunctionId, Vec<Sort>>,
}

impl Environment {
    pub fn function(&self, name: &str) -> Result<Callee, Misuse> {
        match (self.functions.get(name), Builtin::named(name)) {
            (Some(None), _) => Err(Misuse::BrokenFunction(name.into())),
            (Some(&Some(id)), _) => Ok(Callee::User(id)),
            (None, builtin) => builtin.map(Callee::Builtin).ok_or_else(|| Misuse::UnknownFunction(name.into())),
        }
    }

    /// The sorts of the arguments that a call is written with, and of its result.
    pub fn signature(&self, callee: Callee) -> (Vec<Sort>, Sort) {
        let (parameters, result) = self.theory.signature(callee);
        (if let Callee::User(id) = callee { self.parameters[&id].clone() } else { parameters }, result)
    }

    /// The function and the arguments of a call with these two operands.
    pub fn callee(&self, terms: &Terms, call: Term, operands: &[Term]) -> Result<(Callee, Vec<Term>), Misuse> {
        let Head::Name(_, name) = terms.head(operands[0]) else { return Err(unreadable(terms, call)) };
        let arguments = match (terms.head(operands[1]), terms.unlist(operands[1])) {
            (_, (Term::NIL, arguments)) => arguments,
            (Head::App(Ctor::SNOC) | Head::Given(..), _) => return Err(unreadable(terms, call)),
            _ => vec![operands[1]],
        };
        let callee = self.function(terms.spelling(name))?;
        let (expected, found) = (self.signature(callee).0.len(), arguments.len());
        if expected != found {
            return Err(Misuse::Arity { function: terms.spelling(name).into(), expected, found });
        }
        Ok((callee, arguments))
    }
}
