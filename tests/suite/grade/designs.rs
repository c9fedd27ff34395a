//! Problems in which students give their own rules for a construct.

use super::{Course, RIGHT, brief, text};

const ASSIGNMENT: &str = "language = 'given.lang'\n[[problem]]\nname = 'q1'\ndesign = 'secret.lang'\n";

/// Rules from lines `PREMISE ;; PREMISE // CONCLUSION // CONDITION`, as they stand in a definition.
fn rules(prefix: &str, lines: &[&str]) -> String {
    let rule = |(at, line): (usize, &&str)| {
        let parts: Vec<&str> = line.split("//").map(str::trim).collect();
        let condition = parts.get(2).map_or(String::new(), |own| format!("   where {own}"));
        format!("  {}\n  ----- {prefix}{at}{condition}\n  {}\n\n", parts[0].replace(";;", "    "), parts[1])
    };
    format!("rules\n{}", lines.iter().enumerate().map(rule).collect::<String>())
}

fn extension(text: &str) -> String {
    format!("extend q1\n{}", text.lines().map(|line| format!("  {line}\n")).collect::<String>())
}

fn answer(lines: &[&str]) -> String {
    extension(&rules("Own", lines))
}

fn design(base: &str, syntax: &str, reference: &[&str]) -> Course {
    let course = Course::new(ASSIGNMENT);
    course.write("given.lang", format!("language given\nextends {base}\nsyntax\n  {syntax}\n"));
    course.write("secret.lang", format!("language secret\nextends \"given.lang\"\n{}", rules("Hidden", reference)));
    course
}

