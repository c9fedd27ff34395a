//! The actions, tried on a step by each rule in the worked proofs.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::Draft;
use super::draft::hurried;
use crate::base::halt::Halt;
use crate::base::source;
use crate::check::{Checker, Mark, Scope, Session, Verdict};
use crate::kernel::term::Term;
use crate::syntax::phrase::Printer;
use crate::syntax::proof::{Item, ItemKind, outline};

/// The longest judgement that is tried, in bytes.
const LONGEST: usize = 100;

/// The judgement as it is, and with `?` for its results.
fn goals(scope: &mut Scope, judgement: Term) -> [String; 2] {
    let mut parts = scope.terms.args_of(judgement);
    let form = scope.language.form(&scope.terms, judgement).unwrap();
    for (part, &(sort, _)) in parts.iter_mut().zip(&form.arguments).filter(|(_, (_, is_result))| *is_result) {
        *part = scope.terms.var(0, sort);
    }
    let open = scope.terms.rebuild(judgement, &parts);
    [judgement, open].map(|goal| Printer::new(&scope.language.grammar, &scope.terms).text(goal))
}

fn verdict_and_codes(draft: &Draft) -> (Verdict, Vec<&'static str>) {
    let report = draft.check_quickly(|_, _| {}).report;
    let own = report.proofs.iter().flat_map(|proof| &proof.diagnostics);
    (report.verdict, report.diagnostics.iter().chain(own).map(|own| own.code).collect())
}

/// Files with one goal each, whole and open: one for each language, and one for each rule that is new.
fn files(checker: &Checker) -> Vec<[String; 2]> {
    let (mut languages, mut rules, mut files) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
    let entries = walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs")).sort_by_file_name();
    let paths = entries.into_iter().map(|entry| entry.unwrap().into_path());
    for path in paths.filter(|path| path.extension().is_some_and(|own| own == "proof")) {
        let (source, mut name) = (source::open(&path).unwrap(), "");
        let mut session = Session::new(checker, &source, path.parent());
        let is_needed = |item: &Item| matches!(item.kind, ItemKind::Language | ItemKind::Def | ItemKind::Proof);
        for item in outline(&source).into_iter().filter(is_needed) {
            if item.kind == ItemKind::Language {
                name = source.slice(item.body).trim();
            }
            let (checked, Some(scope)) = (session.item(item), &mut session.scope) else { continue };
            let trees = checked.iter().flat_map(|own| &own.written);
            for (mark, judgement) in trees.flat_map(|own| own.marks.iter().zip(&own.judgements)) {
                let (&Mark::Rule(rule), &Some(judgement)) = (mark, judgement) else { continue };
                let figure = scope.language.figure(rule);
                if scope.printer().text(judgement).len() < LONGEST
                    && rules.insert((figure.name.clone(), figure.conclusion.clone()))
                        | languages.insert(name.to_owned())
                {
                    files.push(goals(scope, judgement).map(|goal| format!("language {name}\nproof a\n  {goal} by ?")));
                }
            }
        }
    }
    files
}

#[test]
fn in_every_language_a_goal_can_be_started_from_and_no_action_writes_what_cannot_be_read() {
    let checker = hurried(&Checker::new().budget(5_000), &Halt::default());
    let (mut tried, mut failures) = (0, Vec::new());
    for pair in files(&checker) {
        let [whole, open] = pair.map(|text| Draft::new(&checker, "a.proof", text));
        // It may need a `given` or an `extend` of its file.
        if verdict_and_codes(&whole).1 != ["hole"] || whole.expansions(whole.source.written().len()).is_empty() {
            continue;
        }
        tried += 1;
        for draft in [whole, open] {
            let text = draft.source.written();
            let actions = draft.expansions(text.len());
            if actions.is_empty() || verdict_and_codes(&draft) != (Verdict::Incomplete, vec!["hole"]) {
                failures.push(format!("cannot be started from: {text}"));
            }
            for after in actions.iter().map(|action| draft.with(&action.edit)) {
                let (text, (verdict, codes)) = (after.source.written(), verdict_and_codes(&after));
                let is_unread = codes.iter().any(|code| ["syntax", "layout", "ambiguous"].contains(code));
                if is_unread || verdict == Verdict::Valid && text.contains('?') {
                    failures.push(format!("{verdict} {codes:?}: {text}"));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{} of {tried}:\n{}", failures.len(), failures.join("\n"));
    assert!(tried > 250, "{tried}");
}
