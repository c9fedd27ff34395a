//! The text in an editor, and the places in it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::diagnostic::Diagnostic;
use crate::base::halt::Halt;
use crate::base::source::{Source, Span};
use crate::check::{Checked, Checker, Scope, Session, Written};
use crate::prove::search::ORACLE;
use crate::syntax::proof::{Item, outline};

/// The most work for one search in the quick pass: some milliseconds, and the two implications of a step that Z3 has seen.
const QUICK_BUDGET: u64 = 200_000 + 2 * ORACLE;

/// The text in an editor, which may differ from the file on the disk.
pub struct Draft {
    pub source: Source,
    pub path: PathBuf,
    /// Whether it is a language definition, and not a proof file.
    pub is_definition: bool,
    pub(super) checker: Checker,
}

/// A replacement of some of a draft's text.
#[derive(Clone, Debug)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

pub struct Explanation {
    /// The part of the draft that is explained.
    pub range: Range<usize>,
    /// Preformatted text.
    pub figure: String,
    pub targets: Vec<Target>,
}

/// The place of a definition.
pub struct Target {
    /// The file that it is in, unless that is the draft.
    pub file: Option<Arc<Source>>,
    pub span: Span,
}

/// The item that the cursor is in, just after it has been checked.
pub(super) struct Surroundings {
    pub(super) item: Item,
    pub(super) scope: Scope,
    pub(super) checked: Vec<Checked>,
}

impl Draft {
    pub fn new(checker: &Checker, path: impl Into<PathBuf>, text: impl Into<String>) -> Draft {
        let path = path.into();
        let source = Source::new(path.display().to_string(), text);
        let is_definition = is_definition(&path);
        if !is_definition {
            checker.find_comments(&source, path.parent());
        }
        Draft { source, is_definition, path, checker: checker.clone() }
    }

    /// Where a span lies in the text as written.
    pub fn range(&self, span: Span) -> Range<usize> {
        self.source.written_offset(span.start)..self.source.written_offset(span.end)
    }

    /// Where one of the draft's own diagnostics lies.
    pub fn place(&self, diagnostic: &Diagnostic) -> Range<usize> {
        let offset = |line: usize, column: usize| {
            let line = self.source.line_range(line);
            let within = self.source.written()[line.clone()].char_indices().nth(column - 1);
            within.map_or(line.end, |(at, _)| line.start + at)
        };
        offset(diagnostic.line, diagnostic.column)..offset(diagnostic.end_line, diagnostic.end_column)
    }

    /// The other places in the draft that a diagnostic speaks of, except on lines too long to quote.
    pub fn labels(&self, diagnostic: &Diagnostic) -> Vec<(Range<usize>, String)> {
        let mut labels = Vec::new();
        for line in diagnostic.excerpt.iter().filter(|_| diagnostic.file.is_none()) {
            let Range { start, end } = self.source.line_range(line.number);
            let own = line
                .labels
                .iter()
                .filter(|(_, text)| !text.is_empty() && line.text == self.source.written()[start..end]);
            labels.extend(own.map(|(range, text)| (start + range.start..start + range.end, text.clone())));
        }
        labels
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub(super) fn with(&self, edit: &Edit) -> Draft {
        let mut text = self.source.written().to_owned();
        text.replace_range(edit.range.clone(), &edit.text);
        Draft::new(&self.checker, &self.path, text)
    }

    /// The offset in the cleaned text of one in the text as written.
    pub(super) fn cleaned(&self, at: usize) -> u32 {
        let text = self.source.text();
        let (mut low, mut high) = (0, text.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.source.written_offset(middle as u32) < at { low = middle + 1 } else { high = middle }
        }
        (low..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len()) as u32
    }

    /// The text of a line before and after an offset in the cleaned text.
    pub(super) fn line_around(&self, at: u32) -> (&str, &str) {
        let (before, after) = self.source.text().split_at(at as usize);
        (&before[before.rfind('\n').map_or(0, |end| end + 1)..], &after[..after.find('\n').unwrap_or(after.len())])
    }

    /// The longest run of such characters that touches an offset. It may be empty.
    pub(super) fn run_at(&self, at: u32, belongs: impl Fn(char) -> bool + Copy) -> Span {
        let (before, after) = self.line_around(at);
        let (back, on) = (before.trim_end_matches(belongs), after.trim_start_matches(belongs));
        Span { start: self.source.span(back).end, end: at + (after.len() - on.len()) as u32 }
    }

    pub(super) fn surroundings(&self, at: u32) -> Option<Surroundings> {
        if self.is_definition {
            return None;
        }
        let checker = hurried(&self.checker, &Halt::default());
        let mut session = Session::new(&checker, &self.source, Some(self.folder()));
        let end_of_line = self.source.span(self.line_around(at).1).end;
        let items = outline(&self.source).into_iter().take_while(|item| item.keyword.start <= end_of_line);
        let (item, checked) = items.fold(None, |_, item| Some((item, session.item(item))))?;
        Some(Surroundings { item, scope: session.scope?, checked })
    }
}

impl Surroundings {
    /// The step that is written at a place: the one whose judgement or rule's name is there, or
    /// else the nearest on that line.
    pub(super) fn step<'a>(checked: &'a [Checked], source: &Source, at: u32) -> Option<(&'a Written, usize)> {
        let line = source.line(at);
        let distance = |span: Span| {
            let is_on_line = (source.line(span.start)..=source.line(span.end)).contains(&line);
            is_on_line.then(|| span.start.saturating_sub(at).max(at.saturating_sub(span.end)))
        };
        let trees = checked.iter().flat_map(|checked| &checked.written);
        let steps = trees.flat_map(|written| (0..written.tree.steps.len()).map(move |step| (written, step)));
        let near = steps.filter_map(|(written, step)| {
            let places = [written.tree.steps[step].name, written.tree.steps[step].judgement];
            Some((places.into_iter().filter_map(distance).min()?, (written, step)))
        });
        near.min_by_key(|&(distance, _)| distance).map(|(_, step)| step)
    }
}

/// Whether a path is that of a language definition.
pub fn is_definition(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("lang"))
}

/// Whether a character may be part of the name of a rule, an item or a language.
pub(super) fn is_name_char(c: char) -> bool {
    !c.is_whitespace() && !"{}()[];,\"─".contains(c)
}

/// A checker that waits for nothing. It pulls `halt`, which then counts the questions kept from Z3.
pub(super) fn hurried(checker: &Checker, halt: &Halt) -> Checker {
    halt.pull();
    checker.clone().solver(checker.solver.clone().halted_by(halt)).budget(checker.limits.budget.min(QUICK_BUDGET))
}
