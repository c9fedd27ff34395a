//! The books' spellings of terms, quantifiers and assignments, and `#` comments.

use hence::{Checker, Diagnostic};

use crate::support::{check, errors, expect, expect_in, expect_of, hence};

/// Each row is `SPELLING  ≡  PLAIN`. `Skip` holds only if the two assertions are one tree.
#[track_caller]
fn same_assertions(rows: &str) {
    let proof = |(number, (spelt, plain))| format!("proof p{number}\n  {{ {spelt} }} skip {{ {plain} }} by Skip\n");
    expect(&format!("language hoare\n{}", pairs(rows).enumerate().map(proof).collect::<String>()));
}

/// An assumption can be cited only for the very same command.
#[track_caller]
fn same_commands(rows: &str) {
    let proof = |(number, (spelt, plain))| {
        format!(
            "assume a{number}: {{true}} {plain} {{true}}\nproof p{number}\n  {{true}} {spelt} {{true}} by a{number}\n"
        )
    };
    expect(&format!("language hoare\n{}", pairs(rows).enumerate().map(proof).collect::<String>()));
}

fn pairs(rows: &str) -> impl Iterator<Item = (&str, &str)> {
    rows.trim().lines().map(|row| row.split_once('≡').unwrap()).map(|(spelt, plain)| (spelt.trim(), plain.trim()))
}

fn output(arguments: &[&str], input: &str) -> String {
    String::from_utf8(hence().args(arguments).write_stdin(input).assert().success().get_output().stdout.clone())
        .unwrap()
}

#[test]
fn terms() {
    same_assertions(
        "
~(x <> 0) /\\ ~y = 1      ≡ ¬(x ≠ 0) ∧ ¬y = 1
True or ⊤ or False or ⊥   ≡ true ∨ true ∨ false ∨ false
a + b mod 2 = c div 2 · d ≡ a + b % 2 = c / 2 * d
y = (z + 1)! * a[i]!      ≡ y = fact(z + 1) * fact(a[i])
n! = 1 and !n! != 2       ≡ fact(n) = 1 ∧ ¬fact(n) ≠ 2
-x² + 2 · a[i]³ = (x + 1)² ≡ -(x ^ 2) + 2 * a[i] ^ 3 = (x + 1) ^ 2
|x|=|y - 1| || ||x| - |y||<1 ≡ abs(x) = abs(y - 1) ∨ abs(abs(x) - abs(y)) < 1
odd x and !even a[i] + 1  ≡ odd(x) ∧ ¬even(a[i] + 1)
p = true and q == false   ≡ (p ⇔ true) ∧ (q ⇔ false)
p != true or q <> false   ≡ ¬(p ⇔ true) ∨ ¬(q ⇔ false)
p = (x < 1) and y = 2     ≡ (p ⇔ x < 1) ∧ y = 2
p = (∃k. a[k] = 0)        ≡ p ⇔ ∃k. a[k] = 0",
    );
}

#[test]
fn quantifiers() {
    let rows = "
∀k :: a[k] = 0                    ≡ ∀k. a[k] = 0
∀k, a[k] = 0                      ≡ ∀k. a[k] = 0
∀i, j, k, l, m, i + j < k + l + m ≡ ∀i. ∀j. ∀k. ∀l. ∀m. i + j < k + l + m
∀i, j :: i < j                    ≡ ∀i. ∀j. i < j
∀k : Z, a[k] = Z                  ≡ ∀k. a[k] = Z
∀i, j: int :: i < j               ≡ ∀i. ∀j. i < j
∀k : ℤ. a[k] = 0                  ≡ ∀k. a[k] = 0
∀k : nat, a[k] = 0                ≡ ∀k. k ≥ 0 ⇒ a[k] = 0
∀i, j : ℕ. i < j                  ≡ ∀i. i ≥ 0 ⇒ ∀j. j ≥ 0 ⇒ i < j
∀k ∈ [0, n). a[k] = 0             ≡ ∀k. 0 ≤ k < n ⇒ a[k] = 0
∀k ∈ [0, n], a[k] = 0             ≡ ∀k. 0 ≤ k ≤ n ⇒ a[k] = 0
∀k in (0, n] :: a[k] = 0          ≡ ∀k. 0 < k ≤ n ⇒ a[k] = 0
∀k ∈ (0, a[n]). a[k] = 0          ≡ ∀k. 0 < k < a[n] ⇒ a[k] = 0
∀k in 1..n - 1, a[k] = 0          ≡ ∀k. 1 ≤ k ≤ n - 1 ⇒ a[k] = 0
∀i, j in 1..n. i < j              ≡ ∀i. 1 ≤ i ≤ n ⇒ ∀j. 1 ≤ j ≤ n ⇒ i < j
(∀ k : 0 ≤ k : a[k] = 0) ∧ x = 1  ≡ (∀k. 0 ≤ k ⇒ a[k] = 0) ∧ x = 1
(∀ i, j : i < j : a[i] < a[j])    ≡ ∀i, j. i < j ⇒ a[i] < a[j]
∀i, j | i < j :: a[i] < a[j]      ≡ ∀i, j. i < j ⇒ a[i] < a[j]";
    same_assertions(rows);
    same_assertions(&rows.replace('∀', "exists ").replace('⇒', "∧"));
}

