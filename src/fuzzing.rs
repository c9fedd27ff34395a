//! What the targets in `fuzz/` do with an input. Each function panics if it finds a bug.

use std::sync::Arc;

use crate::base::diagnostic::Severity;
use crate::base::source::Source;
use crate::check::{Checker, Report, Scope, Session, Verdict};
use crate::kernel::Theorem;
use crate::kernel::term::Sort;
use crate::prove::search::Outcome;
use crate::solver::Solver;
use crate::syntax::definition::Definition;
use crate::tools::render::handout;
use crate::tools::report::Style;

/// Small budgets keep a run short, and reach the code that gives up.
fn checker() -> Checker {
    Checker::new().fuel(20_000).budget(50_000).solver(Solver::default().budget(20_000))
}

/// Any bytes, as a proof file.
pub fn proof(bytes: &[u8]) {
    check(&checker(), "fuzz.proof", bytes);
}

/// Any bytes, as a LaTeX document.
pub fn latex(bytes: &[u8]) {
    check(&checker().language("while").expect("it is built in"), "fuzz.tex", bytes);
}

/// Any bytes, as a definition. What follows a form feed is a proof file in that language.
pub fn definition(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\x0c');
    let Ok(source) = Source::decode("fuzz.lang", parts.next().unwrap_or_default().to_vec()) else { return };
    match Definition::load(source, None, &crate::base::host::System, crate::explain::misread) {
        Ok(language) => {
            assert!(!handout::language(&language).is_empty());
            let mut checker = checker();
            checker.language = Some(Arc::new(language));
            check(&checker, "fuzz.proof", parts.next().unwrap_or_default());
        }
        Err(mistakes) => {
            assert!(!mistakes.is_empty(), "a definition was refused without a reason");
            mistakes.iter().for_each(|mistake| assert!(Style::PLAIN.diagnostic(mistake, "").contains(mistake.code)));
        }
    }
}

fn check(checker: &Checker, name: &str, bytes: &[u8]) {
    let Ok(source) = Source::decode(name, bytes.to_vec()) else { return };
    let source = checker.translate(source, None);
    let report = Session::new(checker, &source, None).run(|scope, checked| {
        if checked.verdict() == Verdict::Valid {
            checked.theorems.iter().for_each(|&theorem| confirm(scope, theorem));
        }
    });
    assert_is_coherent(&report);
    assert!(Style::PLAIN.file(&report).contains(&report.verdict.to_string()));
}

/// What has been proved reads back as it is printed, and search does not call it impossible.
fn confirm(scope: &mut Scope, theorem: Theorem) {
    let judgement = theorem.judgement();
    let text = scope.printer().limit(10_000).text(judgement);
    if let (false, Ok(read)) = (text.contains('…'), scope.reader().read(&text, Sort::JUDGEMENT)) {
        assert_ne!(scope.terms.same(read, judgement), Ok(false), "`{text}` reads back as something else");
    }
    if theorem.hypotheses(&scope.terms).is_empty() {
        let outcome = scope.searching(|search| search.derive(judgement));
        assert!(!matches!(outcome, Outcome::Impossible(_)), "`{text}` is both proved and impossible");
    }
}

fn assert_is_coherent(report: &Report) {
    let all = || report.diagnostics.iter().chain(report.proofs.iter().flat_map(|proof| &proof.diagnostics));
    assert!(report.verdict == Verdict::Valid || all().next().is_some(), "a verdict without a reason");
    for diagnostic in all() {
        let (start, end) = ((diagnostic.line, diagnostic.column), (diagnostic.end_line, diagnostic.end_column));
        assert!((1, 1) <= start && start <= end, "{diagnostic:?}");
        assert!(diagnostic.severity != Severity::Error || report.verdict == Verdict::Invalid, "{diagnostic:?}");
    }
}

#[test]
fn ordinary_inputs_are_no_findings() {
    proof(b"language exp\nproof right\n  1 + 2 => 3 by auto\nproof wrong\n  1 => 2 by B-Num");
    latex(br"\infer[B-Num]{\langle 1, [] \rangle \Downarrow 2}{} \frac{}{\unknown}");
    definition(b"language mine\nextends exp\n\x0c1 => 1 by B-Num");
    definition(b"language mine\nextends nothing");
}
