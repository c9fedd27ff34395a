//! Problems that differ from student to student, and the starter.

use super::*;

const VARIED: &str = "vary = { N = [2, 3, 4], M = '10..99' }";

fn sums() -> Course {
    problem("exp", "N + M => ?", VARIED)
}

/// The value of the first `def` of this name.
fn value(starter: &str, name: &str) -> usize {
    starter.lines().find_map(|line| line.strip_prefix(&format!("def {name} = "))).unwrap().parse().unwrap()
}

fn sum(n: usize, m: usize) -> String {
    format!("proof q1\n  {n} + {m} => {} by B-Add\n    {n} => {n} by B-Num\n    {m} => {m} by B-Num\n", n + m)
}

/// A student's starter, with a right answer to `q1` in it.
fn solved(course: &Course, student: &str) -> String {
    let starter = course.output(&format!("starter a.toml --student {student}"));
    starter.replace("proof q1\n  N + M => ?   by ?\n", &sum(value(&starter, "N"), value(&starter, "M")))
}

#[test]
fn a_starter_has_its_students_values_and_is_graded_on_them() {
    let course = sums();
    let (own, other) = (solved(&course, "1001"), solved(&course, "1002"));
    assert!(own.starts_with("// starter for: 1001\n"), "{own}");
    assert_ne!(value(&own, "M"), value(&other, "M"));
    assert_eq!([course.mark(&other), course.mark(&own)], ["6 valid", "6 valid"]);
    let sheet = &course.students("hw.proof")[0];
    assert_eq!(sheet["identity"], "1001");
    assert_eq!(sheet["problems"][0]["goal"], format!("{} + {} => ?", value(&own, "N"), value(&own, "M")));
    // The neighbour's `def`s do not bring the neighbour's goal with them.
    assert_eq!(course.mark(&other.replace("1002", "1001")), "0 invalid wrong-goal@13");
    let own_defs = format!("// starter for: 1001\ndef N = 1\ndef M = 1\n{}", sum(1, 1).replace("1 + 1", "N + M"));
    assert!(course.mark(&own_defs).ends_with("not-allowed@2 not-allowed@3"), "{}", course.mark(&own_defs));
}

#[test]
fn a_starter_needs_an_identity_that_fits_on_its_line() {
    let course = sums();
    assert!(course.refusal("starter a.toml").contains("`q1` differs from student to student, so say whose"));
    for unfit in ["--student=", "--student=a\nb", "--student=a-->"] {
        assert!(course.refusal(&format!("starter a.toml {unfit}")).contains("is no identity"), "{unfit}");
    }
}

#[test]
fn the_identity_survives_formatting_and_documents() {
    let course = sums();
    let own = solved(&course, "1001");
    let (line, body) = own.split_once('\n').unwrap();
    course.write("formatted.proof", &own).output("fmt formatted.proof");
    course.write("block.md", format!("# Answers\n\n```proof\n{own}```\n"));
    course.write("comment.md", format!("<!-- starter for: 1001 -->\r\n\n```proof\n{body}```\n"));
    course.write("comment.tex", format!("% {}\n\\begin{{verbatim}}\n{body}\\end{{verbatim}}\n", &line[3..]));
    for file in ["formatted.proof", "block.md", "comment.md", "comment.tex"] {
        let sheet = &course.students(file)[0];
        assert_eq!((text(&sheet["identity"]), brief(&sheet["problems"][0])), ("1001", "6 valid".to_owned()), "{file}");
    }
}

#[test]
fn an_answer_with_no_identity_is_undecided_and_says_why() {
    let course = sums();
    assert_eq!(course.mark(&sum(2, 10)), "0 undecided no-answer@1");
    assert!(course.notes("hw.proof")[0].contains("q1 was not graded, because the submission has no identity"));
    assert_eq!(course.mark("// nothing\n"), "0 missing");
}

