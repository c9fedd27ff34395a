//! The fast path and the plain one give the same report.

use std::path::Path;

use fastrand::Rng;
use serde_json::to_value;

use crate::base::source::{self, Source};
use crate::check::{Checker, Session, Verdict};

/// The verdict, which both paths must give with the same messages.
fn agreed(path: &Path, text: &str) -> Verdict {
    let (source, plain) = (Source::new("both.proof", text), Checker::new().budget(2_000_000));
    let [plain, fast] = [plain.clone(), Checker { fast_path: Some(1), ..plain }]
        .map(|checker| Session::new(&checker, &source, path.parent()).run(|_, _| {}));
    assert_eq!(to_value(&plain).unwrap(), to_value(&fast).unwrap(), "{text}");
    plain.verdict
}

#[test]
fn both_refuse_what_uses_a_faulty_definition() {
    let proof = "proof p\n  { f(x) = 1 } skip { f(x) = 1 }  by Skip";
    assert_eq!(agreed(Path::new(""), &format!("language hoare\nfunction f(n) = n\n{proof}")), Verdict::Valid);
    for faulty in ["function f(n) = f(n) + 1", "def x = 1 +", "given x : Nothing"] {
        let source = Source::new("both.proof", format!("language hoare\n{faulty}\n{proof}"));
        let report = Session::new(&Checker { fast_path: Some(1), ..Checker::new() }, &source, None).run(|_, _| {});
        assert_eq!((report.proofs[0].verdict, report.proofs[0].diagnostics[0].line), (Verdict::Invalid, 4));
        agreed(Path::new(""), source.text());
    }
}

#[test]
fn they_agree_on_the_worked_proofs_and_on_spoilt_copies() {
    let (mut rng, mut invalid) = (Rng::with_seed(3), 0);
    let files = walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/proofs")).sort_by_file_name();
    for path in files.into_iter().map(|entry| entry.unwrap().into_path()) {
        // Programs and theorems never take the fast path, and would make this slow.
        let Some(file) = source::open(&path).ok().filter(|_| path.extension().is_some_and(|own| own == "proof")) else {
            continue;
        };
        if file.text().contains("\nprogram ") || file.text().contains("\ntheorem ") {
            continue;
        }
        assert_eq!(agreed(&path, file.written()), Verdict::Valid, "{}", path.display());
        let mut lines: Vec<&str> = file.written().lines().collect();
        let (from, to) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
        lines[to] = lines[from];
        invalid += usize::from(agreed(&path, &lines.join("\n")) == Verdict::Invalid);
    }
    assert!(invalid > 10, "only {invalid} copies were invalid");
}
