//! The book's claims about the code.

use std::fs;
use std::path::PathBuf;

use crate::imports::Imports;
use crate::support::files;

/// The parts of `std` that reach outside the checker.
const OUTSIDE: [&str; 4] = ["fs", "process", "thread", "time"];
/// The modules that may name them, with all that is below each.
const EDGE: [&str; 5] = ["base::host", "base::source", "solver::z3", "tools", "front"];

/// The imports of the library, without the program's entry and the fuzzers' checks.
fn library() -> Imports {
    let mut texts = Vec::new();
    for path in files("src", "rs") {
        let below = path.strip_prefix(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap();
        if !below.starts_with("bin") && !below.starts_with("fuzzing.rs") {
            texts.push((below.display().to_string(), fs::read_to_string(&path).unwrap()));
        }
    }
    Imports::of(texts.iter().map(|(file, text)| (file.as_str(), text.as_str())))
}

/// The modules in each row of the book's table of layers, from the top.
fn layers() -> Vec<Vec<&'static str>> {
    let mut paragraphs = include_str!("../../book/src/architecture.md").split("\n\n");
    let table = paragraphs.find(|paragraph| paragraph.contains("\n| `base`")).expect("a table has a row for `base`");
    table.lines().skip(2).map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect()
}

/// The imports from another top-level module that is not in a lower row.
fn imports_against(layers: &[Vec<&str>], imports: &Imports) -> Vec<String> {
    let row = |module: &str| {
        layers.iter().position(|row| row.contains(&module)).unwrap_or_else(|| panic!("`{module}` is in no row"))
    };
    let mut wrong = Vec::new();
    for (from, to) in imports.edges() {
        if let (Some(own), Some(other)) = (from.first(), to.first())
            && own != other
            && row(other) <= row(own)
        {
            wrong.push(format!("{} imports {}", from.join("::"), to.join("::")));
        }
    }
    wrong
}

/// The places away from the edge that name files, processes, threads or the clock.
fn reaches_outside(imports: &Imports) -> Vec<String> {
    let mut wrong = Vec::new();
    for (module, path) in imports.paths() {
        let module = module.join("::");
        let is_at_edge = EDGE.iter().any(|edge| format!("{module}::").starts_with(&format!("{edge}::")));
        // A length of time is only a number.
        if !is_at_edge
            && path.last().is_none_or(|last| last != "Duration")
            && matches!(&path[..], [first, second, ..] if first == "std" && OUTSIDE.contains(&&**second))
        {
            wrong.push(format!("{module} names {}", path.join("::")));
        }
    }
    wrong
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn imports_run_down_the_table() {
    assert_none(&imports_against(&layers(), &library()));
}

#[test]
fn the_modules_of_a_folder_form_no_cycle() {
    assert_none(&library().cycles());
}

#[test]
fn only_the_edge_reaches_outside() {
    assert_none(&reaches_outside(&library()));
}

#[test]
fn an_import_from_above_or_beside_is_found() {
    let imports = Imports::of([
        ("lib.rs", "pub use top::Top;"),
        ("top.rs", "use crate::{left::Left, right::Right};"),
        ("left.rs", "fn f() { crate::right::g() }"),
        ("right.rs", "use crate::Top;"),
    ]);
    let layers = [vec!["top"], vec!["left", "right"]];
    assert_eq!(imports_against(&layers, &imports), ["left imports right", "right imports top"]);
}

#[test]
fn a_cycle_is_found_however_its_paths_are_written() {
    let cycles = |last: &'static str| {
        let files = [
            ("m/mod.rs", "pub use self::b::{B as Renamed}; use a::A; pub struct Own;"),
            ("m/a.rs", "use super::{Own, Renamed};"),
            ("m/b/mod.rs", "mod inner;"),
            ("m/b/inner.rs", "fn f() { g!(super::super::c::C) }"),
            ("m/c.rs", last),
            ("m/c/tests.rs", "use crate::m::a::A;"),
        ];
        Imports::of(files).cycles()
    };
    for closing in ["use super::A;", "use crate::m::a::{self};", "use crate::m; fn f(_: m::A) {}"] {
        assert_eq!(cycles(closing), ["m::a imports m::b, m::b::inner imports m::c, m::c imports m::a"], "{closing}");
    }
    assert_none(&cycles("#[cfg(all(test, unix))] mod tests { use crate::m::A; }"));
    for open in ["use super::Own;", "// super::A", "const S: &str = \"super::A\";", "#[cfg(test)] use super::A;"] {
        assert_none(&cycles(open));
    }
}

#[test]
fn a_reach_outside_is_found_away_from_the_edge() {
    let imports = Imports::of([
        ("base/host.rs", "use std::thread;"),
        ("base/hosted.rs", "use std::{fmt, fs::File};"),
        ("kernel/mod.rs", "fn f() { std::time::Instant::now(); }"),
        ("tools/grade.rs", "use std::fs;"),
    ]);
    assert_eq!(reaches_outside(&imports), ["base::hosted names std::fs::File", "kernel names std::time::Instant::now"]);
}

fn lines_of_code(part: &str) -> usize {
    let is_test = |path: &PathBuf| path.ends_with("tests.rs") || path.parent().unwrap().ends_with("tests");
    let code = files(&format!("src/{part}"), "rs").into_iter().filter(|path| !is_test(path));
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
