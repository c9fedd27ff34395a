//! Z3 in child processes, where it can be killed.
//!
//! A worker is the `hence` executable run with [`WORKER_ARGUMENT`]. It reads a request a line and
//! writes a reply a line. It ends the moment its input closes, so it cannot outlive its parent.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use super::deadline::Deadline;
use super::run;
use crate::solver::backend::{Request, Response};
use crate::solver::decision::Reason;

/// The only argument of a process that is to [`serve`].
pub(crate) const WORKER_ARGUMENT: &str = "--z3-worker";

/// The most memory that Z3 may allocate, unless [`MEMORY_SETTING`] gives another number.
const MEMORY_MIB: u32 = 1024;
const MEMORY_SETTING: &str = "HENCE_Z3_MEMORY";

/// The status with which Z3 exits when it cannot allocate.
const OUT_OF_MEMORY: i32 = 101;

/// The status of a program whose libraries cannot be loaded.
const NOT_LOADED: i32 = 127;

/// Every context fills tables of many megabytes. With these settings glibc maps them in a few large
/// pages and keeps them for the next one, which makes a context ten times cheaper.
const ALLOCATOR_SETTINGS: &str = "glibc.malloc.arena_max=1:glibc.malloc.hugetlb=1:\
    glibc.malloc.mmap_threshold=33554432:glibc.malloc.trim_threshold=134217728";

/// Workers, started as they are needed and kept for the next question.
#[derive(Debug)]
pub(super) struct Pool {
    program: PathBuf,
    idle: Mutex<Vec<Worker>>,
}

impl Pool {
    pub fn new(program: PathBuf) -> Self {
        Self { program, idle: Mutex::default() }
    }

    pub fn ask(&self, request: &Request, deadline: &Deadline) -> Result<Response, Reason> {
        let crash = |error: io::Error| Reason::Crash(format!("it could not be started: {error}"));
        let mut worker = self.take_idle().map_or_else(|| self.start().map_err(crash), Ok)?;
        let reply = worker.ask(request, deadline)?;
        if !matches!(reply, Response::OutOfMemory | Response::Failed(_)) {
            self.idle().push(worker);
        }
        Ok(reply)
    }

    /// Has a worker ready, or on its way. If none can be started, the first question says so.
    pub fn prepare(&self) {
        if self.idle().is_empty()
            && let Ok(worker) = self.start()
        {
            self.idle().push(worker);
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_idle(&self) -> Option<Worker> {
        let mut idle = self.idle();
        idle.retain_mut(|worker| matches!(worker.process.try_wait(), Ok(None)));
        idle.pop()
    }

    fn start(&self) -> io::Result<Worker> {
        let process = Command::new(&self.program)
            .arg(WORKER_ARGUMENT)
            .env("GLIBC_TUNABLES", ALLOCATOR_SETTINGS)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let ((requests, to_send), (received, replies)) = (mpsc::channel::<String>(), mpsc::channel());
        let mut worker = Worker { process, requests, replies };
        let pipes = worker.process.stdin.take().zip(worker.process.stdout.take());
        let (mut input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;

        // Writing to a stuck process blocks as reading does, so a thread does both.
        thread::Builder::new().spawn(move || {
            let mut lines = BufReader::new(output).lines();
            for request in to_send {
                input.write_all(request.as_bytes()).ok()?;
                received.send(lines.next()?.ok()?).ok()?;
            }
            Some(())
        })?;
        Ok(worker)
    }
}

#[derive(Debug)]
struct Worker {
    process: Child,
    requests: Sender<String>,
    replies: Receiver<String>,
}

impl Worker {
    fn ask(&mut self, request: &Request, deadline: &Deadline) -> Result<Response, Reason> {
        let garbled = |error: serde_json::Error| Reason::Crash(format!("its answer was garbled: {error}"));
        _ = self.requests.send(serde_json::to_string(request).map_err(garbled)? + "\n");
        match deadline.receive(&self.replies) {
            Ok(line) => serde_json::from_str(&line).map_err(garbled),
            Err(RecvTimeoutError::Timeout) => Err(Reason::Clock),
            Err(RecvTimeoutError::Disconnected) => Err(match self.stop() {
                Ok(status) if status.code() == Some(OUT_OF_MEMORY) => Reason::Memory,
                Ok(status) if status.code() == Some(NOT_LOADED) => {
                    Reason::Crash("its library could not be loaded; `hence --version` says why".into())
                }
                Ok(status) => Reason::Crash(format!("it ended with {status}")),
                Err(error) => Reason::Crash(error.to_string()),
            }),
        }
    }

    fn stop(&mut self) -> io::Result<ExitStatus> {
        _ = self.process.kill();
        self.process.wait()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.stop();
    }
}

/// Answers the requests on standard input, and ends the process when there are no more.
pub(crate) fn serve() -> ! {
    let setting = std::env::var(MEMORY_SETTING).ok().and_then(|text| text.parse().ok());
    let mib = setting.filter(|&mib| mib > 0).unwrap_or(MEMORY_MIB);
    limit_resources(mib);
    z3::set_global_param("memory_max_size", &mib.to_string());
    let (sender, requests) = mpsc::channel::<Request>();
    thread::spawn(move || {
        for request in requests {
            let failed = |_| Response::Failed("it stopped with an error".into());
            let reply = run::in_thread(request, None).unwrap_or_else(failed);
            _ = serde_json::to_string(&reply).map(|line| writeln!(io::stdout(), "{line}"));
        }
    });
    for line in io::stdin().lines().map_while(Result::ok) {
        let Ok(request) = serde_json::from_str(&line) else { break };
        _ = sender.send(request);
    }
    end_now()
}

/// Z3 counts only part of what it allocates, so there is a cap on the whole process above Z3's own. Linux counts
/// the whole of the stack, used or not.
fn limit_resources(mib: u32) {
    let bytes = run::STACK_BYTES as u64 + (u64::from(mib) << 20) * 7 / 4;
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, setrlimit};
        for (resource, most) in [(Resource::Data, bytes), (Resource::Core, 0)] {
            // This fails only where a lower cap is in force already.
            _ = setrlimit(resource, Rlimit { current: Some(most), maximum: Some(most) });
        }
    }
    #[cfg(any(windows, target_os = "macos"))]
    thread::spawn(move || end_above(bytes));
}

/// Ends the process once it holds more than `bytes`. Windows has no `setrlimit`, and on macOS it does not bound what
/// the allocator maps.
#[cfg(any(windows, target_os = "macos"))]
fn end_above(bytes: u64) {
    while let Some(used) = memory_stats::memory_stats() {
        // On Windows the "virtual" figure is what is committed. On macOS it is the whole address space.
        if (if cfg!(windows) { used.virtual_mem } else { used.physical_mem }) as u64 > bytes {
            std::process::exit(OUT_OF_MEMORY);
        }
        thread::sleep(std::time::Duration::from_millis(50));
    }
}

/// Skips the library's destructors, which could wait for a Z3 that is still running.
fn end_now() -> ! {
    #[cfg(unix)]
    let _ = rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::KILL);
    std::process::exit(0)
}
