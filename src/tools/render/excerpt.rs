//! How much of a language is set out: all of it, or its core and what some goals use of its optional parts.

use rustc_hash::FxHashSet;

use super::handout::{figures, groups, restrictions};
use super::pieces::{PieceKind, pieces};
use crate::kernel::language::{Alternative, Form, Function, Grammar, Language, Meaning, Part, RuleId, SortInfo, stem};
use crate::kernel::term::{Ctor, Head, Term, Terms};
use crate::syntax::words;

pub struct Excerpt<'l> {
    pub language: &'l Language,
    /// Each sort with its alternatives.
    pub sorts: Vec<(&'l SortInfo, Vec<&'l str>)>,
    pub restrictions: Vec<String>,
    pub functions: Vec<&'l Function>,
    pub groups: Vec<(Option<&'l Form>, Vec<RuleId>)>,
}

/// Something that only an optional part has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Construct {
    Production(usize),
    Form(Ctor),
}

/// What some goals are made of.
#[derive(Default)]
pub struct Usage {
    constructs: FxHashSet<Construct>,
    /// A notation leaves no trace in a term, so it is known by its tokens.
    tokens: FxHashSet<String>,
}

impl Usage {
    /// Adds a goal, as its phrases and as Unicode text.
    pub fn add(&mut self, language: &Language, terms: &Terms, phrases: Vec<Term>, text: &str) {
        self.constructs.extend(constructs(language, terms, phrases));
        self.tokens.extend(pieces(&language.grammar, text).map(|(_, piece)| piece.to_owned()));
    }
}

impl<'l> Excerpt<'l> {
    pub fn whole(language: &'l Language) -> Excerpt<'l> {
        let sorts = language.grammar.sorts.iter().filter(|sort| !sort.text.is_empty());
        Excerpt {
            language,
            sorts: sorts.map(|sort| (sort, sort.text.lines().collect())).collect(),
            restrictions: restrictions(language).collect(),
            functions: language.functions.iter().collect(),
            groups: groups(language).into_iter().filter(|(_, rules)| !rules.is_empty()).collect(),
        }
    }

    /// It has none of the functions of optional parts.
    pub fn used(language: &'l Language, usage: &Usage) -> Excerpt<'l> {
        let mut excerpt = Excerpt::whole(language);
        if !language.optional.contains(&true) {
            return excerpt;
        }
        let is_fixed = |text: &str| {
            let mut files = language.sources.iter().zip(&language.optional);
            !files.any(|(source, &is_optional)| is_optional && source.text().contains(text))
        };
        excerpt.functions.retain(|function| is_fixed(function.text.lines().next().unwrap_or_default()));
        let kept = language.restrictions.iter().zip(excerpt.restrictions).filter(|(own, _)| is_fixed(&own.text));
        excerpt.restrictions = kept.map(|(_, text)| text).collect();
        excerpt.keep_rules(usage);
        excerpt.keep_syntax(usage);
        excerpt
    }

    /// Keeps the optional rules that conclude something about an optional construct of the goals, and those
    /// that their premises need.
    fn keep_rules(&mut self, usage: &Usage) {
        let (language, mut wanted) = (self.language, usage.constructs.clone());
        let is_kept = |wanted: &FxHashSet<Construct>, rule: RuleId| {
            let own = constructs(language, &language.terms, vec![language.rule(rule).conclusion]);
            is_fixed(language, rule) || !own.is_disjoint(wanted)
        };
        let kept = self.groups.iter().flat_map(|(_, rules)| rules).filter(|&&rule| is_kept(&wanted, rule));
        let premises = kept.flat_map(|&rule| language.rule(rule).premises.clone()).collect();
        wanted.extend(
            constructs(language, &language.terms, premises).into_iter().filter(|own| matches!(own, Construct::Form(_))),
        );
        self.groups.iter_mut().for_each(|(_, rules)| rules.retain(|&rule| is_kept(&wanted, rule)));
        self.groups.retain(|(_, rules)| !rules.is_empty());
    }

    /// Keeps the optional alternatives that the goals use, and the optional sorts that what is kept mentions.
    fn keep_syntax(&mut self, usage: &Usage) {
        let (language, grammar) = (self.language, &self.language.grammar);
        let fixed_lines =
            self.sorts.iter().flat_map(|(sort, _)| sort.fixed_text.lines()).chain(language.judgements().map(shape));
        let fixed: FxHashSet<&str> = fixed_lines.flat_map(|line| tokens(grammar, line)).collect();
        let is_used = |sort: &SortInfo, line: &str| {
            let own = tokens(grammar, line);
            if line.contains(" means ") {
                return own.iter().all(|&token| usage.tokens.contains(token))
                    && own.iter().any(|token| !fixed.contains(token));
            }
            let used = sort
                .alternatives
                .iter()
                .filter(|own| usage.constructs.contains(&Construct::Production(own.production)));
            let token = |part: &Part| if let Part::Token(id) = *part { grammar.token(id).text() } else { "" };
            used.map(|own| &grammar.productions[own.production])
                .any(|production| production.parts.iter().map(token).collect::<String>() == own.concat())
        };
        for (sort, lines) in self.sorts.iter_mut().filter(|(sort, _)| !sort.is_private) {
            lines.retain(|line| sort.fixed_text.lines().any(|own| own == line.trim_end()) || is_used(sort, line));
        }
        let drawn = self.groups.iter().flat_map(|(_, rules)| figures(language, rules));
        let mut texts: Vec<&str> =
            drawn.flat_map(|own| own.premises.iter().chain([&own.conclusion])).map(String::as_str).collect();
        texts.extend(self.sorts.iter().filter(|(sort, _)| !sort.is_private).flat_map(|(_, lines)| lines));
        let mut unmentioned: Vec<&SortInfo> =
            self.sorts.iter().map(|own| own.0).filter(|sort| sort.is_private).collect();
        while let Some(text) = texts.pop() {
            let names = |sort: &mut &SortInfo| {
                words(text).any(|(_, word)| word == sort.name || sort.stems.iter().any(|own| own == stem(word)))
            };
            texts.extend(unmentioned.extract_if(.., names).flat_map(|sort| sort.text.lines()));
        }
        self.sorts.retain(|(sort, _)| unmentioned.iter().all(|own| own.name != sort.name));
    }
}

/// An alternative as it is written, and what follows it in brackets.
pub fn with_remark(written: &str) -> (&str, &str) {
    let words = ["left ", "right ", "nonassoc ", "prefix ", "binds ", "bare)", "associative", "printed)"];
    let is_remark = |&(at, _): &(usize, &str)| words.iter().any(|word| written[at + 2..].starts_with(word));
    written.match_indices(" (").find(is_remark).map_or((written, ""), |(at, _)| written.split_at(at))
}

/// Whether an alternative is a class, which is described in words.
pub fn is_class(written: &str) -> bool {
    let words = ["a natural", "an integer", "a name", "a map", "a set", "a list", "a nonempty"];
    words.iter().any(|word| written.starts_with(word))
}

/// A form of judgement as its declaration writes it.
pub fn shape(form: &Form) -> &str {
    form.text.lines().next().and_then(|line| line.split("  ").next()).unwrap_or_default()
}

fn tokens<'t>(grammar: &Grammar, alternative: &'t str) -> Vec<&'t str> {
    let form = with_remark(alternative).0.split(" means ").next().unwrap_or_default();
    let is_token =
        |&(kind, piece): &(PieceKind, &str)| matches!(kind, PieceKind::Keyword | PieceKind::Symbol) && piece != "\"";
    pieces(grammar, form).filter(is_token).map(|(_, piece)| piece).collect()
}

