//! The way in for a site's worker, which runs the checker as WebAssembly.

use std::sync::OnceLock;

use serde_json::json;

use super::{Page, start};
use crate::base::halt::Halt;
use crate::check::Checker;
use crate::solver::{Call, Solver};

/// The part of `start.json` that every page has.
pub fn start() -> String {
    start::describe().to_string()
}

/// Answers a request with `{"answer": …}`, or `{"refusal": …}` if it is malformed. Z3 is reached through `call`.
pub fn answer(request: &str, call: Call) -> String {
    static PAGE: OnceLock<Page> = OnceLock::new();
    let page = PAGE.get_or_init(|| Page::new(Checker::new().solver(Solver::in_page(call)), "playground.proof".into()));
    match serde_json::from_str(request) {
        Ok(request) => json!({ "answer": page.answer(request, &Halt::default()) }).to_string(),
        Err(error) => json!({ "refusal": error.to_string() }).to_string(),
    }
}
