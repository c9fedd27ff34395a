//! What may be written at the cursor.

use std::ops::Range;

use indexmap::IndexMap;

use super::draft::{Draft, Edit, Surroundings, is_name_char};
use super::premises::claim;
use crate::base::source::Span;
use crate::check::Scope;
use crate::kernel::Theorem;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Sort, Term};
use crate::syntax::definition::{self, library};
use crate::syntax::{proof, words};
use crate::tools::render::handout;

const THEOREM_REASONS: [(&str, &str); 6] = [
    ("IH", "the induction hypothesis"),
    ("inversion", "what every derivation of a known judgement contains"),
    ("induction", "on a judgement, a variable or a number"),
    ("cases", "an analysis with no induction hypothesis"),
    ("auto", "search for a proof"),
    ("?", "leave this step for later"),
];

pub struct Completion {
    pub text: String,
    pub role: Role,
    /// One line that describes it.
    pub summary: String,
    /// Preformatted text to show beside it.
    pub figure: Option<String>,
}

#[derive(Clone, Copy)]
pub enum Role {
    Rule,
    Item,
    Language,
    Keyword,
}

impl Completion {
    fn new(role: Role, text: &str, summary: &str) -> Completion {
        Completion { text: text.to_owned(), role, summary: summary.to_owned(), figure: None }
    }
}

impl Draft {
    /// The word at a place, and what could stand there, the likeliest first.
    pub fn completions(&self, at: usize) -> (Range<usize>, Vec<Completion>) {
        let word = self.run_at(self.cleaned(at), is_name_char);
        let line = self.line_around(word.start).0;
        let before = line.trim_end_matches([' ', '\t', '(', '[']);
        let first = words(before).next().map_or(String::new(), |(_, first)| first.to_lowercase());
        let judgement = before.rsplit_once(char::is_whitespace).filter(|(_, last)| last.eq_ignore_ascii_case("by"));
        let earlier: Vec<&str> = before.split_whitespace().collect();
        let is_further = before.ends_with(',') && earlier.contains(&"by") && !earlier.contains(&"on");
        let keywords =
            |all: &mut dyn Iterator<Item = &str>| all.map(|own| Completion::new(Role::Keyword, own, "")).collect();
        let in_comment = |comment: &Span| comment.start < word.start && word.start <= comment.end;
        let completions = match (self.is_definition, first.as_str()) {
            _ if self.source.comments().iter().any(in_comment) => Vec::new(),
            (true, _) if line.is_empty() => keywords(&mut definition::KEYWORDS.into_iter()),
            (false, _) if line.is_empty() => keywords(&mut proof::keywords()),
            (false, _) if line.trim().is_empty() && self.is_in_extension(word.start) => keywords(
                &mut definition::KEYWORDS.into_iter().filter(|own| !["language", "part", "extends"].contains(own)),
            ),
            (true, "extends") => languages(),
            (false, "language") if before.trim_start().len() == first.len() => languages(),
            (false, _) if judgement.is_some() || before.ends_with("---") || before.ends_with('─') => {
                self.reasons(word, judgement.map(|(judgement, _)| judgement)).unwrap_or_default()
            }
            (false, _) if is_further => {
                let found = self.surroundings(word.start).filter(|own| own.scope.is_theorem(own.item));
                found.map(|own| self.theorem_reasons(own)).unwrap_or_default()
            }
            _ => Vec::new(),
        };
        (self.range(word), completions)
    }

    fn is_in_extension(&self, at: u32) -> bool {
        let items = proof::outline(&self.source);
        items.iter().rfind(|item| item.keyword.start <= at).is_some_and(|item| item.kind == proof::ItemKind::Extend)
    }

    /// What may follow a bar, or a `by` that has this text before it on its line.
    fn reasons(&self, word: Span, before_by: Option<&str>) -> Option<Vec<Completion>> {
        // With no name after `by`, the next line would be taken for one.
        let mended = self.with(&Edit { range: self.range(word), text: "?".to_owned() });
        let draft = if before_by.is_some() { &mended } else { self };
        let surroundings = draft.surroundings(word.start)?;
        if surroundings.scope.is_theorem(surroundings.item) {
            return Some(draft.theorem_reasons(surroundings));
        }
        let Surroundings { item, mut scope, checked } = surroundings;
        let (judgement, premises) = match Surroundings::step(&checked, &draft.source, word.start) {
            Some((written, step)) => {
                let premises = written.tree.premises(step).filter_map(|premise| written.judgements[premise]);
                (claim(&mut scope, &draft.source, written, step), premises.map(Theorem::assume).collect())
            }
            None => (before_by.and_then(|text| scope.reader().read(text.trim(), Sort::JUDGEMENT).ok()), Vec::new()),
        };
        let mut completions = rules(&mut scope, judgement, &premises);
        let own = item.name.map(|name| draft.source.slice(name));
        for (name, earlier) in scope.facts.earlier().iter().filter(|(name, _)| Some(name.as_str()) != own) {
            let mut proved = earlier.theorems.iter().map(|theorem| theorem.judgement());
            let fitting = proved.find(|&proved| {
                judgement.is_none_or(|own| !scope.terms.has_var(own) && scope.terms.same(own, proved) == Ok(true))
            });
            completions.extend(fitting.map(|_| Completion::new(Role::Item, name, "an earlier item")));
        }
        completions.push(Completion::new(Role::Keyword, "?", "leave this step for later"));
        completions.push(Completion::new(Role::Keyword, "auto", "search for a derivation"));
        Some(completions)
    }

    /// What may be a reason in a theorem's proof.
    fn theorem_reasons(&self, Surroundings { item, mut scope, .. }: Surroundings) -> Vec<Completion> {
        let mut completions =
            Vec::from(THEOREM_REASONS.map(|(word, summary)| Completion::new(Role::Keyword, word, summary)));
        let own = item.name.map(|name| self.source.slice(name));
        for (name, earlier) in scope.facts.earlier().iter().filter(|(name, _)| Some(name.as_str()) != own) {
            let summary = if earlier.lemmas.is_empty() { "an earlier item" } else { "an earlier theorem" };
            completions.push(Completion::new(Role::Item, name, summary));
        }
        completions.extend(rules(&mut scope, None, &[]));
        completions
    }
}

/// The rules that could conclude a judgement, or all if it cannot be read. One that makes the step
/// right with these premises is first.
fn rules(scope: &mut Scope, judgement: Option<Term>, premises: &[Theorem]) -> Vec<Completion> {
    let language = scope.language.clone();
    let fitting: Vec<RuleId> = match judgement {
        Some(judgement) => scope.searching(|search| {
            let open: Vec<RuleId> = search.openings(judgement).iter().map(|opening| opening.rule).collect();
            if search.kernel.terms.has_var(judgement) {
                return open;
            }
            let right = search.fit(language.rules_for(search.kernel.terms, judgement), judgement, premises);
            right.map(|(rule, _)| rule).into_iter().chain(open).collect()
        }),
        None => (0..language.rules.len() as u32).map(RuleId).collect(),
    };
    let mut named: IndexMap<&str, Vec<RuleId>> = IndexMap::new();
    fitting.into_iter().for_each(|rule| named.entry(&language.rule(rule).name).or_default().push(rule));
    let completion = |(name, rules): (&str, Vec<RuleId>)| Completion {
        figure: Some(handout::rules(&language, &rules)),
        ..Completion::new(Role::Rule, name, &language.figure(rules[0]).conclusion)
    };
    named.into_iter().map(completion).collect()
}

fn languages() -> Vec<Completion> {
    library::languages().map(|(name, summary)| Completion::new(Role::Language, name, summary)).collect()
}
