//! The values to try for a claim's variables.
//!
//! They come in three streams: from the rules of one hypothesis by size, from the grammar by size, and at random.
//! The stream that has cost least so far is next, so that none can starve the others.

use std::rc::Rc;

use fastrand::Rng;

use super::Claim;
use crate::kernel::language::Language;
use crate::kernel::term::{Args, Sort, Term, Terms};
use crate::kernel::{Bindings, Kernel, NoOracle};
use crate::prove::search::{Generator, Phrases, combination, shares};

/// The most terms that the arena grows by. Then it starts again, with only the random stream.
const MOST_TERMS: usize = 400_000;
/// The most work for the ordered streams to make their instances, which bounds the memory that they keep.
const MOST_WORK: u64 = 12_000_000;
/// The least work that making one size may take at a time, and the most for one random instance.
const TURN: u64 = 50_000;
const RANDOM_TURN: u64 = 3_000;
const LARGEST: usize = 30;
/// The random stream gets less than an equal share while the others last.
const RANDOM_WEIGHT: u64 = 2;

pub type Instance = Vec<(usize, Term)>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Rules,
    Grammar,
    Random,
}

struct Stream {
    source: Source,
    spent: u64,
    /// The size that `batches` have, beyond the least. For the random stream, how many instances it has made.
    size: usize,
    /// Each has a list to choose from for the hypothesis, if the source is its rules, and one for each other variable.
    batches: Vec<Vec<Rc<[Term]>>>,
    /// How many have been taken from the last batch.
    taken: usize,
}

pub struct Instances<'a> {
    language: &'a Language,
    claim: &'a Claim<'a>,
    start: &'a Terms,
    /// The arena that the instances are in.
    pub terms: Terms,
    generator: Generator,
    rng: Rng,
    streams: Vec<Stream>,
    /// The stream of the last instance.
    last: usize,
    /// The work that the ordered streams have taken to make their instances.
    ordered_work: u64,
}

fn kernel<'k>(language: &'k Language, terms: &'k mut Terms, oracle: &'k mut NoOracle) -> Kernel<'k> {
    Kernel { language, terms, oracle, fuel: RANDOM_TURN }
}

