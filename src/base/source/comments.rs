//! Comments: `// …` to the end of the line, and `(* … *)`, which nest.

use memchr::{memchr, memchr2, memchr3};

use super::Span;

/// The comments in `text`, and the opening of the last if it is never closed.
pub fn find(text: &str) -> (Vec<Span>, Option<Span>) {
    let bytes = text.as_bytes();
    let (mut comments, mut from) = (Vec::new(), 0);
    while let Some(at) = memchr3(b'/', b'*', b'"', &bytes[from..]).map(|found| from + found) {
        let rest = &bytes[at + 1..];
        from = match bytes[at] {
            // Quoted text on one line, such as a path, holds no comments.
            b'"' => memchr2(b'"', b'\n', rest).filter(|&end| rest[end] == b'"').map_or(at + 1, |end| at + end + 2),
            b'/' if rest.starts_with(b"/") => {
                let end = memchr(b'\n', rest).map_or(bytes.len(), |end| at + 1 + end);
                comments.push(Span::new(at, end));
                end
            }
            b'*' if at > from && bytes[at - 1] == b'(' => {
                let end = closing(bytes, at + 1);
                comments.push(Span::new(at - 1, end.unwrap_or(bytes.len())));
                let Some(end) = end else { return (comments, Some(Span::new(at - 1, at + 1))) };
                end
            }
            _ => at + 1,
        };
    }
    (comments, None)
}

fn closing(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 1;
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// `text` with spaces for the comments, so that offsets and lines stay as they are.
pub fn blank(text: &str, comments: &[Span]) -> String {
    let mut blanked = String::with_capacity(text.len());
    for comment in comments {
        blanked.push_str(&text[blanked.len()..comment.start as usize]);
        blanked.extend(text[comment.range()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    blanked.push_str(&text[blanked.len()..]);
    blanked
}
