//! The book's table of the theorems of the course notes.

use std::collections::BTreeMap;
use std::fs;

use hence::{Checker, Verdict};
use rayon::prelude::*;

use crate::support::{diagnostics, errors, files};

const PAGE: &str = include_str!("../../../book/src/theorems.md");

#[test]
fn the_table_names_theorems_that_are_valid_and_assume_nothing() {
    let check = |path: std::path::PathBuf| {
        let report = Checker::new().check_file(&path);
        assert!(
            report.verdict == Verdict::Valid && diagnostics(&report).next().is_none(),
            "{}: {:?}",
            path.display(),
            errors(&report)
        );
        assert!(report.proofs.iter().all(|proof| proof.assumes.is_empty()), "{}", path.display());
        (
            path.file_name().unwrap().to_str().unwrap().to_owned(),
            report.proofs.into_iter().map(|proof| proof.name).collect(),
        )
    };
    let proved: BTreeMap<String, Vec<String>> = files("proofs/theorems", "proof").into_par_iter().map(check).collect();
    let cells: Vec<&str> = PAGE
        .lines()
        .filter(|line| line.starts_with('|'))
        .skip(2)
        .map(|row| row.split('|').nth(3).unwrap().trim())
        .collect();
    let links: Vec<(&str, &str)> = cells.iter().filter_map(|cell| cell.strip_prefix('[')?.split_once("](")).collect();
    for (file, rest) in &links {
        let names = rest
            .strip_prefix(&format!("../../proofs/theorems/{file}): "))
            .unwrap_or_else(|| panic!("the link of {file}"));
        for name in names.split(", ").map(|name| name.trim_matches('`')) {
            assert!(proved[*file].iter().any(|own| own == name), "{file} has no `{name}`");
        }
    }
    assert!(PAGE.contains(&format!("proves {} of the {} results", links.len(), cells.len())));
}

#[test]
fn type_safety_takes_at_most_half_of_sasylfs_142_lines() {
    let text = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/theorems/stlc.proof")).unwrap();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count();
    assert!(text.contains("theorem progress") && text.contains("theorem preservation") && lines <= 71, "{lines} lines");
}
