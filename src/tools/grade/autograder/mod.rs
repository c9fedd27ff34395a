//! What a platform needs to grade an assignment by itself.
//!
//! Every platform gets the same kit: this program with its libraries, the assignment with its
//! language files and used proofs, and a script `grade` that runs the one on the other.
//! A course's grades do not change with a new release: all that a kit ever downloads is Z3, by its
//! checksum, where the platform has no room for it.

mod needs;
mod runtime;
mod size;

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::task::Task;
use super::{Error, Grader, Points, write_whole};

const GRADE: &str = include_str!("grade.sh");
const SETUP: &str = include_str!("gradescope-setup.sh");
const RUN_AUTOGRADER: &str = include_str!("gradescope-run.sh");
const STUDENTS: &str = include_str!("gradescope-students.py");
const CLASSROOM50: &str = include_str!("classroom50.py");
const PINNED_Z3: &str = include_str!("../../../../scripts/z3.txt");
const GITHUB: &str = include_str!("github.yml");
const GITLAB: &str = include_str!("gitlab.yml");
/// The kit's folder in a repository. It is hidden, so it is no part of the submission.
const KIT: &str = ".hence";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Platform {
    /// A zip file to upload
    Gradescope,
    /// A GitHub Actions workflow for each student's repository
    Github,
    /// A GitLab pipeline for each student's repository
    Gitlab,
    /// The assignment's folder under `autograders`, in a Classroom 50 repository
    Classroom50,
}

struct Part {
    path: String,
    bytes: Vec<u8>,
    executable: bool,
}

