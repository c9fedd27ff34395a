//! What the targets in `fuzz/` do with an input. Each function panics if it finds a bug.

use std::sync::Arc;

use crate::base::diagnostic::Severity;
use crate::base::source::{Source, Span};
use crate::check::{Checker, Report, Scope, Session, Verdict};
use crate::kernel::Theorem;
use crate::kernel::term::{Sort, deeper};
use crate::prove::search::Outcome;
use crate::solver::Solver;
use crate::syntax::definition::{Definition, library};
use crate::syntax::phrase::{Reader, Vocabulary};
use crate::syntax::program::{self, Block, Line};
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

/// Any bytes, as the text of an annotated program. Its parts must lie within one another, in order.
pub fn program(bytes: &[u8]) {
    let Ok(source) = Source::decode("fuzz.proof", bytes.to_vec()) else { return };
    let language = library::language("hoare").expect("it is built in").expect("it loads");
    let (mut terms, mut parser) = (language.terms.clone(), language.parser());
    let (grammar, vocabulary) = (&language.grammar, &Vocabulary::default());
    let mut reader = Reader { grammar, parser: &mut parser, terms: &mut terms, vocabulary, unknowns: false };
    let (whole, triples) = (Span::new(0, source.text().len()), [0, 1].map(|form| language.forms[form].ctor));
    let mut faults = Vec::new();
    match program::read(&mut reader, crate::explain::misread, &source, whole, whole, triples, &mut faults) {
        Ok(triple) => {
            let end = assert_is_in_order(&triple.body, triple.before.span.end);
            assert!(end <= triple.after.span.start, "the body runs into the postcondition");
        }
        Err(mistakes) => {
            assert!(!mistakes.is_empty(), "a program was refused without a reason");
            faults.extend(mistakes);
        }
    }
    for fault in faults {
        assert!(source.text().get(fault.span.range()).is_some(), "{fault:?}");
        assert!(!Style::PLAIN.diagnostic(&fault.place(&source), "").is_empty());
    }
}

/// The end of a block, none of which is before `at`.
fn assert_is_in_order(block: &Block, mut at: u32) -> u32 {
    assert!(block.lines.iter().any(|line| matches!(line, Line::Command(_))), "a block has no command");
    for line in &block.lines {
        let (span, blocks) = match line {
            Line::Assertion(assertion) => (assertion.span, &[][..]),
            Line::Command(command) => (command.span, &command.blocks[..]),
        };
        assert!(at <= span.start && span.start < span.end, "{line:?} is out of order");
        at = blocks.iter().fold(span.start, |at, block| deeper(|| assert_is_in_order(block, at))).max(span.end);
    }
    at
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

#[test]
fn programs_of_random_tokens_are_no_findings() {
    let pieces = "while b do |if b then |else |elif b then |x := y |x = 1 |skip |; |; |\n|\n  |od |fi |end |begin |(|)|{ |} |{p} |[ p ] |\
        {{p}} |->> |invariant |variant {n} |decreases |repeat |until b |do |[] |b -> |Implied |é |≤ |? |, |[|]|if ";
    let pieces: Vec<&str> = pieces.split('|').chain(["(| p |) ", "(|"]).collect();
    let mut seed = 1u64;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % below
    };
    for _ in 0..3_000 {
        let (ends, choices) = (["{p} ", "[p] ", "{p} ", ""][random(4)], [15, pieces.len()][random(2)]);
        let body: String = (0..random(12)).map(|_| pieces[random(choices)]).collect();
        program(format!("{ends}{body}{ends}").as_bytes());
    }
}
