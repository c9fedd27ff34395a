//! `hence fmt`

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{check, hence, worked_derivations};

pub const LAYOUTS: [[&str; 4]; 4] = [
    ["--style", "drawn", "--symbols", "unicode"],
    ["--style", "nested", "--symbols", "ascii"],
    ["--style", "drawn", "--symbols", "ascii"],
    ["--style", "nested", "--symbols", "unicode"],
];

/// The new text, which must be a fixed point.
#[track_caller]
fn fmt(text: &str, flags: &[&str]) -> String {
    let run = |text: &str| {
        let output = hence().args(["fmt", "-"]).args(flags).write_stdin(text).assert().success().get_output().clone();
        String::from_utf8(output.stdout).unwrap()
    };
    let once = run(text);
    assert_eq!(run(&once), once, "a second run changes it");
    once
}

/// The name, verdict and number of steps of each proof below a folder.
fn verdicts(folder: &Path) -> Vec<String> {
    let output = hence().args(["check", "--format", "json"]).arg(folder).output().unwrap();
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let proofs = json["files"].as_array().unwrap().iter().flat_map(|file| file["proofs"].as_array().unwrap());
    proofs
        .map(|proof| format!("{} {} {} {}", proof["name"], proof["verdict"], proof["steps"], proof["assumes"]))
        .collect()
}

#[test]
fn every_worked_proof_goes_to_each_layout_and_back() {
    let (folder, originals) = (TempDir::new().unwrap(), worked_derivations());
    let copy = |at: usize| folder.path().join(format!("{at}.proof"));
    originals.iter().enumerate().for_each(|(at, path)| _ = fs::copy(path, copy(at)).unwrap());
    let before = verdicts(folder.path());
    for flags in LAYOUTS {
        hence().arg("fmt").args(flags).arg(folder.path()).assert().success();
        hence().args(["fmt", "--check"]).args(flags).arg(folder.path()).assert().success();
        assert_eq!(verdicts(folder.path()), before, "{flags:?}");
        for (at, path) in originals.iter().enumerate() {
            let (old, new) = (fs::read_to_string(path).unwrap(), fs::read_to_string(copy(at)).unwrap());
            let mut comments = old.lines().filter_map(|line| Some(line.split_once("//")?.1.trim()));
            assert_eq!(comments.find(|comment| !new.contains(comment)), None, "{} {flags:?}", path.display());
            let has_bar = new.lines().any(|line| line.trim_start().starts_with("---") || line.contains('─'));
            assert_eq!(has_bar, flags[1] == "drawn" && new.contains("\nproof "), "{} {flags:?}", path.display());
        }
    }
}

#[test]
fn steps_are_aligned_and_drawn() {
    let text = "language exp\n\n\n\nPROOF q:\n 3 + (2  + 1) => 6 by B-Add\n      3 => 3 by _\n      2 + 1 => 3 by B-Add \
                { 2 => 2 ?; 1 => 1 by (B-Num) }  ";
    let nested = "\
language exp

proof q
  3 + (2 + 1) => 6   by B-Add
    3 => 3           by _
    2 + 1 => 3       by B-Add
      2 => 2         by ?
      1 => 1         by B-Num
";
    let drawn = "\
language exp

proof q
            ───── ?   ───── B-Num
            2 ⇓ 2     1 ⇓ 1
  ───── _   ─────────────── B-Add
  3 ⇓ 3        2 + 1 ⇓ 3
  ────────────────────── B-Add
     3 + (2 + 1) ⇓ 6
";
    assert_eq!(fmt(text, &[]), nested);
    assert_eq!(fmt(text, &LAYOUTS[0]), drawn);
    assert_eq!(fmt(drawn, &[]), drawn);
    assert_eq!(fmt(drawn, &LAYOUTS[1]), nested);
}

#[test]
fn the_grammar_tells_which_symbol_is_meant() {
    let ascii = "language while\ndef B = not x > 1\nproof q\n  <x<1 & B, [x |-> 2]>=>false   by auto\n";
    let unicode = "language while\ndef B = ¬x > 1\nproof q\n  ⟨x<1 & B, [x ↦ 2]⟩⇓false   by auto\n";
    assert_eq!(fmt(ascii, &["--symbols", "unicode"]), unicode);
    assert_eq!(fmt(unicode, &["--symbols", "ascii"]), ascii);
    let words = fmt("language hoare\nproof q\n  ⊨ ∀x. x≥0∨¬(x≥0) by Logic", &["--symbols", "ascii"]);
    assert!(words.contains("|= forall x. x>=0 or not (x>=0)"), "{words}");
}

