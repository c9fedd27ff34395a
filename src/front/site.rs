//! Finds the built site, which has the parts of the page that need Node to build.

use std::path::PathBuf;
use std::{env, fs};

use serde_json::{Map, Value};

pub struct Built {
    pub folder: PathBuf,
    /// Its `start.json`, which is empty if that cannot be read.
    pub start: Map<String, Value>,
}

/// The site that `HENCE_SITE` names, or else the one that the wheel and the archive put beside the program.
pub fn find() -> Option<Built> {
    let beside = || Some(env::current_exe().ok()?.canonicalize().ok()?.parent()?.parent()?.join("share/hence/site"));
    let folder = env::var_os("HENCE_SITE").map(PathBuf::from).or_else(beside)?;
    let file = Some(folder.join("start.json")).filter(|file| file.is_file())?;
    let start = fs::read(file).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    Some(Built { folder, start: start.unwrap_or_default() })
}

impl Built {
    pub fn version(&self) -> Option<&str> {
        self.start.get("version")?.as_str()
    }

    /// The site of another version may not fit this program's page.
    pub fn is_ours(&self) -> bool {
        self.version() == Some(env!("CARGO_PKG_VERSION"))
    }
}
