//! What a proof may write that is in no grammar: a substitution `E{1/z}`, a look-up `s(x)`, and `⊢_big`
//! before a judgement.
//!
//! They are looked for only in a text that cannot be read as it is. Each is worked out, innermost first, and
//! is replaced by a word of the same length that stands for its result. So all else in the text keeps its place.

use std::ops::Range;

use super::{Misreading, Reader, Readings, Vocabulary};
use crate::base::source::Span;
use crate::kernel::language::Class;
use crate::kernel::term::{Doubt, Head, Sort, Sorts, Term};
use crate::syntax::{is_word, is_word_char, word_length, words};

/// The longest text that is looked into, and the most calculations in it.
const LONGEST: usize = 20_000;
const MOST: usize = 100;

/// A stretch of the text that looks like a calculation.
struct Candidate {
    whole: Range<usize>,
    /// The phrase that is substituted in, or the map.
    subject: Range<usize>,
    /// The name, or the key.
    name: Range<usize>,
    /// A look-up has none.
    value: Option<Range<usize>>,
}

impl Reader<'_> {
    pub(super) fn may_calculate(&self, text: &str, misreading: &Misreading) -> bool {
        matches!(misreading, Misreading::Unexpected { .. } | Misreading::Taken(_))
            && !self.vocabulary.closed
            && text.len() <= LONGEST
            && text.contains(['(', '[', '{', '_'])
    }

    /// Reads a text that has this misreading as it is written.
    #[cold]
    pub(super) fn read_calculations(
        &mut self,
        text: &str,
        sort: Sort,
        misreading: Misreading,
    ) -> Result<Term, Misreading> {
        if !self.may_calculate(text, &misreading) {
            return Err(misreading);
        }
        let (mut spliced, mut vocabulary) = (text.to_owned(), Vocabulary::default());
        for (_, word) in words(text) {
            let symbol = self.terms.symbol(word);
            if let Some(readings) = self.vocabulary.get(symbol) {
                vocabulary.define(symbol, readings.clone());
            }
        }
        let label = self.turnstile(text);
        spliced.replace_range(..label, &" ".repeat(label));
        let (mut done, mut unworkable): (Vec<Range<usize>>, _) = (Vec::new(), None);
        for candidate in candidates(text) {
            let Candidate { ref whole, .. } = candidate;
            let parts = [Some(&candidate.subject), Some(&candidate.name), candidate.value.as_ref()];
            let is_within =
                |inner: &Range<usize>, outer: &Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
            let is_apart = |other: &Range<usize>| other.end <= whole.start || whole.end <= other.start;
            let nests =
                |other: &Range<usize>| is_apart(other) || parts.iter().flatten().any(|part| is_within(other, part));
            if whole.start < label || !done.iter().all(nests) {
                continue;
            }
            match self.with(&vocabulary, false).calculate(&spliced, &candidate) {
                Ok(results) if results.is_empty() => {}
                Ok(results) => {
                    let word = format!("${:01$}", done.len(), whole.len() - 1);
                    vocabulary.define(self.terms.symbol(&word), results);
                    spliced.replace_range(whole.clone(), &word);
                    done.push(whole.clone());
                }
                Err(Doubt::TooLarge) => return Err(Misreading::TooCostly),
                Err(Doubt::Arbitrary(_)) => _ = unworkable.get_or_insert(Span::new(whole.start, whole.end)),
            }
        }
        let unknowns = self.unknowns;
        let read = if spliced == text {
            Err(misreading.clone())
        } else {
            self.with(&vocabulary, unknowns).read_as_written(&spliced, sort)
        };
        match (read, unworkable) {
            (Ok(phrase), _) => {
                self.hidden_word(text, &done, phrase).map_or(Ok(phrase), |span| Err(Misreading::Taken(span)))
            }
            (Err(error), Some(span)) if (span.start as usize..=span.end as usize).contains(&error.progress()) => {
                Err(Misreading::Unworkable(span))
            }
            (Err(error), _) if matches!(misreading, Misreading::Taken(_)) && spliced != text => Err(error),
            (Err(error), _) => Err(error.or_better(Some(misreading))),
        }
    }

    fn with<'r>(&'r mut self, vocabulary: &'r Vocabulary, unknowns: bool) -> Reader<'r> {
        Reader { grammar: self.grammar, parser: self.parser, terms: self.terms, vocabulary, unknowns }
    }

    /// The length of the `⊢_NAME` that the text starts with, or 0. A language with such a token has none to spare.
    fn turnstile(&self, text: &str) -> usize {
        let subscript = |text: &'_ str| {
            let rest = ["⊢_", "|-_"].into_iter().find_map(|sign| text.trim_start().strip_prefix(sign))?;
            let braced = rest.strip_prefix('{').and_then(|inside| inside.split_once('}'));
            let length = braced.filter(|(name, _)| is_word(name)).map_or(word_length(rest), |(name, _)| name.len() + 2);
            Some(text.len() - rest.len() + length).filter(|_| length > 0)
        };
        let is_token =
            self.grammar.tokens.iter().flat_map(|token| &token.spellings).any(|own| subscript(own).is_some());
        if is_token { 0 } else { subscript(text).unwrap_or(0) }
    }

    /// An abbreviation in a calculation that the phrase also binds. The calculation was done without the binder.
    fn hidden_word(&mut self, text: &str, calculations: &[Range<usize>], phrase: Term) -> Option<Span> {
        let bound: Vec<Term> =
            self.terms.parts(phrase).flat_map(|part| self.terms.bound_names(part).unwrap_or_default()).collect();
        words(text).find_map(|(at, word)| {
            let symbol = self.terms.symbol(word);
            let is_bound =
                bound.iter().any(|&name| matches!(self.terms.head(name), Head::Name(_, own) if own == symbol));
            let is_hidden =
                is_bound && self.vocabulary.get(symbol).is_some() && calculations.iter().any(|own| own.contains(&at));
            is_hidden.then(|| Span::new(at, at + word.len()))
        })
    }

    fn phrases(&mut self, text: &str) -> Readings {
        let all = self.grammar.phrase_sorts().collect();
        self.readings_by(text, all, Reader::read_as_written).unwrap_or_default()
    }

    /// Each result that the candidate may have. It has none if it is no calculation, or the language can read it.
    fn calculate(&mut self, text: &str, candidate: &Candidate) -> Result<Readings, Doubt> {
        let subject = text[candidate.subject.clone()].trim();
        if self.terms.is_spent() {
            return Err(Doubt::TooLarge);
        } else if candidate.value.is_none() && self.vocabulary.get(self.terms.symbol(subject)).is_none() {
            return Ok(Vec::new());
        }
        let mut subjects = self.phrases(subject);
        let is_map = |sorts: Sorts| {
            sorts.iter().any(|sort| {
                matches!(self.grammar.sort(sort).classes[..], [Class::Map { .. }]) && !self.grammar.has_nodes(sort)
            })
        };
        subjects.retain(|&(sorts, _)| is_map(sorts) == candidate.value.is_none());
        if subjects.is_empty() || !self.phrases(&text[candidate.whole.clone()]).is_empty() {
            return Ok(Vec::new());
        }
        let names = self.phrases(&text[candidate.name.clone()]);
        let values = candidate.value.clone().map(|value| self.phrases(&text[value]));
        let (mut results, mut unchanged) = (Vec::new(), Vec::new());
        for (sorts, subject) in subjects {
            for &(places, name) in &names {
                let Some(values) = &values else {
                    let mut classes = sorts.iter().flat_map(|sort| &self.grammar.sort(sort).classes);
                    if classes.any(|class| matches!(*class, Class::Map { key, .. } if places.contains(key))) {
                        results.extend(self.terms.lookup(subject, name)?);
                    }
                    continue;
                };
                let is_name = |sort: Sort| {
                    matches!(self.grammar.sort(sort).classes[..], [Class::Name(_)]) && !self.grammar.has_nodes(sort)
                };
                for &(_, value) in values.iter().filter(|(sorts, _)| sorts.meets(places) && places.iter().any(is_name))
                {
                    match self.terms.substitute(subject, value, name)? {
                        same if same == subject => unchanged.push(same),
                        changed => results.push(changed),
                    }
                }
            }
        }
        // Of the kinds of name that are spelt alike, the one that occurs is meant.
        let mut results = if results.is_empty() { unchanged } else { results };
        results.sort_unstable();
        results.dedup();
        results.retain(|&result| self.terms.sorts(result) != Sorts::NONE);
        Ok(results.into_iter().map(|result| (self.terms.sorts(result), result)).collect())
    }
}