#[test]
fn the_platforms_identity_wins_unless_the_starter_has_another_of_the_students_own() {
    let course = sums();
    course.write("hw.proof", solved(&course, "A@example.edu"));
    assert_eq!(course.notes("hw.proof --student 1001 --student a@example.edu"), ["hw 6"]);
    assert_eq!(course.notes("hw.proof --student="), ["hw 6"]);
    let note = "hw 0 a starter is for `A@example.edu`, but this was graded as `1001`";
    assert_eq!(course.notes("hw.proof --student 1001 --student 1002"), [note]);
    course.write("class/A_1001_assignsubmission_file/hw.proof", solved(&course, "1001").replace("starter for", ""));
    course.write("class/B_1002_assignsubmission_file/hw.proof", solved(&course, "1001"));
    let note = "B 0 a starter is for `1001`, but this was graded as `1002`";
    assert_eq!(course.notes("--class class"), ["A 6", note]);
}

#[test]
fn students_who_share_an_identity_are_flagged_only_if_problems_vary() {
    let course = sums();
    for (name, student) in [("a", "s1"), ("b", "S1"), ("c", "s2")] {
        course.write(&format!("class/{name}.proof"), solved(&course, student));
    }
    let flagged = ["a 6 the identity `s1` is also that of b", "b 6 the identity `s1` is also that of a", "c 6"];
    assert_eq!(course.notes("--class class"), flagged);
    course.write("a.toml", SUM);
    assert!(
        course.students("--class class").iter().all(|sheet| sheet["identity"].is_null() && sheet["notes"].is_null())
    );
}

#[test]
fn the_members_of_a_group_share_an_identity_without_a_note() {
    let course = sums();
    let member = |name| format!("  - :name: {name}\n    :email: {name}@example.org\n");
    course.write(
        "class/submission_metadata.yml",
        format!("submission_1:\n  :submitters:\n{}{}", member("a"), member("b")),
    );
    course.write("class/submission_1/hw.proof", solved(&course, "b@example.org"));
    assert_eq!(course.notes("--class class"), ["a 6", "b 6"]);
}

#[test]
fn mistakes_in_vary_are_reported_at_their_place() {
    for (goal, options, message, place) in [
        ("N => ?", "vary = 3", "`vary` must be a table", "6:8"),
        ("N => ?", "vary = { N = [] }", "no values to choose from", "6:14"),
        ("N => ?", "vary = { N = '9..1' }", "no values to choose from", "6:14"),
        ("N => ?", "vary = { N = '-9223372036854775808..9223372036854775807' }", "no values", "6:14"),
        ("N => ?", "vary = { N = [1, 1.5] }", "a value is a whole number", "6:18"),
        ("N => ?", "vary = { N = [\"1\\ndef M = 2\"] }", "or one line in quotes", "6:15"),
        ("N => ?", "vary = { 'a b' = [1] }", "no `def` can be named `a b`", "6:10"),
        ("N => ?", "vary = { N = [1], K = [1] }", "neither the goal nor the prelude mentions `K`", "6:19"),
        ("N => ?", "vary = { N = [1] }\nprelude = 'def N = 2'", "the prelude defines `N` too", "6:10"),
        ("N => ?", "vary = { N = [1, '2 +'] }", "with N = 2 +, ", "6:10"),
        ("N * M => 0", "vary = { N = [0, 1], M = [0, 5] }", "with N = 1, M = 5, this goal is false", "6:10"),
        ("N * 1 => 1", "vary = { N = '1..1000' }", "this goal is false", "6:10"),
    ] {
        let said = problem("exp", goal, options).refusal("starter a.toml --student 1");
        assert!(said.contains(message) && said.contains(&format!("a.toml:{place}]")), "{options}: {said}");
    }
    let said = Course::new(&format!("{VARIED}\n{SUM}")).refusal("starter a.toml");
    assert!(said.contains("`vary` is about one goal"), "{said}");
}

#[test]
fn a_false_variant_that_the_sample_missed_is_undecided() {
    // Only the value that student 1001 draws makes the goal false.
    let mut values = vec!["0"; 100];
    values[value(&problem("exp", "N => ?", "vary = { N = '0..99' }").output("starter a.toml --student 1001"), "N")] =
        "1";
    let course = problem("exp", "N => 0", &format!("vary = {{ N = [{}] }}", values.join(", ")));
    course.write("hw.proof", "proof q1\n  N => 0 by B-Num\n");
    assert_eq!(course.notes("hw.proof --student 1002"), ["hw 6"]);
    let sheet = &course.students("hw.proof --student 1001")[0];
    assert_eq!(brief(&sheet["problems"][0]), "0 undecided undecided@1");
    assert_eq!(sheet["notes"][0], "the goal of q1 is false or cannot be read with N = 1");
    assert!(course.refusal("starter a.toml --student 1001").contains("with N = 1, this goal is false"));
}

