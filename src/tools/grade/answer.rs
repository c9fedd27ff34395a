//! Finds a problem's answer among a submission's files, and the items that it may depend on.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::submission::TextFile;
use super::target::Target;
use super::task::Task;
use crate::base::diagnostic::{Code, Diagnostic, Fault, nearest, quoted};
use crate::base::source::{Source, Span};
use crate::check::Scope;
use crate::kernel::term::{Sort, Term};
use crate::syntax::is_word_char;
use crate::syntax::proof::{Item, ItemKind, outline};

/// How many of a file's items are looked at for one problem.
const LOOKED_AT: usize = 10;
/// How many bytes of an item are read to see what it concludes.
const GLANCE: usize = 32 << 10;

/// A file, cut into items.
pub struct Paper<'a> {
    pub source: &'a Source,
    pub is_backup: bool,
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

/// Whether the item is a proof, a trace, a program, a procedure or a theorem, or is meant to be one.
fn is_claim(item: &Item) -> bool {
    matches!(
        item.kind,
        ItemKind::Proof
            | ItemKind::Trace
            | ItemKind::Program
            | ItemKind::Procedure
            | ItemKind::Theorem
            | ItemKind::Misspelt(_)
    ) && !is_language(item)
}

impl<'a> Paper<'a> {
    pub fn new(file: &'a TextFile) -> Paper<'a> {
        Paper { source: &file.source, is_backup: file.is_backup, stem: &file.stem, items: outline(&file.source) }
    }

    /// A text that answers only by the names of its items.
    pub fn of(source: &'a Source) -> Paper<'a> {
        Paper { source, is_backup: false, stem: "", items: outline(source) }
    }

    pub fn items_named(&self, name: &str) -> impl Iterator<Item = Item> {
        self.headed(name).into_iter().map(|at| self.items[at])
    }

    pub fn place(&self, fault: Fault) -> Diagnostic {
        fault.place(self.source).in_file(self.source.name())
    }

    fn claims(&self) -> impl Iterator<Item = (usize, Span)> {
        self.items.iter().enumerate().filter(|(_, item)| is_claim(item)).filter_map(|(at, item)| Some((at, item.name?)))
    }

    /// `FILE:LINE`
    fn line_of(&self, span: Span) -> String {
        format!("{}:{}", self.source.name(), self.source.line(span.start))
    }

    /// The items from the heading at `at` up to the next that has a problem's name.
    fn stretch(&self, at: usize, names: &[&str]) -> Range<usize> {
        let is_answer = |item: &Item| item.name.is_some_and(|name| names.contains(&self.source.slice(name)));
        at..self.items[at + 1..].iter().position(is_answer).map_or(self.items.len(), |count| at + 1 + count)
    }

    fn headed(&self, name: &str) -> Vec<usize> {
        let is_named = |&at: &usize| self.items[at].name.is_some_and(|own| self.source.slice(own) == name);
        (0..self.items.len()).filter(is_named).take(LOOKED_AT).collect()
    }

    /// Takes the sentences that only start like items, as "Assume that…" does, for a part of the answer above them,
    /// if that answers one of the `manual` problems. `names` are those of all the problems.
    pub fn with_prose(mut self, manual: &[&str], names: &[&str]) -> Paper<'a> {
        let source = self.source;
        let is_sentence = |item: &Item| {
            let (word, name) = (source.slice(item.keyword), source.slice(language_name(source, item)));
            if is_language(item) {
                item.kind != ItemKind::Language || name.ends_with('.') || name.contains(' ') && !name.starts_with('"')
            } else {
                item.kind == ItemKind::Bare || word.starts_with(char::is_uppercase)
            }
        };
        for name in manual {
            for at in self.headed(name).into_iter().rev() {
                let rest = at + 1..self.stretch(at, names).end;
                if let Some(last) = self.items.extract_if(rest, |item| is_sentence(item)).last() {
                    self.items[at].body.end = last.body.end.max(last.keyword.end);
                }
            }
        }
        self
    }

    /// What it has for a problem that is marked by hand, as it is written, with the place of each part: what stands
    /// under that name, or else all of a file that is named after the problem.
    pub fn prose(&self, name: &str, names: &[&str]) -> Vec<(String, &'a str)> {
        let (source, headed) = (self.source, self.headed(name));
        let under = |&at: &usize| {
            let items = &self.items[self.stretch(at, names)];
            let ends = items.iter().take_while(|item| !is_language(item)).map(|item| item.body.end);
            let heading = items[0].name?;
            let [start, end] = [heading.end, ends.max()?.max(heading.end)].map(|at| source.written_offset(at));
            let text = source.written().get(start..end)?.trim_start_matches([':', ' ']);
            Some((self.line_of(heading), text.trim_start_matches(['\r', '\n'])))
        };
        let mut parts: Vec<(String, &str)> = headed.iter().filter_map(under).collect();
        if headed.is_empty() && self.namesake(names) == Some(name) {
            parts.push((source.name().to_owned(), source.written()));
        }
        parts.retain(|(_, text)| !text.trim().is_empty());
        parts
    }

    /// The proofs, traces and programs that have no problem's name, and that no other mentions.
    fn unclaimed(&self, names: &[&str]) -> Vec<Item> {
        let is_unclaimed = |item: &Item| item.name.is_none_or(|name| !names.contains(&self.source.slice(name)));
        let claims = self.items.iter().copied().filter(is_claim);
        let mut unclaimed: Vec<Item> = claims.clone().filter(is_unclaimed).collect();
        if !unclaimed.is_empty() {
            let mut helpers = Helpers::among(self.source, unclaimed.iter());
            for item in claims {
                helpers.note(self.source.slice(item.body));
            }
            unclaimed.retain(|item| item.name.is_none_or(|name| !helpers.mentioned.contains(self.source.slice(name))));
        }
        unclaimed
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
    /// For a formula, that includes a `lemma` that is a theorem.
    fn is_claim(&self, item: &Item) -> bool {
        is_claim(item) || self.asks_for_theorem() && self.scope.is_theorem(*item)
    }

    fn is_design(&self) -> bool {
        matches!(self.goal, Target::Design(_))
    }

    /// The items that are offered for this problem. `names` are those of all the problems.
    pub fn answers<'a>(&self, papers: &'a [Paper<'a>], names: &[&str]) -> Vec<Answer<'a>> {
        let mut answers = Vec::new();
        for paper in papers {
            let is_named = |item: &Item| item.name.is_some_and(|name| paper.source.slice(name) == self.name());
            let may_answer = |item: &Item| self.is_claim(item) || self.is_design() && item.kind == ItemKind::Extend;
            let named = paper.items.iter().enumerate().filter(|(_, item)| may_answer(item) && is_named(item));
            answers.extend(named.take(LOOKED_AT).map(|(at, _)| Answer { paper, at }));
            if self.is_design() {
                let is_unnamed =
                    |&at: &usize| paper.items[at].kind == ItemKind::Extend && paper.items[at].name.is_none();
                let unnamed = (0..paper.items.len()).filter(is_unnamed).take(LOOKED_AT);
                if paper.namesake(names) == Some(self.name()) && paper.headed(self.name()).is_empty() {
                    answers.extend(unnamed.map(|at| Answer { paper, at }));
                }
            } else if !paper.items.iter().any(is_claim) && paper.namesake(names) == Some(self.name()) {
                let bare = (0..paper.items.len()).filter(|&at| paper.items[at].kind == ItemKind::Bare);
                answers.extend(bare.take(LOOKED_AT).map(|at| Answer { paper, at }));
            }
        }
        if answers.iter().any(|answer| answer.item().kind == ItemKind::Extend) {
            // A student may try the rules out in a proof of the same name.
            answers.retain(|answer| answer.item().kind == ItemKind::Extend);
        } else if let Some(name) = self.procedure().filter(|_| answers.is_empty()) {
            for paper in papers {
                let named = paper.claims().filter(|&(at, own)| {
                    paper.items[at].kind == ItemKind::Procedure && paper.source.slice(own) == name
                });
                answers.extend(named.take(LOOKED_AT).map(|(at, _)| Answer { paper, at }));
            }
        } else if let [first, _, ..] = answers[..] {
            // Notes on a problem, in a file of its name, are no second answer.
            answers.retain(|answer| {
                answer.item().kind != ItemKind::Bare
                    || answer.paper.items.iter().any(|item| item.kind == ItemKind::Def)
                    || self.conclusion(answer.paper.source, answer.item()).is_some()
            });
            if answers.is_empty() {
                answers.push(first);
            }
        }
        answers
    }

    /// Why an answer that the student believes to be there was not found, if there is a sign of one.
    pub fn near_miss(&self, papers: &[Paper], names: &[&str]) -> Option<Diagnostic> {
        papers.iter().find_map(|paper| {
            let (source, own) = (paper.source, quoted(self.name()));
            let is_meant =
                |name: &str| !names.contains(&name) && nearest(name, names.iter().copied()) == Some(self.name());
            let close = paper.claims().map(|(_, name)| name).find(|&name| is_meant(source.slice(name)));
            let by_conclusion = || {
                let unclaimed = paper.unclaimed(names).into_iter().take(LOOKED_AT);
                unclaimed.filter(|&item| self.is_concluded_by(source, item)).find_map(|item| item.name)
            };
            let misnamed = close.or_else(by_conclusion).map(|name| {
                Fault::warning(Code::NoAnswer, name, format!("no problem is named {}", quoted(source.slice(name))))
                    .help(format!("if this answers {own}, give it that name"))
            });
            let hides =
                |&opening: &Span| source.written()[source.written_offset(opening.start)..].contains(self.name());
            let hidden = source.unclosed_comment().filter(hides).map(|opening| {
                Fault::error(Code::Syntax, opening, "this comment is never closed")
                    .help(format!("it may hide the answer to {own}"))
            });
            self.stray_rules(paper, names)
                .or(misnamed)
                .or(hidden)
                .or_else(|| self.unnamed(paper))
                .map(|fault| paper.place(fault))
        })
    }

    /// The place of some work that no problem takes, which may be meant for this one.
    pub fn unclaimed(&self, papers: &[Paper], names: &[&str]) -> Option<String> {
        let claim = |paper: &Paper| Some(paper.line_of(paper.unclaimed(names).first()?.keyword));
        // A heading with a word that starts no answer, or one in a comment.
        let heading = |paper: &Paper| {
            let second_word = |line| str::split(line, [' ', '\t', ':', '/']).filter(|word| !word.is_empty()).nth(1);
            let line = paper.source.written().lines().position(|line| second_word(line) == Some(self.name()))?;
            Some(format!("{}:{}", paper.source.name(), line + 1))
        };
        let other_text = |paper: &Paper| {
            let bare = paper.items.iter().find(|item| item.kind == ItemKind::Bare)?;
            paper.namesake(names).is_none().then(|| paper.line_of(bare.keyword))
        };
        let papers = || papers.iter();
        papers().find_map(claim).or_else(|| papers().find_map(heading)).or_else(|| papers().find_map(other_text))
    }

    /// The fault of an `extend` that has no problem's name, and may be meant for this design.
    fn stray_rules(&self, paper: &Paper, names: &[&str]) -> Option<Fault> {
        let is_stray = |item: &&Item| item.name.is_none_or(|name| !names.contains(&paper.source.slice(name)));
        let mut extensions = paper.items.iter().filter(|item| self.is_design() && item.kind == ItemKind::Extend);
        let message = format!("this does not say which problem it answers, and {} has no answer", quoted(self.name()));
        let fault = Fault::warning(Code::NoAnswer, extensions.find(is_stray)?.keyword, message);
        Some(fault.help(format!("an answer starts with the line `extend {}`", self.name())))
    }

    /// The fault of an item that has no name, or a derivation of this goal that has no heading.
    fn unnamed(&self, paper: &Paper) -> Option<Fault> {
        let mut unnamed =
            paper.items.iter().filter(|item| item.kind == ItemKind::Bare || is_claim(item) && item.name.is_none());
        let first = *unnamed.next()?;
        let mut likely = [first].into_iter().chain(unnamed.copied()).take(LOOKED_AT);
        let meant = likely.find(|&item| self.is_concluded_by(paper.source, item)).or(Some(first).filter(is_claim))?;
        let message = format!("this does not say which problem it answers, and {} has no answer", quoted(self.name()));
        let heading = format!("{} {}", self.goal.keyword(&self.problem), self.name());
        Some(
            Fault::warning(Code::NoAnswer, meant.keyword, message)
                .help(format!("an answer starts with a line such as `{heading}`")),
        )
    }

    fn is_concluded_by(&self, source: &Source, item: Item) -> bool {
        let Target::Judgement(goal) = &self.goal else { return false };
        let Some((mut scope, found)) = self.conclusion(source, item) else { return false };
        scope.searching(|search| search.is_instance(goal.judgement, found))
    }

    /// What an item's first derivation concludes, and the scope that holds it, if that is cheap to read.
    fn conclusion(&self, source: &Source, item: Item) -> Option<(Scope, Term)> {
        let mut text = source.slice(item.body);
        if text.len() > GLANCE {
            text = &text[..memchr::memrchr(b'\n', &text.as_bytes()[..GLANCE])?];
        }
        let mut scope = self.scope.clone();
        scope.terms.set_quota(scope.limits.fuel);
        let root = scope.trees(source, source.span(text)).first()?.as_ref().ok()?.steps[0].judgement;
        let found = scope.read(source, root, Sort::JUDGEMENT).ok()?;
        Some((scope, found))
    }
}

impl Answer<'_> {
    pub fn item(self) -> Item {
        self.paper.items[self.at]
    }

    pub fn heading(self) -> Span {
        self.item().name.unwrap_or(self.item().keyword)
    }

    /// `FILE:LINE`
    pub fn place(self) -> String {
        self.paper.line_of(self.heading())
    }

    /// Whether the two have the same text, but for spacing and comments.
    pub fn reads_like(self, other: Self) -> bool {
        let [own, other] = [self, other].map(|answer| answer.paper.source.slice(answer.item().body));
        own.split_whitespace().flat_map(str::bytes).eq(other.split_whitespace().flat_map(str::bytes))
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
        let mut helpers = Helpers::among(source, above.iter().filter(|item| task.is_claim(item)));
        helpers.note(source.slice(self.item().body));
        // An `extend` with a name belongs to that problem alone.
        let is_shared = |item: &&Item| match item.kind {
            ItemKind::Extend => item.name.is_none_or(|name| source.slice(name) == task.name()),
            kind => kind != ItemKind::Bare,
        };
        let mut support = Vec::new();
        let (mut end, mut is_needed) = (above.len(), true);
        loop {
            let line = above[..end].iter().rposition(is_language);
            if line.is_none_or(|line| task.is_in(source.slice(language_name(source, &above[line])))) {
                for &item in above[line.unwrap_or(0)..end].iter().rev().filter(is_shared) {
                    if task.is_claim(&item)
                        && item.name.is_some_and(|name| helpers.mentioned.contains(source.slice(name)))
                    {
                        helpers.note(source.slice(item.body));
                        is_needed = true;
                    } else if task.is_claim(&item) {
                        continue;
                    }
                    if is_needed {
                        support.push(item);
                    }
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
    fn among<'i>(source: &'a Source, claims: impl Iterator<Item = &'i Item>) -> Helpers<'a> {
        let names = claims.filter_map(|item| Some(source.slice(item.name?)));
        let (all, mut initials): (FxHashSet<&str>, _) = (names.collect(), [false; 256]);
        for byte in all.iter().filter_map(|name| name.bytes().next()) {
            initials[usize::from(byte)] = true;
        }
        Helpers { all, initials, mentioned: FxHashSet::default() }
    }

    /// Records the names that `text` mentions. The end of a longer word may be taken for one, which costs only time.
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
