//! Markdown as LaTeX.

use super::characters::text;
use super::formula::{CHARACTER, Formula};
use super::{COLUMNS, fitted, prose};
use crate::tools::render::markdown::{Element, Node, plain};

/// Punctuation that TeX's fonts have as ligatures.
const LIGATURES: [(char, &str); 8] =
    [('“', "``"), ('”', "''"), ('‘', "`"), ('’', "'"), ('–', "--"), ('—', "---"), ('…', "\\dots"), ('`', "`")];

pub fn set(nodes: &[Node]) -> String {
    nodes.iter().map(node).collect()
}

fn node(node: &Node) -> String {
    match node {
        Node::Text(text) => words(text),
        Node::Code(text) => code(text),
        Node::Phrase(language, phrase) => Formula::inline(&language.grammar, phrase, COLUMNS * CHARACTER),
        Node::Break => "\\leavevmode\\newline\n".to_owned(),
        Node::Line => "\\par\\noindent\\hrulefill\\par\n".to_owned(),
        Node::Element(own, inside) => element(own, inside),
    }
}

fn element(element: &Element, inside: &[Node]) -> String {
    let joined = |separator: &str| inside.iter().map(node).collect::<Vec<_>>().join(separator);
    match element {
        Element::Paragraph => format!("{}\\par\\smallskip\n", set(inside)),
        Element::Heading => format!("\\par\\medskip\\textbf{{{}}}\\par\\nobreak\\smallskip\n", set(inside)),
        Element::Quote => format!("\\begin{{quote}}\n{}\\end{{quote}}\n", set(inside)),
        Element::Listing => {
            let lines: String = plain(inside).lines().map(|line| format!("\\strut{}\\par\n", code(line))).collect();
            format!("\\par{{\\leftskip=2em\\parskip=0pt\n{lines}}}\\smallskip\n")
        }
        Element::List(first) => {
            let label = |at: u64| first.map(|first| format!("[{}.]", first + at)).unwrap_or_default();
            let items: String =
                (0..).zip(inside).map(|(at, own)| format!("\\item{} {}\n", label(at), node(own))).collect();
            format!("\\begin{{itemize}}\\setlength{{\\itemsep}}{{0pt}}\n{items}\\end{{itemize}}\n")
        }
        Element::Item | Element::Cell => set(inside),
        Element::Emphasis => format!("\\emph{{{}}}", set(inside)),
        Element::Strong => format!("\\textbf{{{}}}", set(inside)),
        Element::Link(address) if plain(inside) == address.trim_start_matches("mailto:") => code(&plain(inside)),
        Element::Link(address) => format!("{} ({})", set(inside), code(address)),
        Element::Table(columns) => {
            let table = format!("\\begin{{tabular}}{{{}}}\n{}\\end{{tabular}}", "l".repeat(*columns), set(inside));
            format!("\\begin{{center}}{}\\end{{center}}\n", fitted(&table))
        }
        Element::Head => joined(" & ") + "\\\\\\hline\n",
        Element::Row => joined(" & ") + "\\\\\n",
    }
}

fn words(text: &str) -> String {
    let ligature = |c: char| LIGATURES.iter().find(|own| own.0 == c);
    let stretch = |stretch: &str| match stretch.chars().next_back().and_then(ligature) {
        Some((c, latex)) => format!("{}{{}}{latex}{{}}", prose(&stretch[..stretch.len() - c.len_utf8()])),
        None => prose(stretch),
    };
    text.replace('\n', " ").split_inclusive(|c| ligature(c).is_some()).map(stretch).collect()
}

/// The typewriter font has ASCII's punctuation at its own codes.
fn code(written: &str) -> String {
    let character = |(at, c): (usize, char)| {
        let set = match c {
            ' ' => "\\ ".to_owned(),
            _ if c.is_ascii_punctuation() => format!("\\symbol{{{}}}{{}}", u32::from(c)),
            _ => text(c.encode_utf8(&mut [0; 4])),
        };
        if at % 24 == 23 { set + "\\penalty900{}" } else { set }
    };
    format!("\\texttt{{{}}}", written.chars().enumerate().map(character).collect::<String>())
}
