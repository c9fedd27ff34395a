//! What students hand in: finding it, and reading it within limits.
//!
//! A [`Submission`] only says where a student's files are, so a class of any size is cheap to list.
//! Reading it follows no link, opens nothing but ordinary files, writes nothing, and stops at
//! [`MAX_BYTES`] and [`MAX_LINES`]. Whatever is not read leaves a diagnostic.

mod archive;
mod class;
mod code_page;
mod download;
mod gradescope;
mod typed;

use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use self::archive::{Archive, Member};
pub use self::class::class;
use super::Student;
use crate::base::diagnostic::{Code, Diagnostic, Fault, counted};
use crate::base::source::{Source, Span};
use crate::syntax::document::{self, Languages};

/// The most that is read of one submission, after unzipping.
pub const MAX_BYTES: u64 = 16 << 20;
/// Outlines and derivations take memory by the line, however short it is.
const MAX_LINES: usize = 1_000_000;
const MAX_FILES: usize = 5_000;
/// How deep zip files may lie inside each other.
const MAX_NESTING: usize = 2;
const MAX_NOTICES: usize = 20;
/// How much of a zip file's path is repeated before each of its members'.
const MAX_PREFIX: usize = 1_000;
/// What editors and merge tools add to the name of a file when they keep a copy of it.
const BACKUP_EXTENSIONS: [&str; 11] =
    ["bak", "backup", "orig", "old", "save", "autosave", "tmp", "swp", "swo", "swn", "kate-swp"];

#[derive(Clone)]
pub struct Submission {
    pub student: Student,
    /// What the instructor should know about how the student was identified.
    pub notes: Vec<String>,
    /// The student's own email, login and the like, as far as they came with the work.
    pub(super) logins: Vec<String>,
    pub(super) origin: Origin,
    /// The group that handed it in, if the student is one of several.
    pub(super) group: Option<String>,
    /// The student's place among the people of the roster.
    pub(super) person: Option<usize>,
    pub(super) entries: Vec<Entry>,
}

/// What named a submission, and so what its student's id means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Plain,
    Moodle,
    Canvas,
    Gradescope,
    /// A download that could be either of two students', or does not say whose it is.
    Unclear,
}

/// A file or folder of a submission.
#[derive(Clone)]
pub struct Entry {
    /// What reports call it.
    shown: String,
    /// The name that the student gave it, without what a course system put before that.
    name: String,
    place: Place,
    /// Whether it is a web page that holds what the student typed into a course system.
    is_typed: bool,
}

#[derive(Clone)]
enum Place {
    Disk(PathBuf),
    Zip(Member),
}

pub struct TextFile {
    pub source: Source,
    /// The file's own name, without its extension.
    pub stem: String,
    pub is_backup: bool,
}

/// The text files of a submission, and a diagnostic for each file that was not read as one.
pub struct Contents {
    pub files: Vec<TextFile>,
    pub notices: Vec<Diagnostic>,
}

impl Submission {
    pub(super) fn empty(student: Student) -> Submission {
        let (notes, logins, entries) = Default::default();
        Submission { student, notes, logins, origin: Origin::Plain, group: None, person: None, entries }
    }

    /// Says who the student is: each identifier, the best first.
    pub fn identify(&mut self, identifiers: &[String]) {
        self.logins = identifiers.to_vec();
        self.student.identities = identifiers.to_vec();
    }

    /// One student's files and folders. The user named these, so they may be links.
    pub fn of_paths(paths: &[PathBuf]) -> Result<Submission, super::Error> {
        let mut real: Vec<(&PathBuf, PathBuf)> = Vec::new();
        for path in paths {
            real.push((path, path.canonicalize().map_err(|error| super::Error::reading(path, error))?));
        }
        let student = real.first().map_or_else(String::new, |(_, path)| student_name(path));
        // A file that is named twice, or also lies in a named folder, is handed in once.
        real.sort_by(|a, b| a.1.cmp(&b.1));
        real.dedup_by(|inner, outer| inner.1.starts_with(&outer.1));
        let entries = real.into_iter().map(|(path, real)| Entry::new(shown(path), Place::Disk(real))).collect();
        Ok(Submission { entries, ..Submission::empty(Student::named(student)) })
    }

    /// Reads every file but those at the canonical paths in `foreign`, which are not the student's.
    /// LaTeX is read as `languages` spell it.
    pub(super) fn read(&self, foreign: &[PathBuf], languages: Languages) -> Contents {
        let mut reader = Reader::new(foreign, languages);
        reader.read_all(self.entries.clone(), 0);
        let Reader { mut files, mut notices, .. } = reader;
        files.sort_by(|a, b| a.source.name().cmp(b.source.name()));
        notices
            .sort_by(|a, b| (a.code == Code::NotText.name(), &a.file).cmp(&(b.code == Code::NotText.name(), &b.file)));
        if let Some(more) = notices.len().checked_sub(MAX_NOTICES).filter(|&more| more > 1) {
            notices.truncate(MAX_NOTICES + 1);
            notices[MAX_NOTICES].help = Some(format!("{} could not be read either", counted(more - 1, "more file")));
        }
        Contents { files, notices }
    }
}

