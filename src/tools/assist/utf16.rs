//! Editors and browsers count text in UTF-16 code units.

pub fn length(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

/// The byte offset after this many units. One inside a character is at its start.
pub fn offset(text: &str, units: usize) -> usize {
    let mut passed = 0;
    let is_beyond = |c: char| {
        passed += c.len_utf16();
        passed > units
    };
    text.find(is_beyond).unwrap_or(text.len())
}
