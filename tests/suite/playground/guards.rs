//! Whom the playground answers, for how long, and from which files.

use std::fs;

use super::*;
use crate::support::hence;

#[test]
fn it_answers_only_to_its_own_name() {
    let server = Server::plain();
    let get = |headers: &str| server.send(&format!("GET /start HTTP/1.1\r\n{headers}\r\n"));
    for own in ["Host: 127.0.0.1:PORT\r\n", "host: LocalHost:PORT\r\n"] {
        assert_eq!(get(own).status, 200);
    }
    let others = [
        "other.invalid:PORT",
        "localhost.other.invalid:PORT",
        "127.0.0.1",
        "127.0.0.1:PORT0",
        "localhost:PORT\r\nHost: a",
    ];
    for headers in others.map(|host| format!("Host: {host}\r\n")).into_iter().chain([String::new()]) {
        assert_refused(get(&headers), 403, "answers only at http://127.0.0.1:");
    }
}

#[test]
fn it_answers_only_its_own_page() {
    let (server, question) = (Server::plain(), request("POST", "/ask", &thorough(RIGHT).to_string()));
    let with = |request: &str, header: &str| server.send(&request.replacen("\r\n", &format!("\r\n{header}\r\n"), 1));
    assert_eq!(with(&question, "Origin: http://127.0.0.1:PORT\r\nSec-Fetch-Site: same-origin").status, 200);
    let origins = ["http://other.invalid", "null", "http://127.0.0.1:PORT0", "https://127.0.0.1:PORT"];
    let sites = ["cross-site", "same-site"].map(|site| format!("Sec-Fetch-Site: {site}"));
    for header in origins.map(|origin| format!("Origin: {origin}")).into_iter().chain(sites) {
        assert_refused(with(&question, &header), 403, "only its own page");
        assert_refused(with(&request("GET", "/start", ""), &header), 403, "only its own page");
    }
    assert_refused(server.send(&question.replace("application/json", "text/plain")), 415, "application/json");
    let linked = with(&request("GET", "/?from=notes", ""), "Sec-Fetch-Site: cross-site");
    assert!(linked.status == 200 && linked.head.contains("default-src 'none'"), "{}", linked.head);
}

#[test]
fn the_size_of_a_request_is_bounded() {
    let (server, question) = (Server::plain(), thorough(RIGHT).to_string());
    let padded =
        |length: usize| server.call("POST", "/ask", &(question.clone() + &" ".repeat(length - question.len())));
    assert_eq!(padded(1 << 20).json()["verdict"], "valid");
    assert_refused(padded((1 << 20) + 1), 413, "at most 1 MiB");
    let claiming = |header: &str| server.send(&request("POST", "/ask", "").replace("Content-Length: 0", header));
    assert_refused(claiming("Content-Length: 999999999999999"), 413, "at most 1 MiB");
    assert_refused(claiming("Transfer-Encoding: chunked"), 411, "length");
    assert_refused(claiming(&format!("Cookie: {}", "a".repeat(20_000))), 431, "too large");
    assert_refused(server.send("\u{1}\u{2}\r\n\r\n"), 400, "not HTTP");
    assert_refused(server.call("POST", "/ask", "{\"text\": 1}"), 400, "invalid type");
    assert_eq!(server.check(RIGHT)["verdict"], "valid");
}

#[test]
fn a_request_that_stalls_is_refused_and_holds_up_no_other() {
    let server = Server::start(Path::new("."), &["--time-limit", "1"]);
    let stalled =
        ["GET / HTTP/1.1\r\nHo", request("POST", "/ask", "{}").trim_end_matches('}')].map(|sent| server.connect(sent));
    assert_eq!(server.call("GET", "/", "").status, 200);
    stalled.into_iter().for_each(|stream| assert_refused(Reply::read(stream), 408, "too long"));
}

#[test]
fn it_reads_only_the_named_file_and_its_language() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let naming = |file: &str| RIGHT.replace("exp", &format!("\"{file}\""));
    write("base.lang", "language base\nextends exp\n");
    write("mine.lang", "language mine\nextends \"base.lang\"\n");
    write("other.lang", "answers to question 1\n");
    write("a.proof", &naming("mine.lang"));
    let server = Server::start(folder.path(), &["a.proof"]);
    assert_eq!(server.call("GET", "/start", "").json()["file"]["text"], naming("mine.lang"));
    assert_eq!(server.check(&naming("mine.lang"))["verdict"], "valid");

    let whole_path = folder.path().join("other.lang");
    for file in ["other.lang", "missing.lang", "mine.lang/../other.lang", whole_path.to_str().unwrap()] {
        let found = server.check(&naming(file));
        assert!(found["diagnostics"][0]["message"].as_str().unwrap().contains("not among the files"), "{found}");
        assert!(!found.to_string().contains("answers"), "{found}");
        assert_eq!(server.ask(json!({ "question": "cursor", "at": 0, "text": naming(file) }))["language"], Value::Null);
    }
    for path in ["/a.proof", "/other.lang", "/../other.lang"] {
        assert_refused(server.call("GET", path, ""), 404, "no such page");
    }
    assert_eq!(Server::start(folder.path(), &[]).check(&naming("mine.lang"))["verdict"], "invalid");

    write("base.lang", "language base\nextends exp\nremove rules B-Num\n");
    assert_eq!(server.check(&naming("mine.lang"))["diagnostics"][0]["code"], "unknown-rule");
}

