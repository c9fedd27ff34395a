//! Zip files. Members are read into memory by their number: a member's path is only ever a label.

use std::io::{self, Read, Seek};
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use super::{code_page, is_litter, is_tools_folder, read_exactly};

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
    /// The code page that its path was taken to be in, if that is not UTF-8.
    pub code_page: Option<&'static str>,
}

impl Archive {
    pub fn open(stream: impl Read + Seek + Send + 'static) -> io::Result<Archive> {
        let zip = ZipArchive::new(Box::new(stream) as Box<dyn Stream>)?;
        let directory = zip.metadata();
        let zip = Arc::new(Mutex::new(zip));
        let entries = (0..directory.len()).map(|index| directory.entry(index)).collect::<Result<Vec<_>, _>>()?;
        let (paths, guess) = code_page::decode(&entries.iter().map(|entry| entry.name_raw()).collect::<Vec<_>>());
        let mut members = Vec::new();
        for (index, (entry, path)) in entries.iter().zip(paths).enumerate() {
            let parts: Vec<&str> = path.split('/').filter(|part| !["", ".", ".."].contains(part)).collect();
            let Some((name, folders)) = parts.split_last() else { continue };
            let is_folder = path.ends_with('/') || entry.is_dir() && entry.size() == 0;
            if !is_folder && !is_litter(name) && !folders.iter().any(|folder| is_tools_folder(folder)) {
                let code_page = guess.filter(|_| str::from_utf8(entry.name_raw()).is_err());
                let (size, is_link) = (entry.size(), entry.is_symlink());
                members.push((parts.join("/"), Member { zip: Arc::clone(&zip), index, size, is_link, code_page }));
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
