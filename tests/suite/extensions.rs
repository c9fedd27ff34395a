//! `extend` and `property` in proof files.

use hence::{Checker, Verdict};

use crate::support::{check, errors, expect, expect_in, hence};

const EVEN: &str =
    "extend\n  judgement even  E even\n  rules\n    E ⇓ n\n    ---- Even   where n % 2 = 0\n    E even\n";
const GUESS: &str = "extend\n  rules\n    ---- Guess\n    E ⇓ 7\n";

#[test]
fn the_language_is_extended_until_the_next_language_line() {
    expect(&format!(
        "language exp
proof before
  1 ⇓ 7 by Guess  //! unknown-rule
proof one
  1 ⇓ 1 by B-Num
{GUESS}{EVEN}proof after  //= valid
  1 ⇓ 7 by Guess
proof both  //= valid
  2 even by auto
language exp
proof again
  1 ⇓ 7 by Guess  //! unknown-rule
proof foreign
  1 ⇓ 7 by after  //! unknown-rule
proof kept  //= valid
  1 ⇓ 1 by one
"
    ));
}

#[test]
fn words_assumptions_and_declarations_carry_over() {
    let text = format!(
        "language exp\ndef A = 1 + 1\ngiven X : Exp\nassume H : X ⇓ 2\n{GUESS}{EVEN}\
         proof a\n  A even by auto\nproof b\n  X even by Even\n    X ⇓ 2 by H\n"
    );
    expect(&text);
    assert_eq!(check(&text).proofs[1].assumes, ["H"]);
    expect("language fpl\nfunction f(x) <= x + 1\nextend\n  judgement ok  n ok\nproof a\n  f(1) =>_E 2 by auto\n");
    expect(
        "language hoare\nfunction twice(x) = 2 * x\nlemma l : twice(1) = 2\nproperty C idle means C = skip\n\
         proof a\n  |= twice(1) = 2 by l\n",
    );
    expect(
        "language while
assume H : ⟨skip, []⟩ → ⟨skip, []⟩
extend  //! definition-extends | line 2 cannot be used
  remove judgement small
proof a  //= valid
  ⟨1, []⟩ ⇓ 1 by B-Num
",
    );
}

#[test]
fn proofs_outlive_an_extension_that_only_adds() {
    expect(&format!(
        "language exp
def A = 1
proof one
  A ⇓ 1 by B-Num
def A = 2
proof sum
  1 + 1 ⇓ 2 by B-Add
    1 ⇓ 1 by one
    1 ⇓ 1 by one
proof open
  4 ⇓ 4 by ?  //! hole
proof early
  2 even by auto  //! syntax
{EVEN}property E small means E ⇓ 0
extend
  syntax
    t : Tree ::= leaf | node(t, E)
  function depth(Tree) : Num
    depth(leaf) = 0
    depth(`node(t, E)`) = depth(t) + 1
proof a  //= valid
  1 + 1 even by Even
    1 + 1 ⇓ 2 by sum
proof b  //= invalid
  A ⇓ 2 by one  //! citation | proves `1 ⇓ 1`
proof c  //= incomplete
  4 ⇓ 4 by open  //! citation | incomplete
proof d  //= invalid
  2 even by early  //! citation | invalid
"
    ));
}

#[test]
fn any_other_extension_ends_them() {
    for (items, reason) in [
        ("rules\n    ---- Guess\n    ⟨E, s⟩ ⇓ 7", "changes the rules of the judgement `arith`"),
        ("rules\n    ---- Stop\n    ⟨C, s⟩ →* ⟨skip, s⟩", "changes the rules of the judgement `small`"),
        ("remove rules B-Skip", "changes the rules of the judgement `big`"),
        ("remove judgement small", "changes the judgement `small`"),
        ("syntax\n    Com += abort", "changes the sort Com"),
        ("syntax\n    n3 : Count = natural", "changes the rules of the judgement `arith`"),
        ("function size(Com) : Num\n    size(C) = 1", "changes the function `size`"),
        ("restrict L := E  where L ≠ L", "changes the restrictions"),
        ("property C1 ≈ C2 means false", "changes the property `C1 ≈ C2`"),
    ] {
        expect(&format!(
            "language while\nproof one\n  ⟨1, []⟩ ⇓ 1 by B-Num\nextend\n  {items}\nproperty C idle means C = skip\n\
             proof two  //= invalid\n  ⟨1, []⟩ ⇓ 1 by one  //! citation | line 4 {reason}\n"
        ));
    }
}