#[test]
fn each_comment_is_kept_once_wherever_it_is() {
    let text = "(* c0 *) language exp // c1\n// c2 ′ ⟶\ndef A = 1 (* c3 *) + 2 // c4\nproof q (* c5 *) // c6\n  // c7\n  \
                A (* c8 *) => 3 by B-Add { // c9\n (* ca\n   cb *)\n 1 => 1 by B-Num {}; (* cc *) 2 => 2 by B-Num // cd\n \
                // ce\n } // cf\n  // cg\ntrace t // ch\n  A // ci\n  // cj\n  -> (* ck *) 3 by S-Add // cl\n  normal // cm\n// cn";
    let mut current = text.to_owned();
    for flags in LAYOUTS {
        for new in [fmt(text, &flags), fmt(&current, &flags)] {
            for c in ('0'..='9').chain('a'..='n') {
                assert_eq!(new.matches(&format!(" c{c}")).count(), 1, "c{c} in\n{new}");
            }
            assert!(new.contains("// c2 ′ ⟶"), "{new}");
            current = new;
        }
    }
}

#[test]
fn bare_derivations_keep_their_braces() {
    let text = "def $z = Z;\nS($z) plus Z is S(Z) by P-Succ { Z plus Z is Z by P-Zero {} };\nZ times Z is Z ?";
    let flags = ["--language", "copl/Nat"];
    let new = "def $z = Z;\nS($z) plus Z is S(Z) by P-Succ {\n  Z plus Z is Z by P-Zero {}\n}\nZ times Z is Z   by ?\n";
    assert_eq!(fmt(text, &flags), new);
    assert!(!fmt(text, &[&flags[..], &LAYOUTS[0]].concat()).contains('─'));
    assert_eq!(fmt("1 => 1 by B-Num", &["--language", "exp", "--style", "drawn"]), "------ B-Num\n1 => 1\n");
}

#[test]
fn a_program_keeps_its_lines_and_the_file_its_line_ends() {
    let text = "  language hoare\r\n  program p\r\n    { x >= 0 }  \r\n    if x > 0 then\r\n      skip // no\r\n    { x >= 0 }";
    let new = "language hoare\r\nprogram p\r\n  { x ≥ 0 }\r\n  if x > 0 then\r\n    skip // no\r\n  { x ≥ 0 }\r\n";
    assert_eq!(fmt(text, &["--symbols", "unicode"]), new);
}

#[test]
fn a_deep_derivation_grows_in_step_with_its_size() {
    let (open, close) = ("1 ->* 1 by C-Trans { 1 ->* 1 by C-Id {}; ".repeat(1000), "}".repeat(1000));
    let text = format!("language exp\nproof q\n  {open} 1 ->* 1 by C-Id {close}");
    for flags in &LAYOUTS[..2] {
        let new = fmt(&text, flags);
        assert!(new.len() < 10 * text.len(), "{} bytes", new.len());
        assert_eq!(check(&new).proofs[0].steps, 2001);
    }
}

