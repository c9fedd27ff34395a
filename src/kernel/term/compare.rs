//! Equality up to bound names and the grouping of associative operators.

use rustc_hash::FxHashSet;

use super::{Ctor, Doubt, HAS_VARIANTS, Head, Sort, Term, Terms, deeper};

/// The most operands that a run of one associative operator may have.
const OPERANDS: usize = 1_000_000;
/// The most work that one canonical form may take.
const EFFORT: u64 = 50_000_000;

impl Terms {
    /// Whether two terms are the same phrase. `false` is certain: it holds whatever their
    /// arbitrary parts stand for.
    #[inline]
    pub fn same(&mut self, a: Term, b: Term) -> Result<bool, Doubt> {
        if a == b { Ok(true) } else { self.same_variant(a, b) }
    }

    fn same_variant(&mut self, a: Term, b: Term) -> Result<bool, Doubt> {
        let may_vary = self.flags(a) & self.flags(b) & HAS_VARIANTS != 0 && self.head(a) == self.head(b);
        if may_vary && self.canonical(a)? == self.canonical(b)? {
            return Ok(true);
        }
        match [a, b].into_iter().find(|&term| self.is_open(term)) {
            Some(open) if !self.clash(a, b)? => Err(Doubt::Arbitrary(open)),
            _ => Ok(false),
        }
    }

    /// Whether no other handle can be the same phrase.
    pub(super) fn is_plain(&self, term: Term) -> bool {
        self.flags(term) == 0
    }

