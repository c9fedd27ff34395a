//! Every rule of every built-in language is used by a valid proof, and misused by invalid ones.
//!
//! The uses are the steps of the valid proofs in `proofs/` and `tests/languages/`, with those that
//! `by auto` finds. The misuses are made from the first use of each rule, by leaving out or changing
//! one part, and are checked as text. A rule counts once, in whichever language has or inherits it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::base::diagnostic::Severity;
use crate::base::source::{self, Source};
use crate::check::{Checked, Checker, Mark, Scope, Session, Verdict};
use crate::kernel::Reason;
use crate::kernel::language::{Language, RuleId};
use crate::kernel::term::{Ctor, Head, Sort, Term, Terms};
use crate::prove::search::{Outcome, is_optional};
use crate::syntax::definition::library;
use crate::syntax::phrase::Printer;

/// The codes that say that a step does not fit its rule.
const MISFITS: &[&str] =
    &["wrong-rule", "wrong-result", "wrong-premise", "side-condition", "arbitrary", "false-implication", "type"];
/// Where a rule has premises that may be left out, which written one stands for which is a guess.
const MISCOUNTS: &[&str] = &["missing-premise", "extra-premise"];
/// How many changes to one phrase are tried.
const CHANGES: usize = 6;
/// The rules that may give several results from the same premises, as they should.
const CHOOSING: [&str; 1] = ["T-Nil"];

#[derive(Clone)]
struct Use {
    rule: RuleId,
    conclusion: Term,
    premises: Vec<Term>,
}

