//! A sheet of problems as a LaTeX document.

use super::formula::CHARACTER;
use super::{COLUMNS, body, handout, markdown, prose, wrapped};
use crate::tools::render::excerpt::Excerpt;
use crate::tools::render::sheet::{Block, Sheet, with_boxes};

/// Ends the page here if only a few more lines would fit on it.
const ROOM_BELOW: &str = "\\par\\vskip 0pt plus 8\\baselineskip\\penalty-100\\vskip 0pt plus -8\\baselineskip\n";

pub fn document(sheet: &Sheet) -> String {
    wrapped(&sheet.title, &sheet.blocks.iter().map(block).collect::<Vec<_>>().join("\n"), false)
}

fn block(block: &Block) -> String {
    let room = (COLUMNS - 4) * CHARACTER;
    let indented = |latex: String| {
        format!(
            "\\begin{{list}}{{}}{{\\leftmargin=2em\\topsep=.5ex\\parsep=0pt}}\\item\\relax\n{latex}\\end{{list}}\\smallskip\n"
        )
    };
    match block {
        Block::Heading(name, aside) => {
            format!("{ROOM_BELOW}\\subsection*{{{}\\hfill\\textmd{{\\normalsize {}}}}}\n", prose(name), prose(aside))
        }
        Block::Subheading(name) => format!("\\subsubsection*{{{}}}\n", prose(name)),
        Block::Prose(text) => markdown::set(&text.nodes),
        Block::Goal(goal) => indented(with_boxes(goal, body(goal, room), "{?}", "\\boxed{\\;?\\;}")),
        Block::Picture(picture) => indented(body(picture, room)),
        Block::Language(language, usage) => handout::sections(&Excerpt::used(language, usage)).join("\n"),
        Block::Rules(language, rules) => handout::rules(language, rules),
    }
}
