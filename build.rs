//! Lists the definitions in `src/library`, so that adding a built-in language needs no Rust code, and
//! tells the loader where a Z3 outside the system's folders is.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const LIBRARY: &str = "src/library";

/// The folder in which the built programs look for Z3 first. `$ORIGIN` is the program's own.
const Z3_RPATH: &str = "HENCE_Z3_RPATH";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed={Z3_RPATH}");
    if let (Ok(folder), Some(_)) = (env::var(Z3_RPATH), env::var_os("CARGO_CFG_UNIX")) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }

    println!("cargo::rerun-if-changed={LIBRARY}");
    let mut names = Vec::new();
    collect(Path::new(LIBRARY), "", &mut names)?;
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let text = format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{LIBRARY}/{name}.lang"))"#);
        writeln!(table, "    ({name:?}, {text}),").map_err(io::Error::other)?;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("library.rs"), table + "]\n")
}

fn collect(folder: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{name}/"), names)?;
        } else if let Some(stem) = name.strip_suffix(".lang") {
            names.push(stem.to_owned());
        }
    }
    Ok(())
}