#[test]
fn a_range_does_not_capture_its_variable() {
    same_assertions(
        "
∀n ∈ [0, n). a[n] = n1      ≡ ∀k. 0 ≤ k < n ⇒ a[k] = n1
∃i, j in j..i, a[i] = j     ≡ ∃k. j ≤ k ≤ i ∧ ∃l. j ≤ l ≤ i ∧ a[k] = l
∀i, i1 in i..i1, a[i] = i1  ≡ ∀k. i ≤ k ≤ i1 ⇒ ∀l. i ≤ l ≤ i1 ⇒ a[k] = l",
    );
    let captured = "{ ∀n ∈ [0, n). a[n] = 0 } skip { ∀n. 0 ≤ n < n ⇒ a[n] = 0 } by Skip";
    assert_eq!(errors(&check(&format!("language hoare\nproof p\n  {captured}"))), [(3, "wrong-rule")]);
}

#[test]
fn assignments() {
    same_commands(
        "
x = y; x <- -1; x ← 2; x ::= 3      ≡ x := y; x := -1; x := 2; x := 3
a[i] = 1; m[i][j] <- 2; x, y = y, x ≡ a[i] := 1; m[i][j] := 2; x, y := y, x
p = x = 1                           ≡ p := x = 1
x++; y--                            ≡ x := x + 1; y := y - 1
x += y + 1; x -= y - 1; x *= y + 1  ≡ x := x + (y + 1); x := x - (y - 1); x := x * (y + 1)
a[i]++; a[i + 1]--                  ≡ a[i] := a[i] + 1; a[i + 1] := a[i + 1] - 1
a[i] += 2; a[i] -= 2; a[i] *= 2     ≡ a[i] := a[i] + 2; a[i] := a[i] - 2; a[i] := a[i] * 2
x := *; y = *                       ≡ havoc x; havoc y
do x > 0 -> x-- □ x < 0 -> x++ od   ≡ do x > 0 → x := x - 1 [] x < 0 → x := x + 1 od
while (*) do if (*) then skip       ≡ while * do if * then skip else skip",
    );
}

#[test]
fn plain_texts_keep_their_meaning() {
    same_assertions(
        "
x<-1 and x!=y and x!=-1 ≡ x < (-1) ∧ x ≠ y ∧ x ≠ (-1)
x=1||y=1                ≡ x = 1 ∨ y = 1
x = (y) and x = (f(y))  ≡ x = y ∧ x = f(y)
div - mod = in * int    ≡ (div) - (mod) = (in) * (int)
∀Z, nat. Z < nat        ≡ ∀i. ∀j. i < j
∀odd. odd - 1 > odd(x)  ≡ ∀k. k - 1 > odd(x)
∀True. x = True         ≡ ∀k. x = k
∀False. False < 1       ≡ ∀k. k < 1
∀div. div(div) = 1      ≡ ∀k. div(k) = 1",
    );
    same_commands(
        "
y := x--1                  ≡ y := x - (-1)
if x<-1 then Z := mod - 1  ≡ if x < (-1) then Z := (mod) - 1 else skip",
    );
    expect(
        "language hoare
def $A = x = 1
def $B = x<-1
proof abbreviated
  {$A ∧ $B} skip {x = 1 ∧ x < -1} by Skip",
    );
}

