//! A language's grammar and rules, as text.

use indexmap::IndexSet;

use crate::kernel::language::{Figure, Form, Language, RuleId, SortInfo};

pub const CLOSURES: &str = "Each transition has `*` and `^k` forms, with the rules C-Id, C-One and C-Trans.";

/// The whole language: its syntax, its functions, and each form of judgement with its rules.
pub fn language(language: &Language) -> String {
    let heading = [language.name.as_str(), &language.summary].into_iter().filter(|part| !part.is_empty());
    let mut sections = vec![heading.collect::<Vec<_>>().join(": ") + "\n", syntax(language)];
    sections.extend(language.functions.iter().map(|function| format!("function {}\n", function.text)));
    sections.extend(restrictions(language).map(|text| text + "\n"));
    for (form, own) in groups(language) {
        let declaration = |form: &Form| form.text.split('\n').map(str::trim).collect::<Vec<_>>().join("  ");
        sections.extend(form.map(|form| format!("judgement {}  {}\n", form.name, declaration(form))));
        sections.extend((!own.is_empty()).then(|| indented(&rules(language, &own))));
    }
    sections.extend((!language.transitions.is_empty()).then(|| format!("{CLOSURES}\n")));
    sections.join("\n")
}

/// Each form of judgement with its rules, and then the rules that the definition adds for runs of steps.
pub fn groups(language: &Language) -> Vec<(Option<&Form>, Vec<RuleId>)> {
    let forms = language.forms.iter().filter(|form| !form.text.is_empty()).map(|form| (Some(form), form.rules.clone()));
    let runs = language.transitions.iter().map(|transition| {
        let runs = language.forms.iter().filter(|form| [transition.star, transition.power].contains(&form.ctor));
        (None, runs.flat_map(|form| &form.rules).copied().filter(|&rule| !language.figure(rule).implied).collect())
    });
    forms.chain(runs).collect()
}

/// Each `restrict` item, on one line.
pub fn restrictions(language: &Language) -> impl Iterator<Item = String> {
    language.restrictions.iter().map(|restriction| {
        let conditions: Vec<&str> = restriction.conditions.iter().map(|condition| condition.text.as_str()).collect();
        format!("restrict {}  where {}", restriction.text, conditions.join(", "))
    })
}

/// The figures of these rules, each once.
pub fn figures<'l>(language: &'l Language, rules: &[RuleId]) -> impl Iterator<Item = &'l Figure> {
    let figures: IndexSet<usize> = rules.iter().map(|&rule| language.rule(rule).figure).collect();
    figures.into_iter().map(|figure| &language.figures[figure])
}

/// These rules, drawn.
pub fn rules(language: &Language, rules: &[RuleId]) -> String {
    figures(language, rules).map(Figure::drawn).collect::<Vec<_>>().join("\n")
}

pub fn syntax(language: &Language) -> String {
    let sorts: Vec<&SortInfo> = language.grammar.sorts.iter().filter(|sort| !sort.text.is_empty()).collect();
    let heading = |sort: &SortInfo| format!("{} : {}", sort.stems.join(", "), sort.name);
    let width = sorts.iter().map(|sort| heading(sort).chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for sort in sorts {
        for (at, alternative) in sort.text.lines().enumerate() {
            let (left, sign) = if at == 0 { (heading(sort), "::=") } else { (String::new(), "|") };
            text += &format!("  {left:width$} {sign:>3} {alternative}\n");
        }
    }
    let operators =
        language.operators.iter().map(|(name, tokens)| format!("  {name:width$} ::= {}\n", tokens.join(" | ")));
    operators.fold(format!("syntax\n{text}"), |text, line| text + &line)
}

fn indented(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".to_owned() } else { format!("  {line}\n") }).collect()
}
