//! Trying every way in which a pattern matches.
//!
//! A run of an associative operator may be split anywhere, and a bound name may be any name that
//! causes no capture. Names that occur nowhere are all alike, so one new name stands for them all.
//! A miss is certain only if every way was tried and each certainly failed.

use super::{Bindings, DEFAULT_FUEL, Failure};
use crate::kernel::term::{Binder, Ctor, Doubt, Head, Term, Terms, deeper};

/// Says whether a way to match will do.
type Accept<'a> = &'a mut dyn FnMut(&mut Terms, &mut Bindings) -> Result<(), Failure>;

/// A search for a way to match that is accepted. The earlier metavariable takes the longest run
/// first, and a binder keeps its name first.
pub struct Choices<'a> {
    terms: &'a mut Terms,
    accept: Accept<'a>,
    /// The arena's effort at which to give up.
    limit: u64,
    /// Whether a binder's other names are tried although the pattern has matched with one.
    pub every_name: bool,
    /// How many ways have matched.
    matches: usize,
    /// Why a way that was passed over may have been one that is accepted.
    pub doubt: Option<Failure>,
}

impl Bindings {
    /// Takes the first way to match the patterns that were waiting.
    #[inline]
    pub fn finish(&mut self, terms: &mut Terms) -> Result<(), Failure> {
        if !self.waiting.is_empty() {
            *self = Choices::new(terms, DEFAULT_FUEL, &mut |_, _| Ok(())).find(self.clone())?;
        }
        Ok(())
    }

    /// How often the pattern has a metavariable with no value.
    fn unknowns(&self, terms: &Terms, pattern: Term) -> usize {
        match terms.head(pattern) {
            Head::Var(index, _) => usize::from(self.values[index as usize].is_none()),
            _ if !terms.has_var(pattern) => 0,
            _ => terms.args(pattern).iter().map(|&part| self.unknowns(terms, part)).sum(),
        }
    }
}

impl<'a> Choices<'a> {
    pub fn new(terms: &'a mut Terms, fuel: u64, accept: Accept<'a>) -> Choices<'a> {
        Choices { limit: terms.limit(fuel), terms, accept, every_name: true, matches: 0, doubt: None }
    }

    /// The first way to finish the bindings that is accepted. Otherwise a doubt if there was one, and
    /// else why the first way failed.
    pub fn find(&mut self, bindings: Bindings) -> Result<Bindings, Failure> {
        self.finish(bindings).map_err(|failure| self.doubt.take().unwrap_or(failure))
    }

    /// [`Choices::find`], for a pattern and some of the operands of a run.
    pub fn find_in_run(&mut self, bindings: Bindings, run: &Run) -> Result<Bindings, Failure> {
        self.split(bindings, *run).map_err(|failure| self.doubt.take().unwrap_or(failure))
    }

    /// Takes the waiting pattern with the fewest unknowns first, since it has the fewest ways.
    fn finish(&mut self, mut bindings: Bindings) -> Result<Bindings, Failure> {
        let unknowns = |at: usize| (bindings.unknowns(self.terms, bindings.waiting[at].0), at);
        let Some((unknowns, at)) = (0..bindings.waiting.len()).map(unknowns).min() else {
            self.matches += 1;
            return (self.accept)(self.terms, &mut bindings).map(|()| bindings);
        };
        let (pattern, found) = bindings.waiting.remove(at);
        let mismatch = Failure::Mismatch { pattern, found };
        deeper(|| match (self.terms.binder(pattern), self.terms.head(pattern)) {
            _ if unknowns == 0 => {
                let expected = bindings.build(self.terms, pattern)?;
                if self.terms.same(expected, found)? { self.finish(bindings) } else { Err(mismatch) }
            }
            (Some(binder), _) => self.rename(bindings, binder, pattern, found),
            (None, Head::App(ctor)) => {
                let (parts, operands) = (self.terms.operands(pattern, ctor)?, self.terms.operands(found, ctor)?);
                self.split(bindings, Run { ctor, parts: &parts, operands: &operands, whole: (pattern, found) })
            }
            (None, _) => Err(mismatch),
        })
    }

    /// Tries each of `ways` in turn, until `attempt` gives a result. `failure` is for when there is none to try.
    fn first<W>(
        &mut self,
        mut failure: Failure,
        ways: impl Iterator<Item = W>,
        mut attempt: impl FnMut(&mut Self, W) -> Option<Result<Bindings, Failure>>,
    ) -> Result<Bindings, Failure> {
        let mut is_first = true;
        for way in ways {
            if !is_first && self.terms.is_past(self.limit) {
                return Err(Doubt::TooLarge.into());
            }
            self.terms.spend(1);
            match attempt(self, way) {
                None => break,
                Some(Ok(bindings)) => return Ok(bindings),
                Some(Err(doubt)) if doubt.is_doubt() => _ = self.doubt.get_or_insert(doubt),
                Some(Err(certain)) if is_first => failure = certain,
                Some(Err(_)) => {}
            }
            is_first = false;
        }
        Err(failure)
    }
}

