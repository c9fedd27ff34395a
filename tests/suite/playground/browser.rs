//! The page, used with a keyboard and a mouse.

use std::fs;

use super::webdriver::Browser;
use super::*;

/// WebDriver's codes for keys.
const ENTER: &str = "\u{E007}";
const TAB: &str = "\u{E004}";
const BACKSPACE: &str = "\u{E003}";
const UNDO: &str = "\u{E009}z\u{E000}";

impl Browser {
    #[track_caller]
    fn wait_for_verdict(&self, verdict: &str) {
        self.wait_for(&format!("#verdict.current.{verdict}"));
    }

    fn choose(&self, page: &str) {
        self.click(&format!("option[value='{page}']"));
    }

    /// No script failed, and nothing was fetched that the page's policy forbids.
    #[track_caller]
    fn assert_quiet(&self) {
        assert_eq!(self.command("se/log", json!({ "type": "browser" })), json!([]));
    }
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_proof_is_drawn_as_it_is_typed_and_survives_a_reload() {
    let server = Server::plain();
    let browser = Browser::open(&server);
    assert_eq!(browser.texts("#proofs .step.right").len(), 7);
    browser.choose("new:exp");
    browser.press("1 + 2 ");
    browser.click("#palette [title='or type =>']");
    browser.press(&format!(" 3 by B-Add{ENTER}{TAB}1 => 1 by B-Num{ENTER}2 => 2 by B-Nun"));
    let typed = "language exp\n\nproof q1\n  1 + 2 ⇓ 3 by B-Add\n    1 => 1 by B-Num\n    2 => 2 by B-Nun";
    assert_eq!(browser.text(), typed);
    browser.wait_for_verdict("invalid");
    assert_eq!(browser.texts("#proofs .wrong > .judgement"), ["2 ⇓ 2"]);
    assert_eq!(browser.texts("#backdrop .error"), ["2 => 2"]);
    let colour = browser.evaluate("getComputedStyle(document.querySelector('.wrong > .judgement')).color");
    assert_eq!(colour, "rgb(197, 34, 31)");

    browser.press(&format!("{ENTER}3"));
    browser.wait_for(".stale .step");
    browser.press(&BACKSPACE.repeat(6));

    browser.command("refresh", json!({}));
    browser.wait_for_verdict("invalid");
    assert_eq!(browser.text(), typed);
    browser.click("#diagnostics .fix");
    browser.wait_for_verdict("valid");
    browser.press(UNDO);
    browser.wait_for_verdict("invalid");
    browser.press(&format!("{BACKSPACE}B-Num"));
    browser.wait_for_verdict("valid");

    browser.click("#proofs .premises .judgement");
    assert_eq!(browser.evaluate("document.getElementById('text').selectionStart"), 48);
    browser.wait_for(".schema.chosen[data-name='B-Num']");
    browser.click("[data-style='drawn']");
    browser.wait_until(|| browser.text().contains("--- B-Add\n"));
    browser.click("#download");
    let saved = browser.folder.path().join("playground.proof");
    browser.wait_until(|| fs::read_to_string(&saved).is_ok_and(|saved| saved == browser.text()));
    browser.assert_quiet();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_examples_lead_from_holes_to_a_proof_and_from_a_weak_invariant_to_a_table() {
    let server = Server::plain();
    let browser = Browser::open(&server);
    browser.choose("example:Build a proof from its holes");
    for _ in 0..12 {
        browser.click("#actions:not([hidden]) button:enabled");
    }
    browser.wait_for_verdict("valid");

    browser.choose("example:An invariant that is too weak");
    browser.wait_for_verdict("invalid");
    assert_eq!(browser.texts("#diagnostics thead th"), ["i", "n", "s"]);
    let values: Vec<i64> = browser.texts("#diagnostics tbody td").iter().map(|value| value.parse().unwrap()).collect();
    let (i, n, s) = (values[0], values[1], values[2]);
    assert!(i >= n && 2 * s == i * (i + 1) && 2 * s != n * (n + 1), "{values:?}");
    browser.wait_for(".schema[data-name='Conseq']");
    let is_tree_shown = || browser.evaluate("document.querySelector('#proofs .tree').checkVisibility()");
    assert_eq!(is_tree_shown(), false);
    browser.click("#proofs .view");
    assert_eq!(is_tree_shown(), true);

    let background = || browser.evaluate("getComputedStyle(document.body).backgroundColor");
    let light = background();
    browser.click("#theme");
    assert_ne!(background(), light);
    browser.assert_quiet();
    drop(server);
    browser.press(" ");
    browser.wait_for("#verdict.unchecked");
    assert!(browser.texts("#notice")[0].contains("still running"));
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn users_text_stays_text_and_the_file_is_never_written() {
    let (folder, tag) = (tempfile::tempdir().unwrap(), "<u>&amp;<script>");
    let definition =
        format!("language mine \"{tag}\"\nextends exp\nsyntax\n  Exp += \"<u>\"\nrules\n  --- <u>\n  <u> ⇓ 0\n");
    let text = format!(
        "// {tag}\r\nlanguage \"mine.lang\"\r\nproof a\r\n  <u> ⇓ 1 by <u>\r\nproof b\r\n  {tag} ⇓ 1 by <u>&\r\n"
    );
    fs::write(folder.path().join("mine.lang"), definition).unwrap();
    fs::write(folder.path().join("<u>.proof"), &text).unwrap();
    let server = Server::start(folder.path(), &["<u>.proof"]);
    let browser = Browser::open(&server);
    browser.wait_for(".schema[data-name='<u>']");
    assert_eq!(browser.texts("u, body script"), [""; 0]);
    for part in ["#pages", "#backdrop", "#language-summary", "#rules", "#proofs", "#diagnostics"] {
        assert!(browser.texts(part)[0].contains("<u>"), "{part}");
    }
    browser.press("// more");
    assert_eq!(fs::read_to_string(folder.path().join("<u>.proof")).unwrap(), text);

    fs::write(folder.path().join("<u>.proof"), "language exp\r\n").unwrap();
    browser.command("refresh", json!({}));
    browser.wait_until(|| browser.texts("#notice")[0].contains("the file has changed"));
    assert!(browser.text().starts_with("// more"));
    browser.click("#reset");
    assert_eq!(browser.text(), "language exp\n");
    browser.assert_quiet();
}