/// Runs `fmt` on a file with this text, which it must leave as it is, and gives all that it says.
#[track_caller]
fn left_alone(text: &[u8], flags: &[&str], code: i32) -> String {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.proof");
    fs::write(&path, text).unwrap();
    let output = hence().arg("fmt").args(flags).arg(&path).assert().code(code).get_output().clone();
    assert_eq!(fs::read(&path).unwrap(), text);
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn a_file_that_cannot_be_parsed_is_left_alone() {
    for ending in ["1 + => 1 by B-Num", "1 => 1", "1 => 1 by B-Num {", "1 => 1 by B-Num (* open"] {
        let said = left_alone(format!("language exp\nproof   q\n     {ending}").as_bytes(), &[], 1);
        assert!(said.contains("a.proof:3") && said.contains("a.proof is left as it is"), "{said}");
    }
    assert!(left_alone(b"language nothing\nproof   q\n 1 by A", &[], 1).contains("no built-in language"));
    assert!(left_alone(b"%PDF-1.5\n\0\0", &[], 2).contains("PDF"));
}

#[test]
fn a_layout_that_would_change_a_verdict_is_refused() {
    // Drawn, this judgement would be a bar.
    let folder = TempDir::new().unwrap();
    let language = folder.path().join("dash.lang");
    let definition =
        "language dash\nsyntax\n  n : Num = natural\njudgement j  ⊩ n\ntoken ⊩ also ---\nrules\n  --- A\n  ⊩ n\n";
    fs::write(&language, definition).unwrap();
    let flags = ["--language", language.to_str().unwrap(), "--symbols", "ascii"];
    let said = left_alone("proof q\n  ⊩ 1 by A".as_bytes(), &flags, 1);
    assert!(said.contains("would change a verdict"), "{said}");
}

#[test]
fn check_lists_a_file_that_would_change() {
    assert!(
        left_alone(b"language exp\nproof q\n 1 => 1 by B-Num", &["--check"], 1).ends_with("a.proof would change\n")
    );
    assert_eq!(left_alone(b"language exp\nproof q\n  1 => 2   by B-Num\n", &["--check"], 0), "");
}

#[test]
#[cfg(unix)]
fn a_file_is_replaced_whole_behind_its_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, old) = (TempDir::new().unwrap(), "language exp\nproof q\n 1 => 1 by B-Num");
    let [file, link] = ["a.proof", "link"].map(|name| folder.path().join(name));
    fs::write(&file, old).unwrap();
    symlink(&file, &link).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o440)).unwrap();
    let refusal = hence().arg("fmt").arg(&link).assert().code(2).get_output().stderr.clone();
    assert!(String::from_utf8(refusal).unwrap().contains("read-only"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    let reader = fs::File::open(&file).unwrap();
    hence().arg("fmt").arg(&link).assert().success();
    assert_eq!(std::io::read_to_string(reader).unwrap(), old);
    assert!(link.is_symlink() && fs::read_to_string(&file).unwrap().ends_with("  1 => 1   by B-Num\n"));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

const THEOREMS: &str = include_str!("../../benches/theorems.proof");

#[test]
fn a_theorems_blocks_are_indented_and_its_comments_kept() {
    let text = "language exp\nTheorem t:   // why\n E => n ==>\n   E ->* n  or  E = E\n by  cases on E => n\n\
                \x20     // first\n      case B-Num   // easy\n      case B-Add:E = E1 + E2\n\
                \t\tE1 = E1 (* so *)\n\t\tE2 ->* E2 by C-Id,auto\n\t\tE ->* E by ?\n      otherwise by auto\n";
    let expected = "language exp\ntheorem t  // why\n  E => n ==>\n    E ->* n or E = E   by cases on E => n\n\
                    \x20   // first\n    case B-Num  // easy\n    case B-Add : E = E1 + E2\n      E1 = E1  (* so *)\n\
                    \x20     E2 ->* E2   by C-Id,auto\n      E ->* E     by ?\n    otherwise   by auto\n";
    let flags = ["--budget", "200000"];
    assert_eq!(fmt(text, &flags), expected);
    assert_eq!(fmt(&text.replace('\n', "\r\n"), &flags), expected.replace('\n', "\r\n"));
}

#[test]
fn a_theorems_symbols_are_respelt_where_they_mean_the_same() {
    let with = |step: &str| format!("language while\ntheorem t\n  {step}\n");
    let ascii = with("<E, s> => n and n < 1 ==> <E, s> => n   by cases on <E, s> => n\n    otherwise");
    let unicode = with("⟨E, s⟩ ⇓ n and n < 1 ⟹ ⟨E, s⟩ ⇓ n   by cases on ⟨E, s⟩ ⇓ n\n    otherwise");
    assert_eq!(fmt(&ascii, &["--symbols", "unicode", "--budget", "200000"]), unicode);
    assert_eq!(fmt(&unicode, &["--symbols", "ascii", "--budget", "200000"]), ascii);
    assert_eq!(
        fmt(&with("∀n. n = 1 ∨ ¬(n = 1)   by ?"), &["--symbols", "ascii", "--budget", "200000"]),
        with("forall n. n = 1 or not (n = 1)   by ?")
    );
    let imp = "language imp\ntheorem t\n  skip, S ⇒ S   by C1\n";
    assert_eq!(fmt(imp, &["--symbols", "ascii", "--budget", "200000"]), imp.replace('⇒', "=>_C"));
    // The open bracket is all that joins these lines.
    let hanging = with("⟨n,\n    s⟩ ⇓ n   by B-Num");
    assert_eq!(fmt(&hanging, &["--symbols", "ascii", "--budget", "200000"]), hanging);
}

#[test]
fn a_long_arrow_stays_the_logics() {
    let text = "language exp\nproperty E small means\n  E ⇓ 1 ⟹ E = 1\ntheorem t\n  E ⇓ 1 ⟹ E = 1\n";
    assert_eq!(fmt(text, &["--budget", "200000"]), text);
}

#[test]
fn theorems_keep_their_verdicts_in_each_spelling() {
    let text = THEOREMS.replace("by E-IfTrue", "by E-IfFalse").replace("by numbers-are-normal", "by ?");
    let check = |text: &str| hence::Checker::new().budget(200_000).check_text("test.proof", text);
    let found = |text: &str| -> Vec<_> {
        check(text).proofs.into_iter().map(|own| (own.name, own.verdict, own.steps)).collect()
    };
    for (symbols, arrow) in [("ascii", "->*"), ("unicode", "⟹")] {
        let new = fmt(&text, &["--symbols", symbols, "--budget", "200000"]);
        assert!(new.contains(arrow) && new.is_ascii() == (symbols == "ascii"), "{new}");
        assert_eq!(found(&new), found(&text));
    }
}
