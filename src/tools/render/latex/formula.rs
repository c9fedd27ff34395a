//! A phrase as LaTeX mathematics, spaced as it is written, with an estimate of its width.

use super::characters::{maths, text};
use crate::kernel::language::{Grammar, Part, Token};
use crate::tools::render::Symbols;
use crate::tools::render::pieces::{PieceKind, pieces, raised, spelt};
use crate::tools::render::spelling::spelling;

/// A word or a numeral longer than this may be broken.
const LONGEST_WORD: usize = 30;

/// What is on each side of the label of an arrow.
const OPENING: &str = "--";
const CLOSING: &str = "-->";

/// Widths are in hundredths of an em, and a character of plain text takes about this many.
pub const CHARACTER: usize = 50;

/// A phrase in LaTeX, broken into lines.
pub struct Formula {
    pub lines: Vec<String>,
    pub width: usize,
}

impl Formula {
    /// It is broken, at a space if there is one, where it would be wider than `room`.
    pub fn new(grammar: &Grammar, phrase: &str, room: usize) -> Formula {
        let mut formula = Formula { lines: Vec::new(), width: 0 };
        let (mut line, mut used) = (String::new(), 0);
        for word in words(grammar, phrase, room) {
            let whole: usize = word.iter().map(|(_, width)| width).sum();
            for (at, (latex, width)) in word.iter().enumerate() {
                if used > 0 && used + if at == 0 { whole } else { *width } > room {
                    formula.lines.push(std::mem::replace(&mut line, "\\qquad ".to_owned()));
                    used = 200;
                } else if used > 0 && at == 0 {
                    line.push_str("\\; ");
                    used += 28;
                }
                line.push_str(latex);
                used += width;
                formula.width = formula.width.max(used);
            }
        }
        formula.lines.push(line);
        formula
    }

    /// For running text, where a line may end at any of its spaces.
    pub fn inline(grammar: &Grammar, phrase: &str, room: usize) -> String {
        let word = |atoms: Vec<(String, usize)>| {
            let is_long = atoms.iter().map(|(_, width)| width).sum::<usize>() > room / 2;
            atoms.into_iter().map(|(latex, _)| latex).collect::<Vec<_>>().join(if is_long {
                "\\allowbreak "
            } else {
                ""
            })
        };
        let words: Vec<String> = words(grammar, phrase, room).into_iter().map(word).collect();
        format!("${}$", words.join("\\penalty700\\; "))
    }

    /// As one box, whose last line is on the baseline.
    pub fn boxed(&self) -> String {
        match &self.lines[..] {
            [only] => only.clone(),
            lines => format!("\\begin{{array}}[b]{{@{{}}l@{{}}}}{}\\end{{array}}", lines.join("\\\\\n")),
        }
    }
}

/// The atoms of each word. An arrow with its label over it is one atom, unless that is wider than `room`.
fn words(grammar: &Grammar, phrase: &str, room: usize) -> Vec<Vec<(String, usize)>> {
    let plain = |text: &str| text.split_whitespace().map(|word| atoms(grammar, word)).collect::<Vec<_>>();
    if !phrase.contains(CLOSING) || !has_labelled_arrow(grammar) {
        return plain(phrase);
    }
    let (mut words, mut done, mut at, mut opened) = (Vec::new(), 0, 0, None);
    for (_, piece) in pieces(grammar, phrase) {
        if piece == OPENING {
            opened = Some(at);
        } else if piece == CLOSING
            && let Some(start) = opened.take()
            && let label = phrase[start + OPENING.len()..at].trim()
            // A star over an arrow means any number of steps.
            && !["", "*"].contains(&label)
            && measure(label) <= room
        {
            let label = Formula::new(grammar, label, usize::MAX);
            words.extend(plain(&phrase[done..start]));
            words.push(vec![(format!("{{\\xrightarrow{{{}}}}}", label.boxed()), label.width + 100)]);
            done = at + piece.len();
        }
        at += piece.len();
    }
    words.extend(plain(&phrase[done..]));
    words
}

/// Whether the language writes `--a-->`, and gives no LaTeX of its own for that.
fn has_labelled_arrow(grammar: &Grammar) -> bool {
    let is = |id, spelling: &str| {
        let token = grammar.token(id);
        token.latex.is_none() && token.spellings.iter().any(|own| own == spelling)
    };
    grammar.productions.iter().flat_map(|production| production.parts.windows(3)).any(|parts| {
        matches!(*parts, [Part::Token(open), Part::Hole(_), Part::Token(close)] if is(open, OPENING) && is(close, CLOSING))
    })
}

