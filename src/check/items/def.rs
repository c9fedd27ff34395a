//! `def`, `given` and `assume`.

use indexmap::IndexMap;

use super::scope::Earlier;
use super::{Scope, Verdict};
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::{Source, Span};
use crate::kernel::Theorem;
use crate::kernel::language::Class;
use crate::kernel::term::{Sort, Term};
use crate::syntax::proof::{Item, headings};

impl Scope {
    /// Defines an abbreviation, and perhaps warns that it may not mean what it seems to.
    pub(super) fn def(&mut self, source: &Source, item: Item) -> Result<Option<Fault>, Fault> {
        let malformed = || Fault::error(Code::Syntax, item.keyword.to(item.body), "expected `def NAME = PHRASE`");
        let (name, text) = headings::def(source.slice(item.body)).ok_or_else(malformed)?;
        self.is_free_word(source, name)?;
        let span = source.span(text);
        let readings = self.avoids_broken_words(source, span).and_then(|()| {
            let mut reader = self.reader();
            let readings = reader.readings(text).or_else(|misreading| match text.strip_suffix(';') {
                Some(before) if misreading.progress() >= before.len() => reader.readings(before),
                _ => Err(misreading),
            });
            readings.map_err(|misreading| crate::explain::misread(&mut reader, misreading, text, span.start))
        });
        let readings = readings.inspect_err(|_| _ = self.broken.insert(name.to_owned()))?;
        let sort = self.printer().widest_sort(readings[0].1);
        let warning = self.explainer(source, span).misleading(span, sort);
        self.broken.remove(name);
        self.vocabulary.define(self.terms.symbol(name), readings);
        Ok(warning)
    }

    fn is_free_word(&self, source: &Source, name: &str) -> Result<(), Fault> {
        if self.parser.is_keyword(name) || name.eq_ignore_ascii_case("by") {
            return Err(Fault::error(
                Code::Syntax,
                source.span(name),
                format!("`{name}` is a keyword, so it cannot be a name"),
            ));
        }
        Ok(())
    }

    pub(super) fn given(&mut self, source: &Source, item: Item) -> Result<(), Fault> {
        let malformed = || {
            Fault::error(Code::Syntax, item.keyword.to(item.body), "expected `given NAMES : Sort`")
                .help("a state may have known entries: `given S : State where S(x) = 1, S(y) = 2`")
        };
        let given = headings::given(source.slice(item.body)).ok_or_else(malformed)?;
        given.names.iter().try_for_each(|name| self.is_free_word(source, name))?;
        let phrases = self.arbitrary_phrases(source, &given);
        let phrases = phrases.inspect_err(|_| self.broken.extend(given.names.iter().map(|&name| name.to_owned())))?;
        for (name, phrase) in given.names.into_iter().zip(phrases) {
            let symbol = self.terms.symbol(name);
            self.broken.remove(name);
            self.vocabulary.define_phrase(&self.terms, symbol, phrase);
        }
        Ok(())
    }

    /// An arbitrary map with known entries is an arbitrary map that has been updated with them.
    fn arbitrary_phrases(&mut self, source: &Source, given: &headings::Given) -> Result<Vec<Term>, Fault> {
        let sort = self.sort_named(source.span(given.sort), given.sort)?;
        let mut entries: IndexMap<&str, IndexMap<Term, Term>> =
            given.names.iter().map(|&name| (name, IndexMap::new())).collect();
        for &[map, key, value] in &given.entries {
            let fault = |code, message: String| Fault::error(code, source.span(map), message);
            let known = entries.get_mut(map).ok_or_else(|| {
                fault(Code::Syntax, format!("{} is not one of the names of this `given`", quoted(map)))
            })?;
            let info = self.language.grammar.sort(sort);
            let (&[Class::Map { key: keys, value: values }], []) = (&info.classes[..], &info.alternatives[..]) else {
                return Err(fault(
                    Code::Syntax,
                    format!("only a map has entries, and `{map}` is {}", self.language.grammar.describe(sort)),
                ));
            };
            let entry = (self.read(source, source.span(key), keys)?, self.read(source, source.span(value), values)?);
            if known.insert(entry.0, entry.1).is_some() {
                return Err(fault(Code::Duplicate, format!("`{map}({key})` is given twice")));
            }
        }
        let arbitrary = |name: &&str| {
            let symbol = self.terms.symbol(name);
            let phrase = self.terms.given(symbol, sort);
            self.terms.update(phrase, entries[name].iter().map(|(&key, &value)| (key, value)))
        };
        Ok(given.names.iter().map(arbitrary).collect())
    }

    fn sort_named(&self, span: Span, name: &str) -> Result<Sort, Fault> {
        let grammar = &self.language.grammar;
        grammar.find_sort(name).filter(|&sort| !grammar.sort(sort).text.is_empty()).ok_or_else(|| {
            let names: Vec<&str> =
                grammar.sorts.iter().filter(|sort| !sort.text.is_empty()).map(|sort| sort.name.as_str()).collect();
            Fault::error(Code::Syntax, span, format!("{} has no sort {}", self.language.name, quoted(name)))
                .suggest(span, name, names.iter().copied())
                .help(format!("its sorts are {}", listed(&names, "and")))
        })
    }

    pub(super) fn assume(&mut self, source: &Source, item: Item, name: String) -> Result<(), Fault> {
        let read = self.read(source, item.body, Sort::JUDGEMENT);
        let mut earlier = Earlier { verdict: Verdict::Invalid, theorems: Vec::new(), assumes: vec![name.clone()] };
        if let Ok(judgement) = read {
            self.facts.push(Theorem::assume(judgement));
            self.assumptions.entry(judgement).or_insert_with(|| name.clone());
            (earlier.verdict, earlier.theorems) = (Verdict::Valid, vec![Theorem::assume(judgement)]);
        }
        self.earlier.insert(name, earlier);
        read.map(|_| ())
    }
}
