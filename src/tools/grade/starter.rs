//! The file that students start from.

use super::assignment::{Form, Text};
use super::goal::{Goal, GoalForm};
use super::target::Target;
use super::task::Task;
use super::{Error, Grader, Points, identity};
use crate::base::diagnostic::{listed, one_line, printable};
use crate::base::source::Source;
use crate::check::find_comments;
use crate::syntax::proof::{ItemKind, outline};

impl Grader {
    /// A heading and a hole for each problem in turn, under its language and prelude, as this student has them.
    pub fn starter(&self, student: Option<&str>) -> Result<String, Error> {
        let heading = student.map(identity::line).into_iter().chain([format!("// {}", one_line(&self.title))]);
        let mut parts = vec![heading.collect::<Vec<_>>().join("\n")];
        parts.extend(self.assignment.text.as_ref().and_then(comments));
        let (mut above, mut stated) = (None, Vec::new());
        for task in self.tasks_for(student)? {
            let opening = (task.language_line(), task.prelude_text());
            if above.as_ref() != Some(&opening) {
                parts.push(opening.0.clone());
                parts.extend(Some(task.unstated(&opening.1, &mut stated)).filter(|text| !text.is_empty()));
            }
            parts.push(task.skeleton());
            above = Some(opening);
            // An extension lasts until the next `language` line, and takes all else with it.
            if task.problem.design.is_some() {
                above = None;
                stated.retain(|item| item.is_claim || item.language != task.language_line());
            }
        }
        Ok(plain(&parts))
    }
}

/// The parts as paragraphs, with nothing that an editor would hide.
fn plain(parts: &[String]) -> String {
    printable(&parts.join("\n\n").replace('\r', "").replace('\t', "    ")) + "\n"
}

/// An item of a prelude that is still in force when the file comes back to its language.
#[derive(PartialEq)]
struct Stated {
    language: String,
    text: String,
    is_claim: bool,
}

