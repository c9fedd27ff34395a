//! A prelude that uses a file of lemmas, and submissions that try to.

use super::*;
use crate::used_files::SWAP;

const ANSWER: &str = "theorem q1\n  1 + E => n ==> E + 1 => n by swap\n";

fn course(lemmas: &str) -> Course {
    let course = problem("exp", "1 + E => n ==> E + 1 => n", "prelude = 'use \"lib/lemmas.proof\"'");
    course.write("lib/lemmas.proof", "use \"swap.proof\"\n").write("lib/swap.proof", lemmas);
    course
}

#[test]
fn an_answer_may_cite_what_the_prelude_uses() {
    let course = course(SWAP);
    assert_eq!(course.mark(ANSWER), "6 valid");
    let starter = course.output("starter a.toml");
    assert!(starter.contains("language exp\n\nuse \"lib/lemmas.proof\"\n"), "{starter}");
    assert_eq!(course.mark(&starter), "0 incomplete hole@9");
    assert_eq!(course.mark(&starter.replace("by ?", "by swap")), "6 valid");
    course.output("check hw.proof");
    assert_eq!(course.mark(&format!("extend\n  judgement even  E even\n{ANSWER}")), "6 valid");
    assert_eq!(course.mark(&format!("theorem swap\n  1 => 2 by ?\n{ANSWER}")), "6 valid");
}

#[test]
fn a_submission_opens_no_file() {
    let course = course(SWAP);
    let (stolen, citing) = (SWAP.replace("swap", "model"), ANSWER.replace("swap", "model"));
    course.write("solutions.proof", &stolen);
    for file in ["solutions.proof", "missing.proof"] {
        assert_eq!(course.mark(&format!("use \"{file}\"\n{citing}")), "0 invalid unknown-rule@3 not-allowed@1");
        assert_eq!(course.mark(&format!("use \"{file}\"\n{ANSWER}")), "6 valid");
    }
    // The assignment's copy holds, whatever the student's has.
    course.write("class/ann/lemmas.proof", &stolen).write("class/bob/lemmas.proof", SWAP);
    course.write("class/ann/hw.proof", format!("use \"lemmas.proof\"\n{citing}"));
    course.write("class/bob/hw.proof", format!("use \"lemmas.proof\"\n{ANSWER}"));
    let marks = ["class/ann", "class/bob"].map(|own| brief(&course.students(own)[0]["problems"][0]));
    assert_eq!(marks, ["0 invalid unknown-rule@3", "6 valid"]);
}

#[test]
fn a_prelude_uses_only_what_is_valid() {
    for reason in ["?", "B-Num"] {
        let refusal = course(&format!("{SWAP}proof a\n  1 => 2 by {reason}\n")).refusal("starter a.toml");
        assert!(refusal.contains("swap.proof:5:") && refusal.contains("a.toml:6:"), "{refusal}");
    }
    let refusal = course(&SWAP.replace("swap", "q1")).refusal("starter a.toml");
    assert!(refusal.contains("the prelude has an item named `q1` too"), "{refusal}");
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn a_kit_carries_the_used_files() {
    let course = course(SWAP);
    course.write("hw.proof", ANSWER).output("autograder a.toml --for gitlab --output repository");
    fs::remove_dir_all(course.path("lib")).unwrap();
    let grades = course.json("grade repository/.hence/assignment/a.toml hw.proof --format json");
    assert_eq!(brief(&grades["students"][0]["problems"][0]), "6 valid");
}
