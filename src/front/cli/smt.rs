//! `--emit-smt`: a file of SMT-LIB for each obligation.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::Stop;
use crate::check::Report;
use crate::tools::grade::write_whole;

/// The most characters that a file's name takes from a proof file's, and from a proof's.
const LONGEST_PART: usize = 40;

/// Writes `FILE-PROOF-N.smt2` for the obligations of each proof, numbered from 1.
pub fn emit(folder: &Path, reports: &[Report]) -> Result<(), Stop> {
    let refusal = |path: &Path, error| Stop::Message(format!("cannot write {}: {error}", path.display()));
    fs::create_dir_all(folder).map_err(|error| refusal(folder, error))?;
    let mut taken = HashSet::new();
    for report in reports {
        let file = Path::new(&report.path).file_stem().unwrap_or_default().to_string_lossy();
        for proof in &report.proofs {
            let mut names = (1..).map(|number| format!("{}-{}-{number}.smt2", plain(&file), plain(&proof.name)));
            for script in &proof.obligations {
                // Two files may have one name, and some systems ignore letter case.
                let path = folder.join(names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default());
                let origin = crate::base::diagnostic::one_line(&format!("{}, {}", report.path, proof.name));
                write_whole(&path, false, |out| write!(out, "; {origin}\n{script}"))?;
            }
        }
    }
    Ok(())
}

/// A part of a file's name that means nothing to a shell or a file system.
fn plain(name: &str) -> String {
    let is_plain = |at: usize, c: char| c.is_ascii_alphanumeric() || at > 0 && matches!(c, '-' | '.');
    name.chars().take(LONGEST_PART).enumerate().map(|(at, c)| if is_plain(at, c) { c } else { '_' }).collect()
}
