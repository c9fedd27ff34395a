//! Zip files. Members are read into memory by their number: a member's path is only ever a label.

use std::io::{self, Read, Seek};
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use super::{is_litter, is_tools_folder, read_exactly};

pub const REPEATS_NAMES: &str = "this zip file has several files of one name, and only one of each was read";

trait Stream: Read + Seek + Send {}

impl<S: Read + Seek + Send> Stream for S {}

pub struct Archive {
    /// The files, by their paths.
    pub members: Vec<(String, Member)>,
    pub repeats_names: bool,
}

#[derive(Clone)]
pub struct Member {
    zip: Arc<Mutex<ZipArchive<Box<dyn Stream>>>>,
    index: usize,
    /// The size that it claims to have when unpacked.
    pub size: u64,
    pub is_link: bool,
}

impl Archive {
    pub fn open(stream: impl Read + Seek + Send + 'static) -> io::Result<Archive> {
        let zip = ZipArchive::new(Box::new(stream) as Box<dyn Stream>)?;
        let directory = zip.metadata();
        let zip = Arc::new(Mutex::new(zip));
        let mut members = Vec::new();
        for index in 0..directory.len() {
            let entry = directory.entry(index)?;
            // Many zip programs write UTF-8 names without saying so.
            let path = match std::str::from_utf8(entry.name_raw()) {
                Ok(path) => path.into(),
                Err(_) => entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw())),
            };
            let parts: Vec<&str> = path.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part)).collect();
            let Some((name, folders)) = parts.split_last() else { continue };
            if !entry.is_dir() && !is_litter(name) && !folders.iter().any(|folder| is_tools_folder(folder)) {
                let member = Member { zip: Arc::clone(&zip), index, size: entry.size(), is_link: entry.is_symlink() };
                members.push((parts.join("/"), member));
            }
        }
        Ok(Archive { members, repeats_names: directory.has_duplicate_names() })
    }
}

impl Member {
    pub fn read(&self) -> io::Result<Vec<u8>> {
        let mut zip = self.zip.lock().unwrap_or_else(PoisonError::into_inner);
        read_exactly(zip.by_index(self.index)?, self.size)
    }
}