fn is_fixed(language: &Language, rule: RuleId) -> bool {
    language.figure(rule).origin.is_none_or(|(file, _)| !language.optional[file])
}

/// What the phrases have that the language's core lacks.
fn constructs(language: &Language, terms: &Terms, mut phrases: Vec<Term>) -> FxHashSet<Construct> {
    let (grammar, mut seen, mut found) = (&language.grammar, FxHashSet::default(), FxHashSet::default());
    while let Some(phrase) = phrases.pop() {
        if !seen.insert(phrase) {
            continue;
        }
        let (head, parts) = (terms.head(phrase), terms.args(phrase));
        phrases.extend(parts);
        let Head::App(ctor) = head else { continue };
        if let Some(form) = language.form(terms, phrase) {
            let is_added = !form.rules.iter().any(|&rule| is_fixed(language, rule));
            found.extend(is_added.then_some(Construct::Form(ctor)));
            continue;
        }
        // Productions of one shape, such as `x := e` and `x := b`, share a constructor.
        let fits = |own: &&Alternative| {
            let production = &grammar.productions[own.production];
            production.meaning == Meaning::Node(ctor)
                && production.holes().zip(parts).all(|(sort, &part)| terms.sorts(part).contains(sort))
        };
        let fitting: Vec<&Alternative> =
            grammar.sorts.iter().flat_map(|sort| &sort.alternatives).filter(fits).collect();
        if fitting.iter().all(|own| own.is_optional) {
            found.extend(fitting.iter().map(|own| Construct::Production(own.production)));
        }
    }
    found
}
