//! Sorts the entries of a class's folder or zip file by student.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use super::archive::{Archive, REPEATS_NAMES};
use super::{
    Entry, Origin, Place, Submission, about_file, download, gradescope, is_litter, is_tools_folder, joined, original,
    read_exactly, shown, stem,
};
use crate::base::diagnostic::{Code, Diagnostic, Fault, one_line};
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
pub fn class(
    path: &Path,
    foreign: &[PathBuf],
    roster: download::CanvasUsers,
) -> Result<(Vec<Submission>, Vec<Diagnostic>), Error> {
    let mut notices = Vec::new();
    let listed = if path.is_dir() { list_folder(path, foreign) } else { list_zip(path, &mut notices) };
    let mut listed = listed.map_err(|error| Error::reading(path, error))?;
    let metadata = listed.iter().position(|item| !item.is_folder && item.top == gradescope::METADATA);
    let metadata = metadata.map(|at| listed.swap_remove(at).entry);
    if listed.is_empty() {
        return Err(Error::Other(format!("{} holds no submissions", path.display())));
    }
    let submissions = match metadata {
        Some(metadata) => by_submitter(listed, &metadata, &mut notices).map_err(|error| Error::reading(path, error))?,
        None => by_student(listed, roster),
    };
    Ok((submissions, notices))
}

/// The submissions in Gradescope's export. A group's becomes one for each member.
fn by_submitter(listed: Vec<Listed>, metadata: &Entry, notices: &mut Vec<Diagnostic>) -> io::Result<Vec<Submission>> {
    let bytes = match &metadata.place {
        Place::Zip(member) if member.size <= gradescope::MAX_BYTES => member.read()?,
        Place::Disk(path) if fs::symlink_metadata(path)?.is_file() => {
            read_exactly(File::open(path)?, fs::metadata(path)?.len().min(gradescope::MAX_BYTES))?
        }
        _ => return Err(io::Error::other(format!("{} is too large, or not an ordinary file", gradescope::METADATA))),
    };
    let mut submitters = gradescope::submitters(String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}'))?;
    let mut folders: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    for item in listed {
        folders.entry(item.top).or_default().push(item.entry);
    }
    let mut submissions = Vec::new();
    for (folder, entries) in folders {
        let members = submitters.remove(&folder).unwrap_or_default();
        let logins = |member: &gradescope::Submitter| {
            [member.email.clone(), member.id.clone()].into_iter().filter(|login| !login.is_empty()).collect::<Vec<_>>()
        };
        // A group did one piece of work, so its members share their variants.
        let identities: Vec<String> = members.iter().flat_map(logins).collect();
        for member in &members {
            let name = if member.name.is_empty() { &member.email } else { &member.name };
            let (id, identities) = (logins(member).pop(), identities.clone());
            submissions.push(Submission {
                logins: logins(member),
                origin: Origin::Gradescope,
                group: (members.len() > 1).then(|| folder.clone()),
                entries: entries.clone(),
                ..Submission::empty(Student { id, identities, ..Student::named(name.clone()) })
            });
        }
        if members.is_empty() {
            let notes = vec![format!("{} does not say whose this is", gradescope::METADATA)];
            submissions.push(Submission {
                notes,
                origin: Origin::Unclear,
                entries,
                ..Submission::empty(Student::named(folder))
            });
        }
    }
    let mut lost: Vec<String> = submitters.into_values().flatten().map(|member| member.name).collect();
    lost.sort();
    if !lost.is_empty() {
        let message = format!("the export has no files of {}", one_line(&lost.join(", ")));
        notices.push(about_file(&metadata.shown, Fault::warning(Code::NoAnswer, Span::default(), message)));
    }
    submissions.sort_by(|a, b| (&a.student.name, &a.student.id).cmp(&(&b.student.name, &b.student.id)));
    Ok(submissions)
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
    // Unzipping Gradescope's export makes a folder around it.
    match &listed[..] {
        [only] if only.is_folder && folder.join(&only.top).join(gradescope::METADATA).is_file() => {
            list_folder(&folder.join(&only.top), foreign)
        }
        _ => Ok(listed),
    }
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

fn by_student(mut listed: Vec<Listed>, roster: download::CanvasUsers) -> Vec<Submission> {
    // `ada.proof~` beside `ada.proof` is no second student.
    let files: HashSet<String> = listed.iter().filter(|item| !item.is_folder).map(|item| item.top.clone()).collect();
    for item in listed.iter_mut().filter(|item| !item.is_folder && download::canvas(&item.top, roster).is_none()) {
        if let Some(original) = original(&item.top).filter(|name| name.contains('.') && files.contains(*name))
            && download::moodle(original).is_none()
        {
            item.top = original.to_owned();
        }
    }
    let canvas = |item: &Listed| download::canvas(&item.top, roster).filter(|_| !item.is_folder);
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
        let mut origin = Origin::Plain;
        let student = match download::moodle(&item.top).or_else(|| canvas(&item).filter(|_| is_canvas)) {
            Some(download) => {
                (origin, item.entry.is_typed) = (download.origin, download.is_typed);
                if !item.is_folder {
                    item.entry.name = download.file;
                }
                download.student
            }
            None => Student::named(Some(plain(&item)).filter(|name| owners[name].is_some()).unwrap_or(item.top)),
        };
        let is_late = student.late;
        let key = (student.name.clone(), student.id.clone());
        let submission = students.entry(key).or_insert(Submission { origin, ..Submission::empty(student) });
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
