//! `use "file.proof"`

use std::fs;

use hence::{Checker, Report, Verdict};
use tempfile::TempDir;

use crate::support::{diagnostics, expect_in, hence};

pub const SWAP: &str = "language exp\ntheorem swap\n  E1 + E2 => n ==> E2 + E1 => n by auto\n";
pub const TURNED: &str = "proof turned\n  2 + 1 => 3 by swap\n    1 + 2 => 3 by auto\n";
const USE: &str = "language exp\nuse \"a.proof\"\n";
const ONE: &str = "proof one\n  1 => 1 by B-Num\n";
const EVEN: &str = "extend\n  judgement even  E even\n  rules\n    ------ Zero\n    0 even\n";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn check(files: &[(&str, &str)], text: &str) -> Report {
    let folder = folder(&[files, &[("main.proof", text)]].concat());
    Checker::new().budget(400_000).check_file(folder.path().join("main.proof"))
}

/// The verdicts of the file and its proofs, and each diagnostic's code and place.
fn brief(files: &[(&str, &str)], text: &str) -> String {
    let report = check(files, text);
    let proofs: Vec<String> = report.proofs.iter().map(|proof| proof.verdict.to_string()).collect();
    let places = diagnostics(&report).map(|found| {
        let file = found.file.as_deref().map_or("", |file| file.rsplit(['/', '\\']).next().unwrap());
        format!(" {}@{file}:{}", found.code, found.line)
    });
    format!("{} [{}]{}", report.verdict, proofs.join(" "), places.collect::<String>())
}

/// [`brief`], for a file that uses one other.
fn using(used: &str, rest: &str) -> String {
    brief(&[("a.proof", used)], &format!("{USE}{rest}"))
}

#[test]
fn a_used_theorem_can_be_cited_until_the_language_changes() {
    assert_eq!(using(SWAP, TURNED), "valid [valid]");
    assert_eq!(using(SWAP, "theorem t\n  1 + E => n ==> E + 1 => n by swap\n"), "valid [valid]");
    assert_eq!(using(ONE, TURNED), "invalid [invalid] unknown-rule@:4");
    assert_eq!(using(ONE, "language arith\nproof b\n  1 by one\n").split(' ').nth(1), Some("[invalid]"));
    assert_eq!(using(SWAP, ""), "invalid [] nothing-to-check@:1");
}

#[test]
fn used_items_keep_their_verdicts_and_assumptions() {
    let citing = "proof b\n  1 => 2 by a\n";
    let wrong = using("proof a\n  1 => 2 by B-Num\n", citing);
    assert_eq!(wrong, "invalid [invalid] used-file@:2 wrong-result@a.proof:2 citation@:4");
    let open = using("proof a\n  1 => 2 by ?\n", citing);
    assert_eq!(open, "incomplete [incomplete] hole@:2 hole@a.proof:2 citation@:4");
    assert_eq!(using("proof a\n  1 => 2 by ?\n", ONE), "incomplete [valid] hole@:2 hole@a.proof:2");
    let assumed = check(&[("a.proof", "assume h: 1 => 2\nproof a\n  1 => 2 by h\n")], &format!("{USE}{citing}"));
    assert_eq!((assumed.verdict, &assumed.proofs[0].assumes[..]), (Verdict::Valid, &["h".to_owned()][..]));
    assert_eq!(using("(* proof a", ONE), "invalid [valid] used-file@:2 syntax@a.proof:1");
}

#[test]
fn a_file_that_is_reached_twice_is_checked_and_blamed_once() {
    let diamond =
        |last| [("a.proof", "use \"sub/b.proof\"\n"), ("sub/b.proof", "use \"../c.proof\"\n"), ("c.proof", last)];
    let text = format!("{USE}use \"c.proof\"\nuse \"a.proof\"\n{TURNED}");
    assert_eq!(brief(&diamond(SWAP), &text), "valid [valid]");
    // The assumption ends the scope, so the second `use` checks the file again.
    let twice = using("assume h: 1 => 2\nproof a\n  1 => 2 by B-Num\n", &format!("{USE}{ONE}"));
    assert_eq!(twice, "invalid [valid] used-file@:2 wrong-result@a.proof:3 used-file@:4");
}

