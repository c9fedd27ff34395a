//! `hence render`, and `hence rules --to latex`

use std::fs;
use std::path::Path;
use std::process::Command;

use quick_xml::events::Event;
use rayon::prelude::*;
use tempfile::TempDir;

use crate::support::{files, hence};

const MEDIA: [&str; 4] = ["text", "latex", "html", "svg"];

const WRONG: &str = "language exp\nproof q\n  1 + 2 => 4 by B-Add\n    1 => 1 by _\n    2 => 2 by ?\n";

const MARKUP: &str = r#"<script>alert(1)</script> \input{/none} 5% a_b & $x^2$ #1 ~ ]]> "é中" ^^M"#;

/// A file with markup in a comment, a name, a rule's name, a judgement and a trace.
fn hostile() -> String {
    format!(
        "language while\n// {MARKUP}\nproof a_b\n  <x_1, [x_1 = 1]> => 1 by B-Loc\nproof c\n  {MARKUP} by <script>\\input%_&]\n\
         trace t\n  {MARKUP}\n    -> {MARKUP}\ndef D = {MARKUP}\nproof d\n  {MARKUP}\n"
    )
}

/// Files in which something is far too long, deep, wide or much repeated to be drawn.
fn huge() -> [String; 4] {
    let doubling: String = (1..60).map(|n| format!("def A{n} = A{} + A{}\n", n - 1, n - 1)).collect();
    let (open, close) = ("1 ->* 1 by C-Trans { 1 ->* 1 by C-Id {}; ".repeat(5000), "}".repeat(5000));
    [
        format!("language exp\nproof q\n  {open} 1 ->* 1 by C-Id {close}"),
        format!("language exp\nproof q\n  1 => 1 by B-Add {{ {} }}", "1 => 1 by B-Num {};".repeat(5000)),
        format!("language exp\nproof {}\n  {n} => {n} by {}", "q".repeat(9000), "R".repeat(9000), n = "9".repeat(9000)),
        format!("language exp\ndef A0 = 1\n{doubling}trace t\n  A59 + 1\n  -> A58 + 1 by S-Left {{ A59 -> A58 ? }}"),
    ]
}

fn stdout(command: &mut assert_cmd::Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

fn render(text: &str, flags: &[&str]) -> String {
    stdout(hence().args(["render", "-"]).args(flags).write_stdin(text))
}

/// The names of the elements of some XML, which must be well formed, and its text.
fn parsed(xml: &str) -> (Vec<String>, String) {
    let (mut reader, mut elements, mut text) = (quick_xml::Reader::from_str(xml), Vec::new(), String::new());
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().unwrap();
        let written = &xml[start..reader.buffer_position() as usize];
        match event {
            Event::Start(_) | Event::Empty(_) => {
                elements.extend(written[1..].split([' ', '>']).next().map(str::to_owned))
            }
            Event::Text(_) | Event::GeneralRef(_) => text += &quick_xml::escape::unescape(written).unwrap(),
            Event::Eof => return (elements, text),
            _ => {}
        }
    }
}

