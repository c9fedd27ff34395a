//! The built-in languages: their pages in the book, and the proofs in `tests/languages`.

use hence::Checker;

use crate::support::{expect_of, files, hence};

#[test]
fn each_file_is_blamed_exactly_where_it_is_marked() {
    for path in files("tests/languages", "proof") {
        expect_of(&Checker::new().check_file(&path), &std::fs::read_to_string(&path).unwrap());
    }
}

/// The book's own test compares what the command prints with the page.
#[test]
fn each_page_shows_its_own_rules_and_links_to_the_rest() {
    for page in files("book/src/languages", "md").iter().filter(|page| !page.ends_with("index.md")) {
        let name = page.to_str().unwrap().split_once("book/src/languages/").unwrap().1.trim_end_matches(".md");
        let text = std::fs::read_to_string(page).unwrap();
        let mut command = format!("$ hence rules {name}");
        if let Some(base) = extended(name) {
            let file = base.rsplit('/').next().unwrap();
            let links = [format!("({file}.md#grammar-and-rules)"), format!("(../../{file}.md)")];
            assert!(links.iter().any(|link| text.contains(link)), "{name} has no link to {base}");
            command += &format!(" --changes-from {base}");
        }
        assert!(text.lines().any(|line| line == command), "{name} lacks `{command}`");
    }
}

/// The built-in language that this one extends, directly or through parts.
fn extended(name: &str) -> Option<String> {
    let text = std::fs::read_to_string(format!("{}/src/library/{name}.lang", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let base = text.lines().find_map(|line| line.strip_prefix("extends "))?.split(',').next()?;
    if base.contains("parts/") { extended(base) } else { Some(base.to_owned()) }
}

#[test]
fn the_changes_from_a_language_are_what_is_added_and_dropped() {
    let output = hence().args(["rules", "lambda-typed", "--changes-from", "lambda"]).assert().success();
    let text = String::from_utf8_lossy(&output.get_output().stdout);
    assert!(text.contains("─ Ty-Abs.T\n") && text.contains("of its rules for typing: Ty-Abs\n"), "{text}");
    assert!(!text.contains("Ty-App"), "{text}");

    let output = hence().args(["rules", "while", "--changes-from", "whlie"]).assert().code(2);
    assert!(String::from_utf8_lossy(&output.get_output().stderr).contains("`whlie`"));
}