#[test]
fn a_cycle_a_missing_file_and_an_absolute_path_are_refused() {
    assert_eq!(using("use \"main.proof\"\n", ONE), "invalid [valid] used-file@:2 used-file@a.proof:1");
    assert_eq!(using("\nuse \"./a.proof\"\n", ONE), "invalid [valid] used-file@:2 used-file@a.proof:2");
    assert_eq!(brief(&[], &format!("{USE}{ONE}")), "invalid [valid] unreadable@:2");
    assert!(check(&[], &format!("{USE}{ONE}")).could_not_run);
    let other = folder(&[("a.proof", SWAP)]);
    let text = format!("language exp\nuse \"{}\"\n{ONE}", other.path().join("a.proof").display());
    assert_eq!(brief(&[], &text), "invalid [valid] used-file@:2");
}

#[test]
fn the_number_of_files_is_bounded() {
    let chain = |length: usize| {
        let text = |at: usize| if at < length { format!("use \"{}.proof\"\n", at + 1) } else { SWAP.to_owned() };
        let files: Vec<_> = (1..=length).map(|at| (format!("{at}.proof"), text(at))).collect();
        let files: Vec<(&str, &str)> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
        brief(&files, &format!("language exp\nuse \"1.proof\"\n{TURNED}"))
    };
    assert_eq!(chain(64), "valid [valid]");
    assert!(chain(65).contains(" limit@64.proof:1"));
}

#[test]
fn a_use_stands_alone_straight_after_the_language() {
    let files = [("a.proof", SWAP)];
    assert_eq!(brief(&files, &format!("language exp\n{ONE}use \"a.proof\"\n")), "invalid [valid] used-file@:4");
    assert_eq!(brief(&files, &format!("language exp\n{ONE}{USE}{TURNED}")), "valid [valid valid]");
    assert_eq!(brief(&files, &format!("use \"a.proof\"\nlanguage exp\n{ONE}")), "invalid [valid] unknown-language@:1");
    assert_eq!(using(SWAP, &format!("  1 => 1 by B-Num\n{TURNED}")), "invalid [valid] layout@:3");
}

#[test]
fn the_used_language_is_this_one_or_one_that_it_extends() {
    assert_eq!(using("language while\n", ONE), "invalid [valid] used-file@:2");
    assert_eq!(using("language nothing\n", ONE), "invalid [valid] used-file@:2");
    let own = ("own.lang", "language own\nextends exp\n");
    let in_own = format!("language \"own.lang\"\nuse \"sub/a.proof\"\n{TURNED}");
    let lemmas = SWAP.replace("exp", "\"../own.lang\"");
    assert_eq!(brief(&[own, ("sub/a.proof", SWAP)], &in_own), "valid [valid]");
    assert_eq!(brief(&[own, ("sub/a.proof", &lemmas)], &in_own), "valid [valid]");
    let in_exp = format!("language exp\nuse \"sub/a.proof\"\n{ONE}");
    assert_eq!(brief(&[own, ("sub/a.proof", &lemmas)], &in_exp), "invalid [valid] used-file@:2");
    for later in ["language exp\n", EVEN] {
        assert_eq!(using(&format!("{SWAP}{later}"), TURNED), "invalid [valid] used-file@:2 used-file@a.proof:4");
    }
}

#[test]
fn a_used_theorem_is_not_trusted_in_a_language_where_it_is_false() {
    let own = "language own\nextends exp\nrules\n  ------ Odd\n  1 + 2 => 0\n";
    let text = "language \"own.lang\"\nuse \"a.proof\"\nproof b\n  2 + 1 => 0 by swap\n    1 + 2 => 0 by Odd\n";
    let found = brief(&[("own.lang", own), ("a.proof", SWAP)], text);
    assert!(found.starts_with("invalid [invalid] used-file@:2 ") && found.contains("@a.proof:3"), "{found}");
}

