//! A language's grammar and rules, as text.

use indexmap::IndexSet;

use crate::language::{Language, RuleId, SortInfo};

/// The whole language: its syntax, its functions, and each form of judgement with its rules.
pub fn language(language: &Language) -> String {
    let heading = [language.name.as_str(), &language.summary].into_iter().filter(|part| !part.is_empty());
    let mut sections = vec![heading.collect::<Vec<_>>().join(": ") + "\n", syntax(language)];
    sections.extend(language.functions.iter().map(|function| format!("function {}\n", function.text)));
    for form in language.forms.iter().filter(|form| !form.text.is_empty()) {
        sections.push(format!(
            "judgement {}  {}\n",
            form.name,
            form.text.split('\n').map(str::trim).collect::<Vec<_>>().join("  ")
        ));
        sections.extend((!form.rules.is_empty()).then(|| indented(&rules(language, &form.rules))));
    }
    for transition in &language.transitions {
        let runs = language.forms.iter().filter(|form| [transition.star, transition.power].contains(&form.ctor));
        let own: Vec<RuleId> =
            runs.flat_map(|form| &form.rules).copied().filter(|&rule| !language.figure(rule).implied).collect();
        sections.extend((!own.is_empty()).then(|| indented(&rules(language, &own))));
    }
    let closures = "Each transition has `*` and `^k` forms, with the rules C-Id, C-One and C-Trans.\n";
    sections.extend((!language.transitions.is_empty()).then(|| closures.to_owned()));
    sections.join("\n")
}

/// The figures of these rules, each once.
pub fn rules(language: &Language, rules: &[RuleId]) -> String {
    let figures: IndexSet<usize> = rules.iter().map(|&rule| language.rule(rule).figure).collect();
    figures.iter().map(|&figure| language.figures[figure].drawn()).collect::<Vec<_>>().join("\n")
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
