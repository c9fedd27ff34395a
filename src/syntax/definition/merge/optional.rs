//! Drops the items of optional parts that clash with a rival's, or that rest on what is gone.

use super::Merged;
use crate::kernel::language::stem;
use crate::syntax::definition::condition::BUILT_IN;
use crate::syntax::definition::items::TokenItem;
use crate::syntax::definition::layers::{JUDGEMENT, holds};
use crate::syntax::definition::lexemes;
use crate::syntax::{is_word, words};

#[derive(Clone, Copy, PartialEq)]
enum Piece<'a> {
    Token(&'a str),
    Hole(&'a str),
}

/// An alternative or a judgement's form, with its sort.
#[derive(PartialEq)]
struct Form<'a> {
    sort: &'a str,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Form<'a> {
    fn of(sort: &'a str, shape: &'a str, sort_of: impl Fn(&str) -> Option<&'a str>) -> Form<'a> {
        let piece = |own: lexemes::Lexeme<'a>| sort_of(own.written).map_or(Piece::Token(own.text), Piece::Hole);
        Form { sort, pieces: lexemes::split(shape).into_iter().map(piece).collect() }
    }

    fn tokens(&self) -> impl Iterator<Item = &'a str> {
        self.pieces.iter().filter_map(|piece| if let Piece::Token(text) = *piece { Some(text) } else { None })
    }
}

impl<'a> Merged<'a> {
    /// Drops what each optional part has that its rivals have another use for.
    pub fn give_way(&mut self) {
        for part in self.layers.yielding() {
            self.drop_clashing_forms(part);
            self.drop_clashing_spellings(part);
            for word in self.changed_words(part) {
                self.drop_uses(word, part);
            }
        }
    }

    /// The forms that the part's rivals bring, other than by declaring again what its home has.
    pub fn rival_shapes(&self, part: usize) -> Vec<(&'a str, &'a str)> {
        let (fixed, mut shapes) = (self.fixed_forms(part), self.shapes());
        shapes
            .retain(|&(sort, shape)| self.layers.is_in_rival(part, shape) && !fixed.contains(&self.form(sort, shape)));
        shapes
    }

    fn drop_clashing_forms(&mut self, part: usize) {
        let (fixed, shapes) = (self.fixed_forms(part), self.shapes());
        let forms = |shapes: &[(&'a str, &'a str)]| Vec::from_iter(shapes.iter().map(|own| self.form(own.0, own.1)));
        let (present, new) = (forms(&shapes), forms(&self.rival_shapes(part)));
        let removed: Vec<&Form> = fixed.iter().filter(|form| !present.contains(form)).collect();
        let clashes = |own: &Form<'a>, other: &Form<'a>| {
            // Forms with the same tokens build the same tree, which matters to other sorts only if the tree is new.
            let is_same = self.has_same_tokens(own, other)
                && (own.sort == other.sort
                    || own.pieces.len() + own.tokens().count() > 1
                        && !fixed.iter().any(|form| self.has_same_tokens(own, form)));
            let has_same_start = matches!(own.pieces[0], Piece::Token(text) if is_word(text))
                && own.pieces[0] == other.pieces[0]
                && !fixed.iter().any(|form| form.pieces[0] == own.pieces[0]);
            is_same || has_same_start
        };
        let mut gone = Vec::new();
        for (&(sort, shape), own) in shapes.iter().zip(&present) {
            if holds(self.layers.0[part].text, shape)
                && (*own != Form::of(sort, shape, |word| self.layers.sort_at_home(part, word))
                    || removed.iter().any(|other| other.sort == sort && self.has_same_tokens(own, other))
                    || new.iter().any(|other| clashes(own, other)))
            {
                gone.push(shape);
            }
        }
        self.drop_optional(&gone);
    }

    fn drop_clashing_spellings(&mut self, part: usize) {
        let forms = self.rival_shapes(part).into_iter().map(|(sort, shape)| self.form(sort, shape));
        let mut texts: Vec<&str> = forms.flat_map(|form| form.tokens().collect::<Vec<_>>()).collect();
        let is_rival = |text: &&&str| self.layers.is_in_rival(part, text);
        texts.extend(self.operators.values().flatten().filter(is_rival));
        texts.extend(self.tokens.iter().flat_map(|token| &token.spellings).filter(is_rival));

        let stems: Vec<&str> = self.sorts.values().flat_map(|sort| &sort.stems).filter(is_rival).copied().collect();
        for token in self.tokens.iter_mut().filter(|token| holds(self.layers.0[part].text, token.text)) {
            token.spellings.retain(|&own| !texts.contains(&own) && !stems.contains(&stem(own)));
        }
    }

    /// The words that no longer mean what they do in the part's home.
    fn changed_words(&self, part: usize) -> Vec<&'a str> {
        let fixed = || self.layers.home(part).filter(|layer| !layer.is_optional);
        let stems = fixed().flat_map(|layer| &layer.stems).map(|&(stem, _)| stem);
        let mut words: Vec<&str> =
            stems.filter(|own| self.sort_of(own) != self.layers.sort_at_home(part, own)).collect();
        let is_hidden = |name: &&str| {
            self.functions.contains_key(name) && !self.layers.home(part).any(|layer| layer.functions.contains(name))
        };
        words.extend(BUILT_IN.iter().map(|&(name, ..)| name).filter(is_hidden));
        // A name may then stand for declared code, whose variables `fv` does not see.
        if self.judgements.values().any(|own| own.declared && self.layers.is_in_rival(part, own.name)) {
            words.push("fv");
        }
        words
    }

    /// Drops the part's rules and functions that have this word, or a metavariable with this stem.
    fn drop_uses(&mut self, word: &str, part: usize) {
        let whole = self.layers.0[part].text;
        let has = |text: &&str| holds(whole, text) && words(text).any(|(_, own)| own == word || stem(own) == word);
        self.rules.retain(|(rule, _)| !rule.texts().any(|text| has(&text)));
        let equations: Vec<&str> =
            self.functions.values().flat_map(|own| &own.equations).copied().filter(has).collect();
        self.drop_optional(&equations);
    }

    /// Drops the items that these texts are in, if they are of a part that has a rival, and says whether there was one.
    pub fn drop_optional(&mut self, texts: &[&str]) -> bool {
        let texts: Vec<&str> = texts.iter().copied().filter(|text| self.layers.yielding_part(text).is_some()).collect();
        !texts.is_empty() && self.drop_items(&|item| texts.iter().any(|text| holds(item, text)))
    }

    /// Drops the whole of an optional part.
    pub fn drop_part(&mut self, part: usize) {
        let whole = self.layers.0[part].text;
        self.drop_items(&|item| holds(whole, item));
        for token in self.tokens.iter_mut().filter(|token| holds(whole, token.text)) {
            *token = TokenItem { text: token.text, ..TokenItem::default() };
        }
    }

    /// Drops the items with a text that `is_gone`, and says whether there was one.
    fn drop_items(&mut self, is_gone: &dyn Fn(&str) -> bool) -> bool {
        let before = self.count();
        for sort in self.sorts.values_mut() {
            sort.alternatives.retain(|item| !is_gone(item.text));
        }
        self.notations.retain(|item| !is_gone(item.text));
        self.properties.retain(|item| !is_gone(item.text));
        self.restrictions.retain(|item| !is_gone(item.pattern));
        self.operators.retain(|name, _| !is_gone(name));
        self.judgements.retain(|_, item| !is_gone(item.name) && !is_gone(item.text));
        self.rules.retain(|(rule, _)| !is_gone(rule.name) && !rule.texts().any(is_gone));
        // Without one of its equations, a function would answer by a later one that was not meant for the case.
        let layers = &self.layers;
        self.functions.retain(|_, item| {
            let is_touched = is_gone(item.heading) || item.equations.iter().any(|equation| is_gone(equation));
            item.equations.retain(|equation| !is_gone(equation));
            !is_touched || item.equations.iter().any(|equation| !layers.is_optional(equation))
        });
        self.sorts.retain(|_, sort| !is_gone(sort.name) && !sort.class.is_some_and(|own| own.sorts().any(is_gone)));
        self.drop_orphans();
        self.count() < before
    }

    /// Drops the optional forms and sorts that are built from a sort that is gone.
    fn drop_orphans(&mut self) {
        let is_gone = |part: usize, word: &str| {
            self.layers.sort_at_home(part, word).is_some_and(|sort| !self.sorts.contains_key(sort))
        };
        let shapes = self.shapes().into_iter().map(|(_, shape)| shape).filter(|shape| {
            let part = self.layers.yielding_part(shape);
            part.is_some_and(|part| lexemes::split(shape).iter().any(|own| is_gone(part, own.written)))
        });
        let empty = self.sorts.values().filter(|sort| sort.class.is_none() && sort.alternatives.is_empty());
        let empty = empty.map(|sort| sort.name).filter(|name| self.layers.yielding_part(name).is_some());
        let orphans: Vec<&str> = shapes.chain(empty).collect();
        self.drop_optional(&orphans);
    }

    fn count(&self) -> usize {
        let equations: usize = self.functions.values().map(|function| 1 + function.equations.len()).sum();
        let others = self.sorts.len() + self.operators.len() + self.restrictions.len() + self.rules.len();
        self.shapes().len() + equations + others
    }

    /// The form of each alternative, judgement, notation and property, with its sort.
    pub fn shapes(&self) -> Vec<(&'a str, &'a str)> {
        let alternatives =
            self.sorts.values().flat_map(|sort| sort.alternatives.iter().map(|own| (sort.name, own.shape)));
        let judgements = self.judgements.values().map(|item| item.shape);
        let others = self.notations.iter().map(|item| item.shape).chain(self.properties.iter().map(|item| item.shape));
        alternatives.chain(judgements.chain(others).map(|shape| (JUDGEMENT, shape))).collect()
    }

    /// The forms in the part's home that are not optional.
    fn fixed_forms(&self, part: usize) -> Vec<Form<'a>> {
        let shapes = self.layers.home(part).filter(|layer| !layer.is_optional).flat_map(|layer| &layer.shapes);
        shapes.map(|&(sort, shape)| Form::of(sort, shape, |word| self.layers.sort_at_home(part, word))).collect()
    }

    fn form(&self, sort: &'a str, shape: &'a str) -> Form<'a> {
        Form::of(sort, shape, |word| self.sort_of(word))
    }

    fn sort_of(&self, word: &str) -> Option<&'a str> {
        let stem = stem(word);
        self.sorts.values().find(|sort| sort.stems.iter().any(|&own| own == word || own == stem)).map(|sort| sort.name)
    }

    fn has_same_tokens(&self, own: &Form, other: &Form) -> bool {
        let is_choice = |operator, token| self.operators.get(stem(operator)).is_some_and(|all| all.contains(&token));
        let fits = |pair| match pair {
            (&Piece::Hole(_), &Piece::Hole(_)) => true,
            (&Piece::Token(own), &Piece::Token(other)) => own == other || is_choice(other, own),
            _ => false,
        };
        own.pieces.len() == other.pieces.len() && own.pieces.iter().zip(&other.pieces).all(fits)
    }
}
