//! Prose, `hence handout`, and what the reports say of a mark besides its score.

use super::*;

const TERM: &str = r#"title = "Homework 3"
language = "while"
text = """
Hand in **one** file, by *Friday*. Recall that `<C, s> => s'` says that "the command ends".

1. Start from `hence starter`.
2. Name each rule, such as `B-Seq`.
   - See [the notes](https://example.org/a_b?c=1&d=%20#e).

| arrow | meaning |
| --- | --- |
| `->` | one step |

```
$ hence grade hw.toml mine.proof   # 100% {sure}
```
"""
prelude = "def W = while x > 0 do x := 0"

[[problem]]
name = "run"
text = "Show that `W` ends, as `while B do C` need not."
goal = "<W, [x |-> 2]> => ?"
auto = ["arith", "bool"]
points = 4

[[problem]]
name = "own"
goal = "<x := N + M, []> ->* ?"
vary = { N = [2, 3, 4], M = "10..99" }

[[problem]]
name = "loop"
language = "hoare"
prelude = "function twice(n) = n + n"
text = "The body of `repeat C until b` runs at least once."
goal = """
{ true }
repeat x := 0 until x = 0
{ twice(x) = 0 }"""
solution = "solutions.proof"

[[problem]]
name = "assign"
language = "hoare"
prelude = ""
goal = "{ ? } x := x + 1 { x > 1 }"

[[problem]]
name = "total"
language = "exp"
prelude = ""
goal = "forall E. exists n. E => n"
cases = ["E1 + E2"]
solution = "solutions.proof"
"#;

const SOLUTIONS: &str = "language hoare
program loop
  { true }
  { 4711 = 4711 }
  repeat x := 0 until x = 0
  { twice(x) = 0 }

language exp
theorem total
  forall E. exists n. E => n   by induction on E
    case E = n1   by B-Num
    case E = E1 + E2
      E1 => n1 and E2 => n2   by IH
      E => n3   by B-Add
    otherwise   by auto
";

fn term() -> Course {
    let course = Course::new(TERM);
    course.write("solutions.proof", SOLUTIONS);
    course
}

const HOSTILE: &str = r#"<script>alert(1)</script>