#[test]
fn every_rule_is_used_and_misused() {
    let (checker, mut misuses) = (Checker::new(), BTreeMap::new());
    let folders = ["proofs", "tests/languages"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let entries = folders.iter().flat_map(|folder| walkdir::WalkDir::new(folder).sort_by_file_name());
    let paths = entries.map(|entry| entry.unwrap().into_path());
    let paths = paths.filter(|path| !path.parent().is_some_and(|folder| folder.ends_with("theorems")));
    for path in paths.filter(|path| path.extension().is_some_and(|own| own == "proof")) {
        Session::new(&checker, &source::open(&path).unwrap(), path.parent()).run(|scope, checked| {
            for step in uses(scope, checked) {
                let Some(rule) = identity(&scope.language, step.rule) else { continue };
                misuses.entry(rule).or_insert_with(|| misuse(&checker, scope, &step));
            }
        });
    }
    let mut faults = BTreeSet::new();
    for (name, _) in library::languages() {
        let language = library::language(name).unwrap().unwrap_or_else(|faults| panic!("{name}: {faults:?}"));
        for rule in (0..language.rules.len() as u32).filter_map(|id| identity(&language, RuleId(id))) {
            let outcome = misuses.get(&rule).cloned().unwrap_or_else(|| Err("no valid proof uses it".to_owned()));
            faults.extend(outcome.err().map(|why| format!("{rule}: {why}\n")));
        }
    }
    assert!(faults.is_empty(), "{} rules:\n{}", faults.len(), String::from_iter(faults.clone()));
}

/// Where a rule is written, and which of that figure's rules it is. The closure rules have no place.
fn identity(language: &Language, id: RuleId) -> Option<String> {
    let ((file, span), rule) = (language.figure(id).origin?, language.rule(id));
    if language.hidden(&language.terms, rule.conclusion).is_some() {
        return None;
    }
    let printer = Printer::new(&language.grammar, &language.terms).with_variables(&rule.variables);
    let copies = language
        .rules
        .iter()
        .filter(|other| other.figure == rule.figure && language.hidden(&language.terms, other.conclusion).is_none())
        .count();
    let which = if copies > 1 { format!(" for {}", printer.text(rule.conclusion)) } else { String::new() };
    let source = &language.sources[file];
    Some(format!("{}:{} {}{which}", source.name(), source.line(span.start), rule.name))
}

/// The steps of an item, if it is valid.
fn uses(scope: &mut Scope, checked: &Checked) -> Vec<Use> {
    let mut uses = Vec::new();
    for written in checked.written.iter().filter(|_| checked.verdict() == Verdict::Valid) {
        for (at, &mark) in written.marks.iter().enumerate() {
            let conclusion = written.judgements[at].unwrap();
            if let Mark::Rule(rule) = mark {
                let premises = written.tree.premises(at).filter_map(|premise| written.judgements[premise]);
                uses.push(Use { rule, conclusion, premises: premises.collect() });
            } else if mark == Mark::Searched
                && let Outcome::Found(found) = scope.searching(|search| search.derive(conclusion))
            {
                for (at, step) in (0..).zip(&found.steps) {
                    let (Reason::Rule(rule), None) = (step.reason, scope.language.hidden(&scope.terms, step.judgement))
                    else {
                        continue;
                    };
                    uses.push(Use {
                        rule,
                        conclusion: step.judgement,
                        premises: found.written_premises(at, &scope.language, &scope.terms),
                    });
                }
            }
        }
    }
    uses
}

/// Checks that each part of a right step matters.
fn misuse(checker: &Checker, scope: &mut Scope, right: &Use) -> Result<(), String> {
    let language = scope.language.clone();
    let judge = |scope: &Scope, step: &Use, wanted: &[&str]| {
        let (text, errors) = check(checker, scope, step);
        match errors[..] {
            [(2, code)] if wanted.contains(&code) => Ok(true),
            [] => Ok(false),
            _ => Err(format!("expected one of {wanted:?} on line 2, found {errors:?} in\n{text}")),
        }
    };
    let require = |holds: bool, why: &str| holds.then_some(()).ok_or_else(|| why.to_owned());
    judge(scope, right, &[])?;
    let is_elastic = language.rule(right.rule).premises.iter().any(|&own| is_optional(&language, &scope.terms, own));
    let any = [MISFITS, MISCOUNTS].concat();
    let (misfit, missing) = if is_elastic { (any.clone(), any) } else { (MISFITS.to_vec(), vec!["missing-premise"]) };
    let stock = stock(&mut scope.terms, right);
    for (at, &premise) in right.premises.iter().enumerate() {
        if is_optional(&language, &scope.terms, premise) {
            continue;
        }
        let mut step = right.clone();
        let mut is_tied = false;
        for changed in changes(scope, premise, &stock) {
            step.premises[at] = changed;
            is_tied = is_tied || judge(scope, &step, &misfit)?;
        }
        require(is_tied, &format!("no change to premise {} is rejected", at + 1))?;
        step.premises.remove(at);
        require(judge(scope, &step, &missing)?, &format!("it is accepted without premise {}", at + 1))?;
    }
    let form = language.form(&scope.terms, right.conclusion).unwrap();
    let (mut is_tied, may_choose) = (false, CHOOSING.contains(&language.rule(right.rule).name.as_str()));
    for conclusion in changes(scope, right.conclusion, &stock) {
        let pairs = scope.terms.args(conclusion).iter().zip(scope.terms.args(right.conclusion));
        let is_result = pairs.zip(&form.arguments).any(|((new, old), &(_, computed))| computed && new != old);
        let step = Use { conclusion, ..right.clone() };
        if is_result && !may_choose {
            require(judge(scope, &step, &misfit)?, &format!("it also gives the result in\n{}", text(scope, &step)))?;
            is_tied = true;
        } else {
            is_tied = is_tied || judge(scope, &step, &misfit)?;
        }
    }
    // An axiom about any phrase of a sort has no conclusion that is wrong, so it is given a premise.
    let padded = Use { premises: [&right.premises[..], &[right.conclusion]].concat(), ..right.clone() };
    require(is_tied || judge(scope, &padded, &["extra-premise"])?, "no change to it is rejected")
}

/// A proof of just this step, which is on line 2.
fn text(scope: &Scope, step: &Use) -> String {
    let (printer, name) = (scope.printer(), &scope.language.rule(step.rule).name);
    let premises = step.premises.iter().map(|&premise| format!("    {}   by ?\n", printer.text(premise)));
    format!("proof misuse\n  {}   by {name}\n{}", printer.text(step.conclusion), String::from_iter(premises))
}

/// The step's text, and the line and code of each error in it.
fn check(checker: &Checker, scope: &Scope, step: &Use) -> (String, Vec<(usize, &'static str)>) {
    let text = text(scope, step);
    let source = Source::new("misuse.proof", &text);
    let mut session = Session::new(checker, &source, None);
    session.scope = Some(scope.clone());
    let report = session.run(|_, _| {});
    let all = report.diagnostics.iter().chain(report.proofs.iter().flat_map(|proof| &proof.diagnostics));
    (text, all.filter(|found| found.severity == Severity::Error).map(|found| (found.line, found.code)).collect())
}

/// Phrases to put in the place of others: the smallest of the language, and the step's own.
fn stock(terms: &mut Terms, step: &Use) -> Vec<Term> {
    let signature = terms.signature().clone();
    let ctors = |arity: usize| {
        let all = (0..).map(Ctor).zip(&signature.ctors);
        all.filter(move |(_, info)| info.typings.iter().any(|own| own.arguments.len() == arity)).map(|(ctor, _)| ctor)
    };
    let constants: Vec<Term> = ctors(0).map(|ctor| terms.app(ctor, &[])).collect();
    let mut stock = constants.clone();
    ctors(1).for_each(|ctor| stock.extend(constants.iter().map(|&constant| terms.app(ctor, &[constant]))));
    stock.extend([terms.int(0), terms.update(Term::NIL, [])]);
    stock.extend(step.premises.iter().chain([&step.conclusion]).flat_map(|&judgement| terms.parts(judgement)));
    stock
}

/// Judgements that differ from this one in one place. Each argument has its share.
fn changes(scope: &mut Scope, judgement: Term, stock: &[Term]) -> Vec<Term> {
    let (mut changes, shown) = (Vec::new(), scope.printer().text(judgement));
    for at in 0..scope.terms.args(judgement).len() {
        let terms = &mut scope.terms;
        let mut own = changes_at(terms, judgement, at, stock);
        own.retain(|&changed| terms.sorts(changed).contains(Sort::JUDGEMENT));
        own.retain(|&changed| terms.same(changed, judgement) != Ok(true));
        own.retain(|&changed| scope.printer().text(changed) != shown && scope.kernel().vet(changed).is_ok());
        changes.extend(own.iter().step_by(own.len().div_ceil(CHANGES).max(1)));
    }
    changes
}

/// Phrases that differ from this one at one place in its argument `at`, and still have a sort.
fn changes_at(terms: &mut Terms, phrase: Term, at: usize, stock: &[Term]) -> Vec<Term> {
    let mut arguments = terms.args_of(phrase);
    let old = arguments[at];
    let mut news: Vec<Term> = old.small().map(|number| terms.int(number + 1)).into_iter().collect();
    match terms.head(old) {
        Head::App(_) => (0..terms.args(old).len()).for_each(|inner| news.extend(changes_at(terms, old, inner, stock))),
        Head::Map => {
            for (key, value) in terms.entries(old).collect::<Vec<_>>() {
                let more = value.small().map(|number| terms.int(number + 1));
                news.extend(more.map(|more| terms.update(old, [(key, more)])));
            }
        }
        _ => {}
    }
    let mut put = |new: Term| {
        arguments[at] = new;
        let changed = terms.rebuild(phrase, &arguments);
        (new != old && terms.sorts(changed).iter().next().is_some()).then_some(changed)
    };
    let mut changes: Vec<Term> = news.into_iter().filter_map(&mut put).collect();
    changes.extend(stock.iter().copied().filter_map(put).take(2));
    changes
}
