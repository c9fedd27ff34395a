//! The page's questions and their answers. Places in both are offsets in UTF-16 code units.

use std::ops::Range;

use indexmap::IndexSet;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::base::halt::Halt;
use crate::check::{Checked, Scope};
use crate::kernel::language::{Class, Figure, Grammar, Language, Part, TokenId};
use crate::syntax::proof::ItemKind;
use crate::tools::assist::{Action, Draft, Findings, utf16};
use crate::tools::render::{FormatOptions, Picture, Style, Symbols, handout, html};

/// How many diagnostics the page shows.
const SHOWN: usize = 100;
/// After this many bytes of drawings, proofs get only their verdicts.
const DRAWN: usize = 4 << 20;

#[derive(Deserialize)]
pub struct Request {
    pub text: String,
    #[serde(flatten)]
    pub question: Question,
}

#[derive(Deserialize)]
#[serde(tag = "question", rename_all = "lowercase")]
pub enum Question {
    /// The drawings are split to fit about this many characters across.
    Check {
        thorough: bool,
        columns: usize,
    },
    /// The language at a place, and the rules that fit the step there.
    Cursor {
        at: usize,
    },
    Format {
        style: Option<Style>,
        symbols: Option<Symbols>,
    },
}

impl Question {
    pub fn answer(self, draft: &Draft, halt: &Halt) -> Value {
        match self {
            Question::Check { thorough, columns } => check(draft, thorough, columns.clamp(40, 400), halt),
            Question::Cursor { at } => {
                let at = utf16::offset(draft.source.written(), at);
                let actions: Vec<Value> = draft.expansions(at).into_iter().map(|own| action(draft, own)).collect();
                let language = draft.language_at(at).map(|own| language(&own));
                json!({ "language": language, "actions": actions, "rules": draft.rules_at(at) })
            }
            Question::Format { style, symbols } => match draft.format(FormatOptions { style, symbols }) {
                Ok(text) => json!({ "text": text }),
                Err(why) => json!({ "refusal": why }),
            },
        }
    }
}

fn check(draft: &Draft, thorough: bool, columns: usize, halt: &Halt) -> Value {
    let (mut proofs, mut room) = (Vec::new(), DRAWN);
    let draw = |scope: &mut Scope, checked: &Checked| {
        let id = format!("item{}", proofs.len());
        let html = (room > 0)
            .then(|| html::fragment(&Picture::of(scope, &draft.source, checked), &draft.source, columns, &id));
        room = room.saturating_sub(html.as_ref().map_or(0, String::len));
        proofs.push(json!({
            "name": checked.name,
            "verdict": checked.verdict(),
            "assumes": checked.assumes.iter().chain(&checked.supposes).collect::<Vec<_>>(),
            "line": draft.source.line(checked.heading.start),
            "html": html,
            "unread": checked.steps == 0 && checked.faults.iter().any(|own| matches!(own.code, Code::Layout | Code::Syntax)),
            "program": matches!(checked.item.kind, ItemKind::Program | ItemKind::Procedure),
        }));
    };
    let findings = if thorough { draft.check_thoroughly(halt, draw) } else { Some(draft.check_quickly(draw)) };
    let Some(Findings { report, is_settled }) = findings else { return Value::Null };
    // A drawing refers to its proof's diagnostics by number.
    let numbered = report.proofs.iter().flat_map(|proof| proof.diagnostics.iter().zip((1..).map(Some)));
    let mut found: Vec<_> = report.diagnostics.iter().map(|own| (own, None)).chain(numbered).collect();
    found.sort_by_key(|(own, _)| (own.severity != Severity::Error, own.file.is_some(), own.line));
    let omitted = found.len().saturating_sub(SHOWN) + report.proofs.iter().map(|proof| proof.omitted).sum::<usize>();
    let diagnostics: Vec<Value> =
        found.into_iter().take(SHOWN).map(|(own, number)| diagnostic(draft, own, number)).collect();
    json!({
        "verdict": report.verdict,
        "settled": is_settled,
        "proofs": proofs,
        "diagnostics": diagnostics,
        "omitted": omitted,
    })
}

fn diagnostic(draft: &Draft, diagnostic: &Diagnostic, number: Option<usize>) -> Value {
    let label = |(range, text)| json!({ "place": place(draft, range), "text": text });
    let mut value = json!(diagnostic);
    value["place"] = json!(diagnostic.file.is_none().then(|| place(draft, draft.place(diagnostic))));
    value["labels"] = draft.labels(diagnostic).into_iter().map(label).collect();
    value["number"] = json!(number);
    value["figure"] = json!(diagnostic.figure);
    let first = diagnostic.counterexample.iter().filter(|values| !values.is_empty());
    value["states"] = match &diagnostic.states[..] {
        [] => first.map(|values| json!(["counterexample", values])).collect(),
        states => json!(states),
    };
    value["fix"] = json!(draft.fix(diagnostic).map(|fix| action(draft, fix)));
    value
}

fn action(draft: &Draft, Action { title, rule, edit }: Action) -> Value {
    json!({ "title": title, "rule": rule, "place": place(draft, edit.range), "text": edit.text })
}

fn place(draft: &Draft, range: Range<usize>) -> [usize; 2] {
    [range.start, range.end].map(|end| utf16::length(&draft.source.written()[..end]))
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
