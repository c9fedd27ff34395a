//! Drafts that a browser kept for an earlier release are still found.

use super::*;

/// The browser's local storage.
const STORED: &str = include_str!("../../released/v1/drafts.json");

#[test]
fn each_stored_draft_has_its_page_and_checks() {
    let server = Server::plain();
    let start = server.call("GET", "/start", "").json();
    let stored: serde_json::Map<String, Value> = serde_json::from_str(STORED).unwrap();
    let drafts: Vec<_> =
        stored.iter().filter_map(|(key, text)| Some((key.strip_prefix("hence:text:")?, text))).collect();
    assert_eq!(drafts.len(), 3);
    for (key, text) in drafts {
        let (kind, name) = key.split_once(':').unwrap();
        let pages = start[if kind == "new" { "languages" } else { "examples" }].as_array().unwrap();
        assert!(pages.iter().any(|page| page.get("key").unwrap_or(&page["name"]) == name), "{key}");
        assert_eq!(server.check(text.as_str().unwrap())["verdict"], "valid", "{key}");
    }
}