/// Prose as comments, unless it is blank. No character in it can end one early.
fn comments(prose: &Text) -> Option<String> {
    let text = textwrap::dedent(&prose.value.replace('\t', "    "));
    let lines: Vec<String> =
        text.trim().lines().map(|line| format!("// {}", one_line(line)).trim_end().to_owned()).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

impl Task {
    pub(super) fn language_line(&self) -> String {
        match &self.problem.language.value {
            file if file.to_ascii_lowercase().ends_with(".lang") => format!("language \"{file}\""),
            name => format!("language {name}"),
        }
    }

    fn prelude_text(&self) -> String {
        let text = self.problem.options.prelude.as_ref().map_or("", |text| &text.value);
        textwrap::dedent(text).trim().to_owned()
    }

    /// The prelude without the items that a file may not state twice, and has `stated` already.
    fn unstated(&self, prelude: &str, stated: &mut Vec<Stated>) -> String {
        let source = Source::new("", prelude);
        find_comments(&source, Some(&self.language), |_| None);
        let mut text = prelude.to_owned();
        for item in outline(&source).into_iter().rev() {
            if matches!(item.kind, ItemKind::Def | ItemKind::Given | ItemKind::Use) || item.kind.is_assumption() {
                continue;
            }
            let range = source.written_offset(item.keyword.start)..source.written_offset(item.body.end);
            let own = prelude[range.clone()].trim().to_owned();
            let own = Stated { language: self.language_line(), text: own, is_claim: item.kind.is_claim() };
            if stated.contains(&own) {
                let blank = text[range.end..].len() - text[range.end..].trim_start().len();
                text.replace_range(range.start..range.end + blank, "");
            } else {
                stated.push(own);
            }
        }
        text.trim().to_owned()
    }

    /// What to add to a file that was begun without this problem.
    pub(super) fn addition(&self) -> String {
        // The file is taken to have whatever of the prelude may not be stated twice.
        let (prelude, mut stated) = (self.prelude_text(), Vec::new());
        self.unstated(&prelude, &mut stated);
        let parts = [self.language_line(), self.unstated(&prelude, &mut stated), self.skeleton()];
        plain(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>())
    }

    fn skeleton(&self) -> String {
        let prose = self.problem.text.as_ref().and_then(comments);
        prose.into_iter().chain([self.stub()]).collect::<Vec<_>>().join("\n//\n")
    }

    fn stub(&self) -> String {
        let (options, forms) = (&self.problem.options, self.goal.forms(&self.problem));
        let goal = textwrap::dedent(&self.problem.goal.value).trim().to_owned();
        let noun = if options.points == Points::ONE { "point" } else { "points" };
        let heading = format!("{} {}", self.goal.keyword(&self.problem), self.name());
        match self.goal {
            Target::Design(_) => {
                let remark = "// Write them under `rules`, each as premises, a line with its name, and a conclusion.";
                return format!("// {} {noun}, for your own rules\n{remark}\n{heading}\n  rules", options.points);
            }
            Target::Manual => {
                let remark = format!("// Write your answer below, indented, or hand in a file named {}.", self.name());
                return format!("// {} {noun}, marked by hand\n{remark}\n{heading}", options.points);
            }
            _ => {}
        }
        let kinds: Vec<String> = forms.iter().map(|form| format!("a {form}")).collect();
        let mut lines = vec![format!("// {} {noun}, for {} of", options.points, listed(&kinds, "or"))];
        let shown = self.own_goal().unwrap_or_else(|| goal.clone());
        lines.extend(shown.lines().map(|line| format!("//   {}", one_line(&line.replace('\t', "    ")))));
        lines.extend(self.remarks().into_iter().map(|remark| format!("// {remark}")));
        let with_holes = |goal: &Goal| {
            let text = textwrap::dedent(&goal.skeleton);
            text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
        };
        lines.push(match &self.goal {
            Target::Judgement(goal) if forms[0] == Form::Procedure => with_holes(goal),
            _ => heading,
        });
        let body = match (forms[0], &self.goal) {
            (form, _) if form != Form::Proof && self.has_unknown() => String::new(),
            (_, Target::Ending(goal)) => goal.start.clone(),
            (Form::Program, Target::Judgement(goal)) => with_holes(goal),
            (Form::Proof | Form::Theorem, _) if goal.contains("//") || goal.contains("# ") => format!("{goal}\nby ?"),
            (Form::Theorem, _) => format!("{}   by ?", goal.lines().map(str::trim).collect::<Vec<_>>().join(" ")),
            (Form::Proof, _) => format!("{goal}   by ?"),
            _ => String::new(),
        };
        lines.extend(body.lines().map(|line| format!("  {line}")));
        lines.join("\n")
    }

    fn has_unknown(&self) -> bool {
        matches!(&self.goal, Target::Judgement(goal) if self.scope.terms.has_var(goal.judgement))
    }

    pub(super) fn remarks(&self) -> Vec<String> {
        let options = &self.problem.options;
        let forms = self.scope.language.judgements();
        let automatic = forms.filter(|form| options.auto.iter().any(|name| name.value == form.name));
        let shapes: Vec<String> =
            automatic.map(|form| format!("`{}`", form.text.split("  ").next().unwrap_or_default())).collect();
        let unknown = match self.goal {
            Target::Judgement(Goal { shape: GoalForm::Run { to_the_end: true }, .. }) => {
                "The run must go on until no rule applies."
            }
            _ if self.asks_for_weakest() => "Find the weakest precondition, or one that is equivalent to it.",
            _ => "Find what each `?` stands for.",
        };
        let cases: Vec<String> = self.problem.cases.iter().map(|case| format!("`{}`", one_line(&case.value))).collect();
        let ending = if let Target::Ending(goal) = &self.goal { goal.ending.word() } else { "" };
        let remarks = [
            (!ending.is_empty(), format!("End the trace with a line `{ending}`.")),
            (self.has_unknown(), unknown.to_owned()),
            (!cases.is_empty(), format!("Write out {}. The other cases may be left `by auto`.", listed(&cases, "and"))),
            (
                self.problem.prove_or_refute.is_some(),
                "If it is false, prove `not (forall VARIABLES. GOAL)`.".to_owned(),
            ),
            (!shapes.is_empty(), format!("You may leave {} `by auto`.", listed(&shapes, "and"))),
            (options.unnamed_rules, "You may write `by _` for a rule's name.".to_owned()),
            (options.long_steps, "A trace may take several steps at once.".to_owned()),
        ];
        remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark).collect()
    }
}
