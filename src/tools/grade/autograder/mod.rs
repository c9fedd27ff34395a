//! What a platform needs to grade an assignment by itself.
//!
//! Every platform gets the same kit: this program with its libraries, the assignment with its
//! language files and used proofs, and a script `grade` that runs the one on the other. Nothing is downloaded when
//! it runs, so a course's grades do not change with a new release.

mod runtime;

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Error, Grader, write_whole};

const GRADE: &str = include_str!("grade.sh");
const SETUP: &str = include_str!("gradescope-setup.sh");
const RUN_AUTOGRADER: &str = include_str!("gradescope-run.sh");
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
    let mut kit = assignment(grader, flags)?;
    kit.extend(runtime::parts(binary)?);
    let (name, pipeline) = match platform {
        Platform::Gradescope => {
            let path = output.unwrap_or(Path::new("autograder.zip"));
            kit.extend([Part::program("setup.sh", SETUP), Part::program("run_autograder", RUN_AUTOGRADER)]);
            write_whole(path, false, |out| out.write_all(&zipped(&kit)?))?;
            return Ok(vec![path.to_owned()]);
        }
        Platform::Github => (".github/workflows/hence.yml", GITHUB),
        Platform::Gitlab => (".gitlab-ci.yml", GITLAB),
    };
    let pipeline = Part::data(name, pipeline.replace("@POINTS@", &grader.max_score().to_string()));
    install(output.unwrap_or(Path::new("")), kit, &pipeline)
}

/// The assignment and the files that it needs, laid out as they are here, and the script that grades by them.
fn assignment(grader: &Grader, flags: &str) -> Result<Vec<Part>, Error> {
    let files = grader.portable_files()?;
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
    kit.extend([Part::data(".gitignore", "!*\n"), Part::data(".gitattributes", "* -text\n")]);
    let parts = kit.iter().map(|part| (root.join(KIT).join(&part.path), part));
    for (path, part) in parts.chain([(target.clone(), pipeline)]) {
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| Error::writing(&path, error))?;
        write_whole(&path, part.executable, |out| out.write_all(&part.bytes))?;
    }
    Ok(vec![target, root.join(KIT)])
}
