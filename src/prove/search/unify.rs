//! Unification of sorted terms, up to the names of bound variables.
//!
//! An equation with no single most general solution is postponed until more is known. An arbitrary
//! phrase is never given a value: an equation that depends on one is a doubt, not a mismatch.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::kernel::term::{Args, Doubt, Head, Sort, Term, Terms};
use crate::kernel::{Bindings, Choices, DEFAULT_FUEL, Failure};

type Equations = SmallVec<[(Term, Term); 8]>;

/// Values for unknowns. No value holds an unknown that has one.
#[derive(Clone, Debug)]
pub struct Unifier {
    pub values: SmallVec<[Option<Term>; 12]>,
    pub postponed: Vec<(Term, Term)>,
    /// Whether it took one solution of an equation that may have others.
    pub guessed: bool,
}

impl Unifier {
    pub fn new(unknowns: usize) -> Unifier {
        Unifier { values: SmallVec::from_elem(None, unknowns), postponed: Vec::new(), guessed: false }
    }

    pub fn fresh(&mut self, terms: &mut Terms, sort: Sort) -> Term {
        self.values.push(None);
        terms.var(self.values.len() as u32 - 1, sort)
    }

    /// The term with the values filled in.
    pub fn resolve(&self, terms: &mut Terms, term: Term) -> Term {
        terms
            .fill(term, &mut |terms, index, sort| self.values[index as usize].unwrap_or_else(|| terms.var(index, sort)))
    }

    /// Gives an unknown its value, which must be resolved, of its sort, and free of it.
    pub fn bind(&mut self, terms: &mut Terms, index: u32, value: Term) {
        self.values[index as usize] = Some(value);
        for at in (0..self.values.len()).filter(|&at| at != index as usize) {
            if let Some(other) = self.values[at].filter(|&other| terms.has_var(other)) {
                self.values[at] = Some(self.resolve(terms, other));
            }
        }
        terms.spend(self.values.len() as u64 / 32);
    }

    pub fn unify(&mut self, terms: &mut Terms, a: Term, b: Term) -> Result<(), Failure> {
        self.solve(terms, smallvec![(a, b)])
    }

    /// Solves these equations, and those postponed that can now be solved.
    pub fn solve(&mut self, terms: &mut Terms, mut equations: Equations) -> Result<(), Failure> {
        let (mut doubt, mut seen) = (Ok(()), FxHashSet::default());
        loop {
            let result = match equations.pop() {
                // Shared parts would otherwise be visited exponentially often.
                Some((a, b)) if terms.depth(a).min(terms.depth(b)) > 6 && !seen.insert((a, b)) => continue,
                Some((a, b)) => self.simplify(terms, a, b, &mut equations),
                None => match self.resume(terms, &mut equations) {
                    Ok(false) => return doubt,
                    progress => {
                        seen.clear();
                        progress.map(drop)
                    }
                },
            };
            match result {
                // A mismatch elsewhere would still settle the matter.
                Err(Failure::Doubt(_)) => doubt = result,
                _ => result?,
            }
        }
    }

    fn simplify(&mut self, terms: &mut Terms, a: Term, b: Term, equations: &mut Equations) -> Result<(), Failure> {
        let look_up = |term: Term| match terms.head(term) {
            Head::Var(index, _) => self.values[index as usize].unwrap_or(term),
            _ => term,
        };
        let (a, b) = (look_up(a), look_up(b));
        match (terms.head(a), terms.head(b)) {
            _ if a == b => Ok(()),
            _ if !terms.has_var(a) && !terms.has_var(b) => compare(terms, a, b),
            (Head::Var(index, sort), _) => self.assign(terms, (a, index, sort), b),
            (_, Head::Var(index, sort)) => self.assign(terms, (b, index, sort), a),
            (Head::Given(..), _) | (_, Head::Given(..)) => {
                let (a, b) = (self.resolve(terms, a), self.resolve(terms, b));
                let given = if terms.is_opaque(a) { a } else { b };
                if terms.same(a, b).map_err(|_| Doubt::Arbitrary(given))? { Ok(()) } else { Err(mismatch(a, b)) }
            }
            (left, right) if left != right => Err(mismatch(a, b)),
            _ if terms.info(a).is_some_and(|info| info.binder.is_none() && !info.associative) => {
                decompose(terms, a, b, equations);
                Ok(())
            }
            _ => {
                self.postponed.push((a, b));
                Ok(())
            }
        }
    }

