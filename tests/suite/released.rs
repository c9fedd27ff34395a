//! Files that were stored for an earlier release still get the reports that it gave.

use std::fs;
use std::mem::discriminant;
use std::path::Path;

use serde_json::Value;

use crate::support::hence;

/// Fields that keep their type, and whose values may improve.
const FREE: [&str; 6] = ["message", "help", "output", "column", "end_line", "end_column"];

/// Where a report departs from the stored one. It may have more fields, and more diagnostics.
fn departure(stored: &Value, now: &Value, key: &str) -> Option<String> {
    let agrees = match (stored, now) {
        (Value::Object(stored), Value::Object(now)) => {
            return stored.iter().find_map(|(key, value)| match now.get(key) {
                Some(now) => departure(value, now, key),
                None => Some(format!("`{key}` is gone")),
            });
        }
        (Value::Array(stored), Value::Array(now)) if key == "diagnostics" => {
            stored.iter().all(|stored| now.iter().any(|now| departure(stored, now, "").is_none()))
        }
        (Value::Array(stored), Value::Array(now)) if stored.len() == now.len() => {
            return stored.iter().zip(now).find_map(|(stored, now)| departure(stored, now, key));
        }
        (Value::Null | Value::String(_), Value::Null | Value::String(_)) if key == "help" => true,
        _ if FREE.contains(&key) => discriminant(stored) == discriminant(now),
        _ => stored == now,
    };
    (!agrees).then(|| format!("`{key}` was {stored} and is {now}"))
}

#[track_caller]
fn assert_unchanged(report: &str, code: i32, arguments: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/v1");
    let output = hence().current_dir(&folder).args(arguments.split(' ')).output().unwrap();
    let stored = serde_json::from_slice(&fs::read(folder.join("reports").join(report)).unwrap()).unwrap();
    assert_eq!(departure(&stored, &serde_json::from_slice(&output.stdout).unwrap(), ""), None);
    assert_eq!(output.status.code(), Some(code));
}

#[test]
fn proof_files() {
    assert_unchanged("items.json", 0, "check items.proof --format json");
    assert_unchanged("mistakes.json", 1, "check mistakes.proof --format json");
    assert_unchanged("bare.json", 0, "check --language copl/EvalML3 bare.txt --format json");
}

#[test]
fn definitions() {
    assert_unchanged("languages.json", 1, "check languages.proof --format json");
}

#[test]
fn no_name_has_become_a_keyword() {
    assert_unchanged("names.json", 0, "check names.proof --format json");
}

#[test]
fn an_assignment_and_its_scores() {
    assert_unchanged("class.json", 0, "grade course/assignment.toml --class course/class --format json");
    for format in ["gradescope", "prairielearn"] {
        let arguments = format!("grade course/assignment.toml course/class/slips.proof --format {format}");
        assert_unchanged(&format!("{format}.json"), 0, &arguments);
    }
}

#[test]
fn a_report_may_grow_and_be_reworded_but_not_change() {
    let compare = |now: &str| {
        let stored = serde_json::json!({"score": 1, "diagnostics": [{"code": "hole", "message": "a"}]});
        departure(&stored, &serde_json::from_str(now).unwrap(), "").is_some()
    };
    assert!(!compare(r#"{"score": 1, "new": 0, "diagnostics": [{}, {"code": "hole", "message": "b"}]}"#));
    assert!(compare(r#"{"score": 2, "diagnostics": [{"code": "hole", "message": "a"}]}"#));
    assert!(compare(r#"{"score": 1, "diagnostics": [{"code": "type", "message": "a"}]}"#));
    assert!(compare(r#"{"score": 1, "diagnostics": [{"code": "hole"}]}"#));
}
