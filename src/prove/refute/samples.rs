//! Inputs that put some of a language's rules to work, with what the language makes of each.
//!
//! Random phrases are built around the constructs that those rules are about. They are sorted into kinds by how
//! often their derivations use each rule, and half of the later ones are made by changing one of a kind. So a loop
//! that runs three rounds, or a phrase that only just has no type, is soon as common as any other.

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::behaviour::{Behaviour, Question};
use crate::kernel::Reason;
use crate::kernel::language::{Class, RuleId};
use crate::kernel::term::{Args, Ctor, Head, Sort, Term};
use crate::prove::Context;
use crate::prove::search::{Phrases, pick, size};

/// The most inputs that are tried for one form, and the most work for them all.
const TRIES: usize = 8_000;
const WORK: u64 = 10_000_000;
/// The most samples that are kept, in all and of one kind.
const KEPT: usize = 400;
const KEPT_OF_A_KIND: usize = 80;
/// Uses of a rule are counted up to this.
const USES: usize = 3;
const LARGEST: usize = 48;
/// The sizes of new phrases. An operator between two leaves has 3, and an assignment of that has 5.
const SIZES: [usize; 10] = [1, 1, 2, 3, 3, 3, 4, 5, 5, 5];

/// What the samples are to be about.
pub struct Focus {
    pub rules: Vec<RuleId>,
    /// What most inputs should have in them.
    pub constructs: Vec<Ctor>,
    /// What none may have.
    pub avoided: Vec<Ctor>,
}

pub struct Sample {
    /// A judgement with an unknown for each result.
    pub goal: Term,
    /// It is complete.
    pub behaviour: Behaviour,
    /// The rules of the focus that its derivations use.
    pub used: Vec<RuleId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Kind {
    /// How often each rule is used. An input with no derivation has the counts of the one that it was made from.
    uses: Vec<usize>,
    /// Whether it has none of the constructs, one, or more.
    constructs: usize,
    has_result: bool,
    /// Whether a result has a part that the input does not.
    computes: bool,
}

/// A part of a phrase: the arguments that lead to it, and the sort that it must have.
type Place = (Vec<usize>, Sort);

struct Drawing<'a, 'c> {
    cx: &'a mut Context<'c>,
    question: &'a Question,
    focus: &'a Focus,
    phrases: Phrases,
    /// One name of each kind that is used most, so that the parts of a phrase bear on each other.
    favourites: Vec<Term>,
    rng: Rng,
}

impl Context<'_> {
    /// The same samples every time, the smallest first. Each search has the context's budget.
    pub fn samples(&mut self, question: &Question, focus: &Focus) -> Vec<Sample> {
        let (limit, phrases) = (self.terms.limit(WORK), Phrases::new(vec![self.terms.int(2), self.terms.int(3)]));
        let mut drawing =
            Drawing { cx: self, question, focus, phrases, favourites: Vec::new(), rng: Rng::with_seed(1) };
        let (mut kinds, mut seen) = (IndexMap::<Kind, Vec<Sample>>::new(), FxHashSet::default());
        // Where search does not end, a loop is getting somewhere, and a small change may make it stop.
        let mut endless: Vec<Term> = Vec::new();
        for turn in 0..TRIES {
            if drawing.cx.terms.is_past(limit) {
                break;
            }
            let parent = kinds.get_index(drawing.below(kinds.len())).filter(|_| turn % 2 == 1);
            let goal = match parent {
                Some((_, samples)) => pick(&mut drawing.rng, samples).and_then(|own| drawing.changed(own.goal)),
                None if turn % 16 == 0 => pick(&mut drawing.rng, &endless).and_then(|&own| drawing.changed(own)),
                None => drawing.fresh(),
            };
            let Some(goal) = goal.filter(|&goal| seen.insert(goal) && drawing.is_fit(goal)) else { continue };
            let behaviour = drawing.cx.behaviour(goal);
            if !behaviour.is_complete {
                endless.extend((drawing.count(goal, &focus.constructs) > 0).then_some(goal));
                continue;
            }
            let mut kind = drawing.kind(goal, &behaviour);
            let used: Vec<RuleId> =
                focus.rules.iter().zip(&kind.uses).filter(|(_, count)| **count > 0).map(|(&rule, _)| rule).collect();
            if let Some((parent, _)) = parent.filter(|_| !kind.has_result && used.is_empty() && kind.constructs > 0) {
                kind.uses = parent.uses.clone();
            }
            let samples = kinds.entry(kind).or_default();
            samples.extend((samples.len() < KEPT_OF_A_KIND).then_some(Sample { goal, behaviour, used }));
        }
        // Each kind gives one in turn, and those with results give two.
        let ranked = kinds
            .into_iter()
            .flat_map(|(kind, samples)| (0..).step_by(if kind.has_result { 1 } else { 2 }).zip(samples));
        let mut ranked: Vec<(usize, Sample)> = ranked.collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        let mut samples: Vec<Sample> = ranked.into_iter().take(KEPT).map(|(_, sample)| sample).collect();
        samples.sort_by_cached_key(|sample| size(self.terms, sample.goal));
        samples
    }
}