/// The operands of a pattern and of a phrase, which are runs of one associative operator.
#[derive(Clone, Copy)]
pub struct Run<'r> {
    pub ctor: Ctor,
    pub parts: &'r [Term],
    pub operands: &'r [Term],
    /// The pattern and the phrase, for a failure to name.
    pub whole: (Term, Term),
}

impl Run<'_> {
    fn mismatch(&self) -> Failure {
        Failure::Mismatch { pattern: self.whole.0, found: self.whole.1 }
    }

    /// Whether the term is a metavariable or an arbitrary phrase that may stand for several operands.
    fn may_be_run(&self, terms: &Terms, term: Term) -> bool {
        let (Head::Var(_, sort) | Head::Given(_, sort)) = terms.head(term) else { return false };
        terms.signature().ctor(self.ctor).typings.iter().any(|typing| typing.result.contains(sort))
    }
}

/// Runs of an associative operator.
impl Choices<'_> {
    fn split(&mut self, mut bindings: Bindings, mut run: Run) -> Result<Bindings, Failure> {
        while let [part, parts @ ..] = run.parts
            && let Some(width) = self.width(&bindings, &run, *part)?
        {
            let (taken, operands) = run.operands.split_at(width.min(run.operands.len()));
            self.bind_operands(&mut bindings, &run, *part, taken)?;
            run = Run { parts, operands, ..run };
        }
        while let [parts @ .., part] = run.parts
            && let Some(width) = self.width(&bindings, &run, *part)?
        {
            let (operands, taken) = run.operands.split_at(run.operands.len().saturating_sub(width));
            self.bind_operands(&mut bindings, &run, *part, taken)?;
            run = Run { parts, operands, ..run };
        }
        match *run.parts {
            [] if run.operands.is_empty() => self.finish(bindings),
            [] => Err(run.mismatch()),
            [only] => self.bind_operands(&mut bindings, &run, only, run.operands).and_then(|()| self.finish(bindings)),
            [first, ref parts @ ..] => {
                // A split may also fall inside an arbitrary operand.
                if let Some(&open) = run.operands.iter().find(|&&operand| run.may_be_run(self.terms, operand)) {
                    self.doubt.get_or_insert(Doubt::Arbitrary(open).into());
                }
                let mut starts: Vec<Term> = Vec::new();
                for &operand in &run.operands[..run.operands.len().saturating_sub(parts.len())] {
                    starts.push(starts.last().map_or(operand, |&start| self.terms.app(run.ctor, &[start, operand])));
                }
                self.terms.spend(starts.len() as u64);
                self.first(run.mismatch(), starts.into_iter().enumerate().rev(), |choices, (last, start)| {
                    let (mut bindings, rest) =
                        (bindings.clone(), Run { parts, operands: &run.operands[last + 1..], ..run });
                    let bound = bindings.bind(choices.terms, first, start);
                    Some(bound.and_then(|()| deeper(|| choices.split(bindings, rest))))
                })
            }
        }
    }

    /// How many operands a part of the pattern takes, unless it may take any number.
    fn width(&mut self, bindings: &Bindings, run: &Run, part: Term) -> Result<Option<usize>, Doubt> {
        let Head::Var(index, _) = self.terms.head(part) else { return Ok(Some(1)) };
        match bindings.values[index as usize] {
            Some(value) => Ok(Some(self.terms.operands(value, run.ctor)?.len())),
            None => Ok((!run.may_be_run(self.terms, part)).then_some(1)),
        }
    }

    fn bind_operands(&mut self, bindings: &mut Bindings, run: &Run, part: Term, taken: &[Term]) -> Result<(), Failure> {
        if taken.is_empty() {
            return Err(run.mismatch());
        }
        let taken = self.terms.chain(run.ctor, taken);
        bindings.bind(self.terms, part, taken)
    }
}