/// Grades the answers as one class. Each must get a mark whose brief form and first message start as given.
fn assert_marks(course: &Course, answers: &[(&str, String)]) {
    for (at, (_, answer)) in answers.iter().enumerate() {
        course.write(&format!("class/s{at:02}.proof"), answer);
    }
    let students = course.students("--class class");
    assert_eq!(students.len(), answers.len());
    let mut wrong = Vec::new();
    for (student, (expected, answer)) in students.iter().zip(answers) {
        let mark = &student["problems"][0];
        let found = format!("{}: {}{}", brief(mark), text(&mark["diagnostics"][0]["message"]), text(&mark["basis"]));
        println!("{found}");
        assert!(!student.to_string().contains("Hidden"), "{student}");
        wrong.extend((!found.starts_with(expected)).then(|| format!("{answer}{found}\nexpected {expected}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

const PASSES: &str = "1 valid: tested on ";
const DIFFERS: &str = "0 invalid counterexample@1: these rules ";
const LACKS: &str = "0 invalid counterexample@1: these rules do not derive";
const ADDS: &str = "0 invalid counterexample@1: these rules derive";
const REFUSED: &str = "0 invalid not-allowed@1: an answer may only add, and this ";

const DO: &str = "Com += do C whilst B  (prefix 3)";
const STOP: &str = "<C, s> => s1 ;; <B, s1> => false // <do C whilst B, s> => s1";
const GO: &str = "<C, s> => s1 ;; <B, s1> => true ;; <do C whilst B, s1> => s2 // <do C whilst B, s> => s2";

#[test]
fn big_steps_of_a_loop_are_compared_in_both_directions() {
    let twice = "<C, s> => s1 ;; <B, s1> => true ;; <C, s1> => s2 ;; <B, s2> => false // <do C whilst B, s> => s2";
    let auxiliary = [
        "<B, s> => false // B, C, s goes s",
        "<B, s> => true ;; <C, s> => s1 ;; B, C, s1 goes s2 // B, C, s goes s2",
        "<C, s> => s1 ;; B, C, s1 goes s2 // <do C whilst B, s> => s2",
    ];
    let endless = "<do (C; skip) whilst B, s> => s1 // <do C whilst B, s> => s1";
    let answers = [
        (PASSES, answer(&[STOP, GO])),
        (PASSES, answer(&["<C; while B do C, s> => s1 // <do C whilst B, s> => s1"])),
        (PASSES, extension(&format!("judgement goes  B, C, s goes s'  computes s'\n{}", rules("Own", &auxiliary)))),
        // Small steps were not asked for, and do no harm.
        (PASSES, answer(&[STOP, GO, " // <do C whilst B, s> -> <C; while B do C, s>"])),
        (LACKS, answer(&[STOP])),
        (LACKS, answer(&[STOP, twice])),
        (DIFFERS, answer(&["<while B do C, s> => s1 // <do C whilst B, s> => s1"])),
        (DIFFERS, answer(&[STOP, &GO.replace("s> => s2", "s> => s1")])),
        (DIFFERS, answer(&[STOP, &GO.replace("<B, s1>", "<B, s>")])),
        (ADDS, answer(&[STOP, GO, "<C, s> => s1 // <do C whilst B, s> => s1"])),
        (ADDS, answer(&[STOP, GO, " // <L := E, s> => s"])),
        ("0 undecided undecided@1: search decided only", answer(&[endless])),
        (REFUSED, answer(&[STOP, GO, " // <L, s> => 0"])),
        (REFUSED, extension(&format!("remove rules B-While.T\n{}", rules("Own", &[STOP, GO])))),
        ("0 invalid limit@1", answer(&[GO; 400])),
        ("0 invalid definition-name@5", answer(&["<C, s> => s1 // <do C until B, s> => s1"])),
        ("0 invalid not-allowed@1: `q1` asks for rules", RIGHT.to_owned()),
        ("0 missing no-answer@1", answer(&[STOP, GO]).replace("extend q1", "extend")),
        ("0 incomplete hole@1", "extend q1\n".to_owned()),
    ];
    assert_marks(&design("while", DO, &[STOP, GO]), &answers);
}

#[test]
fn a_counted_loop_reads_its_bound_once() {
    let done = "<E1, s> => n1 ;; <E2, s> => n2 // <for L from E1 to E2 do C, s> => s // n1 > n2";
    let again = "<E1, s> => n1 ;; <E2, s> => n2 ;; <L := n1; C; for L from n3 to n2 do C, s> => s1 \
        // <for L from E1 to E2 do C, s> => s1 // n1 <= n2, n3 = n1 + 1";
    let answers = [
        (PASSES, answer(&[done, again])),
        (PASSES, answer(&[done, &again.replace("from n3", "from n1 + 1").replace(", n3 = n1 + 1", "")])),
        (DIFFERS, answer(&[done, &again.replace("to n2", "to E2")])),
        (DIFFERS, answer(&[done, &again.replace("from n3", "from L + 1")])),
        (DIFFERS, answer(&[&done.replace("n1 > n2", "n1 >= n2"), &again.replace("n1 <= n2", "n1 < n2")])),
    ];
    assert_marks(&design("while", "Com += for L from E to E do C  (prefix 3)", &[done, again]), &answers);
}

#[test]
fn a_short_circuit_is_told_from_a_strict_operator() {
    let no = "<B1, s> => false // <B1 andalso B2, s> => false";
    let yes = "<B1, s> => true ;; <B2, s> => bv // <B1 andalso B2, s> => bv";
    let answers = [
        (PASSES, answer(&[no, &yes.replace("bv", "true"), &yes.replace("bv", "false")])),
        (LACKS, answer(&["<B1 & B2, s> => bv // <B1 andalso B2, s> => bv"])),
        (ADDS, answer(&[no, yes, &no.replacen("B1", "B2", 1)])),
    ];
    assert_marks(&design("while", "Bool += B andalso B  (left 2)", &[no, yes]), &answers);
}

#[test]
fn small_steps_are_compared_by_where_their_runs_end() {
    let own_syntax = [
        " // <do C whilst B, s> -> <C; test B for C, s>",
        "<B, s> => true // <test B for C, s> -> <do C whilst B, s>",
        "<B, s> => false // <test B for C, s> -> <skip, s>",
    ];
    let with_syntax = |lines| extension(&format!("syntax\n  Com += test B for C  (prefix 3)\n{}", rules("Own", lines)));
    let unfolded = " // <do C whilst B, s> -> <C; while B do C, s>";
    let answers = [
        (PASSES, answer(&[unfolded])),
        (PASSES, with_syntax(&own_syntax)),
        (LACKS, with_syntax(&own_syntax[..2])),
        (DIFFERS, answer(&[" // <do C whilst B, s> -> <C; if B then C else skip, s>"])),
        (
            "0 invalid counterexample@1: these rules get stuck",
            with_syntax(&[unfolded, " // <do C whilst B, s> -> <test B for C, s>"]),
        ),
    ];
    let reference = " // <do C whilst B, s> -> <C; if B then do C whilst B else skip, s>";
    assert_marks(&design("while", DO, &[reference]), &answers);
}

#[test]
fn typing_rules_may_be_neither_laxer_nor_stricter() {
    let right = "Γ |- E1 : bool ;; Γ |- E2 : τ ;; Γ |- E3 : τ // Γ |- unless E1 then E2 else E3 : τ";
    let answers = [
        (PASSES, answer(&["Γ |- if E1 then E3 else E2 : τ // Γ |- unless E1 then E2 else E3 : τ"])),
        (LACKS, answer(&[&right.replace('τ', "int")])),
        (ADDS, answer(&[&right.replacen("E3 : τ", "E3 : σ", 1)])),
        (ADDS, answer(&[&right.replace("bool", "σ")])),
        (DIFFERS, answer(&[&right.replacen("Γ |- E2", "ε |- E2", 1)])),
    ];
    assert_marks(&design("expb", "Exp += unless E then E else E", &[right]), &answers);
}

#[test]
fn the_rules_are_for_their_own_problem_and_the_reference_for_no_student() {
    let course = design("while", DO, &[STOP, GO]);
    let others = "[[problem]]\nname = 'q2'\ngoal = '<skip, []> => ?'\n";
    course.write("a.toml", format!("{ASSIGNMENT}{others}"));
    let work = answer(&[STOP, GO, " // <skip, s> => s"]) + "proof q2\n  <skip, []> => [] by Own2\n";
    course.write("me/hw.proof", &work).write("me/given.lang", course.read("given.lang"));
    assert_eq!(course.marks(&work), ["1 valid", "0 invalid unknown-rule@16"]);
    course.write("tried.proof", format!("language \"given.lang\"\n{work}"));
    assert!(course.output("check tried.proof").contains("valid"));
    course.output("fmt tried.proof");
    assert!(course.read("tried.proof").contains("\nextend q1\n  rules\n"));
    assert!(course.refusal("grade a.toml hw.proof --output secret.lang").contains("secret.lang"));
    assert!(course.read("secret.lang").contains("Hidden0"));

    std::fs::remove_file(course.path("secret.lang")).unwrap();
    let mark = &course.students("hw.proof")[0]["problems"][0];
    assert_eq!((brief(mark).as_str(), mark["provisional"].as_bool()), ("0 undecided undecided@1", Some(true)));
    assert_eq!(course.mark(&answer(&["<C, s> => // <skip, s> => s"])), "0 invalid definition-syntax@3");
    assert!(String::from_utf8(course.run("starter a.toml").stderr).unwrap().contains("so answers are not tested"));
    assert!(course.mark(&course.output("starter a.toml")).starts_with("0 incomplete hole@"));
}

#[test]
fn a_reference_that_cannot_serve_is_a_mistake_in_the_assignment() {
    let course = design("while", DO, &[STOP, GO]);
    let right = course.read("secret.lang");
    let head = "language secret\nextends \"given.lang\"\n";
    for (reference, message) in [
        ("language secret\nextends while\n".to_owned(), "this does not extend given"),
        (head.to_owned(), "this adds no rule to a judgement of given"),
        (format!("{right}remove rules B-Skip\n"), "this removes or changes a rule of the judgement `big`"),
        (head.to_owned() + &rules("R", &["<do C whilst B, s> => s // <do C whilst B, s> => s"]), "too few instances"),
    ] {
        let refusal = course.write("secret.lang", reference).refusal("starter a.toml");
        assert!(refusal.contains(message) && refusal.contains("a.toml:4:"), "{refusal}");
    }
    course.write("secret.lang", right);
    for (more, message, line) in [
        ("manual = true", "a design is not marked by hand", 5),
        ("weakest = true", "`weakest` is about a goal", 5),
        ("[[problem]]\nname = 'q2'\nlanguage = 'secret.lang'\ngoal = '<skip, []> => ?'", "students get this file", 4),
    ] {
        let refusal = course.write("a.toml", format!("{ASSIGNMENT}{more}\n")).refusal("starter a.toml");
        assert!(refusal.contains(message) && refusal.contains(&format!("a.toml:{line}:")), "{refusal}");
    }
}

#[test]
fn a_rule_of_the_reference_that_no_instance_uses_is_warned_of() {
    let rare = "<E, s> => 123457 // <do L := E whilst true, s> => s";
    let said = String::from_utf8(design("while", DO, &[STOP, GO, rare]).run("starter a.toml").stderr).unwrap();
    assert!(said.contains("uses the rule `Hidden2`") && said.contains("a.toml:4:"), "{said}");
}

#[test]
fn extend_and_a_name_may_still_be_a_phrase() {
    let course = Course::new("");
    course.write("p.proof", "language beta\n\ntrace a\nextend x\nnormal\n\ntrace b\n(\\y. y) extend x\n->\nextend x\n\ntrace c\nx\nnormal\n");
    let report = course.json("check p.proof --format json").to_string();
    assert!(report.contains("\"name\":\"c\"") && !report.contains("invalid"), "{report}");
}
