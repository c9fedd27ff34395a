//! The back end of a web page, whose worker lends a Z3 that takes SMT-LIB commands.
//!
//! The page stops Z3 by ending the worker, so it is the page that remembers the answers and watches the clock.

use serde_json::json;

use super::backend::{Backend, Question, Request, Response, Setting};
use super::decision::Reason;
use super::model::{self, Map, Model};
use crate::base::halt::Halt;

/// Calls one of the worker's functions with a text, and gives its reply.
///
/// | name | text | reply |
/// | --- | --- | --- |
/// | `recall` | a request | what `finish` was told for it, or nothing |
/// | `begin` | a request and its patience | why there is no Z3, or nothing once there is a fresh context |
/// | `evaluate` | commands | Z3's output |
/// | `finish` | the outcome | |
pub type Call = fn(name: &str, text: &str) -> String;

/// How many times longer Z3 may take as WebAssembly.
const SLOWDOWN: u32 = 2;

#[derive(Debug)]
pub(super) struct PageZ3(pub Call);

impl Backend for PageZ3 {
    fn recall(&self, request: &Request) -> Option<Result<Response, Reason>> {
        serde_json::from_str(&self.0("recall", &json!(request).to_string())).ok()
    }

    fn ask(&self, request: &Request, _: &Halt) -> Result<Response, Reason> {
        let patience = (SLOWDOWN * request.question.patience()).as_secs_f64();
        let why = self.0("begin", &json!({ "request": json!(request).to_string(), "patience": patience }).to_string());
        if !why.is_empty() {
            return Err(Reason::Crash(why));
        }
        let outcome = Ok(self.answer(request));
        self.0("finish", &json!(outcome).to_string());
        outcome
    }
}

impl PageZ3 {
    fn evaluate(&self, commands: &str) -> String {
        self.0("evaluate", commands)
    }

    fn answer(&self, Request { question, wanted }: &Request) -> Response {
        // Z3 skips a command that it cannot read, and would answer about the rest.
        if !self.evaluate(&question.script).trim().is_empty() {
            return Response::Failed("it could not read the question".into());
        }
        match self.evaluate(&check_sat(question)).trim() {
            "unsat" => Response::Unsatisfiable,
            "sat" => model::read(self, wanted),
            "unknown" => Response::unknown(&self.evaluate("(get-info :reason-unknown)")),
            other => Response::unknown(other),
        }
    }

    fn values(&self, terms: impl Iterator<Item = String>) -> String {
        self.evaluate(&terms.map(|term| format!("(eval {term} :completion true)")).collect::<String>())
    }
}

impl Model for PageZ3 {
    fn text(&self) -> String {
        self.evaluate("(get-model)")
    }

    fn integer(&self, name: &str) -> Option<String> {
        decimals(&self.values([format!("|{name}|")].into_iter()))?.pop()
    }

    fn truth(&self, name: &str) -> Option<bool> {
        self.values([format!("|{name}|")].into_iter()).trim().parse().ok()
    }

    fn cells(&self, map: Map, indices: &[i64]) -> Option<Vec<String>> {
        let head = match map {
            Map::Array(name) => format!("select |{name}|"),
            Map::Row(name, row) => format!("select (select |{name}| {})", numeral(row)),
            Map::Function(name) => format!("|{name}|"),
        };
        let values = self.values(indices.iter().map(|&index| format!("({head} {})", numeral(index))));
        decimals(&values).filter(|values| values.len() == indices.len())
    }
}

fn check_sat(Question { strategy, budget, .. }: &Question) -> String {
    let mut tactics = String::new();
    for (name, settings) in strategy.tactics() {
        let settings = settings.iter().map(|(key, setting)| match setting {
            Setting::Flag(flag) => format!(" :{key} {flag}"),
            Setting::Number(number) => format!(" :{key} {number}"),
        });
        tactics += &format!(" (using-params {name}{})", settings.collect::<String>());
    }
    format!("(set-option :rlimit {budget})(check-sat-using (then{tactics}))(set-option :rlimit 0)")
}

fn numeral(number: i64) -> String {
    if number < 0 { format!("(- {})", number.unsigned_abs()) } else { number.to_string() }
}

/// The numbers in Z3's output, if it has nothing else.
fn decimals(output: &str) -> Option<Vec<String>> {
    let (mut numbers, mut sign) = (Vec::new(), "");
    for word in output.split(|c: char| c.is_whitespace() || c == ')').filter(|word| !word.is_empty()) {
        match word {
            "(-" => sign = "-",
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                numbers.push([std::mem::take(&mut sign), word].concat())
            }
            _ => return None,
        }
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::backend::{Strategy, ValueKind};

    fn ask(call: Call) -> String {
        let question = Question { script: "(assert (< x 0))".into(), strategy: Strategy::Algebra, budget: 9 };
        json!(PageZ3(call).ask(&Request { question, wanted: vec![("x".into(), ValueKind::Int)] }, &Halt::default()))
            .to_string()
    }

    fn z3(text: &str, [read, checked, value]: [&str; 3]) -> String {
        let replies = [("(assert", read), ("(set-option", checked), ("(eval", value)];
        replies.iter().find(|(command, _)| text.starts_with(command)).map_or("", |(_, reply)| reply).to_owned()
    }

    #[test]
    fn only_a_clean_unsat_is_a_proof() {
        assert_eq!(ask(|_, text| z3(text, ["", "unsat\n", ""])), r#"{"Ok":"Unsatisfiable"}"#);
        assert_eq!(ask(|_, text| z3(text, ["", "(error \"canceled\")\nunsat\n", ""])), r#"{"Ok":"Unknown"}"#);
        let unread = r#"{"Ok":{"Failed":"it could not read the question"}}"#;
        assert_eq!(ask(|_, text| z3(text, ["(error \"unknown constant\")", "unsat\n", ""])), unread);
    }

    #[test]
    fn a_model_is_read_only_if_its_values_are_numbers() {
        assert!(ask(|_, text| z3(text, ["", "sat\n", "(-\n  7)\n"])).contains(r#""value":"-7""#));
        assert_eq!(ask(|_, text| z3(text, ["", "sat\n", "(error \"line 1 column 7\")"])), r#"{"Ok":"Unknown"}"#);
    }

    #[test]
    fn a_page_without_z3_says_why() {
        assert_eq!(ask(|_, _| "offline".into()), r#"{"Err":{"Crash":"offline"}}"#);
    }
}