/// Bound names.
impl Choices<'_> {
    fn rename(&mut self, bindings: Bindings, binder: Binder, pattern: Term, found: Term) -> Result<Bindings, Failure> {
        let (names, written) = (self.terms.args(pattern)[binder.names], self.terms.args(found)[binder.names]);
        if bindings.unknowns(self.terms, names) == 0 {
            let names = bindings.build(self.terms, names)?;
            return self.with_names(bindings, pattern, found, names);
        }
        let (mismatch, before) = (Failure::Mismatch { pattern, found }, self.matches);
        self.first(mismatch, [true, false].into_iter(), |choices, is_as_written| match is_as_written {
            true => Some(choices.with_names(bindings.clone(), pattern, found, written)),
            false if choices.matches > before && !choices.every_name => None,
            false => Some(choices.other_names(&bindings, (pattern, found), written, &[])),
        })
    }

    /// Tries each way to choose the rest of the names that are bound in place of the `written` ones.
    fn other_names(
        &mut self,
        bindings: &Bindings,
        (pattern, found): (Term, Term),
        written: Term,
        chosen: &[Term],
    ) -> Result<Bindings, Failure> {
        let mismatch = Failure::Mismatch { pattern, found };
        let Some(&old) = self.terms.bound_names(found)?.get(chosen.len()) else {
            let is_list = matches!(self.terms.head(written), Head::App(_));
            let names = if is_list { self.terms.list(chosen.iter().copied()) } else { chosen[0] };
            return if names == written {
                Err(mismatch)
            } else {
                self.with_names(bindings.clone(), pattern, found, names)
            };
        };
        let known = bindings.values.iter().flatten().chain(bindings.waiting.iter().map(|(_, found)| found));
        let patterns = bindings.waiting.iter().map(|&(pattern, _)| pattern).chain([pattern]);
        let constants =
            patterns.flat_map(|pattern| self.terms.parts(pattern)).filter(|&part| !self.terms.has_var(part));
        let around: Vec<Term> = known.chain(chosen).copied().chain([found]).chain(constants).collect();
        let mut names = vec![self.terms.fresh(old, &around)];
        let all = self.terms.list(around);
        names.extend(self.terms.parts(all).filter(|&part| self.terms.may_be_name_like(part, old)));
        let before = self.matches;
        self.first(mismatch, names.into_iter(), |choices, name| {
            let is_settled = choices.matches > before && !choices.every_name;
            let chosen = [chosen, &[name]].concat();
            (!is_settled).then(|| deeper(|| choices.other_names(bindings, (pattern, found), written, &chosen)))
        })
    }

    /// Matches a binder's pattern against `found`, renamed so that it binds `names`.
    fn with_names(
        &mut self,
        mut bindings: Bindings,
        pattern: Term,
        found: Term,
        names: Term,
    ) -> Result<Bindings, Failure> {
        let Some(renamed) = self.terms.with_bound_names(found, names)? else {
            // Matching it as it stands shows where the names differ.
            bindings.bind_arguments(self.terms, pattern, found)?;
            return Err(Failure::Mismatch { pattern, found });
        };
        bindings.bind_arguments(self.terms, pattern, renamed)?;
        self.finish(bindings)
    }
}
