//! Copies the built site to an instructor's folder, and touches nothing there that an earlier copy did not write.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use walkdir::WalkDir;

use crate::tools::temporary::removed_on_signal;

/// It lists the files that were written, a line each.
const LIST: &str = ".hence-site";
const START: &str = "start.json";

/// Makes `output` a copy of the site in `built`, with `start` as its `start.json`.
pub fn write(built: &Path, start: &str, output: &Path) -> Result<(), String> {
    let mut names = files(built, true).map_err(|error| format!("cannot read {}: {error}", built.display()))?;
    names.remove(LIST);
    let failure = |error: io::Error| format!("cannot write {}: {error}", output.display());
    let output = &std::path::absolute(output).map_err(failure)?;
    let nearest = output.ancestors().find(|folder| folder.exists()).unwrap_or(output);
    if nearest.canonicalize().map_err(failure)?.starts_with(built.canonicalize().map_err(failure)?) {
        return Err("the built site cannot be copied into itself; give `--output` a folder of its own".to_owned());
    }
    let earlier = if nearest == output { Some(earlier_files(output, &names).map_err(failure)?) } else { None };
    // All that is likely to fail is done on the side, on the same disk.
    let side = removed_on_signal(|| tempfile::Builder::new().prefix(".hence-").tempdir_in(nearest));
    let side = side.map_err(|error| failure(error.kind().into()))?;
    let copy = side.path().join("site");
    fill(&copy, built, &names, start).map_err(failure)?;
    match earlier {
        Some(earlier) => replace(output, &earlier, &copy, &names).map_err(failure),
        None => move_to(&copy, output).map_err(failure),
    }
}

/// The paths of all but the folders below `root`, from there and with `/`.
fn files(root: &Path, follows_links: bool) -> io::Result<BTreeSet<String>> {
    let mut names = BTreeSet::new();
    for entry in WalkDir::new(root).min_depth(1).follow_links(follows_links) {
        let entry = entry?;
        if !entry.file_type().is_dir() {
            let steps = entry.path().strip_prefix(root).unwrap_or(entry.path()).iter();
            names.insert(steps.map(|step| step.to_string_lossy()).collect::<Vec<_>>().join("/"));
        }
    }
    Ok(names)
}

/// The files of an earlier site that are still in `output`, unless anything else is in the way of `names`.
fn earlier_files(output: &Path, names: &BTreeSet<String>) -> io::Result<BTreeSet<String>> {
    let refusal = |what: String| io::Error::other(format!("{what}; give `--output` a folder of its own"));
    let list = fs::read_to_string(output.join(LIST)).ok();
    for entry in fs::read_dir(output)? {
        // A repository for the pages has such files before it has a site.
        let name = entry?.file_name().to_string_lossy().into_owned();
        if list.is_none() && !name.starts_with('.') && name != "CNAME" {
            return Err(refusal("it is neither empty nor a site that hence wrote".to_owned()));
        }
    }
    let listed: BTreeSet<&str> = list.iter().flat_map(|list| list.lines()).collect();
    let (own, others): (BTreeSet<String>, BTreeSet<String>) =
        files(output, false)?.into_iter().partition(|name| listed.contains(&**name));
    let is_taken = |name: &&String| {
        let is_other = |path: &Path| others.contains(&*path.to_string_lossy());
        output.join(name).is_dir() || Path::new(name).ancestors().any(is_other)
    };
    match names.iter().find(is_taken) {
        Some(name) => Err(refusal(format!("something that hence did not write is in the way of {name}"))),
        None => Ok(own),
    }
}

fn fill(copy: &Path, built: &Path, names: &BTreeSet<String>, start: &str) -> io::Result<()> {
    for name in names {
        let path = copy.join(name);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        // An installed file may be read-only, and its copy must not be.
        io::copy(&mut fs::File::open(built.join(name))?, &mut fs::File::create(path)?)?;
    }
    fs::write(copy.join(START), start)?;
    fs::write(copy.join(LIST), lines(names))
}

/// Renames each new file into place. If that is cut short, the list still has all that a second run must replace.
fn replace(output: &Path, earlier: &BTreeSet<String>, copy: &Path, names: &BTreeSet<String>) -> io::Result<()> {
    let both = copy.with_file_name(LIST);
    fs::write(&both, lines(earlier.union(names)))?;
    move_to(&both, &output.join(LIST))?;
    for name in names.iter().map(String::as_str).filter(|name| *name != START).chain([START]) {
        move_to(&copy.join(name), &output.join(name))?;
    }
    for name in earlier.difference(names) {
        fs::remove_file(output.join(name))?;
        let folders = Path::new(name).ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
        // Only an empty one goes.
        folders.for_each(|folder| _ = fs::remove_dir(output.join(folder)));
    }
    move_to(&copy.join(LIST), &output.join(LIST))
}

fn move_to(from: &Path, to: &Path) -> io::Result<()> {
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::rename(from, to)
}

fn lines<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| format!("{name}\n")).collect()
}