    /// Whether the terms differ at a place that is arbitrary in neither.
    fn clash(&mut self, a: Term, b: Term) -> Result<bool, Doubt> {
        let (mut pending, mut seen) = (vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = pending.pop() {
            if a == b || !seen.insert((a, b)) {
                continue;
            }
            let differ = match (self.head(a), self.head(b)) {
                _ if !self.is_open(a) && !self.is_open(b) => !self.same(a, b)?,
                _ if self.is_less(a, b) == Some(true) || self.is_less(b, a) == Some(true) => true,
                (Head::Var(_, sort) | Head::Given(_, sort), _) => !self.may_be(b, sort),
                (_, Head::Var(_, sort) | Head::Given(_, sort)) => !self.may_be(a, sort),
                (Head::Map, Head::Map) => {
                    let keys: Vec<Term> = self.entries(a).chain(self.entries(b)).map(|(key, _)| key).collect();
                    keys.into_iter().any(|key| match (self.lookup(a, key), self.lookup(b, key)) {
                        (Ok(Some(x)), Ok(Some(y))) => {
                            pending.push((x, y));
                            false
                        }
                        (Ok(x), Ok(y)) => x != y,
                        _ => false,
                    })
                }
                (left, right) => {
                    if left == right && self.info(a).is_some_and(|i| i.binder.is_none() && !i.associative) {
                        pending.extend(self.args(a).iter().copied().zip(self.args(b).iter().copied()));
                    }
                    left != right
                }
            };
            if differ {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// False only if the term is not of this sort, whatever its arbitrary parts stand for.
    pub fn may_be(&self, term: Term, sort: Sort) -> bool {
        self.may_be_within(term, sort, 3)
    }

    fn may_be_within(&self, term: Term, sort: Sort, levels: u8) -> bool {
        if self.sorts(term).contains(sort) || !self.is_open(term) {
            return self.sorts(term).contains(sort);
        }
        let typings = match self.head(term) {
            Head::Var(_, own) | Head::Given(_, own) => return self.signature.may_overlap(own, sort),
            Head::App(ctor) if levels > 0 => &self.signature.ctor(ctor).typings,
            Head::Map => return self.signature.maps.iter().any(|typing| typing.result.contains(sort)),
            _ => return true,
        };
        typings.iter().filter(|typing| typing.result.contains(sort)).any(|typing| {
            let mut arguments = self.args(term).iter().zip(&typing.arguments);
            arguments.all(|(&argument, &sort)| self.may_be_within(argument, sort, levels - 1))
        })
    }

    /// A handle that all variants of the phrase share. It is for comparing, and is in no sort.
    pub fn canonical(&mut self, term: Term) -> Result<Term, Doubt> {
        self.canonical_within(term, EFFORT)
    }

    /// The same, with another bound on the work.
    pub(crate) fn canonical_within(&mut self, term: Term, budget: u64) -> Result<Term, Doubt> {
        self.form(term, self.effort, budget).map(|(form, _)| form)
    }

    /// The canonical form, and the height of its tallest nest of bound names. A bound name becomes
    /// the height of its binder, which is greater than that of every binder in its scope.
    fn form(&mut self, term: Term, start: u64, budget: u64) -> Result<(Term, u32), Doubt> {
        if self.flags(term) & HAS_VARIANTS == 0 {
            return Ok((term, 0));
        } else if let Some(&known) = self.canonical.get(&term) {
            return known.ok_or(Doubt::TooLarge);
        } else if self.effort - start > budget || self.halt.is_pulled() {
            return Err(Doubt::TooLarge);
        }
        let own_start = self.effort;
        let associative = match self.head(term) {
            Head::App(ctor) if self.signature.ctor(ctor).associative => Some(ctor),
            _ => None,
        };
        let mut parts = match associative {
            Some(ctor) => self.operands(term, ctor)?,
            None => self.args(term).to_vec(),
        };
        let mut height = 0;
        for part in &mut parts {
            let (form, below) = deeper(|| self.form(*part, start, budget))?;
            (*part, height) = (form, height.max(below));
        }
        // A scope with an arbitrary phrase in it keeps its names, since that phrase may use them.
        let closed = |b: &super::Binder| {
            !self.is_open(parts[b.names]) && !(0..parts.len()).any(|at| b.covers(at) && self.hides_names(parts[at]))
        };
        if let Some(binder) = self.binder(term).filter(closed) {
            let mut markers = Vec::new();
            for name in self.bound_names(term)?.into_iter().rev() {
                // Each name takes a pass over its scope. Giving up is remembered, or each later
                // comparison would go on from here with a new budget.
                if self.effort - own_start > budget {
                    self.canonical.insert(term, None);
                    return Err(Doubt::TooLarge);
                }
                height += 1;
                let marker = self.intern(Head::Bound(height), &[]);
                for at in (0..parts.len()).filter(|&at| binder.covers(at)) {
                    parts[at] = self.substitute(parts[at], marker, name)?;
                }
                let Head::Name(kind, _) = self.head(name) else { continue };
                let kind = self.int(kind.0.into());
                markers.push(self.app(Ctor::PAIR, &[marker, kind]));
            }
            // A binder of one name may share its constructor with a binder of a list.
            let is_one = matches!(self.head(parts[binder.names]), Head::Name(..));
            parts[binder.names] = if is_one { markers[0] } else { self.list(markers) };
        }
        let form = match associative {
            Some(ctor) => self.chain(ctor, &parts),
            None => self.rebuild(term, &parts),
        };
        self.canonical.insert(term, Some((form, height)));
        Ok((form, height))
    }

    /// The operands of a run of one binary operator, left to right.
    pub fn operands(&mut self, term: Term, ctor: Ctor) -> Result<Vec<Term>, Doubt> {
        let (mut pending, mut operands) = (vec![term], Vec::new());
        while let Some(part) = pending.pop() {
            if self.head(part) == Head::App(ctor) {
                pending.extend(self.args(part).iter().rev());
            } else if operands.len() < OPERANDS {
                operands.push(part);
            } else {
                return Err(Doubt::TooLarge);
            }
        }
        self.effort += operands.len() as u64;
        Ok(operands)
    }

    /// One or more operands, joined by a binary operator and grouped to the left.
    pub fn chain(&mut self, ctor: Ctor, operands: &[Term]) -> Term {
        operands[1..].iter().fold(operands[0], |left, &right| self.app(ctor, &[left, right]))
    }
}