#[test]
fn words_stay_in_their_file() {
    let used = "def E = 1 + 2\nproof a\n  E => 3 by auto\n";
    assert_eq!(using(used, "def E = 5\nproof b\n  1 + 2 => 3 by a\n"), "valid [valid]");
    for between in ["", EVEN] {
        assert!(using(used, &format!("{between}proof b\n  E => 3 by a\n")).starts_with("invalid [invalid] syntax@:"));
    }
}

#[test]
fn functions_come_too() {
    let hoare =
        |used: &str, rest: &str| brief(&[("a.proof", used)], &format!("language hoare\nuse \"a.proof\"\n{rest}"));
    let (double, program) = ("function double(n) = n + n\n", "program p\n  { true } y := x + x { y = double(x) }\n");
    assert_eq!(hoare(double, program), "valid [valid]");
    assert_eq!(hoare("", program), "invalid [invalid] unknown-function@:4");
    assert!(hoare(double, &format!("function double(n) = n\n{program}")).contains(" duplicate@:3"));
}

#[test]
fn a_name_is_taken_once() {
    assert_eq!(using(ONE, ONE), "invalid [invalid] duplicate@:3");
    assert_eq!(using(ONE, "assume one: 1 => 2\n"), "invalid [] duplicate@:3");
    assert_eq!(using(ONE, &format!("{EVEN}{ONE}")), "invalid [invalid] duplicate@:8");
    let both = brief(&[("a.proof", ONE), ("b.proof", ONE)], &format!("{USE}use \"b.proof\"\n"));
    assert_eq!(both, "invalid [] used-file@:3 duplicate@b.proof:1");
    let own_first = brief(&[("a.proof", ONE)], &format!("language exp\n{ONE}{USE}"));
    assert_eq!(own_first, "invalid [valid] used-file@:5 duplicate@a.proof:1");
}

#[test]
fn used_items_outlast_only_an_extension_that_adds() {
    let used = format!("{SWAP}def E = 1 + 2\nproof a\n  E => 3 by auto\n");
    let citing = TURNED.replace("auto", "a");
    assert_eq!(using(&used, &format!("def E = 7\n{EVEN}{citing}proof c\n  E => 7 by B-Num\n")), "valid [valid valid]");
    let changed = using(SWAP, &format!("extend\n  rules\n    ------ Odd\n    1 + 2 => 0\n{TURNED}"));
    assert_eq!(changed, "invalid [invalid] citation@:8");
}

#[test]
fn use_is_still_a_name() {
    let definition = "language own\nextends exp\njudgement uses  use E\nrules\n  ------ Use\n  use E\n";
    expect_in(definition, "use 1 by Use\nproof use\nuse 2 by Use\nproof b\n  use 2 by use\n");
}

#[test]
fn fmt_and_render_keep_the_line_whatever_is_wrong_in_the_used_file() {
    // The arrow is not to be respelled. Windows allows none in a file's name.
    let name = if cfg!(windows) { "a-b.proof" } else { "a->b.proof" };
    let text = format!("language exp\nuse \"{name}\"\n{TURNED}");
    let folder = folder(&[(name, &format!("{SWAP}proof a\n  1 + by ?\n")), ("main.proof", &text)]);
    let run = |arguments: &[&str]| hence().args(arguments).current_dir(folder.path()).output().unwrap();
    assert!(run(&["fmt", "--symbols", "unicode", "main.proof"]).status.success());
    let formatted = fs::read_to_string(folder.path().join("main.proof")).unwrap();
    assert!(formatted.contains(&format!("use \"{name}\"\n")) && formatted.contains("2 + 1 ⇓ 3"), "{formatted}");
    let drawn = String::from_utf8(run(&["render", "main.proof"]).stdout).unwrap();
    assert!(drawn.contains(&format!("use \"{name}\"")) && drawn.contains(&format!("{name}, line 5")), "{drawn}");
}
