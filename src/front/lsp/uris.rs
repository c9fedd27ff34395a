//! URIs, and the paths that they stand for.
//!
//! Editors send URIs that the standard forbids, and know their files by that very text. A [`Uri`] holds only what the
//! standard allows. So each one in the server is a wrapper around the editor's text, put on as a message comes in and
//! taken off as one goes out.

use std::io;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

use crate::base::host::without_dots;

const WRAPPER: &str = "wrapped:";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

fn wrap(text: &str) -> String {
    format!("{WRAPPER}{}", utf8_percent_encode(text, NON_ALPHANUMERIC))
}

fn unwrap(wrapped: &str) -> String {
    decode(wrapped.strip_prefix(WRAPPER).unwrap_or(wrapped))
}

fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

pub fn wrap_all(message: &mut Value) {
    replace_all(message, wrap);
}

pub fn unwrap_all(message: &mut Value) {
    replace_all(message, unwrap);
}

/// The URIs that the server reads and writes are the fields named `uri`, and the keys of an edit's `changes`.
fn replace_all(value: &mut Value, replace: fn(&str) -> String) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(|element| replace_all(element, replace)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri", Value::String(uri)) => *uri = replace(uri),
                    ("changes", Value::Object(edits)) => {
                        *edits = std::mem::take(edits).into_iter().map(|(uri, own)| (replace(&uri), own)).collect();
                    }
                    (_, field) => replace_all(field, replace),
                }
            }
        }
        _ => {}
    }
}

/// The path of a document, beside which the files that it names are looked for.
pub fn path(uri: &Uri) -> PathBuf {
    path_text(&unwrap(uri.as_str()), cfg!(windows)).into()
}

/// A document on a host that this system cannot reach by a path keeps its scheme and host, so no local file is beside it.
fn path_text(uri: &str, is_windows: bool) -> String {
    let uri = uri.split(['?', '#']).next().unwrap_or(uri);
    let (scheme, rest) = uri.split_once(':').unwrap_or(("file", uri));
    let rest = decode(rest);
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) if starts_with_drive(rest) => ("", rest),
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", rest.as_str()),
    };
    let is_file = scheme.eq_ignore_ascii_case("file");
    let is_local = host.is_empty() || is_file && host.eq_ignore_ascii_case("localhost");
    match (is_local, is_windows) {
        (true, false) => path.to_owned(),
        (true, true) => path.strip_prefix('/').filter(|own| starts_with_drive(own)).unwrap_or(path).replace('/', "\\"),
        (false, true) if is_file => format!("//{host}{path}").replace('/', "\\"),
        (false, _) => format!("{scheme}://{host}{path}"),
    }
}

fn starts_with_drive(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// The absolute path, with no `..` in it.
pub fn plain(path: &Path) -> io::Result<PathBuf> {
    Ok(without_dots(&std::path::absolute(path)?))
}

pub fn of(path: &Path) -> io::Result<Uri> {
    let text = uri_text(&plain(path)?.to_string_lossy(), cfg!(windows));
    wrap(&text).parse().map_err(|_| io::Error::other(format!("{} has no URI", path.display())))
}

fn uri_text(path: &str, is_windows: bool) -> String {
    let path =
        if is_windows { path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/") } else { path.into() };
    let host_and_path = match path.strip_prefix("//") {
        Some(shared) if is_windows => shared.to_owned(),
        _ => format!("/{}", path.trim_start_matches('/')),
    };
    format!("file://{}", utf8_percent_encode(&host_and_path, ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uri_names_a_path_on_each_system() {
        for (uri, unix, windows) in [
            ("file:///a%20b/[é]^|%.proof", "/a b/[é]^|%.proof", r"\a b\[é]^|%.proof"),
            ("file:///c%3A/a.proof", "/c:/a.proof", r"c:\a.proof"),
            ("file:///C:/a.proof", "/C:/a.proof", r"C:\a.proof"),
            ("file://C:/a.proof", "C:/a.proof", r"C:\a.proof"),
            ("FILE://LocalHost/c:/a.proof", "/c:/a.proof", r"c:\a.proof"),
            ("file:/a%23.proof#top", "/a#.proof", r"\a#.proof"),
            ("file://wsl%24/share/a.proof", "file://wsl$/share/a.proof", r"\\wsl$\share\a.proof"),
            ("file:////host/share/a.proof", "//host/share/a.proof", r"\\host\share\a.proof"),
            ("untitled:Untitled-1", "Untitled-1", "Untitled-1"),
            ("git:/c%3A/a.lang?%7B%7D", "/c:/a.lang", r"c:\a.lang"),
            ("sftp://host/a.proof", "sftp://host/a.proof", "sftp://host/a.proof"),
        ] {
            assert_eq!([path_text(uri, false), path_text(uri, true)], [unix, windows], "{uri}");
        }
    }

    #[test]
    fn a_path_has_a_uri_on_each_system() {
        assert_eq!(uri_text(r"/a b/\[é].lang", false), "file:///a%20b/%5C%5B%C3%A9%5D.lang");
        for path in [r"C:\a b\x.lang", r"\\?\C:\a b\x.lang"] {
            assert_eq!(uri_text(path, true), "file:///C:/a%20b/x.lang");
        }
        for path in [r"\\host\share\x.lang", r"\\?\UNC\host\share\x.lang"] {
            assert_eq!(uri_text(path, true), "file://host/share/x.lang");
        }
    }
}