a <img src=x onerror=alert(1)> \input{/etc/passwd} ^^5cinput $x$ 5% `\def\a{<u>}` ` [js](JaVaScRiPt:alert(1)) <javascript:alert(1)>
[tab](<java&#9;script:alert(1)>) ![data](data:text/html,x) [quote](https://example.org/"onclick="x}\\end{document})

    \end{document} </pre><script>

- [x] - * > 1. - - > - - deep
  - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - deeper"#;

fn hostile() -> Course {
    let text = format!("text = '''\n{HOSTILE}'''");
    Course::new(&format!("title = '<script>\\bye'\n{text}\n{SUM}{text}\n"))
}

#[track_caller]
fn in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("`{part}` is not where it should be in {text}")).1;
    }
}

/// The text of a page's body.
fn untagged(page: &str) -> String {
    let body = page.split_once("<body>").unwrap().1;
    body.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)).collect()
}

#[test]
fn a_sheet_has_the_problems_in_order_and_then_each_language_once() {
    let text = untagged(&term().output("handout a.toml --to html"));
    let parts = ["Homework 3", "Friday", "run 4 points", "ends", "def W", "a proof named run", "⇓ ?", "own 1 point"];
    in_order(&text, &parts);
    in_order(&text, &["own 1", "loop 1", "assign 1", "total 1", "∀E.", "language while", "B-Seq", "The language exp"]);
    assert_eq!(text.matches("The language hoare").count(), 1);
    let latex = term().output("handout a.toml --to latex");
    in_order(&latex, &["Homework 3", r"\textbf{one}", r"\emph{Friday}", r"\item[2.]", "tabular", r"\boxed", r"\infer"]);
}

#[test]
fn backquotes_hold_a_phrase_if_it_reads_and_otherwise_code() {
    let page = term().output("handout a.toml --to html");
    let phrase = |set: &str| format!("<span class=\"phrase\">{set}</span>");
    let phrases = ["⟨<i>C</i>, <i>s</i>⟩ ⇓ <i>s</i>′", "→", "<b>repeat</b> <i>C</i> <b>until</b> <i>b</i>"].map(phrase);
    in_order(&page, &[&phrases[0], "<code>hence starter</code>", "<code>B-Seq</code>", &phrases[1], &phrases[2]]);
    assert!(page.contains("<a href=\"https://example.org/a_b?c=1&amp;d=%20#e\">the notes</a>"));
}

#[test]
fn only_the_optional_parts_that_a_goal_uses_are_shown() {
    let rules = |goal| {
        let text = untagged(&problem("hoare", goal, "").output("handout a.toml --to html"));
        ["while b do C", "repeat C until b", "{∀x. A} havoc x {A}", "x++", "Contract"].map(|part| text.contains(part))
    };
    assert_eq!(rules("{ true } x := 1 { abs(x) = 1 }"), [true, false, false, false, false]);
    assert_eq!(rules("{ true } havoc x; x++ { true }"), [true, false, true, true, false]);
}

#[test]
fn solutions_are_shown_only_when_asked_for() {
    let course = term();
    for medium in ["html", "latex"] {
        let [plain, solved] =
            ["", " --solutions"].map(|flag| course.output(&format!("handout a.toml --to {medium}{flag}")));
        for secret in ["Solution", "4711", "induction on"] {
            assert_eq!((plain.contains(secret), solved.contains(secret)), (false, true), "{secret} in {medium}");
        }
    }
    let solved = untagged(&course.output("handout a.toml --to html --solutions"));
    in_order(
        &solved,
        &[
            "Solution",
            "⇓ [x ↦ 0]",
            "Solution for N = 2, M = 10",
            "[x ↦ 12]",
            "loop 1",
            "assign 1",
            "Solution",
            "Assign",
            "total 1",
        ],
    );
    let plain = course.output("handout a.toml --to latex");
    fs::remove_file(course.path("solutions.proof")).unwrap();
    assert_eq!(course.output("handout a.toml --to latex"), plain);
    in_order(&course.output("handout a.toml --to html --solutions"), &["<h2>total", "There is no model solution"]);
}

#[test]
fn a_problem_that_varies_has_its_ranges_or_the_students_values() {
    let course = term();
    let general = untagged(&course.output("handout a.toml --to html"));
    in_order(&general, &["x := N + M", "N is 2, 3 or 4.", "M is a number from 10 to 99."]);
    assert!(!general.contains("def N"));
    let (own, starter) =
        (course.output("handout a.toml --to html --student ada"), course.output("starter a.toml --student ada"));
    let values: Vec<&str> =
        starter.lines().filter(|line| line.starts_with("def N") || line.starts_with("def M")).collect();
    in_order(&untagged(&own), &["for ada", values[0], values[1]]);
    assert!(!own.contains("from 10 to 99"));
}

#[test]
fn a_sheet_is_written_whole_and_never_over_an_input() {
    let course = term();
    for input in ["a.toml", "./solutions.proof"] {
        let before = course.read(input);
        let refusal = course.refusal(&format!("handout a.toml --to latex --output {input}"));
        assert_eq!(refusal, format!("error: the sheet would overwrite {input}\n"));
        assert_eq!(course.read(input), before);
    }
    assert_eq!(course.output("handout a.toml --to latex --output a.tex"), "");
    let written = course.read("a.tex");
    assert!(written.ends_with("\\end{document}\n"));
    course.write("a.toml", SUM.replace('?', "4"));
    assert!(course.refusal("handout a.toml --to latex --output a.tex").contains("this goal is false"));
    assert_eq!(course.read("a.tex"), written);
}

#[test]
fn prose_stays_text() {
    let course = hostile();
    course.write("hw.proof", RIGHT);
    for page in ["handout a.toml --to html", "grade a.toml hw.proof --format html"].map(|own| course.output(own)) {
        assert_eq!(page.matches("&lt;script&gt;alert(1)").count(), 2);
        for live in ["<script", "<img", "<u>", "\"onclick"] {
            assert!(!page.contains(live), "{live} in {page}");
        }
        let mut links = page.split("href=\"").skip(1);
        assert!(links.all(|link| link.starts_with("https://example.org/") || link.starts_with('#')), "{page}");
    }
    let latex = course.output("handout a.toml --to latex");
    assert!(latex.contains("passwd") && latex.contains("deeper"));
    assert_eq!(
        [r"\input", r"\def", r"\bye", "^^", r"\end{document}"].map(|live| latex.matches(live).count()),
        [0, 0, 0, 0, 1]
    );
}

#[test]
fn prose_reaches_the_reports_with_the_problems_in_order() {
    let course = term();
    course.write("hw.proof", "");
    let report = |format: &str| course.output(&format!("grade a.toml hw.proof --student ada --format {format}"));
    for format in ["json", "gradescope", "prairielearn"] {
        assert!(report(format).contains("Hand in **one** file"), "{format}");
        in_order(&report(format), &["Show that `W` ends", "\"own\"", "The body of", "\"assign\"", "\"total\""]);
    }
    let json: Value = serde_json::from_str(&report("json")).unwrap();
    assert_eq!(json["problems"][0]["text"], "Show that `W` ends, as `while B do C` need not.");
    in_order(&report("html"), &["<strong>one</strong>", "<h3>run</h3>", "<b>while</b> <i>B</i>", "<h3>own</h3>"]);
}

#[test]
fn a_score_links_to_its_entry_and_backquotes_are_code() {
    let course = Course::new(SUM);
    course.write("class/a/hw.proof", RIGHT).write("class/b/hw.proof", RIGHT.replace("B-Num", "B-Nun"));
    let page = course.output("grade a.toml --class class --format html");
    in_order(
        &page,
        &["<code>B-Nun</code>", "<a href=\"#s1-1\">0</a>", "<a href=\"#s1\">0</a>", "id=\"s1\"", "id=\"s1-1\""],
    );
    assert!(!page.contains("#s0"));
}

/// A problem of each kind that has no judgement for a goal.
fn kinds() -> Course {
    let course = Course::new(
        "language = 'twice.lang'\n\
        [[problem]]\nname = 'q1'\ngoal = '<x := 1; x := y, []> stuck'\n\
        [[problem]]\nname = 'q2'\ngoal = '<while true do skip, []> loops'\n\
        [[problem]]\nname = 'q3'\ntext = 'Give rules for `twice C`.'\ndesign = 'intended.lang'\n\
        [[problem]]\nname = 'q4'\nmanual = true\nsolution = 'essay.proof'\n",
    );
    let rule = "rules\n  <C; C, s> => s'\n  --- Secret\n  <twice C, s> => s'\n";
    course.write("twice.lang", "language twice\nextends while\nsyntax\n  Com += twice C  (prefix 3)\n");
    course.write("intended.lang", format!("language intended\nextends \"twice.lang\"\n{rule}"));
    course.write("essay.proof", "proof q4\n  Neither has a derivation.\n");
    course
}

#[test]
fn endings_designs_and_essays_are_set_and_solved() {
    let course = kinds();
    let [plain, solved] =
        ["", " --solutions"].map(|flag| untagged(&course.output(&format!("handout a.toml --to html{flag}"))));
    in_order(&plain, &["⟩ stuck", "⟩ loops", "extend q3", "marked by hand", "twice C"]);
    assert!(!plain.contains("Secret") && !plain.contains("Neither"));
    in_order(
        &solved,
        &["Solution", "→ ⟨x := y, [x ↦ 1]⟩", "q2 1", "Solution", "→ ⟨while true", "q3 1", "Secret", "Neither"],
    );
    assert!(course.refusal("handout a.toml --to html --output intended.lang").contains("would overwrite"));
}

#[test]
fn the_details_of_a_mark_are_in_every_report_as_text() {
    let course = Course::new(
        "language = 'exp'\n[[problem]]\nname = 'z'\ngoal = 'N + 1 => ?'\nvary = { N = [41] }\n\
        [[problem]]\nname = 'essay'\nmanual = true\n[[problem]]\nname = 'a'\ndesign = 'absent.lang'\n",
    );
    course.write(
        "hw.proof",
        "proof essay\n  <script>\u{1b}[2J\n  ::error::mine\nextend a\n  rules\n    --- One\n    1 => 1\n",
    );
    let report = |format: &str| course.output(&format!("grade a.toml hw.proof --student ada --format {format}"));
    for format in ["human", "html", "junit", "gradescope", "prairielearn", "classroom50"] {
        let report = report(format);
        in_order(&report, &["41 + 1", "::error::mine", "provisional: the score needs a file"]);
        assert!(!report.contains('\u{1b}') && !report.contains("\\u001b"), "{report}");
        assert!(!["html", "junit"].contains(&format) || !report.contains("<script"), "{report}");
    }
    in_order(&report("github"), &["z: goal: 41 + 1", "a: provisional"]);
    assert!(!report("github").contains("::error::mine"));
}

#[test]
fn an_override_is_shown_as_such_with_its_comment_as_text() {
    let course = Course::new(SUM);
    course.write("class/ada/hw.proof", WRONG);
    course.write("o.csv", "student,problem,score,comment\nada,q1,2,\"<script> fair\n::error::enough\"\n");
    let report =
        |format: &str| course.output(&format!("grade a.toml --class class --overrides o.csv --format {format}"));
    for format in ["human", "html", "junit", "github", "gradescope", "prairielearn", "classroom50"] {
        let report = report(format);
        in_order(&report, &["set by hand to 2, in place of 0: ", " fair", "::error::enough"]);
        assert!(!report.contains("\n::error::enough"), "{report}");
        assert!(!["html", "junit"].contains(&format) || !report.contains("<script"), "{report}");
    }
    course.write("class/bob/hw.proof", RIGHT);
    assert!(report("human").contains("  - ada, q1: set by hand to 2"));
}

#[test]
#[ignore = "needs pdflatex"]
fn sheets_compile_and_fit_the_page() {
    let sheets =
        [(term(), ""), (term(), " --solutions --student ada"), (kinds(), " --solutions"), (hostile(), " --solutions")];
    crate::pictures::compile(
        &sheets.map(|(course, flags)| course.output(&format!("handout a.toml --to latex{flags}"))),
    );
}