    fn assign(
        &mut self,
        terms: &mut Terms,
        (unknown, index, sort): (Term, u32, Sort),
        value: Term,
    ) -> Result<(), Failure> {
        let value = self.resolve(terms, value);
        let head = terms.head(value);
        let occurs = terms.has_var(value) && !terms.is_opaque(value) && terms.parts(value).any(|part| part == unknown);
        match head {
            // A map may equal an update of itself, but no tree is a part of itself.
            Head::Map if occurs => self.postponed.push((unknown, value)),
            _ if occurs || !terms.may_be(value, sort) => return Err(mismatch(unknown, value)),
            _ if terms.sorts(value).contains(sort) => self.bind(terms, index, value),
            Head::Var(other, wider) if terms.signature().includes(wider, sort) => self.bind(terms, other, unknown),
            _ if terms.has_var(value) => self.postponed.push((unknown, value)),
            _ => return Err(Doubt::Arbitrary(value).into()),
        }
        Ok(())
    }

    /// Takes up the first postponed equation that can be made simpler, and says if there was one.
    fn resume(&mut self, terms: &mut Terms, equations: &mut Equations) -> Result<bool, Failure> {
        for at in 0..self.postponed.len() {
            let (old_a, old_b) = self.postponed.remove(at);
            let (a, b) = (self.resolve(terms, old_a), self.resolve(terms, old_b));
            if (a, b) != (old_a, old_b) {
                equations.push((a, b));
                return Ok(true);
            }
            let progress = match terms.head(a) {
                Head::Var(_, sort) => self.narrow(terms, a, sort, b, equations),
                Head::Map => pair_entries(terms, a, b, equations)?,
                Head::App(_) if terms.binder(a).is_some() => self.align_binders(terms, a, b, equations)?,
                Head::App(_) => self.match_as_kernel(terms, a, b, equations)?,
                _ => false,
            };
            if progress {
                return Ok(true);
            }
            self.postponed.insert(at, (a, b));
        }
        Ok(false)
    }

    /// Makes `value` a phrase of the unknown's sort, if its constructor has just one way to be one.
    fn narrow(&mut self, terms: &mut Terms, unknown: Term, sort: Sort, value: Term, equations: &mut Equations) -> bool {
        let Some(info) = terms.info(value) else { return false };
        let mut typings = info.typings.iter().filter(|typing| typing.result.contains(sort));
        let (Some(sorts), None) = (typings.next().map(|typing| typing.arguments.clone()), typings.next()) else {
            return false;
        };
        let arguments: Args = sorts.iter().map(|&sort| self.fresh(terms, sort)).collect();
        let shape = terms.rebuild(value, &arguments);
        decompose(terms, shape, value, equations);
        equations.push((unknown, shape));
        true
    }

    /// Leaves an equation to the kernel's matcher. One with several solutions waits for [`Unifier::split`].
    fn match_as_kernel(
        &mut self,
        terms: &mut Terms,
        a: Term,
        b: Term,
        equations: &mut Equations,
    ) -> Result<bool, Failure> {
        if terms.has_var(a) && terms.has_var(b) {
            self.guessed = true;
            decompose(terms, a, b, equations);
            return Ok(true);
        }
        let Ok([only]) = <[Bindings; 1]>::try_from(self.matches(terms, a, b, 2)?) else { return Ok(false) };
        self.adopt(terms, only);
        Ok(true)
    }

    /// Up to `most` ways to match two terms, of which one has no unknowns.
    fn matches(&mut self, terms: &mut Terms, a: Term, b: Term, most: usize) -> Result<Vec<Bindings>, Failure> {
        let (pattern, found) = if terms.has_var(a) { (a, b) } else { (b, a) };
        // The matcher sees only the names in this equation, and another may call for a different one.
        self.guessed |= terms.parts(pattern).any(|part| terms.binder(part).is_some() && terms.has_var(part));
        let (mut bindings, mut ways) = (Bindings::new(self.values.len()), Vec::new());
        bindings.bind(terms, pattern, found)?;
        let keep = &mut |_: &mut Terms, way: &mut Bindings| {
            ways.push(way.clone());
            if ways.len() < most { Err(Failure::False) } else { Ok(()) }
        };
        let mut choices = Choices::new(terms, DEFAULT_FUEL, keep);
        choices.every_name = false;
        match choices.find(bindings) {
            Err(failure) if ways.is_empty() => return Err(failure),
            Err(failure) => self.guessed |= failure.is_doubt(),
            Ok(_) => {}
        }
        Ok(ways)
    }

    fn adopt(&mut self, terms: &mut Terms, way: Bindings) {
        for (index, value) in (0..).zip(way.values) {
            if let Some(value) = value {
                self.bind(terms, index, value);
            }
        }
    }

