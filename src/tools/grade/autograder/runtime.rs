//! This program, in a form that runs on any x86-64 Linux.
//!
//! A program that was linked against a newer C library than the platform's will not start there.
//! So the kit carries every library that the program loads, and the loader that goes with them, and
//! a script starts it through that loader. Only the kernel is the platform's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use super::{Part, read};
use crate::tools::grade::Error;

const LAUNCHER: &str = include_str!("hence.sh");
const LOADER: &str = "ld-linux-x86-64.so.2";

/// The script that starts the program.
pub fn launcher(with_z3: bool) -> Part {
    Part::program("hence", LAUNCHER.replace("@WITHOUT_Z3@", if with_z3 { "" } else { "1" }))
}

/// Takes Z3 out of the parts, for the pinned one to be fetched in its place, and gives the name of its file.
pub fn take_z3(parts: &mut Vec<Part>) -> Option<String> {
    let at = parts.iter().position(|part| part.path.starts_with("lib/libz3.so"))?;
    Some(parts.remove(at).path.replacen("lib/", "", 1))
}

/// The program and its libraries. Z3 is among them if it is wanted, or if the program cannot start without it.
pub fn parts(binary: Option<&Path>, with_z3: bool) -> Result<Vec<Part>, Error> {
    let path = match binary {
        Some(path) => path.to_owned(),
        None => std::env::current_exe().map_err(|error| Error::Other(format!("cannot find this program: {error}")))?,
    };
    let bytes = read(&path)?;
    if !is_for_x86_64_linux(&bytes) || path.ends_with(LOADER) {
        let advice = "unpack the release for that system, and name its `bin/hence` with `--binary`";
        return Err(Error::Other(format!("{} is not hence for x86-64 Linux; {advice}", path.display())));
    }
    let mut parts = vec![Part::program("bin/hence", bytes)];
    let can_run = cfg!(all(target_os = "linux", target_arch = "x86_64"));
    for library in if can_run { loaded_by(&path, with_z3)? } else { shipped_with(&path, with_z3)? } {
        let name = library.file_name().unwrap_or_default().to_string_lossy();
        parts.push(Part::program(format!("lib/{name}"), read(&library)?));
    }
    Ok(parts)
}

fn is_for_x86_64_linux(program: &[u8]) -> bool {
    program.starts_with(b"\x7FELF\x02") && program.get(18..20) == Some(&[0x3E, 0])
}

/// What the program prints when it is asked for its version, with these settings for the loader.
fn watch(program: &Path, settings: &[(&str, &str)]) -> Result<Output, Error> {
    std::path::absolute(program)
        .and_then(|program| {
            Command::new(program)
                .arg("--version")
                .env_remove("HENCE_WITHOUT_Z3")
                .envs(settings.iter().copied())
                .output()
        })
        .map_err(|error| Error::Other(format!("cannot run {}: {error}", program.display())))
}

/// The libraries that the program loads after it has started, as it does Z3.
fn loaded_late(program: &Path) -> Result<Vec<String>, Error> {
    let run = watch(program, &[("LD_DEBUG", "files")])?;
    let log = String::from_utf8_lossy(&run.stderr);
    let requests = log.lines().filter(|line| line.contains("dynamically loaded by"));
    let names: Vec<String> =
        requests.filter_map(|line| Some(line.split_once("file=")?.1.split_once(" [")?.0.into())).collect();
    match names.last() {
        Some(name) if !run.status.success() => Err(not_installed(program, name)),
        _ => Ok(names),
    }
}

fn not_installed(program: &Path, library: &str) -> Error {
    Error::Other(format!("{} needs {library}, which is not installed", program.display()))
}

/// Asks the loader, as `ldd` does. Its lines are `NAME => PATH (ADDRESS)` and `PATH (ADDRESS)`.
fn loaded_by(program: &Path, with_z3: bool) -> Result<Vec<PathBuf>, Error> {
    let mut late = if with_z3 { loaded_late(program)? } else { Vec::new() };
    // The pinned Z3 asks for this part of the C library, which must be of the same version as the rest.
    late.extend(with_z3.then(|| "libpthread.so.0".to_owned()));
    let trace = watch(program, &[("LD_TRACE_LOADED_OBJECTS", "1"), ("LD_PRELOAD", &late.join(":"))])?;
    let mut libraries = Vec::new();
    for line in String::from_utf8_lossy(&trace.stdout).lines().map(str::trim) {
        if let Some(name) = line.strip_suffix(" => not found") {
            return Err(not_installed(program, name));
        }
        let found = line.split_once(" => ").map_or(line, |(_, found)| found);
        libraries.extend(found.rsplit_once(" (").map(|(path, _)| PathBuf::from(path)).filter(|path| path.has_root()));
    }
    Ok(libraries)
}

/// Where the program cannot be asked, the Z3 of its release: `lib/hence`, beside its `bin`.
fn shipped_with(program: &Path, with_z3: bool) -> Result<Vec<PathBuf>, Error> {
    if !with_z3 {
        return Ok(Vec::new());
    }
    let folder = program.with_file_name("../lib/hence");
    let listed = fs::read_dir(&folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    listed.map_err(|error| Error::reading(&folder, error))
}
