//! The book's claims about the code.

use std::fs;

use crate::support::files;

/// The modules in each row of the book's table, from the top.
fn rows() -> Vec<Vec<&'static str>> {
    let rows = include_str!("../../book/src/architecture.md").lines().filter(|line| line.starts_with("| `"));
    rows.map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect()
}

#[test]
fn imports_run_down_the_table() {
    let rows = rows();
    let row = |module: &str| {
        rows.iter().position(|row| row.contains(&module)).unwrap_or_else(|| panic!("`{module}` is in no row"))
    };
    for path in files("src", "rs") {
        let below = path.strip_prefix(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap();
        let Some(module) = below.parent().and_then(|folder| folder.iter().next()) else { continue };
        if below.ends_with("tests.rs") || below.starts_with("check/tests") {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        for used in text.split("crate::").skip(1).map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next().unwrap())
        {
            assert!(row(used) >= row(module.to_str().unwrap()), "{} imports from `{used}`", below.display());
        }
    }
}

fn lines_of_code(part: &str) -> usize {
    let code = files(&format!("src/{part}"), "rs").into_iter().filter(|path| !path.ends_with("tests.rs"));
    let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with("//");
    code.map(|path| fs::read_to_string(path).unwrap().lines().filter(is_code).count()).sum()
}

#[test]
fn the_sizes_of_the_trusted_parts_are_current() {
    let rows = include_str!("../../book/src/trust.md").lines().filter(|line| line.starts_with('|')).skip(2);
    let rows: Vec<Vec<&str>> = rows.map(|row| row.split('|').map(str::trim).collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (stated, found): (usize, usize) =
            (row[4].replace(',', "").parse().unwrap(), row[3].split('`').skip(1).step_by(2).map(lines_of_code).sum());
        assert!(stated.abs_diff(found) <= 50.max(found / 10), "{} has {found} lines", row[3]);
    }
}
