//! Lists the wrong steps in the proof files that are named on the command line.
//!
//! `cargo run --example wrong_steps -- homework.proof`

use std::process::ExitCode;

use hence::{Checker, Verdict};

fn main() -> ExitCode {
    let (checker, mut all_valid) = (Checker::new(), true);
    for path in std::env::args_os().skip(1) {
        let report = checker.check_file(path);
        let in_proofs = report.proofs.iter().flat_map(|proof| &proof.diagnostics);
        for diagnostic in report.diagnostics.iter().chain(in_proofs) {
            println!("{}:{}:{}: {}", report.path, diagnostic.line, diagnostic.column, diagnostic.message);
        }
        all_valid &= report.verdict == Verdict::Valid;
    }
    if all_valid { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
