//! The `vary` key: names whose values differ from student to student.

use toml::de::DeValue;

use super::fields::{Fields, Value, span_of};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::syntax::is_word;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    /// Where its name and values are.
    pub span: Span,
    values: Values,
}

#[derive(Clone)]
enum Values {
    List(Vec<String>),
    Range { first: i64, count: u64 },
}

impl Variable {
    /// How many values it has, which is at least one.
    pub fn count(&self) -> u64 {
        match &self.values {
            Values::List(values) => values.len() as u64,
            Values::Range { count, .. } => *count,
        }
    }

    /// Its values, unless they are a range.
    pub fn listed(&self) -> &[String] {
        if let Values::List(values) = &self.values { values } else { &[] }
    }

    pub fn value(&self, position: u64) -> String {
        match &self.values {
            Values::List(values) => values[position as usize].clone(),
            Values::Range { first, .. } => first.saturating_add_unsigned(position).to_string(),
        }
    }
}

/// A problem's variables, in the order that they are written.
pub fn read(fields: &mut Fields) -> Vec<Variable> {
    let kind = r#"a table of names and their values, such as { N = [2, 3, 4], M = "10..99" }"#;
    let table = fields.get("vary", kind, |value| value.get_ref().as_table().filter(|table| !table.is_empty()));
    let mut variables = Vec::new();
    for (key, value) in table.into_iter().flatten() {
        let name = key.get_ref().to_string();
        match values(value) {
            _ if !is_word(&name) => {
                fields.report(mistake(span_of(key), &format!("no `def` can be named {}", quoted(&name))))
            }
            Ok(values) => variables.push(Variable { name, span: span_of(key).to(span_of(value)), values }),
            Err(fault) => fields.report(fault),
        }
    }
    variables.sort_by_key(|variable| variable.span.start);
    variables
}

fn mistake(span: Span, message: &str) -> Fault {
    Fault::error(Code::Assignment, span, message)
}

fn values(value: &Value) -> Result<Values, Fault> {
    let read = match value.get_ref() {
        DeValue::Array(items) if !items.is_empty() => {
            Some(Values::List(items.iter().map(phrase).collect::<Result<_, _>>()?))
        }
        other => other.as_str().and_then(range),
    };
    read.ok_or_else(|| {
        mistake(span_of(value), "this gives no values to choose from")
            .help(r#"give a list, such as [2, "1 + 1"], or a range from least to greatest, such as "10..99""#)
    })
}

fn range(text: &str) -> Option<Values> {
    let (first, last) = text.split_once("..")?;
    let (first, last): (i64, i64) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
    Some(Values::Range { first, count: u64::try_from(last.checked_sub(first)?).ok()? + 1 })
}

fn phrase(value: &Value) -> Result<String, Fault> {
    let phrase = match value.get_ref() {
        DeValue::Integer(n) => i64::from_str_radix(n.as_str(), n.radix()).ok().map(|n| n.to_string()),
        DeValue::Boolean(truth) => Some(truth.to_string()),
        other => other.as_str().map(|text| text.trim().to_owned()),
    };
    let is_line = |text: &String| !text.is_empty() && !text.contains(char::is_control);
    phrase.filter(is_line).ok_or_else(|| mistake(span_of(value), "a value is a whole number, or one line in quotes"))
}
