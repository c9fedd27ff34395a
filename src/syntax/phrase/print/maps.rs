//! Writes a map, in the language's own notation if it has a `(printed)` one that can say it.

use super::{Piece, Place, Printer};
use crate::kernel::language::{Alternative, Meaning, Part, Production, TokenId};
use crate::kernel::term::{Head, Sort, Term, deeper};

/// The printed notations for the maps of one sort.
#[derive(Default)]
struct Notations {
    empty: Option<Alternative>,
    literal: Option<Alternative>,
    update: Option<Alternative>,
}

impl<'a> Printer<'a> {
    pub(super) fn map(&self, map: Term, place: Place, out: &mut Vec<Piece<'a>>) {
        let mut entries: Vec<(Term, Term)> = self.terms.entries(map).collect();
        entries.sort_by_cached_key(|&(key, _)| self.order(key));
        let sort = if self.terms.may_be(map, place.sort) { place.sort } else { self.widest_sort(map) };
        let below = self.terms.args(map)[0];
        self.layer(&self.notations(sort, below), below, &entries, Place { sort, ..place }, out);
    }

    /// The notations of this sort for a map that rests on `below`.
    fn notations(&self, sort: Sort, below: Term) -> Notations {
        let (terms, mut found) = (self.terms, Notations::default());
        for &alternative in self.grammar.sort(sort).alternatives.iter().rev() {
            let production = &self.grammar.productions[alternative.production];
            let Meaning::Notation { template, printed: true } = production.meaning else { continue };
            let is_hole = |part: &Term| matches!(terms.head(*part), Head::Var(..));
            let (Head::Map, [base, entry @ ..]) = (terms.head(template), terms.args(template)) else { continue };
            let parts = terms.args(template).iter().filter(|part| is_hole(part)).count();
            if !entry.iter().all(is_hole)
                || terms.variables(template).count() != parts
                || production.holes().count() != parts
            {
                continue;
            }
            let slot = match entry.len() {
                0 if *base == below => &mut found.empty,
                2 if *base == below && !is_hole(base) => &mut found.literal,
                2 if is_hole(base) && terms.default_of(*base) == terms.default_of(below) => &mut found.update,
                _ => continue,
            };
            if production.several.is_some() || slot.is_none_or(|other| !self.takes_several(other)) {
                *slot = Some(alternative);
            }
        }
        found
    }

    fn takes_several(&self, alternative: Alternative) -> bool {
        self.grammar.productions[alternative.production].several.is_some()
    }

    /// Writes `below` with these entries.
    fn layer(
        &self,
        notations: &Notations,
        below: Term,
        entries: &[(Term, Term)],
        place: Place,
        out: &mut Vec<Piece<'a>>,
    ) {
        let is_literal = self.terms.is_base(below);
        let says_all = |&literal: &Alternative| entries.len() == 1 || self.takes_several(literal);
        let (alternative, earlier) = match (entries, notations.literal.filter(says_all), notations.update) {
            ([], ..) if !is_literal => return self.write(below, place, out),
            ([], ..) => (notations.empty, 0),
            (_, Some(literal), _) => (Some(literal), 0),
            (_, None, Some(update)) if !self.takes_several(update) => (Some(update), entries.len() - 1),
            (_, None, update) => (update, 0),
        };
        let Some(alternative) = alternative else {
            if !is_literal {
                self.write(below, Place { strict: true, ..place }, out);
            }
            out.push(Piece::Token(TokenId::OPEN_MAP));
            self.separated(entries, Some(TokenId::COMMA), out, |&(key, value), out| {
                self.write_alone(key, out);
                out.extend([Piece::Space, Piece::Token(TokenId::MAPS_TO), Piece::Space]);
                self.write_alone(value, out);
            });
            return out.push(Piece::Token(TokenId::CLOSE_MAP));
        };
        let production = &self.grammar.productions[alternative.production];
        let Meaning::Notation { template, .. } = production.meaning else { return };
        let (earlier, own) = entries.split_at(earlier);
        self.node(alternative, place, out, &|hole, inner, out| {
            let is_it = |&part: &Term| matches!(self.terms.head(part), Head::Var(own, _) if own as usize == hole);
            match (self.terms.args(template).iter().position(is_it), own) {
                (Some(1), [(key, _)]) => self.write(*key, inner, out),
                (Some(1), _) => self.up_to_last_key(production, own, out),
                (Some(2), [.., (_, value)]) => self.write(*value, inner, out),
                _ => deeper(|| self.layer(notations, below, earlier, inner, out)),
            }
        });
    }

    /// Writes several entries as the production does, but of the last only its key.
    fn up_to_last_key(&self, production: &Production, entries: &[(Term, Term)], out: &mut Vec<Piece<'a>>) {
        let Some(parts) = production.entry() else { return };
        self.separated(entries, production.several.flatten(), out, |entry, out| {
            self.write_alone(entry.0, out);
            if Some(entry) == entries.last() {
                return;
            }
            for at in parts.clone().skip(1) {
                out.extend(production.spaced[at].then_some(Piece::Space));
                match production.parts[at] {
                    Part::Token(token) => out.push(Piece::Token(token)),
                    Part::Hole(sort) => self.write(entry.1, sort.into(), out),
                }
            }
        });
    }
}
