//! How the formula of a theorem or a property is read.
//!
//! A reading is told from its rivals by its truth: a false formula gets a counterexample, and a true one stays open.

use hence::{Checker, Diagnostic};

use crate::support::{diagnostics, expect_briefly};

/// The one diagnostic of a theorem, which starts at line 3, column 3.
#[track_caller]
fn outcome(language: &str, formula: &str) -> Diagnostic {
    let text = format!("language {language}\ntheorem t\n  {formula}\n");
    let report = Checker::new().budget(100_000).check_text("test.proof", &text);
    let all: Vec<&Diagnostic> = diagnostics(&report).collect();
    assert_eq!(all.len(), 1, "{formula}: {all:?}");
    all[0].clone()
}

#[track_caller]
fn read(language: &str, true_ones: &[&str], false_ones: &[&str]) {
    let expected =
        true_ones.iter().map(|own| (own, "hole")).chain(false_ones.iter().map(|own| (own, "counterexample")));
    let found = expected.map(|(formula, code)| (formula, code, outcome(language, formula)));
    let wrong: Vec<_> = found.filter(|(_, code, found)| found.code != *code).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each case is a formula with `‸` where its error starts, the error's code, and words of its message or help.
#[track_caller]
fn refused(language: &str, cases: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for (marked, code, words) in cases {
        let before = format!("  {}", marked.split_once('‸').unwrap().0);
        let place = (3 + before.matches('\n').count(), 1 + before.rsplit('\n').next().unwrap().chars().count());
        let found = outcome(language, &marked.replace('‸', ""));
        let said = format!("{} {}", found.message, found.help.as_deref().unwrap_or_default());
        if (found.code, (found.line, found.column)) != (*code, place) || !said.contains(words) {
            wrong.push(format!("{marked}: {}:{} {} {said}", found.line, found.column, found.code));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn connectives_bind_from_not_to_iff_and_group_to_the_right() {
    read(
        "exp",
        &["true", "true or true and false", "false ==> false ==> false", "not true or true", "¬ false ∧ true ∨ false"],
        &[
            "false",
            "not false and false",
            "(true or true) and false",
            "true or false ==> false",
            "(false ==> false) ==> false",
            "false ==> true <==> false",
            "false ⟹ true ⟺ false",
        ],
    );
    refused("exp", &[("1 ⇓ 1 and‸", "syntax", "a formula is missing"), ("1 ⇓ 1 and 2 ⇓ ‸⇓", "syntax", "")]);
    expect_briefly("language exp\ntheorem t  //! syntax | has no formula\n");
}

#[test]
fn a_long_arrow_is_a_connective_where_it_can_be() {
    read("exp", &["1 ⇒ 2 ⟹ false", "1 ⟹ 1", "1 ⇓ 2\n  ⟺ false"], &["1 ⇒ 1 ⟹\n  false"]);
    refused("exp", &[("1 ⇓ 2 ‸⇒ false", "syntax", "")]);
    expect_briefly("language exp\nproperty E odd means E ⇓ 0 ⟹ false\ntheorem t\n  0 odd  //! counterexample\n");
}

#[test]
fn the_logics_words_are_not_names() {
    read("beta", &["not x → y", "not exists M. x → M"], &["not x = x"]);
    read("tapl/sub", &["not exists t. t = true and t = false"], &["not exists t. t = true"]);
    refused(
        "beta",
        &[("exists ‸n. x →^n x", "syntax", "its sort must be given"), ("‸x exists → x", "syntax", "word of the logic")],
    );
}

#[test]
fn a_quantifier_takes_all_the_rest() {
    read(
        "exp",
        &["exists n. 1 ⇓ n and n = 1", "∃ n. 1 ⇓ n", "not forall n. 1 ⇓ n ==> false"],
        &["(exists n. 1 ⇓ n) and n = 1", "∀ n. 1 ⇓ n", "true and forall n, E. E ⇓ n"],
    );
}

#[test]
fn a_word_with_no_stem_needs_a_sort() {
    read("exp", &["forall F : Exp. exists n. F ⇓ n"], &["forall F, G : Exp, k : Num. F ⇓ k ==> G ⇓ k"]);
    refused(
        "exp",
        &[
            ("E ⇓ n ==> ‸F ⇓ n", "syntax", "`F`"),
            ("forall ‸F. F ⇓ 1", "syntax", "its sort must be given"),
            ("forall F : ‸Expr. F ⇓ 1", "syntax", "there is no sort `Expr`"),
            ("forall F : Exp. exists ‸F : Num. F ⇓ F", "syntax", "is already"),
            ("forall ‸E E ⇓ 1", "syntax", "a `.` must follow"),
            ("forall E,‸. E ⇓ 1", "syntax", "a variable is missing"),
        ],
    );
    refused("while", &[("forall ‸skip : Com. skip = skip", "syntax", "cannot be a variable")]);
}

#[test]
fn an_abbreviation_is_not_a_variable() {
    expect_briefly(
        "language exp
theorem before
  E1 ⇓ 2  //! counterexample
def E1 = 1 + 1
theorem after  //! hole | no variables
  E1 ⇓ 2
",
    );
}

#[test]
fn a_word_for_a_state_is_not_taken_for_a_location() {
    expect_briefly(
        "language while
def S = [x ↦ 3]
theorem right  //! hole
  x ∈ dom(S) and S ≠ [] and S[x ↦ 3] = S
theorem wrong
  y ∈ dom(S)  //! counterexample
theorem declared
  forall T : State. size(dom(T)) = 0  //! counterexample
",
    );
}

#[test]
fn an_equation_is_arithmetic_only_between_numbers() {
    read(
        "exp",
        &["2 = 1 + 1", "n1 + n2 = n2 + n1", "E = 1 + 1 ==> E → 2", "n < n + 1", "E1 + E2 ≠ E1"],
        &["`1 + 2` = `2 + 1`", "E1 + E2 = E2 + E1", "E = 1 + 1 ==> E = 2", "n1 + n2 = n1 × n2"],
    );
    read("beta", &["(λx. x) = (λy. y)"], &["(λx. M) = (λy. M)"]);
}

#[test]
fn a_condition_with_no_value_is_false() {
    read(
        "while",
        &["s[L ↦ 0](L) = 0", "s(L) = 0 or not (s(L) = 0)", "L ∈ dom(s) ==> s(L) ≥ 0"],
        &["s(L) = 0 or s(L) ≠ 0", "s(L) ≥ 0", "s[L ↦ 0](L') = 0"],
    );
}

#[test]
fn a_call_takes_phrases_without_backquotes() {
    read("let", &["x ∉ fv(let x = 1 in x)", "x ∈ fv(x + 1)"], &["x ∉ fv(let x = x in 1)"]);
}

#[test]
fn a_leading_not_that_could_be_the_languages_is_refused() {
    refused(
        "expb",
        &[("‸not tt ⇓ ff", "ambiguous", "`not (tt ⇓ ff)`"), ("tt ⇓ tt and ‸¬tt ⇓ ff", "ambiguous", "`(¬ tt) ⇓ ff`")],
    );
    read("expb", &["not (1 ⇓ ff)", "(not tt) ⇓ ff", "not ε ⊢ 1 : bool"], &["(not 1) ⇓ ff", "not (tt ⇓ tt)"]);
}

#[test]
fn and_is_the_logics_where_it_can_be() {
    read("expb", &["tt and ff ⇓ ff", "P = tt and P = ff ==> false"], &["P = (tt and P') ==> false"]);
}

#[test]
fn a_number_may_count_steps() {
    read(
        "exp",
        &["1 + 2 + 3 →^2 6", "1 + 2 + 3 →^(1 + 1) 6", "exists n. 1 + 2 + 3 →^n 6 and n = 2"],
        &["1 + 2 + 3 →^(1 + 2) 6", "E →^n E' ==> n < 2"],
    );
    refused("exp", &[("E →^‸E1 E'", "syntax", "only a number can count steps")]);
}

#[test]
fn an_operator_metavariable_stands_for_each_operator() {
    read("exp", &["2 op 2 ⇓ 4"], &["1 op 1 ⇓ 2", "1 op 1 ⇓ 1"]);
}

#[test]
fn a_context_may_be_filled() {
    read("contexts", &["E = [] + 1 ==> E[2] → 3"], &["E = [] + 1 ==> E[2] → 4"]);
    expect_briefly(
        "language exp
extend
  syntax
    K : Ctx ::= [] (hole of Exp) | K + E
theorem t
  K[1] ⇓ 1  //! syntax | no rule fills a context of this sort
",
    );
}

#[test]
fn a_list_is_a_variable_and_not_an_ellipsis() {
    read("tapl/sub", &["{ds} <: Top"], &[]);
    refused("tapl/sub", &[("‸Γ ⊢ {f1, …, fn} : Top", "syntax", "only a rule can have an ellipsis")]);
}

#[test]
fn a_formula_goes_on_only_where_a_line_asks_for_it() {
    let continued =
        ["true and\n  false", "true\n  and false", "(1\n  ⇓ 2)", "forall n.\n  1 ⇓ n", "true\n\n  ==> false"];
    read("exp", &["true\n    by ?", "false // a comment\n  or true"], &continued);
    refused("exp", &[("true\n    ‸false", "does-not-follow", "not evident"), ("1 ‸⇓\n  1", "syntax", "not finished")]);
}

#[test]
fn a_formula_is_limited_in_length() {
    let padded = |bytes: usize| format!("false{}or false", " ".repeat(bytes - 13));
    read("exp", &[], &[&padded(4000)]);
    refused("exp", &[(&format!("‸{}", padded(4001)), "limit", "at most 4000 bytes")]);
    refused("exp", &[(&format!("‸{}1", "true and ".repeat(200)), "limit", "too many connectives")]);
}

#[test]
fn a_property_stands_for_its_formula() {
    expect_briefly(
        "language exp
property E gives n means E ⇓ n
property E1 matches E2 means exists n. E1 gives n and E2 gives n
theorem same  //! hole
  1 + 1 matches 2
theorem other
  1 + 1 matches 3  //! counterexample
",
    );
    read("while", &["skip; C ≈ C"], &["L := 0 ~~ skip", "L := L ≈ skip"]);
}

#[test]
fn a_property_has_no_free_variables() {
    expect_briefly("language exp\nproperty E ends means exists n. E ⇓ n\nproof a\n  1 ⇓ 1 by B-Num\n");
    expect_briefly("language exp\nproperty E ends means E ⇓ n  //! definition-condition | `n` is not an argument\n");
}

#[test]
fn a_property_mentions_no_later_one() {
    let (first, second) = ("  property E zero means E ⇓ 0\n", "  property E nil means E zero");
    expect_briefly(&format!("language exp\nextend\n{first}{second}\nproof a\n  1 ⇓ 1 by B-Num\n"));
    expect_briefly(&format!("language exp\nextend\n{second}  //! definition-condition | a later property\n{first}"));
}

#[test]
fn a_property_mentions_itself_only_on_a_strict_part() {
    expect_briefly(
        "language exp
property E sums means (exists n. E = n) or exists E1, E2. E = E1 + E2 and E1 sums and E2 sums
property E lean means forall E1, E2. E = E1 + E2 ==> E1 lean and E2 = 0
theorem a  //! hole
  1 + 2 + 3 sums and 1 + 0 + 0 lean
theorem b
  1 + 2 × 3 sums  //! counterexample
theorem c
  1 + 1 + 0 lean  //! counterexample
",
    );
    for property in [
        "E odd means not (E odd)",
        "E odd means exists E1. E = E1 and E1 odd",
        "E odd means exists E1. E1 = E + 1 and E1 odd",
        "E odd means exists E1, E2. E = E1 + E2 or E1 odd",
        "E odd means exists E1, E2. E = E1 + E2 and E2 + E1 odd",
        "E odd means exists E1, E2. E = E1 + E2 and exists E1. E1 odd",
        "E odd means forall E1, E2. E1 odd ==> E = E1 + E2",
        "E beats E' means exists E1, E2. E = E1 + 1 and E' = E2 + 1 and E1 beats E' and E beats E2",
    ] {
        expect_briefly(&format!("language exp\nproperty {property}  //! definition-condition | gets smaller\n"));
    }
}

#[test]
fn a_variable_is_never_a_name() {
    read(
        "ccs",
        &["α.0 --c--> 0 ==> α = c", "α.0 --c--> 0 ==> α = `c`", "α ≠ `c` ==> not α.0 --c--> 0", "P = P"],
        &["α = c", "α = `c`", "α ≠ `c`", "α ≠ c", "P = Q"],
    );
    refused("ccs", &[("‸α ≝ 0", "syntax", "`α` is a variable")]);
    expect_briefly("language beta\ndef I = λx. x\ntheorem t  //! hole\n  I x → x\n");
}

#[test]
fn the_notation_of_the_language_comes_before_substitution() {
    read(
        "ccs",
        &["P --a--> Q ==> P[b/a] --b--> Q[b/a]", "P[b/a] ≠ P", "(P + Q)[b/a] ≠ P + Q", "X{P/X} = P"],
        &["P = 0 ==> P[b/a] = P", "P --a--> Q ==> P[b/a] --a--> Q[b/a]"],
    );
    read("ccs", &["a.0 --a--> P ==> P = 0"], &["P ≠ 0"]);
    read("beta", &["x[M/x] = M"], &["y[M/x] = M"]);
}

#[test]
fn a_map_that_is_written_out_can_be_looked_into() {
    read(
        "while",
        &[
            "[x ↦ 1, y ↦ 2](y) = 2",
            "[x ↦ 1, y ↦ 2](L) = 2 ==> L = y",
            "[x ↦ 1, y ↦ 2](y) + 1 = 1 + 2",
            "[L ↦ 1](L') = n ==> L = L'",
            "⟨L, s[L ↦ 1]⟩ ⇓ s[L ↦ 1](L)",
        ],
        &["[x ↦ 1, y ↦ 2](L) = 2", "[x ↦ 1, y ↦ 2](L) ≠ 2", "[x ↦ 1](y) = y"],
    );
}
