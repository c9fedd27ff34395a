//! Free names, and substitution that avoids capture.
//!
//! An arbitrary phrase may hold any name, unless it is known to be closed, so a question that depends on one is a [`Doubt`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binder, Ctor, Doubt, Head, NameKind, Term, Terms, deeper};

/// The most work that one substitution may take.
const EFFORT: u64 = 50_000_000;

struct Substitution {
    name: Term,
    value: Term,
    done: FxHashMap<Term, Term>,
    limit: u64,
}

impl Terms {
    pub fn binder(&self, term: Term) -> Option<Binder> {
        self.info(term)?.binder
    }

    /// The names that the term's own constructor binds.
    pub fn bound_names(&self, term: Term) -> Result<Vec<Term>, Doubt> {
        let Some(binder) = self.binder(term) else { return Ok(Vec::new()) };
        match self.args(term)[binder.names] {
            names if self.is_open(names) => Err(Doubt::Arbitrary(names)),
            names if matches!(self.head(names), Head::App(Ctor::NIL | Ctor::SNOC)) => Ok(self.unlist(names).1),
            name => Ok(vec![name]),
        }
    }

    /// The body of a term that is nothing but a binder over it, as `a b . t` is.
    pub fn scheme_body(&self, term: Term) -> Option<Term> {
        let binder = self.binder(term).filter(|_| self.args(term).len() == 2)?;
        Some(self.args(term)[1 - binder.names])
    }

    /// Whether `name` occurs free in `term`.
    pub fn is_free(&mut self, name: Term, term: Term) -> Result<bool, Doubt> {
        if self.is_open(name) {
            return if name == term { Ok(true) } else { Err(Doubt::Arbitrary(name)) };
        }
        let (mut pending, mut seen, mut unsure) = (vec![term], FxHashSet::default(), None);
        while let Some(part) = pending.pop() {
            self.effort += 1;
            if part == name {
                return Ok(true);
            } else if !self.may_hold(part, name) || !seen.insert(part) {
                continue;
            } else if self.is_opaque(part) || self.has_doubtful_entries(part) {
                unsure = Some(part);
                continue;
            }
            let (binder, hidden) = (self.binder(part), self.bound_names(part)?.contains(&name));
            let visible = |at: usize| binder.is_none_or(|b| at != b.names && !(hidden && b.covers(at)));
            pending.extend(self.args(part).iter().enumerate().filter(|(at, _)| visible(*at)).map(|(_, &a)| a));
        }
        unsure.map_or(Ok(false), |part| Err(Doubt::Arbitrary(part)))
    }

    /// The free names, in the order in which they first appear.
    pub fn free_names(&mut self, term: Term) -> Result<Vec<Term>, Doubt> {
        if self.hides_names(term) {
            return Err(Doubt::Arbitrary(term));
        }
        let parts: Vec<Term> = self.parts(term).collect();
        self.effort += parts.len() as u64;
        // An entry may be overwritten, or be at the default, for some values of a closed arbitrary phrase.
        if let Some(&map) = parts.iter().find(|&&part| self.head(part) == Head::Map && self.is_open(part)) {
            return Err(Doubt::Arbitrary(map));
        }
        let mut bound = FxHashSet::default();
        for &part in &parts {
            bound.extend(self.bound_names(part)?);
        }
        let mut free = Vec::new();
        for part in parts {
            if matches!(self.head(part), Head::Name(..)) && (!bound.contains(&part) || self.is_free(part, term)?) {
                free.push(part);
            }
        }
        Ok(free)
    }

    /// `term` with `value` for each free occurrence of `name`.
    pub fn substitute(&mut self, term: Term, value: Term, name: Term) -> Result<Term, Doubt> {
        if value == name {
            return Ok(term);
        } else if term == name {
            return Ok(value);
        } else if self.is_open(name) {
            return Err(Doubt::Arbitrary(name));
        }
        let limit = self.limit(EFFORT);
        self.apply(term, &mut Substitution { name, value, done: FxHashMap::default(), limit })
    }

    fn apply(&mut self, term: Term, with: &mut Substitution) -> Result<Term, Doubt> {
        if term == with.name {
            return Ok(with.value);
        } else if !self.may_hold(term, with.name) {
            return Ok(term);
        } else if self.is_opaque(term) || self.has_doubtful_entries(term) {
            return Err(Doubt::Arbitrary(term));
        } else if let Some(&done) = with.done.get(&term) {
            return Ok(done);
        } else if self.is_past(with.limit) {
            return Err(Doubt::TooLarge);
        }
        self.effort += 1;
        let (binder, names) = (self.binder(term), self.bound_names(term)?);
        let hidden = names.contains(&with.name);
        let mut safe = term;
        for bound in names {
            if !hidden && self.is_free(bound, with.value)? && self.is_free(with.name, term)? {
                let fresh = self.fresh(bound, &[safe, with.value, with.name]);
                // The new name may yet be in an arbitrary part of the value, which is a doubt.
                self.is_free(fresh, with.value)?;
                safe = self.rename(safe, bound, fresh)?;
            }
        }
        let mut arguments = self.args_of(safe);
        for (at, argument) in arguments.iter_mut().enumerate() {
            if binder.is_none_or(|b| at != b.names && !(hidden && b.covers(at))) {
                *argument = deeper(|| self.apply(*argument, with))?;
            }
        }
        let result = self.rebuild(safe, &arguments);
        with.done.insert(term, result);
        Ok(result)
    }

