//! The page's questions and their answers. Places in both are offsets in UTF-16 code units.

use indexmap::IndexSet;
use serde::Deserialize;
use serde_json::{Value, json};

use super::findings::{SHOWN, check, diagnostic};
use super::places::{action, place};
use crate::base::diagnostic::Severity;
use crate::base::halt::Halt;
use crate::check::Verdict;
use crate::kernel::language::{Class, Figure, Grammar, Language, Part, TokenId};
use crate::tools::assist::{Completion, Draft, Role, utf16};
use crate::tools::grade::EditorPolicy;
use crate::tools::render::{FormatOptions, Style, Symbols, handout, html};

#[derive(Deserialize)]
#[serde(tag = "question", rename_all = "lowercase")]
pub enum Question {
    Check {
        thorough: bool,
    },
    /// The language at a place, and the rules that fit the step there.
    Cursor {
        at: usize,
    },
    /// The word at a place, and what could stand there.
    Complete {
        at: usize,
    },
    /// What the word at a place means, and where this text defines it.
    Explain {
        at: usize,
    },
    Format {
        style: Option<Style>,
        symbols: Option<Symbols>,
    },
    /// An assignment's problems and the text to start from, as this student has them.
    Starter {
        student: Option<String>,
    },
    Grade,
}

impl Question {
    pub fn answer(self, draft: &Draft, policy: &EditorPolicy, halt: &Halt) -> Value {
        match self {
            Question::Check { .. } if draft.is_definition => check_definition(draft),
            Question::Check { thorough } => check(draft, policy, thorough, halt),
            Question::Cursor { at } => {
                let at = utf16::offset(draft.source.written(), at);
                let actions = if policy.writes_steps(&draft.source, at) { draft.expansions(at) } else { Vec::new() };
                let actions: Vec<Value> = actions.into_iter().map(|own| action(draft, own)).collect();
                let language = draft.language_at(at).map(|own| language(&own));
                json!({ "language": language, "actions": actions, "rules": draft.rules_at(at) })
            }
            Question::Complete { at } => {
                let (word, found) = draft.completions(utf16::offset(draft.source.written(), at));
                json!({ "place": place(draft, word), "completions": Vec::from_iter(found.into_iter().map(completion)) })
            }
            Question::Explain { at } => explain(draft, utf16::offset(draft.source.written(), at)),
            Question::Format { style, symbols } => match draft.format(FormatOptions { style, symbols }) {
                Ok(text) => json!({ "text": text }),
                Err(why) => json!({ "refusal": why }),
            },
            Question::Starter { .. } | Question::Grade => json!({ "refusal": "this text answers no assignment" }),
        }
    }
}

fn check_definition(draft: &Draft) -> Value {
    let found = draft.definition_diagnostics();
    let has_error = found.iter().any(|own| own.severity == Severity::Error);
    json!({
        "definition": true,
        "verdict": if has_error { Verdict::Invalid } else { Verdict::Valid },
        "settled": true,
        "proofs": [],
        "diagnostics": Vec::from_iter(found.iter().take(SHOWN).map(|own| diagnostic(draft, own, None))),
        "omitted": found.len().saturating_sub(SHOWN),
    })
}

fn completion(Completion { text, role, summary, figure }: Completion) -> Value {
    let role = match role {
        Role::Rule => "rule",
        Role::Item => "item",
        Role::Language => "language",
        Role::Keyword => "keyword",
    };
    json!({ "text": text, "role": role, "summary": summary, "figure": figure })
}

fn explain(draft: &Draft, at: usize) -> Value {
    let Some(found) = draft.explain(at) else { return json!({ "figure": null }) };
    let here = found.targets.iter().find_map(|target| {
        let source = target.file.as_deref().unwrap_or(&draft.source);
        (source.name() == draft.source.name()).then(|| place(draft, draft.range(target.span)))
    });
    json!({ "place": place(draft, found.range), "figure": found.figure, "definition": here })
}

fn language(language: &Language) -> Value {
    let rule = |figure: &Figure| json!({ "name": figure.name, "html": html::rule(&language.grammar, figure) });
    let forms = language.forms.iter().filter(|form| !form.rules.is_empty()).map(|form| {
        let rules: Vec<Value> = handout::figures(language, &form.rules).map(rule).collect();
        json!({ "form": form.text.lines().next().and_then(|text| text.split("  ").next()), "rules": rules })
    });
    json!({
        "name": language.name,
        "summary": language.summary,
        "syntax": handout::syntax(language),
        "symbols": Vec::from_iter(symbols(&language.grammar)),
        "judgements": forms.collect::<Vec<_>>(),
    })
}

/// The symbols of a language that are on no keyboard, each with its ASCII spelling.
fn symbols(grammar: &Grammar) -> IndexSet<[&str; 2]> {
    let of_class = |class: &Class| match class {
        Class::Map { .. } => Some(TokenId::MAPS_TO),
        Class::Set(_) => Some(TokenId::EMPTY_SET),
        _ => None,
    };
    let parts = grammar.productions.iter().flat_map(|production| &production.parts);
    let mut used: Vec<TokenId> = grammar.sorts.iter().flat_map(|sort| &sort.classes).filter_map(of_class).collect();
    used.extend(parts.filter_map(|part| if let Part::Token(token) = part { Some(*token) } else { None }));
    let spellings = |token: TokenId| {
        let token = grammar.token(token);
        // A `<` of the definition's own is no bracket, though it may be written as one.
        let is_symbol =
            |own: &&String| !own.is_ascii() && own.chars().count() == 1 && !["<", ">"].contains(&token.text());
        Some([token.spellings.iter().find(is_symbol)?, token.ascii()])
    };
    used.into_iter().filter_map(spellings).collect()
}