/// The LaTeX and the width of each piece of text that has no spaces.
fn atoms(grammar: &Grammar, word: &str) -> Vec<(String, usize)> {
    if let Some((arrow, count)) = raised(word) {
        return vec![(format!("{}^{{{}}}", symbol(grammar, arrow), characters(count)), measure(word))];
    }
    let parts = pieces(grammar, word).flat_map(|(kind, piece)| chunks(piece).map(move |chunk| (kind, chunk)));
    parts.map(|(kind, chunk)| (set(grammar, kind, chunk), measure(chunk))).collect()
}

fn chunks(piece: &str) -> impl Iterator<Item = &str> {
    let mut starts = piece.char_indices().step_by(LONGEST_WORD).map(|(at, _)| at).peekable();
    std::iter::from_fn(move || Some(&piece[starts.next()?..starts.peek().copied().unwrap_or(piece.len())]))
}

fn characters(piece: &str) -> String {
    // A space after a command would read back as the end of a word.
    piece.chars().map(maths).collect::<String>().trim_end().replace(' ', "{}")
}

/// The token that has this as its own spelling, or else as another.
fn token<'g>(grammar: &'g Grammar, piece: &'g str) -> Option<&'g Token> {
    let tokens = || spelt(grammar, piece).map(|(_, token)| token);
    tokens().find(|token| token.text() == piece).or_else(|| tokens().next())
}

/// The LaTeX that the definition gives for a token.
fn declared<'g>(grammar: &'g Grammar, piece: &'g str) -> Option<&'g str> {
    token(grammar, piece)?.latex.as_deref()
}

fn set(grammar: &Grammar, kind: PieceKind, piece: &str) -> String {
    match kind {
        // A name that would look like one of the language's tokens is set in another font.
        PieceKind::Name if grammar.tokens.iter().any(|token| token.latex.as_ref() == Some(&characters(piece))) => {
            format!("\\mathnormal{{{}}}", characters(piece))
        }
        PieceKind::Name => name(piece),
        PieceKind::Keyword if declared(grammar, piece).is_none() && piece.is_ascii() => {
            format!("\\textsf{{{}}}", text(piece))
        }
        PieceKind::Keyword | PieceKind::Symbol => symbol(grammar, piece),
        PieceKind::Number | PieceKind::Space => characters(piece),
    }
}

/// In braces, so that it brings no space of its own.
fn symbol(grammar: &Grammar, piece: &str) -> String {
    let defined = token(grammar, piece).filter(|token| token.text() == piece);
    let piece = defined.and_then(|token| spelling(token, piece, Symbols::Unicode)).unwrap_or(piece);
    let own = match (declared(grammar, piece), piece.split_once('_')) {
        (Some(latex), _) => latex.to_owned(),
        (_, Some((base, under))) if !base.is_empty() => format!("{}_{{\\text{{{}}}}}", characters(base), text(under)),
        _ => characters(piece),
    };
    if ["(", ")", "]"].contains(&piece) { own } else { format!("{{{own}}}") }
}

/// Digits at the end of a name are a subscript.
fn name(word: &str) -> String {
    let unprimed = word.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let (digits, primes) = (&unprimed[stem.len()..], &word[unprimed.len()..]);
    let stem = match stem.chars().count() {
        0 | 1 => format!("{{{}}}", characters(stem)),
        _ => format!("\\mathit{{{}}}", characters(stem)),
    };
    let subscript = if digits.is_empty() { String::new() } else { format!("_{{{digits}}}") };
    [&stem, &subscript, primes].concat()
}

pub fn measure(text: &str) -> usize {
    let width = |c: char| match c {
        'i' | 'j' | 'l' | '\'' | ',' | ';' | ':' | '.' | '[' | ']' | '|' | '!' | ' ' => 29,
        'f' | 'r' | 's' | 't' | '(' | ')' | '⟨' | '⟩' | '⟦' | '⟧' => 40,
        'm' | 'w' | 'A'..='Z' | '+' | '-' | '=' | '<' | '>' | '&' | '%' | '#' | '@' => 76,
        '→' | '⇒' | '⇐' | '⇔' | '↦' | '⇝' => 100,
        _ if c.is_ascii() => CHARACTER + 1,
        _ if maths(c).contains("U+") => 320,
        _ => 70,
    };
    text.chars().map(width).sum()
}