impl Drawing<'_, '_> {
    fn below(&mut self, count: usize) -> usize {
        self.rng.u32(0..count.max(1) as u32) as usize
    }

    fn is_fit(&mut self, goal: Term) -> bool {
        let terms = &*self.cx.terms;
        let mut arguments = terms.args(goal).iter().zip(&self.question.arguments);
        size(terms, goal) <= LARGEST
            && arguments.all(|(&part, &(sort, is_result))| is_result || terms.sorts(part).contains(sort))
            && self.count(goal, &self.focus.avoided) == 0
            && self.cx.kernel().vet(goal).is_ok()
    }

    fn count(&self, phrase: Term, ctors: &[Ctor]) -> usize {
        let terms = &*self.cx.terms;
        terms.parts(phrase).filter(|&part| matches!(terms.head(part), Head::App(own) if ctors.contains(&own))).count()
    }

    fn kind(&self, goal: Term, behaviour: &Behaviour) -> Kind {
        let steps = || behaviour.results.iter().chain(&behaviour.stuck).flat_map(|derivation| &derivation.steps);
        let uses =
            |&rule: &RuleId| steps().filter(|step| matches!(step.reason, Reason::Rule(own) if own == rule)).count();
        let terms = &*self.cx.terms;
        let given: FxHashSet<Term> = terms.parts(goal).collect();
        let mut parts = behaviour.results.iter().flat_map(|result| terms.parts(result.conclusion()));
        Kind {
            uses: self.focus.rules.iter().map(|rule| uses(rule).min(USES)).collect(),
            constructs: self.count(goal, &self.focus.constructs).min(2),
            has_result: !behaviour.results.is_empty(),
            computes: parts.any(|part| !matches!(terms.head(part), Head::App(_)) && !given.contains(&part)),
        }
    }

    /// A new goal. A few have no construct, to show rules that reach too far.
    fn fresh(&mut self) -> Option<Term> {
        let mut arguments = Args::new();
        for (number, &(sort, is_result)) in (0..).zip(&self.question.arguments) {
            arguments.push(if is_result { self.cx.terms.var(number, sort) } else { self.phrase(sort)? });
        }
        let mut goal = self.cx.terms.app(self.question.ctor, &arguments);
        for _ in 0..*pick(&mut self.rng, &[0, 1, 1, 1, 1, 1, 1, 2])? {
            goal = self.with_construct(goal).unwrap_or(goal);
        }
        Some(goal)
    }

    /// The goal with one of the constructs in place of some part, which is most often the outermost that will do.
    fn with_construct(&mut self, goal: Term) -> Option<Term> {
        let (ctor, signature) = (*pick(&mut self.rng, &self.focus.constructs)?, self.cx.terms.signature().clone());
        let typing = pick(&mut self.rng, &signature.ctor(ctor).typings)?;
        let mut places = self.inputs(goal);
        places.retain(|&(_, sort)| typing.result.contains(sort));
        let is_outermost = self.count(goal, &self.focus.constructs) == 0 && self.below(3) > 0;
        let (path, _) = if is_outermost { places.first() } else { pick(&mut self.rng, &places) }?;
        let mut arguments = Args::new();
        for &sort in &typing.arguments {
            arguments.push(self.phrase(sort)?);
        }
        let construct = self.cx.terms.app(ctor, &arguments);
        Some(self.put(goal, path, construct))
    }

    /// The goal with a new phrase in place of one part.
    fn changed(&mut self, goal: Term) -> Option<Term> {
        if self.below(10) == 0 {
            return self.with_construct(goal);
        }
        let places = self.inputs(goal);
        let (path, sort) = pick(&mut self.rng, &places)?;
        let new = self.phrase(*sort)?;
        Some(self.put(goal, path, new))
    }

