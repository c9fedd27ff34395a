//! `given`: a word for an arbitrary phrase.

use indexmap::IndexMap;

use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::{Source, Span};
use crate::check::scope::Scope;
use crate::kernel::language::Class;
use crate::kernel::term::{Sort, Term};
use crate::syntax::proof::{Item, headings};

impl Scope {
    pub(in crate::check) fn given(&mut self, source: &Source, item: Item) -> Result<(), Fault> {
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
            let (&[Class::Map { key: keys, value: values, .. }], false) =
                (&info.classes[..], self.language.grammar.has_nodes(sort))
            else {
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
}
