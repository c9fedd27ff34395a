//! Lists whose patterns have a list, or an ellipsis, among their elements.
//!
//! The parser reads each as one element. The list is then cut there, and put together again by hidden premises.

use super::implied::{Implied, Repeated, Row};
use super::pattern::{Patterns, Spread};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::language::Class;
use crate::kernel::term::{Ctor, Head, Sort, Term};
use crate::syntax::phrase::{Printer, Vocabulary};
use crate::syntax::words;

impl Patterns<'_> {
    /// Makes each word of the text that stands for a list stand for an element, and gives the usual meanings.
    pub fn spread_lists(&mut self, text: &str) -> Vocabulary {
        let usual = self.vocabulary.clone();
        for (_, word) in words(text) {
            let symbol = self.terms.symbol(word);
            if let Some(&[(_, list)]) = self.vocabulary.get(symbol).map(Vec::as_slice)
                && let Head::Var(index, sort) = self.terms.head(list)
                && let [Class::List { element, .. }] = self.grammar.sort(sort).classes[..]
            {
                let element = self.stand_in(&self.variables[index as usize].name.clone(), element);
                self.vocabulary.define_phrase(self.terms, symbol, element);
                self.spreads.push((element, Spread::List(list)));
            }
        }
        usual
    }

    fn spread(&self, element: Term) -> Option<Spread> {
        self.spreads.iter().find(|(own, _)| *own == element).map(|(_, spread)| spread.clone())
    }

    /// The pattern, which stands where a phrase of `sort` may, with a metavariable for each such list.
    pub fn gather(&mut self, pattern: Term, sort: Option<Sort>, place: Span) -> Result<Term, Fault> {
        if self.spreads.is_empty() || self.terms.parts(pattern).all(|part| self.spread(part).is_none()) {
            return Ok(pattern);
        } else if sort.is_none() && self.spread(pattern).is_some() {
            // On its own, an ellipsis is the narrowest list that it can be.
            let list = self.terms.list([pattern]);
            return self.gather(list, self.narrowest_sort(list), place);
        } else if self.spread(pattern).is_some() {
            let message = "a list or an ellipsis stands here where there is room for only one phrase";
            return Err(Fault::error(Code::DefinitionSyntax, place, message));
        }
        let sort = sort.or_else(|| self.narrowest_sort(pattern)).unwrap_or(Sort::JUDGEMENT);
        let list = self.grammar.sort(sort).classes.iter().find(|class| matches!(class, Class::List { .. }));
        if let (Head::App(Ctor::SNOC), Some(&class @ Class::List { element, .. })) = (self.terms.head(pattern), list) {
            let own = if self.grammar.sort(sort).classes == [class] { sort } else { self.grammar.owner(class) };
            return self.gather_list(pattern, [own, element], place);
        }
        let mut arguments = self.terms.args_of(pattern);
        let fits =
            |sorts: &[Sort]| arguments.iter().zip(sorts).all(|(&part, &sort)| self.terms.sorts(part).contains(sort));
        let mut typings = self.terms.info(pattern).into_iter().flat_map(|info| &info.typings);
        let holes = typings.find(|typing| typing.result.contains(sort) && fits(&typing.arguments)).cloned();
        for (at, argument) in arguments.iter_mut().enumerate() {
            *argument = self.gather(*argument, holes.as_ref().map(|typing| typing.arguments[at]), place)?;
        }
        Ok(self.terms.rebuild(pattern, &arguments))
    }

    fn gather_list(&mut self, pattern: Term, [sort, element_sort]: [Sort; 2], place: Span) -> Result<Term, Fault> {
        let (mut list, elements) = self.terms.unlist(pattern);
        let mut written = list;
        for element in elements {
            written = self.terms.app(Ctor::SNOC, &[written, element]);
            let rest = match self.spread(element) {
                None => {
                    let element = self.gather(element, Some(element_sort), place)?;
                    list = self.terms.app(Ctor::SNOC, &[list, element]);
                    continue;
                }
                Some(Spread::List(rest)) => rest,
                Some(Spread::Ellipsis { text, element, indexes, inner }) => {
                    let (whole, previous) = (self.stand_in(&text, sort), self.stand_in(&text, sort));
                    let next = self.terms.app(Ctor::SNOC, &[previous, element]);
                    let repeated = Repeated::Column { whole, empty: Term::NIL, previous, next };
                    self.implied.push(Implied::Row(Row { indexes, repeated, inner }));
                    whole
                }
            };
            if list == Term::NIL {
                list = rest;
            } else {
                let text = Printer::new(self.grammar, self.terms).with_variables(&self.variables).text(written);
                let (first, whole) = (self.lift(list), self.stand_in(&text, sort));
                self.implied.push(Implied::Append { whole, first, rest, sort });
                list = whole;
            }
        }
        Ok(list)
    }
}
