//! Where two phrases differ, and where that is in the text.

use super::{Claim, Explainer};
use crate::base::diagnostic::{Fault, listed};
use crate::base::source::Span;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Ctor, Head, Term, deeper};

/// The longest phrase that a label quotes.
const LABELLED: usize = 40;
/// The longest judgement that a reader can compare with another at a glance.
const GLANCED: usize = 72;
/// The longest phrase that is always quoted whole beside another.
const LONG: usize = 50;
/// How far down a difference is followed.
const DEEPEST: usize = 1000;
/// The longest judgement in which a part is looked for.
const LOCATED: usize = 100_000;

/// The smallest parts that hold every difference, and the way down to them.
pub struct Difference {
    pub expected: Term,
    pub found: Term,
    path: Vec<usize>,
}

impl Explainer<'_> {
    /// Whether `found` is `expected`, with something of the right sort for each metavariable.
    fn agrees(&mut self, expected: Term, found: Term) -> bool {
        match self.terms.head(expected) {
            Head::Var(_, sort) => self.terms.sorts(found).contains(sort),
            _ if !self.terms.has_var(expected) => self.terms.same(expected, found) == Ok(true),
            Head::App(_) => self.differing(expected, found).is_some_and(|places| places.is_empty()),
            _ => false,
        }
    }

    /// The arguments that differ, if the two have the same constructor.
    fn differing(&mut self, expected: Term, found: Term) -> Option<Vec<usize>> {
        let head = self.terms.head(expected);
        (head == self.terms.head(found) && matches!(head, Head::App(_))).then(|| {
            let (own, others) = (self.terms.args_of(expected), self.terms.args_of(found));
            (0..own.len()).filter(|&at| !deeper(|| self.agrees(own[at], others[at]))).collect()
        })
    }

    pub(super) fn difference(&mut self, expected: Term, found: Term) -> Difference {
        let mut difference = Difference { expected, found, path: Vec::new() };
        while let Some(places) = self.differing(difference.expected, difference.found) {
            // The parts of a judgement are told apart even where several differ.
            let at = match places[..] {
                [only] if difference.path.len() < DEEPEST => only,
                [first, ..] if difference.path.is_empty() => first,
                _ => break,
            };
            difference.expected = self.terms.args(difference.expected)[at];
            difference.found = self.terms.args(difference.found)[at];
            difference.path.push(at);
        }
        difference
    }

    /// The two versions of the judgement's first part that differs. Numerals need no quotes.
    pub(super) fn headline(&mut self, rule: RuleId, expected: Term, found: Term) -> String {
        let at = self.differing(expected, found).and_then(|places| places.first().copied());
        let [expected, found] = [expected, found].map(|whole| at.map_or(whole, |at| self.terms.args(whole)[at]));
        if let Some(excerpts) = self.excerpts(rule, expected, found) {
            return excerpts;
        }
        let shown = |phrase: Term| match self.terms.head(phrase) {
            Head::Int => self.printer().brief(phrase),
            _ => self.kind_of(rule, phrase),
        };
        format!("{} here, not {}", shown(expected), shown(found))
    }

    /// The smallest parts in which two long phrases differ, if those are much shorter.
    pub fn excerpts(&mut self, rule: RuleId, expected: Term, found: Term) -> Option<String> {
        let length = self.quote(found).chars().count();
        if length <= LONG {
            return None;
        }
        let mut pair = [expected, found];
        for _ in 0..DEEPEST {
            let Some(&[only]) = self.differing(pair[0], pair[1]).as_deref() else { break };
            pair = pair.map(|whole| self.terms.args(whole)[only]);
        }
        if let Some(entries) = self.entries(pair[0], pair[1]) {
            return Some(format!("something else here: {entries}"));
        }
        let (wanted, written) = (self.kind_of(rule, pair[0]), self.quote(pair[1]));
        (wanted.chars().count() + written.chars().count() < length)
            .then(|| format!("this with {wanted} in place of {written}"))
    }

    /// Says how a long judgement differs from the expected one, if that is quicker than showing both.
    pub(super) fn changes(&mut self, rule: RuleId, expected: Term, found: Term) -> Option<String> {
        let length = self.quote(found).chars().count();
        let places = self.differing(expected, found).filter(|places| length > GLANCED && places.len() <= 2)?;
        let mut changes = Vec::new();
        for at in places {
            let mut pair = [expected, found].map(|whole| self.terms.args(whole)[at]);
            // The widest parts that are short show best where the difference is.
            for _ in 0..DEEPEST {
                let is_list = self.terms.head(pair[1]) == Head::App(Ctor::SNOC);
                let is_short = !is_list && self.quote(pair[1]).chars().count() <= LABELLED;
                let Some(&[only]) = self.differing(pair[0], pair[1]).as_deref().filter(|_| !is_short) else { break };
                pair = pair.map(|whole| self.terms.args(whole)[only]);
            }
            changes.push(format!("{} in place of {}", self.kind_of(rule, pair[0]), self.quote(pair[1])));
        }
        Some(changes.join(", and ")).filter(|text| (1..2 * length).contains(&text.chars().count()))
    }

    /// A pattern, with its sort if it is one metavariable.
    pub(super) fn kind_of(&self, rule: RuleId, pattern: Term) -> String {
        match self.terms.head(pattern) {
            Head::Var(_, sort) => {
                format!("{} ({})", self.language.grammar.describe(sort), self.quote_in(rule, pattern))
            }
            _ => self.quote_in(rule, pattern),
        }
    }

    /// Marks the part of `found` that differs from `expected`, and spells out what a mark cannot.
    pub(super) fn contrast(&mut self, fault: Fault, rule: RuleId, expected: Term, found: Claim) -> Fault {
        let difference = self.difference(expected, found.judgement);
        let (span, is_exact) = self.locate(found, &difference.path);
        let (wanted, written) = (self.kind_of(rule, difference.expected), self.quote(difference.found));
        let entries = self.entries(difference.expected, difference.found);
        let is_short = wanted.chars().count() <= LABELLED;
        let is_plain = is_exact && is_short
            || difference.path.len() <= 1 && span.start >= fault.span.start && span.end <= fault.span.end;
        let words =
            (!is_plain && !difference.path.is_empty()).then(|| format!("it has {written} where {wanted} is expected"));
        let label = if is_exact && is_short { format!("expected {wanted}") } else { "this differs".to_owned() };
        let words = entries.or(words).filter(|words| !fault.message.ends_with(words));
        fault.label(span, label).hints(words).hints(self.capture(expected, found.judgement))
    }

    /// Names a variable that a binder of `found` binds, and that the same binder of `expected` leaves free.
    pub(super) fn capture(&mut self, expected: Term, found: Term) -> Option<String> {
        let mut pending = vec![(expected, found)];
        for _ in 0..DEEPEST {
            let (own, other) = pending.pop()?;
            if self.terms.head(own) != self.terms.head(other) {
                continue;
            }
            let binder = self.terms.binder(other);
            let (Ok(kept), Ok(names)) = (self.terms.bound_names(own), self.terms.bound_names(other)) else { continue };
            let parts = self.terms.args_of(own).into_iter().zip(self.terms.args_of(other)).enumerate();
            for (at, (own, other)) in parts.filter(|(_, (own, other))| own != other || binder.is_some()) {
                pending.push((own, other));
                if !binder.is_some_and(|binder| binder.covers(at)) {
                    continue;
                }
                for &name in names.iter().filter(|name| !kept.contains(name)) {
                    if [own, other].into_iter().all(|body| self.terms.is_free(name, body) == Ok(true)) {
                        let name = self.quote(name);
                        return Some(format!(
                            "{name} should stay free, but is captured here: rename the bound variable"
                        ));
                    }
                }
            }
        }
        None
    }

    /// How two maps differ, entry by entry.
    fn entries(&mut self, expected: Term, found: Term) -> Option<String> {
        let is_map = |term: Term| self.terms.head(term) == Head::Map;
        if !is_map(expected) || !is_map(found) || self.terms.args(expected)[0] != self.terms.args(found)[0] {
            return None;
        }
        let [own, others]: [Vec<(Term, Term)>; 2] = [expected, found].map(|map| self.terms.entries(map).collect());
        let default = self.terms.default_of(expected).filter(|_| self.terms.is_base(self.terms.args(expected)[0]));
        let value_in = |entries: &[(Term, Term)], key: Term| {
            entries.binary_search_by_key(&key, |e| e.0).ok().map(|at| entries[at].1)
        };
        let should_be = |key: Term, value: Term, other: Term| {
            format!("{} should be {}, not {}", self.quote(key), self.quote(value), self.quote(other))
        };
        let wrong = own.iter().filter_map(|&(key, value)| match value_in(&others, key).or(default) {
            None => Some(format!("the entry for {} is missing", self.quote(key))),
            Some(other) if other != value => Some(should_be(key, value, other)),
            Some(_) => None,
        });
        let extra = others.iter().filter(|&&(key, _)| value_in(&own, key).is_none());
        let extra = extra.map(|&(key, other)| match default {
            Some(value) => should_be(key, value, other),
            None => format!("there should be no entry for {}", self.quote(key)),
        });
        Some(listed(&wrong.chain(extra).take(4).collect::<Vec<_>>(), "and")).filter(|text| !text.is_empty())
    }

    /// Where the claim has `found` in the place that `pattern` has in `whole`.
    pub(super) fn place_of(&mut self, claim: Claim, whole: Term, (pattern, found): (Term, Term)) -> Span {
        let mut pending = vec![(whole, claim.judgement, Vec::new())];
        while let Some((own, other, path)) = pending.pop() {
            if (own, other) == (pattern, found) {
                return self.locate(claim, &path).0;
            } else if self.terms.head(own) == self.terms.head(other) {
                let pairs = self.terms.args(own).iter().zip(self.terms.args(other)).enumerate().rev();
                pending.extend(pairs.map(|(at, (&own, &other))| (own, other, [&path[..], &[at]].concat())));
            }
        }
        claim.span
    }

    /// The text of the part at the end of `path`, or else of the abbreviation that it is in.
    fn locate(&mut self, claim: Claim, path: &[usize]) -> (Span, bool) {
        let text = self.source.slice(claim.span);
        let sort = self.printer().widest_sort(claim.judgement);
        let mut places = if text.len() <= LOCATED { self.reader().locate(text, sort) } else { Vec::new() };
        places.sort_by_key(|&(_, span)| (span.start, std::cmp::Reverse(span.end)));
        let (mut phrase, mut span) = (claim.judgement, Span::new(0, text.len()));
        let is_exact = path.iter().all(|&at| {
            let mut next = Span { end: span.start, ..span };
            for &part in &self.terms.args(phrase)[..=at] {
                let is_it =
                    |&&(own, place): &&(Term, Span)| own == part && place.start >= next.end && place.end <= span.end;
                match places.iter().find(is_it) {
                    Some(&(_, place)) => next = place,
                    None if part == Term::NIL && at == 1 && self.terms.head(phrase) == Head::App(Ctor::SNOC) => {}
                    None => return false,
                }
            }
            (phrase, span) = (self.terms.args(phrase)[at], next);
            true
        });
        (Span { start: claim.span.start + span.start, end: claim.span.start + span.end }, is_exact)
    }
}
