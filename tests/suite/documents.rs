//! LaTeX and Markdown as input.

use std::fs;

use hence::{Checker, Report, Verdict};
use rayon::prelude::*;

use crate::support::{diagnostics, errors, files, hence, worked_derivations};

fn read(name: &str, text: &str) -> Report {
    Checker::new().language("exp").unwrap().check_text(name, text)
}

fn said(report: &Report) -> String {
    diagnostics(report).map(|own| format!("{}:{}:{}: {}\n", report.path, own.line, own.column, own.message)).collect()
}

/// Asserts that the only error has this code and these words, and starts where `at` does.
#[track_caller]
fn refused(text: &str, at: &str, code: &str, words: &str) {
    let report = read("a.tex", text);
    let before = &text[..text.rfind(at).unwrap()];
    let (line, column) = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
    assert_eq!((report.verdict, errors(&report)), (Verdict::Invalid, vec![(line, code)]), "{}", said(&report));
    let error = diagnostics(&report).find(|own| own.code == code).unwrap();
    assert!(error.column == column && error.message.contains(words), "column {column}: {}", said(&report));
}

fn stdout(command: &mut assert_cmd::Command) -> String {
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[test]
fn homework_in_each_package_is_valid() {
    for path in files("tests/documents", "tex") {
        let (report, text) = (Checker::new().check_file(&path), fs::read_to_string(&path).unwrap());
        assert_eq!(report.verdict, Verdict::Valid, "{}", said(&report));
        let names: Vec<&str> = text.lines().filter_map(|line| line.trim().strip_prefix("% proof ")).collect();
        assert_eq!(report.proofs.iter().map(|proof| &proof.name).collect::<Vec<_>>(), names);
    }
}

#[test]
fn a_wrong_step_is_blamed_where_it_is_written() {
    for text in [
        "\\AxiomC{}\\RightLabel{B-Num}\n\\UnaryInfC{$1 \\Downarrow 2$}\\DisplayProof",
        "\\begin{prooftree}\n\\infer0[B-Num]{1 \\Downarrow 2}\\end{prooftree}",
        "\\inferrule*[right=B-Num]{ }\n{1 \\Downarrow 2}",
        "\\infer[B-Num]\n{1 \\Downarrow 2}{}",
        "\\inference[B-Num]{}\n{1 \\Downarrow 2}",
        "$\\frac{}\n{1 \\Downarrow 2}\n\\text{B-Num}$",
    ] {
        refused(text, "1 \\D", "wrong-result", "gives 1 here");
    }
    refused("$\\text{B-Nun}\n\\frac{}{1 \\Downarrow 1}$", "1 \\D", "unknown-rule", "B-Nun");
}

#[test]
fn what_cannot_be_read_is_an_error_at_its_place() {
    for (text, at, words) in [
        (r"\infer[B-Num]{1 \evals 1}{}", r"\evals", "not known"),
        (r"$\frac{1 \evals 1}{1 \evals 1}$", r"\evals 1}$", "not known"),
        (r"{\def\one{1}} \infer{\one \Downarrow 1}{}", r"\one", "not known"),
        (r"\def\to{\ifx ab\fi} \infer{1 \to 1}{}", r"\to", "cannot be expanded"),
        (r"\def\tree{\ifx ab\infer{1}{}\fi} \tree", r"\tree", "may draw a tree"),
        (r"\AxiomC{}\BinaryInfC{$1 \Downarrow 1$}\DP", r"\Bin", "takes 2 premises"),
        (r"\AxiomC{$1 \Downarrow 2$}\AxiomC{}\UnaryInfC{$1 \Downarrow 1$}\DP", r"1 \Downarrow 2", "not a premise"),
        (r"\AxiomC{}\UnaryInfC{$1 \Downarrow 1$}", r"\AxiomC", "never ends"),
        (r"\AxiomC{$1 \Downarrow 2$}\noLine\UnaryInfC{$1 \Downarrow 1$}\DP", r"\Unary", "needs a bar"),
        (r"\infer{1 \Downarrow 1 by B-Num; 2 \Downarrow 2}{}", r"1 \Down", "not a judgement"),
        (r"\infer{1 \Downarrow 1}{", "{", "never closed"),
        (r"\prftree{1 \Downarrow 2}", r"\prf", "cannot be read"),
        (r"$\begin{array}{c} \hline 1 \Downarrow 2 \end{array}$", r"\hline", "cannot be read"),
        (r"\begin{document}\input{more}", r"\input", "not opened"),
        ("% hence: of", "hence", "should follow"),
    ] {
        refused(text, at, "syntax", words);
    }
}

#[test]
fn text_does_not_become_a_comment() {
    let report = read("a.tex", r"\infer{1 \Downarrow 1 (* 2 *)}{}");
    assert_eq!(errors(&report), [(1, "syntax")]);
}

#[test]
fn endless_macros_and_deep_nesting_meet_a_limit() {
    refused("\\def\\a{\\a\\a}\n\\infer{\\a}{}", r"\a}{}", "limit", "does not end");
    refused("\\def\\a#1{\\a{#1#1}}\n\\a x", r"\a x", "limit", "does not end");
    refused(&"{".repeat(201), "{", "limit", "200 groups");
    let high = format!("\\AxiomC{{}}{}\\DP", r"\UnaryInfC{$1 \Downarrow 1$}".repeat(1001));
    refused(&high, r"\Unary", "limit", "1000 steps");
    refused(
        "A: \\infer{1 \\Downarrow 1}{B}\n\nB: \\infer{1 \\Downarrow 1}{A}",
        r"\infer{1 \Downarrow 1}{B",
        "limit",
        "1000 steps",
    );
}

#[test]
fn a_premise_with_no_derivation_is_a_hole() {
    for above in [r"1 \Downarrow 1", r"\deduce{1 \Downarrow 1}{\vdots}", r"\infer{1 \Downarrow 1}{\vdots}"] {
        let report = read("a.tex", &format!(r"\infer{{1 + 2 \Downarrow 3}}{{{above} & \infer{{2 \Downarrow 2}}{{}}}}"));
        assert_eq!(report.verdict, Verdict::Incomplete, "{}", said(&report));
    }
}

#[test]
fn trees_can_be_left_out() {
    let report = read("a.tex", "% hence: off\n\\infer{n \\Downarrow n}{}\n% hence: on\n\\infer{1 \\Downarrow 1}{}");
    assert_eq!((report.verdict, report.proofs.len()), (Verdict::Valid, 1));
}

#[test]
fn faults_are_reported_together() {
    let report =
        read("a.tex", "\\infer{\\one}{}\n\\infer{1 \\Downarrow 1}{}\n\\infer{\\two}{}\n\\infer{1 \\Downarrow 2}{}");
    assert_eq!(errors(&report)[..2], [(1, "syntax"), (3, "syntax")]);
    assert_eq!(
        report.proofs.iter().map(|proof| proof.verdict == Verdict::Valid).collect::<Vec<_>>(),
        [false, true, false, false]
    );
    let report = read("a.proof", "1 => 1 by B-Num surely\n2 => 2 by B-Num }\n3 => 4 by B-Num\n");
    assert_eq!(errors(&report), [(1, "layout"), (2, "layout"), (3, "wrong-result")]);
}

#[test]
fn markdown_is_its_blocks() {
    let text = "# One\n\n```python\ndef f(): pass\n```\n\n- so:\n\n  ```\n  def two = 2\n  ```\n\n\
                > ~~~hence\n> proof a\n>   two => 3 by B-Num\n> ~~~\n\n$$\\frac{}{1 \\Downarrow 2}$$\n";
    let report = read("a.md", text);
    assert_eq!(errors(&report), [(15, "wrong-result"), (18, "syntax")], "{}", said(&report));
    assert_eq!(report.proofs[0].diagnostics[0].column, 5);
}

#[test]
fn a_plain_file_is_plain_whatever_its_name() {
    for name in ["a.md", "a.tex"] {
        let report = read(name, "language lambda\nproof a\n  |- \\x. x : int -> int by auto\n");
        assert_eq!(report.verdict, Verdict::Valid, "{}", said(&report));
    }
}

#[test]
fn fmt_converts_and_grade_reads() {
    let folder = tempfile::tempdir().unwrap();
    let text = "% proof q1\n\\infer[B-Num]{1 \\Downarrow 1}{}\n% proof q2\n\\infer[B-Num]{2 \\evals 2}{}\n";
    let problem = |number| format!("[[problem]]\nname = \"q{number}\"\ngoal = \"{number} => {number}\"\npoints = 1\n");
    let first = &text[..text.find("% proof q2").unwrap()];
    let assignment = format!("language = \"exp\"\n{}{}", problem(1), problem(2));
    for (name, text) in [("both.tex", text), ("first.tex", first), ("assignment.toml", &assignment)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |arguments: &[&str]| stdout(hence().current_dir(&folder).args(arguments));
    let converted = run(&["fmt", "--language", "exp", "first.tex"]);
    assert_eq!(converted.split_whitespace().collect::<Vec<_>>().join(" "), "proof q1 1 ⇓ 1 by B-Num");
    assert_eq!(run(&["fmt", "--language", "exp", "both.tex"]), "");
    assert_eq!(fs::read_to_string(folder.path().join("first.tex")).unwrap(), first);
    let graded = run(&["grade", "assignment.toml", "both.tex", "--format", "json"]);
    let graded: serde_json::Value = serde_json::from_str(&graded).unwrap();
    let problems = &graded["students"][0]["problems"];
    assert_eq!([0, 1].map(|at| problems[at]["score"].as_f64()), [Some(1.0), Some(0.0)], "{graded}");
    assert_eq!(problems[1]["diagnostics"][0]["line"], 4);
}

#[test]
fn what_render_writes_reads_back() {
    let differences = worked_derivations().into_par_iter().filter_map(|path| {
        let latex = stdout(hence().arg("render").arg(&path).args(["--to", "latex"]));
        let (before, after) =
            (Checker::new().check_file(&path), Checker::new().check_text(path.with_extension("tex"), &latex));
        // The derivation of a trace's step comes back as a proof of its own.
        let verdicts = |report: &Report| -> Vec<(String, Verdict)> {
            let own = report.proofs.iter().filter(|proof| !proof.name.contains(".step-"));
            own.map(|proof| (proof.name.clone(), proof.verdict)).collect()
        };
        (before.verdict != after.verdict || verdicts(&before) != verdicts(&after))
            .then(|| format!("{}\n{}", path.display(), said(&after)))
    });
    let differences: Vec<String> = differences.collect();
    assert!(differences.is_empty(), "{}", differences.concat());
}

#[test]
fn scripts_in_a_rules_name_are_typeset_and_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let definition = "language mine\nextends exp\ntoken ⇓ latex \"\\evals\"\nrules\n  ------ num^tt_ns\n  n ⇓ n\n";
    fs::write(folder.path().join("mine.lang"), definition).unwrap();
    fs::write(
        folder.path().join("a.proof"),
        "language \"mine.lang\"\nproof a\n  1 => 1 by num^tt_ns\nproof b\n  1 => 2 by num^tt_ns",
    )
    .unwrap();
    let drawn = |medium| stdout(hence().current_dir(&folder).args(["render", "a.proof", "--to", medium]));
    assert!(drawn("html").contains("num<sup>tt</sup><sub>ns</sub>"));
    assert!(drawn("svg").contains(r#"num<tspan baseline-shift="super" font-size="75%">tt</tspan>"#));
    let latex = drawn("latex");
    assert!(latex.contains(r"num$^{\text{tt}}_{\text{ns}}$") && latex.contains(r"\evals"), "{latex}");
    let report = Checker::new().check_text(folder.path().join("a.tex"), &latex);
    assert_eq!(report.proofs[0].verdict, Verdict::Valid, "{}", said(&report));
    assert_eq!(errors(&report).iter().map(|&(_, code)| code).collect::<Vec<_>>(), ["wrong-result"]);
}

#[test]
fn grade_reads_the_spellings_of_the_assignments_language() {
    let folder = tempfile::tempdir().unwrap();
    let problem = "language = \"mine.lang\"\n[[problem]]\nname = \"q1\"\ngoal = \"1 => 1\"\npoints = 1\n";
    fs::write(folder.path().join("mine.lang"), "language mine\nextends exp\ntoken ⇓ latex \"\\evals\"\n").unwrap();
    fs::write(folder.path().join("assignment.toml"), problem).unwrap();
    for (heading, arrow, score) in
        [("", "evals", 1.0), ("% language \"mine.lang\"\n", "evals", 1.0), ("", "gives", 0.0)]
    {
        let text = format!("{heading}% proof q1\n$\\frac{{}}{{1 \\{arrow} 1}}\\text{{B-Num}}$\n");
        fs::write(folder.path().join("a.tex"), text).unwrap();
        let graded =
            stdout(hence().current_dir(&folder).args(["grade", "assignment.toml", "a.tex", "--format", "json"]));
        let graded: serde_json::Value = serde_json::from_str(&graded).unwrap();
        assert_eq!(graded["students"][0]["score"].as_f64(), Some(score), "{graded}");
    }
}

#[test]
fn a_label_is_set_over_its_arrow_and_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let text = "language ccs\nproof a\n  ~a.0 --~a--> 0 by Act\ntrace b\n  a.b.0\n    --a--> b.0\n    -- b --> 0\n\
                proof c\n  a.0 --b--> 0 by Act\n";
    fs::write(folder.path().join("a.proof"), text).unwrap();
    let latex = stdout(hence().current_dir(&folder).args(["render", "a.proof", "--to", "latex"]));
    assert!(latex.contains(r"\xrightarrow{{a}}") && latex.matches(r"\xrightarrow").count() >= 4, "{latex}");
    let report = Checker::new().check_text("a.tex", &latex);
    let verdict = |name: &str| report.proofs.iter().find(|proof| proof.name == name).unwrap().verdict;
    assert_eq!(["a", "b", "c"].map(verdict), [Verdict::Valid, Verdict::Valid, Verdict::Invalid], "{}", said(&report));
}