    /// One unifier for each solution of the first postponed equation that has several, if there is one.
    pub fn split(&mut self, terms: &mut Terms) -> Option<Vec<Unifier>> {
        let is_match = |&(a, b): &(Term, Term)| {
            terms.has_var(a) != terms.has_var(b) && terms.head(a) == terms.head(b) && terms.info(a).is_some()
        };
        let at = self.postponed.iter().position(is_match)?;
        let (a, b) = self.postponed[at];
        let ways = self.matches(terms, a, b, usize::MAX).ok()?;
        let solved = |way: Bindings| {
            let mut unifier = self.clone();
            unifier.postponed.remove(at);
            unifier.adopt(terms, way);
            unifier
        };
        Some(ways.into_iter().map(solved).collect())
    }

    /// Equates the arguments of two binding terms, once they bind the same name.
    fn align_binders(
        &mut self,
        terms: &mut Terms,
        a: Term,
        b: Term,
        equations: &mut Equations,
    ) -> Result<bool, Failure> {
        let Some(binder) = terms.binder(a) else { return Ok(false) };
        let (x, y) = (terms.args(a)[binder.names], terms.args(b)[binder.names]);
        // An unknown name may be any that its scope is known to have, and not only the other term's.
        let has_choice = |term: Term| {
            let mut scope = terms.args(term).iter().enumerate().filter(|&(at, _)| binder.covers(at));
            terms.has_var(terms.args(term)[binder.names])
                && scope.any(|(_, &part)| terms.parts(part).any(|part| matches!(terms.head(part), Head::Name(..))))
        };
        if x != y && (has_choice(a) || has_choice(b)) {
            return self.match_as_kernel(terms, a, b, equations);
        } else if x == y || terms.has_var(x) || terms.has_var(y) {
            decompose(terms, a, b, equations);
            return Ok(true);
        }
        if let (Head::Name(..), Head::Name(..)) = (terms.head(x), terms.head(y)) {
            for (kept, changed, old, new) in [(a, b, y, x), (b, a, x, y)] {
                let Ok(renamed) = terms.rebind(changed, old, new) else { continue };
                // The name that would be captured may only be the one that an earlier equation chose.
                let is_unknown = |(at, &part): (usize, &Term)| binder.covers(at) && terms.has_var(part);
                self.guessed |= renamed.is_none() && terms.args(kept).iter().enumerate().any(is_unknown);
                decompose(terms, kept, renamed.ok_or(mismatch(a, b))?, equations);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Equates the values of two maps, if all their keys are known.
fn pair_entries(terms: &mut Terms, a: Term, b: Term, equations: &mut Equations) -> Result<bool, Failure> {
    let keys = |map: Term| terms.entries(map).map(|(key, _)| key);
    let is_atom = |key: Term| matches!(terms.head(key), Head::Name(..) | Head::Int);
    if ![a, b].into_iter().all(|map| terms.is_base(terms.args(map)[0]) && keys(map).all(is_atom)) {
        return Ok(false);
    } else if terms.args(a)[0] != terms.args(b)[0] {
        return Err(mismatch(a, b));
    }
    let all: std::collections::BTreeSet<Term> = keys(a).chain(keys(b)).collect();
    let mut pairs = Equations::new();
    for key in all.into_iter().rev() {
        pairs.push(terms.lookup(a, key)?.zip(terms.lookup(b, key)?).ok_or(mismatch(a, b))?);
    }
    equations.extend(pairs);
    Ok(true)
}

/// Adds an equation for each argument, so that the leftmost is solved first.
fn decompose(terms: &Terms, a: Term, b: Term, equations: &mut Equations) {
    equations.extend(terms.args(a).iter().copied().zip(terms.args(b).iter().copied()).rev());
}

fn compare(terms: &mut Terms, a: Term, b: Term) -> Result<(), Failure> {
    if terms.same(a, b)? { Ok(()) } else { Err(mismatch(a, b)) }
}

fn mismatch(pattern: Term, found: Term) -> Failure {
    Failure::Mismatch { pattern, found }
}

/// Numbers unknowns in the order in which they are met, so that terms which differ only in their
/// unknowns' numbers become equal.
pub struct Numbering {
    base: u32,
    /// The old number and the sort of each.
    pub met: SmallVec<[(u32, Sort); 2]>,
}

impl Numbering {
    pub fn from(base: u32) -> Numbering {
        Numbering { base, met: SmallVec::new() }
    }

    pub fn apply(&mut self, terms: &mut Terms, term: Term) -> Term {
        terms.fill(term, &mut |terms, index, sort| {
            let at = self.met.iter().position(|&(old, _)| old == index).unwrap_or_else(|| {
                self.met.push((index, sort));
                self.met.len() - 1
            });
            terms.spend(at as u64 / 32);
            terms.var(self.base + at as u32, sort)
        })
    }
}
