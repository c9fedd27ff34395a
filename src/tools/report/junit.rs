//! JUnit XML, as CI systems read it.
//!
//! GitLab shows only the content of a `failure`, and keeps only the first of two cases with one
//! name. So diagnostics go in the content, and a repeated name is numbered.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{Style, standing};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::check::{Report, Verdict};

pub struct Suite {
    pub name: String,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    pub file: Option<String>,
    pub status: Status,
    /// One line on the result.
    pub summary: String,
    pub details: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Passed,
    Failed,
    /// The checker could not tell.
    Error,
    /// It is not for the checker to tell.
    Skipped,
}

/// The report on a run of `check`. What is wrong outside a file's proofs is a case of its own.
pub fn files(out: &mut dyn Write, reports: &[Report]) -> io::Result<()> {
    let suite = |report: &Report| {
        let case = |name: &str, verdict, summary, diagnostics: &[Diagnostic]| Case {
            name: name.to_owned(),
            file: Some(report.path.clone()),
            status: match verdict {
                Verdict::Valid => Status::Passed,
                Verdict::Undecided => Status::Error,
                Verdict::Invalid | Verdict::Incomplete => Status::Failed,
            },
            summary,
            details: diagnostics
                .iter()
                .take(100)
                .map(|found| Style::PLAIN.diagnostic(found, &report.path) + "\n")
                .collect(),
        };
        let has_errors = report.diagnostics.iter().any(|found| found.severity == Severity::Error);
        let is_to_blame = has_errors || report.proofs.iter().all(|proof| proof.verdict > report.verdict);
        let rest = if is_to_blame { report.verdict } else { Verdict::Valid };
        let rest =
            (!report.diagnostics.is_empty()).then(|| case("(file)", rest, rest.to_string(), &report.diagnostics));
        let proofs =
            report.proofs.iter().map(|proof| case(&proof.name, proof.verdict, standing(proof), &proof.diagnostics));
        Suite { name: report.path.clone(), cases: rest.into_iter().chain(proofs).collect() }
    };
    write(out, "hence check", &reports.iter().map(suite).collect::<Vec<_>>())
}

pub fn write(out: &mut dyn Write, name: &str, suites: &[Suite]) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(&mut *out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let all = suites.iter().flat_map(|suite| &suite.cases);
    xml.create_element("testsuites")
        .with_attributes(totals(name, all))
        .write_inner_content(|xml| suites.iter().try_for_each(|suite| write_suite(xml, suite)))?;
    writeln!(out)
}

fn write_suite(xml: &mut Writer<impl Write>, suite: &Suite) -> io::Result<()> {
    let element = xml.create_element("testsuite").with_attributes(totals(&suite.name, suite.cases.iter()));
    let mut taken = HashSet::new();
    let written = element.write_inner_content(|xml| {
        for (at, case) in suite.cases.iter().enumerate() {
            let name = if taken.insert(&case.name) { case.name.clone() } else { format!("{} ({})", case.name, at + 1) };
            xml.create_element("testcase")
                .with_attributes([("classname", legal(&suite.name)), ("name", legal(&name))])
                .with_attributes(case.file.as_deref().map(|file| ("file", legal(file))))
                .write_inner_content(|xml| write_result(xml, case))?;
        }
        Ok(())
    });
    written.map(drop)
}

fn write_result(xml: &mut Writer<impl Write>, case: &Case) -> io::Result<()> {
    let element = match case.status {
        Status::Passed => xml.create_element("system-out"),
        Status::Failed => xml.create_element("failure").with_attribute(("message", legal(&case.summary))),
        Status::Skipped => xml.create_element("skipped").with_attribute(("message", legal(&case.summary))),
        Status::Error => xml.create_element("error").with_attribute(("message", legal(&case.summary))),
    };
    let content = format!("{}\n{}", case.summary, case.details);
    element.write_text_content(BytesText::new(&legal(content.trim_end()))).map(drop)
}

fn totals<'a>(name: &'a str, cases: impl Iterator<Item = &'a Case> + Clone) -> [(&'a str, Cow<'a, str>); 4] {
    let count = |status| cases.clone().filter(|case| case.status == status).count().to_string().into();
    let tests = cases.clone().count().to_string().into();
    [("name", legal(name)), ("tests", tests), ("failures", count(Status::Failed)), ("errors", count(Status::Error))]
}

/// The text without the characters that XML 1.0 has no way to write.
fn legal(text: &str) -> Cow<'_, str> {
    let is_illegal = |c: char| (c.is_control() && c != '\n' && c != '\t') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    if text.contains(is_illegal) { text.replace(is_illegal, "?").into() } else { text.into() }
}
