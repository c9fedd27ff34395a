//! A check stops when its time is up, or nobody waits for it.

use super::*;
use crate::endless::{self, NEEDS_Z3, StuckZ3};

#[test]
fn a_check_is_stopped_at_the_time_limit() {
    let server = Server::start(Path::new("."), &["--time-limit", "1", "--budget", "1000000"]);
    assert_refused(server.call("POST", "/ask", &thorough(&endless::searches()).to_string()), 503, "stopped after 1 s");
    // Thorough checks take turns, so this one is answered only once that one has really ended.
    let mut replies = (0..60).map(|_| server.call("POST", "/ask", &thorough(RIGHT).to_string()));
    assert!(replies.any(|reply| reply.status == 200));
}

#[test]
fn a_check_is_stopped_when_the_page_no_longer_waits_for_it() {
    let server = Server::start(Path::new("."), &["--time-limit", "100000", "--budget", "1000000"]);
    let waiting = server.connect(&request("POST", "/ask", &thorough(&endless::searches()).to_string()));
    std::thread::sleep(Duration::from_millis(300));
    let quick = json!({ "question": "check", "thorough": false, "text": RIGHT });
    assert_eq!(server.ask(quick)["verdict"], "valid");
    drop(waiting);
    assert_eq!(server.check(RIGHT)["verdict"], "valid");
}

#[test]
fn z3_is_stopped_in_mid_question_and_the_question_can_be_asked_again() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    let z3 = StuckZ3::of(command.args(["serve", "--port", "0", "--time-limit", "100000"]));
    let server = Server::spawn(&mut command, "http://127.0.0.1:");
    let waiting = server.connect(&request("POST", "/ask", &thorough(NEEDS_Z3).to_string()));
    z3.assert_stopped_by(|| {
        // More checks than the server has room for queue up behind that one, and are given up.
        for _ in 0..100 {
            server.connect(&request("POST", "/ask", &thorough(RIGHT).to_string()));
        }
        assert_eq!(server.call("GET", "/", "").status, 200);
        drop(waiting);
    });
    assert_eq!(server.check(NEEDS_Z3)["verdict"], "invalid");
}

#[test]
#[cfg(target_os = "linux")]
fn every_kind_of_question_gives_its_thread_back() {
    let (server, text) = (Server::start(Path::new("."), &["--time-limit", "100000"]), endless::searches());
    let threads = || std::fs::read_dir(format!("/proc/{}/task", server.process.id())).unwrap().count();
    let idle = threads();
    for question in ["check", "cursor", "format"] {
        let body = json!({ "question": question, "thorough": false, "at": text.len(), "text": text });
        let waiting = server.connect(&request("POST", "/ask", &body.to_string()));
        // One thread attends the connection, and another checks.
        endless::eventually(|| threads().checked_sub(idle + 2));
        drop(waiting);
        endless::eventually(|| idle.checked_sub(threads()));
    }
}