#[test]
fn it_says_why_it_cannot_start() {
    let server = Server::plain();
    let fails = |arguments: &[&str], why: &str| {
        let output = hence().arg("serve").args(arguments).timeout(Duration::from_secs(60)).assert().code(2);
        assert!(String::from_utf8_lossy(&output.get_output().stderr).contains(why));
    };
    fails(&["--port", "0", "missing.proof"], "cannot read missing.proof");
    fails(&["--port", &server.port.to_string()], "cannot listen on port");
}

#[test]
fn it_reads_only_the_proofs_that_the_named_file_uses() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let using = |file: &str| format!("language exp\nuse \"{file}\"\n{}", crate::used_files::TURNED);
    write("inner.proof", crate::used_files::SWAP);
    write("lemmas.proof", "use \"inner.proof\"\n");
    write("other.proof", "answers to question 1\n");
    write("a.proof", &using("lemmas.proof"));
    let server = Server::start(folder.path(), &["a.proof"]);
    assert_eq!(server.check(&using("lemmas.proof"))["verdict"], "valid");
    for file in ["other.proof", "missing.proof", "lemmas.proof/../other.proof"] {
        let found = server.check(&using(file));
        assert!(found["diagnostics"][0]["message"].as_str().unwrap().contains("not among the files"), "{found}");
        assert!(!found.to_string().contains("answers"), "{found}");
    }
    assert_eq!(Server::start(folder.path(), &[]).check(&using("lemmas.proof"))["verdict"], "invalid");
}

#[test]
fn the_files_of_a_question_may_name_each_other_and_nothing_new_on_the_disk() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("other.lang"), "answers to question 1\n").unwrap();
    let server = Server::start(folder.path(), &[]);
    let check = |parent: &str, base: &str| {
        let mut question = thorough(&RIGHT.replace("exp", "\"./mine.lang\""));
        question["files"] = json!({ "mine.lang": format!("language mine\nextends \"{parent}\"\n"), "base.lang": base });
        server.ask(question)
    };
    assert_eq!(check("base.lang", "language base\nextends exp\n")["verdict"], "valid");
    let without = check("base.lang", "language base\nextends exp\nremove rules B-Num\n");
    assert_eq!(without["diagnostics"][0]["code"], "unknown-rule");

    let mut edited = thorough("language mine\nextends \"other.lang\"\n");
    edited["name"] = json!("mine.lang");
    assert!(!server.ask(edited).to_string().contains("answers"));
    let found = check("other.lang", "").to_string();
    assert!(found.contains("not among the files") && !found.contains("answers"), "{found}");
}

#[test]
fn a_site_of_this_version_lends_its_editor_and_its_book_and_no_more() {
    let site = tempfile::tempdir().unwrap();
    fs::create_dir(site.path().join("book")).unwrap();
    for name in ["codemirror.js", "book/index.html", "notes.txt"] {
        fs::write(site.path().join(name), name).unwrap();
    }
    let serve = |version: &str| {
        fs::write(site.path().join("start.json"), json!({ "version": version }).to_string()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
        Server::spawn(command.env("HENCE_SITE", site.path()).args(["serve", "--port", "0"]), "http://127.0.0.1:")
    };
    let server = serve(env!("CARGO_PKG_VERSION"));
    assert_eq!(server.call("GET", "/start.json", "").json()["editor"], "codemirror.js");
    assert_eq!(server.call("GET", "/book/", "").body, "book/index.html");
    for path in ["/notes.txt", "/book/../notes.txt", "/book/..\\notes.txt", "/book/%2e%2e/notes.txt"] {
        assert_refused(server.call("GET", path, ""), 404, "no such page");
    }
    let server = serve("0.0.0");
    assert_eq!(server.call("GET", "/start.json", "").json()["editor"], Value::Null);
    assert_refused(server.call("GET", "/codemirror.js", ""), 404, "no such page");
}
