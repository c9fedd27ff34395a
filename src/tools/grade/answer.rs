//! Finds a problem's answer among a submission's files, and the items that it may depend on.

use rustc_hash::FxHashSet;

use super::submission::TextFile;
use super::task::Task;
use crate::base::diagnostic::{Code, Diagnostic, Fault, nearest, quoted};
use crate::base::source::{Source, Span};
use crate::check::Scope;
use crate::kernel::term::{Sort, Term};
use crate::syntax::is_word_char;
use crate::syntax::proof::{Item, ItemKind, outline};

/// How many of a file's unnamed items are looked at for a missing answer.
const LOOKED_AT: usize = 10;

/// A file, cut into items.
pub struct Paper<'a> {
    pub source: &'a Source,
    stem: &'a str,
    items: Vec<Item>,
}

/// An item that is offered for a problem.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    pub paper: &'a Paper<'a>,
    at: usize,
}

pub fn is_language(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Language | ItemKind::Misspelt("language"))
}

/// Whether the item is a proof, a trace or a program, or is meant to be one.
fn is_claim(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Proof | ItemKind::Trace | ItemKind::Program | ItemKind::Misspelt(_))
        && !is_language(item)
}

impl<'a> Paper<'a> {
    pub fn new(file: &'a TextFile) -> Paper<'a> {
        Paper { source: &file.source, stem: &file.stem, items: outline(&file.source) }
    }

    pub fn place(&self, fault: Fault) -> Diagnostic {
        fault.place(self.source).in_file(self.source.name())
    }

    fn claims(&self) -> impl Iterator<Item = (usize, Span)> {
        self.items.iter().enumerate().filter(|(_, item)| is_claim(item)).filter_map(|(at, item)| Some((at, item.name?)))
    }

    /// Which of the problems the file is named after, perhaps as a second upload is: `q1-2`, `q1 (2)`.
    fn namesake<'n>(&self, names: &[&'n str]) -> Option<&'n str> {
        let uncounted = self.stem.trim_end_matches(')').trim_end_matches(|c: char| c.is_ascii_digit());
        let first = uncounted.strip_suffix(['-', '(']).map(str::trim_end);
        let exact = names.iter().find(|name| **name == self.stem);
        let loose = |stem: &str| names.iter().find(|name| name.eq_ignore_ascii_case(stem));
        exact.or_else(|| loose(self.stem)).or_else(|| loose(first?)).copied()
    }
}

impl Task {
    /// Every item that is offered for this problem, one of those that have these names.
    pub fn answers<'a>(&self, papers: &'a [Paper<'a>], names: &[&str]) -> Vec<Answer<'a>> {
        let mut answers = Vec::new();
        for paper in papers {
            let named = paper.claims().filter(|&(_, name)| paper.source.slice(name) == self.name());
            answers.extend(named.map(|(at, _)| Answer { paper, at }));
            if !paper.items.iter().any(is_claim) && paper.namesake(names) == Some(self.name()) {
                let bare = (0..paper.items.len()).filter(|&at| paper.items[at].kind == ItemKind::Bare);
                answers.extend(bare.map(|at| Answer { paper, at }));
            }
        }
        if answers.len() > 1 {
            // Notes on a problem, in a file of its name, are no second answer.
            let (mut scope, first) = (self.scope.clone(), answers[0]);
            answers.retain(|answer| {
                answer.item().kind != ItemKind::Bare
                    || answer.paper.items.iter().any(|item| item.kind == ItemKind::Def)
                    || conclusion(&mut scope, answer.paper.source, answer.item()).is_some()
            });
            answers.extend(answers.is_empty().then_some(first));
        }
        answers
    }

    /// Why an answer that the student believes to be there was not found, if there is a sign of one.
    pub fn near_miss(&self, papers: &[Paper], names: &[&str]) -> Option<Diagnostic> {
        papers.iter().find_map(|paper| {
            let (source, own) = (paper.source, quoted(self.name()));
            let is_meant =
                |name: &str| !names.contains(&name) && nearest(name, names.iter().copied()) == Some(self.name());
            let misnamed =
                paper.claims().map(|(_, name)| name).find(|&name| is_meant(source.slice(name))).map(|name| {
                    Fault::warning(Code::NoAnswer, name, format!("no problem is named {}", quoted(source.slice(name))))
                        .help(format!("if this answers {own}, give it that name"))
                });
            let hides =
                |&opening: &Span| source.written()[source.written_offset(opening.start)..].contains(self.name());
            let hidden = source.unclosed_comment().filter(hides).map(|opening| {
                Fault::error(Code::Syntax, opening, "this comment is never closed")
                    .help(format!("it may hide the answer to {own}"))
            });
            misnamed.or(hidden).or_else(|| self.unnamed(paper)).map(|fault| paper.place(fault))
        })
    }

    /// The fault of an item that has no name, or a derivation of this goal that has no heading.
    fn unnamed(&self, paper: &Paper) -> Option<Fault> {
        let mut unnamed =
            paper.items.iter().filter(|item| item.kind == ItemKind::Bare || is_claim(item) && item.name.is_none());
        let first = *unnamed.next()?;
        let mut scope = self.scope.clone();
        let is_meant = |item: &Item| {
            let found = conclusion(&mut scope, paper.source, *item);
            found.is_some_and(|found| scope.searching(|search| search.is_instance(self.goal.judgement, found)))
        };
        let mut likely = [first].into_iter().chain(unnamed.copied()).take(LOOKED_AT);
        let meant = likely.find(is_meant).or(Some(first).filter(is_claim))?;
        let message = format!("this does not say which problem it answers, and {} has no answer", quoted(self.name()));
        let heading = format!("{} {}", self.goal.forms(&self.problem)[0], self.name());
        Some(
            Fault::warning(Code::NoAnswer, meant.keyword, message)
                .help(format!("an answer starts with a line such as `{heading}`")),
        )
    }
}

/// What the first derivation in an item concludes, if that can be read.
fn conclusion(scope: &mut Scope, source: &Source, item: Item) -> Option<Term> {
    let root = scope.trees(source, item.body).first()?.as_ref().ok()?.steps[0].judgement;
    scope.read(source, root, Sort::JUDGEMENT).ok()
}

impl Answer<'_> {
    pub fn item(self) -> Item {
        self.paper.items[self.at]
    }

