//! A language's grammar and rules, as a figure for a handout.

use super::characters::{rule_name, text};
use super::formula::{CHARACTER, Formula};
use super::{COLUMNS, fitted, paragraph, prose, wrapped};
use crate::kernel::language::{Figure, Grammar, Language, RuleId};
use crate::tools::render::excerpt::{Excerpt, is_class, shape, with_remark};
use crate::tools::render::handout::{CLOSURES, figures};

/// The widest that a formula may be, which leaves room for a rule's name.
const ROOM: usize = COLUMNS * CHARACTER * 4 / 5;

/// The whole language, or only these rules.
pub fn document(language: &Language, only: Option<&[RuleId]>, is_fragment: bool) -> String {
    let sections = only.map_or_else(|| sections(&Excerpt::whole(language)), |only| vec![rules(language, only)]);
    wrapped(&language.name, &sections.join("\n"), is_fragment)
}

pub(super) fn sections(excerpt: &Excerpt) -> Vec<String> {
    let (language, grammar) = (excerpt.language, &excerpt.language.grammar);
    let heading = |title: String| format!("\\subsubsection*{{{title}}}\n");
    let mut sections = vec![paragraph(&language.summary), heading("Syntax".to_owned()) + &syntax(excerpt)];
    sections.extend(excerpt.restrictions.iter().map(|own| line("", 0, &set(grammar, own))));
    if !excerpt.functions.is_empty() {
        let lines = excerpt.functions.iter().flat_map(|function| function.text.lines().enumerate());
        let lines =
            lines.map(|(at, own)| line(if at == 0 { "\\smallskip" } else { "" }, 2 * at.min(1), &set(grammar, own)));
        sections.push(heading("Functions".to_owned()) + &lines.collect::<String>());
    }
    for (form, own) in &excerpt.groups {
        let title = form.map(|form| {
            heading(format!("{}\\quad\\textmd{{\\fbox{{${}$}}}}", prose(&form.name), set(grammar, shape(form))))
        });
        sections.push(title.unwrap_or_default() + &rules(language, own));
    }
    if !language.transitions.is_empty() {
        sections.push(paragraph(CLOSURES));
    }
    sections
}

/// A definition's text, without the quotes around its phrases and tokens.
fn set(grammar: &Grammar, phrase: &str) -> String {
    Formula::new(grammar, &phrase.replace(['`', '"'], ""), ROOM).boxed()
}

fn line(before: &str, indent: usize, formula: &str) -> String {
    format!("\\par{before}\\noindent{}\\par\n", fitted(&format!("\\strut\\hspace*{{{indent}em}}${formula}$")))
}

/// Each sort with its alternatives, as many to a line as fit.
fn syntax(excerpt: &Excerpt) -> String {
    let (language, grammar) = (excerpt.language, &excerpt.language.grammar);
    let sorts = excerpt.sorts.iter().map(|(sort, alternatives)| {
        let head = format!("{} \\in \\text{{{}}}", set(grammar, &sort.stems.join(", ")), text(&sort.name));
        (head, alternatives.clone())
    });
    let operators = language.operators.iter();
    let operators = operators.map(|(name, tokens)| (set(grammar, name), tokens.iter().map(String::as_str).collect()));
    let mut rows = String::new();
    for (head, alternatives) in sorts.chain(operators) {
        let (mut used, mut separator) = (0, format!("{head} &::= "));
        for own in alternatives {
            let width = Formula::new(grammar, own, ROOM).width + 150;
            if used > 0 && used + width > ROOM * 4 / 5 {
                (used, separator) = (0, " \\\\\n&\\quad\\mid ".to_owned());
            }
            rows.extend([std::mem::replace(&mut separator, " \\;\\mid\\; ".to_owned()), alternative(grammar, own)]);
            used += width;
        }
        rows.push_str(" \\\\\n");
    }
    let rows = rows.trim_end_matches([' ', '\\', '\n']);
    format!("{{\\allowdisplaybreaks\n\\begin{{align*}}\n{rows}\n\\end{{align*}}}}\n")
}

/// A class is described in words, and so is what follows a production in brackets.
fn alternative(grammar: &Grammar, written: &str) -> String {
    match with_remark(written) {
        _ if is_class(written) => format!("\\text{{{}}}", text(written)),
        (form, "") => set(grammar, form),
        (form, remark) => format!("{}\\text{{\\scriptsize\\color{{gray}}{}}}", set(grammar, form), text(remark)),
    }
}

/// The rules flow like words, as many to a line as fit.
pub(super) fn rules(language: &Language, rules: &[RuleId]) -> String {
    let drawn: Vec<String> = figures(language, rules).map(|figure| rule(&language.grammar, figure)).collect();
    let separator = "\\hskip 2.5em plus 1em\\relax\n";
    format!("\\begin{{center}}\\setlength{{\\lineskip}}{{3ex}}\n{}\n\\end{{center}}\n", drawn.join(separator))
}

fn rule(grammar: &Grammar, figure: &Figure) -> String {
    let width: usize = figure.premises.iter().map(|premise| Formula::new(grammar, premise, ROOM).width + 150).sum();
    let mut premises: Vec<String> = figure.premises.iter().map(|premise| set(grammar, premise)).collect();
    if width > ROOM {
        premises = vec![format!("\\begin{{array}}[b]{{@{{}}c@{{}}}}{}\\end{{array}}", premises.join("\\\\\n"))];
    }
    let above: String = premises.iter().map(|premise| format!("  \\hypo{{{premise}}}\n")).collect();
    let (count, name, conclusion) = (premises.len(), rule_name(&figure.name), set(grammar, &figure.conclusion));
    let tree = format!(
        "\\begin{{prooftree}}[center=false]\n{above}  \\infer{{{count}}}[{{\\footnotesize {name}}}]{{{conclusion}}}\n\\end{{prooftree}}"
    );
    if figure.conditions.is_empty() {
        return fitted(&format!("%\n{tree}"));
    }
    let conditions = set(grammar, &format!("where {}", figure.conditions.join(", ")));
    fitted(&format!("\\begin{{tabular}}[t]{{@{{}}c@{{}}}}\n{tree}\\\\\n\\small${conditions}$\\end{{tabular}}"))
}
