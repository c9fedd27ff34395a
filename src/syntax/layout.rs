//! The layout that definitions and proof files have in common.

/// The length of the bar that `text` starts with, or 0. An arrow such as `--->` is not a bar.
pub fn bar_length(text: &str) -> usize {
    let rest = text.trim_start_matches(['-', '─']);
    let length = text.len() - rest.len();
    if text[..length].chars().count() >= 3 && !rest.starts_with('>') { length } else { 0 }
}

/// The length of the text before the first tab or run of three spaces.
pub fn column_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let end = (0..bytes.len()).find(|&at| bytes[at] == b'\t' || bytes[at..].starts_with(b"   "));
    text[..end.unwrap_or(text.len())].trim_end().len()
}

/// The judgements on one line.
pub fn columns(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        let column;
        (column, rest) = rest.trim_start().split_at(column_length(rest.trim_start()));
        Some(column).filter(|column| !column.is_empty())
    })
}

/// A rule's name without the brackets or quotes around it.
pub fn unbracketed(name: &str) -> &str {
    let inside = |(open, close): (char, char)| name.strip_prefix(open)?.strip_suffix(close);
    [('(', ')'), ('[', ']'), ('"', '"')].into_iter().find_map(inside).map_or(name, str::trim)
}

/// The stretches between the commas that are outside brackets and quotes.
pub fn split_at_commas(text: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut depth, mut quote) = (Vec::new(), 0, 0usize, None);
    for (at, c) in text.char_indices() {
        match (c, quote) {
            (_, Some(open)) => quote = quote.filter(|_| c != open),
            ('"' | '`', _) => quote = Some(c),
            ('(' | '[' | '{' | '⟦', _) => depth += 1,
            (')' | ']' | '}' | '⟧', _) => depth = depth.saturating_sub(1),
            (',', _) if depth == 0 => pieces.push(text[std::mem::replace(&mut start, at + 1)..at].trim()),
            _ => {}
        }
    }
    pieces.push(text[start..].trim());
    pieces
}
