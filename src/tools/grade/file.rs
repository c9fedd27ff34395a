//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Error;
use crate::tools::temporary::removed_on_signal;

/// Puts what `fill` writes at `path`, by renaming a file that is complete.
pub fn write_whole(
    path: &Path,
    executable: bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let pour = |file: &File| {
        let mut out = BufWriter::new(file);
        fill(&mut out).and_then(|()| out.flush())
    };
    let written = match fs::metadata(path) {
        // Renaming would replace a device, such as /dev/stdout, instead of writing to it.
        Ok(about) if !about.is_file() => File::create(path).and_then(|file| pour(&file)),
        old => temporary(path, executable).and_then(|file| {
            if let (Ok(old), false) = (old, executable) {
                file.as_file().set_permissions(old.permissions())?;
            }
            pour(file.as_file())?;
            file.persist(path).map(drop).map_err(|failure| failure.error)
        }),
    };
    written.map_err(|error| Error::writing(path, error))
}

/// A new file beside `path`, with the permissions that any new file would have.
#[cfg_attr(not(unix), allow(unused_variables, unused_mut))]
fn temporary(path: &Path, executable: bool) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if executable { 0o777 } else { 0o666 }));
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // The error would name the temporary file, which means nothing to the user.
    removed_on_signal(|| builder.tempfile_in(folder)).map_err(|error| error.kind().into())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use signal_hook::consts::{SIGINT, SIGTERM};

    use super::*;

    /// The test runs itself again, as the process that is interrupted.
    #[test]
    fn a_signal_in_mid_write_leaves_the_old_file_and_no_other() {
        if let Ok(signal) = std::env::var("HENCE_TEST_SIGNAL") {
            _ = write_whole(Path::new("file"), false, |out| {
                out.write_all(&[b'x'; 100_000])?;
                signal_hook::low_level::raise(signal.parse().unwrap())?;
                std::thread::sleep(std::time::Duration::from_secs(60));
                Ok(())
            });
            return;
        }
        for signal in [SIGINT, SIGTERM] {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join("file"), "old").unwrap();
            let mut again = Command::new(std::env::current_exe().unwrap());
            again.arg("a_signal_in_mid_write").env("HENCE_TEST_SIGNAL", signal.to_string()).current_dir(&folder);
            assert_eq!(again.output().unwrap().status.signal(), Some(signal));
            assert_eq!(fs::read_to_string(folder.path().join("file")).unwrap(), "old");
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }
}