    pub fn heading(self) -> Span {
        self.item().name.unwrap_or(self.item().keyword)
    }

    /// The name on the `language` line that it stands under.
    pub fn language(self) -> Option<Span> {
        let line = self.paper.items[..self.at].iter().rfind(|item| is_language(item))?;
        Some(language_name(self.paper.source, line))
    }

    /// The items that it is checked after: the claims that it may cite, however indirectly, and all
    /// else that stands between them, or it, and the `language` line above.
    pub fn support(self, task: &Task) -> Vec<Item> {
        let (source, above) = (self.paper.source, &self.paper.items[..self.at]);
        let mut helpers = Helpers::among(source, above);
        helpers.note(source.slice(self.item().body));
        let mut support = Vec::new();
        let (mut end, mut is_needed) = (above.len(), true);
        loop {
            let line = above[..end].iter().rposition(is_language);
            if line.is_none_or(|line| task.is_in(source.slice(language_name(source, &above[line])))) {
                for &item in above[line.unwrap_or(0)..end].iter().rev().filter(|item| item.kind != ItemKind::Bare) {
                    if is_claim(&item) && item.name.is_some_and(|name| helpers.mentioned.contains(source.slice(name))) {
                        helpers.note(source.slice(item.body));
                        is_needed = true;
                    } else if is_claim(&item) {
                        continue;
                    }
                    support.extend(is_needed.then_some(item));
                }
            }
            let Some(line) = line else { return support.into_iter().rev().collect() };
            (end, is_needed) = (line, false);
        }
    }
}

fn language_name(source: &Source, line: &Item) -> Span {
    let rest = source.slice(line.name.unwrap_or(line.body)).trim_start_matches(':').trim_start();
    source.span(rest.lines().next().unwrap_or(rest).trim_end())
}

/// The names of a file's claims, and those that some texts mention. Only checking shows which are cited.
struct Helpers<'a> {
    all: FxHashSet<&'a str>,
    /// Which bytes they start with, so that most words are passed over without hashing.
    initials: [bool; 256],
    mentioned: FxHashSet<&'a str>,
}

impl<'a> Helpers<'a> {
    fn among(source: &'a Source, items: &[Item]) -> Helpers<'a> {
        let names = items.iter().filter(|item| is_claim(item)).filter_map(|item| Some(source.slice(item.name?)));
        let (all, mut initials): (FxHashSet<&str>, _) = (names.collect(), [false; 256]);
        all.iter().filter_map(|name| name.bytes().next()).for_each(|byte| initials[usize::from(byte)] = true);
        Helpers { all, initials, mentioned: FxHashSet::default() }
    }

    /// It may take the end of a longer word for a name, which costs only time.
    fn note(&mut self, text: &'a str) {
        let (bytes, mut at) = (text.as_bytes(), 0);
        while let Some(skipped) = bytes[at..].iter().position(|&byte| self.initials[usize::from(byte)]) {
            let rest = &text[at + skipped..];
            let word = &rest[..rest.find(|c| !is_word_char(c) && c != '-' && c != '.').unwrap_or(rest.len())];
            self.mentioned
                .extend([word, word.trim_start_matches('-')].into_iter().filter(|word| self.all.contains(word)));
            at += skipped + word.len().max(1);
        }
    }
}
