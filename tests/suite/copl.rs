//! The CoPL systems: answers as the course's students write them, and the wrong ones that its checker lets through.

use hence::{Checker, Verdict};

use crate::support::expect_of;

#[track_caller]
fn expect(system: &str, text: &str) {
    expect_of(&Checker::new().language(&format!("copl/{system}")).unwrap().check_text("answer.txt", text), text);
}

/// Checks that two texts are, or are not, the same expression.
#[track_caller]
fn compare(system: &str, [one, other]: [&str; 2], verdict: Verdict) {
    let checker = Checker::new().language(&format!("copl/{system}")).unwrap();
    let report =
        checker.check_text("answer.txt", &format!("|- fun x -> {one} evalto ()[fun x -> {other}] by E-Fun {{}}"));
    let codes: Vec<_> = crate::support::errors(&report).into_iter().map(|(_, code)| code).collect();
    assert_eq!(report.verdict, verdict, "{one} against {other}: {codes:?}");
    assert!(codes.iter().all(|&code| code == "wrong-result"), "{one} against {other}: {codes:?}");
}

#[test]
fn expressions_group_as_in_the_course() {
    for (system, written, meant, not_meant) in [
        ("EvalML3", "f -1", "f - 1", "f (-1)"),
        ("EvalML3", "1 - -2", "1 - (- 2)", "1 - 2"),
        ("EvalML3", "1 < 2 < 3", "(1 < 2) < 3", "1 < (2 < 3)"),
        ("EvalML3", "3 + if x then 8 else 2 + 4", "3 + (if x then 8 else (2 + 4))", "(3 + if x then 8 else 2) + 4"),
        ("EvalML3", "f x y * 007", "((f x) y) * 7", "f x (y * 7)"),
        ("EvalML4", "1 + 2 :: 3 :: x < x", "((1 + 2) :: (3 :: x)) < x", "((1 + 2) :: 3) :: x < x"),
        ("EvalML5", "match x with y -> f (y) + 1", "match x with y -> (f y + 1)", "(match x with y -> f y) + 1"),
        (
            "EvalML5",
            "match x with y -> match y with [] -> 1 | z -> 2",
            "match x with y -> (match y with [] -> 1 | z -> 2)",
            "match x with y -> (match y with [] -> 1) | z -> 2",
        ),
        ("EvalRefML3", "ref f x", "(ref f) x", "ref (f x)"),
        ("EvalRefML3", "!f !x", "(!f) (!x)", "!(f !x)"),
        ("EvalRefML3", "x := y := 1 < 2", "x := (y := (1 < 2))", "(x := y) := 1 < 2"),
    ] {
        compare(system, [written, meant], Verdict::Valid);
        compare(system, [written, not_meant], Verdict::Invalid);
    }
}

#[test]
fn bound_variables_are_compared_as_they_are_spelt() {
    compare("EvalML3", ["fun y -> y", "fun z -> z"], Verdict::Invalid);
}

#[test]
fn abbreviations_end_at_a_semicolon_and_the_latest_wins() {
    expect(
        "EvalML4",
        "def $env = ; def $v' = 1 :: [];
def $env1 = $env, x = 0;
def $env1 = $env1,
y = $v';
def $e = 1 + 1;
x = 0, y = 1 :: [] |- y evalto $v' by E-Var {};
$env1, z = 2 |- fun u -> $e * 3 evalto ($env1, z = 2)[fun u -> (1 + 1) * 3] by \"E-Fun\" {}
def $e = 5;
$env |- $e evalto 5 by E-Int {}",
    );
    expect(
        "EvalContML1",
        "def $k = {1 + _};\n2 => $k evalto 3 by C-Plus { 1 plus 2 is 3 by B-Plus {}; 3 => _ evalto 3 by C-Ret {}; }",
    );
    expect("EvalRefML3", "def $s = @a = 1;\n$s, @b = 2 / |- 1 evalto 1 / @a = 1, @b = 2 by E-Int {}");
    expect("NamelessML3", "def $env = x; def $d = # 1;\n$env, y |- y ==> $d by Tr-Var1 {}");
    expect("PolyTypingML4", "def $t = ' a list; def $s = 'a.$t;\nf:$s|-f:int list by T-Var {}");
}

#[test]
fn variables_may_be_spelt_like_items_and_other_systems_keywords() {
    expect("TypingML4", "function : int, plus : bool |- plus : bool by T-Var {}");
    expect("NamelessML3", "given, _ |- _ ==> #1 by Tr-Var1 {}");
    expect("EvalML2", "proof = 1 |- proof evalto 1 by E-Var1 {}");
}

#[test]
fn older_rule_names_still_work() {
    expect(
        "EvalML1",
        "2 * 3 evalto 6 by E-Mult { 2 evalto 2 by E-Int {}; 3 evalto 3 by E-Int {}; 2 times 3 is 6 by B-Mult {} };",
    );
    expect(
        "TypingML4",
        "|- fun x -> x * x : int -> int by T-Abs { x : int |- x * x : int by T-Mult {
        x : int |- x : int by T-Var {}; x : int |- x : int by T-Var {} } }",
    );
}

#[test]
fn an_open_goal_still_has_to_fit() {
    expect("Nat", "S(Z) plus Z is S(Z) by P-Succ { //= incomplete\n Z plus Z is Z ? //! hole\n}");
    expect("Nat", "S(Z) plus Z is S(Z) by P-Succ { //! wrong-result\n Z plus Z is S(Z) ? //! hole\n}");
}