    /// A random phrase, whose maps have a value for nearly every name that a phrase may use.
    fn phrase(&mut self, sort: Sort) -> Option<Term> {
        let size = *pick(&mut self.rng, &SIZES)?;
        let all = self.phrases.of_size(&mut self.cx.kernel(), sort, size);
        let mut phrase = match pick(&mut self.rng, &all) {
            Some(&phrase) if self.below(6) > 0 => phrase,
            _ => self.phrases.random(&mut self.cx.kernel(), &mut self.rng, sort, size + 2)?,
        };
        let mut places = Vec::new();
        self.places(phrase, (Vec::new(), sort), &mut places);
        for (path, sort) in places {
            let info = self.cx.language.grammar.sort(sort);
            if let ([Class::Map { key, value, base }], []) = (&info.classes[..], &info.alternatives[..]) {
                let map = self.map(*key, *value, *base);
                phrase = self.put(phrase, &path, map);
            } else if let Some(name) = self.favourite(phrase, &path, sort) {
                phrase = self.put(phrase, &path, name);
            }
        }
        Some(phrase)
    }

    /// What often takes the place of a name, and sometimes of a number.
    fn favourite(&mut self, phrase: Term, path: &[usize], sort: Sort) -> Option<Term> {
        let (roll, terms) = (self.below(8), &*self.cx.terms);
        let part = path.iter().fold(phrase, |whole, &at| terms.args(whole)[at]);
        let favourite = self.favourites.iter().copied().find(|&name| terms.sorts(name).contains(sort));
        match terms.head(part) {
            Head::Name(..) if favourite.is_none() => {
                self.favourites.push(part);
                None
            }
            Head::Name(..) => favourite.filter(|_| roll < 5),
            Head::Int => favourite.filter(|_| roll < 2),
            _ => None,
        }
    }

    fn map(&mut self, key: Sort, value: Sort, base: Ctor) -> Term {
        let mut entries = Vec::new();
        for (at, key) in self.phrases.smallest(&mut self.cx.kernel(), key, 3).into_iter().enumerate() {
            // The third name is rare in phrases.
            if self.below(16) < if at < 2 { 15 } else { 4 } {
                let size = *pick(&mut self.rng, &[1, 1, 1, 3]).unwrap_or(&1);
                // Counting starts low.
                let least = self.phrases.smallest(&mut self.cx.kernel(), value, 1).pop().filter(|_| self.below(3) == 0);
                let value = least.or_else(|| self.phrases.random(&mut self.cx.kernel(), &mut self.rng, value, size));
                entries.extend(value.map(|value| (key, value)));
            }
        }
        let empty = self.cx.terms.empty_map(base);
        self.cx.terms.update(empty, entries)
    }

    /// The places in a goal's inputs, each before those inside it.
    fn inputs(&self, goal: Term) -> Vec<Place> {
        let mut places = Vec::new();
        for (at, &(sort, _)) in self.question.arguments.iter().enumerate().filter(|(_, (_, is_result))| !is_result) {
            self.places(self.cx.terms.args(goal)[at], (vec![at], sort), &mut places);
        }
        places
    }

    fn places(&self, phrase: Term, (path, sort): Place, all: &mut Vec<Place>) {
        let (terms, parts) = (&*self.cx.terms, self.cx.terms.args(phrase));
        all.push((path.clone(), sort));
        let Head::App(ctor) = terms.head(phrase) else { return };
        let fitting = terms.signature().ctor(ctor).typings.iter().filter(|typing| {
            typing.result.contains(sort)
                && parts.iter().zip(&typing.arguments).all(|(&part, &sort)| terms.sorts(part).contains(sort))
        });
        // The typing that says least of the whole asks least of the parts.
        let Some(typing) = fitting.min_by_key(|typing| typing.result.iter().count()) else { return };
        for (at, (&part, &sort)) in parts.iter().zip(&typing.arguments).enumerate() {
            self.places(part, ([&path[..], &[at]].concat(), sort), all);
        }
    }

    fn put(&mut self, phrase: Term, path: &[usize], new: Term) -> Term {
        let Some((&at, rest)) = path.split_first() else { return new };
        let mut parts = self.cx.terms.args_of(phrase);
        parts[at] = self.put(parts[at], rest, new);
        self.cx.terms.rebuild(phrase, &parts)
    }
}
