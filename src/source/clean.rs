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
    let mut chars = text.char_indices().peekable();
    while let Some((at, first)) = chars.next() {
        let start = cleaned.len();
        match first {
            '\r' if bytes.get(at + 1) == Some(&b'\n') => cleaned.push(' '),
            _ => replace(first, &mut cleaned),
        }
        let mut end = at + first.len_utf8();
        let joins = |&(_, c): &(usize, char)| !c.is_ascii() && (is_combining_mark(c) || is_jamo_tail(c));
        let length = cleaned.len();
        while let Some((at, mark)) = chars.next_if(joins) {
            replace(mark, &mut cleaned);
            end = at + mark.len_utf8();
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

/// The vowels and final consonants of decomposed Korean.
fn is_jamo_tail(c: char) -> bool {
    ('\u{1160}'..='\u{11FF}').contains(&c)
}

fn replace(c: char, out: &mut String) {
    match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => out.push('\n'),
        '\u{0C}' => out.push(' '),
        '\u{1A}'
        | '\u{AD}'
        | '\u{200B}'..='\u{200F}'
        | '\u{2060}'..='\u{2064}'
        | '\u{FE00}'..='\u{FE0F}'
        | '\u{FEFF}' => {}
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
        // Subscripts, ligatures, full-width forms and mathematical letters. Superscripts stay:
        // `x²` is not `x2`.
        '₀'..='₉' | 'ℎ' | 'ﬀ'..='ﬆ' | '！'..='～' | '\u{1D400}'..='\u{1D7FF}' => {
            decompose_compatible(c, |part| out.push(part))
        }
        _ if c.is_alphabetic() => out.extend(std::iter::once(c).nfc()),
        _ => out.push(c),
    }
}