#[test]
fn text_after_the_root_is_an_error() {
    expect("Nat", "Z plus Z is Z by P-Zero {}\nand so on //! layout");
}

#[test]
fn a_product_ends_in_the_store_of_its_second_operand() {
    let product = |last: u8, mark: &str| {
        format!(
            "@l = 1 / r = @l |- 2 * (r := 3) evalto 6 / @l = {last} by E-Times {{ {mark}
               @l = 1 / r = @l |- 2 evalto 2 / @l = 1 by E-Int {{}};
               @l = 1 / r = @l |- r := 3 evalto 3 / @l = 3 by auto;
               2 times 3 is 6 by B-Times {{}} }}"
        )
    };
    expect("EvalRefML3", &product(3, ""));
    expect("EvalRefML3", &product(1, "//! wrong-result | gives `@l = 3`"));
}

#[test]
fn a_new_location_is_fresh_and_an_assigned_one_is_not() {
    expect(
        "EvalRefML3",
        "@l = 1 / |- ref 2 evalto @l / @l = 1, @l = 2 by E-Ref { //! side-condition | in the store already
           @l = 1 / |- 2 evalto 2 / @l = 1 by E-Int {} }
         r = @l |- r := 2 evalto 2 / @l = 2 by E-Assign { //! side-condition | the store has no `@l`
           r = @l |- r evalto @l by E-Var {}; r = @l |- 2 evalto 2 by E-Int {} }",
    );
    expect(
        "While",
        "y := 1 changes x = 0 to x = 0, y = 1 by C-Assign { //! side-condition | the store has no `y`
           x = 0 |- 1 evalto 1 by A-Const {} }",
    );
}

#[test]
fn let_generalises_soundly_and_need_not_generalise_fully() {
    let lets = |context: &str, scheme: &str, mark: &str| {
        let text = format!(
            "{context} |- let k = fun x -> fun y -> x in 0 : int by T-Let {{ {mark}
               {context} |- fun x -> fun y -> x : 'a -> 'b -> 'a by auto;
               {context}, k : {scheme} |- 0 : int by T-Int {{}} }}"
        );
        expect("PolyTypingML4", &text);
    };
    for scheme in ["'a -> 'b -> 'a", "'c. 'a -> 'c -> 'a", "'y 'x 'unused. 'x -> 'y -> 'x"] {
        lets("z : 'a. 'a", scheme, "");
    }
    for scheme in ["'c. 'c -> 'b -> 'a", "'c. 'c -> 'c -> 'c", "'b. 'b -> 'b -> 'b"] {
        lets("z : int", scheme, "//! side-condition | does not generalise | in all its places or in none");
    }
    lets("z : 'a, z : int", "'c. 'c -> 'b -> 'c", "//! side-condition | `'a` is free in `z : 'a, z : int`");
}

#[test]
fn schemes_are_equal_up_to_the_names_of_their_binders_only() {
    let passes = |inner: &str, mark: &str| {
        let text = format!(
            "f : 'a 'b. 'a -> 'b |- fun x -> 0 : int -> int by T-Fun {{ {mark}
               f : {inner}, x : int |- 0 : int by T-Int {{}} }}"
        );
        expect("PolyTypingML4", &text);
    };
    passes("'b 'a. 'b -> 'a", "");
    passes("'b 'a. 'a -> 'b", "//! wrong-premise");
    passes("'a 'b 'c. 'a -> 'b", "//! wrong-premise");
}

#[test]
fn integers_do_not_wrap() {
    expect("EvalML1", "4611686018427387904 times 4 is 18446744073709551616 by B-Times {}");
    expect("EvalML1", "4611686018427387903 plus 1 is -4611686018427387904 by B-Plus {} //! side-condition");
}

#[test]
fn a_pattern_repeats_no_variable_where_it_is_evaluated() {
    let twice = "match [] with [] -> 0 | x :: x -> 1";
    expect("TypingML4", &format!("|- {twice} : int by auto"));
    for system in ["EvalML4", "EvalML5", "EvalContML4"] {
        expect(system, &format!("|- {twice} evalto 0 by auto //! syntax | not allowed | twice"));
    }
    expect("EvalContML4", "[] => {|- match _ with [] -> 0 | x :: x -> 1} evalto 0 by auto //! syntax | `x` twice");
    expect("EvalML5", "|- match 1 :: [] with _ :: _ -> 0 evalto 0 by auto");
    expect("EvalML5", "x :: x matches 1 :: [] when (x = 1, x = []) by auto");
}

#[test]
fn a_long_premise_is_described_by_what_differs() {
    expect(
        "TypingML4",
        "apply : (int -> bool) -> int list -> bool list, test : int -> bool |- fun x -> 0 : int -> int by T-Fun { //! wrong-premise | `test : int -> bool` in place of `test : int -> int`
           apply : (int -> bool) -> int list -> bool list, test : int -> int, x : int |- 0 : int by T-Int {} }",
    );
}

#[test]
fn a_frame_without_its_braces_is_pointed_out() {
    expect("EvalContML1", "1 >> if _ then 2 else 3 evalto 2 by auto //! syntax | a Frame is written in braces");
}

#[test]
fn words_in_brackets_after_by_are_one_name() {
    expect("TypingML4", "x : int |- x : int by (T-Var refl) {}; //! unknown-rule | did you mean `T-Var`");
}
