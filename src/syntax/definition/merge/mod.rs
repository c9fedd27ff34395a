//! Lays each file of a definition over those that it extends.

mod optional;
mod properties;
mod removals;
mod rows;

use indexmap::IndexMap;

pub use self::removals::Inheritance;
use super::figures::Drawing;
use super::items::{AlternativeItem, File, FunctionItem, Judgement, PropertyItem, SortItem, TokenItem};
use super::layers::Layers;
use super::restrictions::RestrictionItem;
use super::{Flaw, Flaws, lexemes};
use crate::base::diagnostic::Code;
use crate::kernel::language::stem;

#[derive(Clone, Default)]
pub struct Merged<'a> {
    /// The files so far.
    pub layers: Layers<'a>,
    pub name: &'a str,
    pub summary: &'a str,
    pub sorts: IndexMap<&'a str, SortItem<'a>>,
    pub operators: IndexMap<&'a str, Vec<&'a str>>,
    pub tokens: Vec<TokenItem<'a>>,
    /// How many of the tokens are inherited, and so may have dropped out of the grammar.
    pub inherited_tokens: usize,
    pub judgements: IndexMap<&'a str, Judgement<'a>>,
    pub notations: Vec<AlternativeItem<'a>>,
    pub properties: Vec<PropertyItem<'a>>,
    pub functions: IndexMap<&'a str, FunctionItem<'a>>,
    pub restrictions: Vec<RestrictionItem<'a>>,
    /// Each rule, with how many judgements had been removed before it was written.
    pub rules: Vec<(Drawing<'a>, usize)>,
    /// Each rule that has been removed, with the file that did so.
    pub removed_rules: Vec<(Drawing<'a>, usize)>,
    pub removed_judgements: Vec<Judgement<'a>>,
    pub warnings: Vec<Flaw<'a>>,
}

pub fn merge<'a>(files: Vec<File<'a>>, layers: Layers<'a>, inheritance: Inheritance) -> Result<Merged<'a>, Flaws<'a>> {
    let mut merged = Merged::default();
    for (mut file, layer) in files.into_iter().zip(layers.0) {
        let (built_in, own) = (merged.built_in_properties(inheritance), std::mem::take(&mut file.properties));
        merged.lay(file, inheritance)?;
        merged.layers.0.push(layer);
        merged.lay_properties(own, &built_in);
    }
    Ok(merged)
}

impl<'a> Merged<'a> {
    fn lay(&mut self, file: File<'a>, inheritance: Inheritance) -> Result<(), Flaw<'a>> {
        distinct(file.sorts.iter().map(|sort| sort.name))?;
        distinct(file.operators.iter().map(|operator| operator.name))?;
        distinct(file.judgements.iter().map(|judgement| judgement.name))?;
        distinct(file.functions.iter().map(|function| function.name))?;
        self.remove(&file.removals, inheritance)?;
        let declared = file.sorts.iter().flat_map(|sort| &sort.alternatives);
        let added = file.changes.iter().filter(|change| change.adds).flat_map(|change| &change.alternatives);
        self.warnings.extend(declared.chain(added).filter_map(|item| rows::warning(item.shape)));
        if !file.name.is_empty() {
            (self.name, self.summary) = (file.name, file.summary);
        }
        self.inherited_tokens = self.tokens.len();
        self.sorts.extend(file.sorts.into_iter().map(|sort| (sort.name, sort)));
        self.operators.extend(file.operators.into_iter().map(|operator| (operator.name, operator.tokens)));
        self.tokens.extend(file.tokens);
        self.judgements.extend(file.judgements.into_iter().map(|judgement| (judgement.name, judgement)));
        self.restrictions.extend(file.restrictions);
        self.notations.extend(file.notations);
        self.rules.extend(file.rules.into_iter().map(|rule| (rule, self.removed_judgements.len())));
        for mut function in file.functions {
            function.equations.extend(self.functions.get(function.name).iter().flat_map(|old| &old.equations));
            self.functions.insert(function.name, function);
        }
        for change in file.changes {
            let unknown = || Flaw::unknown(change.sort, "sort", self.sorts.keys().copied());
            let at = self.sorts.get_index_of(change.sort).ok_or_else(unknown)?;
            if change.adds {
                self.sorts[at].alternatives.extend(change.alternatives);
                continue;
            }
            let binders: Vec<AlternativeItem> =
                self.sorts[at].alternatives.iter().filter(|own| own.several.is_some()).cloned().collect();
            for gone in change.alternatives {
                let is_it = |own: &AlternativeItem| self.outline(own.shape) == self.outline(gone.shape);
                let missing =
                    || Flaw::new(Code::DefinitionName, gone.shape, format!("{} has no such alternative", change.sort));
                let all = &self.sorts[at].alternatives;
                match all.iter().position(|own| !own.is_optional && is_it(own)).or_else(|| all.iter().position(is_it)) {
                    Some(found) => _ = self.sorts[at].alternatives.remove(found),
                    None if binders.iter().any(|binder| self.has_more_names(gone.shape, binder)) => {}
                    None => return Err(missing()),
                }
            }
        }
        Ok(())
    }

    /// Whether the shape is that of a binder with several names, which goes when the binder does.
    fn has_more_names(&self, shape: &str, binder: &AlternativeItem) -> bool {
        let [one, other] = [shape, binder.shape].map(|shape| {
            let mut outline = self.outline(shape);
            outline.retain(|&part| Some(part) != binder.several.flatten());
            outline.dedup();
            outline
        });
        one == other
    }

    /// The tokens of an alternative, with the sort's name for each metavariable.
    fn outline<'t>(&'t self, shape: &'t str) -> Vec<&'t str> {
        let sort_of = |word: &str| self.sorts.values().find(|sort| sort.stems.contains(&stem(word)));
        lexemes::split(shape)
            .iter()
            .map(|lexeme| sort_of(lexeme.written).map_or(lexeme.text, |sort| sort.name))
            .collect()
    }
}

pub fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Result<(), Flaw<'a>> {
    let mut seen = rustc_hash::FxHashSet::default();
    match names.into_iter().find(|&name| !seen.insert(name)) {
        Some(again) => Err(Flaw::new(Code::DefinitionName, again, format!("`{again}` is declared twice"))),
        None => Ok(()),
    }
}
