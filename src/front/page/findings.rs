//! The answer to a check: verdicts, drawings and diagnostics.

use serde_json::{Value, json};

use super::places::{action, place};
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::base::halt::Halt;
use crate::check::{Checked, Scope};
use crate::tools::assist::{Draft, Findings};
use crate::tools::grade::EditorPolicy;
use crate::tools::render::{Picture, html};

/// How many diagnostics the page shows.
pub(super) const SHOWN: usize = 100;
/// After this many bytes of drawings, proofs get only their verdicts.
const DRAWN: usize = 4 << 20;

pub fn check(draft: &Draft, policy: &EditorPolicy, thorough: bool, halt: &Halt) -> Value {
    let (mut proofs, mut room) = (Vec::new(), DRAWN);
    let draw = |scope: &mut Scope, checked: &Checked| {
        if !policy.shows_verdict(&checked.name) {
            return;
        }
        let html = if policy.shows_drawing(&checked.name, checked.verdict()) {
            (room > 0).then(|| html::for_script(&Picture::on_screen(scope, &draft.source, checked), &draft.source))
        } else {
            Some("<p>The answer to this problem is drawn once it is valid.</p>".to_owned())
        };
        room = room.saturating_sub(html.as_ref().map_or(0, String::len));
        proofs.push(json!({
            "name": checked.name,
            "verdict": checked.verdict(),
            "assumes": checked.assumes.iter().chain(&checked.supposes).collect::<Vec<_>>(),
            "line": draft.source.line(checked.heading.start),
            "html": html,
            "unread": checked.steps == 0 && checked.faults.iter().any(|own| matches!(own.code, Code::Layout | Code::Syntax)),
        }));
    };
    let findings = if thorough { draft.check_thoroughly(halt, draw) } else { Some(draft.check_quickly(draw)) };
    let Some(Findings { mut report, numbers, is_settled }) = findings else { return Value::Null };
    policy.withhold(&mut report, &draft.source);
    // A drawing refers to its proof's diagnostics by number.
    let numbered = report.proofs.iter().zip(&numbers).flat_map(|(proof, numbers)| {
        let is_drawn = policy.shows_drawing(&proof.name, proof.verdict);
        proof.diagnostics.iter().enumerate().map(move |(at, own)| (own, numbers.get(at).copied().filter(|_| is_drawn)))
    });
    let mut found: Vec<_> = report.diagnostics.iter().map(|own| (own, None)).chain(numbered).collect();
    found.sort_by_key(|(own, _)| (own.severity != Severity::Error, own.file.is_some()));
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

pub(super) fn diagnostic(draft: &Draft, diagnostic: &Diagnostic, number: Option<usize>) -> Value {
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
