//! Comments: `// …` to the end of the line, `(* … *)`, which nest, and in some languages `# …`.

use memchr::{memchr, memchr2, memchr3};

use super::Span;

/// The comments in `text`, and the opening of the last if it is never closed. `#` starts one only in
/// `hash_stretches`, which are in order.
pub fn find(text: &str, hash_stretches: &[Span]) -> (Vec<Span>, Option<Span>) {
    let bytes = text.as_bytes();
    let hashes = hash_stretches.iter().flat_map(|stretch| {
        memchr::memchr_iter(b'#', &bytes[stretch.range()]).map(|found| stretch.start as usize + found)
    });
    let mut hashes = hashes.peekable();
    let (mut comments, mut from, mut has_bracketed_star) = (Vec::new(), 0, false);
    loop {
        while hashes.next_if(|&hash| hash < from).is_some() {}
        let hash = hashes.peek().copied();
        let other = memchr3(b'/', b'*', b'"', &bytes[from..hash.unwrap_or(bytes.len())]);
        let Some(at) = other.map(|found| from + found).or(hash) else { return (comments, None) };
        let rest = &bytes[at + 1..];
        from = match bytes[at] {
            // Quoted text on one line, such as a path, holds no comments.
            b'"' => memchr2(b'"', b'\n', rest).filter(|&end| rest[end] == b'"').map_or(at + 1, |end| at + end + 2),
            first if first == b'#' || first == b'/' && rest.starts_with(b"/") => {
                let end = memchr(b'\n', rest).map_or(bytes.len(), |end| at + 1 + end);
                comments.push(Span::new(at, end));
                end
            }
            b'*' if has_bracketed_star && rest.starts_with(b")") => at + 1,
            b'*' if at > from && bytes[at - 1] == b'(' => match closing(bytes, at + 1) {
                Some(end) => {
                    comments.push(Span::new(at - 1, end));
                    end
                }
                // A `(*)` that nothing closes is a star in brackets, and so is each one after it.
                None if rest.starts_with(b")") => {
                    has_bracketed_star = true;
                    at + 1
                }
                None => {
                    comments.push(Span::new(at - 1, bytes.len()));
                    return (comments, Some(Span::new(at - 1, at + 1)));
                }
            },
            _ => at + 1,
        };
    }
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