#[test]
fn wrong_uses_are_placed() {
    let wrong = [
        ("{ ∀k ∈ [0, n. a[k] = 0 } skip {true}", "."),
        ("{ ∀k in 1..n a[k] = 0 } skip {true}", "a[k]"),
        ("{ |x = 1 } skip {true}", "= 1"),
        ("{true} y := x++ {true}", "+ {"),
        ("{true} 1 += x {true}", "1 +="),
        ("{ x mod = 1 } skip {true}", "= 1"),
    ];
    for (judgement, place) in wrong {
        let report = check(&format!("language hoare\nproof p\n{judgement} by Skip"));
        let column = judgement[..judgement.find(place).unwrap()].chars().count() + 1;
        assert_eq!(errors(&report), [(3, "syntax")], "{judgement}");
        assert_eq!(report.proofs[0].diagnostics[0].column, column, "{judgement}");
    }
}

const SETS: &str = r#"language sets
syntax
  x : Var = name
  f : Fun = name
  e : Exp ::= x | f(e) | e & e  (left 1) | all x. e  (binds x in e)
judgement same  e ~ e'
rules
  ----- Same
  e ~ e
syntax
  Exp += "#;

/// What is wrong with [`SETS`] when it ends with this.
fn first_mistake(ending: &str) -> Diagnostic {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sets.lang");
    std::fs::write(&path, format!("{SETS}{ending}")).unwrap();
    Checker::new().language(path.to_str().unwrap()).err().unwrap().diagnostics.remove(0)
}

#[test]
fn a_notation_may_bind_and_mention_a_name() {
    let added = r#"each x of e1: e2  means all x. "has"(e1) & e2  (binds x in e2, several)"#;
    expect_in(
        &format!("{SETS}{added}"),
        "proof p\n  (each s t of s: s & t) ~ all u. has(s) & all t. has(s) & (u & t) by Same",
    );
    for (wrong, message) in [
        ("each x: e  means e & x  (binds x in e)", "binder of the one name `x`"),
        ("each x1 x2: e  means all x2. e  (binds x1 in e)", "binder of the one name `x1`"),
        ("each x: x2  means all x. x2  (binds x in x2, several)", "can hold the whole phrase"),
        ("each e  means has(e)", "neither a metavariable nor a keyword"),
    ] {
        let mistake = first_mistake(wrong);
        assert!(mistake.line == 11 && mistake.message.contains(message), "{mistake:?}");
    }
}

const COMMENTED: &str = "# it's a header (*
language hoare  # with \"one quote

# a caption
proof nested  # isn't { closed
  {x + 1 = 1} x++ {x = 1}  by Conseq  # by (* no rule
    {x + 1 = 1} x++ {x = 1}  by Assign  # ]

proof drawn
  ------------------ Skip  # *) done
  {true} skip {true}

program counted
  { x = 0 }  # x := 5
  x := x + 1  # }
  { x = 1 }
";

#[test]
fn a_hash_starts_a_comment() {
    expect(COMMENTED);
    assert_eq!(check(COMMENTED).proofs.len(), 3);
    expect_in("language own\nextends hoare", "proof p  # inherited\n  {true} skip {true} by Skip");
    expect_in(&format!("{SETS}e!\ncomment #"), "proof p\n  a ~ a by Same  # declared");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("used.proof"), COMMENTED).unwrap();
    let text = "language hoare\nuse \"used.proof\"  # it has comments too\nproof p\n  {true} skip {true} by drawn";
    expect_of(&Checker::new().check_text(folder.path().join("test.proof"), text), text);
    let formatted = output(&["fmt", "--style", "nested", "-"], COMMENTED);
    for comment in COMMENTED.lines().filter_map(|line| Some(&line[line.find('#')?..])) {
        assert_eq!(formatted.matches(comment).count(), 1, "{comment} in\n{formatted}");
    }
    assert!(output(&["render", "-"], COMMENTED).contains("\n  a caption\n"));
}

