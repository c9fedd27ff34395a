//! Finds the built site, which has the parts of the page that need Node to build.

use std::env;
use std::path::PathBuf;

/// The folder that `HENCE_SITE` names, or else the one that the wheel and the archive put beside the program.
pub fn find() -> Option<PathBuf> {
    let beside = || Some(env::current_exe().ok()?.canonicalize().ok()?.parent()?.parent()?.join("share/hence/site"));
    let folder = env::var_os("HENCE_SITE").map(PathBuf::from).or_else(beside)?;
    folder.join("start.json").is_file().then_some(folder)
}