/// What looks like a calculation in the text, each after those inside it.
fn candidates(text: &str) -> Vec<Candidate> {
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => groups.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    let all = groups.iter().filter_map(|group| candidate(text, &groups, group.clone()));
    let mut found: Vec<Candidate> = all.take(MOST).collect();
    found.sort_by_key(|candidate| candidate.whole.len());
    found
}

/// The calculation that has these brackets. `groups` are all the pairs of brackets, in the order of their ends.
fn candidate(text: &str, groups: &[Range<usize>], group: Range<usize>) -> Option<Candidate> {
    let (inside, opening) = (group.start + 1..group.end - 1, text.as_bytes()[group.start]);
    let word_before = |end: usize| text[..end].trim_end_matches(is_word_char).len();
    if opening == b'(' {
        let subject = word_before(group.start)..group.start;
        let is_look_up = !subject.is_empty() && !text[inside.clone()].trim().is_empty();
        return is_look_up.then_some(Candidate { whole: subject.start..group.end, subject, name: inside, value: None });
    }
    let Replacement { name, value, may_precede, may_follow } = replacement(text, inside)?;
    let value = Some(value);
    // The subject is a word or is in round brackets, and other substitutions may stand between.
    let mut start = group.start;
    while let Ok(at) = groups.binary_search_by_key(&start, |other| other.end) {
        start = groups[at].start;
        if text[start..].starts_with('(') {
            break;
        }
    }
    if !text[start..].starts_with('(') {
        start = word_before(start);
    }
    if may_follow && !text[start..].starts_with(['[', '{']) {
        return Some(Candidate { whole: start..group.end, subject: start..group.start, name, value });
    } else if !may_precede || opening != b'[' {
        return None;
    }
    let (mut end, starting_at) = (group.end, |start: usize| groups.iter().find(|other| other.start == start));
    loop {
        let rest = text[end..].trim_start();
        let start = text.len() - rest.len();
        end = match rest.bytes().next()? {
            b'[' | b'(' => starting_at(start)?.end,
            _ => text.len() - rest.trim_start_matches(is_word_char).len(),
        };
        if end == start {
            return None;
        } else if !rest.starts_with('[') {
            break;
        }
    }
    // Those that follow the subject are done first.
    while let Some(next) = starting_at(end)
        && replacement(text, next.start + 1..next.end - 1).is_some_and(|own| own.may_follow)
    {
        end = next.end;
    }
    Some(Candidate { whole: group.start..end, subject: group.end..end, name, value })
}

/// What is between the brackets of a substitution, and on which side of its subject that may be.
struct Replacement {
    name: Range<usize>,
    value: Range<usize>,
    may_precede: bool,
    may_follow: bool,
}

fn replacement(text: &str, inside: Range<usize>) -> Option<Replacement> {
    let is_name_char = |c: char| is_word_char(c) || c.is_whitespace() || "$@#".contains(c);
    let after_name = text[inside.clone()].trim_start_matches(is_name_char);
    let name = inside.start..inside.end - after_name.len();
    if let Some(sign) = ["↦", "|->", ":="].into_iter().find(|sign| after_name.starts_with(sign)) {
        let value = name.end + sign.len()..inside.end;
        return Some(Replacement { name, value, may_precede: true, may_follow: sign == ":=" });
    }
    let value = text[inside.clone()].trim_end_matches(is_name_char).strip_suffix('/')?;
    let slash = inside.start + value.len();
    Some(Replacement { name: slash + 1..inside.end, value: inside.start..slash, may_precede: true, may_follow: true })
}