#[test]
fn two_problems_may_vary_one_name_and_the_prelude_may_use_it() {
    let course = Course::new(
        "language = 'exp'\nprelude = '''\n  def One = 1\n  proof one\n    1 => 1 by B-Num\n  def E = N + One\n'''\n\
         [[problem]]\nname = 'q1'\ngoal = 'E => ?'\nvary = { N = '10..99' }\n\
         [[problem]]\nname = 'q2'\ngoal = 'N * 2 => ?'\nvary = { N = ['100 + 1'] }\n",
    );
    let starter = course.output("starter a.toml --student 1001");
    let n = value(&starter, "N");
    assert!(starter.contains(&format!("//   E => ?, where N = {n}\n")), "{starter}");
    assert!(starter.contains("//   (100 + 1) * 2 => ?\n"), "{starter}");
    let second = "proof q2\n  N * 2 => 202 by B-Mult\n    N => 101 by B-Add\n      100 => 100 by B-Num\n      1 => 1 by one\n    2 => 2 by B-Num\n";
    let solved = starter.replace("proof q1\n  E => ?   by ?\n", &sum(n, 1));
    assert_eq!(course.marks(&solved.replace("proof q2\n  N * 2 => ?   by ?\n", second)), ["1 valid"; 2]);
    course.output("check hw.proof");
}

#[test]
fn a_run_to_a_configuration_on_the_way_is_judged_alike_in_every_variant() {
    let course =
        problem("while", "<x := N; y := 1, []> ->* <y := 1, ?>", "vary = { N = '1..1000' }\nlong_steps = true");
    let answer = "// starter for: 1001\ntrace q1\n  <x := N; y := 1, []>\n  ->* <y := 1, [x |-> N]>\n";
    assert_eq!(course.mark(answer), "6 valid");
}

#[test]
fn the_starter_keeps_problems_in_order_and_prose_in_comments() {
    let course = Course::new(
        "language = 'exp'\ntext = \"Read this.\\n\\n(* proof a\\rproof b\\u2028proof c\"\n\
         [[problem]]\nname = 'q1'\ngoal = '1 => 1'\ntext = '''\n  First.\n  proof d *)'''\n\
         [[problem]]\nname = 'q2'\nlanguage = 'hoare'\ngoal = '{ true } skip { true }'\n\
         [[problem]]\nname = 'q3'\ngoal = '3 => 3'\n",
    );
    let starter = course.output("starter a.toml");
    assert!(
        starter.contains("// Read this.\n//\n// (* proof a") && starter.contains("// First.\n// proof d *)\n//\n"),
        "{starter}"
    );
    course.write("hw.proof", &starter);
    let report: Value = serde_json::from_slice(&course.run("check hw.proof --format json").stdout).unwrap();
    let proofs = report["files"][0]["proofs"].as_array().unwrap().iter();
    let proofs: Vec<String> =
        proofs.map(|proof| format!("{} {}", text(&proof["name"]), text(&proof["verdict"]))).collect();
    assert_eq!(proofs, ["q1 incomplete", "q2 incomplete", "q3 incomplete"], "{starter}");
}

#[test]
fn the_starter_has_a_stub_for_an_ending_and_for_work_that_is_marked_by_hand() {
    let options = "vary = { N = '1..1000' }\n[[problem]]\nname = 'q2'\nmanual = true";
    let course = problem("while", "<while true do skip, [x |-> N]> loops", options);
    let starter = course.output("starter a.toml --student 1001");
    let stub = "// End the trace with a line `loops`.\ntrace q1\n  <while true do skip, [x |-> N]>\n";
    assert!(starter.contains(stub) && starter.ends_with("a file named q2.\nproof q2\n"), "{starter}");
    let rest = "  -> <skip; while true do skip, [x |-> N]>\n  -> <while true do skip, [x |-> N]>\n  loops\n";
    assert_eq!(course.mark(&starter.replace(stub, &format!("{stub}{rest}"))), "6 valid");
}
