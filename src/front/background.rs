//! Threads for the servers.

use std::io;

/// Runs `work` on a thread with the stack that checking needs.
pub fn in_background(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().stack_size(8 << 20).spawn(work).map(drop)
}
