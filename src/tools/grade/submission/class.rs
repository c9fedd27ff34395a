//! Sorts the entries of a class's folder or zip file by student.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use super::archive::{Archive, REPEATS_NAMES};
use super::{
    Entry, Place, Submission, about_file, download, is_litter, is_tools_folder, joined, original, shown, stem,
};
use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::source::Span;
use crate::tools::grade::{Error, Student};

/// An entry, and the file or folder at the top of the class that it is or lies in.
struct Listed {
    top: String,
    is_folder: bool,
    entry: Entry,
}

/// Each student's submission, in the order of their names, and what is amiss with the class as a whole.
/// The files at the canonical paths in `foreign` are no student's.
pub fn class(path: &Path, foreign: &[PathBuf]) -> Result<(Vec<Submission>, Vec<Diagnostic>), Error> {
    let mut notices = Vec::new();
    let listed = if path.is_dir() { list_folder(path, foreign) } else { list_zip(path, &mut notices) };
    let listed = listed.map_err(|error| Error::reading(path, error))?;
    if listed.is_empty() {
        return Err(Error::Other(format!("{} holds no submissions", path.display())));
    }
    Ok((by_student(listed), notices))
}

fn list_folder(folder: &Path, foreign: &[PathBuf]) -> io::Result<Vec<Listed>> {
    let (mut listed, prefix) = (Vec::new(), shown(folder));
    for found in fs::read_dir(folder.canonicalize()?)? {
        let found = found?;
        let mut top = shown(found.file_name().as_ref());
        // A name that is not text must not be shown as another entry is named.
        while found.file_name() != *top && folder.join(&top).exists() {
            top.push('%');
        }
        if !is_tools_folder(&top) && !is_litter(&top) && !foreign.contains(&found.path()) {
            let is_folder = found.file_type().is_ok_and(|kind| kind.is_dir());
            listed.push(Listed { entry: Entry::new(joined(&prefix, &top), Place::Disk(found.path())), top, is_folder });
        }
    }
    Ok(listed)
}

fn list_zip(path: &Path, notices: &mut Vec<Diagnostic>) -> io::Result<Vec<Listed>> {
    let archive = Archive::open(BufReader::new(File::open(path)?))
        .map_err(|error| io::Error::other(format!("a class is a folder or a zip file ({error})")))?;
    if archive.repeats_names {
        notices.push(about_file(&shown(path), Fault::warning(Code::Unreadable, Span::default(), REPEATS_NAMES)));
    }
    let paths: Vec<&str> = archive.members.iter().map(|(path, _)| path.as_str()).collect();
    let skipped = wrapper(&paths, &path.file_stem().unwrap_or_default().to_string_lossy());
    let listed = archive.members.into_iter().map(|(path, member)| {
        let (top, is_folder) =
            path[skipped..].split_once('/').map_or((&path[skipped..], false), |(top, _)| (top, true));
        Listed { top: top.to_owned(), is_folder, entry: Entry::new(path, Place::Zip(member)) }
    });
    Ok(listed.collect())
}

/// The length of the folder, with its slash, that zipping a class's folder puts before every path.
/// A lone folder with one file in it is a student's, unless the zip file is named after it.
fn wrapper(paths: &[&str], zip_stem: &str) -> usize {
    let Some((root, rest)) = paths.first().and_then(|path| path.split_once('/')) else { return 0 };
    let holds_all = paths.iter().all(|path| path.split_once('/').is_some_and(|(top, _)| top == root));
    let holds_a_class = paths.len() > 1 || rest.contains('/') || root == zip_stem;
    if holds_all && holds_a_class && download::moodle(root).is_none() { root.len() + 1 } else { 0 }
}

fn by_student(mut listed: Vec<Listed>) -> Vec<Submission> {
    // `ada.proof~` beside `ada.proof` is no second student.
    let files: HashSet<String> = listed.iter().filter(|item| !item.is_folder).map(|item| item.top.clone()).collect();
    for item in listed.iter_mut().filter(|item| !item.is_folder && download::canvas(&item.top).is_none()) {
        if let Some(original) = original(&item.top).filter(|name| name.contains('.') && files.contains(*name))
            && download::moodle(original).is_none()
        {
            item.top = original.to_owned();
        }
    }
    let canvas = |item: &Listed| download::canvas(&item.top).filter(|_| !item.is_folder);
    // One name could fit Canvas's pattern by chance.
    let is_canvas = listed.iter().filter(|item| canvas(item).is_some()).count() * 2 > listed.len();
    let plain = |item: &Listed| if item.is_folder { item.top.clone() } else { stem(&item.top).to_owned() };
    // `ada.proof` is Ada's, but beside `ada.txt` both keep their full names, lest two students become one.
    let mut owners: HashMap<String, Option<String>> = HashMap::new();
    for item in &listed {
        for name in [plain(item), item.top.clone()] {
            let owner = owners.entry(name).or_insert_with(|| Some(item.top.clone()));
            owner.take_if(|owner| *owner != item.top);
        }
    }
    let mut students: BTreeMap<(String, Option<String>), Submission> = BTreeMap::new();
    for mut item in listed {
        let student = match download::moodle(&item.top).or_else(|| canvas(&item).filter(|_| is_canvas)) {
            Some(download) => {
                item.entry.is_typed = download.is_typed;
                if !item.is_folder {
                    item.entry.name = download.file;
                }
                download.student
            }
            None => Student::named(Some(plain(&item)).filter(|name| owners[name].is_some()).unwrap_or(item.top)),
        };
        let is_late = student.late;
        let key = (student.name.clone(), student.id.clone());
        let submission = students.entry(key).or_insert(Submission { student, entries: Vec::new(), notes: Vec::new() });
        if submission.notes.is_empty() {
            submission.notes.extend(doubt(&submission.student.name, &item.entry));
        }
        submission.student.late |= is_late;
        submission.entries.push(item.entry);
    }
    students.into_values().collect()
}

/// Why a name from a zip file may not be the student's.
fn doubt(name: &str, entry: &Entry) -> Option<String> {
    let Place::Zip(member) = &entry.place else { return None };
    match member.code_page {
        Some(guess) if !name.is_ascii() || name.contains('%') => {
            Some(format!("the zip file does not say how this name is encoded, and {guess} is a guess"))
        }
        _ if name.contains(['?', char::REPLACEMENT_CHARACTER]) => {
            Some("this name has lost letters in the zip file, so it may stand for several students".to_owned())
        }
        _ => None,
    }
}
