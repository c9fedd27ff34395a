//! Any text as LaTeX that is plain ASCII, and in which no character of the text is a command.

use unicode_normalization::UnicodeNormalization;

use crate::syntax::document::symbols::{ACCENTS, LETTERS, SYMBOLS};
use crate::tools::render::scripts::{Script, scripts};

fn command(table: &'static str, c: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// A character for mathematics.
pub fn maths(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\'' => "{}'".to_owned(),
        '²' => "{}^{2}".to_owned(),
        '³' => "{}^{3}".to_owned(),
        '⟹' => "\\Longrightarrow ".to_owned(),
        '⟺' => "\\Longleftrightarrow ".to_owned(),
        _ if c.is_ascii_alphanumeric() || "!()*+,-./:;<=>?@[]".contains(c) => c.to_string(),
        _ => command(SYMBOLS, c).map_or_else(|| format!("\\text{{{}}}", letter(c)), |name| format!("\\{name} ")),
    }
}

/// Escapes text for use outside mathematics.
pub fn text(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '-' if out.ends_with('-') => out.push_str("{}-"),
            '[' | ']' | '*' => out.extend(['{', c, '}']),
            _ if c.is_ascii_alphanumeric() || " !'()+,-./:;=?@".contains(c) => out.push(c),
            _ if "<>²³⟹⟺".contains(c) || command(SYMBOLS, c).is_some() => {
                out += &format!("${}$", maths(c).trim_end())
            }
            _ => out += &letter(c),
        }
    }
    out
}

/// One that pdfLaTeX has no glyph for is given by its code point.
fn letter(c: char) -> String {
    let accented = || match std::iter::once(c).nfd().collect::<Vec<_>>()[..] {
        [base, mark] if base.is_ascii_alphabetic() => Some(format!("\\{}{{{base}}}", command(ACCENTS, mark)?)),
        _ => None,
    };
    match c {
        '"' => "\\texttt{\\char34}".to_owned(),
        '`' => "{}`".to_owned(),
        _ => command(LETTERS, c)
            .map(|name| format!("\\{name}{{}}"))
            .or_else(accented)
            .unwrap_or_else(|| format!("\\texttt{{U+{:04X}}}", u32::from(c))),
    }
}

/// A rule's name for use outside mathematics, with what follows `^` raised and what follows `_` lowered.
pub fn rule_name(label: &str) -> String {
    let set = |(script, part): (Script, &str)| match script {
        Script::Level => text(part),
        Script::Raised => format!("$^{{\\text{{{}}}}}$", text(part)),
        Script::Lowered => format!("$_{{\\text{{{}}}}}$", text(part)),
    };
    // Two scripts in one formula stand one above the other.
    let (mut out, mut last) = (String::new(), Script::Level);
    for (script, part) in scripts(label) {
        let own = set((script, part));
        if script != Script::Level && last != Script::Level && script != last {
            out.pop();
            out += &own[1..];
            last = Script::Level;
        } else {
            out += if script != Script::Level && out.ends_with('$') { "{}" } else { "" };
            out += &own;
            last = script;
        }
    }
    out
}
