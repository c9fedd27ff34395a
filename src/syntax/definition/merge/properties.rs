//! Lays a file's properties over the inherited ones. A built-in property gives way to any extension that it does not suit.

use super::{Inheritance, Merged};
use crate::syntax::definition::items::PropertyItem;
use crate::syntax::definition::lexemes;

/// An inherited built-in property, as it read before the latest file.
pub(super) struct BuiltIn<'a> {
    shape: &'a str,
    /// The outlines of its form, and of each judgement that its formula mentions.
    outlines: Vec<String>,
}

impl<'a> Merged<'a> {
    pub(super) fn built_in_properties(&self, inheritance: Inheritance) -> Vec<BuiltIn<'a>> {
        let built_in = self.properties.iter().filter(|item| !(inheritance.is_own)(item.shape));
        built_in.map(|item| BuiltIn { shape: item.shape, outlines: self.outlines(item) }).collect()
    }

    /// A property of the same form as an earlier one takes its place.
    pub(super) fn lay_properties(&mut self, own: Vec<PropertyItem<'a>>, built_in: &[BuiltIn<'a>]) {
        for item in own {
            match self.properties.iter().position(|old| self.outline(old.shape) == self.outline(item.shape)) {
                Some(at) => self.properties[at] = item,
                None => self.properties.push(item),
            }
        }
        for old in built_in {
            let Some(item) = self.properties.iter().find(|item| std::ptr::eq(item.shape, old.shape)) else { continue };
            let outlines = self.outlines(item);
            if !old.outlines.iter().all(|outline| outlines.contains(outline)) || self.shares_token(old.shape) {
                self.drop_property(old.shape);
            }
        }
    }

    /// Drops every built-in property, and says whether there was one.
    pub fn drop_built_in_properties(&mut self, inheritance: Inheritance) -> bool {
        let built_in = self.built_in_properties(inheritance);
        for old in &built_in {
            self.drop_property(old.shape);
        }
        !built_in.is_empty()
    }

    /// Drops the property with this form, and the inherited spellings of its tokens.
    fn drop_property(&mut self, shape: &str) {
        self.properties.retain(|item| !std::ptr::eq(item.shape, shape));
        let (tokens, own) = (tokens(shape), self.tokens.split_off(self.inherited_tokens));
        self.tokens.retain(|token| !tokens.contains(&token.text));
        self.inherited_tokens = self.tokens.len();
        self.tokens.extend(own);
    }

    fn outlines(&self, item: &PropertyItem) -> Vec<String> {
        let formula = self.outline(item.formula);
        let forms = self.judgements.values().map(|judgement| self.outline(judgement.shape));
        let mentioned = forms.filter(|form| formula.windows(form.len().max(1)).any(|part| part == form));
        mentioned.chain([self.outline(item.shape)]).map(|outline| outline.join(" ")).collect()
    }

    /// Whether the grammar has another use for a token of this property's form, in any of its spellings.
    fn shares_token(&self, shape: &str) -> bool {
        let outline = self.outline(shape);
        let own: Vec<&str> = tokens(shape).into_iter().filter(|text| outline.contains(text)).collect();
        let (about_own, others): (Vec<_>, Vec<_>) = self.tokens.iter().partition(|token| own.contains(&token.text));
        let spellings: Vec<&str> = about_own.iter().flat_map(|token| &token.spellings).copied().collect();
        let has =
            |text: &str, wanted: &[&str]| wanted.iter().any(|one| text.contains(one) && tokens(text).contains(one));
        let alternatives = self.sorts.values().flat_map(|sort| &sort.alternatives).chain(&self.notations);
        let shapes = alternatives.map(|item| item.shape).chain(self.judgements.values().map(|item| item.shape));
        let single = self.operators.values().flatten().chain(others.iter().flat_map(|token| &token.spellings));
        shapes.chain(single.copied()).any(|text| has(text, &own) || has(text, &spellings))
            || self.properties.iter().any(|item| has(item.shape, &spellings))
    }
}

fn tokens(shape: &str) -> Vec<&str> {
    lexemes::split(shape).iter().map(|lexeme| lexeme.text).collect()
}