impl Contents {
    /// One file that has not been saved. It goes past the readers of folders and archives, which a web page does without.
    pub(super) fn of_text(name: &str, text: &str, languages: Languages) -> Contents {
        let mut reader = Reader::new(&[], languages);
        reader.decode(&Entry::new(name.to_owned(), Place::Disk(name.into())), text.into());
        Contents { files: reader.files, notices: reader.notices }
    }
}

impl Entry {
    fn new(shown: String, place: Place) -> Entry {
        let name = shown.rsplit('/').next().unwrap_or_default().to_owned();
        Entry { shown, name, place, is_typed: false }
    }
}

/// A path as reports show it: with `/`, and without a leading `./`.
fn shown(path: &Path) -> String {
    let text = escaped(path.strip_prefix(".").unwrap_or(path).as_os_str().as_encoded_bytes());
    text.replace(std::path::MAIN_SEPARATOR, "/").trim_end_matches('/').to_owned()
}

/// A name with `%FF` for each byte that is not text, so that two names stay two.
fn escaped(name: &[u8]) -> String {
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}

/// The name of the file that this one is an editor's backup of, if it is one.
fn original(name: &str) -> Option<&str> {
    if let Some(rest) = name.strip_suffix('~') {
        // Numbered backups end in `.~1~`.
        return Some(rest.rsplit_once(".~").map_or(rest, |(original, _)| original));
    } else if let Some(rest) = name.strip_prefix('#') {
        return rest.strip_suffix('#');
    }
    let (rest, extension) = name.rsplit_once('.')?;
    BACKUP_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension)).then(|| rest.trim_start_matches('.'))
}

fn joined(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty()).unwrap_or(name)
}

fn student_name(path: &Path) -> String {
    let name = shown(path.file_name().unwrap_or_default().as_ref());
    if path.is_dir() { name } else { stem(&name).to_owned() }
}

/// Whether a folder is a tool's and not the student's, as `.git` is.
fn is_tools_folder(name: &str) -> bool {
    (name.starts_with('.') && name != "." && name != "..") || name == "__MACOSX"
}

