//! The files of the page: those that are built in, and CodeMirror and the book if there is a site to take them from.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use super::http::Response;
use crate::front::site::{self, Built};

/// The name and the text of each file in `web/page`.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/page.rs"));
const EDITOR: &str = "codemirror.js";
const BOOK: &str = "book/";

pub struct Assets {
    site: Option<PathBuf>,
}

impl Assets {
    pub fn find() -> Assets {
        Assets { site: site::find().filter(Built::is_ours).map(|built| built.folder) }
    }

    /// Tells the page what the site adds.
    pub fn describe(&self, start: &mut Value) {
        for (key, name) in [("editor", EDITOR), ("book", BOOK)] {
            if self.site.as_ref().is_some_and(|site| site.join(name).exists()) {
                start[key] = name.into();
            }
        }
    }

    pub fn get(&self, path: &str) -> Option<Response> {
        let path = if path.ends_with('/') { format!("{path}index.html") } else { path.to_owned() };
        let name = path.strip_prefix('/')?;
        if let Some((_, text)) = BUILT_IN.iter().find(|(own, _)| *own == name) {
            return Some(Response::new(media_type(name), *text));
        }
        let is_in_book = name.starts_with(BOOK) && name.split('/').all(is_plain);
        if name != EDITOR && !is_in_book {
            return None;
        }
        let response = Response::new(media_type(name), fs::read(self.site.as_ref()?.join(name)).ok()?);
        Some(if is_in_book { response.in_book() } else { response })
    }
}

/// Whether a part of a path leads down from its folder, on every system.
fn is_plain(part: &str) -> bool {
    !part.starts_with('.') && part.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("json") => "application/json",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    }
}