#[test]
fn a_proof_that_reads_differently_afterwards_is_not_cited() {
    expect(
        "language while
proof one
  ⟨idle, [idle ↦ 1]⟩ ⇓ 1 by auto
property C idle means C = skip
proof two
  ⟨1, []⟩ ⇓ 1 by one  //! citation | does not check after the extension on line 4
",
    );
}

#[test]
fn a_mistake_is_placed_in_the_proof_file_and_reported_once() {
    for (item, line, column, code) in [
        ("extend // “note”\n  rules\n    ---- R\n    E ⇓ ⇓", 5, 9, "definition-syntax"),
        ("extend\n  extends \"other.lang\"", 3, 3, "definition-extends"),
        ("extend\n  language other", 3, 3, "definition-extends"),
        ("property E ≡ E means false", 2, 14, "definition-name"),
    ] {
        let rest = "def A = ?\nproof a\n  1 ⇓ 1 by B-Num\nextend\n  nonsense\nlanguage exp\nproof b\n  1 ⇓ 1 by B-Num";
        let report = check(&format!("language exp\n{item}\n{rest}"));
        assert_eq!(errors(&report), [(line, code)], "{item}");
        assert_eq!((report.diagnostics[0].column, &report.diagnostics[0].file), (column, &None), "{item}");
        assert_eq!(
            report.proofs.iter().map(|proof| proof.verdict).collect::<Vec<_>>(),
            [Verdict::Invalid, Verdict::Valid]
        );
    }
    assert_eq!(errors(&check(GUESS)), [(1, "unknown-language")]);
    let report = check("language exp\nextend\n  syntax\n    Exp -= E + E\nproof a\n  1 ⇓ 1 by B-Num");
    assert_eq!((report.diagnostics[0].line, report.diagnostics[0].code), (2, "definition-extends"));
    assert_eq!(report.diagnostics[1].file.as_deref(), Some("exp"));
}

#[test]
fn a_language_in_a_file_is_extended_too() {
    expect_in("language own\nextends exp\n", &format!("{GUESS}proof a\n  1 ⇓ 7 by Guess\n"));
}

#[test]
fn extensions_are_limited_in_number() {
    let file = |count| format!("language divides\n{}", "extend\n".repeat(count));
    assert_eq!(errors(&check(&file(250))), [(201, "limit")]);
}

#[test]
fn markdown_blocks_may_start_with_an_extension_or_a_theorem() {
    let blocks =
        ["\nlanguage exp\n", &format!("\n{GUESS}"), "\ntheorem t\n  1 ⇓ 7\n", "lean\ntheorem u : True := trivial\n"];
    let text: String = blocks.iter().map(|block| format!("```{block}```\n\n")).collect();
    let report = Checker::new().check_text("notes.md", &text);
    assert_eq!((errors(&report), report.proofs.len()), (vec![], 1));
    let report = Checker::new().check_text("notes.md", &text.replace("E ⇓ 7", "E ⇓ ⇓"));
    assert_eq!(errors(&report), [(9, "definition-syntax")]);
}

#[test]
fn fmt_keeps_their_text() {
    let text = format!(
        "language exp\n\n{EVEN}\n// Small.\nproperty E small means\n  E ⇓ 0  // or less\n\n\
         theorem t\n  E ⇓ n ==> E ⇓ n\n\nlemma l : 1 ⇓ 1\n"
    );
    hence().args(["fmt", "-", "--symbols", "ascii"]).write_stdin(text.clone()).assert().success().stdout(text.clone());
    let output = hence().args(["fmt", "-"]).write_stdin(text.replace("E ⇓ n\n    -", "E ⇓ ⇓\n    -")).output().unwrap();
    assert!(!output.status.success() && output.stdout.is_empty(), "{output:?}");
    assert!(String::from_utf8(output.stderr).unwrap().contains("definition-syntax"));
}

#[test]
fn render_shows_a_theorem_with_its_verdict() {
    let text = format!("language exp\n{EVEN}theorem total\n  exists n. E ⇓ n\n");
    let output = hence().args(["render", "-", "--to", "text"]).write_stdin(text).output().unwrap();
    let shown = String::from_utf8(output.stdout).unwrap();
    for part in ["judgement even", "theorem total: incomplete", "exists n. E ⇓ n"] {
        assert!(shown.contains(part), "{part}: {shown}");
    }
}

#[test]
fn a_rule_with_an_ellipsis_is_removed_with_no_word_of_its_hidden_rules() {
    crate::support::expect("language fpl\nextend\n  remove rules Ty-App\nproof one\n  1 ⇓_E 1   by auto\n");
}
