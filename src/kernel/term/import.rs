//! Copying a term from one arena to another.

use rustc_hash::FxHashMap;

use super::{Head, Term, Terms, deeper};

impl Terms {
    /// The same phrase as `term` of the arena `from`, which has this one's signature. An arbitrary
    /// phrase belongs to its arena, so it has no copy. `copied` remembers earlier calls.
    pub fn import(&mut self, from: &Terms, term: Term, copied: &mut FxHashMap<Term, Term>) -> Option<Term> {
        match from.head(term) {
            Head::Int if term.is_stored() => return Some(self.big(from.integer(term)?)),
            Head::Int => return Some(term),
            Head::Name(kind, symbol) => return Some(Term::name(kind, self.symbol(from.spelling(symbol)))),
            _ if copied.contains_key(&term) => return Some(copied[&term]),
            _ => {}
        }
        let mut arguments = from.args_of(term);
        for argument in &mut arguments {
            *argument = deeper(|| self.import(from, *argument, copied))?;
        }
        let copy = match from.head(term) {
            Head::App(ctor) => self.app(ctor, &arguments),
            Head::Map => self.update(arguments[0], arguments[1..].chunks(2).map(|entry| (entry[0], entry[1]))),
            Head::Set => self.set(arguments.to_vec()),
            _ => return None,
        };
        copied.insert(term, copy);
        Some(copy)
    }
}
