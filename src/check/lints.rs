//! Warns of a rule that makes it matter which name a binder has.
//!
//! Phrases are compared up to bound names, so such a rule proves more than its author meant. The judgements
//! that are tried are small, and have one name of each kind, so that names clash wherever they can.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::source::Source;
use crate::kernel::language::{Class, Grammar, Language, Meaning, RuleId};
use crate::kernel::term::{Head, Sort, Term, Terms};
use crate::kernel::{Bindings, Kernel, Oracle, Reason};
use crate::prove::search::{Outcome, Search};
use crate::syntax::phrase::Printer;

/// The most work for a language, for one of its rules, and for one search.
const EFFORT: u64 = 300_000;
const RULE_EFFORT: u64 = 40_000;
const SEARCH_EFFORT: u64 = 3_000;
/// How many phrases of each sort are tried, and how many of them as a part of another.
const PHRASES: usize = 12;
const PARTS: usize = 3;

/// Z3 is not asked.
struct NoOracle;

impl Oracle for NoOracle {
    fn valid(&mut self, _: &mut Terms, _: Term) -> Option<bool> {
        None
    }
}

/// The warnings for the rules in the files that are `wanted`.
pub fn binders(language: &Language, wanted: impl Fn(&Source) -> bool) -> Vec<Diagnostic> {
    let is_suspect = |&id: &RuleId| {
        let (rule, terms) = (language.rule(id), &language.terms);
        language.figure(id).origin.is_some_and(|(file, _)| wanted(&language.sources[file]))
            && !rule.premises.is_empty()
            && terms.parts(rule.conclusion).any(|part| terms.binder(part).is_some())
    };
    let suspects: Vec<RuleId> = (0..language.rules.len() as u32).map(RuleId).filter(is_suspect).collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    let (mut terms, mut warnings, mut warned) = (language.terms.clone(), Vec::new(), FxHashSet::default());
    let samples = samples(&language.grammar, &mut terms);
    let effort = RULE_EFFORT.min(EFFORT / suspects.len() as u64);
    for id in suspects {
        terms.set_quota(effort);
        let mut kernel = Kernel { language, terms: &mut terms, oracle: &mut NoOracle, fuel: SEARCH_EFFORT };
        if let Some([derived, renamed]) = witness(&mut kernel, id, &samples)
            && let Some((file, span)) = language.figure(id).origin
            && warned.insert(language.rule(id).figure)
        {
            let (printer, source) = (Printer::new(&language.grammar, &terms), &language.sources[file]);
            let message = format!("what {} derives depends on the name that is bound", language.rule(id).name);
            let fault = Fault::warning(Code::DefinitionBinder, span, message)
                .help(format!("it derives {}, but not {}", printer.quote(derived), printer.quote(renamed)))
                .help("these count as one judgement, so both can be proved")
                .help("say that the name is new, with a condition such as `where x ∉ fv(Γ)`, or else do not declare it bound");
            warnings.push(fault.place(source).in_file(source.name()));
        }
    }
    warnings
}

/// A judgement that the rule derives, and the same with a new bound name, for which there is no derivation.
fn witness(kernel: &mut Kernel, id: RuleId, samples: &[Vec<Term>]) -> Option<[Term; 2]> {
    let (rule, terms) = (kernel.language.rule(id), &*kernel.terms);
    let roles = &kernel.language.form(terms, rule.conclusion)?.arguments;
    let given = terms.args(rule.conclusion).iter().zip(roles).filter(|(_, (_, is_computed))| !is_computed);
    let mut inputs: Vec<usize> = given.flat_map(|(&argument, _)| terms.variables(argument)).collect();
    inputs.sort_unstable();
    inputs.dedup();
    inputs.retain(|&input| rule.variables[input].computed.is_none());
    let choices: Vec<&[Term]> = inputs.iter().map(|&input| &samples[rule.variables[input].sort.index()][..]).collect();
    // Each choice is an index for each input, and the smaller indexes are tried first.
    let (mut pending, mut next) = (indexmap::IndexSet::<Vec<usize>>::from([vec![0; inputs.len()]]), 0);
    while let Some(choice) = pending.get_index(next).filter(|_| !kernel.terms.is_spent()).cloned() {
        next += 1;
        let mut bindings = Bindings::new(rule.variables.len());
        for (at, &input) in inputs.iter().enumerate() {
            bindings.values[input] = Some(*choices[at].get(choice[at])?);
            if choice[at] + 1 < choices[at].len() {
                let mut later = choice.clone();
                later[at] += 1;
                pending.insert(later);
            }
        }
        kernel.terms.spend(10 + inputs.len() as u64);
        let goal = bindings.build(kernel.terms, rule.conclusion).ok()?;
        if let Some(found) = try_goal(kernel, id, goal) {
            return Some(found);
        }
    }
    None
}

