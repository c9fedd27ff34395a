//! Files as people save them: each form gives what the clean file gives.

use std::fs;

use hence::{Checker, Report, Verdict};

use crate::support::{check, diagnostics, errors, expect, worked_derivations};

type Form = (&'static str, fn(&str) -> Vec<u8>);

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Forms that keep every line and column.
pub const ENCODINGS: [Form; 10] = [
    ("a byte-order mark", |text| format!("\u{FEFF}{text}").into()),
    ("UTF-16LE", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
    ("UTF-16 with no mark", |text| utf16(text, u16::to_le_bytes)),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no final newline", |text| text.trim_end().into()),
    ("trailing spaces", |text| text.replace('\n', "  \t\n").into()),
    ("no-break spaces", |text| text.replace(' ', "\u{A0}").into()),
    ("pasted symbols", |text| {
        let pasted = [('-', '−'), ('\'', '′'), ('→', '⟶'), ('⟨', '\u{3008}'), ('⟩', '\u{3009}'), ('*', '∗')];
        pasted.iter().fold(text.to_owned(), |text, &(clean, pasted)| text.replace(clean, &pasted.to_string())).into()
    }),
];

/// Forms that move the text about.
const LAYOUTS: [Form; 4] = [
    ("indented throughout", |text| text.lines().map(|line| format!("    {line}\n")).collect::<String>().into()),
    ("a tab before each line", |text| text.lines().map(|line| format!("\t{line}\n")).collect::<String>().into()),
    ("zero-width spaces", |text| text.replace(' ', "\u{200B} ").into()),
    ("blank lines at the start", |text| format!("\n \n\n{text}").into()),
];

const SLIPS: &str = "language while
def s' = [größe ↦ 1]
proof nested
  ⟨größe * 2, s'⟩ ⇓ 3   by B-Mult   // ünïcode
    ⟨größe, s'⟩ ⇓ 1     by B-Loc
    ⟨2, s'⟩ ⇓ 2         by B-Nmu
proof drawn
  -------------------- S-Seq.Skip
  ⟨skip; skip, s'⟩ → ⟨skip, []⟩
";

fn saved(name: &str, bytes: &[u8], beside: &[(&str, &[u8])]) -> Report {
    let folder = tempfile::tempdir().unwrap();
    beside.iter().chain([&(name, bytes)]).for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    Checker::new().check_file(folder.path().join(name))
}

fn places(report: &Report) -> Vec<(&'static str, [usize; 4])> {
    diagnostics(report).map(|d| (d.code, [d.line, d.column, d.end_line, d.end_column])).collect()
}

#[test]
fn positions_are_those_of_the_file_as_saved() {
    let clean = places(&check(SLIPS));
    assert_eq!(
        clean,
        [("side-condition", [4, 3, 4, 22]), ("unknown-rule", [6, 5, 6, 16]), ("wrong-result", [9, 3, 9, 32])]
    );
    for (form, save) in ENCODINGS {
        assert_eq!(places(&saved("a.proof", &save(SLIPS), &[])), clean, "{form}");
    }
    let decomposed = SLIPS.replacen("⟨größe *", "⟨gro\u{308}ße *", 1);
    assert_eq!(places(&check(&decomposed))[0], ("side-condition", [4, 3, 4, 23]));
}

#[test]
fn the_worked_proofs_are_valid_in_every_form() {
    let checker = Checker::new();
    let folder = tempfile::tempdir().unwrap();
    let forms: Vec<Form> = ENCODINGS.into_iter().chain(LAYOUTS).collect();
    // Each file is tried in three of the forms, which keeps this quick.
    for (number, path) in worked_derivations().into_iter().enumerate() {
        let text = fs::read_to_string(&path).unwrap();
        for (form, save) in forms.iter().cycle().skip(3 * number).take(3) {
            fs::write(folder.path().join("a.proof"), save(&text)).unwrap();
            let report = checker.check_file(folder.path().join("a.proof"));
            assert_eq!(report.verdict, Verdict::Valid, "{} with {form}: {:?}", path.display(), errors(&report));
        }
    }
}

#[test]
fn a_definition_loads_in_every_form() {
    let definition = include_str!("../../src/library/while.lang");
    let proof = SLIPS.replace("language while", "language \"my.lang\"");
    for (form, save) in ENCODINGS.into_iter().chain(LAYOUTS) {
        let report = saved("a.proof", proof.as_bytes(), &[("my.lang", &save(definition))]);
        assert_eq!(errors(&report), errors(&check(SLIPS)), "{form}");
    }
}

#[test]
fn windows_1252_is_read() {
    let report = saved("a.proof", b"language exp // caf\xE9\nproof a\n  2 \xD7 3 -> 7 by S\x96Mult", &[]);
    assert_eq!(places(&report), [("side-condition", [3, 3, 3, 13])]);
}

#[test]
fn letters_pasted_from_a_pdf_are_the_plain_ones() {
    expect(
        "language while
proof subscripts
  ⟨x₁ ≔ 1, [x1 ↦ 0]⟩ ⟶ ⟨skip, [𝑥1 ↦ 1]⟩ by S–Ass
\u{3000}\u{3000}⟨1, [x1 ↦ 0]⟩ ⇓ １ by B‐Num
proof ligatures

  ⟨ﬁrst, [first ↦ 1, 数 ↦ 2]⟩ ⇓ 1 by B-Loc
proof not-a-subscript  //= invalid
  ⟨x², [x2 ↦ 1]⟩ ⇓ 1 by B-Loc   //! syntax
proof not-one-numeral  //= invalid
  ⟨10₂, []⟩ ⇓ 102 by B-Num   //! syntax
proof nor-with-an-invisible-times  //= invalid
  ⟨2\u{2062}3, []⟩ ⇓ 23 by B-Num   //! syntax
proof two-subscripts  //= valid
  ⟨x₁₂, [x12 ↦ 1]⟩ ⇓ 1 by B-Loc",
    );
}

#[test]
fn what_is_not_text_is_named() {
    for (bytes, name) in [
        (&b"%PDF-1.7\n"[..], "a PDF"),
        (b"PK\x03\x04....word/document.xml", "a Word document"),
        (b"{\\rtf1 language exp}", "an RTF document"),
        (b"\x01\x02\x00\x03\x9c\x00\x00\x00", "binary data"),
    ] {
        let report = saved("a.proof", bytes, &[]);
        assert_eq!(errors(&report), [(1, "not-text")]);
        assert!(report.diagnostics[0].message.contains(name), "{}", report.diagnostics[0].message);
    }
}
