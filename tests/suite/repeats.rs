//! A long derivation's judgements are read through templates. Each is still taken for what it says.

use hence::Checker;

use crate::support::expect_of;

const LANGUAGE: &str = "language many
syntax
  n    : Num   = integer
  x    : Var   = name
  m    : Table = map Num to Num
  s    : State = map Var to Num
  S    : Set   = set of Num
  e    : Exp   ::= n | x | e - e  (left 1) | ⟨e⟩ | table m | state s | set S
judgement same  e1 is e2
judgement all   all
rules
  ------ Same
  e is e

  e1 is e2    all
  --------------- More
  all

  --- End
  all
";

/// Checks 600 steps that `usual` makes from numbers, and then the `last` ones.
#[track_caller]
fn expect(extra: &str, usual: fn(u32) -> String, last: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("many.lang");
    std::fs::write(&path, format!("{LANGUAGE}{extra}")).unwrap();
    let steps: Vec<String> = (1..=600).map(usual).chain(last.iter().map(|&step| step.to_owned())).collect();
    let step = |step: &String| {
        let (judgement, mark) = step.split_at(step.find("//").unwrap_or(step.len()));
        format!("all by More {{ {judgement} by Same {{}}; {mark}\n")
    };
    let text = steps.iter().map(step).collect::<String>() + "all by End {}" + &"}".repeat(steps.len());
    expect_of(&Checker::new().language(path.to_str().unwrap()).unwrap().check_text("many.txt", &text), &text);
}

#[test]
fn each_numeral_keeps_its_place_and_its_sign() {
    let last = ["-7 - ⟨8⟩ is (- 7) - ⟨008⟩", "-0 - ⟨1⟩ is (- 0) - ⟨1⟩", "-7 - ⟨8⟩ is (- 8) - ⟨7⟩ //! wrong-rule"];
    expect("", |n| format!("-{n} - ⟨1⟩ is (- {n}) - ⟨1⟩"), &last);
    expect("", |n| format!("-{n} is -{n}"), &["-5 is 5 //! wrong-rule"]);
}

#[test]
fn numerals_of_any_length_are_told_apart() {
    let last = [
        "999999999999999999 is 999999999999999999",
        "4294967297 is 1 //! wrong-rule",
        "18446744073709551617 is 1 //! wrong-rule",
        "18446744073709551617 is 18446744073709551617",
    ];
    expect("", |n| format!("{n} is {n}"), &last);
}

#[test]
fn digits_in_a_name_are_part_of_it() {
    expect("", |n| format!("x1 - {n} is x1 - {n}"), &["x2 - 3 is x1 - 3 //! wrong-rule"]);
    expect("", |n| format!("é1 - {n} is é1 - {n}"), &["é2 - 3 is é1 - 3 //! wrong-rule"]);
}

#[test]
fn a_numeral_that_is_a_token_stays_one() {
    expect("syntax\n  Exp += 0!  means 1", |n| format!("0! - {n} is 1 - {n}"), &["2! - 3 is 1 - 3 //! syntax"]);
}

#[test]
fn maps_and_sets_are_put_in_order_anew() {
    let last = ["table [2 = 0, 2 = 0] is table [2 = 0, 2 = 0] //! duplicate"];
    expect("", |n| format!("table [0 = 0, {n} = 0] is table [{n} = 0, 0 = 0]"), &last);
    expect("", |n| format!("set {{300, {n}}} is set {{{n}, 300}}"), &["set {1, 2} is set {1, 1} //! wrong-rule"]);
    let last = ["state [a = 1, b = 2] is state [b = 1, a = 2] //! wrong-rule"];
    expect("", |n| format!("state [a = {n}, b = 0] is state [b = 0, a = {n}]"), &last);
}

#[test]
fn restrictions_hold_of_each_phrase() {
    expect("restrict ⟨n⟩ where n < 1000", |n| format!("⟨{n}⟩ is ⟨{n}⟩"), &["⟨1000⟩ is ⟨1000⟩ //! syntax"]);
}
