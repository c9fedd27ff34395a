//! Headless Chromium, through ChromeDriver.

use std::time::Instant;

use super::*;

pub struct Browser {
    driver: Server,
    session: String,
    /// Its profile and its downloads.
    pub folder: tempfile::TempDir,
}

impl Browser {
    pub fn open(server: &Server) -> Browser {
        let folder = tempfile::tempdir().unwrap();
        let driver = Server::spawn(Command::new("chromedriver").arg("--port=0"), "successfully on port ");
        let profile = format!("--user-data-dir={}", folder.path().join("profile").display());
        let mut arguments = vec!["--headless", "--disable-gpu", "--window-size=1280,860", "--no-first-run", &profile];
        arguments.extend([
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-quic",
        ]);
        arguments.extend(["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]);
        #[cfg(unix)]
        arguments.extend(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
        let options = json!({ "args": arguments, "prefs": { "download.default_directory": folder.path() } });
        let wanted = json!({ "goog:chromeOptions": options, "goog:loggingPrefs": { "browser": "ALL" } });
        let started =
            driver.call("POST", "/session", &json!({ "capabilities": { "alwaysMatch": wanted } }).to_string()).json();
        let browser = Browser {
            driver,
            session: format!("/session/{}", started["value"]["sessionId"].as_str().unwrap()),
            folder,
        };
        browser.command("url", json!({ "url": format!("http://127.0.0.1:{}/", server.port) }));
        browser.wait_for("#verdict.current");
        browser
    }

    #[track_caller]
    pub fn command(&self, name: &str, parameters: Value) -> Value {
        self.driver.call("POST", &format!("{}/{name}", self.session), &parameters.to_string()).json()["value"].take()
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        self.command("execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    pub fn texts(&self, selector: &str) -> Vec<String> {
        let found =
            self.evaluate(&format!("[...document.querySelectorAll({selector:?})].map((own) => own.textContent)"));
        serde_json::from_value(found).unwrap()
    }

    /// What is in the editor.
    pub fn text(&self) -> String {
        self.evaluate("document.getElementById('text').value").as_str().unwrap().to_owned()
    }

    #[track_caller]
    pub fn wait_until(&self, holds: impl Fn() -> bool) {
        let deadline = Instant::now() + Duration::from_secs(90);
        while !holds() {
            assert!(Instant::now() < deadline, "{}\n{:?}", self.text(), self.texts("#feedback"));
            std::thread::sleep(Duration::from_millis(30));
        }
    }

    #[track_caller]
    pub fn wait_for(&self, selector: &str) {
        self.wait_until(|| !self.texts(selector).is_empty());
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.act(selector, "click", json!({}));
    }

    /// Types in the editor, where its cursor is.
    pub fn press(&self, keys: &str) {
        self.act("#text", "value", json!({ "text": keys }));
    }

    #[track_caller]
    fn act(&self, selector: &str, action: &str, parameters: Value) {
        self.wait_for(selector);
        let found = self.command("element", json!({ "using": "css selector", "value": selector }));
        let id = found.as_object().and_then(|found| found.values().next()?.as_str()).unwrap();
        self.command(&format!("element/{id}/{action}"), parameters);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver.call("DELETE", &self.session, "");
    }
}
