//! The fenced blocks of a Markdown file.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::latex;
use super::text::{Text, Translation, first_item};
use crate::base::source::{Flaw, Span};
use crate::syntax::proof::ItemKind;

/// The blocks that hold proofs, as one file, if there are any.
pub fn read(document: &str) -> Option<Translation> {
    let (mut out, mut has_block, mut trees) = (Translation::default(), false, Vec::new());
    let mut open: Option<(String, Text)> = None;
    let body = document.trim_start_matches('\u{FEFF}');
    let skipped = document.len() - body.len();
    for (event, range) in Parser::new_ext(body, Options::ENABLE_MATH).into_offset_iter() {
        let place = Span::new(skipped + range.start, skipped + range.end);
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                let mark = info.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
                open = Some((mark.unwrap_or_default().to_lowercase(), Text::default()));
            }
            (Event::Text(text), Some((_, block))) if text.len() == range.len() => {
                block.append(&Text::copied(&text, place.start as usize));
            }
            (Event::Text(text), Some((_, block))) => block.push(&text, place),
            (Event::End(TagEnd::CodeBlock), _) => match open.take() {
                Some((mark, block)) if holds_proofs(&mark, &block.text) => {
                    has_block = true;
                    out.text.append(&block);
                    out.text.pad("\n");
                }
                Some((mark, block)) if mark == "math" && has_tree(&block.text) => trees.push(place),
                _ => {}
            },
            (Event::InlineMath(formula) | Event::DisplayMath(formula), _) if has_tree(&formula) => trees.push(place),
            _ => {}
        }
    }
    for (number, place) in (1..).zip(trees) {
        out.text.append(&Text::new(&format!("proof formula-{number}\n  "), place));
        let flaw = Flaw::new(place, "a tree in LaTeX is not read in a Markdown file");
        out.refuse(flaw.help("write it in a `proof` block, or in a .tex file"));
    }
    has_block.then_some(out)
}

fn has_tree(formula: &str) -> bool {
    latex::read(formula, &|_| None).is_some()
}

fn holds_proofs(mark: &str, block: &str) -> bool {
    match mark {
        "proof" | "hence" => true,
        "" | "text" | "txt" | "plain" | "plaintext" => first_item(block).is_some(),
        // A definition starts with `language` too.
        "lang" => false,
        // A proof assistant has theorems of its own.
        "lean" | "lean4" | "coq" | "rocq" | "isabelle" if first_item(block) == Some(ItemKind::Theorem) => false,
        // Code in many a programming language starts with `def` or `function`.
        _ => first_item(block).is_some_and(|kind| kind.is_claim() || kind.is_extension() || kind == ItemKind::Language),
    }
}
