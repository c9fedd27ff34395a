//! `given`: a word for an arbitrary phrase.

use indexmap::IndexMap;
use num_bigint::BigInt;

use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::{Source, Span};
use crate::check::scope::Scope;
use crate::kernel::language::{Class, Meaning, Production, SortInfo};
use crate::kernel::term::{Bounds, Known, Sort, Sorts, Term};
use crate::syntax::phrase::MAX_DIGITS;
use crate::syntax::proof::Item;
use crate::syntax::proof::headings::{self, Condition, Relation};

/// What the conditions say of one name.
#[derive(Default)]
struct Knowledge {
    whole: Known,
    entries: IndexMap<Term, Entry>,
}

enum Entry {
    Exactly(Term),
    /// A number of this sort.
    Between(Sort, Bounds),
}

impl Scope {
    pub(in crate::check) fn given(&mut self, source: &Source, item: Item) -> Result<(), Fault> {
        let malformed = || {
            Fault::error(Code::Syntax, item.keyword.to(item.body), "expected `given NAMES : Sort`")
                .help("a state may have known entries: `given S : State where S(x) = 1, S(y) = 2`")
                .help("the other conditions are bounds, such as `S(x) > 0` or `n ≤ 9`, and `fv(P) = {}`")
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

    fn arbitrary_phrases(&mut self, source: &Source, given: &headings::Given) -> Result<Vec<Term>, Fault> {
        let sort = self.sort_named(source.span(given.sort), given.sort)?;
        let mut all: IndexMap<&str, Knowledge> = given.names.iter().map(|&name| (name, Knowledge::default())).collect();
        for &condition in &given.conditions {
            let is_closedness = condition.subject == "fv" && !all.contains_key("fv");
            let name = condition.argument.filter(|_| is_closedness).unwrap_or(condition.subject);
            let own = all.get_mut(name).ok_or_else(|| {
                let message = format!("{} is not one of the names of this `given`", quoted(name));
                Fault::error(Code::Syntax, source.span(name), message)
            })?;
            match condition.argument {
                Some(_) if is_closedness => self.close(source, condition, sort, own)?,
                Some(key) => self.add_entry(source, condition, key, sort, own)?,
                None => self.narrow(source, condition, sort, &mut own.whole.bounds)?,
            }
        }
        Ok(given.names.iter().map(|name| self.arbitrary(name, sort, &all[name])).collect())
    }

    /// An arbitrary map with known entries is an arbitrary map that has been updated with them.
    fn arbitrary(&mut self, name: &str, sort: Sort, knowledge: &Knowledge) -> Term {
        let mut entries = Vec::new();
        for (&key, entry) in &knowledge.entries {
            let value = match entry {
                Entry::Exactly(value) => *value,
                Entry::Between(values, bounds) => {
                    let spelling = format!("{name}({})", self.printer().text(key));
                    let symbol = self.terms.symbol(&spelling);
                    self.terms.given_that(symbol, *values, Known { bounds: bounds.clone(), is_closed: true })
                }
            };
            entries.push((key, value));
        }
        let symbol = self.terms.symbol(name);
        let phrase = self.terms.given_that(symbol, sort, knowledge.whole.clone());
        self.terms.update(phrase, entries)
    }

    /// `fv(P) = {}`
    fn close(&self, source: &Source, condition: Condition, sort: Sort, own: &mut Knowledge) -> Result<(), Fault> {
        let span = source.span(condition.text);
        if condition.relation != Relation::Equal || !["{}", "∅"].contains(&condition.value.replace(' ', "").as_str())
        {
            return Err(Fault::error(
                Code::Syntax,
                span,
                "all that can be said of the free names is that there are none",
            )
            .help(format!("write `fv({}) = {{}}`", condition.argument.unwrap_or_default())));
        } else if !self.has_closed_phrase(sort) || !own.entries.is_empty() {
            return Err(no_such(span, "no such phrase is closed"));
        }
        own.whole.is_closed = true;
        Ok(())
    }

    /// True only if some phrase of the sort has no free name.
    fn has_closed_phrase(&self, sort: Sort) -> bool {
        let (grammar, signature) = (&self.language.grammar, self.terms.signature());
        let is_closed = |closed: Sorts, production: &Production| {
            let Meaning::Node(ctor) = production.meaning else { return false };
            let holes: Vec<Sort> = production.holes().collect();
            let is_bound = |at: usize| {
                signature.ctor(ctor).binder.is_some_and(|binder| {
                    at == binder.names || binder.covers(at) && signature.includes(holes[at], holes[binder.names])
                })
            };
            (0..holes.len()).all(|at| closed.contains(holes[at]) || is_bound(at))
        };
        let joins = |closed: Sorts, info: &SortInfo| {
            let has_closed = |class: &Class| match *class {
                Class::Name(_) => false,
                Class::List { element, nonempty: true, .. } => closed.contains(element),
                _ => true,
            };
            info.classes.iter().any(has_closed)
                || info.alternatives.iter().any(|own| is_closed(closed, &grammar.productions[own.production]))
        };
        grammar.least(|closed, sort| joins(closed, grammar.sort(sort))).contains(sort)
    }

    /// `s(key) = value`, or a bound on `s(key)`.
    fn add_entry(
        &mut self,
        source: &Source,
        condition: Condition,
        key: &str,
        sort: Sort,
        own: &mut Knowledge,
    ) -> Result<(), Fault> {
        let (grammar, map) = (&self.language.grammar, condition.subject);
        let fault = |code, message: String| Fault::error(code, source.span(map), message);
        let (&[Class::Map { key: keys, value: values, .. }], false) =
            (&grammar.sort(sort).classes[..], grammar.has_nodes(sort))
        else {
            return Err(fault(
                Code::Syntax,
                format!("only a map has entries, and `{map}` is {}", grammar.describe(sort)),
            ));
        };
        if own.whole.is_closed {
            return Err(no_such(source.span(condition.text), "a closed map cannot be given entries"));
        }
        let place = self.read(source, source.span(key), keys)?;
        let entry = match (own.entries.get(&place), condition.relation) {
            (None, Relation::Equal) => Entry::Exactly(self.read(source, source.span(condition.value), values)?),
            (Some(Entry::Exactly(_)), _) | (Some(_), Relation::Equal) => {
                return Err(fault(Code::Duplicate, format!("`{map}({key})` is given twice")));
            }
            (earlier, _) => {
                let mut bounds = match earlier {
                    Some(Entry::Between(_, bounds)) => bounds.clone(),
                    _ => Bounds::default(),
                };
                // Where the values are more than numbers, this one is a number.
                let grammar = &self.language.grammar;
                let class = grammar.sort(values).classes.iter().find(|c| matches!(c, Class::Natural | Class::Integer));
                let numbers = class.map_or(values, |&class| grammar.owner(class));
                self.narrow(source, condition, numbers, &mut bounds)?;
                Entry::Between(numbers, bounds)
            }
        };
        own.entries.insert(place, entry);
        Ok(())
    }

    /// Adds a comparison with a numeral to the bounds of a number of this sort.
    fn narrow(&self, source: &Source, condition: Condition, sort: Sort, bounds: &mut Bounds) -> Result<(), Fault> {
        let (grammar, span) = (&self.language.grammar, source.span(condition.text));
        let (&[class @ (Class::Natural | Class::Integer)], false) =
            (&grammar.sort(sort).classes[..], grammar.has_nodes(sort))
        else {
            let message = format!("only a number can be compared, and this is {}", grammar.describe(sort));
            return Err(Fault::error(Code::Syntax, span, message));
        };
        let numeral = Some(condition.value).filter(|text| text.len() <= MAX_DIGITS);
        let Some(number) = numeral.and_then(|text| text.parse::<BigInt>().ok()) else {
            return Err(Fault::error(Code::Syntax, source.span(condition.value), "a bound is a numeral"));
        };
        let (least, most) = match condition.relation {
            Relation::Equal => (Some(number.clone()), Some(number)),
            Relation::Less => (None, Some(number - 1)),
            Relation::AtMost => (None, Some(number)),
            Relation::Greater => (Some(number + 1), None),
            Relation::AtLeast => (Some(number), None),
        };
        let zero = (class == Class::Natural).then(BigInt::default);
        bounds.least = [bounds.least.take(), least, zero].into_iter().flatten().max();
        bounds.most = [bounds.most.take(), most].into_iter().flatten().min();
        match (&bounds.least, &bounds.most) {
            (Some(least), Some(most)) if least > most => Err(no_such(span, "no number meets these conditions")),
            _ => Ok(()),
        }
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

/// A `given` must stand for something, or a proof could use it where no phrase would do.
fn no_such(span: Span, message: &str) -> Fault {
    Fault::error(Code::Unsatisfiable, span, message)
}