impl Part {
    fn data(path: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Part {
        Part { path: path.into(), bytes: bytes.into(), executable: false }
    }

    fn program(path: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Part {
        Part { executable: true, ..Part::data(path, bytes) }
    }
}

/// Writes the autograder, and gives the paths that it wrote. It carries the Linux executable
/// `binary`, or else the one that is running, and passes it these `flags`.
pub fn write(
    grader: &Grader,
    platform: Platform,
    flags: &str,
    binary: Option<&Path>,
    output: Option<&Path>,
) -> Result<Vec<PathBuf>, Error> {
    let (with_z3, varies) = (needs::z3(grader), grader.varies());
    let mut kit = assignment(grader, flags, platform == Platform::Gradescope)?;
    kit.push(runtime::launcher(with_z3));
    let mut program = runtime::parts(binary, with_z3)?;
    if platform == Platform::Classroom50 {
        // Z3 alone is larger than a bundle may be. It takes another file's name if the program was built for that.
        let z3 = runtime::take_z3(&mut program);
        kit.extend(z3.is_some().then(|| Part::data("z3.txt", PINNED_Z3)));
        let later: Vec<&str> = grader.tasks.iter().filter(|task| task.is_marked_later()).map(Task::name).collect();
        let settings = serde_json::json!({"z3": z3, "varies": varies, "marked_later": later});
        kit.push(Part::data("classroom50.json", settings.to_string()));
    }
    for part in program {
        if matches!(platform, Platform::Github | Platform::Classroom50) {
            kit.extend(size::packed(&part, platform).map_err(|error| Error::writing(part.path.as_ref(), error))?);
        } else {
            kit.push(part);
        }
    }
    size::check(&kit, platform)?;

    let marked_here = grader.tasks.iter().filter(|task| !task.is_marked_later());
    let points: Points = marked_here.map(|task| task.problem.options.points).sum();
    let pipeline = |text: &str, login: &str| {
        let student = if varies { format!(r#" --student="${login}""#) } else { String::new() };
        text.replace("@POINTS@", &points.to_string()).replace("@STUDENT@", &student)
    };
    let entry = match platform {
        Platform::Gradescope => {
            let path = output.unwrap_or(Path::new("autograder.zip"));
            kit.extend([Part::program("setup.sh", SETUP), Part::program("run_autograder", RUN_AUTOGRADER)]);
            kit.extend(varies.then(|| Part::data("students.py", STUDENTS)));
            write_whole(path, false, |out| out.write_all(&zipped(&kit)?))?;
            return Ok(vec![path.to_owned()]);
        }
        Platform::Github => Part::data(".github/workflows/hence.yml", pipeline(GITHUB, "GITHUB_ACTOR")),
        Platform::Gitlab => Part::data(".gitlab-ci.yml", pipeline(GITLAB, "GITLAB_USER_LOGIN")),
        Platform::Classroom50 => Part::data("autograder.py", CLASSROOM50),
    };
    install(output.unwrap_or(Path::new("")), kit, &entry)
}

/// The assignment and the files that it needs, laid out as they are here, and the script that grades by them.
/// Only a kit that students cannot read has the solutions and the designs' references.
fn assignment(grader: &Grader, flags: &str, is_private: bool) -> Result<Vec<Part>, Error> {
    let secrets = grader.secrets();
    let files = if is_private { grader.portable_files(&secrets)? } else { grader.public_files(&secrets, "kit")? };
    let mut named = grader.tasks.iter().flat_map(|task| task.problem.solution.iter().chain(&task.problem.design));
    if is_private && let Some(path) = named.find(|path| Path::new(&path.value).has_root()) {
        let advice = "give it from the assignment's folder, so that it holds on the platform too";
        return Err(Error::Other(format!("{} is an absolute path; {advice}", path.value)));
    }
    let holds_all = |folder: &&Path| files.iter().all(|file| file.starts_with(folder));
    let root = files[0].ancestors().skip(1).find(holds_all).unwrap_or(Path::new(""));
    let mut parts = Vec::new();
    for file in &files {
        let steps: Vec<_> = file.iter().skip(root.iter().count()).map(|step| step.to_string_lossy()).collect();
        parts.push(Part::data(format!("assignment/{}", steps.join("/")), read(file)?));
    }
    let quoted = format!("'{}'", parts[0].path.replace('\'', r"'\''"));
    parts.push(Part::program("grade", GRADE.replace("@FLAGS@", flags).replace("@ASSIGNMENT@", &quoted)));
    Ok(parts)
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|error| Error::reading(path, error))
}

fn zipped(parts: &[Part]) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for part in parts {
        let mode = if part.executable { 0o755 } else { 0o644 };
        zip.start_file(&part.path, SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(2)))?;
        zip.write_all(&part.bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

/// Puts the kit and a pipeline in the repository at `root`.
fn install(root: &Path, mut kit: Vec<Part>, pipeline: &Part) -> Result<Vec<PathBuf>, Error> {
    if root.extension().is_some_and(|extension| extension == "yml" || extension == "yaml") {
        return Err(Error::Other("a pipeline is several files: give `--output` the repository's folder".to_owned()));
    }
    let target = root.join(&pipeline.path);
    let first_line = |bytes: &[u8]| bytes.split(|byte| b"\r\n".contains(byte)).next().map(<[u8]>::to_vec);
    if fs::read(&target).is_ok_and(|old| first_line(&old) != first_line(&pipeline.bytes)) {
        let advice = "write to another folder with `--output`, and copy the job from there";
        return Err(Error::Other(format!("{} is not one that hence wrote; {advice}", target.display())));
    }
    // Git must neither skip the libraries nor change the scripts' line ends.
    kit.extend([Part::data(".gitignore", "!*\n/unpacked/\n"), Part::data(".gitattributes", "* -text\n")]);
    let parts = kit.iter().map(|part| (root.join(KIT).join(&part.path), part));
    for (path, part) in parts.chain([(target.clone(), pipeline)]) {
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| Error::writing(&path, error))?;
        write_whole(&path, part.executable, |out| out.write_all(&part.bytes))?;
    }
    remove_leftovers(&root.join(KIT), &kit)?;
    Ok(vec![target, root.join(KIT)])
}

/// Removes the files of an earlier kit that this one lacks: they may be too large, or have become secret.
fn remove_leftovers(folder: &Path, kit: &[Part]) -> Result<(), Error> {
    for name in ["assignment", "bin", "lib", "packed", "unpacked"] {
        let entries = WalkDir::new(folder.join(name)).follow_root_links(false).contents_first(true);
        for entry in entries.into_iter().flatten() {
            let path = entry.path();
            if !kit.iter().any(|part| folder.join(&part.path).starts_with(path)) {
                let removed = if entry.file_type().is_dir() { fs::remove_dir(path) } else { fs::remove_file(path) };
                removed.map_err(|error| Error::writing(path, error))?;
            }
        }
    }
    Ok(())
}
