//! The checker, on worked proofs with a few words changed, so that most inputs get past the parser.
//!
//! An input is two bytes that choose a proof, then five bytes for each edit. `FUZZ_SHOW=1` prints the result.
#![no_main]

use std::sync::LazyLock;
use std::{env, fs};

use walkdir::WalkDir;

const CLAIMS: [&str; 4] = ["proof", "trace", "program", "lemma"];
const REASONS: [&str; 3] = ["auto", "_", "?"];
const NUMBERS: [&str; 5] = ["0", "1", "-1", "2147483648", "9223372036854775807"];

/// Each claim in the project's proofs, after the statements that come before it.
static PROOFS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let folders = ["proofs", "tests"].map(|folder| format!("{}/../{folder}", env!("CARGO_MANIFEST_DIR")));
    let files = folders.iter().flat_map(|folder| WalkDir::new(folder).sort_by_file_name()).flatten();
    let mut proofs = Vec::new();
    for file in files.filter(|file| file.path().extension().is_some_and(|ending| ending == "proof")) {
        let text = fs::read_to_string(file.path()).unwrap();
        let lines: Vec<&str> = text.lines().filter_map(|line| line.split("//").next()).collect();
        let mut statements = String::new();
        for item in lines.chunk_by(|_, next| !next.starts_with(char::is_alphabetic)).map(|item| item.join("\n")) {
            if CLAIMS.iter().any(|keyword| item.starts_with(keyword)) {
                proofs.push(format!("{statements}{item}"));
            } else {
                statements += &(item + "\n");
            }
        }
    }
    proofs
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [high, low, edits @ ..] = bytes else { return };
    let mut tokens = tokens(&PROOFS[choice(*high, *low, PROOFS.len())]);
    for &[kind, a, b, c, d] in edits.as_chunks().0 {
        let (at, other) = (choice(a, b, tokens.len()), choice(c, d, tokens.len()));
        edit(&mut tokens, kind, at, other);
    }
    let text = tokens.concat();
    if env::var_os("FUZZ_SHOW").is_some() {
        eprintln!("{text}");
    }
    hence::fuzzing::proof(text.as_bytes());
});

fn choice(high: u8, low: u8, count: usize) -> usize {
    usize::from(u16::from_be_bytes([high, low])) % count
}

#[derive(PartialEq)]
enum Class {
    Number,
    Word,
    Space,
    Bracket,
    Symbol,
}

fn class(text: &str) -> Class {
    match text.chars().next() {
        Some('0'..='9') => Class::Number,
        Some('(' | ')' | '[' | ']' | '{' | '}' | '⟨' | '⟩' | ',') => Class::Bracket,
        Some(first) if first.is_alphabetic() => Class::Word,
        Some(first) if !first.is_whitespace() => Class::Symbol,
        _ => Class::Space,
    }
}

/// The runs of one class, but for brackets, which stand alone, and the name after `by`, which stays whole.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let (own, is_name) = (class(text), matches!(tokens[..], [.., "by", _]));
        let ends = |next: Class| next == Class::Bracket || if is_name { next == Class::Space } else { next != own };
        let end = text.char_indices().skip(1).map(|(at, _)| at).find(|&at| ends(class(&text[at..])));
        let (token, rest) = text.split_at(end.unwrap_or(text.len()));
        tokens.push(token);
        text = rest;
    }
    tokens
}

fn edit(tokens: &mut Vec<&str>, kind: u8, at: usize, other: usize) {
    let old = tokens[at];
    let like = tokens[other..].iter().copied().find(|token| class(token) == class(old)).unwrap_or(old);
    let line_end = |from: usize| (from + 1..tokens.len()).find(|&at| tokens[at].contains('\n')).unwrap_or(tokens.len());
    let (end, next_end) = (line_end(at), line_end(line_end(at)));
    match kind % 8 {
        0 | 1 => tokens[at] = like,
        2 => tokens.iter_mut().filter(|token| **token == old).for_each(|token| *token = like),
        3 => tokens[at] = NUMBERS[other % NUMBERS.len()],
        4 => _ = tokens.drain(end..next_end),
        5 => _ = tokens.splice(end..end, tokens[end..next_end].to_vec()),
        6 => {
            _ = tokens
                .splice(at..=at, tokens[other..].iter().copied().take(1 + usize::from(kind / 8)).collect::<Vec<_>>())
        }
        _ => {
            if let Some(by) = (at..tokens.len().saturating_sub(2)).find(|&at| tokens[at] == "by") {
                tokens[by + 2] = REASONS[other % REASONS.len()];
                // With `auto`, the premises must go too.
                tokens.truncate(if kind < 128 { tokens.len() } else { by + 3 });
            }
        }
    }
}
