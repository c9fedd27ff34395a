//! Matching a rule's patterns against phrases.
//!
//! A pattern that binds a name or uses an associative operator can match in many ways. It waits until
//! the others have given their metavariables values, and `choices` then tries each way that is left.

use smallvec::SmallVec;

use super::Failure;
use crate::kernel::term::{Args, Ctor, Doubt, Head, Term, Terms};

/// How many metavariables need no allocation.
const FEW: usize = 12;

/// The values of a rule's metavariables.
#[derive(Clone, Debug)]
pub struct Bindings {
    pub values: SmallVec<[Option<Term>; FEW]>,
    /// Patterns that may match in several ways, each with its phrase.
    pub(super) waiting: Vec<(Term, Term)>,
}

impl Bindings {
    #[inline]
    pub fn new(variables: usize) -> Bindings {
        let values = match variables {
            ..=FEW => SmallVec::from_buf_and_len([None; FEW], variables),
            _ => SmallVec::from_elem(None, variables),
        };
        Bindings { values, waiting: Vec::new() }
    }

    /// Matches as much as can be matched at once. [`Bindings::finish`] does the rest.
    #[inline(always)]
    pub fn bind(&mut self, terms: &mut Terms, pattern: Term, found: Term) -> Result<(), Failure> {
        let Head::Var(index, sort) = terms.head(pattern) else { return self.bind_node(terms, pattern, found) };
        match &mut self.values[index as usize] {
            Some(value) if terms.same(*value, found)? => {}
            value @ None if terms.sorts(found).contains(sort) => *value = Some(found),
            None if terms.may_be(found, sort) => return Err(Doubt::Arbitrary(found).into()),
            _ => return Err(Failure::Mismatch { pattern, found }),
        }
        Ok(())
    }

    fn bind_node(&mut self, terms: &mut Terms, pattern: Term, found: Term) -> Result<(), Failure> {
        let fits = match terms.head(pattern) {
            _ if !terms.has_var(pattern) => terms.same(pattern, found)?,
            head @ Head::App(ctor) if head == terms.head(found) => {
                let info = terms.signature().ctor(ctor);
                if info.binder.is_none() && !info.associative {
                    return self.bind_arguments(terms, pattern, found);
                } else if let Some((pattern, found)) = clash(terms, pattern, found) {
                    return Err(Failure::Mismatch { pattern, found });
                }
                self.waiting.push((pattern, found));
                true
            }
            _ => match terms.head(found) {
                Head::Var(_, sort) | Head::Given(_, sort) if terms.may_be(pattern, sort) => {
                    return Err(Doubt::Arbitrary(found).into());
                }
                _ => false,
            },
        };
        if fits { Ok(()) } else { Err(Failure::Mismatch { pattern, found }) }
    }

    #[inline(always)]
    pub(super) fn bind_arguments(&mut self, terms: &mut Terms, pattern: Term, found: Term) -> Result<(), Failure> {
        for (pattern, found) in terms.places(pattern).zip(terms.places(found)) {
            self.bind(terms, terms.argument(pattern), terms.argument(found))?;
        }
        Ok(())
    }

    /// The pattern with the values filled in and its substitutions carried out. A metavariable
    /// with no value stays.
    #[inline(always)]
    pub fn build(&self, terms: &mut Terms, pattern: Term) -> Result<Term, Doubt> {
        match terms.head(pattern) {
            Head::Var(index, _) => Ok(self.values[index as usize].unwrap_or(pattern)),
            _ if !terms.has_var(pattern) => Ok(pattern),
            _ => self.build_node(terms, pattern),
        }
    }

    fn build_node(&self, terms: &mut Terms, pattern: Term) -> Result<Term, Doubt> {
        let mut arguments = Args::new();
        for place in terms.places(pattern) {
            arguments.push(self.build(terms, terms.argument(place))?);
        }
        match (terms.head(pattern), arguments.as_slice()) {
            (Head::App(Ctor::SUBST), &[body, value, name]) => terms.substitute(body, value, name),
            (Head::App(ctor), arguments) => Ok(terms.app(ctor, arguments)),
            (_, arguments) => Ok(terms.rebuild(pattern, arguments)),
        }
    }
}

/// A part of the pattern and a part of the phrase that differ however bound names are chosen and
/// runs are grouped. It is a quick test, and `None` says nothing.
pub fn clash(terms: &Terms, pattern: Term, found: Term) -> Option<(Term, Term)> {
    let differ = match (terms.head(pattern), terms.head(found)) {
        (_, Head::Var(..) | Head::Given(..)) => false,
        (Head::Var(_, sort), _) => !terms.is_open(found) && !terms.sorts(found).contains(sort),
        (Head::App(ctor), Head::App(other)) if ctor == other => {
            let mut pairs = terms.args(pattern).iter().zip(terms.args(found));
            let is_ordered = !terms.signature().ctor(ctor).associative;
            return if is_ordered { pairs.find_map(|(&a, &b)| clash(terms, a, b)) } else { None };
        }
        (Head::App(_), _) => true,
        _ => false,
    };
    differ.then_some((pattern, found))
}