#[test]
fn a_hash_is_no_comment_elsewhere() {
    let text =
        "language hoare # yes\nproof p\n  {true} skip {true} by Skip\nlanguage exp\nproof q\n  1 => 1 by B-Num # no";
    assert_eq!(errors(&check(text)), [(6, "layout")]);
    let (own_use, proof) =
        ("syntax\n    Exp += #e  (prefix 12)  means -e\n", "proof p\n  {#x = 1} skip {-x = 1} by Skip");
    expect_in(&format!("language own\nextends hoare\n{own_use}"), proof);
    expect(&format!("language hoare  # until here\nextend\n  {own_use}{proof}"));
    let mistake = first_mistake("e!\ncomment %");
    assert_eq!((mistake.line, mistake.code), (12, "definition-syntax"));
}

#[test]
fn a_star_in_brackets_still_opens_a_comment_that_is_closed() {
    expect("language hoare\n(*) not a proof *)\nproof p\n  {true} skip {true} by Skip");
    expect("language hoare\nproof p\n  {true} skip {true} by Skip\n(* open  //! syntax | never closed");
}

#[test]
fn the_spellings_are_typeset() {
    let text = "language hoare
proof p
  {Z² = |x|} do x > 0 -> x-- [] x < 0 -> x++ od {∀k ∈ [0, n). k! > 0} by ?
program q
  { |x|=1 } skip { x² = 1 }";
    let latex = output(&["render", "--to", "latex", "--fragment", "-"], text);
    assert!(latex.contains("{Z}{{}^{2}}") && latex.contains("{\\rightarrow}") && !latex.contains("U+"), "{latex}");
    assert!(!output(&["rules", "hoare", "--to", "latex"], "").contains("U+"));
    for kind in ["text", "html", "svg"] {
        let picture = output(&["render", "--to", kind, "-"], text);
        assert!(picture.contains('→') && picture.contains('²') && !picture.contains("x⊨"), "{picture}");
    }
}

const TREES: &str = "language hoare
proof doubled
  {{ x + 1 = 1 }} x++; skip {{ x = 1 }} by Seq
    {{ x + 1 = 1 }} x++ {{ x = 1 }} by Assign
    {{ x = 1 }} SKIP {{ x = 1 }} by Skip
proof in-braces
  (| ⊤ |) if (x > 0) { skip; } else { skip; } (| ⊤ |) by If {
    (| ⊤ ∧ x > 0 |) skip (| ⊤ |) by Conseq { (| ⊤ |) skip (| ⊤ |) by Skip };
    {{ True /\\ ~x > 0 }} skip {{ True }} by Conseq
    {
      {{ True }} skip {{ True }} by Skip
    }
  }
assume body: {true ∧ x > 0} x--; (if y > 0 then y--); skip; y++; skip {true}
proof over-lines
  {true} while (x > 0) {
      x--  # down
      if y > 0 then y-- fi
      begin skip end
      y++;
      skip
    } {true ∧ ¬x > 0} by While
    {true ∧ x > 0} x--; (if y > 0 then y--); skip; y++; skip {true} by body
proof drawn
  ------------------ Assign   --------------------------------- Skip
  {{ ⊤ }} x-- {{ ⊤ }}         (| ⊤ |) begin skip end (| True |)
  ------------------------------------------------------------- Seq
  (| ⊤ |) x--; skip (| ⊤ |)
";

#[test]
fn trees_are_laid_out_in_any_spelling() {
    expect(TREES);
    assert!(
        output(&["render", "--width", "200", "-"], TREES)
            .contains("x--; if y > 0 then y-- fi; begin skip end; y++; skip }")
    );
    for (style, symbols) in [("nested", "unicode"), ("drawn", "ascii")] {
        expect(&output(&["fmt", "--style", style, "--symbols", symbols, "-"], TREES));
    }
}

#[test]
fn programs_are_formatted_in_any_spelling() {
    for symbols in ["unicode", "ascii"] {
        let formatted = output(&["fmt", "--symbols", symbols, "book/src/spellings.md"], "");
        assert_eq!(formatted.matches("->>").count(), 3, "{formatted}");
        expect(&formatted);
    }
}
