//! Lists the definitions in `src/library` and the files in `web/page`, so that adding one needs no Rust code, and
//! tells the program how to find Z3.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use elf::ElfStream;
use elf::endian::AnyEndian;

/// The folder in which the built programs look for Z3 first. `$ORIGIN` is the program's own.
const Z3_RPATH: &str = "HENCE_Z3_RPATH";

/// The folder in which the `z3` crate looks for Z3 if pkg-config names none.
const Z3_FOLDER: &str = "Z3_LIBRARY_PATH_OVERRIDE";

fn main() -> io::Result<()> {
    if env::var_os("CARGO_FEATURE_Z3").is_some() {
        locate_z3();
    }
    enlarge_stack();
    embed("src/library", ".lang", "library.rs")?;
    embed("web/page", "", "page.rs")
}

/// Gives the main thread on Windows the 8 MiB that it has elsewhere, in place of 1 or 2.
fn enlarge_stack() {
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let is_msvc = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|found| found == "msvc");
        let flag = if is_msvc { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg-bins={flag}{}", 8 << 20);
    }
}

fn locate_z3() {
    println!("cargo::rerun-if-env-changed={Z3_RPATH}");
    println!("cargo::rerun-if-env-changed={Z3_FOLDER}");
    if let (Ok(folder), Some(_)) = (env::var(Z3_RPATH), env::var_os("CARGO_CFG_UNIX")) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }

    // In every other case Z3 is linked as usual, which only makes the program start more slowly.
    let is = |key: &str, value: &str| env::var(key).is_ok_and(|found| found == value);
    let can_load = is("CARGO_CFG_TARGET_OS", "linux")
        && is("CARGO_CFG_TARGET_ENV", "gnu")
        && env::var("HOST") == env::var("TARGET")
        && !is("CARGO_FEATURE_VENDORED", "1");
    if can_load
        && let Some(library) = shared_z3()
        && let Some(name) = soname(&library)
    {
        println!("cargo::rerun-if-changed={}", library.display());
        println!("cargo::rustc-cfg=z3_on_demand");
        println!("cargo::rustc-env=HENCE_Z3_SONAME={name}");
    }
}

/// The `libz3.so` that the linker would take: from the folders that the `z3` crate gives it, or its own.
fn shared_z3() -> Option<PathBuf> {
    let known = pkg_config::Config::new().cargo_metadata(false).print_system_libs(false).probe("z3");
    let mut folders =
        known.map(|z3| z3.link_paths).unwrap_or_default().into_iter().chain(env::var_os(Z3_FOLDER).map(PathBuf::from));
    let has_z3 = |folder: &PathBuf| ["libz3.so", "libz3.a"].iter().any(|name| folder.join(name).exists());
    if let Some(folder) = folders.find(has_z3) {
        return Some(folder.join("libz3.so"));
    }
    let printed = Command::new("cc").arg("-print-file-name=libz3.so").output().ok()?.stdout;
    Some(String::from_utf8(printed).ok()?.trim().into())
}

/// The name by which programs load a shared library, such as `libz3.so.4`.
fn soname(library: &Path) -> Option<String> {
    let mut file = ElfStream::<AnyEndian, _>::open_stream(fs::File::open(library).ok()?).ok()?;
    let entry = file.dynamic().ok()??.iter().find(|entry| entry.d_tag == elf::abi::DT_SONAME)?;
    let (_, strings) = file.dynamic_symbol_table().ok()??;
    Some(strings.get(entry.d_val().try_into().ok()?).ok()?.to_owned())
}

/// Writes a table of the name and the text of each file below `folder` that has this ending. The names leave it out.
fn embed(folder: &str, ending: &str, table_file: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let mut paths = Vec::new();
    collect(Path::new(folder), "", &mut paths)?;
    let mut names: Vec<&str> = paths.iter().filter_map(|path| path.strip_suffix(ending)).collect();
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let text = format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{folder}/{name}{ending}"))"#);
        writeln!(table, "    ({name:?}, {text}),").map_err(io::Error::other)?;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join(table_file), table + "]\n")
}

fn collect(folder: &Path, prefix: &str, paths: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{path}/"), paths)?;
        } else {
            paths.push(path);
        }
    }
    Ok(())
}
