//! The platforms' limits on size, and how a kit is made to fit them.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{Part, Platform};
use crate::tools::grade::Error;

/// GitHub copies no template repository that has a larger file.
const TEMPLATE_FILE: usize = 10_000_000;
/// Classroom 50's runner fetches no larger `.tar.gz`.
const BUNDLE: usize = 10 << 20;
/// More than tar and gzip add to a file that is compressed already.
const PER_FILE: usize = 2048;
const PIECE: usize = 9_000_000;

/// The file, compressed and cut into the pieces that `hence.sh` puts together.
pub fn packed(part: &Part, platform: Platform) -> io::Result<Vec<Part>> {
    let level = if platform == Platform::Classroom50 { Compression::best() } else { Compression::new(2) };
    let mut encoder = GzEncoder::new(Vec::new(), level);
    encoder.write_all(&part.bytes)?;
    let piece = |(number, bytes)| Part::data(format!("packed/{}.gz.{number:02}", part.path), bytes);
    Ok(encoder.finish()?.chunks(PIECE).enumerate().map(piece).collect())
}

/// Refuses the files that the platform would refuse.
pub fn check(parts: &[Part], platform: Platform) -> Result<(), Error> {
    let Some(largest) = parts.iter().max_by_key(|part| part.bytes.len()) else { return Ok(()) };
    let (path, size) = (&largest.path, largest.bytes.len());
    let total: usize = parts.iter().map(|part| part.bytes.len() + PER_FILE).sum();
    let reason = match platform {
        Platform::Github if size >= TEMPLATE_FILE => {
            format!("{path} has {size} bytes, and a file of a GitHub template must have fewer than {TEMPLATE_FILE}")
        }
        Platform::Classroom50 if total > BUNDLE => format!(
            "the bundle would have {total} bytes, and Classroom 50 takes at most {BUNDLE}; its largest file is \
             {path}, with {size}. A release of hence, named with `--binary`, is smaller than a debug build"
        ),
        _ => return Ok(()),
    };
    Err(Error::Other(format!("nothing was written: {reason}")))
}
