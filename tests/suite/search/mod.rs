//! Traces, search, and the claims that rest on search being complete.

mod arbitrary;
mod auto;
mod completeness;
mod derive;
mod holes;
mod new_names;
mod relations;
mod traces;

use hence::Checker;

use crate::support::expect_of;

/// A budget that an unoptimised build soon runs out of.
const SMALL_BUDGET: u64 = 200_000;

#[track_caller]
fn expect_briefly(text: &str) {
    expect_of(&Checker::new().budget(SMALL_BUDGET).check_text("test.proof", text), text);
}

/// Checks a marked text in a language of its own.
#[track_caller]
fn expect_in(definition: &str, text: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.lang");
    std::fs::write(&path, definition).unwrap();
    let checker = Checker::new().budget(SMALL_BUDGET).language(path.to_str().unwrap());
    expect_of(&checker.unwrap_or_else(|error| panic!("{error:#?}")).check_text("test.proof", text), text);
}
