//! The assignment file, as it is written.
//!
//! It is read from TOML's own tree rather than through serde, so that one run reports every
//! mistake, each at its place. Nothing here knows a language: goals and preludes stay text.

mod fields;
mod redact;
mod vary;

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use self::fields::{Choice, Fields};
pub use self::fields::{Partial, Text};
pub use self::vary::Variable;
use super::Points;
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::check::Assertions;

pub struct Assignment {
    pub path: PathBuf,
    pub source: Source,
    pub title: String,
    /// Prose for the whole sheet, in Markdown.
    pub text: Option<Text>,
    /// The language of the problems that name none.
    pub language: Option<Text>,
    /// The options at the top of the file.
    pub options: Options,
    pub problems: Vec<Problem>,
}

#[derive(Clone)]
pub struct Problem {
    pub name: Text,
    /// Prose, in Markdown.
    pub text: Option<Text>,
    /// It is empty for a design, and for a problem that is marked by hand.
    pub goal: Text,
    /// The path of a model solution.
    pub solution: Option<Text>,
    /// Where it says that a person marks it, if it does.
    pub manual: Option<Span>,
    /// The path of the definition that a student's own rules are tested against.
    pub design: Option<Text>,
    pub language: Text,
    /// The cases of an induction that must be written out.
    pub cases: Vec<Text>,
    /// Where the problem says that a proof of the goal's negation will do, if it does.
    pub prove_or_refute: Option<Span>,
    /// Where it says that only the weakest precondition will do, if it does.
    pub weakest: Option<Span>,
    /// The names whose values are drawn for each student.
    pub vary: Vec<Variable>,
    pub options: Options,
}

/// What a problem takes from the top of the file, unless it says otherwise.
#[derive(Clone)]
pub struct Options {
    pub prelude: Option<Text>,
    pub points: Points,
    /// The judgement forms that may be left `by auto`.
    pub auto: Vec<Text>,
    /// The kinds of item that may answer. It is empty if the file does not say.
    pub forms: Vec<Form>,
    pub assertions: Assertions,
    pub partial: Partial,
    pub unnamed_rules: bool,
    pub long_steps: bool,
    pub visibility: Visibility,
    pub feedback: Feedback,
}

/// Declares an enum whose values are words of the assignment file.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub enum $name { $($variant),* }

        impl Choice for $name {
            const ALL: &[(&str, Self)] = &[$(($word, Self::$variant)),*];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str(match self { $(Self::$variant => $word),* })
            }
        }
    };
}

choice! {
    /// A kind of item that can answer a problem.
    Form { Proof = "proof", Trace = "trace", Program = "program", Procedure = "procedure", Theorem = "theorem" }
}
choice! {
    /// When Gradescope shows a problem's result.
    Visibility { Visible = "visible", Hidden = "hidden", Due = "after_due_date", Published = "after_published" }
}
choice! {
    /// How much the reports say about a wrong answer.
    Feedback { Full = "full", Location = "location", Verdict = "verdict" }
}

impl Choice for Assertions {
    const ALL: &[(&str, Self)] = &[("exact", Self::Exact), ("equivalent", Self::Equivalent)];
}

impl Default for Options {
    fn default() -> Options {
        Options {
            prelude: None,
            points: Points::ONE,
            auto: Vec::new(),
            forms: Vec::new(),
            assertions: Assertions::Exact,
            partial: Partial::Nothing,
            unnamed_rules: false,
            long_steps: false,
            visibility: Visibility::Visible,
            feedback: Feedback::Full,
        }
    }
}

impl Options {
    fn overridden(&self, fields: &mut Fields) -> Options {
        Options {
            prelude: fields.text("prelude").or_else(|| self.prelude.clone()),
            points: fields.points("points").unwrap_or(self.points),
            auto: fields.texts("auto").unwrap_or_else(|| self.auto.clone()),
            forms: fields.choices("form").unwrap_or_else(|| self.forms.clone()),
            assertions: fields.choice("assertions").unwrap_or(self.assertions),
            partial: fields.partial("partial").unwrap_or(self.partial),
            unnamed_rules: fields.flag("unnamed_rules").unwrap_or(self.unnamed_rules),
            long_steps: fields.flag("long_steps").unwrap_or(self.long_steps),
            visibility: fields.choice("visibility").unwrap_or(self.visibility),
            feedback: fields.choice("feedback").unwrap_or(self.feedback),
        }
    }
}

impl Assignment {
    /// Reads the text of the file at `path`. Problems that are too broken to use are left out, so
    /// the assignment is fit for grading only if there are no faults.
    pub fn parse(path: &Path, text: &str) -> (Assignment, Vec<Fault>) {
        let mut assignment = Assignment {
            path: path.to_owned(),
            source: Source::verbatim(path.to_string_lossy(), text),
            title: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            text: None,
            language: None,
            options: Options::default(),
            problems: Vec::new(),
        };
        let mut faults = Vec::new();
        match DeTable::parse(&regular(text)) {
            Ok(table) => assignment.read(table.get_ref(), &mut faults),
            Err(error) => faults.push(malformed(&error, text)),
        }
        (assignment, faults)
    }

