//! The text that a student typed into a course system, from the web page that it is exported as.

use pulldown_cmark::{Event, Parser};

/// Elements whose content is not shown.
const HIDDEN: [&str; 4] = ["head", "style", "script", "title"];
/// Elements that stand on lines of their own.
const BLOCKS: [&str; 9] = ["p", "div", "pre", "li", "tr", "h1", "h2", "h3", "body"];

pub fn text_of(page: &str) -> String {
    let (mut text, mut hidden, mut preformatted) = (String::new(), 0_usize, false);
    for (at, piece) in page.split('<').enumerate() {
        let (tag, content) = piece.split_once('>').filter(|_| at > 0).unwrap_or(("", piece));
        let closes = tag.starts_with('/');
        let name = tag.trim_start_matches('/').split([' ', '/', '\n']).next().unwrap_or_default().to_lowercase();
        if HIDDEN.contains(&name.as_str()) {
            hidden = if closes { hidden.saturating_sub(1) } else { hidden + 1 };
        } else if name == "br" || (BLOCKS.contains(&name.as_str()) && !text.is_empty() && !text.ends_with('\n')) {
            text.push('\n');
        }
        preformatted = if name == "pre" { !closes } else { preformatted };
        // Line ends between elements, and the indentation after them, are the page's and not the student's.
        let is_layout = !preformatted && content.trim_ascii_start().len() < content.len() && content.contains('\n');
        let content = if is_layout { content.trim_ascii() } else { content };
        if hidden == 0 {
            unescape(content, &mut text);
        }
    }
    text
}

/// Adds text with its character references resolved. An ampersand that starts none stands for itself.
fn unescape(content: &str, text: &mut String) {
    let mut pieces = content.split('&');
    text.extend(pieces.next());
    for piece in pieces {
        match piece.split_once(';') {
            Some(("nbsp", rest)) => text.extend([" ", rest]),
            // Markdown has all of HTML's references, and leaves anything else of this shape as it is.
            Some((name, rest)) if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#') => {
                for event in Parser::new(&format!("&{name};")) {
                    if let Event::Text(resolved) = event {
                        text.push_str(&resolved);
                    }
                }
                text.push_str(rest);
            }
            _ => text.extend(["&", piece]),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_named_entity_is_resolved_and_other_ampersands_stay() {
        let page = "&lang;a&rang; &dArr; b && c &nosuch; &amp;lt; &NotEqualTilde;&#10;&";
        assert_eq!(super::text_of(page), "⟨a⟩ ⇓ b && c &nosuch; &lt; \u{2242}\u{338}\n&");
    }

    #[test]
    fn lines_indentation_and_symbols_are_kept() {
        let page = "<html><head><title>A</title></head>\n<body>\n  <p>proof q1</p>\n<p>&nbsp; 1 =&gt; <b>1</b><br/>\
                    &#160; &#x21d3;</p><pre>a\n  b &amp; c</pre></body></html>";
        assert_eq!(super::text_of(page), "proof q1\n  1 => 1\n\u{a0} ⇓\na\n  b & c\n");
    }
}