#[test]
fn wrong_and_open_steps_are_marked_in_each_medium() {
    let text = "\
proof q: invalid

  ───── B-Num   ───── ? (2)
  1 ⇓ 1         2 ⇓ 2
  ─────────────────── B-Add ✗ (1)
       1 + 2 ⇓ 4

  (1) line 3: B-Add gives 3 here, not 4
  (2) line 5: this step is left open
";
    assert_eq!(render(WRONG, &[]), text);
    let [latex, html, svg] = ["latex", "html", "svg"].map(|medium| render(WRONG, &["--to", medium]));
    assert_eq!(latex.lines().filter(|line| line.contains("textcolor{red")).count(), 1, "{latex}");
    assert!(html.contains(r#"<div class="step wrong" data-line="3" data-column="3" data-rule="B-Add"><details open>"#));
    assert!(html.contains(r#"class="step open" data-line="5""#) && html.contains("<i>n3</i> = <i>n1</i> + <i>n2</i>"));
    assert_eq!(["wrong", "open", "right"].map(|class| svg.matches(&format!("<g class=\"{class}\">")).count()), [1; 3]);
}

#[test]
fn a_trace_and_a_program_are_drawn_with_their_derivations() {
    let trace = "language exp\ntrace t\n  (1 + 2) + 3\n  -> 3 + 3 by S-Left { 1 + 2 -> 3 by S-Add }\n  ->* 7\n";
    let drawn = render(trace, &[]);
    assert!(
        ["→ 3 + 3   step-1", "→* 7      ✗ (1)", "1 + 2 + 3 → 3 + 3"].iter().all(|own| drawn.contains(own)),
        "{drawn}"
    );
    let drawn = render("language hoare\nprogram p\n  { x >= 0 }\n  x := x - 1\n  { x >= 0 }\n", &[]);
    let lines =
        ["{ x ≥ 0 }   ✗ (1)", "Logic ✗", "⊨ x ≥ 0 ⇒ x - 1 ≥ 0", "─ Assign\n", "─ Conseq\n", "it fails from x = 0"];
    assert!(lines.iter().all(|own| drawn.contains(own)), "{drawn}");
}

#[test]
fn a_wide_tree_is_split_and_loses_no_step() {
    let goal = "<x := 3; y := 0; while x > y do y := y + 1, []> => ?";
    let proof = stdout(hence().args(["derive", "--language", "while", goal]));
    for width in [40, 70, 100, 1000] {
        let drawn = render(&proof, &["--width", &width.to_string()]);
        assert_eq!(drawn.matches("─ B-").count(), proof.matches(" by B-").count(), "{drawn}");
        assert!(drawn.lines().all(|line| line.chars().count() <= width * 9 / 8), "{drawn}");
        assert_eq!(drawn.contains("D1:"), width < 1000, "{drawn}");
    }
}

#[test]
fn a_part_is_not_named_like_an_assumption() {
    let text = "language exp\nassume D1 : 1 => 1\nproof q\n  (1 + 1) + 1 => 3 by B-Add\n    1 + 1 => 2 by B-Add\n      \
                1 => 1 by D1\n      1 => 1 by D1\n    1 => 1 by D1";
    let drawn = render(text, &["--width", "30"]);
    assert!(drawn.contains("D'1:") && !drawn.contains("D1:") && drawn.contains("valid, assuming D1"), "{drawn}");
}

#[test]
fn only_chooses_items_and_a_file_with_none_is_refused() {
    let text = format!("{WRONG}proof other\n  5 => 5 by B-Num");
    assert_eq!(render(&text, &["--only", "other", "--fragment"]), "───── B-Num\n5 ⇓ 5\n");
    let refused = |text: &str, flags: &[&str], code| {
        let assert = hence().args(["render", "-"]).args(flags).write_stdin(text).assert().code(code).stdout("");
        String::from_utf8(assert.get_output().stderr.clone()).unwrap()
    };
    assert!(refused(&text, &["--only", "othr"], 2).contains("did you mean `other`?"));
    assert!(refused("language exp", &[], 1).contains("nothing to check"));
    assert!(refused("language \"none.lang\"\nproof q\n  1 by A", &[], 2).contains("cannot read none.lang"));
}

#[test]
fn users_text_stays_text() {
    let [text, latex, html, svg] = MEDIA.map(|medium| render(&hostile(), &["--to", medium]));
    assert!(text.contains(MARKUP), "{text}");
    let tags =
        "svg title style rect text tspan g path div section h2 p span b i ul li code details summary a sup sub nav";
    for xml in [&svg, &html[html.find("<div class=\"hence\">").unwrap()..html.find("</body>").unwrap()]] {
        let (elements, text) = parsed(xml);
        assert_eq!(elements.iter().find(|name| tags.split(' ').all(|tag| tag != *name)), None);
        assert!(text.contains(MARKUP), "{text}");
    }
    assert!(latex.is_ascii() && !latex.contains("\\input") && !latex.contains("^^"), "{latex}");
    assert!(latex.contains("$\\backslash$input\\{/none\\} 5\\% a\\_b \\& \\$x"), "{latex}");
    let escape = render("language exp\n// \x1b[2J\u{202E}\nproof q\n  1 => 1 by \x1b[2J", &[]);
    assert!(!escape.contains(['\x1b', '\u{202E}']), "{escape:?}");
}

#[test]
fn pictures_of_huge_proofs_are_bounded() {
    for (text, sign) in huge().iter().zip(["⋮", "⋮", "…", "A58"]) {
        for medium in MEDIA {
            let picture = render(text, &["--to", medium]);
            assert!(picture.len() < 2 << 20, "{} bytes of {medium}", picture.len());
            assert!(medium != "text" || picture.contains(sign) && picture.len() < 400_000);
        }
    }
}

#[test]
fn the_picture_in_the_book_is_current() {
    let book = Path::new(env!("CARGO_MANIFEST_DIR")).join("book/src");
    let picture = stdout(hence().args(["render", "--to", "svg"]).arg(book.join("picture.proof")));
    if std::env::var_os("UPDATE_BOOK").is_some() {
        fs::write(book.join("picture.svg"), &picture).unwrap();
    }
    assert_eq!(fs::read_to_string(book.join("picture.svg")).unwrap(), picture, "UPDATE_BOOK=1 draws it again");
}

/// Compiles whole documents as one, and makes sure that all of it is set and on the page.
#[track_caller]
pub fn compile(documents: &[String]) {
    let (begin, end, folder) = ("\\begin{document}", "\\end{document}", TempDir::new().unwrap());
    let (preamble, _) = documents[0].split_once(begin).unwrap();
    let bodies = documents.iter().map(|own| own.strip_prefix(preamble).unwrap().replace(begin, "").replace(end, ""));
    fs::write(folder.path().join("all.tex"), [preamble, begin, &bodies.collect::<String>(), end].concat()).unwrap();
    let flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"];
    let output = Command::new("pdflatex").args(flags).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    let log = String::from_utf8_lossy(&fs::read(folder.path().join("all.log")).unwrap()).into_owned();
    let faults = ["Overfull", "Missing character"].iter().flat_map(|fault| log.match_indices(fault));
    assert_eq!(faults.map(|(at, _)| log[at..].chars().take(300).collect()).collect::<Vec<String>>(), [""; 0]);
}

#[test]
#[ignore = "needs pdflatex"]
fn every_worked_proof_compiles_and_fits_the_page() {
    let latex = |path| stdout(hence().args(["render", "--to", "latex"]).arg(path));
    let documents: Vec<String> = files("proofs", "proof").par_iter().map(latex).collect();
    assert_eq!(documents.iter().find_map(|own| own.lines().find(|line| line.contains("U+"))), None);
    compile(&documents);
}

#[test]
#[ignore = "needs pdflatex"]
fn wrong_hostile_and_huge_proofs_compile_and_fit_the_page() {
    let texts = [WRONG.to_owned(), hostile()].into_iter().chain(huge());
    compile(&texts.map(|text| render(&text, &["--to", "latex"])).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs pdflatex"]
fn the_rules_of_every_language_compile_and_fit_the_page() {
    let languages = stdout(hence().arg("languages"));
    let latex = |line: &str| stdout(hence().args(["rules", line.split(' ').next().unwrap(), "--to", "latex"]));
    let documents: Vec<String> = languages.par_lines().map(latex).collect();
    assert_eq!(documents.iter().find_map(|own| own.lines().find(|line| line.contains("U+"))), None);
    assert!(documents.iter().all(|own| own.contains("\\infer")));
    compile(&documents);
}

const THEOREM: &str = "language exp
theorem total
  exists n. E => n   by induction on E
    case E = n1   by B-Num
    case E = E1 + E2
      E1 => n1 and E2 => n2   by IH
      E => n3   by B-Add
    otherwise   by auto
corollary numeral
  n => n' ==> n = n'   by cases on n => n'
    case B-Num : n' = n
";

#[test]
fn a_theorem_is_set_as_prose() {
    let expected = "Theorem (total). exists n. E ⇓ n.
Proof. By induction on E.
  Case E = n1. By B-Num.
  Case E = E1 + E2. By the induction hypothesis, E1 ⇓ n1 and E2 ⇓ n2. By B-Add, E ⇓ n3.
  The other cases. By a routine argument. ∎

Corollary (numeral). n ⇓ n' ⟹ n = n'.
Proof. By cases on the derivation of n ⇓ n'.
  Case B-Num: n' = n. Immediate. ∎
";
    assert_eq!(render(THEOREM, &["--fragment"]), expected);
    let latex = render(THEOREM, &["--to", "latex"]);
    for part in [r"\textbf{Theorem} (total).", r"{\exists}", r"\Longrightarrow", r"\textsc{B-Add}", r"\blacksquare"] {
        assert!(latex.contains(part), "{part}: {latex}");
    }
    assert!(render(THEOREM, &["--to", "html"]).contains("<span class=\"formula\">∃<i>n</i>."));
    assert!(render(THEOREM, &["--to", "html"]).contains("<i>E</i><sub>1</sub> ⇓ <i>n</i><sub>1</sub>"));
    assert!(parsed(&render(THEOREM, &["--to", "svg"])).1.contains("Proof. By induction on E."));
}

#[test]
fn a_proof_that_falls_short_has_its_step_marked_and_no_box() {
    for (reason, marked) in [("B-Mult", "By B-Mult, E ⇓ n3. ✗ (1)"), ("?", "It remains to show E ⇓ n3. (1)")] {
        let text = THEOREM.replace("by B-Add", &format!("by {reason}"));
        let shown = render(&text, &["--only", "total", "--width", "200", "--budget", "400000"]);
        assert!(shown.contains(marked) && shown.contains("(1) line 7") && !shown.contains('∎'), "{shown}");
    }
}

#[test]
fn markup_in_a_theorem_stays_text() {
    let own = r"<script>\input%_&$#";
    let text = format!("language exp\ntheorem a_b\n  {own} by cases on {own}\n    case {own}\n      {own} by {own}\n");
    for medium in ["html", "svg"] {
        let shown = render(&text, &["--to", medium]);
        let shown = shown.split_once("</head>").map_or(&*shown, |(_, body)| body);
        assert!(shown.contains("Proof") && !shown.contains("<script") && shown.contains("&lt;script&gt;"), "{shown}");
    }
    let latex = render(&text, &["--to", "latex", "--fragment"]);
    assert!(latex.contains(r"(a\_b)") && latex.contains(r"\%\_\&\$\#") && !latex.contains(r"\input"), "{latex}");
}

/// The rows of a file's outlines, as indented text.
fn outline(text: &str) -> Vec<String> {
    let html = render(text, &["--to", "html", "--fragment"]).replace("</div>\n</div>", "</div></div>");
    let row = |row: &str| {
        let (depth, rest) = row.split_once("--depth:").unwrap().1.split_once("\">").unwrap();
        let (_, text) =
            parsed(&format!("<div>{}</div>", rest.split_once("</div></div>").unwrap().0.to_owned() + "</div>"));
        "  ".repeat(depth.parse().unwrap()) + &text.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    html.split("<div class=\"row ").skip(1).map(row).collect()
}

const COUNTING: &str = "language hoare\nprogram p\n  { n >= 0 }\n  i := 0; s := 0;\n  while i < n\n    \
    invariant { 0 <= i and i <= n and 2 * s = i * (i + 1) and s >= 0 }\n  do (i := i + 1; s := s + i)\n  { i = n }\n";

#[test]
fn a_program_is_an_outline_with_its_assertions_and_obligations() {
    let expected = [
        "{ n ≥ 0 }",
        "✓ the invariant on entry n ≥ 0 ⇒ I1[0/s][0/i]",
        "{ I1[0/s][0/i] }",
        "i := 0;",
        "{ I1[0/s] }",
        "s := 0;",
        "{ I1 }",
        "while i < n",
        "  invariant { I1: 0 ≤ i ∧ i ≤ n ∧ 2 * s = i * (i + 1) ∧ s ≥ 0 }",
        "do (",
        "  { I1 ∧ i < n }",
        "  ✓ the invariant after a round I1 ∧ i < n ⇒ I1[(s + i)/s][(i + 1)/i]",
        "  { I1[(s + i)/s][(i + 1)/i] }",
        "  i := i + 1;",
        "  { I1[(s + i)/s] }",
        "  s := s + i",
        "  { I1 }",
        ")",
        "{ I1 ∧ ¬i < n }",
        "✓ the postcondition I1 ∧ ¬i < n ⇒ i = n",
        "{ i = n }",
    ];
    assert_eq!(outline(COUNTING), expected);
    let html = render(COUNTING, &["--to", "html"]);
    assert!(html.split_once("<details class=\"hoare\">").unwrap().1.contains("<i>I1</i>"));
    // A name of the author's is not used for something else.
    assert!(outline(&COUNTING.replace("i = n }", "i = n or I1 = 0 }"))[8].contains("I2: "));
}

#[test]
fn an_obligation_holds_only_if_it_was_shown_to() {
    let verdicts = |text: &str| -> String {
        outline(text).iter().filter_map(|row| row.trim().chars().next()).filter(|sign| "✓✗?–".contains(*sign)).collect()
    };
    assert_eq!(verdicts(&COUNTING.replace("s := 0", "s := 1")), "✗✓✓");
    assert_eq!(verdicts(&COUNTING.replace("s + i)", "s + 1)")), "✓✗✓");
    assert_eq!(verdicts(&COUNTING.replace("{ i = n }", "{ ? }")), "✓✓");
    let rows = outline("language hoare\nprogram p\n  { x >= 0 }\n  x := x - 1\n  { x >= 0 }\n");
    assert!(rows[1].starts_with("✗ the postcondition") && rows[1].contains("at the start: x = 0"), "{rows:?}");
    // After so many errors, the rest are not tried.
    let many: String = (1..30).map(|n| format!("  skip;\n  {{ x = {n} }}\n")).collect();
    let all = verdicts(&format!("language hoare\nprogram p\n  {{ x = 0 }}\n{many}  skip\n  {{ true }}\n"));
    assert_eq!(all, "✗".repeat(21) + &"–".repeat(9));
}

#[test]
fn what_looks_like_markup_in_a_program_stays_text() {
    let text =
        "language hoare\nprogram p\n  { a<b & b>c }\n  if a<i then skip else skip // <script>\n  { a<b & i>0 }\n";
    let rows = outline(text);
    assert!(rows[0].starts_with("{ a<b ") && rows.iter().any(|row| row == "if a<i then"), "{rows:?}");
    assert!(!render(text, &["--to", "html", "--fragment"]).contains("<script"));
}

#[test]
fn a_page_lists_its_items_and_has_one_script() {
    let html = render(&format!("{WRONG}proof other\n  5 => 5 by B-Num"), &["--to", "html"]);
    assert!(html.contains(r##"<a class="item invalid" href="#item1" title="invalid">q</a>"##));
    assert!(html.contains(r##"<a class="item valid" href="#item2""##) && html.contains(r#"class="claim" id="item2""#));
    assert_eq!(["<script", "</script", "\nimport "].map(|own| html.matches(own).count()), [1, 1, 0]);
    assert!(!render(WRONG, &["--to", "html"]).contains("<nav"));
}

#[test]
fn what_stands_for_other_steps_has_their_number_and_their_place() {
    let html = |text: &str, width| render(text, &["--to", "html", "--fragment", "--width", width]);
    let text = "language exp\nproof q\n  (1 + 1) + 1 => 3 by B-Add\n    1 + 1 => 2 by B-Add\n      \
                1 => 1 by B-Num\n      1 => 1 by B-Add\n    1 => 1 by B-Num";
    let narrow = html(text, "30");
    assert!(narrow.contains(r#"class="step wrong" data-line="4" data-column="5" data-steps="3""#), "{narrow}");
    assert!(narrow.contains(r#"data-above="4 steps""#) && !html(text, "140").contains("data-steps"));
    let premises = "    1 => 1 by B-Num\n".repeat(14) + "    1 => 2 by B-Num\n";
    let wide = html(&format!("language exp\nproof q\n  1 => 1 by B-Add\n{premises}"), "1000");
    assert!(wide.contains(r#"class="step wrong" data-line="18" data-column="5" data-steps="3""#), "{wide}");
}

#[test]
fn a_name_that_an_abbreviated_command_needs_is_still_defined() {
    let after = "{ first + second + third + fourth > 0 }";
    let branches = "if first > second then third := third + 1 else fourth := fourth + 1";
    let rows = outline(&format!("language hoare\ndef C = skip; {branches}\nprogram p\n  {after}\n  C\n  {after}\n"));
    let defines = |row: &&String| row.contains("A1: (first > second ⇒");
    assert!(rows.iter().any(|row| row == "C") && rows.iter().filter(defines).count() == 1, "{rows:?}");
}

#[test]
fn what_a_call_needs_is_above_the_call() {
    let rows = outline(
        "language hoare\nprocedure f(n)\n  [ n >= 0 ]\n  decreases { n }\n  if n > 0 then f(n - 1)\n  [ true ]\n",
    );
    assert_eq!(rows[..3], ["f(n)", "[ n ≥ 0 ]", "decreases { n }"]);
    let call = rows.iter().position(|row| row == "  f(n - 1)").unwrap();
    for name in ["  ✓ what this command needs", "  ✓ that the variant falls"] {
        assert!(rows[call - 2..call].iter().any(|row| row.starts_with(name)), "{rows:?}");
    }
}
