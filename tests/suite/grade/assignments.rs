//! Mistakes in an assignment are reported at their place, before anyone is graded.

use super::*;

/// Asserts that grading is refused with these words, at this line and column of the assignment.
#[track_caller]
pub(super) fn refused(course: &Course, place: &str, words: &str) {
    course.write("hw.proof", RIGHT);
    let message = course.refusal("grade a.toml hw.proof").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(message.contains(&format!("a.toml:{place}")) && message.contains(words), "{message}");
}

fn with(options: &str) -> Course {
    problem("exp", "1 + 2 => ?", options)
}

#[test]
fn keys_and_values() {
    refused(&with("partail = true"), "6:1", "did you mean `partial`?");
    refused(&with("colour = 1"), "6:1", "the keys here are name, text, goal");
    refused(&with("partial = 'yes'"), "6:11", "`true`, `false` or");
    refused(&with("feedback = 'none'"), "6:12", "`full`, `location` or `verdict`");
    refused(&with("form = []"), "6:8", "not empty");
    refused(&with("auto = ['bog']"), "6:9", "did you mean `big`?");
    refused(&Course::new(&SUM.replace("= 3", "= -3")), "5:10", "a number from 0");
    refused(&Course::new(&SUM.replace("[[problem]]", "[[problems]]")), "2:3", "did you mean `problem`?");
}

#[test]
fn what_is_missing() {
    refused(&Course::new("language = 'exp'"), "1:1", "sets no problem");
    refused(&Course::new("language = 'exp'\n[[problem]]\nname = 'q1'"), "2:1", "no `goal`");
    refused(&Course::new("[[problem]]\nname = 'q1'\ngoal = '1 => 1'"), "1:1", "no `language`");
}

#[test]
fn text_that_is_not_toml() {
    refused(&with("prelude = \"def I = \\x. x\""), "6:", "single quotes");
}

#[test]
fn line_ends_and_spaces_as_people_save_them() {
    for saved in [SUM.replace('\n', "\r"), SUM.replace('\n', "\u{a0}\r\n"), SUM.replace(' ', "\u{a0}")] {
        assert_eq!(Course::new(&saved).mark(RIGHT), "3 valid");
    }
    refused(&Course::new(&SUM.replace("+ 2", "+ +").replace(' ', "\u{a0}").replace('\n', "\r")), "4:13", "`+`");
    refused(&Course::new(&SUM.replace("'exp'", "“exp”")), "1:12", "straight quotes");
}

#[test]
fn names() {
    refused(&with("[[problem]]\nname = 'q1'\ngoal = '1 => 1'"), "7:8", "two problems are named `q1`");
    refused(&with("[[problem]]\nname = 'q 2'\ngoal = '1 => 1'"), "7:8", "no proof can be named");
}

#[test]
fn languages() {
    refused(&problem("whle", "1 => 1", ""), "1:12", "`while`");
    refused(&problem("absent.lang", "1 => 1", ""), "1:12", "absent.lang");
    let course = problem("own.lang", "1 => 1", "");
    course.write("own.lang", "language own\nextends absent\n").write("hw.proof", "");
    assert!(course.refusal("grade a.toml hw.proof").contains("own.lang:2:9"));
}

#[test]
fn a_goal_or_prelude_is_blamed_where_it_goes_wrong() {
    refused(&problem("exp", "1 + + 2 => ?", ""), "4:13", "`+`");
    refused(&Course::new(&SUM.replace("'1 + 2 => ?'", r#""\u0031\t+ 2 \u21D3 ⇓""#)), "4:28", "`⇓`");
    refused(&with("prelude = '''\ndef A = 1\ndef B = 2 + + 3\n'''"), "8:13", "`+`");
    refused(&with("prelude = 'language while'"), "6:12", "`language`");
    refused(&with("prelude = 'property E small means E => 0'"), "6:12", "may not extend");
    refused(&with("prelude = 'theorem t: E => 1'"), "6:23", "false");
    refused(&problem("hoare", "{ true } skip { odd(x) }", ""), "4:", "odd");
}

#[test]
fn a_goal_that_is_false() {
    refused(&problem("exp", "1 + 2 => 4", ""), "4:9", "this goal is false");
    refused(&problem("exp", "1 + 2 ->* 4", ""), "4:9", "this goal is false");
    refused(&problem("while", "<x := y, []> => ?", ""), "4:9", "this goal is false");
    refused(&problem("while", "<while true do skip, []> ->* ?", ""), "4:9", "this goal is false");
    refused(&problem("hoare", "{ x > 0 } x := x - 1 { x > 0 }", ""), "4:", "false");
}

#[test]
fn a_goal_that_says_nothing_or_is_the_preludes() {
    refused(&problem("exp", "?", ""), "4:9", "");
    refused(&with("prelude = 'assume q1 : 1 => 1'"), "3:8", "the prelude has an item named `q1`");
    refused(&with("prelude = '''\nproof p\n  1 => 2 by B-Num'''"), "8:3", "B-Num");
}

#[test]
fn a_form_that_cannot_answer_the_goal() {
    refused(&with("form = 'trace'"), "4:9", "no trace can prove");
    refused(&with("form = 'program'"), "4:9", "no program can prove");
}

#[test]
fn every_mistake_is_reported_at_once() {
    let course =
        with("partail = true\n[[problem]]\nname = 'q2'\ngoal = '1 +'\n[[problem]]\nname = 'q3'\ngoal = '1 => 2'");
    ["6:1", "9:", "12:9"].iter().for_each(|place| refused(&course, place, ""));
    for command in ["starter a.toml", "autograder a.toml --for gradescope"] {
        assert!(course.refusal(command).contains("a.toml:6:1"));
    }
    assert!(!course.path("autograder.zip").exists());
}

#[test]
fn a_problem_overrides_the_top_of_the_file() {
    let course = Course::new(
        "\u{FEFF}language = 'exp'\nprelude = 'def A = 1'\nauto = ['big']\n\
         [[problem]]\nname = 'q1'\ngoal = 'A => ?'\n\
         [[problem]]\nname = 'q2'\ngoal = 'A => ?'\nprelude = 'def A = 2'\n\
         [[problem]]\nname = 'q3'\ngoal = 'A => ?'\nauto = []\n",
    );
    let answers = "proof q1\n  A => 1 by auto\nproof q2\n  A => 2 by auto\nproof q3\n  A => 1 by auto\n";
    assert_eq!(course.marks(answers), ["1 valid", "1 valid", "0 invalid not-allowed@6"]);
}

#[test]
fn what_the_top_says_need_not_suit_a_problem_in_another_language() {
    let course = Course::new(
        "language = 'while'\nprelude = 'def S = [x |-> 1]'\nauto = ['arith']\n\
         [[problem]]\nname = 'q1'\nlanguage = 'exp'\ngoal = '1 + 2 => ?'\n\
         [[problem]]\nname = 'q2'\ngoal = '<x, S> => ?'\n",
    );
    assert_eq!(course.marks(&format!("{RIGHT}proof q2\n  <x, S> => 1 by auto\n")), ["1 valid", "1 valid"]);
}