    fn read(&mut self, table: &DeTable, faults: &mut Vec<Fault>) {
        let mut top = Fields::new(table, Span::default(), faults);
        if let Some(title) = top.text("title") {
            self.title = title.value;
        }
        self.text = top.text("text");
        self.language = top.text("language");
        let has_language = top.has("language");
        self.options = self.options.overridden(&mut top);
        for key in ["cases", "prove_or_refute", "weakest", "manual", "design", "vary"] {
            top.forbid(key, "is about one goal, so it belongs under a `[[problem]]`");
        }
        let shared_solution = top.text("solution");
        let tables = top.tables("problem");
        top.require("problem", "this assignment sets no problem", "start each with a line `[[problem]]`");
        top.finish();
        for (table, span) in tables {
            let mut fields = Fields::new(table, span, faults);
            let (name, text, mut goal) = (fields.text("name"), fields.text("text"), fields.text("goal"));
            let shared_solution = shared_solution.clone().filter(|_| !fields.has("vary"));
            let (solution, design) = (fields.text("solution").or(shared_solution), fields.text("design"));
            let is_manual = fields.flag("manual") == Some(true);
            let manual = fields.place("manual").filter(|_| is_manual);
            if let Some(span) = manual.or(design.as_ref().map(|design| design.span)) {
                for key in ["goal", "vary"] {
                    fields.forbid(key, "has no meaning in a design, or in a problem that is marked by hand");
                }
                goal = Some(Text { value: String::new(), span });
            }
            let language = fields.text("language").or_else(|| self.language.clone());
            let options = self.options.overridden(&mut fields);
            let cases = fields.some_texts("cases").unwrap_or_default();
            let may_refute = fields.flag("prove_or_refute") == Some(true);
            let prove_or_refute = fields.place("prove_or_refute").filter(|_| may_refute);
            let wants_weakest = fields.flag("weakest") == Some(true);
            let weakest = fields.place("weakest").filter(|_| wants_weakest);
            let vary = if manual.is_none() && design.is_none() { vary::read(&mut fields) } else { Vec::new() };
            fields.require("name", "this problem has no `name`", "it is answered by the proof of that name");
            if manual.is_none() && design.is_none() {
                fields.require(
                    "goal",
                    "this problem has no `goal`",
                    "give the judgement or formula to prove, in quotes",
                );
            }
            if !has_language {
                fields.require("language", "this problem has no `language`", "set it here or at the top of the file");
            }
            fields.finish();
            if let (Some(name), Some(goal), Some(language)) = (name, goal, language) {
                faults.extend(self.unfit_name(&name));
                self.problems.push(Problem {
                    name,
                    text,
                    goal,
                    solution,
                    manual,
                    design,
                    language,
                    cases,
                    prove_or_refute,
                    weakest,
                    vary,
                    options,
                });
            }
        }
    }

    fn unfit_name(&self, name: &Text) -> Option<Fault> {
        let shown = quoted(&name.value);
        if let Some(first) = self.problems.iter().find(|problem| problem.name.value == name.value) {
            let fault = Fault::error(Code::Duplicate, name.span, format!("two problems are named {shown}"));
            return Some(fault.label(first.name.span, "first here").label(name.span, "and again here"));
        }
        let fits = !name.value.is_empty() && name.value.chars().all(|c| c.is_alphanumeric() || "_-.'".contains(c));
        let fault = Fault::error(Code::Assignment, name.span, format!("no proof can be named {shown}"));
        (!fits).then(|| fault.help("a name has letters, digits and `_ - . '`"))
    }

    /// The file for students to read. It has no comments, and does not say where any solution is.
    pub fn public_text(&self) -> String {
        redact::redacted(&regular(self.source.written()))
    }

    /// The folder that paths in the file are relative to.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn place(&self, fault: Fault) -> Diagnostic {
        fault.place(&self.source).in_file(self.source.name())
    }
}

/// The text with the line ends and spaces that TOML takes, each at its old offset. Only lines that
/// TOML refuses are touched, and only outside their quotes.
fn regular(text: &str) -> String {
    let mut text = text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n");
    let is_odd = |c: char| {
        !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}'))
    };
    while let Some(place) = DeTable::parse(&text).err().and_then(|error| error.span()) {
        let start = text.get(..place.start).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        let quoted = line.find(['"', '\'']).unwrap_or(0)..line.rfind(['"', '\'']).unwrap_or(0);
        let Some((at, odd)) = line.char_indices().find(|(at, c)| is_odd(*c) && !quoted.contains(at)) else { break };
        text.replace_range(start + at..start + at + odd.len_utf8(), &" ".repeat(odd.len_utf8()));
    }
    text
}

fn malformed(error: &toml::de::Error, text: &str) -> Fault {
    let place = error.span().unwrap_or_default();
    let after_backslash = text.get(..place.end).is_some_and(|before| before.chars().rev().take(6).any(|c| c == '\\'));
    let hint = "between double quotes a backslash starts an escape; between single quotes, as in '\\x. x', it does not";
    Fault::error(Code::Assignment, Span::new(place.start, place.end), format!("this is not TOML: {}", error.message()))
        .hints(text.contains(['“', '‘']).then(|| "text goes between straight quotes, not curly ones".to_owned()))
        .hints(after_backslash.then(|| hint.to_owned()))
}
