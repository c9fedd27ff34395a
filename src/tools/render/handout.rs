//! A language's grammar and rules, as text.

use indexmap::IndexSet;

use crate::kernel::language::{Figure, Form, Language, RuleId, SortInfo};

pub const CLOSURES: &str = "Each transition has `*` and `^k` forms, with the rules C-Id, C-One and C-Trans.";

/// The whole language: its syntax, its functions, and each form of judgement with its rules.
pub fn language(language: &Language) -> String {
    let mut sections = vec![introduction(language)];
    sections.extend(declarations(language));
    for (form, own) in groups(language) {
        sections.extend(form.map(declaration));
        if !own.is_empty() {
            sections.push(indented(&rules(language, &own)));
        }
    }
    sections.extend(properties(language));
    if !language.transitions.is_empty() {
        sections.push(format!("{CLOSURES}\n"));
    }
    sections.join("\n")
}

/// The language's syntax, what else it has that `base` lacks, and the names of what only `base` has.
pub fn changes(language: &Language, base: &Language) -> String {
    let mut sections = vec![introduction(language)];
    let inherited = declarations(base);
    sections.extend(declarations(language).into_iter().filter(|own| !inherited.contains(own)));
    for (form, added) in rules_beyond(language, base) {
        let is_new = form.is_some_and(|form| !base.forms.iter().any(|old| declaration(old) == declaration(form)));
        if is_new || !added.is_empty() {
            sections.extend(form.map(declaration));
        }
        if !added.is_empty() {
            sections.push(indented(&rules(language, &added)));
        }
    }
    sections.extend(properties(language).filter(|own| !properties(base).any(|old| old == *own)));
    let mut dropped = String::new();
    for old in base.forms.iter().filter(|old| old.property.is_some()) {
        if !language.forms.iter().any(|own| own.name == old.name) {
            dropped += &format!("  the property {}\n", old.name);
        }
    }
    for function in base.functions.iter().filter(|old| !language.functions.iter().any(|own| own.name == old.name)) {
        dropped += &format!("  the function {}\n", function.name);
    }
    for restriction in restrictions(base).filter(|old| !restrictions(language).any(|own| own == *old)) {
        dropped += &format!("  {restriction}\n");
    }
    for (form, gone) in rules_beyond(base, language) {
        let name = form.map_or("runs", |form| &form.name);
        if form.is_some() && !language.forms.iter().any(|own| own.name == name) {
            dropped += &format!("  the judgement {name}, with its rules\n");
        } else if !gone.is_empty() {
            let names: Vec<&str> = figures(base, &gone).map(|figure| figure.name.as_str()).collect();
            dropped += &format!("  of its rules for {name}: {}\n", names.join(", "));
        }
    }
    let ending = if dropped.is_empty() { "." } else { ", but without" };
    sections.push(format!("The rest is as in {}{ending}\n{dropped}", base.name));
    sections.join("\n")
}

/// The [`groups`] of a language, without the rules that `other` draws alike for a judgement of the same name.
fn rules_beyond<'l>(language: &'l Language, other: &Language) -> Vec<(Option<&'l Form>, Vec<RuleId>)> {
    let mut shared = IndexSet::new();
    for (form, rules) in groups(other) {
        shared.extend(figures(other, &rules).map(|figure| (form.map(|form| form.name.clone()), figure.drawn())));
    }
    let mut groups = groups(language);
    for (form, rules) in &mut groups {
        rules.retain(|&rule| !shared.contains(&(form.map(|form| form.name.clone()), language.figure(rule).drawn())));
    }
    groups
}

/// The name, the summary and the syntax.
fn introduction(language: &Language) -> String {
    let heading = [language.name.as_str(), &language.summary].into_iter().filter(|part| !part.is_empty());
    format!("{}\n\n{}", heading.collect::<Vec<_>>().join(": "), syntax(language))
}

/// Each function and each restriction.
fn declarations(language: &Language) -> Vec<String> {
    let functions = language.functions.iter().map(|function| format!("function {}\n", function.text));
    functions.chain(restrictions(language).map(|text| text + "\n")).collect()
}

/// Each `property` item.
pub fn properties(language: &Language) -> impl Iterator<Item = String> {
    let forms = language.forms.iter().filter(|form| form.property.is_some());
    forms.map(|form| format!("property {}\n", form.text.lines().map(str::trim).collect::<Vec<_>>().join("\n  ")))
}

fn declaration(form: &Form) -> String {
    format!("judgement {}  {}\n", form.name, form.text.split('\n').map(str::trim).collect::<Vec<_>>().join("  "))
}

/// Each form of judgement with its rules, and then the rules that the definition adds for runs of steps.
pub fn groups(language: &Language) -> Vec<(Option<&Form>, Vec<RuleId>)> {
    let forms = language.judgements().map(|form| (Some(form), form.rules.clone()));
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
