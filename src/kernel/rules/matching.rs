//! Matching a rule's patterns against phrases.
//!
//! Patterns that bind a name or use an associative operator can match in many ways. They wait
//! until the others have given their metavariables values, which then settle the choice.

use smallvec::SmallVec;

use super::Failure;
use crate::kernel::term::{Args, Binder, Ctor, Doubt, Head, Term, Terms};

/// How many metavariables need no allocation.
const FEW: usize = 12;

/// The values of a rule's metavariables.
#[derive(Clone, Debug)]
pub struct Bindings {
    pub values: SmallVec<[Option<Term>; FEW]>,
    waiting: Vec<(Term, Term)>,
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
                if info.binder.is_some() || info.associative {
                    self.waiting.push((pattern, found));
                    return Ok(());
                }
                return self.bind_arguments(terms, pattern, found);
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
    fn bind_arguments(&mut self, terms: &mut Terms, pattern: Term, found: Term) -> Result<(), Failure> {
        for (pattern, found) in terms.places(pattern).zip(terms.places(found)) {
            self.bind(terms, terms.argument(pattern), terms.argument(found))?;
        }
        Ok(())
    }

    /// Matches the patterns that were waiting, those with the fewest unknowns first.
    #[inline]
    pub fn finish(&mut self, terms: &mut Terms) -> Result<(), Failure> {
        if self.waiting.is_empty() { Ok(()) } else { self.bind_waiting(terms) }
    }

    fn bind_waiting(&mut self, terms: &mut Terms) -> Result<(), Failure> {
        while let Some(at) = (0..self.waiting.len()).min_by_key(|&at| self.unknowns(terms, self.waiting[at].0)) {
            let (pattern, found) = self.waiting.remove(at);
            match (terms.binder(pattern), terms.head(pattern)) {
                _ if self.unknowns(terms, pattern) == 0 => {
                    let expected = self.build(terms, pattern)?;
                    if !terms.same(expected, found)? {
                        return Err(Failure::Mismatch { pattern, found });
                    }
                }
                (None, Head::App(ctor)) => self.bind_operands(terms, ctor, pattern, found)?,
                (Some(binder), _) => {
                    let renamed = self.renamed(terms, binder, pattern, found)?;
                    self.bind_arguments(terms, pattern, renamed)?;
                }
                (None, _) => return Err(Failure::Mismatch { pattern, found }),
            }
        }
        Ok(())
    }

    fn unknowns(&self, terms: &Terms, pattern: Term) -> usize {
        match terms.head(pattern) {
            Head::Var(index, _) => usize::from(self.values[index as usize].is_none()),
            _ if !terms.has_var(pattern) => 0,
            _ => terms.args(pattern).iter().map(|&part| self.unknowns(terms, part)).sum(),
        }
    }

    /// `found`, with its bound name changed to the one that the rest of the step uses.
    fn renamed(&self, terms: &mut Terms, binder: Binder, pattern: Term, found: Term) -> Result<Term, Failure> {
        let (names, old) = (terms.args(pattern)[binder.names], terms.args(found)[binder.names]);
        let mut new = self.build(terms, names)?;
        if terms.has_var(new) {
            // Only the scope is known, so the name is one that is free there and not in that of `found`.
            let known = self.build(terms, pattern)?;
            let scope = terms.args_of(known).into_iter().enumerate().filter(|&(at, _)| binder.covers(at));
            let free: Vec<Term> = scope.flat_map(|(_, part)| terms.free_names(part).unwrap_or_default()).collect();
            let is_usable = |&name: &Term| name == old || matches!(terms.rebind(found, old, name), Ok(Some(_)));
            new = free.into_iter().find(is_usable).unwrap_or(old);
        }
        Ok(if new == old { found } else { terms.rebind(found, old, new)?.unwrap_or(found) })
    }

    /// Matches two runs of an associative operator. A part of the pattern takes as many operands
    /// as its value has, or else one; the first metavariable with no value takes those left over.
    fn bind_operands(&mut self, terms: &mut Terms, ctor: Ctor, pattern: Term, found: Term) -> Result<(), Failure> {
        let (parts, operands) = (terms.operands(pattern, ctor)?, terms.operands(found, ctor)?);
        let mut widths = Vec::new();
        for &part in &parts {
            let value = self.build(terms, part)?;
            widths.push(terms.operands(value, ctor)?.len());
        }
        let open = parts.iter().position(|&part| terms.is_opaque(part) && self.unknowns(terms, part) == 1);
        match (operands.len().checked_sub(widths.iter().sum()), open) {
            (Some(spare), Some(open)) => widths[open] += spare,
            (Some(0), None) => {}
            _ => return Err(Failure::Mismatch { pattern, found }),
        }
        let mut rest = operands.as_slice();
        for (part, width) in parts.into_iter().zip(widths) {
            let taken = terms.chain(ctor, &rest[..width]);
            self.bind(terms, part, taken)?;
            rest = &rest[width..];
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
