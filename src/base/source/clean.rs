//! Undoes what editors, keyboards and PDFs do to text.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// The cleaned text, if it differs, and the offsets at which it falls back in step with `text`.
pub fn clean(text: &str) -> (Option<String>, Vec<(u32, u32)>) {
    let bytes = text.as_bytes();
    if text.is_ascii() && memchr::memchr3(b'\r', 0x0C, 0x1A, bytes).is_none() {
        return (None, Vec::new());
    }
    let (mut cleaned, mut anchors) = (String::with_capacity(text.len()), Vec::new());
    let mut end = 0;
    while end < text.len() {
        // Plain characters are copied, but for the last of a run, which a mark may join.
        let plain = bytes[end..].iter().take_while(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')).count();
        let at = end + plain.saturating_sub(1);
        cleaned.push_str(&text[end..at]);
        let mut chars = text[at..].chars();
        let Some(first) = chars.next() else { break };
        let start = cleaned.len();
        match first {
            '\r' if bytes.get(at + 1) == Some(&b'\n') => cleaned.push(' '),
            _ => replace(first, &mut cleaned),
        }
        end = at + first.len_utf8();
        let joins = |&c: &char| !c.is_ascii() && !is_symbol(c) && (is_combining_mark(c) || is_jamo_tail(c));
        let length = cleaned.len();
        for mark in chars.take_while(joins) {
            replace(mark, &mut cleaned);
            end += mark.len_utf8();
        }
        if cleaned.len() > length {
            let composed: String = cleaned[start..].nfc().collect();
            cleaned.replace_range(start.., &composed);
        }
        if cleaned.len() - start != end - at {
            anchors.push((cleaned.len() as u32, end as u32));
        }
    }
    ((cleaned != text).then_some(cleaned), anchors)
}

/// Whether it is one of the arrows, operators and brackets that proofs are full of. None is a letter
/// or a mark, which Unicode's own tables are slow to say.
pub fn is_symbol(c: char) -> bool {
    matches!(c, '¬' | '×' | '\u{2190}'..='\u{245F}' | '\u{2500}'..='\u{2BFF}')
}

/// The vowels and final consonants of decomposed Korean.
fn is_jamo_tail(c: char) -> bool {
    ('\u{1160}'..='\u{11FF}').contains(&c)
}

fn ends_in_numeral(text: &str) -> bool {
    // No subscript is longer than this, and looking further back would take quadratic time.
    let digits = text.bytes().rev().take(16).take_while(u8::is_ascii_digit).count();
    digits > 0 && !text[..text.len() - digits].ends_with(|c: char| c.is_alphabetic() || "_'".contains(c))
}

fn replace(c: char, out: &mut String) {
    match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => out.push('\n'),
        // A form feed, and the invisible operators of MathML, which stand between two things.
        '\u{0C}' | '\u{2061}'..='\u{2064}' => out.push(' '),
        '\u{1A}' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' => {}
        _ if c.is_ascii() => out.push(c),
        '\u{3000}' => out.push_str("  "),
        _ if c.is_whitespace() => out.push(' '),
        '−' | '–' | '‐' | '‑' | '‒' => out.push('-'),
        '—' | '―' | '━' => out.push('─'),
        '′' | '’' | '‘' | 'ʹ' | 'ʼ' | '´' => out.push('\''),
        '″' => out.push_str("''"),
        '‴' => out.push_str("'''"),
        '“' | '”' => out.push('"'),
        '\u{2329}' | '\u{3008}' | '‹' => out.push('⟨'),
        '\u{232A}' | '\u{3009}' | '›' => out.push('⟩'),
        '〚' => out.push('⟦'),
        '〛' => out.push('⟧'),
        '⟶' => out.push('→'),
        '⟹' => out.push('⇒'),
        '⟸' => out.push('⇐'),
        '⟺' => out.push('⇔'),
        '⟼' => out.push('↦'),
        '↝' | '⟿' => out.push('⇝'),
        '⊧' => out.push('⊨'),
        '⩽' | '≦' => out.push('≤'),
        '⩾' | '≧' => out.push('≥'),
        '∗' | '⋆' => out.push('*'),
        '∕' | '⁄' => out.push('/'),
        '∣' => out.push('|'),
        '∶' => out.push(':'),
        '≔' => out.push_str(":="),
        '⩴' => out.push_str("::="),
        'ϵ' => out.push('ε'),
        // `10₂` is not `102`.
        '₀'..='₉' if ends_in_numeral(out) => out.push(c),
        // Subscripts, ligatures, full-width forms and mathematical letters. Superscripts stay:
        // `x²` is not `x2`.
        '₀'..='₉' | 'ℎ' | 'ﬀ'..='ﬆ' | '！'..='～' | '\u{1D400}'..='\u{1D7FF}' => {
            decompose_compatible(c, |part| out.push(part))
        }
        _ if !is_symbol(c) && c.is_alphabetic() => out.extend(std::iter::once(c).nfc()),
        _ => out.push(c),
    }
}
