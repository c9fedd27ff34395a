//! The files of a definition, as an optional part sees them.
//!
//! An optional part is written for the files that it extends, its *home*. Any other file that is not
//! optional is its *rival*: the part gives way to it, whichever of the two comes first.

use super::items::File;
use crate::kernel::language::stem;

/// What one file declares, whatever later files do to it.
#[derive(Clone)]
pub struct Layer<'a> {
    pub text: &'a str,
    pub is_optional: bool,
    /// Whether it does nothing but extend others.
    is_empty: bool,
    /// The files that it extends, directly or not.
    ancestors: &'a [usize],
    /// Each stem, with its sort.
    pub stems: Vec<(&'a str, &'a str)>,
    /// The form of each alternative, with its sort, and of each judgement and notation, with [`JUDGEMENT`].
    pub shapes: Vec<(&'a str, &'a str)>,
    pub functions: Vec<&'a str>,
    /// The names of its rules, first or not.
    pub rules: Vec<&'a str>,
}

/// Stands for the sort of judgements, which has no name.
pub const JUDGEMENT: &str = "";

impl<'a> Layer<'a> {
    pub fn of(file: &File<'a>, text: &'a str, ancestors: &'a [usize]) -> Layer<'a> {
        let stems: Vec<_> =
            file.sorts.iter().flat_map(|sort| sort.stems.iter().map(|&stem| (stem, sort.name))).collect();
        let declared = file.sorts.iter().map(|sort| (sort.name, &sort.alternatives));
        let added = file.changes.iter().filter(|change| change.adds).map(|change| (change.sort, &change.alternatives));
        let alternatives = declared.chain(added).chain([(JUDGEMENT, &file.notations)]);
        let shapes = alternatives.flat_map(|(sort, all)| all.iter().map(move |item| (sort, item.shape)));
        let forms = file.judgements.iter().map(|item| item.shape).chain(file.properties.iter().map(|item| item.shape));
        let shapes: Vec<_> = shapes.chain(forms.map(|shape| (JUDGEMENT, shape))).collect();
        let functions: Vec<_> = file.functions.iter().map(|function| function.name).collect();
        let rules: Vec<_> = file.rules.iter().flat_map(|rule| rule.names()).collect();
        let declared = [stems.len(), shapes.len(), functions.len(), rules.len(), file.operators.len()];
        let others = [file.changes.len(), file.tokens.len(), file.restrictions.len(), file.removals.len()];
        let is_empty = declared.into_iter().chain(others).all(|count| count == 0);
        Layer { text, is_optional: file.is_optional, is_empty, ancestors, stems, shapes, functions, rules }
    }
}

#[derive(Clone, Default)]
pub struct Layers<'a>(pub Vec<Layer<'a>>);

impl<'a> Layers<'a> {
    /// The file that `text` is a slice of.
    pub fn file_of(&self, text: &str) -> Option<usize> {
        self.0.iter().position(|layer| holds(layer.text, text))
    }

    pub fn is_optional(&self, text: &str) -> bool {
        self.file_of(text).is_some_and(|file| self.0[file].is_optional)
    }

    /// The part and the files that it extends, the last first.
    pub fn home(&self, part: usize) -> impl Iterator<Item = &Layer<'a>> {
        (0..=part).rev().filter(move |at| *at == part || self.0[part].ancestors.contains(at)).map(|at| &self.0[at])
    }

    pub fn is_rival(&self, part: usize, other: usize) -> bool {
        let (own, layer) = (&self.0[part], &self.0[other]);
        own.is_optional && !layer.is_optional && !layer.is_empty && !own.ancestors.contains(&other)
    }

    pub fn rivals(&self, part: usize) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(move |&other| self.is_rival(part, other))
    }

    /// Whether `text` is in a rival of the part.
    pub fn is_in_rival(&self, part: usize, text: &str) -> bool {
        self.file_of(text).is_some_and(|file| self.is_rival(part, file))
    }

    /// The optional parts that have a rival.
    pub fn yielding(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&part| self.rivals(part).next().is_some()).collect()
    }

    /// The optional part that `text` is in, if that has a rival.
    pub fn yielding_part(&self, text: &str) -> Option<usize> {
        self.file_of(text).filter(|&part| self.rivals(part).next().is_some())
    }

    /// The sort of a metavariable in the part's home.
    pub fn sort_at_home(&self, part: usize, word: &str) -> Option<&'a str> {
        let mut stems = self.home(part).flat_map(|layer| &layer.stems);
        stems.find(|&&(own, _)| own == word || own == stem(word)).map(|&(_, sort)| sort)
    }
}

/// Whether `part` is a slice of `whole`.
pub fn holds(whole: &str, part: &str) -> bool {
    let range = whole.as_bytes().as_ptr_range();
    (range.start..=range.end).contains(&part.as_ptr())
}