fn try_goal(kernel: &mut Kernel, id: RuleId, goal: Term) -> Option<[Term; 2]> {
    let Outcome::Found(derivation) = Search::new(kernel, &[], SEARCH_EFFORT).derive(goal) else { return None };
    if !matches!(derivation.steps.last()?.reason, Reason::Rule(last) if last == id) {
        return None;
    }
    let (derived, mut renamed) = (derivation.conclusion(), None);
    kernel.with_new_names(id, derived, |_, variant| {
        renamed.get_or_insert(variant);
        None
    });
    let renamed = renamed?;
    let Outcome::Impossible(_) = Search::new(kernel, &[], SEARCH_EFFORT).derive(renamed) else { return None };
    let theorem = kernel.check(&derivation).ok()?;
    kernel.restate(theorem, renamed).ok().map(|_| [derived, renamed])
}

/// Some small phrases of each sort, the smallest first, and of those the names.
fn samples(grammar: &Grammar, terms: &mut Terms) -> Vec<Vec<Term>> {
    let mut samples = vec![Vec::new(); grammar.sorts.len()];
    terms.set_quota(EFFORT);
    for _ in 0..4 {
        for sort in grammar.phrase_sorts() {
            let mut phrases = indexmap::IndexSet::<Term>::from_iter(grown(grammar, terms, sort, &samples));
            phrases.sort_by_cached_key(|&phrase| size(terms, phrase));
            samples[sort.index()] = phrases.into_iter().take(PHRASES).collect();
        }
    }
    samples
}

/// A constant counts for more than a name, since only names can clash.
fn size(terms: &Terms, phrase: Term) -> usize {
    match (terms.head(phrase), terms.args(phrase)) {
        (Head::Name(..), _) => 0,
        (_, []) if phrase != Term::NIL => 2,
        (_, parts) => 1 + parts.iter().map(|&part| size(terms, part)).sum::<usize>(),
    }
}

/// The phrases of a sort whose parts are among the samples.
fn grown(grammar: &Grammar, terms: &mut Terms, sort: Sort, samples: &[Vec<Term>]) -> Vec<Term> {
    let (info, mut phrases) = (grammar.sort(sort), Vec::new());
    let rows = |sorts: &[Sort]| {
        let mut rows = vec![Vec::new()];
        for sort in sorts {
            let longer = rows
                .iter()
                .flat_map(|row| samples[sort.index()].iter().take(PARTS).map(|&part| [&row[..], &[part]].concat()));
            rows = longer.take(PHRASES).collect();
        }
        rows
    };
    for &class in &info.classes {
        match class {
            Class::Natural | Class::Integer => phrases.push(terms.int(1)),
            Class::Name(kind) => {
                let prefix = grammar.name_prefixes[usize::from(kind.0)].map(String::from).unwrap_or_default();
                let stem = grammar.sort(grammar.owner(class)).stems.first().map_or("x", String::as_str);
                phrases.push(Term::name(kind, terms.symbol(&(prefix + stem))));
            }
            Class::Map { key, value, base } => {
                let empty = terms.empty_map(base);
                phrases.push(empty);
                phrases
                    .extend(rows(&[key, value]).into_iter().map(|entry| terms.update(empty, [(entry[0], entry[1])])));
            }
            Class::Set(element) => {
                phrases.extend([rows(&[]), rows(&[element])].concat().into_iter().map(|row| terms.set(row)))
            }
            Class::List { element, nonempty, .. } => {
                let lengths = usize::from(nonempty)..=2;
                phrases.extend(lengths.flat_map(|length| rows(&vec![element; length])).map(|row| terms.list(row)));
            }
        }
    }
    for production in info.alternatives.iter().map(|own| &grammar.productions[own.production]) {
        if let (Meaning::Node(ctor), false) = (production.meaning, terms.is_spent()) {
            phrases.extend(rows(&production.holes().collect::<Vec<_>>()).iter().map(|row| terms.app(ctor, row)));
        }
    }
    phrases
}

#[cfg(test)]
mod tests {
    use crate::syntax::definition::library;

    #[test]
    fn no_built_in_rule_depends_on_a_bound_name() {
        let mut found = Vec::new();
        for (name, _) in library::languages() {
            let warnings = super::binders(&library::language(name).unwrap().unwrap(), |_| true);
            found.extend(warnings.into_iter().map(|warning| format!("{name}: {} {:?}", warning.message, warning.help)));
        }
        assert!(found.is_empty(), "{}", found.join("\n"));
    }
}