impl<'a> Instances<'a> {
    pub fn new(language: &'a Language, start: &'a Terms, claim: &'a Claim) -> Instances<'a> {
        let terms = start.clone();
        let generator = Generator::new(language, Phrases::new(claim.mentioned.clone()));
        let sources = [claim.hypothesis.map(|_| Source::Rules), Some(Source::Grammar), Some(Source::Random)];
        let stream = |source| Stream { source, spent: 0, size: 0, batches: Vec::new(), taken: 0 };
        let mut streams: Vec<Stream> = sources.into_iter().flatten().map(stream).collect();
        streams.retain(|own| own.source == Source::Grammar || !claim.inputs.is_empty());
        Instances {
            language,
            claim,
            start,
            terms,
            generator,
            rng: Rng::with_seed(1),
            streams,
            last: 0,
            ordered_work: 0,
        }
    }

    pub fn is_over(&self) -> bool {
        self.streams.is_empty()
    }

    /// Counts the work of testing the last instance against its stream.
    pub fn charge(&mut self, work: u64) {
        if let Some(stream) = self.streams.get_mut(self.last) {
            stream.spent += work * if stream.source == Source::Random { RANDOM_WEIGHT } else { 1 };
        }
    }

    /// Does a turn's work, but no more than `most`. It gives an instance if it has come to one, and the work.
    pub fn next(&mut self, most: u64) -> (Option<Instance>, u64) {
        if self.terms.size() > self.start.size() + MOST_TERMS || self.ordered_work > MOST_WORK {
            self.streams.retain(|stream| stream.source == Source::Random);
            self.generator = Generator::new(self.language, Phrases::new(self.claim.mentioned.clone()));
            (self.terms, self.ordered_work) = (self.start.clone(), 0);
        }
        let Some(at) = (0..self.streams.len()).min_by_key(|&at| self.streams[at].spent) else { return (None, 1) };
        let (before, is_random) = (self.terms.effort(), self.streams[at].source == Source::Random);
        let turn = if is_random { RANDOM_TURN } else { (self.streams[at].spent / 2).clamp(TURN, MOST_WORK / 8) };
        (self.last, self.generator.limit) = (at, self.terms.limit(turn.min(most)));
        let instance = if is_random { self.random(at) } else { self.in_order(at) };
        let work = self.terms.effort() - before + 1;
        self.ordered_work += if is_random { 0 } else { work };
        self.charge(work);
        let largest = if self.claim.inputs.is_empty() { 1 } else { LARGEST };
        if !is_random && self.streams[at].size >= largest && self.streams[at].batches.is_empty() {
            self.streams.remove(at);
        }
        (instance, work)
    }

    fn in_order(&mut self, at: usize) -> Option<Instance> {
        let hypothesis = self.claim.hypothesis.filter(|_| self.streams[at].source == Source::Rules);
        let stream = &mut self.streams[at];
        let Some(batch) = stream.batches.last() else {
            let size = stream.size;
            let batches = self.batches(hypothesis, size)?;
            (self.streams[at].batches, self.streams[at].size) = (batches, size + 1);
            return None;
        };
        let Some(values) = combination(batch, stream.taken) else {
            stream.batches.pop();
            stream.taken = 0;
            return None;
        };
        stream.taken += 1;
        self.instance(hypothesis, &values)
    }

    /// The variables that the hypothesis, if there is one, does not give values to.
    fn others(&self, hypothesis: Option<Term>) -> Vec<usize> {
        let given: Vec<usize> = hypothesis.iter().flat_map(|&own| self.terms.variables(own)).collect();
        self.claim.inputs.iter().copied().filter(|variable| !given.contains(variable)).collect()
    }

    fn sorts(&self, hypothesis: Option<Term>) -> Vec<Sort> {
        self.others(hypothesis).into_iter().map(|variable| self.claim.query.variables[variable].sort).collect()
    }

    /// `None` if the turn ends first.
    fn batches(&mut self, hypothesis: Option<Term>, extra: usize) -> Option<Vec<Vec<Rc<[Term]>>>> {
        let (sorts, first, oracle) = (self.sorts(hypothesis), usize::from(hypothesis.is_some()), &mut NoOracle);
        let (kernel, mut batches) = (&mut kernel(self.language, &mut self.terms, oracle), Vec::new());
        for sizes in shares(first + sorts.len() + extra, first + sorts.len()) {
            kernel.terms.spend(sizes.len() as u64);
            let mut batch = self.generator.phrases.lists(kernel, &sorts, &sizes[first..]);
            if let Some(hypothesis) = hypothesis {
                batch.insert(0, self.generator.of_size(kernel, hypothesis, sizes[0])?);
            }
            batches.extend(batch.iter().all(|list| !list.is_empty()).then_some(batch));
        }
        Some(batches)
    }

    fn random(&mut self, at: usize) -> Option<Instance> {
        self.streams[at].size += 1;
        let made = self.streams[at].size;
        let hypothesis = self.claim.hypothesis.filter(|_| !made.is_multiple_of(3));
        let (largest, sorts, oracle) = ((6 + made / 40).min(LARGEST) as u32, self.sorts(hypothesis), &mut NoOracle);
        let (kernel, rng, mut values) =
            (&mut kernel(self.language, &mut self.terms, oracle), &mut self.rng, Args::new());
        if let Some(hypothesis) = hypothesis {
            let size = rng.u32(2..=largest) as usize;
            values.push(self.generator.random(kernel, rng, hypothesis, size)?);
        }
        for sort in sorts {
            let most = rng.u32(1..=largest);
            let size = rng.u32(most / 2..=most) as usize;
            values.push(self.generator.phrases.random(kernel, rng, sort, size)?);
        }
        self.instance(hypothesis, &values)
    }

    /// The values start with an instance of the hypothesis, if there is one.
    fn instance(&mut self, hypothesis: Option<Term>, values: &[Term]) -> Option<Instance> {
        let mut bindings = Bindings::new(self.claim.query.variables.len());
        if let Some(hypothesis) = hypothesis {
            bindings
                .bind(&mut self.terms, hypothesis, values[0])
                .and_then(|()| bindings.finish(&mut self.terms))
                .ok()?;
        }
        let given = bindings.values.iter().enumerate().filter_map(|(variable, value)| Some((variable, (*value)?)));
        let others =
            self.others(hypothesis).into_iter().zip(values[usize::from(hypothesis.is_some())..].iter().copied());
        Some(given.chain(others).collect())
    }
}
