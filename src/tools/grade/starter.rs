//! The file that students start from.

use indexmap::IndexMap;

use super::assignment::Form;
use super::goal::{Goal, GoalForm};
use super::target::Target;
use super::task::Task;
use super::{Grader, Points};
use crate::base::diagnostic::{listed, one_line, printable};

impl Grader {
    /// A heading and a hole for each problem, under its language and prelude.
    pub fn starter(&self) -> String {
        let mut sections: IndexMap<String, Vec<String>> = IndexMap::new();
        for task in &self.tasks {
            let prelude =
                task.problem.options.prelude.iter().map(|text| textwrap::dedent(&text.value).trim().to_owned());
            let opening: Vec<String> = [task.language_line()].into_iter().chain(prelude).collect();
            sections.entry(opening.join("\n\n")).or_default().push(task.skeleton());
        }
        let parts = sections.into_iter().flat_map(|(opening, problems)| [opening].into_iter().chain(problems));
        let parts: Vec<String> = [format!("// {}", one_line(&self.title))].into_iter().chain(parts).collect();
        printable(&parts.join("\n\n").replace('\r', "").replace('\t', "    ")) + "\n"
    }
}

impl Task {
    pub(super) fn language_line(&self) -> String {
        match &self.problem.language.value {
            file if file.to_ascii_lowercase().ends_with(".lang") => format!("language \"{file}\""),
            name => format!("language {name}"),
        }
    }

    fn skeleton(&self) -> String {
        let (options, forms) = (&self.problem.options, self.goal.forms(&self.problem));
        let goal = textwrap::dedent(&self.problem.goal.value).trim().to_owned();
        let noun = if options.points == Points::ONE { "point" } else { "points" };
        let kinds: Vec<String> = forms.iter().map(|form| format!("a {form}")).collect();
        let mut lines = vec![format!("// {} {noun}, for {} of", options.points, listed(&kinds, "or"))];
        lines.extend(goal.lines().map(|line| format!("//   {line}")));
        lines.extend(self.remarks().into_iter().map(|remark| format!("// {remark}")));
        let with_holes = |goal: &Goal| {
            let text = textwrap::dedent(&goal.skeleton);
            text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
        };
        lines.push(match &self.goal {
            Target::Judgement(goal) if forms[0] == Form::Procedure => with_holes(goal),
            _ => format!("{} {}", forms[0], self.name()),
        });
        let body = match (forms[0], &self.goal) {
            _ if self.has_unknown() => String::new(),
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

    fn remarks(&self) -> Vec<String> {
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
        let remarks = [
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