/// Whether a file is one that a file manager leaves behind, or an editor's lock.
fn is_litter(name: &str) -> bool {
    name.starts_with("._") || name.starts_with(".#") || [".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
}

struct Reader<'a> {
    foreign: &'a [PathBuf],
    languages: Languages<'a>,
    /// How many more bytes may be read.
    room: u64,
    /// How many lines have been read, and how many files found.
    lines: usize,
    listed: usize,
    files: Vec<TextFile>,
    notices: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn new(foreign: &'a [PathBuf], languages: Languages<'a>) -> Reader<'a> {
        Reader { foreign, languages, room: MAX_BYTES, lines: 0, listed: 0, files: Vec::new(), notices: Vec::new() }
    }

    fn read_all(&mut self, entries: Vec<Entry>, nesting: usize) {
        let mut sized = Vec::new();
        for entry in entries {
            self.list(entry, &mut sized);
        }
        // The smallest go first and backups last, so that neither a huge file nor a backup crowds out an answer.
        sized.sort_by_cached_key(|(size, entry)| (original(&entry.name).is_some(), *size, entry.shown.clone()));
        for (size, entry) in sized {
            if size > self.room {
                let message = format!("this file was not read: a submission may have at most {} MiB", MAX_BYTES >> 20);
                self.notice(&entry.shown, Code::Limit, message);
            } else if let Err(error) = self.read(&entry, size, nesting) {
                self.unreadable(&entry.shown, error);
            }
        }
    }

    /// Adds the ordinary files at or below an entry, with their sizes.
    fn list(&mut self, entry: Entry, sized: &mut Vec<(u64, Entry)>) {
        let measured = match &entry.place {
            Place::Zip(member) if member.is_link => Err(link()),
            Place::Zip(member) => Ok(member.size),
            Place::Disk(path) if self.foreign.contains(path) => return,
            Place::Disk(path) => match fs::symlink_metadata(path) {
                Ok(about) if about.is_dir() => return self.list_folder(path, &entry, sized),
                Ok(about) if about.is_file() => Ok(about.len()),
                Ok(about) if about.is_symlink() => Err(link()),
                Ok(_) => Err(io::Error::other("it is not an ordinary file")),
                Err(error) => Err(error),
            },
        };
        self.listed += 1;
        match measured {
            _ if self.listed > MAX_FILES + 1 => {}
            _ if self.listed > MAX_FILES => {
                let message = format!("this and later files were not read: a submission may have at most {MAX_FILES}");
                self.notice(&entry.shown, Code::Limit, message);
            }
            Ok(size) => sized.push((size, entry)),
            Err(error) => self.unreadable(&entry.shown, error),
        }
    }

    fn list_folder(&mut self, root: &Path, folder: &Entry, sized: &mut Vec<(u64, Entry)>) {
        let name = |path: &Path| joined(&folder.shown, &shown(path.strip_prefix(root).unwrap_or(path)));
        let walk = WalkDir::new(root).min_depth(1).sort_by_file_name().into_iter().filter_entry(|found| {
            let name = found.file_name().to_string_lossy();
            if found.file_type().is_dir() { !is_tools_folder(&name) } else { !is_litter(&name) }
        });
        for found in walk {
            match found {
                _ if self.listed > MAX_FILES => break,
                Ok(found) if found.file_type().is_dir() => {}
                Ok(found) => {
                    let entry = Entry::new(name(found.path()), Place::Disk(found.into_path()));
                    self.list(Entry { is_typed: folder.is_typed, ..entry }, sized);
                }
                Err(error) => {
                    let file = error.path().map_or_else(|| folder.shown.clone(), name);
                    self.unreadable(&file, error.into_io_error().unwrap_or_else(link));
                }
            }
        }
    }

    fn read(&mut self, entry: &Entry, size: u64, nesting: usize) -> io::Result<()> {
        self.room -= size;
        let bytes = match &entry.place {
            Place::Disk(path) => read_exactly(File::open(path)?, size)?,
            Place::Zip(member) => member.read()?,
        };
        if entry.name.to_lowercase().ends_with(".zip") && bytes.starts_with(b"PK") {
            return self.unzip(entry, bytes, nesting);
        }
        self.decode(entry, bytes);
        Ok(())
    }

    fn decode(&mut self, entry: &Entry, bytes: Vec<u8>) {
        match Source::decode(&entry.shown, bytes) {
            Ok(mut source) => {
                if entry.is_typed && entry.name.ends_with(".html") {
                    source = Source::new(&entry.shown, typed::text_of(source.written()));
                }
                self.keep(entry, document::read(source, self.languages));
            }
            Err(why) => self.notice(&entry.shown, Code::NotText, why.to_string()),
        }
    }

    /// Adds a text file, unless it has too many lines.
    fn keep(&mut self, entry: &Entry, source: Source) {
        let text = source.text();
        // Definitions can share a line, and each costs as much as one.
        let definitions = memchr::memmem::find_iter(text.as_bytes(), "def").count();
        let lines = text.lines().filter(|line| !line.trim_ascii_start().is_empty()).count().max(definitions);
        if self.lines + lines > MAX_LINES {
            let message = format!("this file was not read: a submission may have at most {MAX_LINES} lines");
            return self.notice(&entry.shown, Code::Limit, message);
        }
        self.lines += lines;
        let original = original(&entry.name);
        let stem = stem(original.unwrap_or(&entry.name)).to_owned();
        self.files.push(TextFile { source, stem, is_backup: original.is_some() });
    }

    fn unzip(&mut self, entry: &Entry, bytes: Vec<u8>, nesting: usize) -> io::Result<()> {
        if nesting >= MAX_NESTING {
            return Err(io::Error::other("it lies inside too many other zip files"));
        }
        let archive = Archive::open(Cursor::new(bytes))?;
        if archive.repeats_names {
            self.notice(&entry.shown, Code::Unreadable, archive::REPEATS_NAMES.to_owned());
        }
        let prefix: String = entry.shown.chars().take(MAX_PREFIX).collect();
        let members = archive.members.into_iter().take(MAX_FILES + 1);
        let entries = members.map(|(path, member)| Entry::new(joined(&prefix, &path), Place::Zip(member)));
        self.read_all(entries.collect(), nesting + 1);
        Ok(())
    }

    fn unreadable(&mut self, file: &str, error: io::Error) {
        self.notice(file, Code::Unreadable, format!("this file was not read: {error}"));
    }

    fn notice(&mut self, file: &str, code: Code, message: String) {
        self.notices.push(about_file(file, Fault::warning(code, Span::default(), message)));
    }
}

/// A diagnostic about a whole file, which quotes none of it.
pub fn about_file(file: &str, fault: Fault) -> Diagnostic {
    let mut diagnostic = fault.place(&Source::new(file, "")).in_file(file);
    diagnostic.excerpt.clear();
    diagnostic
}

fn link() -> io::Error {
    io::Error::other("it is a link, and links are not followed")
}

/// Reads a stream that claims to have `size` bytes, and no further if it has more.
fn read_exactly(stream: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size as usize + 1);
    stream.take(size + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > size { Err(io::Error::other("it is longer than its stated size")) } else { Ok(bytes) }
}
