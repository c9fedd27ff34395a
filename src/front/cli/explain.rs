//! `hence explain`, which prints a section of the book's page on diagnostics.

use std::io;

use super::{Stop, print, style};
use crate::base::diagnostic::{nearest, quoted};

const PAGE: &str = include_str!("../../../book/src/diagnostics.md");

/// Explain a diagnostic, with an example and its repair
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hence explain missing-premise")]
pub struct Explain {
    /// The code that is printed above the diagnostic [default: list the codes]
    code: Option<String>,
}

impl Explain {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let Some(written) = self.code else {
            print(&codes().flat_map(|code| [code, "\n"]).collect::<String>())?;
            return Ok(0);
        };
        let wanted = written.to_lowercase().replace('_', "-");
        let Some((code, section)) = sections().find(|(code, _)| *code == wanted) else {
            let help = nearest(&wanted, codes()).map_or_else(
                || "`hence explain` lists the codes".to_owned(),
                |right| format!("did you mean `{right}`?"),
            );
            return Err(Stop::Message(format!("no diagnostic has the code {}; {help}", quoted(&written))));
        };
        print(&format!("{code}\n\n{}", plain(section, style(&io::stdout()).width.min(100))))?;
        Ok(0)
    }
}

/// Each code, and the Markdown under its heading.
fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("\n## ").skip(1).filter_map(|section| section.split_once(char::is_whitespace))
}

fn codes() -> impl Iterator<Item = &'static str> {
    sections().map(|(code, _)| code)
}

/// Markdown for a terminal: paragraphs are filled, and fenced blocks indented.
fn plain(markdown: &str, width: usize) -> String {
    let filling = textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
    let parts = markdown.split("```").enumerate().filter(|(_, part)| !part.trim().is_empty()).map(|(at, part)| {
        if at % 2 == 0 {
            return textwrap::fill(&part.split_whitespace().collect::<Vec<_>>().join(" "), &filling) + "\n";
        }
        let (info, example) = part.split_once('\n').unwrap_or_default();
        let caption = info.split_once(",file=").map(|(_, name)| format!("In {}:\n\n", name.trim()));
        caption.unwrap_or_default() + &textwrap::indent(example, "    ")
    });
    parts.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::diagnostic::Code;

    #[test]
    fn the_page_has_a_section_for_each_code_and_no_other() {
        let (ours, listed): (BTreeSet<_>, BTreeSet<_>) =
            (Code::ALL.iter().map(|c| c.name()).collect(), codes().collect());
        let odd: Vec<_> = ours.symmetric_difference(&listed).collect();
        assert!(odd.is_empty(), "book/src/diagnostics.md and `Code` differ in {odd:?}");
    }

    /// The book's test runs these examples.
    #[test]
    fn each_section_has_an_example_that_gives_its_code_and_then_a_repair() {
        for (code, section) in sections() {
            let blocks: Vec<&str> = section.split("```").skip(1).step_by(2).collect();
            let gives_code =
                |block: &&str| [format!("={code}\n"), format!("[{code}]")].iter().any(|mark| block.contains(mark));
            let (repair, before) = blocks.split_last().expect(code);
            assert!(before.iter().any(gives_code) && !gives_code(repair), "{code}");
            assert!(matches!(repair.lines().next(), Some("proof" | "lang" | "console")), "{code}");
        }
    }
}
