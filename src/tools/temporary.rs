//! Temporary files and folders that do not outlive an interrupted command.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Makes a file or a folder that is removed if, on Unix, SIGINT or SIGTERM ends the process. In
/// every other case it is for the caller to remove or rename.
pub fn removed_on_signal<T: AsRef<Path>>(create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    static WATCHING: Once = Once::new();
    // Without the watcher the file can still be written.
    WATCHING.call_once(|| _ = watch());
    let mut paths = paths();
    paths.retain(|path| path.exists());
    let created = create()?;
    paths.push(created.as_ref().to_owned());
    Ok(created)
}

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn watch() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            // The lock is held to the end, so that no other thread makes another file.
            let paths = paths();
            for path in paths.iter() {
                _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
            }
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    // The signals are taken over only once there is a thread to act on them.
    handle.add_signal(SIGINT)?;
    handle.add_signal(SIGTERM)
}

#[cfg(not(unix))]
fn watch() -> io::Result<()> {
    Ok(())
}
