//! Which requests are answered at all.
//!
//! Any page that the user visits can make their browser send requests to loopback. Such a request
//! names that page as its origin or, if the page's own name was pointed at loopback, as its host.

use super::http::{Head, Response, Status};

pub fn admit(head: &Head, port: u16) -> Result<(), Response> {
    let refuse = |why: &str| Err(Response::refusal(Status::FORBIDDEN, why));
    let is_own = |host: &str| {
        let (name, own_port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && own_port == port.to_string()
    };
    let host = match head.values("Host")[..] {
        [host] if is_own(host) => host,
        _ => return refuse(&format!("the playground answers only at http://127.0.0.1:{port}/")),
    };
    // A link from elsewhere may open the page, which holds nothing of the user's.
    let is_link = head.method == "GET" && head.path == "/";
    if head.values("Origin").iter().any(|origin| origin.strip_prefix("http://") != Some(host))
        || !is_link && head.values("Sec-Fetch-Site").iter().any(|site| !["same-origin", "none"].contains(site))
    {
        return refuse("the playground answers only its own page");
    }
    // No form can send this type, and no other origin's script may without asking first.
    let is_json = |media_type: &&str| media_type.split(';').next() == Some("application/json");
    if head.method == "POST" && !head.values("Content-Type").first().is_some_and(is_json) {
        return Err(Response::refusal(Status::WRONG_TYPE, "the request must be application/json"));
    }
    Ok(())
}
