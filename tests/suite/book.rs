//! Runs the examples in the README and the book.
//!
//! Each page runs from top to bottom in a scratch folder that starts with a copy of `proofs/` and `examples/`.
//!
//! | fence | meaning |
//! | --- | --- |
//! | `proof` | must be valid |
//! | `lang` | must load |
//! | `proof,gives=CODE`, `lang,gives=CODE` | must get that diagnostic |
//! | `KIND,file=NAME` | is written to that file instead |
//! | `console` | its `$ ` commands run in one shell, and must print what follows them. A line `...` skips lines |
//!
//! `BOOK_PAGE=word` runs only the pages with that word in their path. `UPDATE_BOOK=1` rewrites outputs that differ.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, iter};

use rayon::prelude::*;
use tempfile::TempDir;
use walkdir::WalkDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder that passes for a built site, since building a real one needs Node.
const STAND_IN: &str = ".site";

/// Printed after each command of a `console` block, to tell their outputs apart.
const END_OF_OUTPUT: char = '\u{1e}';

#[test]
fn every_example_runs_as_shown() {
    let wanted = env::var("BOOK_PAGE").unwrap_or_default();
    let is_wanted = |page: &PathBuf| page.strip_prefix(ROOT).unwrap().to_string_lossy().contains(&wanted);
    let pages: Vec<PathBuf> = pages().filter(is_wanted).collect();
    assert!(!pages.is_empty(), "no page has `{wanted}` in its path");
    let faults: Vec<String> = pages.par_iter().flat_map(|page| run_file(page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_wrong_example_is_reported_at_its_line() {
    let page = "\
```proof
language exp
proof a
  1 => 2 by B-Num
```
```lang
language broken
extends nothing
```
```text,file=notes/a.txt
one
```
```console
$ cat notes/a.txt; false
two
$ echo $?
1
```
```lang,gives=definition-name
language broken
extends nothing
```
";
    let run = Run::of(page, Path::new(ROOT));
    assert_eq!(run.faults.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [1, 6, 14, 19]);
    assert_eq!(run.updated, page.replace("two", "one"));
}

#[test]
fn dots_skip_any_number_of_lines() {
    assert!(fits(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(fits(&["a", "...", "d", "..."], &["a", "d"]));
    assert!(!fits(&["a", "...", "c"], &["a", "b", "c", "d"]));
    assert!(!fits(&["a"], &["a", "b"]));
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let places = ["README.md", "book/src", "examples"].into_iter();
    places.flat_map(files).filter(|path| path.extension().is_some_and(|ending| ending == "md"))
}

fn files(place: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = WalkDir::new(Path::new(ROOT).join(place)).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path)
}

fn run_file(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let mut run = Run::of(&text, page.parent().unwrap());
    if env::var_os("UPDATE_BOOK").is_some() && run.updated != text {
        fs::write(page, &run.updated).unwrap();
        run = Run::of(&run.updated, page.parent().unwrap());
    }
    run.faults.iter().map(|(line, fault)| format!("{}:{line}: {fault}", page.display())).collect()
}

/// One page's run.
struct Run {
    scratch: TempDir,
    /// What is wrong, and at which line.
    faults: Vec<(usize, String)>,
    /// The page with the outputs that its commands really have.
    updated: String,
}

impl Run {
    /// Runs a page whose `{{#include}}`s are relative to `folder`.
    fn of(page: &str, folder: &Path) -> Run {
        let mut run = Run { scratch: TempDir::new().unwrap(), faults: Vec::new(), updated: String::new() };
        if page.contains("proofs") || page.contains("examples") {
            for file in files("proofs").chain(files("examples")) {
                run.write(file.strip_prefix(ROOT).unwrap(), fs::read(&file).unwrap());
            }
        }
        if page.contains("$ hence site") {
            run.write(
                format!("{STAND_IN}/start.json"),
                concat!(r#"{"version": ""#, env!("CARGO_PKG_VERSION"), r#""}"#),
            );
        }
        let mut lines = page.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            run.keep([line]);
            let info = line.trim_start().trim_start_matches('`');
            let fence = &line[..line.len() - info.len()];
            if fence.ends_with("```") {
                let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != fence.trim());
                let indent = &fence[..fence.len() - fence.trim_start().len()];
                run.block(info.trim(), indent, &body.collect::<Vec<_>>(), number, folder);
                run.keep([fence]);
            }
        }
        run
    }

    fn block(&mut self, info: &str, indent: &str, body: &[&str], line: usize, folder: &Path) {
        let plain: Vec<&str> = body.iter().map(|line| line.strip_prefix(indent).unwrap_or(line)).collect();
        if info == "console" {
            return self.console(&plain, indent, line);
        }
        self.keep(body);
        let text = || plain.iter().map(|line| included(line, folder)).collect::<String>();
        let (kind, code) = info.split_once(",gives=").map_or((info, None), |(kind, code)| (kind, Some(code)));
        match (kind, info.split_once(",file=")) {
            (_, Some((_, name))) => self.write(name, text()),
            ("proof", _) => self.example("check", ".example.proof", text(), code, line),
            ("lang", _) => self.example("rules", ".example.lang", text(), code, line),
            _ if ["proof", "lang", "console"].iter().any(|kind| info.starts_with(kind)) => {
                self.faults.push((line, format!("`{info}` is no known kind of example")));
            }
            _ => {}
        }
    }

    fn example(&mut self, command: &str, name: &str, text: String, code: Option<&str>, line: usize) {
        self.write(name, text);
        let (passed, output) = self.shell(&format!("hence {command} {name}"));
        if !code.map_or(passed, |code| output.contains(&format!("[{code}]\n"))) {
            self.faults.push((line, format!("expected {}, but:\n{output}", code.unwrap_or("no error"))));
        }
    }

    fn console(&mut self, body: &[&str], indent: &str, fence_line: usize) {
        let exchanges: Vec<(&[&str], &[&str])> = body
            .chunk_by(|_, next| !next.starts_with("$ "))
            .map(|lines| lines.split_at(1 + lines.iter().take_while(|line| line.ends_with('\\')).count()))
            .collect();
        let script = exchanges.iter().map(|(command, _)| {
            let command = command.join("\n");
            let command = command.strip_prefix("$ ").expect("a console block starts with `$ `");
            format!("{command}\nstatus=$?; printf '{END_OF_OUTPUT}'; (exit $status)\n")
        });
        let (_, printed) = self.shell(&script.collect::<String>());
        let mut line = fence_line + 1;
        for ((command, shown), output) in exchanges.iter().zip(printed.split(END_OF_OUTPUT).chain(iter::repeat(""))) {
            let output: Vec<&str> = output.lines().map(str::trim_end).collect();
            let is_right = fits(shown, &output);
            if !is_right {
                self.faults.push((line, format!("{}\nprints instead:\n{}", command.join("\n"), output.join("\n"))));
            }
            let lines = command.iter().chain(if is_right { shown } else { &output[..] });
            self.keep(lines.map(|line| if line.is_empty() { String::new() } else { format!("{indent}{line}") }));
            line += command.len() + shown.len();
        }
    }

    /// Whether the script succeeds, and all that it prints.
    fn shell(&self, script: &str) -> (bool, String) {
        let programs = Path::new(env!("CARGO_BIN_EXE_hence")).parent().unwrap();
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1\n{script}")])
            .env("PATH", format!("{}:{}", programs.display(), env::var("PATH").unwrap()))
            .env("HENCE_SITE", self.scratch.path().join(STAND_IN))
            .env_remove("COLUMNS")
            .env_remove("GITHUB_STEP_SUMMARY")
            .current_dir(&self.scratch)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
    }

    fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.scratch.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    fn keep(&mut self, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        self.updated.extend(lines.into_iter().map(|line| format!("{}\n", line.as_ref())));
    }
}

/// The line, or the file that it asks mdBook to include.
fn included(line: &str, folder: &Path) -> String {
    match line.strip_prefix("{{#include ").and_then(|rest| rest.strip_suffix("}}")) {
        Some(path) => fs::read_to_string(folder.join(path)).unwrap_or_else(|error| panic!("{path}: {error}")),
        None => format!("{line}\n"),
    }
}

/// Blank lines at the end do not count.
fn fits(shown: &[&str], output: &[&str]) -> bool {
    match (shown, output) {
        ([dots, rest @ ..], _) if dots.trim() == "..." => (0..=output.len()).any(|skip| fits(rest, &output[skip..])),
        ([first, rest @ ..], [line, lines @ ..]) => first.trim_end() == *line && fits(rest, lines),
        _ => shown.iter().chain(output).all(|line| line.trim().is_empty()),
    }
}