    /// The binding term with its bound name `old` called `new`, unless that would capture.
    pub fn rebind(&mut self, term: Term, old: Term, new: Term) -> Result<Option<Term>, Doubt> {
        let Some(binder) = self.binder(term) else { return Ok(None) };
        let names = self.bound_names(term)?;
        if self.is_open(new) {
            return Err(Doubt::Arbitrary(new));
        }
        let same_kind = matches!((self.head(old), self.head(new)), (Head::Name(a, _), Head::Name(b, _)) if a == b);
        if !same_kind || !names.contains(&old) || names.contains(&new) {
            return Ok(None);
        }
        for (at, argument) in self.args_of(term).into_iter().enumerate() {
            if binder.covers(at) && self.is_free(new, argument)? {
                return Ok(None);
            }
        }
        self.rename(term, old, new).map(Some)
    }

    /// The same phrase as the binding term, with `names` (a name, or a list) in place of those that it
    /// binds, if there is one.
    pub fn with_bound_names(&mut self, term: Term, names: Term) -> Result<Option<Term>, Doubt> {
        let Some(binder) = self.binder(term) else { return Ok(None) };
        let written = self.args(term)[binder.names];
        if written == names {
            return Ok(Some(term));
        } else if let Some(open) = [written, names].into_iter().find(|&list| self.is_open(list)) {
            return Err(Doubt::Arbitrary(open));
        } else if matches!(self.head(written), Head::Name(..)) {
            return self.rebind(term, written, names);
        }
        let (old, new) = (self.unlist(written).1, self.unlist(names).1);
        if old.len() != new.len() {
            return Ok(None);
        }
        // New names stand in between, since the two lists may share some. Of two equal names the later binds.
        let mut used = vec![term, names];
        for &name in &old {
            used.push(self.fresh(name, &used));
        }
        let mut arguments = self.args_of(term);
        for at in (0..arguments.len()).filter(|&at| binder.covers(at)) {
            for (&old, &between) in old.iter().zip(&used[2..]).rev() {
                arguments[at] = self.substitute(arguments[at], between, old)?;
            }
            for (&new, &between) in new.iter().zip(&used[2..]) {
                arguments[at] = self.substitute(arguments[at], new, between)?;
            }
        }
        arguments[binder.names] = names;
        let renamed = self.rebuild(term, &arguments);
        Ok(self.same(term, renamed)?.then_some(renamed))
    }

    /// Whether the term is, or may stand for, a name of the same kind as `name`.
    pub fn may_be_name_like(&self, term: Term, name: Term) -> bool {
        match (self.head(term), self.head(name)) {
            (Head::Name(kind, _), Head::Name(own, _)) => kind == own,
            (Head::Var(_, sort) | Head::Given(_, sort), _) => self.sorts(name).contains(sort),
            _ => false,
        }
    }

    fn rename(&mut self, term: Term, old: Term, new: Term) -> Result<Term, Doubt> {
        let mut arguments = self.args_of(term);
        for (at, argument) in arguments.iter_mut().enumerate() {
            if self.binder(term).is_some_and(|binder| at == binder.names || binder.covers(at)) {
                *argument = deeper(|| self.substitute(*argument, new, old))?;
            }
        }
        Ok(self.rebuild(term, &arguments))
    }

    /// A name like `like` that appears nowhere in `avoid`, unless inside an arbitrary phrase.
    pub fn fresh(&mut self, like: Term, avoid: &[Term]) -> Term {
        let (kind, stem) = match self.head(like) {
            Head::Name(kind, symbol) => (kind, self.spelling(symbol).trim_end_matches(|c: char| c.is_ascii_digit())),
            _ => (NameKind(0), "x"),
        };
        let stem = stem.to_owned();
        let used: FxHashSet<Term> = avoid.iter().flat_map(|&term| self.parts(term)).collect();
        self.effort += used.len() as u64;
        let mut number = 0;
        loop {
            number += 1;
            let name = Term::name(kind, self.symbol(&format!("{stem}{number}")));
            if !used.contains(&name) {
                return name;
            }
        }
    }

    /// False only if `name` is certainly not free in `term`.
    fn may_hold(&self, term: Term, name: Term) -> bool {
        match self.head(term) {
            Head::Given(..) if !self.hides_names(term) => false,
            Head::Var(_, sort) | Head::Given(_, sort) => match self.head(name) {
                Head::Name(kind, _) => self.signature.holders[usize::from(kind.0)].contains(sort),
                _ => true,
            },
            Head::Name(..) => false,
            _ => self.is_open(term) || self.names(term) & self.names(name) != 0,
        }
    }
}
